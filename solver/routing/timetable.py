"""The times of a finished plan, where hand-overs and rests leave a choice."""

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.compiling.jit import Record, Records, entry_point, inlined, kernel
from ttcrp.solver.compiling.records import record_type, zeros
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.routing.driving import drive
from ttcrp.solver.routing.labels import row_of
from ttcrp.solver.routing.links import earliest_s, move_handover
from ttcrp.solver.routing.model import LIMITS, NEVER, NONE, fixed_stops, work_s
from ttcrp.solver.routing.outings import plan_outings
from ttcrp.solver.routing.plan import VISIT, Plan
from ttcrp.solver.routing.trials import earliest_label, label_route

PAUSE = record_type(from_s=np.int64, to_s=np.int64)
_MOST_ROUNDS = 20


def timetable(plan: Plan) -> tuple[Records, Records]:
    """The earliest visits of each route of the candidate, and the pauses that they point to."""
    order = np.argsort(plan.candidate.handovers.at_s, kind="stable")
    visits, ends_s = zeros(plan.candidate.stops.shape, VISIT), np.zeros(LIMITS, np.int64)
    count = _fill(plan, order, visits, zeros(0, PAUSE), ends_s)
    pauses = zeros(count, PAUSE)
    if count:
        _fill(plan, order[:0], visits, pauses, ends_s)
    return visits, pauses


@entry_point
def _fill(
    whole_plan: Plan,
    links: NDArray[np.int64],
    visits: Records,
    pauses: Records,
    ends_s: NDArray[np.int64],
) -> int:
    """Brings these links' hand-overs forward, and fills the arrays as far as they reach."""
    plan, count = by_reference(whole_plan), 0
    for _ in range(_MOST_ROUNDS):
        has_moved = False
        for link in links:
            handover = plan.candidate.handovers[link]
            old_s = handover.at_s
            move_handover(plan, link, min(earliest_s(plan, link), old_s))
            has_moved |= handover.at_s != old_s
        if not has_moved:
            break
    for route in range(len(plan.model.trucks)):
        stops, info = plan.candidate.stops[route], plan.candidate.routes[route]
        for position in range(1, info.length if info.drives else 0):
            visit = visits[route, position]
            visit.left_s, visit.ready_s = stops[position - 1].departs_s, stops[position].departs_s
        if plan.model.rules.outings and info.drives:
            plan_outings(plan, route, visits[route])
        elif plan.model.rules.trials and info.drives and label_route(plan, route):
            count = _trace_back(plan, route, visits, pauses, count, ends_s)
    return count


@inlined
def _trace_back(
    plan: Plan, route: int, visits: Records, pauses: Records, count: int, ends_s: NDArray[np.int64]
) -> int:
    """Follows the earliest label at the end back to the start. Gives the new count of pauses.

    `ends_s` holds for each limit when the duty ends that it has come to, or NONE between duties.
    """
    model, labels, stops = plan.model, plan.labels, plan.candidate.stops[route]
    last, first = plan.candidate.routes[route].length - 1, fixed_stops(model, route)
    index = earliest_label(plan, row_of(labels, route, last), NONE)
    for limit in range(LIMITS):
        ends_s[limit] = NONE
    for position in range(last, first - 1, -1):
        row, visit = row_of(labels, route, position), visits[route, position]
        label, way = labels.states[row, index], labels.ways[row, index]
        task, index = model.tasks[stops[position].task], way.parent
        starts_s, service_s = label.ready_s - task.service_s, work_s(model, task)
        delay_s = _delay_s(plan, label, task.service_s, starts_s, service_s, False, ends_s)
        visit.left_s, visit.ready_s = way.left_s, label.ready_s + delay_s
        labels.leg.drive_s = model.arcs[stops[position - 1].site, stops[position].site].time_s
        labels.leg.due_s = NEVER
        made = drive(plan, labels.states[row_of(labels, route, position - 1), index], way)
        for number in range(made - 1, -1, -1):
            stretch = labels.stretches[number]
            drive_s = stretch.to_s - stretch.from_s
            visit.left_s = stretch.from_s
            visit.left_s += _delay_s(plan, stretch, 0, stretch.from_s, drive_s, True, ends_s)
            stretch.from_s, stretch.to_s = visit.left_s, visit.left_s + drive_s
        visit.first_pause = count
        visit.end_pause = count = _note_pauses(labels.stretches, made, pauses, count)
    for position in range(first + 1, last + 1):
        visit = visits[route, position]
        visit.left_s = max(visit.left_s, visits[route, position - 1].ready_s)
    return count


@kernel
def _delay_s(
    plan: Plan,
    state: Record,
    spent_s: int,
    starts_s: int,
    length_s: int,
    is_driving: bool,
    ends_s: NDArray[np.int64],
) -> int:
    """By how much a drive or a service is put off, so that its duties are not too long.

    At its start, each duty had `spent_s` more left than in `state`.
    """
    delay_s = 0
    for limit in range(LIMITS):
        rule = plan.model.limits[limit]
        is_work = length_s > 0 and (is_driving or not rule.service_counts)
        if rule.duty_s == NEVER or (ends_s[limit] == NONE and not is_work):
            continue
        if ends_s[limit] == NONE:
            ends_s[limit] = starts_s + length_s
        left_s = state.duty_left_s[limit] + spent_s
        delay_s = max(delay_s, ends_s[limit] - left_s - starts_s)
        if left_s == rule.duty_s:
            ends_s[limit] = NONE
    return delay_s


@inlined
def _note_pauses(stretches: Records, made: int, pauses: Records, count: int) -> int:
    for number in range(1, made):
        from_s, to_s = stretches[number - 1].to_s, stretches[number].from_s
        if from_s < to_s and count < len(pauses):
            pauses[count].from_s, pauses[count].to_s = from_s, to_s
        count += from_s < to_s
    return count
