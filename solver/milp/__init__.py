"""The exact method: mixed-integer models on HiGHS. See docs/exact.md."""

from ttcrp.solver.milp.export import export_model
from ttcrp.solver.milp.levels import MilpOutcome, check_size, solve_milp

__all__ = ["MilpOutcome", "check_size", "export_model", "solve_milp"]
