"""The course of one search: construct, serve more, drive fewer trucks, then anneal."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import Self

import numpy as np

from ttcrp.solver.compiling.jit import specialised
from ttcrp.solver.job import Job
from ttcrp.solver.lns.iteration import iterate
from ttcrp.solver.lns.prices import prices_of, typical_leg
from ttcrp.solver.lns.state import new_search
from ttcrp.solver.routing.loading import load_routes
from ttcrp.solver.routing.model import NONE
from ttcrp.solver.routing.plan import Plan, Routes, score_of

_BATCH_ITERATIONS = 400
_LEAST_BATCHES = 200
_BLINK = 0.005
_SCANNED_SHARE = 0.3
# Added on tiny instances, times the probability of diversifying.
_EXTRA_BLINK = 0.2
_EXTRA_SHARE = 3.5

# In typical legs.
_FIRST_TEMPERATURE = 0.9
_EXTRA_HEAT = 20.0  # on tiny instances, which have iterations to spare and few ways between plans
_LAST_TEMPERATURE = 0.03
_SQUEEZING_TEMPERATURE = 0.25
_UNSERVED_COST = 15.0
_ABSENCE_COST = 0.05

# Shares of the budget. A goal that has been missed by only one request gets more patience.
_PATIENCE = 0.15
_PATIENCE_WHEN_CLOSE = 0.4
_LAST_SQUEEZE = 0.7
_FIRST_FOLLOWING = 0.7  # earlier, the better plan is mostly the luckier one


class _Stage(Enum):
    BUILDING = auto()
    SERVING = auto()
    SHRINKING = auto()
    ANNEALING = auto()


class Worker:
    """Steers the kernel through the stages.

    Serving and shrinking both squeeze requests into a given fleet. A request's penalty then grows
    while it is left out, so the plan keeps changing until the hard ones have found a place.
    """

    def __init__(self, job: Job, plan: Plan) -> None:
        self.job, self.plan = job, plan
        model = plan.model
        self.search = new_search(plan, hopeless=job.prover.out_of_reach[model.requests.index[:-1]])
        self.iterate = specialised(iterate, self.search, 0)
        self.prices = prices_of(job.objective, model)
        self.batch = _BATCH_ITERATIONS
        if job.iterations is not None:
            self.batch = min(self.batch, 1 + job.iterations // _LEAST_BATCHES)
        self.control = self.search.control
        self.control.typical_leg, self.control.scanned_share = typical_leg(model), 1.0
        if len(model.trucks):
            self.control.diversify_probability = min(0.2, 10 / max(model.request_count, 1) ** 2)
        self._enter(_Stage.BUILDING, 0.0)

    @property
    def is_built(self) -> bool:
        return self.stage is not _Stage.BUILDING

    def advance(self, most_iterations: int, progress: float) -> int:
        control = self.control
        if self.stage is _Stage.BUILDING:
            self.iterate(self.search, min(control.unbuilt, _BATCH_ITERATIONS))
            if control.unbuilt == 0:
                self.plan.insertion.blink = _BLINK + _EXTRA_BLINK * control.diversify_probability
                control.scanned_share = (
                    _SCANNED_SHARE + _EXTRA_SHARE * control.diversify_probability
                )
                self._next_goal(progress)
            return 0
        if self.is_squeezing:
            self._review_goal(progress)
        if self.stage is _Stage.ANNEALING:
            left = 1 - max(progress - self.since, 0) / max(1 - self.since, 1e-9)
            first = _FIRST_TEMPERATURE + _EXTRA_HEAT * control.diversify_probability
            temperature = _LAST_TEMPERATURE + (first - _LAST_TEMPERATURE) * left**2
            control.temperature = temperature * control.typical_leg
        return self.iterate(self.search, min(most_iterations, self.batch))

    def synchronise(self, workers: Sequence[Self], progress: float) -> None:
        """Takes over a plan that serves more or drives fewer trucks, and later any better one."""
        key = self.job.objective.key
        best = min(
            (worker.plan.best for worker in workers), key=lambda routes: key(score_of(routes))
        )
        if score_of(best)[:2] != score_of(self.plan.best)[:2]:
            self._take(best)
            if self.is_squeezing:
                self._next_goal(progress)
        elif not self.is_squeezing and progress >= _FIRST_FOLLOWING:
            plans = (worker.plan.accepted for worker in workers if not worker.is_squeezing)
            self._take(min(plans, key=lambda routes: key(score_of(routes))))

    @property
    def is_squeezing(self) -> bool:
        return self.stage in (_Stage.SERVING, _Stage.SHRINKING)

    def _review_goal(self, progress: float) -> None:
        missing = self.plan.accepted.score.unserved - self.control.goal_unserved
        self.was_close |= missing <= 1
        patience = _PATIENCE_WHEN_CLOSE if self.was_close else _PATIENCE
        if missing <= 0:
            self._next_goal(progress)
        elif progress > min(self.since + patience, _LAST_SQUEEZE):
            self._take(self.plan.best)
            if self.stage is _Stage.SERVING:
                self._shrink(progress)
            else:
                self._enter(_Stage.ANNEALING, progress)

    def _next_goal(self, progress: float) -> None:
        """Serves one more request if the bounds allow it, and else tries with a truck less."""
        unserved = self.plan.best.score.unserved
        is_wanted = self.prices.unserved > max(self.prices.truck, 1)
        is_possible = unserved > self.job.prover.bounds().unserved
        if is_wanted and is_possible and self.stage is not _Stage.SHRINKING:
            self._enter(_Stage.SERVING, progress)
            self.control.goal_unserved = unserved - 1
        else:
            self._shrink(progress)

    def _shrink(self, progress: float) -> None:
        best = score_of(self.plan.best)
        if score_of(self.plan.accepted)[:2] != best[:2]:
            self._take(self.plan.best)
        is_possible = best.trucks > self.job.prover.bounds(best.unserved).trucks
        routes = self.plan.accepted.routes
        may_empty = routes.drives & (self.plan.model.trucks.fixed_stops == 1)
        is_possible = is_possible and may_empty.any()
        if not is_possible or self.prices.truck < 1 or progress > _LAST_SQUEEZE:
            self._enter(_Stage.ANNEALING, progress)
            return
        self._enter(_Stage.SHRINKING, progress)
        self.control.route_to_empty = np.where(may_empty, routes.length, np.inf).argmin()
        self.control.fleet_limit, self.control.goal_unserved = best.trucks - 1, best.unserved
        self.iterate(self.search, 0)

    def _enter(self, stage: _Stage, progress: float) -> None:
        self.stage, self.since, self.was_close = stage, progress, False
        control, leg = self.control, self.control.typical_leg
        control.fleet_limit, control.goal_unserved = len(self.plan.model.trucks), NONE
        if self.is_squeezing:
            control.unserved_cost, control.absence_cost = _UNSERVED_COST * leg, _ABSENCE_COST * leg
            control.truck_cost, control.temperature = 0.0, _SQUEEZING_TEMPERATURE * leg
            control.most_retried, control.aiming_probability = 6, 0.8
        else:
            control.unserved_cost, control.truck_cost = self.prices
            control.absence_cost, control.most_retried, control.aiming_probability = 0.0, 2, 0.5

    def _take(self, routes: Routes) -> None:
        if routes is not self.plan.accepted:
            load_routes(self.plan, routes, False)
