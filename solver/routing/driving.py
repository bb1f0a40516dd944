"""Driving one leg and doing its task under driving limits, after Goel's truck driver scheduling.

Each stop has a few labels, as `driver.py` describes them. The earliest is not always the best,
since a later one may have turned a wait into a rest.

A pause is never worth taking before it is due, except in two cases, and these branch: a standstill
that has begun anyway is stretched, or a pause that is due is made a longer one. Under a limit on
duty, so do the manners of work, and serving when the site opens again.
"""

from ttcrp.solver.compiling.jit import Record, inlined, kernel
from ttcrp.solver.routing import driver
from ttcrp.solver.routing.driver import MANNERS, SKIPS_BREAK, dominates
from ttcrp.solver.routing.labels import MOST_LABELS, MOST_STRETCHES, WORK_ROW
from ttcrp.solver.routing.model import LIMITS, NEVER, NONE, Model, work_s
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.time_windows import MISSED, open_until_s, set_off_s, start_s, window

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
        if leaves_s + leg.drive_s > leg.due_s:
            continue
        leaves_s = _set_off(plan, label, parent, leaves_s)
        for limit in range(LIMITS):
            is_in_time = label.rested_s[limit] + leg.drive_s <= leg.due_s
            if is_in_time and leg.drive_s > 0 and _has_rest_begun(model, label, limit, leaves_s):
                _set_off(plan, label, parent, label.rested_s[limit])
    return bool(labels.rows[target].count > 0)


@kernel
def drive(plan: Plan, label: Record, way: Record) -> int:
    """Drives the leg with each pause as late as allowed. Gives the number of stretches.

    Those are left in `plan.labels.stretches`, and the state on arrival in the work row.
    """
    model, leg, work = plan.model, plan.labels.leg, plan.labels.states[WORK_ROW]
    work[_ON_THE_ROAD] = label
    road = work[_ON_THE_ROAD]
    road.other_manners = 0
    clock_s, to_drive_s, manner, count = way.left_s, leg.drive_s, way.manner, 0
    while to_drive_s > 0:
        if count == MOST_STRETCHES or clock_s + to_drive_s > leg.due_s:
            clock_s = MISSED
            break
        drive_s = min(to_drive_s, driver.take_up_driving(model, road, clock_s, manner))
        manner &= ~SKIPS_BREAK
        if drive_s <= 0:
            clock_s = driver.renewed_s(model, road, clock_s)
            continue
        stretch = plan.labels.stretches[count]
        stretch.from_s, stretch.to_s = clock_s, clock_s + drive_s
        if model.rules.duty:
            for limit in range(LIMITS):
                stretch.duty_left_s[limit] = road.duty_left_s[limit]
        clock_s, to_drive_s, count = clock_s + drive_s, to_drive_s - drive_s, count + 1
        driver.add_driving(model, road, clock_s, drive_s)
        if count == way.longer_pause:
            clock_s = road.rested_s[way.longer_limit]
    road.ready_s = clock_s
    return count


@inlined
def _has_rest_begun(model: Model, label: Record, limit: int, moment_s: int) -> bool:
    """Whether a rest would be over sooner by staying on than by starting it at this moment."""
    left_s = label.rested_s[limit] - moment_s
    return bool(0 < left_s < model.limits[limit].pause_s and driver.is_tired(model, label, limit))


@kernel
def _set_off(plan: Plan, label: Record, parent: int, leaves_s: int) -> int:
    """Tries each way to drive the leg. Gives when the limits let the first of them begin."""
    way, stretches = plan.labels.way, plan.labels.stretches
    way.parent, way.left_s = parent, leaves_s
    manner, manners, begins_s = 0, 0, leaves_s
    while manner <= manners:
        way.manner, way.longer_pause = manner, NONE
        count = drive(plan, label, way)
        # A pause that is due cannot be skipped.
        is_at_once = count > 0 and stretches[0].from_s == leaves_s
        may_differ = MANNERS - 1 if is_at_once else ~SKIPS_BREAK
        manners |= plan.labels.states[WORK_ROW, _ON_THE_ROAD].other_manners & may_differ
        if manner == 0 and count > 0:
            begins_s = stretches[0].from_s
        _arrive(plan)
        if count > 1:
            _lengthen_pauses(plan, label, count)
        manner = _next_manner(manner, manners)
    return int(begins_s)


@inlined
def _next_manner(manner: int, manners: int) -> int:
    """The next that is made only of these bits, or MANNERS."""
    return (manner - manners) & manners or MANNERS


