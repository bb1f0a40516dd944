"""Checking and scoring tours on the problem as published, with no rounding of ours."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import chain, pairwise

from ttcrp.formats.plain.pdptw import Problem, Tours

Leg = Callable[[Problem, int, int], float | Fraction]
"""The time, which is also the distance, from one node to another."""

TOLERANCE = 0.005  # records are published to two decimals
_DENOMINATOR = 10**30


def in_doubles(problem: Problem, origin: int, destination: int) -> float:
    if problem.minutes is not None:
        return problem.minutes[origin][destination]
    return math.dist(problem.nodes[origin][:2], problem.nodes[destination][:2])


def _bound(problem: Problem, origin: int, destination: int, *, upper: bool) -> Fraction:
    """A fraction on one side of the true length, and equal to it if that is whole."""
    if problem.minutes is not None:
        return Fraction(problem.minutes[origin][destination])
    ends = zip(problem.nodes[origin][:2], problem.nodes[destination][:2], strict=True)
    square = sum((Fraction(a) - Fraction(b)) ** 2 for a, b in ends) * _DENOMINATOR**2
    root = math.isqrt(math.floor(square))
    return Fraction(root + (upper and root**2 != square), _DENOMINATOR)


at_least: Leg = partial(_bound, upper=False)
at_most: Leg = partial(_bound, upper=True)


def travel(problem: Problem, tours: Tours, leg: Leg = in_doubles) -> float | Fraction:
    return sum(leg(problem, *ends) for tour in tours for ends in pairwise([0, *tour, 0]))


def fault(problem: Problem, tours: Tours, leg: Leg = in_doubles) -> str | None:
    """The first thing that is wrong with the tours, if anything is."""
    if sorted(chain(*tours)) != list(range(1, len(problem.nodes))):
        return "not every node is visited exactly once"
    if len(tours) > problem.vehicles:
        return f"there are only {problem.vehicles} vehicles"
    return next(filter(None, (_tour_fault(problem, tour, leg) for tour in tours)), None)


def _tour_fault(problem: Problem, tour: list[int], leg: Leg) -> str | None:
    clock, load, visited = problem.nodes[0].earliest, 0, set()
    for origin, number in pairwise([0, *tour, 0]):
        node = problem.nodes[number]
        clock = max(clock + leg(problem, origin, number), node.earliest)
        load += node.demand
        if node.pickup and node.pickup not in visited:
            return f"node {number} does not follow its pickup"
        if clock > node.latest:
            return f"node {number} is reached {float(clock - node.latest):g} late"
        if load > problem.capacity:
            return f"node {number} overloads the vehicle"
        clock += node.service
        visited.add(number)
    return None


def beats(problem: Problem, tours: Tours, record: Tours) -> bool:
    """Proved in exact arithmetic: feasible and better, even with each root rounded against us."""
    ours = len(tours), travel(problem, tours, at_most)
    theirs = len(record), travel(problem, record, at_least)
    return ours < theirs and fault(problem, tours, at_most) is None
