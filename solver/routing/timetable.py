"""The times of a finished plan, where hand-overs and rests leave a choice."""

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.compiling.jit import Records, entry_point, inlined
from ttcrp.solver.compiling.records import record_type, zeros
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.routing.driving import drive
from ttcrp.solver.routing.labels import row_of
from ttcrp.solver.routing.links import earliest_s, move_handover
from ttcrp.solver.routing.model import NONE, fixed_stops
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.trials import earliest_label, label_route

# A stop's `left_s` is when the truck left the one before, and its pauses are those since then.
VISIT = record_type(left_s=np.int64, ready_s=np.int64, first_pause=np.int64, end_pause=np.int64)
_MOST_ROUNDS = 20


def timetable(plan: Plan) -> tuple[Records, Records]:
    """The earliest visits of each route of the draft, and the pauses that they point to."""
    order = np.argsort(plan.draft.handovers.at_s, kind="stable")
    visits = zeros(plan.draft.stops.shape, VISIT)
    count = _fill(plan, order, visits, zeros(0, plan.labels.pauses.dtype))
    pauses = zeros(count, plan.labels.pauses.dtype)
    if count:
        _fill(plan, order[:0], visits, pauses)
    return visits, pauses


@entry_point
def _fill(whole_plan: Plan, links: NDArray[np.int64], visits: Records, pauses: Records) -> int:
    """Brings these links' hand-overs forward, and fills the arrays as far as they reach."""
    plan, count = by_reference(whole_plan), 0
    for _ in range(_MOST_ROUNDS):
        has_moved = False
        for link in links:
            handover = plan.draft.handovers[link]
            old_s = handover.at_s
            move_handover(plan, link, min(earliest_s(plan, link), old_s))
            has_moved |= handover.at_s != old_s
        if not has_moved:
            break
    for route in range(len(plan.model.trucks)):
        stops, info = plan.draft.stops[route], plan.draft.routes[route]
        for position in range(1, info.length if info.drives else 0):
            visit = visits[route, position]
            visit.left_s, visit.ready_s = stops[position - 1].departs_s, stops[position].departs_s
        if plan.model.rules.trials and info.drives and label_route(plan, route):
            count = _trace_back(plan, route, visits, pauses, count)
    return count


@inlined
def _trace_back(plan: Plan, route: int, visits: Records, pauses: Records, count: int) -> int:
    """Follows the earliest label at the end back to the start. Gives the new count of pauses."""
    model, labels, stops = plan.model, plan.labels, plan.draft.stops[route]
    last = plan.draft.routes[route].length - 1
    index = earliest_label(plan, row_of(model, route, last), NONE)
    for position in range(last, fixed_stops(model, route) - 1, -1):
        label, visit = labels.states[row_of(model, route, position), index], visits[route, position]
        index = label.parent
        parent = labels.states[row_of(model, route, position - 1), index]
        drive_s = model.arcs[stops[position - 1].site, stops[position].site].time_s
        made = drive(plan, parent, label.left_s, drive_s, label.longer_pause, label.longer_limit)
        visit.left_s, visit.ready_s = label.left_s, label.ready_s
        visit.first_pause, visit.end_pause = count, count + made
        for pause in range(min(made, len(pauses) - count)):
            pauses[count + pause] = labels.pauses[pause]
        count += made
    return count
