"""Driving one leg and doing its task under driving limits, after Goel's truck driver scheduling.

A *label* is one state in which a driver can be at a stop: ready at `ready_s`, and for each limit
with `driven_s` behind them, which is forgotten if they stand still until `rested_s`. The earliest
label is not always the best, since a later one may have turned a wait into a rest.

A pause is never worth taking before it is due, except in two cases, and only these branch: a
standstill that has begun anyway is stretched, or a pause that is due is made a longer one.
"""

from ttcrp.solver.compiling.jit import Record, inlined, kernel
from ttcrp.solver.routing.labels import MOST_LABELS, MOST_PAUSES, WORK_ROW
from ttcrp.solver.routing.model import LIMITS, NEVER, NONE, STAY, Model
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.time_windows import MISSED, set_off_s, start_s, window

_PAUSES_LENGTHENED = 3
_ON_THE_ROAD, _SERVED = range(2)  # the labels in the work row


@kernel
def extend(plan: Plan, source: int, target: int, origin: int, stop: Record, due_s: int) -> bool:
    """Fills a row with the labels of a stop, from those of the one before. False if there is none.

    Labels that would start their service after `due_s` are left out.
    """
    model, labels, leg = plan.model, plan.labels, plan.labels.leg
    task = model.tasks[stop.task]
    leg.row, leg.task, leg.site = target, stop.task, stop.site
    leg.drive_s, leg.due_s = model.arcs[origin, stop.site].time_s, min(due_s, window(plan, task)[1])
    labels.rows[target].count = 0
    for parent in range(labels.rows[source].count):
        label = labels.states[source, parent]
        leaves_s = set_off_s(model, task, label.ready_s)
        _set_off(plan, label, parent, leaves_s)
        for limit in range(LIMITS):
            if leg.drive_s > 0 and _has_rest_begun(model, label, limit, leaves_s):
                _set_off(plan, label, parent, label.rested_s[limit])
    return bool(labels.rows[target].count > 0)


@inlined
def dominates(first: Record, second: Record) -> bool:
    """Whether a driver in the first state can do whatever one in the second can."""
    is_no_worse = first.ready_s <= second.ready_s
    for limit in range(LIMITS):
        driven_s, rested_s = first.driven_s[limit], first.rested_s[limit]
        is_no_more_tired = (driven_s <= second.driven_s[limit]) & (
            rested_s <= second.rested_s[limit]
        )
        is_no_worse &= (driven_s == 0) | (rested_s <= second.ready_s) | is_no_more_tired
    return bool(is_no_worse)


@inlined
def drive(
    plan: Plan, label: Record, leaves_s: int, drive_s: int, longer_pause: int, longer_limit: int
) -> int:
    """Drives a leg with each pause as late as allowed, and gives their number.

    The pauses are left in `plan.labels.pauses`, and the state on arrival in the work row.
    """
    limits, road = plan.model.limits, plan.labels.states[WORK_ROW, _ON_THE_ROAD]
    road.left_s, road.longer_pause, road.longer_limit = leaves_s, longer_pause, longer_limit
    for limit in range(LIMITS):
        road.rested_s[limit] = label.rested_s[limit]
        road.driven_s[limit] = label.driven_s[limit] * (label.rested_s[limit] > leaves_s)
    clock_s, left_to_drive_s, pauses = leaves_s, drive_s, 0
    while left_to_drive_s > 0:
        stretch_s, pause_s = left_to_drive_s, 0
        for limit in range(LIMITS):
            allowed_s = limits[limit].drive_s - road.driven_s[limit]
            if allowed_s <= stretch_s and allowed_s < left_to_drive_s:
                stretch_s, pause_s = allowed_s, limits[limit].pause_s
        if pause_s > 0:
            if pauses == MOST_PAUSES:
                clock_s = MISSED
                break
            pause_s = limits[longer_limit].pause_s if pauses == longer_pause else pause_s
            pause = plan.labels.pauses[pauses]
            pause.from_s, pause.to_s = clock_s + stretch_s, clock_s + stretch_s + pause_s
            pauses += 1
        clock_s, left_to_drive_s = clock_s + stretch_s + pause_s, left_to_drive_s - stretch_s
        for limit in range(LIMITS):
            is_rested = limits[limit].pause_s <= pause_s
            road.driven_s[limit] = 0 if is_rested else road.driven_s[limit] + stretch_s
            road.rested_s[limit] = clock_s + limits[limit].pause_s
    road.ready_s = clock_s
    return pauses


