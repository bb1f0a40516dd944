"""Ruin and recreate, with fleet reduction and simulated annealing."""