@kernel
def _lengthen_pauses(plan: Plan, label: Record, count: int) -> None:
    """From the last, since lengthening a pause leaves those before it as they were."""
    leg, way, stretches, tried = plan.labels.leg, plan.labels.way, plan.labels.stretches, 0
    for stretch in range(count - 1, 0, -1):
        pause_s = stretches[stretch].from_s - stretches[stretch - 1].to_s
        for limit in range(LIMITS):
            longer_s = plan.model.limits[limit].pause_s
            if 0 < pause_s < longer_s <= leg.due_s - way.left_s - leg.drive_s:
                way.longer_pause, way.longer_limit = stretch, limit
                drive(plan, label, way)
                _arrive(plan)
        tried += pause_s > 0
        if tried == _PAUSES_LENGTHENED:
            return


@kernel
def _arrive(plan: Plan) -> None:
    """Serves as soon as possible, and also after finishing a rest that the service would break."""
    model, leg, road = plan.model, plan.labels.leg, plan.labels.states[WORK_ROW, _ON_THE_ROAD]
    task = model.tasks[leg.task]
    starts_s = start_s(plan, task, leg.site, road.ready_s)
    if starts_s > leg.due_s:
        return
    service_s = work_s(model, task)
    is_served = _serve(plan, starts_s, service_s)
    for limit in range(LIMITS):
        rule = model.limits[limit]
        is_due = not is_served and rule.duty_s < NEVER and road.rested_s[limit] > starts_s
        is_broken = service_s > 0 and not rule.service_counts
        if is_broken and (is_due or _has_rest_begun(model, road, limit, starts_s)):
            later_s = start_s(plan, task, leg.site, road.rested_s[limit])
            if later_s <= leg.due_s:
                _serve(plan, later_s, service_s)
    if model.rules.duty and model.rules.opening_hours:
        # A duty can be put off further if it serves when the site opens again.
        later_s = start_s(plan, task, leg.site, open_until_s(plan, task, leg.site, starts_s) + 1)
        is_new = road.rested_s[model.first_duty] <= starts_s
        if later_s <= leg.due_s and (is_new or later_s < road.duty_ends_s[model.first_duty]):
            _serve(plan, later_s, service_s)


@kernel
def _serve(plan: Plan, starts_s: int, service_s: int) -> bool:
    """False if the service does not fit into the driver's duty."""
    model, leg, work = plan.model, plan.labels.leg, plan.labels.states[WORK_ROW]
    task, label = model.tasks[leg.task], work[_SERVED]
    latest_s = open_until_s(plan, task, leg.site, starts_s) if model.rules.duty else NEVER
    manner, manners, is_served = 0, 0, False
    while manner <= manners:
        work[_SERVED] = work[_ON_THE_ROAD]
        label.ready_s, label.other_manners = starts_s + task.service_s, 0
        if not model.rules.duty or driver.fit_into_duty(
            model, label, starts_s, latest_s, service_s, manner
        ):
            driver.add_service(model, label, starts_s, service_s)
            _keep(plan, label)
            is_served |= manner == 0
        manners |= label.other_manners
        manner = _next_manner(manner, manners)
    return is_served


@inlined
def _keep(plan: Plan, label: Record) -> None:
    """Adds a label to the leg's row, unless one there dominates it."""
    labels = plan.labels
    states, ways = labels.states[labels.leg.row], labels.ways[labels.leg.row]
    row, count = labels.rows[labels.leg.row], 0
    for index in range(row.count):
        if dominates(plan.model, states[index], label):
            return
    for index in range(row.count):
        if not dominates(plan.model, label, states[index]):
            if count < index:
                states[count], ways[count] = states[index], ways[index]
            count += 1
    states[count], ways[count] = label, labels.way
    row.count = min(count + 1, MOST_LABELS)
    if count == MOST_LABELS:
        worst = _least_promising(plan)
        states[worst], ways[worst] = states[count], ways[count]


@kernel
def _least_promising(plan: Plan) -> int:
    """In the leg's overfull row. The earliest label is spared."""
    states = plan.labels.states[plan.labels.leg.row]
    earliest, worst, worst_s = 0, 0, -float(NEVER)
    for index in range(MOST_LABELS + 1):
        earliest = index if states[index].ready_s < states[earliest].ready_s else earliest
    for index in range(MOST_LABELS + 1):
        moment_s = driver.recovered_s(plan.model, states[index])
        if index != earliest and moment_s > worst_s:
            worst, worst_s = index, moment_s
    return worst
