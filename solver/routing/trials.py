"""Trial runs of whole routes under driving limits, leg by leg, with the labels of `driving.py`."""

from ttcrp.solver.compiling.jit import Record, Records, inlined, switched
from ttcrp.solver.routing.driver import dominates, forget_what_cannot_bind
from ttcrp.solver.routing.driving import extend
from ttcrp.solver.routing.labels import OTHER_TRIAL_ROW, TRIAL_ROW, WORK_ROW, row_of
from ttcrp.solver.routing.model import NEVER, NONE, fixed_stops
from ttcrp.solver.routing.plan import IDLE_LENGTH, Plan
from ttcrp.solver.routing.time_windows import latest_start_s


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


@switched
def plan_rests(plan: Plan, route: int, visits: Records) -> bool:
    return False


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
        if not extend(plan, source, target, origin, stop, stop.latest_s):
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
        _label_start(plan, route)
    position = fixed_stops(model, route)
    while position < min(end, labelled.length) and _is_labelled(plan, route, position):
        position += 1
    labelled.digest = info.digest
    while position < end:
        stop, row = stops[position], row_of(plan.labels, route, position)
        source = row_of(plan.labels, route, position - 1)
        if not extend(plan, source, row, stops[position - 1].site, stop, NEVER):
            labelled.length = position
            return False
        known = labels.rows[row]
        known.task, known.site, known.handover_s = stop.task, stop.site, _handover_s(plan, stop)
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


@inlined
def _label_start(plan: Plan, route: int) -> None:
    row = row_of(plan.labels, route, fixed_stops(plan.model, route) - 1)
    states = plan.labels.states[row]
    states[0], plan.labels.rows[row].count = plan.model.drivers[route], 1


@inlined
def _is_labelled(plan: Plan, route: int, position: int) -> bool:
    stop, known = (
        plan.candidate.stops[route, position],
        plan.labels.rows[row_of(plan.labels, route, position)],
    )
    is_same = known.task == stop.task and known.site == stop.site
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
            parents |= (viable >> index & 1) << labels.ways[row, index].parent
        viable = parents
        to_drive_s += plan.model.arcs[stops[position - 1].site, stops[position].site].time_s


@inlined
def _has_caught_up(plan: Plan, trial: int, route: int, position: int) -> bool:
    """Whether the trial has reached a stop in a state that is known to lead to the end."""
    labels, row = plan.labels, row_of(plan.labels, route, position)
    work, ends_s = labels.states[WORK_ROW], labels.routes[route & labels.mask].ends_s
    for index in range(labels.rows[trial].count):
        work[0] = labels.states[trial, index]
        forget_what_cannot_bind(plan.model, work[0], labels.rows[row].to_drive_s, ends_s)
        for known in range(labels.rows[row].count):
            is_viable = labels.rows[row].viable >> known & 1
            if is_viable and dominates(plan.model, work[0], labels.states[row, known]):
                return True
    return False
