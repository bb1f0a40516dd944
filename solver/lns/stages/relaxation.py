"""Relaxation: a hot plan may leave requests out at a price, where its trucks may be short of time.

In such a fleet heat alone moves little, since most steps would leave a request out. A fleet that
meets its lower bound is set by a peak of windows instead, and has room enough elsewhere.

No one price suits all instances. So it is steered, to keep out a number of requests that falls as
the plan cools. The tightest fleets do not get their requests back, and so are kept strict.
"""

import math

from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.stages.fleet import pursue
from ttcrp.solver.lns.stages.steering import Stage, Steering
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
        self.is_on = False  # in this cooling
        self.failures = self.strict_coolings = 0  # in a row, and to come
        self.looseness = tuning.LOOSENESS
        self.most_out = 0.0
        self.left = self.severity = 1.0

    @property
    def is_behind(self) -> bool:
        """Whether the accepted plan serves less than the best, or drives more trucks."""
        return self.is_on and self.steering.accepted[:2] > self.steering.best[:2]

    def restart(self, share: float, vigour: float) -> None:
        """Before a cooling that takes a share of the budget.

        One with less vigour than 1 has too few iterations to stray far. A long one is not staked
        on finding again a fleet that was hard to find.
        """
        if self.is_on:  # the last one came back
            self.failures = 0
            self.looseness = min(self.looseness * tuning.LOOSENING, tuning.LOOSENESS)
        is_rash = tuning.HIGH_STAKE < share < self.steering.last_goal_took / tuning.HARD_GOAL_SHARE
        self.is_on = self.applies and not is_rash and self.strict_coolings == 0
        self.strict_coolings = max(self.strict_coolings - 1, 0)
        self.left = self.severity = 1.0
        self.most_out = vigour * self.looseness * self.steering.plan.model.request_count
        self.steering.search.absences[:] = self.steering.calm = 0.0

    def is_lost(self, left: float) -> bool:
        """Whether the price has failed to bring the requests back, with a share left to cool."""
        is_spent = left < tuning.LAST_RELAXED_SHARE or self.severity > tuning.MOST_SEVERITY
        return is_spent and self.is_behind

    def win_back(self, last: float) -> Stage:
        """Pursues the best plan's counts, until `last` of the budget. Else it takes that plan.

        Even if it gets there, the cooling has been spoilt. So ever more of the next are strict.
        """
        steering = self.steering
        steering.calm = tuning.CALM_OF_WINNING_BACK
        for _ in pursue(steering, *steering.best[:2]):
            if steering.progress >= last:
                break
            yield
        if self.is_behind:
            steering.take(steering.plan.best)
        self.failures += 1
        self.strict_coolings, self.is_on = 2**self.failures - 1, False
        self.looseness *= tuning.TIGHTENING

    def steer(self, heat: float, left: float) -> None:
        """Sets the controls for a batch, with a share of the cooling left."""
        steering, step, self.left = self.steering, self.left - left, left
        share = max(left - tuning.STRICT_SHARE, 0) / (1 - tuning.STRICT_SHARE)
        if self.is_behind or (self.is_on and share > 0):
            is_over = steering.accepted.unserved - steering.best.unserved > share * self.most_out
            severity = self.severity * math.exp(tuning.SEVERITY_GAIN * (step if is_over else -step))
            self.severity = max(severity, tuning.LEAST_SEVERITY)
            absences = steering.search.absences
            absences *= 1 - tuning.FORGIVING * heat**0.5
            steering.relax(self.price, self.severity)
        else:
            steering.follow_objective()
        steering.heat(heat)
