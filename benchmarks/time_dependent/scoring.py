"""The problem's own rules and objective, in doubles. None of ttcrp takes part."""

import math
from collections.abc import Iterator
from itertools import pairwise

from benchmarks.time_dependent.problems import Problem, Tours

_TOLERANCE = 1e-7


def duration(problem: Problem, tours: Tours) -> float:
    """The sum over the tours, each at its best departure. Infinite if any rule is broken."""
    is_valid = (
        sorted(node for tour in tours for node in tour) == list(range(1, len(problem.demands)))
        and len(tours) <= problem.vehicles
        and all(sum(problem.demands[node] for node in tour) <= problem.capacity for tour in tours)
    )
    paths = ([0, *tour, 0] for tour in tours)
    least = (min(_end(problem, p, t) - t for t in _departures(problem, p)) for p in paths)
    return sum(least) if is_valid else math.inf


def _end(problem: Problem, path: list[int], clock: float) -> float:
    for origin, node in pairwise(path):
        opens, closes = problem.windows[node]
        clock = max(_drive(problem, origin, node, clock, 1), opens)
        if clock > closes + _TOLERANCE:
            return math.inf
        clock += problem.services[node]
    return clock


def _departures(problem: Problem, path: list[int]) -> Iterator[float]:
    """Those at which the duration may bend: some stop then meets a bound or a change of speed."""
    changes = [begins for begins, _ in problem.periods]
    for position, node in enumerate(path):
        leaving = (change - problem.services[node] for change in changes)
        for clock in (*problem.windows[node], *changes, *leaving):
            for origin, target in reversed(list(pairwise(path[: position + 1]))):
                clock = _drive(problem, origin, target, clock, -1) - problem.services[origin]
            yield max(clock, problem.windows[0][0])


def _drive(problem: Problem, origin: int, node: int, clock: float, direction: int) -> float:
    """From a departure to the arrival, or with a direction of -1 the other way."""
    left, speeds = problem.distances[origin][node], problem.speeds[problem.classes[origin][node]]
    ends = [*(begins for begins, _ in problem.periods[1:][::direction]), direction * math.inf]
    for speed, end in zip(speeds[::direction], ends, strict=True):
        taken = min(max(direction * (end - clock), 0), left / speed)
        clock, left = clock + direction * taken, left - speed * taken
    return clock
