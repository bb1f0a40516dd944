"""Trial runs of whole routes under driving limits, leg by leg, with the labels of `driving.py`."""

from ttcrp.solver.compiling.jit import Record, Records, behind, inlined, kernel, switched
from ttcrp.solver.routing.driver import dominates, forget_what_cannot_bind
from ttcrp.solver.routing.driving import extend
from ttcrp.solver.routing.labels import (
    CHEAPEST,
    EARLIEST,
    HINTED,
    OTHER_TRIAL_ROW,
    PARKED,
    TRIAL_ROW,
    WORK_ROW,
    row_of,
)
from ttcrp.solver.routing.model import NEVER, NONE, fixed_stops
from ttcrp.solver.routing.parking import extend_outings, head_start_s
from ttcrp.solver.routing.plan import IDLE_LENGTH, Plan
from ttcrp.solver.routing.retracing import retrace
from ttcrp.solver.routing.time_windows import latest_start_s
from ttcrp.solver.routing.traffic import arrival_s


@switched
def add_rests(plan: Plan, route: int) -> bool:
    """Puts a route's departures off by the rests that they need. False if it is then late."""
    if not label_route(plan, route):
        return False
    for position in range(fixed_stops(plan.model, route), plan.candidate.routes[route].length):
        row = row_of(plan.labels, route, position)
        first = earliest_label(plan, row, NONE)
        plan.candidate.stops[route, position].departs_s = plan.labels.states[row, first].ready_s
    return True


@behind("outings")
def plan_rests(plan: Plan, route: int, visits: Records) -> bool:
    """Turns a route's cheapest visits without driving limits into ones under them, if it can.

    Those are the hint. Other parks are looked for only if rests have moved the times far from it.
    """
    labels, first = plan.labels, fixed_stops(plan.model, route)
    last, least = plan.candidate.routes[route].length - 1, float(NEVER)
    for position in range(first, last + 1):
        hint, visit = labels.rows[labels.first_priced_row + position], visits[position]
        hint.park, hint.left_s = visit.park, visit.left_s
    for aim in (HINTED, CHEAPEST):
        labels.leg.aim = aim
        index, cost = _cheapest_label(plan, route)
        labels.leg.aim = EARLIEST
        if cost < least:
            least = cost
            retrace(plan, route, labels.first_priced_row + last, 1, index, visits)
            if _keeps_to_hint(plan, first, last, visits):
                return True
        if least == NEVER and not label_route(plan, route):
            return False
    if least == NEVER:
        retrace_earliest(plan, route, visits)
    return True


@switched
def retrace_earliest(plan: Plan, route: int, visits: Records) -> None:
    """Of a route whose labels are up to date."""
    row = row_of(plan.labels, route, plan.candidate.routes[route].length - 1)
    retrace(plan, route, row, len(plan.labels.routes), earliest_label(plan, row, NONE), visits)


@switched
def is_drivable(plan: Plan, route: int) -> bool:
    """Whether a route stays on time with `plan.detour` in it."""
    detour, span = plan.detour.stops, plan.detour.span
    stops, length = plan.candidate.stops[route], plan.candidate.routes[route].length
    if not label_route(plan, route):
        return False
    _note_latest_starts(plan, route)
    source, target, origin = row_of(plan.labels, route, span.after), TRIAL_ROW, detour[0].site
    for step in range(1, span.length + length - span.resume):
        position = span.resume + step - span.length
        is_back = step >= span.length
        stop = stops[position] if is_back else detour[step]
        if not _extend(plan, route, source, target, origin, stop, stop.latest_s):
            return False
        if is_back and _has_caught_up(plan, target, route, position):
            return True
        source, target, origin = target, TRIAL_ROW + OTHER_TRIAL_ROW - target, stop.site
    return True


@switched
def label_route(plan: Plan, route: int) -> bool:
    """Brings a route's labels up to date, from the first stop that has changed."""
    model, labels, stops = plan.model, plan.labels, plan.candidate.stops[route]
    info, labelled = plan.candidate.routes[route], labels.routes[route & labels.mask]
    end = info.length if info.length > IDLE_LENGTH else 1
    if labelled.route != route:
        labelled.route, labelled.length = route, 0
    if labelled.digest == info.digest and labelled.length == end:
        return True
    if labelled.length == 0:
        _label_start(plan, route, row_of(labels, route, fixed_stops(model, route) - 1))
    position = fixed_stops(model, route)
    while position < min(end, labelled.length) and _is_labelled(plan, route, position):
        position += 1
    labelled.digest = info.digest
    while position < end:
        stop, row = stops[position], row_of(plan.labels, route, position)
        source = row_of(plan.labels, route, position - 1)
        if not _extend(plan, route, source, row, stops[position - 1].site, stop, NEVER):
            labelled.length = position
            return False
        known = labels.rows[row]
        known.task, known.site, known.pool = stop.task, stop.site, stop.pool
        known.handover_s = _handover_s(plan, stop)
        position += 1
    labelled.length = end
    _mark_viable(plan, route, end)
    return True


@inlined
def earliest_label(plan: Plan, row: int, among: int) -> int:
    """Of the labels in a row whose bits are set in `among`. NONE has all bits set."""
    states, first = plan.labels.states[row], NONE
    for index in range(plan.labels.rows[row].count):
        if among >> index & 1 and (first == NONE or states[index].ready_s < states[first].ready_s):
            first = index
    return first


