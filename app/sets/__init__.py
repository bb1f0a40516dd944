"""Benchmark sets: writing and checking them, and keeping their best-known solutions."""
