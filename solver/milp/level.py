"""One level of the objective while it is being solved."""

import math
from dataclasses import dataclass
from functools import partial

import highspy

from ttcrp.solver.milp.highs_process import run_highs_apart
from ttcrp.solver.milp.highs_run import Answer, Run, run_highs
from ttcrp.solver.milp.network import Network
from ttcrp.solver.milp.plans import Plan, arcs_of
from ttcrp.solver.milp.shared_rows import Block, Cost
from ttcrp.solver.milp.watch import Watch

_ROUNDING = 1e-3
_RELATIVE_ROUNDING = 1e-12
_MAX_CHOICES_IN_PROCESS = 5_000


@dataclass(kw_only=True)
class Level:
    """Minimise `cost` subject to `blocks`. `plan` is the best so far, and `bound` is proved."""

    network: Network
    cost: Cost
    blocks: list[Block]
    most_trucks: int
    plan: Plan
    bound: int
    watch: Watch
    seed: int

    @property
    def value(self) -> int:
        return self.value_of(self.plan)

    @property
    def is_proved(self) -> bool:
        return self.bound >= self.value

    @property
    def is_open(self) -> bool:
        return not (self.is_proved or self.watch.is_over())

    def value_of(self, plan: Plan) -> int:
        return self.cost.constant + int(self.cost.of_arc[arcs_of(plan)].sum())

    def offer(self, plan: Plan) -> None:
        """Keeps a legal plan if it is better and, in exact arithmetic, meets the shared rows."""
        if self.value_of(plan) < self.value and all(b.holds(arcs_of(plan)) for b in self.blocks):
            self.plan = plan

    def raise_bound(self, bound: float) -> None:
        """Costs are whole numbers, so a bound rounds up once rounding noise is taken off."""
        if bound >= self.value:
            self.bound = self.value
        elif bound > self.bound:
            noise = _ROUNDING + _RELATIVE_ROUNDING * abs(bound)
            self.bound = max(self.bound, math.ceil(bound - noise))

    def solve(
        self, highs: highspy.Highs, choices: int, start: list[int], *, max_nodes: int | None = None
    ) -> Answer:
        """Solves a model of this level until it is proved or the watch ends it."""
        watch = self.watch
        run = Run(choices, start, self.seed, watch.left_s, max_nodes)
        if choices > _MAX_CHOICES_IN_PROCESS and (
            answer := run_highs_apart(highs, run, watch.is_over)
        ):
            return answer
        solve = partial(run_highs, highs, should_stop=lambda _: bool(watch.stop_flag[0]))
        return watch.map(solve, [run._replace(time_limit_s=watch.left_s)])[0]
