"""An instance to a solution. `ttcrp.solve` makes the job for this `solve`, and validates."""

from ttcrp.solver.algorithms import prepare, solve
from ttcrp.solver.job import Algorithm
from ttcrp.solver.lns.params import SolveParams
from ttcrp.solver.objective import Price, Score
from ttcrp.solver.result import (
    Bounds,
    Improvement,
    Result,
    SolveInterrupted,
    Status,
    UnservedReason,
)

__all__ = [
    "Algorithm",
    "Bounds",
    "Improvement",
    "Price",
    "Result",
    "Score",
    "SolveInterrupted",
    "SolveParams",
    "Status",
    "UnservedReason",
    "prepare",
    "solve",
]
