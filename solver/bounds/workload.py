"""Bounds from the work that must fall inside a period, against the hours that trucks have in it.

Each bound is an array: the least number of these requests unserved, by the number of trucks.
"""

from collections.abc import Sequence

import numpy as np

from ttcrp.problem import Truck
from ttcrp.solver.bounds.drives import NEVER_S, Ints
from ttcrp.solver.bounds.tasks import Tasks, Visits

_MOST_EDGES = 16
_FEWEST_EDGES = 5
_CELLS = 500_000


def workload_bound(tasks: Tasks, trucks: Sequence[Truck], fleets: Ints) -> Ints:
    """Counts two kinds of work: time that boxes take up trailers, and time spent serving stops."""
    least = np.zeros_like(fleets)
    from_s, to_s = _periods_s(tasks, trucks)
    if not len(from_s):
        return least
    supply_s = _longest_shifts_s(trucks, from_s, to_s)[:, fleets]
    length_s = np.maximum(tasks.carry_s, tasks.done_s - tasks.pickup.latest_s)
    aboard_s = _inside_s(tasks.pickup.latest_s, tasks.done_s, length_s, from_s, to_s)
    serving_s = _serving_s(tasks.pickup, from_s, to_s) + _serving_s(tasks.delivery, from_s, to_s)
    for work_s, capacity in ((aboard_s * tasks.units, tasks.trailer_units), (serving_s, 1)):
        served = _how_many_fit(work_s, capacity * supply_s).min(axis=0)
        least = np.maximum(least, tasks.size - served)
    return least


def _how_many_fit(work_s: Ints, supply_s: Ints) -> Ints:
    """Row by row, how many pieces of work fit each supply, lightest first."""
    # One running total over all rows lets one search serve them all.
    total_s = np.append(0, np.sort(work_s, axis=1).cumsum())
    first = np.arange(len(work_s))[:, None] * work_s.shape[1]
    past = np.searchsorted(total_s, total_s[first] + supply_s, side="right") - 1
    fitting: Ints = np.minimum(past - first, work_s.shape[1])
    return fitting


def _periods_s(tasks: Tasks, trucks: Sequence[Truck]) -> tuple[Ints, Ints]:
    """Columns of starts and ends, taken evenly from where windows open and close."""
    edges = round((_CELLS / (1 + max(tasks.size, len(trucks)))) ** 0.5)
    edges = min(max(edges, _FEWEST_EDGES), _MOST_EDGES)
    closes_s = tasks.delivery.latest_s + tasks.delivery.service_s
    starts_s = _spread(tasks.pickup.earliest_s, edges)
    ends_s = _spread(closes_s[closes_s < NEVER_S // 2], edges)
    start, end = np.nonzero(starts_s[:, None] < ends_s)
    return starts_s[start, None], ends_s[end, None]


def _spread(moments_s: Ints, count: int) -> Ints:
    picks = np.linspace(0, len(moments_s) - 1, min(count, len(moments_s))).astype(np.int64)
    return np.sort(moments_s)[picks]


def _longest_shifts_s(trucks: Sequence[Truck], from_s: Ints, to_s: Ints) -> Ints:
    """By period and number of trucks, the most time that so many trucks are available in it."""
    starts_s = np.array([truck.available_from_s for truck in trucks], dtype=np.int64)
    until_s = [NEVER_S if t.available_until_s is None else t.available_until_s for t in trucks]
    shifts_s = np.minimum(np.array(until_s, dtype=np.int64), to_s) - np.maximum(starts_s, from_s)
    longest_first_s = np.sort(shifts_s.clip(min=0), axis=1)[:, ::-1]
    return np.pad(longest_first_s.cumsum(axis=1), ((0, 0), (1, 0)))


def _serving_s(ends: Visits, from_s: Ints, to_s: Ints) -> Ints:
    return _inside_s(ends.latest_s, ends.earliest_s + ends.service_s, ends.service_s, from_s, to_s)


def _inside_s(
    latest_start_s: Ints, earliest_end_s: Ints, length_s: Ints, from_s: Ints, to_s: Ints
) -> Ints:
    """The part of each piece of work that stays in each period however it is shifted."""
    shifted_s = np.minimum(earliest_end_s - from_s, to_s - latest_start_s)
    inside_s: Ints = np.minimum(shifted_s, np.minimum(length_s, to_s - from_s)).clip(min=0)
    return inside_s
