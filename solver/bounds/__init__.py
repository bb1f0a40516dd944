"""Lower bounds on unserved requests and on trucks, for instances of any size."""

from ttcrp.solver.bounds.prover import BoundProver, lower_bounds
from ttcrp.solver.bounds.windows import servable_alone

__all__ = ["BoundProver", "lower_bounds", "servable_alone"]
