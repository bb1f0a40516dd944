"""Driving one leg and doing its task under driving limits, after Goel's truck driver scheduling.

Each stop has a few labels, as `driver.py` describes them. The earliest is not always the best,
since a later one may have turned a wait into a rest.

A pause is never worth taking before it is due, except in two cases, and these branch: a standstill
that has begun anyway is stretched, or a pause that is due is made a longer one. Under a limit on
duty, so do the manners of work, and serving when the site opens again.

Under speed profiles, a truck that would wait also tries leaving just in time, when the road may be
faster. Where hours are paid, it tries putting off its whole outing instead of waiting.
"""

from ttcrp.solver.compiling.jit import Record, inlined, kernel, switched
from ttcrp.solver.routing import driver
from ttcrp.solver.routing.driver import MANNERS, SKIPS_BREAK, dominates
from ttcrp.solver.routing.labels import EARLIEST, MOST_LABELS, MOST_STRETCHES, WORK_ROW
from ttcrp.solver.routing.model import LIMITS, NEVER, NONE, Model, late_cost, road_cost, work_s
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.speeds import FAR_S
from ttcrp.solver.routing.time_windows import MISSED, open_until_s, set_off_s, start_s, window
from ttcrp.solver.routing.traffic import (
    PARTS,
    arrival_s,
    is_timed,
    latest_departure_s,
    next_run,
    part_of,
    step_end_s,
    work_between,
)

_PAUSES_LENGTHENED = 3
_COST_OF_A_TIE_PER_S = 1e-7
_ON_THE_ROAD = 0  # the label in the work row


@kernel
def extend(plan: Plan, source: int, target: int, origin: int, stop: Record, due_s: int) -> bool:
    """Fills a row with the labels of a stop, from those of the one before. False if there is none.

    Labels that would start their service after `due_s` are left out.
    """
    labels, rules, task = plan.labels, plan.model.rules, plan.model.tasks[stop.task]
    aim_at(plan, target, origin, stop.site, stop.task, stop.pool)
    labels.leg.due_s, labels.rows[target].count = min(due_s, window(plan, task)[1]), 0
    for parent in range(labels.rows[source].count):
        label = labels.states[source, parent]
        leaves_s = set_off_s(plan.model, task, label.ready_s)
        if rules.duty or rules.traffic or not _drive_through(plan, label, parent, leaves_s):
            leave(plan, label, parent, leaves_s)
    return bool(labels.rows[target].count > 0)


@inlined
def _drive_through(plan: Plan, label: Record, parent: int, leaves_s: int) -> bool:
    """As `leave` but quicker, for the many legs with no pause and no choice. False for others."""
    model, labels, leg = plan.model, plan.labels, plan.labels.leg
    arrives_s, place = leaves_s + leg.drive_s, labels.rows[leg.row].count
    starts_s, service_s = _start_s(plan, arrives_s), work_s(model, model.tasks[leg.task])
    if starts_s > leg.due_s:
        return True
    labels.states[leg.row, place] = label
    road, has_choice = labels.states[leg.row, place], False
    if leg.drive_s > 0:
        for limit in range(LIMITS):
            has_choice |= _has_rest_begun(model, road, limit, leaves_s)
        if has_choice or driver.take_up_driving(model, road, leaves_s, 0) < leg.drive_s:
            return False
        driver.add_driving(model, road, arrives_s, leg.drive_s)
    for limit in range(LIMITS):
        is_broken = service_s > 0 and not model.limits[limit].service_counts
        is_in_time = road.rested_s[limit] <= leg.due_s
        has_choice |= is_broken and is_in_time and _has_rest_begun(model, road, limit, starts_s)
    if has_choice:
        return False
    way = labels.way
    way.parent, way.left_s = parent, leaves_s
    way.put_off_s, way.manner, way.longer_pause = 0, 0, NONE
    road.ready_s = starts_s + leg.busy_s
    driver.add_service(model, road, starts_s, service_s)
    _keep(plan, road)
    return True


