"""Lower bounds on unserved requests, trucks and travel, for instances of any size."""

from ttcrp.solver.bounds.prover import BoundProver, lower_bounds

__all__ = ["BoundProver", "lower_bounds"]