@inlined
def _note_latest_starts(plan: Plan, route: int) -> None:
    """Those of the detour's stops, so that a trial tries no rest that makes a later stop late."""
    model, detour, span = plan.model, plan.detour.stops, plan.detour.span
    is_to_the_end = span.resume == plan.candidate.routes[route].length
    following = plan.candidate.stops[route, span.resume - is_to_the_end]
    for step in range(span.length - 1, 0, -1):
        stop = detour[step]
        done_by_s = following.latest_s - model.arcs[stop.site, following.site].time_s
        done_by_s = NEVER if is_to_the_end and step == span.length - 1 else done_by_s
        stop.latest_s = latest_start_s(plan, model.tasks[stop.task], stop.site, done_by_s)
        following = stop


@kernel
def _cheapest_label(plan: Plan, route: int) -> tuple[int, float]:
    """Labels a route in the priced rows. Gives the best label at its end and its cost, or NEVER."""
    labels, stops = plan.labels, plan.candidate.stops[route]
    first, best, least = fixed_stops(plan.model, route), NONE, float(NEVER)
    row = labels.first_priced_row + first - 1
    _label_start(plan, route, row)
    for position in range(first, plan.candidate.routes[route].length):
        stop, origin, row = stops[position], stops[position - 1].site, row + 1
        if not extend_outings(plan, route, row - 1, row, origin, stop, stop.latest_s):
            return best, least
    for index in range(labels.rows[row].count):
        label = labels.states[row, index]
        cost = label.cost + plan.model.tariff.per_s * (label.ready_s - label.out_s)
        if cost < least or (cost == least and label.ready_s < labels.states[row, best].ready_s):
            best, least = index, cost
    return best, least


@inlined
def _keeps_to_hint(plan: Plan, first: int, last: int, visits: Records) -> bool:
    furthest_s = 0
    for position in range(first, last + 1):
        hint = plan.labels.rows[plan.labels.first_priced_row + position]
        furthest_s = max(furthest_s, abs(visits[position].left_s - hint.left_s))
    return furthest_s <= head_start_s(plan.model)


@inlined
def _extend(
    plan: Plan, route: int, source: int, target: int, origin: int, stop: Record, due_s: int
) -> bool:
    if plan.model.rules.outings:
        return extend_outings(plan, route, source, target, origin, stop, due_s)
    return extend(plan, source, target, origin, stop, due_s)


@kernel
def _label_start(plan: Plan, route: int, row: int) -> None:
    model, states = plan.model, plan.labels.states[row]
    states[0], plan.labels.rows[row].count = model.drivers[route], 1
    if model.rules.outings:
        label, truck = states[0], model.trucks[route]
        label.is_parked = not truck.is_out
        label.closes_s = model.shifts[truck.first_shift].closes_s if truck.is_out else -NEVER


@inlined
def _is_labelled(plan: Plan, route: int, position: int) -> bool:
    stop, known = (
        plan.candidate.stops[route, position],
        plan.labels.rows[row_of(plan.labels, route, position)],
    )
    is_same = known.task == stop.task and known.site == stop.site and known.pool == stop.pool
    return bool(is_same and known.handover_s == _handover_s(plan, stop))


@inlined
def _handover_s(plan: Plan, stop: Record) -> int:
    link = plan.model.tasks[stop.task].link
    return 0 if link == NONE else int(plan.candidate.handovers[link].at_s)


@inlined
def _mark_viable(plan: Plan, route: int, end: int) -> None:
    """Also notes what is left to drive after each stop, and the latest of the route's ends."""
    labels, stops = plan.labels, plan.candidate.stops[route]
    labelled, last = labels.routes[route & labels.mask], row_of(labels, route, end - 1)
    labelled.ends_s = 0
    for index in range(labels.rows[last].count):
        labelled.ends_s = max(labelled.ends_s, labels.states[last, index].ready_s)
    viable, to_drive_s = NONE, 0
    for position in range(end - 1, fixed_stops(plan.model, route) - 1, -1):
        row, parents = row_of(labels, route, position), 0
        labels.rows[row].viable, labels.rows[row].to_drive_s = viable, to_drive_s
        for index in range(labels.rows[row].count):
            parent = labels.ways[row, index].parent
            if parent >= PARKED:
                parent = labels.ways[row + labels.park_rows, parent - PARKED].parent
            parents |= (viable >> index & 1) << parent
        viable = parents
        origin, site = stops[position - 1].site, stops[position].site
        leaves_s = labels.ways[row, 0].left_s
        to_drive_s += arrival_s(plan.model, origin, site, leaves_s) - leaves_s


@inlined
def _has_caught_up(plan: Plan, trial: int, route: int, position: int) -> bool:
    """Whether the trial has reached a stop in a state that is known to lead to the end."""
    labels, row = plan.labels, row_of(plan.labels, route, position)
    work, ends_s = labels.states[WORK_ROW], labels.routes[route & labels.mask].ends_s
    for index in range(labels.rows[trial].count):
        work[0] = labels.states[trial, index]
        if not plan.model.rules.outings:  # or there may be more to drive, by way of a park
            forget_what_cannot_bind(plan.model, work[0], labels.rows[row].to_drive_s, ends_s)
        for known in range(labels.rows[row].count):
            is_viable = labels.rows[row].viable >> known & 1
            if is_viable and dominates(plan.model, work[0], labels.states[row, known]):
                return True
    return False
