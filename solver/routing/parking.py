"""The ways from one stop to the next under driving limits, where a truck has shifts or a price.

It may drive there directly, or end its outing at a yard and begin another. The labels at those
yards have a row of their own, beside that of the stop. What is tried depends on the leg's `aim`.
"""

from ttcrp.solver.compiling.jit import Record, behind, inlined, kernel
from ttcrp.solver.routing.driving import aim_at, leave
from ttcrp.solver.routing.labels import EARLIEST, HINTED, PARKED
from ttcrp.solver.routing.model import END, LIMITS, NEVER, NONE, RELOAD, Model
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.time_windows import period_at, set_off_s, window
from ttcrp.solver.routing.traffic import latest_departure_s

_SHIFTS_TRIED = 2
_BREAKS_ALLOWED_FOR = 2
_LONGEST_HEAD_START_S = 90 * 60


@behind("outings")
def extend_outings(
    plan: Plan, route: int, source: int, target: int, origin: int, stop: Record, due_s: int
) -> bool:
    """As `driving.extend`. The target row holds the hint, unless the aim is EARLIEST."""
    model, labels, leg = plan.model, plan.labels, plan.labels.leg
    parks, truck = target + labels.park_rows, model.trucks[route]
    due_s = min(due_s, window(plan, model.tasks[stop.task])[1])
    hinted_yard, hint_s = NONE, NONE
    if leg.aim != EARLIEST:
        hinted_yard, hint_s = labels.rows[target].park, labels.rows[target].left_s
    labels.rows[target].count = labels.rows[parks].count = 0
    has_choice = leg.aim != EARLIEST or truck.end_shift - truck.first_shift > 1
    for place in range(truck.first_yard, truck.end_yard if has_choice else 0):
        yard = model.yards[place]
        if yard == hinted_yard or (leg.aim != HINTED and _suits(model, truck, yard, origin, stop)):
            aim_at(plan, parks, origin, yard, NONE, 0)
            leaves_by_s = latest_departure_s(model, yard, stop.site, due_s)
            for parent in range(labels.rows[source].count):
                label = labels.states[source, parent]
                if not label.is_parked or yard != origin:
                    _go(plan, truck, label, parent, NONE, leaves_by_s)
    aim_at(plan, target, origin, stop.site, stop.task, stop.pool)
    if leg.aim != HINTED or hinted_yard == NONE:
        for parent in range(labels.rows[source].count):
            _go(plan, truck, labels.states[source, parent], parent, hint_s, due_s)
    for parent in range(labels.rows[parks].count):
        label = labels.states[parks, parent]
        aim_at(plan, target, label.yard, stop.site, stop.task, stop.pool)
        _go(plan, truck, label, PARKED + parent, NONE if hinted_yard == NONE else hint_s, due_s)
    return bool(labels.rows[target].count > 0)


@inlined
def head_start_s(model: Model) -> int:
    """How much sooner than the hint an outing may leave, to have time for its breaks."""
    limit = 0
    while limit < LIMITS - 1 and model.limits[limit].pause_s == 0:
        limit += 1
    return int(min(_BREAKS_ALLOWED_FOR * model.limits[limit].pause_s, _LONGEST_HEAD_START_S))


@kernel
def _suits(model: Model, truck: Record, yard: int, origin: int, stop: Record) -> bool:
    """Whether a park there makes sense, and no other yard is nearer to both ends of the leg."""
    kind, arcs = model.tasks[stop.task].kind, model.arcs
    if kind == RELOAD or (kind == END and yard == stop.site):
        return False
    for place in range(truck.first_yard, truck.end_yard):
        other = model.yards[place]
        there_s = arcs[origin, yard].time_s - arcs[origin, other].time_s
        onward_s = arcs[yard, stop.site].time_s - arcs[other, stop.site].time_s
        if min(there_s, onward_s) >= 0 and there_s + onward_s > 0:
            return False
    return True


@kernel
def _go(plan: Plan, truck: Record, label: Record, parent: int, hint_s: int, due_s: int) -> None:
    """Drives the leg: in the label's own shift, or from a yard in each shift worth a try."""
    model, leg = plan.model, plan.labels.leg
    ready_s, opens_s, is_over = label.ready_s, -NEVER, False
    if leg.task != NONE:
        task = model.tasks[leg.task]
        ready_s, opens_s = set_off_s(model, task, ready_s), max(window(plan, task)[0], leg.opens_s)
        is_over = label.is_parked and task.kind == END and leg.origin == leg.site
    if is_over or not label.is_parked:
        _leave_within(plan, label, parent, ready_s, NEVER if is_over else label.closes_s, due_s)
        return
    if hint_s != NONE:
        hinted = model.shifts[_shift_at(model, truck, hint_s)]
        for leaves_s in (hint_s, hint_s - head_start_s(model)):
            from_s = max(leaves_s, ready_s, hinted.opens_s)
            _leave_within(plan, label, parent, from_s, hinted.closes_s, due_s)
        if leg.aim == HINTED:
            return
    # With time alone at stake, a park can only be a way into a later shift.
    after_s = label.closes_s + 1 if leg.aim == EARLIEST else -NEVER
    shift, tried = _shift_at(model, truck, max(ready_s + leg.drive_s, opens_s, after_s)), 0
    while shift < truck.end_shift and tried < _SHIFTS_TRIED:
        period = model.shifts[shift]
        if period.opens_s > due_s or period.closes_s < after_s:
            return
        from_s, shift = max(ready_s, period.opens_s), shift + 1
        tried += _leave_within(plan, label, parent, from_s, period.closes_s, due_s)


@kernel
def _leave_within(
    plan: Plan, label: Record, parent: int, leaves_s: int, closes_s: int, due_s: int
) -> bool:
    """In a shift that closes then. False if the truck cannot be done in time."""
    leg = plan.labels.leg
    leg.closes_s, leg.due_s, leg.is_reached = closes_s, min(due_s, closes_s - leg.busy_s), False
    leave(plan, label, parent, leaves_s)
    return bool(leg.is_reached)


@kernel
def _shift_at(model: Model, truck: Record, moment_s: int) -> int:
    """The truck's first shift that has not closed by a moment, or else its last."""
    shift = period_at(model.shifts, truck.first_shift, truck.end_shift, moment_s)
    return int(min(shift, truck.end_shift - 1))
