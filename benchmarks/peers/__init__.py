"""Runs VROOM and PyVRP beside ttcrp at equal time. See docs/peers.md."""
