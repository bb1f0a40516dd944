"""The exact method: mixed-integer models on HiGHS. See docs/exact.md."""

from ttcrp.solver.milp.events import SUPPORTED_FEATURES
from ttcrp.solver.milp.export import export_model
from ttcrp.solver.milp.levels import MilpOutcome, check_size, prepare, solve_milp

__all__ = [
    "SUPPORTED_FEATURES",
    "MilpOutcome",
    "check_size",
    "export_model",
    "prepare",
    "solve_milp",
]
