"""Truck-trailer container routing: make benchmark sets, solve them, verify solutions."""
