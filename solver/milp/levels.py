"""Works through the levels of an objective, each among the plans that are no worse in those before.

A level gets the quick bounds and the flow bounds, then column generation, and then, where the
models are exact and small enough, a search for its optimum.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from ttcrp.problem import ContainerStock, Instance, Solution
from ttcrp.solver.milp.arc_search import search_arcs
from ttcrp.solver.milp.deadline import Deadline
from ttcrp.solver.milp.events import Network, Pairs, TooLargeError, network_of
from ttcrp.solver.milp.floors import Floors
from ttcrp.solver.milp.level import Goal, Level, weigh
from ttcrp.solver.milp.paths import Paths, paths_of, score_of, solution_of
from ttcrp.solver.objective import DEFAULT_OBJECTIVE, Objective, Score, parse_objective
from ttcrp.solver.result import Bounds, Multipliers, Status

_MOST_REQUESTS_WITHOUT_FLOW = 30
FIRST_SHARE = 0.3


class MilpOutcome(NamedTuple):
    solution: Solution
    score: Score
    status: Status
    bounds: Bounds


class MilpInterrupted(KeyboardInterrupt):
    """Ctrl-C, with the best solution and bounds until then."""

    def __init__(self, outcome: MilpOutcome) -> None:
        super().__init__(outcome)
        self.outcome = outcome


class Proof(NamedTuple):
    """Bounds on a plan, and the multipliers that column generation found for them."""

    bounds: Bounds
    status: Status
    multipliers: list[Multipliers]


def prepare() -> None:
    """Compiles what `solve_milp` needs, so that this can happen before a clock starts."""
    from ttcrp.solver.milp import active_set, pricing

    pricing.compile_kernels()
    active_set.compile_kernel()


def solve_milp(
    instance: Instance,
    *,
    container_stock: ContainerStock | str,
    objective: Objective,
    time_limit_s: float | None = None,
    start: tuple[Solution, Score] | None = None,
    seed: int = 0,
    workers: int = 1,
    should_stop: Callable[[], bool] = lambda: False,
) -> MilpOutcome:
    """The best solution found, never worse than `start`, which must be valid and fully named.

    The status is `optimal` only if every level of the objective is proved.
    """
    idle = Solution(routes=(), instance_name=instance.name), Score(len(instance.requests), 0, 0)
    with Deadline(time_limit_s, should_stop, workers=workers) as deadline:
        pairs = Pairs.of(instance, ContainerStock(container_stock))
        levels = _Levels(pairs, objective, *(start or idle), deadline)
        levels.run(improves=True, seed=seed)
    outcome = MilpOutcome(levels.solution, levels.score, levels.status, levels.bounds)
    if deadline.got_ctrl_c:
        raise MilpInterrupted(outcome)
    return outcome


def prove_bounds(
    instance: Instance,
    solution: Solution,
    score: Score,
    *,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
    time_limit_s: float | None = None,
    workers: int = 1,
    should_stop: Callable[[], bool] = lambda: False,
    on_bounds: Callable[[Bounds], object] = lambda _: None,
    known: Bounds | None = None,
    multipliers: Sequence[Multipliers] = (),
) -> Proof:
    """The strongest bounds found in the time, for a valid and fully named solution of this score.

    Each holds among the solutions that are no worse than this one in the criteria before it.
    It goes on from any `multipliers`. Bounds that are `known` for it spare the flow bounds.
    """
    objective = parse_objective(DEFAULT_OBJECTIVE, instance)
    with Deadline(time_limit_s, should_stop, workers=workers) as deadline:
        pairs = Pairs.of(instance, ContainerStock(container_stock))
        levels = _Levels(pairs, objective, solution, score, deadline, on_bounds)
        given = {each.weights: each for each in multipliers}
        levels.multipliers = {n: given[w] for n, w in enumerate(objective.levels) if w in given}
        levels.run(improves=False, known=known)
    if deadline.got_ctrl_c:
        raise KeyboardInterrupt
    bounds = levels.bounds._replace(travel=levels.bounds.travel or 0)
    return Proof(bounds, levels.status, [*levels.multipliers.values()])


def confirm_bounds(
    instance: Instance, score: Score, known: Bounds, multipliers: Sequence[Multipliers]
) -> Bounds:
    """What `known` bounds and anyone's multipliers prove for a valid plan, with limited stock."""
    from ttcrp.solver.milp.column_generation import bound_from, checked

    pairs = Pairs.of(instance, ContainerStock.LIMITED)
    levels = parse_objective(DEFAULT_OBJECTIVE, instance).levels
    floors = Floors(instance, pairs.stock)
    floors.add(score, Bounds(*known))
    proved = [bound or 0 for bound in floors.bounds(score.unserved, score.trucks)]
    given = {each.weights: each for each in multipliers}
    with Deadline(None, bool, workers=1) as deadline, suppress(TooLargeError):
        network = network_of(pairs)
        for depth, weights in enumerate(levels):
            if weights in given and proved[depth] < score[depth]:
                goal = floors.goal(levels[: depth + 1], score, proved)
                bound = bound_from(given[weights], network, goal, deadline)
                proved[depth] = max(proved[depth], checked(bound, score[depth]))
    if deadline.got_ctrl_c:
        raise KeyboardInterrupt
    return Bounds(*proved)


