"""Minimises the levels of an objective one after another, each kept at its optimum afterwards."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ttcrp.problem import ContainerStock, Instance, Solution
from ttcrp.solver.bounds import BoundProver
from ttcrp.solver.milp.arc_search import search_arcs
from ttcrp.solver.milp.deadline import Deadline
from ttcrp.solver.milp.event_network import EventNetwork, build_network, checked_events
from ttcrp.solver.milp.events import Pairs
from ttcrp.solver.milp.level import Level
from ttcrp.solver.milp.paths import paths_of, score_of, solution_of
from ttcrp.solver.milp.shared_rows import Block, cost_of, equipment_blocks, limit_block
from ttcrp.solver.objective import Objective, Score
from ttcrp.solver.result import Bounds, Status

MAX_ARCS = 200_000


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


def check_size(
    instance: Instance, container_stock: ContainerStock | str = ContainerStock.LIMITED
) -> None:
    """Raises InputError at once if the model would be too large to solve."""
    checked_events(Pairs.of(instance, ContainerStock(container_stock)), max_arcs=MAX_ARCS)


def prepare() -> None:
    """Compiles what `solve_milp` needs, so that this can happen before a clock starts."""
    from ttcrp.solver.milp.pricing import compile_kernels

    compile_kernels()


def solve_milp(
    instance: Instance,
    *,
    container_stock: ContainerStock | str,
    objective: Objective,
    time_limit_s: float | None = None,
    start: Solution | None = None,
    seed: int = 0,
    workers: int = 1,
    should_stop: Callable[[], bool] = lambda: False,
) -> MilpOutcome:
    """The best solution found, never worse than `start`, which must be valid and fully named.

    The status is `optimal` only if every level of the objective is proved.
    """
    pairs = Pairs.of(instance, ContainerStock(container_stock))
    with Deadline(time_limit_s, should_stop, workers=workers) as deadline:
        network = build_network(pairs, checked_events(pairs, max_arcs=MAX_ARCS))
        prover = BoundProver(instance, pairs.stock)
        incumbent = () if start is None else paths_of(network, start)
        floors = _floors(network, prover)
        proved: list[int] = []
        for depth, weights in enumerate(objective.levels, 1):
            counts = _rivals(floors, objective.levels[:depth], score_of(network, incumbent))
            level = Level(
                network=network,
                cost=cost_of(network, weights),
                blocks=_blocks(network, counts, objective.levels, proved),
                most_trucks=max(count.trucks for count in counts),
                incumbent=incumbent,
                bound=min(_weigh(weights, count) for count in counts),
                deadline=deadline,
                seed=seed,
            )
            with deadline.catching_ctrl_c():
                _search(level)
            incumbent = level.incumbent
            proved.append(level.bound)
            if not level.is_proved:
                break
    score = score_of(network, incumbent)
    unproved = Status.INTERRUPTED if deadline.interrupted else Status.TIME_LIMIT
    status = Status.OPTIMAL if tuple(proved) == objective.key(score) else unproved
    bounds = _bounds(prover.bounds(score.unserved), objective.levels, proved, score)
    outcome = MilpOutcome(solution_of(network, incumbent), score, status, bounds)
    if deadline.got_ctrl_c:
        raise MilpInterrupted(outcome)
    return outcome


def _search(level: Level) -> None:
    """The route model is far stronger, but only the compact one takes every instance."""
    # Imported here so that refusing or exporting a model does not wait for numba.
    from ttcrp.solver.milp.route_search import search_routes

    if not level.network.arcs.size:
        level.raise_bound(np.inf)
    if level.is_open:
        search_routes(level)
    if level.is_open:
        search_arcs(level)


def _weigh(weights: Score, score: Score) -> int:
    return sum(weight * value for weight, value in zip(weights, score, strict=True))


def _floors(network: EventNetwork, prover: BoundProver) -> list[Score]:
    """Each pair of unserved and trucks that the bounds allow, with a first floor under its travel.

    That floor is the shortest arcs into the two steps of each served request.
    """
    pairs, _, arcs = network
    shortest = np.full(2 * pairs.count, arcs.travel.max(initial=0))
    np.minimum.at(shortest, network.head_step, arcs.travel)
    by_request = shortest.reshape(-1, 2)[: pairs.first_trailer].sum(axis=1)
    by_unserved = np.cumsum([0, *np.sort(by_request)])[::-1].tolist()
    return [
        Score(unserved, trucks, by_unserved[unserved])
        for trucks, least in enumerate(prover.least_unserved)
        for unserved in range(least, len(by_unserved))
    ]


def _rivals(floors: list[Score], levels: Sequence[Score], best: Score) -> list[Score]:
    """The floors that a solution as good as `best` on each of `levels` can stand on."""
    return [floor for floor in floors if all(_weigh(w, floor) <= _weigh(w, best) for w in levels)]


def _blocks(
    network: EventNetwork, counts: list[Score], levels: Sequence[Score], proved: list[int]
) -> list[Block]:
    """The shared rows, with the range that is left to each count and the levels already proved."""
    unserved, trucks, _ = zip(*counts, strict=True)
    blocks = equipment_blocks(network, serve_all=max(unserved) == 0)
    ranges = [("fleet", Score(0, 1, 0), trucks)]
    if max(unserved):
        ranges.append(("unserved", Score(1, 0, 0), unserved))
    for name, weights, values in ranges:
        cost = cost_of(network, weights)
        blocks.append(limit_block(name, cost, lower=min(values), upper=max(values)))
    for weights, value in zip(levels, proved, strict=False):
        if weights.travel or (weights.unserved and weights.trucks):
            blocks.append(limit_block("level", cost_of(network, weights), upper=value))
    return blocks


def _bounds(known: Bounds, levels: Sequence[Score], proved: list[int], score: Score) -> Bounds:
    """Turns bounds on levels into bounds on criteria, given those before them as in `score`."""
    bounds: list[int | None] = list(known)
    last_weighed = -1
    for weights, bound in zip(levels, proved, strict=False):
        last = max((n for n, weight in enumerate(weights) if weight), default=-1)
        if last > last_weighed:
            before = _weigh(weights, score) - weights[last] * score[last]
            bounds[last] = max(bounds[last] or 0, -((before - bound) // weights[last]))
            last_weighed = last
    unserved, trucks, travel = bounds
    return Bounds(unserved or 0, trucks or 0, travel)
