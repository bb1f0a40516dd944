"""Works through the levels of an objective, each among the plans that are no worse in those before.

A level gets the quick bounds and the flow bounds, then column generation, and then, where the
models are exact and small enough, a search for its optimum.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

from ttcrp.problem import Solution
from ttcrp.solver.bounds.networks import TooLargeError
from ttcrp.solver.milp.arc_search import search_arcs
from ttcrp.solver.milp.deadline import Deadline
from ttcrp.solver.milp.events import Network, Pairs, network_of
from ttcrp.solver.milp.floors import Floors
from ttcrp.solver.milp.level import Goal, Level, weigh
from ttcrp.solver.milp.paths import Paths, paths_of, score_of, solution_of
from ttcrp.solver.objective import Score
from ttcrp.solver.result import Multipliers

_FIRST_SHARE = 0.3


class Levels:
    """What is known of each level. It stays true if the plan improves in those before it."""

    def __init__(
        self,
        pairs: Pairs,
        weights: Sequence[Score],
        floors: Floors,
        solution: Solution,
        score: Score,
        deadline: Deadline,
    ) -> None:
        self._pairs, self._floors, self._deadline = pairs, floors, deadline
        self.weights, self.solution, self.score = weights, solution, score
        self.proved = [0] * len(weights)
        self.multipliers: dict[Score, Multipliers] = {}
        self._finished = [False] * len(weights)

    @property
    def are_proved(self) -> bool:
        return self.proved == self._values

    @property
    def _values(self) -> list[int]:
        return [weigh(weights, self.score) for weights in self.weights]

    def run(
        self, *, improves: bool = False, seed: int = 0, on_rise: Callable[[], object] = bool
    ) -> None:
        """Each level but the last gets a share of the time, and then whatever the last leaves."""
        deadline, depths = self._deadline, range(len(self.weights))

        def raise_to_floors() -> None:
            for depth, proved in enumerate(self.proved):
                self.proved[depth] = max(proved, self._floors.least_cost(self._goal(depth)))
            on_rise()

        with deadline.catching_ctrl_c():
            raise_to_floors()
            network = None
            with suppress(TooLargeError):
                network = None if deadline.is_over() else network_of(self._pairs)
            self._floors.strengthen(self.score, deadline, is_all=not network)
            raise_to_floors()
            if not network:
                return
            paths = paths_of(network, self.solution)
            for turn, depth in enumerate([*depths, *depths]):
                if not (self._finished[depth] or deadline.is_over()):
                    share = _FIRST_SHARE if turn < depths[-1] else 1
                    with deadline.shortened(share * deadline.left_s):
                        found = self._search(network, depth, paths, seed, on_rise)
                    if improves and found != paths:
                        paths = found
                        self._take(network, paths, depth)
                    raise_to_floors()

    def _search(
        self, network: Network, depth: int, paths: Paths, seed: int, on_rise: Callable[[], object]
    ) -> Paths:
        # Imported here so that exporting a model does not wait for numba.
        from ttcrp.solver.milp.route_search import search_routes

        def on_bound(bound: int) -> None:
            self.proved[depth] = bound
            on_rise()

        level = Level(
            network=network,
            goal=self._goal(depth),
            incumbent=paths,
            bound=self.proved[depth],
            deadline=self._deadline,
            seed=seed,
            on_bound=on_bound,
            multipliers=self.multipliers.get(self.weights[depth]),
        )
        with self._deadline.catching_ctrl_c():
            if level.is_open:
                search_routes(level)
            # The route model is far stronger, but only the compact one needs no list of routes.
            if level.is_open and self._pairs.is_exact:
                search_arcs(level)
        self._finished[depth] = level.is_proved or not self._deadline.is_over()
        if level.multipliers:
            self.multipliers[self.weights[depth]] = level.multipliers
        return level.incumbent

    def _take(self, network: Network, paths: Paths, depth: int) -> None:
        """A plan that is better at this level may be worse at later ones, which then begin anew."""
        before, self.score = self._values, score_of(network, paths)
        self.solution, after = solution_of(network, paths), self._values
        for later in range(depth + 1, len(before)):
            self._finished[later] = False
            if any(new > old for new, old in zip(after[:later], before, strict=False)):
                self.proved[later] = 0
                self.multipliers.pop(self.weights[later], None)

    def _goal(self, depth: int) -> Goal:
        return self._floors.goal(self.weights[: depth + 1], self.score, self.proved)
