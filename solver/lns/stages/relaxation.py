"""Relaxation: a hot plan may leave requests out at a price, where its trucks may be short of time.

In such a fleet heat alone moves little, since most steps would leave a request out. A fleet that
meets its lower bound is set by a peak of windows instead, and has room enough elsewhere.

No one price suits all instances. So it is steered, to keep out a number of requests that falls as
the plan cools.
"""

import math

from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.stages.steering import Steering
from ttcrp.solver.routing.plan import items_of


class Relaxation:
    def __init__(self, steering: Steering) -> None:
        """For a search whose accepted plan is the best, and whose fleet is settled."""
        plan, (unserved, trucks, travel) = steering.plan, steering.best
        self.steering = steering
        self.price = tuning.RELAXED_PRICE * travel / max(plan.model.request_count - unserved, 1)
        self.applies = (
            0 < self.price < min(steering.prices)
            and trucks > steering.job.prover.bounds(unserved).trucks
            and bool(steering.hopeless[items_of(plan.unserved)].all())
        )
        self.looseness = tuning.LOOSENESS
        self.most_out = 0.0
        self.left = self.severity = 1.0

    @property
    def is_behind(self) -> bool:
        """Whether the accepted plan serves less than the best, or drives more trucks."""
        return self.applies and self.steering.accepted[:2] > self.steering.best[:2]

    def restart(self, vigour: float) -> None:
        """Before each cooling. One with less vigour than 1 has too few iterations to stray far."""
        self.left = self.severity = 1.0
        self.looseness = min(self.looseness * tuning.LOOSENING, tuning.LOOSENESS)
        self.most_out = vigour * self.looseness * self.steering.plan.model.request_count
        self.steering.search.absences[:] = 0

    def steer(self, heat: float, left: float) -> bool:
        """Sets the controls for a batch, with a share of the cooling left. False to give it up."""
        steering, step, self.left = self.steering, self.left - left, left
        if self.is_behind and left < tuning.GIVING_UP_SHARE:
            self.looseness *= tuning.TIGHTENING
            return False
        share = max(left - tuning.STRICT_SHARE, 0) / (1 - tuning.STRICT_SHARE)
        if self.is_behind or (self.applies and share > 0):
            is_over = steering.accepted.unserved - steering.best.unserved > share * self.most_out
            severity = self.severity * math.exp(tuning.SEVERITY_GAIN * (step if is_over else -step))
            self.severity = min(max(severity, tuning.SEVERITIES[0]), tuning.SEVERITIES[1])
            absences = steering.search.absences
            absences[:] = absences * (1 - tuning.FORGIVING * heat**0.5)
            steering.relax(self.price, self.severity)
        else:
            steering.follow_objective()
        steering.heat(heat)
        return True
