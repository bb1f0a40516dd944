"""One long cooling, in steps. Each step is tried as often as fits, and the best trial goes on."""

from statistics import fmean
from typing import NamedTuple

from ttcrp.solver.lns.dividing import parts_of
from ttcrp.solver.lns.loosening import Loosening
from ttcrp.solver.lns.steering import Stage
from ttcrp.solver.routing.plan import Routes, snapshot

_STEPS = 20  # with shorter ones, the best trial is mostly the luckiest
_TRIAL_ITERATIONS = 25  # of all steps together, times the square of the number of requests
_LEAST_TRIAL_ITERATIONS = 250_000
_LEAST_TRIALS = 3  # fewer gain less than one trial that has all their time
_MOST_TRIALS = 8


class Trial(NamedTuple):
    step: int
    cost: float  # the mean over its later half, since heat makes any one cost a lottery
    routes: Routes


class Cooling:
    def __init__(self, loosening: Loosening) -> None:
        self.loosening, self.steering = loosening, loosening.steering
        self.winner: Trial | None = None  # of the last step. None until the cooling begins

    def trials_for(self, iterations: float) -> int:
        steering = self.steering
        if parts_of(steering, steering.job.workers) > 1:
            return 1
        requests = steering.plan.model.request_count
        each = max(_TRIAL_ITERATIONS * requests**2, _LEAST_TRIAL_ITERATIONS)
        trials = min(int(iterations / each), _MOST_TRIALS)
        return trials if trials >= _LEAST_TRIALS else 1

    def run(self, trials: int) -> Stage:
        steering = self.steering
        self.winner = Trial(-1, steering.cost, snapshot(steering.plan.accepted))
        while True:
            step, ended = int((1 - steering.left) * _STEPS), []
            for number in range(trials):
                if trials > 1:
                    steering.take(self.winner.routes)
                costs = []
                share = 0.0  # of this trial
                while share < 1:
                    self.loosening.heat(max(1 - (step + share) / _STEPS, 0) ** 2)
                    yield
                    share = max(((1 - steering.left) * _STEPS - step) * trials - number, 0)
                    if share > 0.5:
                        costs.append(steering.steered_cost)
                ended.append(Trial(step, fmean(costs), snapshot(steering.plan.accepted)))
            self.winner = min(ended, key=lambda trial: trial.cost)

    def follow(self, winner: Trial) -> None:
        """Goes on from another worker's trial."""
        self.winner = winner
        self.steering.take(winner.routes)
