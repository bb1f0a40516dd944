"""Bounds from requests that are in each other's way.

A crowd is a set of requests of which none can be delivered before another is picked up. Those of
a crowd that one truck serves are all aboard at once, so it serves one trailer load of them at most.

Each bound is an array: the least number of these requests unserved, by the number of trucks.
"""

import numpy as np

from ttcrp.solver.bounds.drives import NEVER_S, Flags, Ints
from ttcrp.solver.bounds.matching import largest_matching
from ttcrp.solver.bounds.tasks import Tasks, Visits

_MAX_MOMENTS = 256
_MAX_MOMENTS_AT_ONCE = 16
_MAX_CROWDS = 6
_MAX_FOR_CROWDS = 1_500
_MAX_FOR_PAIRS = 400
_CLIQUE_SEEDS = 12


def aboard_bound(tasks: Tasks, fleets: Ints) -> Ints:
    """Boxes that are surely aboard at the same moment, for the best choice of several moments."""
    tasks = tasks.select(tasks.pickup.latest_s < tasks.done_s)
    least = np.zeros_like(fleets)
    if not tasks.size:
        return least
    moments_s = _peaks_s(tasks)
    first = np.searchsorted(moments_s, tasks.pickup.latest_s)
    past = np.searchsorted(moments_s, tasks.done_s)
    spans = np.zeros((len(moments_s) + 1,) * 2, dtype=np.int64)
    np.add.at(spans, (first, past), tasks.units)
    # both[a, b], for a <= b: the units that are aboard at moment a and still at moment b.
    both = spans.cumsum(axis=0)[:-1, :0:-1].cumsum(axis=1)[:, ::-1]
    anew = np.triu(both.diagonal() - both)
    covered = both.diagonal()
    for moments in range(1, _MAX_MOMENTS_AT_ONCE + 1):
        excess = covered.max() - moments * tasks.trailer_units * fleets
        least = np.maximum(least, _requests_making_up(excess, tasks.units))
        covered = np.triu(covered[:, None] + anew).max(axis=0)
    return least