@inlined
def _has_rest_begun(model: Model, label: Record, limit: int, moment_s: int) -> bool:
    """Whether a rest would be over sooner by staying on than by starting it at this moment."""
    left_s = label.rested_s[limit] - moment_s
    return bool(label.driven_s[limit] > 0 and 0 < left_s < model.limits[limit].pause_s)


@kernel
def _set_off(plan: Plan, label: Record, parent: int, leaves_s: int) -> None:
    leg = plan.labels.leg
    if leaves_s + leg.drive_s > leg.due_s:
        return
    pauses = drive(plan, label, leaves_s, leg.drive_s, NONE, 0)
    _arrive(plan, parent)
    # From the last, since lengthening a pause leaves those before it as they were.
    for pause in range(pauses - 1, max(pauses - _PAUSES_LENGTHENED, 0) - 1, -1):
        pause_s = plan.labels.pauses[pause].to_s - plan.labels.pauses[pause].from_s
        for limit in range(LIMITS):
            longer_s = plan.model.limits[limit].pause_s
            if pause_s < longer_s <= leg.due_s - leaves_s - leg.drive_s:
                drive(plan, label, leaves_s, leg.drive_s, pause, limit)
                _arrive(plan, parent)


@kernel
def _arrive(plan: Plan, parent: int) -> None:
    """Serves as soon as possible, and also after finishing a rest that the service would break."""
    model, leg, road = plan.model, plan.labels.leg, plan.labels.states[WORK_ROW, _ON_THE_ROAD]
    task = model.tasks[leg.task]
    road.parent = parent
    starts_s = start_s(plan, task, leg.site, road.ready_s)
    if starts_s > leg.due_s:
        return
    service_s = task.service_s - (model.requests[task.request].wait_s if task.kind == STAY else 0)
    _serve(plan, starts_s, service_s)
    for limit in range(LIMITS):
        is_broken = service_s > 0 and not model.limits[limit].service_counts
        if is_broken and _has_rest_begun(model, road, limit, starts_s):
            later_s = start_s(plan, task, leg.site, road.rested_s[limit])
            if later_s <= leg.due_s:
                _serve(plan, later_s, service_s)


@kernel
def _serve(plan: Plan, starts_s: int, service_s: int) -> None:
    work = plan.labels.states[WORK_ROW]
    work[_SERVED] = work[_ON_THE_ROAD]
    label = work[_SERVED]
    label.ready_s = starts_s + plan.model.tasks[plan.labels.leg.task].service_s
    for limit in range(LIMITS):
        rule, rested_s = plan.model.limits[limit], label.rested_s[limit]
        is_rested = rested_s <= starts_s
        if service_s > 0 and not rule.service_counts:
            rested_s = label.rested_s[limit] = starts_s + service_s + rule.pause_s
        label.driven_s[limit] *= not (is_rested or rested_s <= label.ready_s)
    _keep(plan, label)


@inlined
def _keep(plan: Plan, label: Record) -> None:
    """Adds a label to the leg's row, unless one there dominates it."""
    states, row = plan.labels.states[plan.labels.leg.row], plan.labels.rows[plan.labels.leg.row]
    for index in range(row.count):
        if dominates(states[index], label):
            return
    count = 0
    for index in range(row.count):
        if not dominates(label, states[index]):
            states[count] = states[index]
            count += 1
    states[count] = label
    row.count = min(count + 1, MOST_LABELS)
    if count == MOST_LABELS:
        states[_least_promising(plan)] = states[count]


@kernel
def _least_promising(plan: Plan) -> int:
    """In the leg's overfull row, the label that is latest once it has made up for its driving.

    The earliest one is spared.
    """
    states, limits = plan.labels.states[plan.labels.leg.row], plan.model.limits
    earliest, worst, worst_s = 0, 0, -float(NEVER)
    for index in range(MOST_LABELS + 1):
        earliest = index if states[index].ready_s < states[earliest].ready_s else earliest
    for index in range(MOST_LABELS + 1):
        moment_s = float(states[index].ready_s)
        for limit in range(LIMITS):
            share = states[index].driven_s[limit] / limits[limit].drive_s
            moment_s += share * limits[limit].pause_s
        if index != earliest and moment_s > worst_s:
            worst, worst_s = index, moment_s
    return worst
