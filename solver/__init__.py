"""An instance to a solution. `ttcrp.solve` is this `solve`, with the answer validated."""

from ttcrp.solver.algorithms import Algorithm, prepare, solve
from ttcrp.solver.interruption import SolveInterrupted
from ttcrp.solver.objective import Score
from ttcrp.solver.result import Bounds, Improvement, Result, Status, UnservedReason

__all__ = [
    "Algorithm",
    "Bounds",
    "Improvement",
    "Result",
    "Score",
    "SolveInterrupted",
    "Status",
    "UnservedReason",
    "prepare",
    "solve",
]
