"""Moved."""

from ttcrp.solver.result import SolveInterrupted as SolveInterrupted