@inlined
def aim_at(plan: Plan, row: int, origin: int, site: int, task: int, pool: int) -> None:
    """Sets the leg to drive, whose labels go into a row. With no task, it ends at a park."""
    model, leg = plan.model, plan.labels.leg
    leg.row, leg.origin, leg.site, leg.task = row, origin, site, task
    leg.drive_s, leg.opens_s = model.arcs[origin, site].time_s, model.pools[pool].opens_s
    leg.busy_s = 0 if task == NONE else model.tasks[task].service_s
    leg.due_s = leg.closes_s = NEVER


@inlined
def leave(plan: Plan, label: Record, parent: int, leaves_s: int) -> None:
    """Tries each departure from a moment on that may pay."""
    model, leg, way = plan.model, plan.labels.leg, plan.labels.way
    if leaves_s + leg.drive_s > leg.due_s:
        return
    way.parent, way.put_off_s = parent, 0
    begins_s = _set_off(plan, label, leaves_s)
    for limit in range(LIMITS):
        rested_s = label.rested_s[limit]
        if model.rules.outings and label.is_parked:
            may_pay = rested_s > begins_s and driver.is_tired(model, label, limit)
        else:
            may_pay = leg.drive_s > 0 and _has_rest_begun(model, label, limit, begins_s)
        if may_pay and rested_s + leg.drive_s <= leg.due_s:
            _set_off(plan, label, rested_s)
    if model.rules.traffic or (model.rules.outings and leg.aim != EARLIEST):
        _leave_later(plan, label, leaves_s)


@kernel
def drive(plan: Plan, label: Record, way: Record) -> int:
    """Drives the leg with each pause as late as allowed. Gives the number of stretches.

    Those are left in `plan.labels.stretches`, and the state on arrival in the work row.
    """
    model, leg, work = plan.model, plan.labels.leg, plan.labels.states[WORK_ROW]
    work[_ON_THE_ROAD] = label
    road = work[_ON_THE_ROAD]
    road.other_manners = 0
    if model.rules.outings:
        _go_out(plan, road, way)
    clock_s, to_drive_s, manner, count = way.left_s, leg.drive_s, way.manner, 0
    is_in_traffic = model.rules.traffic and is_timed(model, leg.origin, leg.site, clock_s)
    leg.part, leg.work = NONE, 0
    while to_drive_s > 0:
        if is_in_traffic:
            clock_s, to_drive_s = _next_run(plan, clock_s)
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
        if is_in_traffic:
            to_drive_s = _note_run(plan, road, stretch)
        if model.rules.outings and leg.aim != EARLIEST:
            driver.limit_slack(model, road, clock_s, True)
            road.out_s = stretch.from_s if count == 1 and label.is_parked else road.out_s
        if count == way.longer_pause:
            clock_s = road.rested_s[way.longer_limit]
    road.ready_s = clock_s
    return count


@switched
def _go_out(plan: Plan, road: Record, way: Record) -> None:
    """Begins an outing or puts it off, and pays for the leg."""
    model, leg = plan.model, plan.labels.leg
    if leg.aim != EARLIEST:
        road.cost += road_cost(model, leg.origin, leg.site)
        if road.is_parked:
            road.cost += model.tariff.per_outing
            road.out_s, road.slack_s = way.left_s, NEVER
    if road.is_parked:
        road.is_parked, road.closes_s = False, leg.closes_s
    driver.put_off(road, way.put_off_s)


@kernel
def _next_run(plan: Plan, clock_s: int) -> tuple[int, int]:
    """When the traffic lets the truck move, and for how long in one part of the leg."""
    traffic, leg = plan.model.traffic, plan.labels.leg
    while leg.work <= 0:
        leg.part += 1
        leg.profile, leg.work = part_of(traffic, leg.origin, leg.site, leg.part)
    return next_run(traffic, leg.profile, leg.work, clock_s) if clock_s < FAR_S else (MISSED, 1)