def status_of(deadline: Deadline, is_optimal: bool, was_cut_short: bool) -> Status:
    if is_optimal:
        return Status.OPTIMAL
    if deadline.interrupted:
        return Status.INTERRUPTED
    return Status.TIME_LIMIT if was_cut_short or not deadline.left_s else Status.ITERATION_LIMIT


class _Levels:
    """What is known of each level. It stays true if the plan improves in those before it."""

    def __init__(
        self,
        pairs: Pairs,
        objective: Objective,
        solution: Solution,
        score: Score,
        deadline: Deadline,
        on_bounds: Callable[[Bounds], object] = lambda _: None,
    ) -> None:
        self._pairs, self._objective, self._deadline = pairs, objective, deadline
        self._on_bounds = on_bounds
        self._floors = Floors(pairs.instance, pairs.stock)
        self._proved = [0] * len(objective.levels)
        self._finished = [False] * len(objective.levels)
        self.solution, self.score = solution, score
        self.multipliers: dict[int, Multipliers] = {}

    @property
    def status(self) -> Status:
        is_optimal = tuple(self._proved) == self._objective.key(self.score)
        return status_of(self._deadline, is_optimal, was_cut_short=False)

    @property
    def bounds(self) -> Bounds:
        known = self._floors.bounds(self.score.unserved, self.score.trucks)
        return _bounds(known, self._objective.levels, self._proved, self.score)

    def run(self, *, improves: bool, seed: int = 0, known: Bounds | None = None) -> None:
        """Each level but the last gets a share of the time, and then whatever the last leaves."""
        deadline, depths = self._deadline, range(len(self._proved))
        with deadline.catching_ctrl_c():
            if known:
                self._floors.add(self.score, known)
            self._raise_to_floors()
            network = None
            with suppress(TooLargeError):
                network = None if deadline.is_over() else network_of(self._pairs)
            if not known and (
                not network or self._pairs.first_trailer > _MOST_REQUESTS_WITHOUT_FLOW
            ):
                with deadline.shortened(deadline.left_s / (2 if network else 1)):
                    self._floors.add_flow(self.score, deadline.is_over)
                self._raise_to_floors()
            if not network:
                return
            paths = paths_of(network, self.solution)
            for turn, depth in enumerate([*depths, *depths]):
                if not (self._finished[depth] or deadline.is_over()):
                    share = FIRST_SHARE if turn < depths[-1] else 1
                    with deadline.shortened(share * deadline.left_s):
                        found = self._search(network, depth, paths, seed)
                    if improves and found != paths:
                        paths = found
                        self._take(network, paths, depth)
                    self._raise_to_floors()

    def _search(self, network: Network, depth: int, paths: Paths, seed: int) -> Paths:
        # Imported here so that exporting a model does not wait for numba.
        from ttcrp.solver.milp.route_search import search_routes

        def on_bound(bound: int) -> None:
            self._proved[depth] = bound
            self._on_bounds(self.bounds)

        level = Level(
            network=network,
            goal=self._goal(depth),
            incumbent=paths,
            bound=self._proved[depth],
            deadline=self._deadline,
            seed=seed,
            on_bound=on_bound,
            multipliers=self.multipliers.get(depth),
        )
        with self._deadline.catching_ctrl_c():
            if level.is_open:
                search_routes(level)
            # The route model is far stronger, but only the compact one needs no list of routes.
            if level.is_open and self._pairs.is_exact:
                search_arcs(level)
        self._finished[depth] = level.is_proved or not self._deadline.is_over()
        if level.multipliers:
            self.multipliers[depth] = level.multipliers
        return level.incumbent

    def _take(self, network: Network, paths: Paths, depth: int) -> None:
        """A plan that is better at this level may be worse at later ones, which then begin anew."""
        before, self.score = self._objective.key(self.score), score_of(network, paths)
        self.solution, after = solution_of(network, paths), self._objective.key(self.score)
        for later in range(depth + 1, len(before)):
            self._finished[later] = False
            if any(new > old for new, old in zip(after[:later], before, strict=False)):
                self._proved[later] = 0
                self.multipliers.pop(later, None)

    def _goal(self, depth: int) -> Goal:
        return self._floors.goal(self._objective.levels[: depth + 1], self.score, self._proved)

    def _raise_to_floors(self) -> None:
        for depth, proved in enumerate(self._proved):
            self._proved[depth] = max(proved, self._floors.least_cost(self._goal(depth)))
        self._on_bounds(self.bounds)


def _bounds(known: Bounds, levels: Sequence[Score], proved: list[int], score: Score) -> Bounds:
    """Turns bounds on levels into bounds on criteria, given those before them as in `score`."""
    bounds: list[int | None] = list(known)
    last_weighed = -1
    for weights, bound in zip(levels, proved, strict=True):
        last = max((n for n, weight in enumerate(weights) if weight), default=-1)
        if last > last_weighed:
            before = weigh(weights, score) - weights[last] * score[last]
            bounds[last] = max(bounds[last] or 0, -((before - bound) // weights[last]))
            last_weighed = last
    unserved, trucks, travel = bounds
    return Bounds(unserved or 0, trucks or 0, travel or (None if score.travel else 0))
