"""One level of the objective while it is being solved."""

import math
from dataclasses import dataclass
from functools import partial

import highspy

from ttcrp.solver.milp.deadline import Deadline
from ttcrp.solver.milp.event_network import EventNetwork
from ttcrp.solver.milp.highs_process import run_highs_apart
from ttcrp.solver.milp.highs_run import HighsAnswer, HighsRun, run_highs
from ttcrp.solver.milp.paths import Paths, arcs_of
from ttcrp.solver.milp.shared_rows import Block, Cost

_ROUNDING = 1e-3
_RELATIVE_ROUNDING = 1e-12
_MAX_CHOICES_IN_PROCESS = 5_000


@dataclass(kw_only=True)
class Level:
    """Minimise `cost` subject to `blocks`. `incumbent` is the best so far; `bound` is proved."""

    network: EventNetwork
    cost: Cost
    blocks: list[Block]
    most_trucks: int
    incumbent: Paths
    bound: int
    deadline: Deadline
    seed: int

    @property
    def value(self) -> int:
        return self.value_of(self.incumbent)

    @property
    def is_proved(self) -> bool:
        return self.bound >= self.value

    @property
    def is_open(self) -> bool:
        return not (self.is_proved or self.deadline.is_over())

    def value_of(self, paths: Paths) -> int:
        return self.cost.constant + int(self.cost.of_arc[arcs_of(paths)].sum())

    def offer(self, paths: Paths) -> None:
        """Keeps a legal plan if it is better and, in exact arithmetic, meets the shared rows."""
        if self.value_of(paths) < self.value and all(b.holds(arcs_of(paths)) for b in self.blocks):
            self.incumbent = paths

    def raise_bound(self, bound: float) -> None:
        """Costs are whole numbers, so a bound rounds up once rounding noise is taken off."""
        if bound >= self.value:
            self.bound = self.value
        elif bound > self.bound:
            noise = _ROUNDING + _RELATIVE_ROUNDING * abs(bound)
            self.bound = max(self.bound, math.ceil(bound - noise))

    def solve(
        self, highs: highspy.Highs, choices: int, start: list[int], *, max_nodes: int | None = None
    ) -> HighsAnswer:
        """Solves a model of this level until it is proved or must stop."""
        deadline = self.deadline
        run = HighsRun(choices, start, self.seed, deadline.left_s, max_nodes)
        if choices > _MAX_CHOICES_IN_PROCESS and (answer := run_highs_apart(highs, run, deadline)):
            return answer
        solve = partial(run_highs, highs, should_stop=lambda _: bool(deadline.stop_flag[0]))
        return deadline.map(solve, [run._replace(time_limit_s=deadline.left_s)])[0]