@switched
def _note_run(plan: Plan, road: Record, stretch: Record) -> int:
    """Gives the work that is left of the leg. The stretch can be put off only at its own speed."""
    traffic, leg = plan.model.traffic, plan.labels.leg
    latest_s = max(step_end_s(traffic, leg.profile, stretch.from_s), stretch.to_s)
    driver.hold_until(plan.model, road, stretch.to_s, latest_s)
    leg.work -= work_between(traffic, leg.profile, stretch.from_s, stretch.to_s)
    work = max(leg.work, 0)
    for part in range(leg.part + 1, PARTS):
        work += part_of(traffic, leg.origin, leg.site, part)[1]
    return int(work)


@switched
def _leave_later(plan: Plan, label: Record, leaves_s: int) -> None:
    """Just in time, or sooner by one pause, which the wait may be or the leg may need."""
    model, leg, way = plan.model, plan.labels.leg, plan.labels.way
    starts_s = _start_s(plan, arrival_s(model, leg.origin, leg.site, leaves_s))
    if starts_s > leg.due_s:
        return
    last_s = latest_departure_s(model, leg.origin, leg.site, starts_s)
    is_parked, is_priced = model.rules.outings and label.is_parked, leg.aim != EARLIEST
    slack_s, tried_s = NEVER if is_parked else label.slack_s, 0
    for limit in range(NONE, LIMITS if is_priced else NONE):
        pause_s = 0 if limit == NONE else model.limits[limit].pause_s
        delay_s = min(last_s - pause_s - label.ready_s, slack_s)
        if delay_s > (leaves_s - label.ready_s) * is_parked and delay_s != tried_s:
            way.put_off_s, tried_s = delay_s * (not is_parked), delay_s
            _set_off(plan, label, max(leaves_s, label.ready_s + delay_s))
    if model.rules.traffic and leg.drive_s > 0 and last_s > leaves_s + slack_s * is_priced:
        way.put_off_s = 0 if is_parked else label.slack_s
        _set_off(plan, label, last_s)


@inlined
def _start_s(plan: Plan, arrives_s: int) -> int:
    leg = plan.labels.leg
    if leg.task == NONE:
        return arrives_s
    return start_s(plan, plan.model.tasks[leg.task], leg.site, max(arrives_s, leg.opens_s))


@inlined
def _has_rest_begun(model: Model, label: Record, limit: int, moment_s: int) -> bool:
    """Whether a rest would be over sooner by staying on than by starting it at this moment."""
    left_s = label.rested_s[limit] - moment_s
    return bool(0 < left_s < model.limits[limit].pause_s and driver.is_tired(model, label, limit))


@kernel
def _set_off(plan: Plan, label: Record, leaves_s: int) -> int:
    """Tries each way to drive the leg. Gives when the limits let the first of them begin."""
    way, stretches = plan.labels.way, plan.labels.stretches
    way.left_s = leaves_s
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
    starts_s = _start_s(plan, road.ready_s)
    if starts_s > leg.due_s:
        return
    if model.rules.outings and leg.task == NONE:
        _serve(plan, starts_s, 0)
        return
    task = model.tasks[leg.task]
    service_s = work_s(model, task)
    is_served = _serve(plan, starts_s, service_s)
    for limit in range(LIMITS):
        rule = model.limits[limit]
        is_due = not is_served and rule.duty_s < NEVER and road.rested_s[limit] > starts_s
        is_broken = service_s > 0 and not rule.service_counts
        if is_broken and (is_due or _has_rest_begun(model, road, limit, starts_s)):
            later_s = _start_s(plan, road.rested_s[limit])
            if later_s <= leg.due_s:
                _serve(plan, later_s, service_s)
    if model.rules.duty and model.rules.opening_hours:
        # A duty can be put off further if it serves when the site opens again.
        later_s = _start_s(plan, open_until_s(plan, task, leg.site, starts_s) + 1)
        is_new = road.rested_s[model.first_duty] <= starts_s
        if later_s <= leg.due_s and (is_new or later_s < road.duty_ends_s[model.first_duty]):
            _serve(plan, later_s, service_s)


