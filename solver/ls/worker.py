"""Algorithm 2: go to a best neighbour, better or not, and start afresh when that stops paying."""

import random

from ttcrp.solver.compiling.jit import specialised
from ttcrp.solver.job import Job
from ttcrp.solver.ls.exploring import new_exploration
from ttcrp.solver.ls.neighbourhoods import NEIGHBOURHOODS, explore, select
from ttcrp.solver.routing.greedy import construct
from ttcrp.solver.routing.initial import load_routes
from ttcrp.solver.routing.plan import IDLE_LENGTH, Plan, idle_routes, new_set, score_of

MAX_STABLES = 1_000


class Worker:
    def __init__(self, job: Job, plan: Plan) -> None:
        self.plan, self.is_built = plan, False
        self.exploration = new_exploration(plan)
        self.explore = specialised(explore, self.exploration, 0)
        self.select = specialised(select, self.exploration)
        self.random = random.Random(int(plan.rng.state))
        self.stables = 1

    def advance(self, most_iterations: int, progress: float) -> int:
        if not self.is_built:
            self._construct()
            return 0
        if most_iterations == 0:
            return 0
        best = score_of(self.plan.best)
        # Python promises the same numbers in every version only of `random()`, not of `shuffle`.
        for neighbourhood in sorted(NEIGHBOURHOODS, key=lambda _: self.random.random()):
            if self.explore(self.exploration, neighbourhood):
                break
        self.select(self.exploration)
        self.stables = self.stables + 1 if score_of(self.plan.best) == best else 1
        if self.stables > MAX_STABLES:
            empty = idle_routes(self.plan.model, IDLE_LENGTH)
            load_routes(self.plan, empty, False)
            self._construct()
        return 1

    def _construct(self) -> None:
        construct(self.plan, new_set(len(self.plan.model.trucks), full=True), 0.0, 0.0)
        self.is_built, self.stables = self.is_built or not self.plan.halt.raised, 1
