"""Instances and solutions as tables."""
