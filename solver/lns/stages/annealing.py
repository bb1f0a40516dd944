"""The last stage, which lowers the travel.

A plan settles early on who serves what, and slower cooling does not undo that. So iterations to
spare go to several plans: in a population if the instance is small, or else in rival trials.
"""

from statistics import fmean
from typing import NamedTuple

from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.stages.cycling import Cycling
from ttcrp.solver.lns.stages.relaxation import Relaxation
from ttcrp.solver.lns.stages.steering import Stage, Steering
from ttcrp.solver.routing.plan import Routes, snapshot


class Annealing:
    def __init__(self, steering: Steering) -> None:
        self.steering, self.relaxation = steering, Relaxation(steering)
        self.cycling, self.cooling = Cycling(self.relaxation), Cooling(self.relaxation)

    def run(self) -> Stage:
        steering = self.steering
        steering.annealing_began, before = steering.progress, steering.iterations
        self.relaxation.begin()
        steering.follow_objective()
        steering.heat(1.0)
        while 1 - steering.left < tuning.TIMED_SHARE:
            yield
        iterations = (steering.iterations - before) / (1 - steering.left)
        if plans := self.cycling.plans_for(iterations):
            yield from self.cycling.run(plans)
        else:
            yield from self.cooling.run(self.cooling.trials_for(iterations))


class Trial(NamedTuple):
    step: int
    cost: float  # the mean over its later half, since heat makes any one cost a lottery
    routes: Routes


class Cooling:
    """One long cooling, in steps. Each is tried as often as fits, and the best trial goes on."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.steering = relaxation, relaxation.steering
        self.winner: Trial | None = None  # of the last step. None until the cooling begins

    def trials_for(self, iterations: float) -> int:
        steering = self.steering
        if steering.parts > 1:
            return 1
        requests = steering.plan.model.request_count
        each = max(tuning.TRIAL_ITERATIONS * requests**2, tuning.LEAST_TRIAL_ITERATIONS)
        trials = min(int(iterations / each), tuning.MOST_TRIALS)
        return trials if trials >= tuning.LEAST_TRIALS else 1

    def run(self, trials: int) -> Stage:
        steering, steps = self.steering, tuning.COOLING_STEPS
        self.winner = Trial(-1, steering.cost, snapshot(steering.plan.accepted))
        while True:
            step, ended = int((1 - steering.left) * steps), []
            for number in range(trials):
                if trials > 1:
                    steering.take(self.winner.routes)
                costs = []
                share = 0.0  # of this trial
                while share < 1:
                    self.relaxation.heat(max(1 - (step + share) / steps, 0) ** 2)
                    yield
                    share = max(((1 - steering.left) * steps - step) * trials - number, 0)
                    if share > 0.5:
                        costs.append(steering.penalties.of(steering.accepted))
                ended.append(Trial(step, fmean(costs), snapshot(steering.plan.accepted)))
            self.winner = min(ended, key=lambda trial: trial.cost)

    def follow(self, winner: Trial) -> None:
        """Goes on from another worker's trial."""
        self.winner = winner
        self.steering.take(winner.routes)