@kernel
def _serve(plan: Plan, starts_s: int, service_s: int) -> bool:
    """False if the service does not fit into the driver's duty."""
    model, leg, work = plan.model, plan.labels.leg, plan.labels.states[WORK_ROW]
    states, latest_s = plan.labels.states[leg.row], leg.closes_s - leg.busy_s
    is_priced = model.rules.outings and leg.aim != EARLIEST
    if (model.rules.duty or is_priced) and leg.task != NONE:
        latest_s = min(latest_s, open_until_s(plan, model.tasks[leg.task], leg.site, starts_s))
        if is_priced and model.dues[leg.task].per_late_s > 0:
            latest_s = min(latest_s, max(model.dues[leg.task].due_s, starts_s))
    manner, manners, is_served = 0, 0, False
    while manner <= manners:
        # Made where it will most likely stay, since copying labels is much of an iteration.
        place = plan.labels.rows[leg.row].count
        states[place] = work[_ON_THE_ROAD]
        label = states[place]
        label.ready_s, label.other_manners = starts_s + leg.busy_s, 0
        if not model.rules.duty or driver.fit_into_duty(
            model, label, starts_s, latest_s, service_s, manner
        ):
            driver.add_service(model, label, starts_s, service_s)
            if model.rules.outings:
                _settle(plan, label, starts_s, latest_s, service_s)
            _keep(plan, label)
            is_served |= manner == 0
        manners |= label.other_manners
        manner = _next_manner(manner, manners)
    return is_served


@switched
def _settle(plan: Plan, label: Record, starts_s: int, latest_s: int, service_s: int) -> None:
    """Pays for being late, or at a park ends the outing."""
    model, leg = plan.model, plan.labels.leg
    leg.is_reached = True
    if leg.task == NONE:
        label.cost += model.tariff.per_s * (starts_s - label.out_s) * (leg.aim != EARLIEST)
        label.is_parked, label.yard, label.out_s, label.slack_s = True, leg.site, 0, 0
    elif leg.aim != EARLIEST:
        label.cost += late_cost(model, leg.task, starts_s)
        label.slack_s = min(label.slack_s, latest_s - starts_s)
        if service_s > 0:
            driver.limit_slack(model, label, starts_s + service_s, False)


@inlined
def _keep(plan: Plan, label: Record) -> None:
    """Adds the label that lies just past the leg's row to it, unless one there dominates it."""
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
    if count < row.count:
        states[count] = label
    ways[count] = labels.way
    row.count = min(count + 1, MOST_LABELS)
    if count == MOST_LABELS:
        worst = _least_promising(plan)
        states[worst], ways[worst] = states[count], ways[count]


@kernel
def _least_promising(plan: Plan) -> int:
    """In the leg's overfull row. The earliest label is spared."""
    states = plan.labels.states[plan.labels.leg.row]
    earliest, worst, heaviest = 0, 0, -float(NEVER)
    for index in range(MOST_LABELS + 1):
        earliest = index if states[index].ready_s < states[earliest].ready_s else earliest
    for index in range(MOST_LABELS + 1):
        label = states[index]
        burden = recovered_s = driver.recovered_s(plan.model, label)
        if plan.model.rules.outings and plan.labels.leg.aim != EARLIEST:
            paid_s = recovered_s - (label.ready_s if label.is_parked else label.out_s)
            burden = label.cost + plan.model.tariff.per_s * paid_s
            burden += _COST_OF_A_TIE_PER_S * recovered_s
        if index != earliest and burden > heaviest:
            worst, heaviest = index, burden
    return worst
