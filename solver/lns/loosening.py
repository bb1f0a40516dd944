"""Letting a hot plan leave requests out at a price, where its trucks may be short of time.

In such a fleet heat alone moves little, since most steps would leave a request out. A fleet that
meets its lower bound is set by a peak of windows instead, and has room enough elsewhere.
"""

from ttcrp.solver.lns.steering import Steering
from ttcrp.solver.routing.plan import items_of

_PRICE = 3.0  # of a request or a truck, times the mean travel for a request
_FIRM_HEAT = 0.1  # below it, a plan that has all its requests back keeps them
_FORGIVING = 0.03  # the share of the absences that a batch at full heat strikes off
# Shares of the annealing. The tightest fleets do not find their way back, and so turn firm.
_LONGEST_ASTRAY = 0.5
_FIRM_END = 0.15


class Loosening:
    """A plan is astray while it serves less than the best, or drives more trucks."""

    def __init__(self, steering: Steering) -> None:
        self.steering = steering
        self.applies = self.is_given_up = False
        self.price = 0.0
        self.left_when_back = 1.0

    def begin(self) -> None:
        """To be called when the accepted plan is the best, and its fleet is settled."""
        steering = self.steering
        plan, (unserved, trucks, travel) = steering.plan, steering.best
        self.price = _PRICE * travel / max(plan.model.request_count - unserved, 1)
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
        is_astray = self.applies and self._review()
        if is_astray or (self.applies and not self.is_given_up and heat > _FIRM_HEAT):
            absences = steering.search.absences
            absences[:] = absences * (1 - _FORGIVING * heat**0.5)
            steering.loosen(self.price)
        else:
            steering.follow_objective()
        steering.heat(heat)

    def _review(self) -> bool:
        """Goes back to the best plan if it is time to give up. True if still astray."""
        steering = self.steering
        if steering.accepted[:2] <= steering.best[:2]:
            self.left_when_back = steering.left
            return False
        if steering.left < max(self.left_when_back - _LONGEST_ASTRAY, _FIRM_END):
            self.is_given_up = True
        if self.is_given_up:
            steering.take(steering.plan.best)
        return not self.is_given_up