def crowd_bound(tasks: Tasks, fleets: Ints) -> Ints:
    """The largest crowd and, while trucks are short, the largest union of two, three and more."""
    tasks = _busiest(tasks, _MAX_FOR_CROWDS)
    precedes = _precedes(tasks)
    least = np.zeros_like(fleets)
    scarce = max(len(fleets) - 2, 0)
    for count in range(1, min(_MAX_CROWDS, _MAX_FOR_CROWDS // tasks.size) + 1):
        crowds = _largest_crowds(tasks, precedes, count)
        unserved = np.array([_unserved_of_crowd(tasks.select(crowd), fleets) for crowd in crowds])
        least = np.maximum(least, unserved.sum(axis=0))
        if not unserved[:, scarce].all():
            break
    return least


def _unserved_of_crowd(crowd: Tasks, fleets: Ints) -> Ints:
    unserved = _requests_making_up(crowd.units.sum() - crowd.trailer_units * fleets, crowd.units)
    if crowd.size > _MAX_FOR_PAIRS or crowd.trailer_units > 2:
        return unserved
    # With room for two, it takes a truck for each request, less one for each pair that can share.
    pairs = largest_matching(_can_share(crowd)).size // 2
    return np.maximum(unserved, crowd.size - pairs - fleets)


def clique_bound(tasks: Tasks, fleets: Ints) -> Ints:
    """Requests of which no two fit on one truck in any order, found greedily."""
    tasks = _busiest(tasks, _MAX_FOR_PAIRS)
    clash = ~_can_share(tasks)
    np.fill_diagonal(clash, False)
    seeds = np.argsort(-clash.sum(axis=1), kind="stable")[:_CLIQUE_SEEDS]
    largest = max((1 + len(_greedy_clique(clash, clash[seed])) for seed in seeds), default=0)
    return np.maximum(largest - fleets, 0)


def _requests_making_up(excess_units: Ints, units: Ints) -> Ints:
    """The fewest requests whose units add up to each excess."""
    return np.searchsorted(np.cumsum([0, *np.sort(units)[::-1]]), excess_units).astype(np.int64)


def _units_aboard(tasks: Tasks, moments_s: Ints) -> Ints:
    """Counts the boxes that must have been picked up by each moment and cannot be off yet."""
    units = np.where(tasks.pickup.latest_s < tasks.done_s, tasks.units, 0)
    on = np.searchsorted(np.sort(tasks.pickup.latest_s.repeat(units)), moments_s, side="right")
    off = np.searchsorted(np.sort(tasks.done_s.repeat(units)), moments_s, side="right")
    return (on - off).astype(np.int64)


def _peaks_s(tasks: Tasks) -> Ints:
    """The fullest moment of each of a limited number of periods."""
    moments_s = np.sort(tasks.pickup.latest_s)
    aboard = _units_aboard(tasks, moments_s)
    periods = np.array_split(np.arange(tasks.size), min(tasks.size, _MAX_MOMENTS))
    return moments_s[[period[aboard[period].argmax()] for period in periods]]


def _busiest(tasks: Tasks, limit: int) -> Tasks:
    """The requests that can least keep clear of the fullest moment."""
    if tasks.size <= limit:
        return tasks
    moments_s = np.sort(tasks.done_s) - 1
    aboard = _units_aboard(tasks, moments_s)
    peak_s = moments_s[aboard.argmax() if aboard.any() else tasks.size // 2]
    clearance_s = np.maximum(tasks.pickup.latest_s - peak_s, peak_s - tasks.done_s)
    return tasks.select(np.argsort(clearance_s, kind="stable")[:limit])


def _largest_crowds(tasks: Tasks, precedes: Flags, count: int) -> list[Flags]:
    """Disjoint crowds of the requests that cannot be put off, with any others that fit them.

    They are the layers of a largest antichain (Dilworth) among `count` ordered copies of each unit.
    """
    rigid = np.flatnonzero(tasks.pickup.latest_s < tasks.done_s)
    rigid = rigid[np.argsort(tasks.pickup.latest_s[rigid], kind="stable")]
    units = rigid.repeat(tasks.units[rigid])
    within = precedes[units][:, units]
    across = within | (units[:, None] == units)
    blocks = [[within if a == b else across & (a < b) for b in range(count)] for a in range(count)]
    matching = largest_matching(np.block(blocks))
    layers = (matching.uncovered_rows & matching.uncovered_columns).reshape(count, len(units))
    clash = ~(precedes | precedes.T)
    np.fill_diagonal(clash, False)
    crowds = [np.bincount(units[layer], minlength=tasks.size) > 0 for layer in layers]
    for crowd in crowds:
        fits = np.logical_and.reduce(clash[crowd]) & ~np.logical_or.reduce(crowds)
        crowd[_greedy_clique(clash, fits)] = True
    return crowds


def _greedy_clique(clash: Flags, allowed: Flags) -> list[int]:
    candidates = np.flatnonzero(allowed)
    degree = clash[np.ix_(candidates, candidates)].sum(axis=1)
    clique = []
    while len(candidates):
        member = int(candidates[degree.argmax()])
        clique.append(member)
        stays = clash[member, candidates]
        gone, candidates = candidates[~stays], candidates[stays]
        degree = degree[stays] - clash[np.ix_(gone, candidates)].sum(axis=0)
    return clique


def _precedes(tasks: Tasks) -> Flags:
    """Whether the row's request can be delivered before the column's is picked up."""
    drives_s = tasks.drives_s[tasks.delivery.place][:, tasks.pickup.place]
    precedes: Flags = tasks.done_s[:, None] + drives_s <= tasks.pickup.latest_s
    np.fill_diagonal(precedes, False)
    return precedes


def _can_share(tasks: Tasks) -> Flags:
    """Whether one truck can serve both requests, in any of the six orders of their stops."""
    row = tasks.select(np.arange(tasks.size)[:, None])
    column = tasks
    first_off = _in_time(tasks, row.pickup, column.pickup, row.delivery, column.delivery)
    last_off = _in_time(tasks, row.pickup, column.pickup, column.delivery, row.delivery)
    together = (first_off & ~row.drops) | (last_off & ~column.drops)
    both_fit = tasks.fit(row.units + column.units, row.weight_kg + column.weight_kg)
    shares = _precedes(tasks) | (together & both_fit)
    if not tasks.able_trucks.all():
        able = tasks.able_trucks.astype(np.float32)
        shares &= able @ able.T > 0
    np.fill_diagonal(shares, False)
    either_first: Flags = shares | shares.T
    return either_first


def _in_time(tasks: Tasks, last: Visits, *stops: Visits) -> Flags:
    start_s = last.earliest_s
    for stop in stops:
        arrival_s = start_s + last.service_s + tasks.drives_s[last.place, stop.place]
        start_s = np.where(
            arrival_s <= stop.latest_s, np.maximum(arrival_s, stop.earliest_s), 2 * NEVER_S
        )
        last = stop
    return start_s <= last.latest_s
