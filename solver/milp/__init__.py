"""The exact method and the strongest bounds: models on HiGHS, and pricing. See docs/exact.md."""

from ttcrp.solver.milp.events import SUPPORTED_FEATURES
from ttcrp.solver.milp.export import export_model
from ttcrp.solver.milp.proofs import (
    MilpOutcome,
    Proof,
    confirm_bounds,
    confirm_price,
    prepare,
    prove_bounds,
    prove_price,
    solve_milp,
)

__all__ = [
    "SUPPORTED_FEATURES",
    "MilpOutcome",
    "Proof",
    "confirm_bounds",
    "confirm_price",
    "export_model",
    "prepare",
    "prove_bounds",
    "prove_price",
    "solve_milp",
]
