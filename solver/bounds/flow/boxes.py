"""The boxes that the relaxation tells apart, and each way to pick one up or deliver it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ttcrp.problem import Request
from ttcrp.solver.bounds.depots import DEPOT_END, Sites
from ttcrp.solver.bounds.drives import Flags, Ints
from ttcrp.solver.bounds.networks import NO_REQUEST
from ttcrp.solver.bounds.tasks import Tasks


class Boxes(NamedTuple):
    """Columns. A pool stands for all empties that have the same choice of depots."""

    units: Ints
    weight_kg: Ints
    is_pool: Flags


class Actions(NamedTuple):
    """Columns. Each request is counted at one of its ends: `serves` names it there."""

    box: Ints
    delivers: Ints
    site: Ints
    earliest_s: Ints
    latest_s: Ints
    service_s: Ints
    drops: Ints
    serves: Ints


def boxes_and_actions(
    requests: Sequence[Request], ends: Sequence[tuple[Sites, Sites]], tasks: Tasks
) -> tuple[Boxes, Actions]:
    """An empty's depot end is shared with all like it, unless it has a window."""
    groups: dict[object, list[int]] = {}
    pooled_ends = [_depot_end(request) for request in requests]
    for n, end in enumerate(pooled_ends):
        groups.setdefault(n if end is None else (end, ends[n][end], requests[n].size), []).append(n)
    visits = [np.column_stack(end[1:]).tolist() for end in (tasks.pickup, tasks.delivery)]
    boxes = []
    actions: list[tuple[int, ...]] = []
    for box, members in enumerate(groups.values()):
        first, pooled = members[0], pooled_ends[members[0]]
        weight_kg = min(requests[n].weight_kg for n in members)
        boxes.append((requests[first].size.units, weight_kg, pooled is not None))
        for end in (0, 1):
            if end == pooled:
                earliest_s, latest_s, service_s = zip(
                    *(visits[end][n] for n in members), strict=True
                )
                hull = min(earliest_s), max(latest_s), min(service_s)
                actions += [(box, end, site, *hull, 0, NO_REQUEST) for site in ends[first][end]]
                continue
            for n in members:
                serves = n if end == 0 or pooled == 0 else NO_REQUEST
                drops = end and requests[n].drop_trailer
                actions += [(box, end, s, *visits[end][n], drops, serves) for s in ends[n][end]]
    units, weights_kg, is_pool = np.array(boxes, dtype=np.int64).T
    return Boxes(units, weights_kg, is_pool > 0), Actions(*np.array(actions, dtype=np.int64).T)


def _depot_end(request: Request) -> int | None:
    """Only one that may be at any time."""
    end = DEPOT_END.get(request.kind)
    if end is None:
        return None
    visit = (request.pickup, request.delivery)[end]
    return end if visit.earliest_s is None and visit.latest_s is None else None
