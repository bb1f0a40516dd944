"""One level of the objective while it is being solved."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import highspy

from ttcrp.solver.bounds.drives import Flags
from ttcrp.solver.milp.deadline import Deadline
from ttcrp.solver.milp.events import Network
from ttcrp.solver.milp.highs_process import run_highs_apart
from ttcrp.solver.milp.highs_run import HighsAnswer, HighsRun, run_highs
from ttcrp.solver.milp.paths import Paths, events_of, score_of, travels_of
from ttcrp.solver.milp.shared_rows import Block, Cost, cost_of, equipment_blocks, limit_block
from ttcrp.solver.objective import Score
from ttcrp.solver.result import Multipliers

NO_LEG = -1, -1

_ROUNDING = 1e-3
_RELATIVE_ROUNDING = 1e-12
_MAX_CHOICES_IN_PROCESS = 5_000


class Branch(NamedTuple):
    """`sign` times a count is at `most`: that of some events, and of the drives along a leg."""

    events: Flags
    leg: tuple[int, int]
    sign: int
    most: int

    def opposite(self) -> "Branch":
        return self._replace(sign=-self.sign, most=-self.most - 1)


class Goal(NamedTuple):
    """Minimise by `weights`, within a range of each count and a ceiling on other weighted sums.

    With `branches`, it asks only for the plans that keep those rows too.
    """

    weights: Score
    unserved: tuple[int, int]
    trucks: tuple[int, int]
    ceilings: tuple[tuple[Score, int], ...] = ()
    branches: tuple[Branch, ...] = ()

    def without_own_floor(self) -> "Goal":
        """A floor under the very count that is minimised leaves prices no slope to climb."""
        if self.weights == Score(0, 1, 0):
            return self._replace(trucks=(0, self.trucks[1]))
        return (
            self._replace(unserved=(0, self.unserved[1]))
            if self.weights == Score(1, 0, 0)
            else self
        )

    def blocks(self, network: Network) -> list[Block]:
        serve_all = self.unserved[1] == 0 and bool(network.pairs.counted.all())
        blocks = equipment_blocks(network, serve_all=serve_all)
        ranges = [("fleet", Score(0, 1, 0), self.trucks)]
        if not serve_all:
            ranges.append(("unserved", Score(1, 0, 0), self.unserved))
        for name, weights, (lower, upper) in ranges:
            blocks.append(limit_block(name, cost_of(network, weights), lower=lower, upper=upper))
        for weights, value in self.ceilings:
            blocks.append(limit_block("level", cost_of(network, weights), upper=value))
        return blocks


def weigh(weights: Score, score: Score) -> int:
    return sum(weight * value for weight, value in zip(weights, score, strict=True))


def checked(bound: int, value: int) -> int:
    """A bound above a valid plan's value is a fault of ours, and must not pass for a proof."""
    if bound > value:
        raise RuntimeError(f"a lower bound of {bound:,} exceeds a valid plan's {value:,}")
    return bound


@dataclass(kw_only=True)
class Level:
    """`incumbent` is the best plan so far that meets the goal but for its branches."""

    network: Network
    goal: Goal
    incumbent: Paths
    bound: int
    deadline: Deadline
    seed: int = 0
    on_bound: Callable[[int], object] = lambda _: None
    multipliers: Multipliers | None = None

    def __post_init__(self) -> None:
        self.value = self._value_of(self.incumbent)

    def _value_of(self, paths: Paths) -> int:
        constant, of_event, travel_weight = self.cost
        travel = int(travels_of(self.network, paths).sum())
        return constant + int(of_event[events_of(paths)].sum()) + travel_weight * travel

    @cached_property
    def cost(self) -> Cost:
        return cost_of(self.network, self.goal.weights)

    @cached_property
    def blocks(self) -> list[Block]:
        return self.goal.blocks(self.network)

    @property
    def is_proved(self) -> bool:
        return self.bound >= self.value

    @property
    def is_open(self) -> bool:
        return not (self.is_proved or self.deadline.is_over())

    def offer(self, paths: Paths) -> None:
        """Keeps a legal plan if it is better and, in exact arithmetic, meets the shared rows."""
        score, events = score_of(self.network, paths), events_of(paths)
        value = self._value_of(paths)
        if value < self.value and all(block.holds(events, score.travel) for block in self.blocks):
            self.incumbent, self.value = paths, value

    def raise_bound(self, bound: float) -> None:
        """Costs are whole numbers, so a bound from HiGHS rounds up once its noise is taken off."""
        if isinstance(bound, float) and math.isfinite(bound):
            bound = math.ceil(bound - _ROUNDING - _RELATIVE_ROUNDING * abs(bound))
        if min(bound, self.value) > self.bound:
            self.bound = int(min(bound, self.value))
            self.on_bound(self.bound)

    def solve(
        self, highs: highspy.Highs, choices: int, start: list[int], *, max_nodes: int | None = None
    ) -> HighsAnswer:
        """Solves a model of this level until it is proved or must stop."""
        deadline = self.deadline
        run = HighsRun(choices, start, self.seed, deadline.left_s, max_nodes)
        if choices > _MAX_CHOICES_IN_PROCESS and (answer := run_highs_apart(highs, run, deadline)):
            return answer
        solve = partial(run_highs, highs, should_stop=lambda _: bool(deadline.stop_flag[0]))
        return deadline.map(solve, [[run._replace(time_limit_s=deadline.left_s)]])[0]
