"""The exact method: mixed-integer models on HiGHS. See docs/exact.md."""

from ttcrp.solver.milp.export import export_model
from ttcrp.solver.milp.levels import MilpOutcome, check_size, prepare, solve_milp

__all__ = ["MilpOutcome", "check_size", "export_model", "prepare", "solve_milp"]
