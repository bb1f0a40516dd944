"""What the exact method offers: an optimum, bounds on a plan or its cost, and their check."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from ttcrp.problem import ContainerStock, Instance, Solution
from ttcrp.solver.bounds.networks import TooLargeError
from ttcrp.solver.milp.deadline import Deadline
from ttcrp.solver.milp.events import Pairs, network_of
from ttcrp.solver.milp.floors import Floors, PriceFloors, ScoreFloors
from ttcrp.solver.milp.level import checked, weigh
from ttcrp.solver.milp.levels import Levels
from ttcrp.solver.objective import DEFAULT_OBJECTIVE, Objective, Price, Score, parse_objective
from ttcrp.solver.result import Bounds, Multipliers, Status

_PRICE_LEVELS = Score(1, 0, 0), Score(0, 0, 1)  # With pairs `by_cost`: stranded, and then cost.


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


class PriceProof(NamedTuple):
    bounds: Price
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
        floors = ScoreFloors(pairs)
        levels = Levels(pairs, objective.levels, floors, *(start or idle), deadline)
        levels.run(improves=True, seed=seed)
    status = _status(deadline, is_optimal=levels.are_proved)
    outcome = MilpOutcome(levels.solution, levels.score, status, _bounds(floors, levels))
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
    weights = parse_objective(DEFAULT_OBJECTIVE, instance).levels
    with Deadline(time_limit_s, should_stop, workers=workers) as deadline:
        pairs = Pairs.of(instance, ContainerStock(container_stock))
        floors = ScoreFloors(pairs, {score: known} if known else {})
        levels = Levels(pairs, weights, floors, solution, score, deadline)
        levels.multipliers = {each.weights: each for each in multipliers}
        levels.run(on_rise=lambda: on_bounds(_bounds(floors, levels)))
    if deadline.got_ctrl_c:
        raise KeyboardInterrupt
    bounds, status = _bounds(floors, levels), _status(deadline, is_optimal=levels.are_proved)
    return Proof(bounds._replace(travel=bounds.travel or 0), status, [*levels.multipliers.values()])


def prove_price(
    instance: Instance,
    solution: Solution,
    price: Price,
    *,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
    time_limit_s: float | None = None,
    workers: int = 1,
    should_stop: Callable[[], bool] = lambda: False,
    on_bounds: Callable[[Price], object] = lambda _: None,
    multipliers: Sequence[Multipliers] = (),
) -> PriceProof:
    """As `prove_bounds`. The bound on the cost holds among the plans that strand no more."""
    score = Score(price.stranded, 0, 0)
    with Deadline(time_limit_s, should_stop, workers=workers) as deadline:
        pairs = Pairs.of(instance, ContainerStock(container_stock), by_cost=True)
        levels = Levels(pairs, _PRICE_LEVELS, PriceFloors(pairs), solution, score, deadline)
        levels.multipliers = {each.weights: each for each in multipliers}
        levels.run(on_rise=lambda: on_bounds(_least_price(pairs, levels.proved, price)))
    if deadline.got_ctrl_c:
        raise KeyboardInterrupt
    bounds = _least_price(pairs, levels.proved, price)
    status = _status(deadline, is_optimal=bounds == price)
    return PriceProof(bounds, status, [*levels.multipliers.values()])


def confirm_bounds(
    instance: Instance, score: Score, known: Bounds, multipliers: Sequence[Multipliers]
) -> Bounds:
    """What `known` bounds and anyone's multipliers prove for a valid plan, with limited stock."""
    pairs = Pairs.of(instance, ContainerStock.LIMITED)
    levels = parse_objective(DEFAULT_OBJECTIVE, instance).levels
    floors = ScoreFloors(pairs, {score: Bounds(*known)})
    return Bounds(*map(checked, _confirmed(pairs, levels, floors, score, multipliers), score))


def confirm_price(instance: Instance, price: Price, multipliers: Sequence[Multipliers]) -> Price:
    """As `confirm_bounds`. With no multipliers, it counts only the drives with a box aboard."""
    pairs = Pairs.of(instance, ContainerStock.LIMITED, by_cost=True)
    score = Score(price.stranded, 0, 0)
    proved = _confirmed(pairs, _PRICE_LEVELS, PriceFloors(pairs), score, multipliers)
    return _least_price(pairs, proved, price)


def _confirmed(
    pairs: Pairs,
    levels: Sequence[Score],
    floors: Floors,
    score: Score,
    multipliers: Sequence[Multipliers],
) -> list[int]:
    """A bound on each level: its floor, or what one pricing proves."""
    from ttcrp.solver.milp.column_generation import bound_from

    given, proved = {each.weights: each for each in multipliers}, list[int]()
    with Deadline(None, bool, workers=1) as deadline:
        network = None
        with suppress(TooLargeError):
            network = network_of(pairs) if given else None
        for depth, weights in enumerate(levels):
            goal = floors.goal(levels[: depth + 1], score, proved)
            bound = floors.least_cost(goal)
            if network and weights in given and (weights.travel or bound < weigh(weights, score)):
                bound = max(bound, bound_from(given[weights], network, goal, deadline))
            proved.append(bound)
    if deadline.got_ctrl_c:
        raise KeyboardInterrupt
    return proved


def _least_price(pairs: Pairs, proved: Sequence[int], price: Price) -> Price:
    stranded, grains = proved
    return Price(*map(checked, (stranded, pairs.tariff.least_bill(grains)), price))


def _status(deadline: Deadline, *, is_optimal: bool) -> Status:
    if is_optimal:
        return Status.OPTIMAL
    if deadline.interrupted:
        return Status.INTERRUPTED
    return Status.ITERATION_LIMIT if deadline.left_s else Status.TIME_LIMIT


def _bounds(floors: ScoreFloors, levels: Levels) -> Bounds:
    """Turns bounds on levels into bounds on criteria, given those before them as in the plan."""
    score, last_weighed = levels.score, -1
    bounds: list[int | None] = list(floors.bounds(score.unserved, score.trucks))
    for weights, bound in zip(levels.weights, levels.proved, strict=True):
        last = max((n for n, weight in enumerate(weights) if weight), default=-1)
        if last > last_weighed:
            before = weigh(weights, score) - weights[last] * score[last]
            bounds[last] = max(bounds[last] or 0, -((before - bound) // weights[last]))
            last_weighed = last
    unserved, trucks, travel = bounds
    return Bounds(unserved or 0, trucks or 0, travel or (None if score.travel else 0))
