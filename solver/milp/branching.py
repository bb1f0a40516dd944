"""Chooses the count on which to split the plans of a level in two."""

from collections.abc import Iterator
from math import floor, prod

import numpy as np
from scipy.sparse import csr_array

from ttcrp.solver.bounds.drives import Floats, Ints
from ttcrp.solver.milp.bundle import Bundle
from ttcrp.solver.milp.events import Network
from ttcrp.solver.milp.level import NO_LEG, Branch, Level
from ttcrp.solver.milp.paths import Path, events_of, legs_of
from ttcrp.solver.milp.route_model import linear_model

_LEAST_FRACTION = 0.05
_TRIED_OF_A_SORT = 6
_LEAST_GAIN = 0.01  # Of the gap.


def halves(level: Level, bundle: Bundle) -> list[Branch]:
    """Two branches, of which each plan keeps one and the relaxation neither. Or else none.

    They are those that raise its cost most, up to the plan's value, on the routes found so far.
    """
    rows, paths, value = bundle.rows, bundle.paths, level.value
    if not (counts := [*_fractional(rows.network, paths, bundle.amounts)]):
        return []
    highs, last = linear_model(rows, paths), len(rows.upper)
    highs.setOptionValue("time_limit", level.deadline.left_s)
    for row in range(last):  # So that there is always an answer.
        for sign in (-1, 1):
            highs.addCol(value, 0, np.inf, 1, [row], [sign])
    highs.run()
    least, basis = highs.getObjectiveValue(), highs.getBasis()
    gap = max(value - least, _LEAST_GAIN)

    def gain(lower: float, upper: float) -> float:
        highs.changeRowBounds(last, lower, upper)
        highs.run()
        rise: float = highs.getObjectiveValue() - least
        return min(max(rise / gap, _LEAST_GAIN), 1) if highs.getSolution().value_valid else 1

    def merit(count: tuple[Branch, Floats]) -> float:
        if not level.is_open:
            return 0
        (*_, most), by_path = count
        counting = np.flatnonzero(by_path)
        highs.addRow(-np.inf, np.inf, len(counting), counting, by_path[counting])
        gains = gain(-np.inf, most), gain(most + 1, np.inf)
        highs.deleteRows(1, [last])
        highs.setBasis(basis)
        return prod(gains)

    best, _ = max(counts, key=merit)
    return [best, best.opposite()]


def _fractional(
    network: Network, paths: list[Path], amounts: Floats
) -> Iterator[tuple[Branch, Floats]]:
    """Lower branches, each with what every path adds to its count.

    They count all trucks, a kind of truck or a request's stops, each of those at one site, a single
    event, or the drives between two sites. Trailers, and legs between their yards, are left out,
    since a route could earn any reward for those again and again.
    """
    (pairs, events), sites = network, len(network.pairs.travel)
    of_trailer = (pairs.first_trailer <= events.step // 2) & (events.step // 2 < pairs.first_truck)
    route, visited = np.arange(len(paths)).repeat([*map(len, paths)]), events_of(paths)
    at_site = events.step * sites + events.site
    for sort in (network.starts - 1, events.step, at_site, np.arange(events.size)):
        kind = np.where(of_trailer, -1, sort)
        for chosen, most, by_path in _most_fractional(kind[visited], route, amounts):
            yield Branch(kind == chosen, NO_LEG, 1, most), by_path
    (route, tail, head), yards = legs_of(network, paths), events.site[of_trailer]
    leg = np.where(np.isin(tail, yards) & np.isin(head, yards), -1, tail * sites + head)
    for chosen, most, by_path in _most_fractional(leg, route, amounts):
        yield Branch(np.zeros_like(of_trailer), divmod(chosen, sites), 1, most), by_path


def _most_fractional(kind: Ints, route: Ints, amounts: Floats) -> Iterator[tuple[int, int, Floats]]:
    """Kinds of things that routes do, each with its count rounded down, and its count by route."""
    kinds, number = np.unique(kind[kind >= 0], return_inverse=True)
    entries = np.ones(len(number)), (number, route[kind >= 0])
    counts = csr_array(entries, shape=(len(kinds), len(amounts)))
    fractions = np.abs((sums := counts @ amounts) - np.rint(sums))
    for n in np.argsort(-fractions, kind="stable")[:_TRIED_OF_A_SORT]:
        if fractions[n] > _LEAST_FRACTION:
            yield int(kinds[n]), floor(sums[n]), counts[[n]].toarray()[0]
