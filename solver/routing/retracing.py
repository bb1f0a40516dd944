"""Following a label at a route's end back to the start, for the times and pauses that led to it."""

from ttcrp.solver.compiling.jit import Record, Records, kernel, switched
from ttcrp.solver.routing.driving import aim_at, drive
from ttcrp.solver.routing.labels import PARKED
from ttcrp.solver.routing.model import LIMITS, NEVER, NONE, fixed_stops, work_s
from ttcrp.solver.routing.plan import Plan


@switched
def retrace(plan: Plan, route: int, row: int, stride: int, index: int, visits: Records) -> None:
    """From a label in the last stop's row. That of each stop before lies `stride` rows back."""
    model, labels, stops = plan.model, plan.labels, plan.candidate.stops[route]
    last, first = plan.candidate.routes[route].length - 1, fixed_stops(model, route)
    for limit in range(LIMITS):
        labels.trace.duty_ends_s[limit] = NONE
    put_off_s = 0  # by the rest of the outing
    for position in range(last, first - 1, -1):
        visit, origin, site = visits[position], stops[position - 1].site, stops[position].site
        label, way = labels.states[row, index], labels.ways[row, index]
        task, visit.first_pause = model.tasks[stops[position].task], labels.trace.pauses
        visit.ready_s = _ready_s(plan, label, put_off_s, task.service_s, work_s(model, task))
        if way.parent < PARKED:
            label, visit.park = labels.states[row - stride, way.parent], NONE
            visit.left_s = redrive(plan, label, way, origin, site, put_off_s)
        else:
            parks, index = row + labels.park_rows, way.parent - PARKED
            label = labels.states[parks, index]
            visit.left_s = redrive(plan, label, way, label.yard, site, put_off_s)
            visit.park, visit.parked_s = label.yard, _ready_s(plan, label, 0, 0, 0)
            way, put_off_s = labels.ways[parks, index], 0
            label = labels.states[row - stride, way.parent]
            visit.to_park_s = redrive(plan, label, way, origin, visit.park, 0)
        visit.end_pause = labels.trace.pauses
        row, index, put_off_s = row - stride, way.parent, put_off_s + way.put_off_s
    # A leg that takes no time has not been put off with its duty.
    for position in range(first + 1, last + 1):
        visit, free_s = visits[position], visits[position - 1].ready_s
        if visit.park != NONE:
            visit.to_park_s, free_s = max(visit.to_park_s, free_s), visit.parked_s
        visit.left_s = max(visit.left_s, free_s)


@kernel
def redrive(plan: Plan, label: Record, way: Record, origin: int, site: int, put_off_s: int) -> int:
    """Gives when the truck leaves, and notes its pauses as far as there is room for them."""
    labels, trace = plan.labels, plan.labels.trace
    aim_at(plan, NONE, origin, site, NONE, 0)
    count, leaves_s = drive(plan, label, way), way.left_s + put_off_s
    for number in range(count - 1, -1, -1):
        stretch = labels.stretches[number]
        from_s, drive_s = stretch.from_s + put_off_s, stretch.to_s - stretch.from_s
        from_s += _delay_s(plan, stretch, 0, from_s, drive_s, True)
        if number < count - 1 and from_s + drive_s < leaves_s:
            if trace.pauses < len(labels.pauses):
                pause = labels.pauses[trace.pauses]
                pause.from_s, pause.to_s = from_s + drive_s, leaves_s
            trace.pauses += 1
        leaves_s = from_s
    return int(leaves_s)


@kernel
def _ready_s(plan: Plan, label: Record, put_off_s: int, busy_s: int, service_s: int) -> int:
    ready_s = label.ready_s + put_off_s
    return int(ready_s + _delay_s(plan, label, busy_s, ready_s - busy_s, service_s, False))


@kernel
def _delay_s(
    plan: Plan, state: Record, spent_s: int, starts_s: int, length_s: int, is_driving: bool
) -> int:
    """By how much a drive or a service is put off, so that its duties are not too long.

    At its start, each duty had `spent_s` more left than in `state`.
    """
    delay_s, ends_s = 0, plan.labels.trace.duty_ends_s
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
