"""Benchmark sets: writing, checking and describing them, and keeping their best-known solutions."""
