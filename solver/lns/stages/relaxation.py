"""Relaxation: a hot plan may leave requests out at a price, where its trucks may be short of time.

In such a fleet heat alone moves little, since most steps would leave a request out. A fleet that
meets its lower bound is set by a peak of windows instead, and has room enough elsewhere.
"""

from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.stages.steering import Steering
from ttcrp.solver.routing.plan import items_of


class Relaxation:
    """A plan is behind while it serves less than the best, or drives more trucks."""

    def __init__(self, steering: Steering) -> None:
        self.steering = steering
        self.applies = self.is_given_up = False
        self.price = 0.0
        self.left_when_back = 1.0

    def begin(self) -> None:
        """To be called when the accepted plan is the best, and its fleet is settled."""
        steering = self.steering
        plan, (unserved, trucks, travel) = steering.plan, steering.best
        self.price = tuning.RELAXED_PRICE * travel / max(plan.model.request_count - unserved, 1)
        self.applies = (
            0 < self.price < min(steering.prices)
            and trucks > steering.job.prover.bounds(unserved).trucks
            and bool(steering.hopeless[items_of(plan.unserved)].all())
        )
        if self.applies:
            steering.search.absences[:] = 0

    def heat(self, heat: float) -> None:
        """Sets the controls for one batch of a cooling."""
        steering = self.steering
        is_behind = self.applies and self._review()
        if is_behind or (self.applies and not self.is_given_up and heat > tuning.STRICT_HEAT):
            absences = steering.search.absences
            absences[:] = absences * (1 - tuning.FORGIVING * heat**0.5)
            steering.relax(self.price)
        else:
            steering.follow_objective()
        steering.heat(heat)

    def _review(self) -> bool:
        """Goes back to the best plan if it is time to give up. True if still behind."""
        steering = self.steering
        if steering.accepted[:2] <= steering.best[:2]:
            self.left_when_back = steering.left
            return False
        if steering.left < max(self.left_when_back - tuning.LONGEST_BEHIND, tuning.STRICT_END):
            self.is_given_up = True
        if self.is_given_up:
            steering.take(steering.plan.best)
        return not self.is_given_up
