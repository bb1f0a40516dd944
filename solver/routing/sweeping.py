"""Carrying the pieces of `pieces.py` from one stop to the next, straight or by way of a park."""

from ttcrp.solver.compiling.jit import Record, Records, inlined, kernel
from ttcrp.solver.routing.model import NEVER, NO_ROAD_S, RELOAD, START, is_joined, road_cost
from ttcrp.solver.routing.pieces import (
    FORWARDS,
    ROAD_ROW,
    WORK_ROW,
    YARD_ROW,
    cheapest_s,
    copy_row,
    cost_at,
    draft,
    keep,
    left_at_s,
)
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.time_windows import period_at, window
from ttcrp.solver.routing.traffic import arrival_s, latest_departure_s, next_change_s

_STEEPEST = 4  # of a leg's arrival against its departure, unless a standstill comes between


@kernel
def set_out(plan: Plan, route: int, row: int, home: Record, charge: float) -> None:
    """Adds to a row the outings of a truck that is off duty from the first moment of `home` on.

    Past the horizon, a shift is worth waiting for only if it is longer than those before it.
    """
    model, pieces, truck = plan.model, plan.pieces, plan.model.trucks[route]
    sweep, longest_s = pieces.sweep, -1
    horizon_s = model.horizon_s if sweep.sign == FORWARDS else NEVER
    horizon_s = max(horizon_s, home.from_s + model.cycle_s)
    shift = _first_span(model.shifts, truck.first_shift, truck.end_shift, home.from_s, sweep.sign)
    while truck.first_shift <= shift < truck.end_shift:
        opens_s, closes_s = _span(model.shifts[shift], sweep.sign)
        shift, from_s = shift + sweep.sign, max(opens_s, home.from_s)
        if from_s > sweep.last_s:
            return
        if from_s > horizon_s:
            if closes_s - opens_s <= longest_s:
                continue
            longest_s = closes_s - opens_s
        piece = draft(pieces, row, home, home.from_s, from_s)
        if model.tariff.per_s > 0:
            piece.to_s = min(closes_s, sweep.last_s, max(horizon_s, from_s + model.cycle_s))
        piece.shift_ends_s, piece.cost, piece.slope = closes_s, home.cost + charge, 0.0
        piece.left_s, piece.left_slope = from_s, 1.0
        keep(pieces, row, model.tariff.per_s)


@kernel
def approach(plan: Plan, route: int, source: int, here: Record, there: Record, first: int) -> None:
    """Fills the road row with each way to the next stop of a sweep, which is at `first`."""
    model, pieces, truck = plan.model, plan.pieces, plan.model.trucks[route]
    is_forwards = pieces.sweep.sign == FORWARDS
    if is_joined(model, here, there) if is_forwards else is_joined(model, there, here):
        copy_row(pieces, source, ROAD_ROW)
        return
    later = model.tasks[there.task if is_forwards else here.task]
    # A release binds the leg that ends at the later stop.
    to_yard_release_s = -NEVER if is_forwards else later.release_s
    from_yard_release_s = later.release_s if is_forwards else -NEVER
    pieces.counts[ROAD_ROW] = 0
    for index in range(pieces.counts[source]):
        _drive(plan, pieces.rows[source, index], here.site, there.site, later.release_s, ROAD_ROW)
    for place in range(truck.first_yard, truck.end_yard if later.kind != RELOAD else 0):
        yard = model.yards[place]
        origin, site = (here.site, there.site) if is_forwards else (there.site, here.site)
        if site == yard and model.instant[there.task if is_forwards else here.task]:
            continue  # it may as well park after that stop
        way = model.arcs[origin, yard].cost + model.arcs[yard, site].cost + model.tariff.per_outing
        pieces.counts[YARD_ROW] = 0
        for index in range(pieces.counts[source]):
            if not _may_park(plan, pieces.rows[source, index], way, model.arcs[origin, site].cost):
                continue
            pieces.counts[WORK_ROW] = 0
            _drive(plan, pieces.rows[source, index], here.site, yard, to_yard_release_s, WORK_ROW)
            for parked in range(pieces.counts[WORK_ROW]):
                _go_off_duty(plan, pieces.rows[WORK_ROW, parked], index)
        pieces.counts[WORK_ROW] = 0
        for index in range(pieces.counts[YARD_ROW]):
            home = pieces.rows[YARD_ROW, index]
            home.first, home.park = first, yard
            set_out(plan, route, WORK_ROW, home, model.tariff.per_outing)
        for index in range(pieces.counts[WORK_ROW]):
            piece = pieces.rows[WORK_ROW, index]
            _drive(plan, piece, yard, there.site, from_yard_release_s, ROAD_ROW)


@kernel
def serve(plan: Plan, stop: Record, row: int) -> bool:
    """Fills a row with the road row's pieces once a stop is served. False if none is in time."""
    model, pieces, task = plan.model, plan.pieces, plan.model.tasks[stop.task]
    if model.instant[stop.task]:
        copy_row(pieces, ROAD_ROW, row)
        return bool(pieces.counts[row] > 0)
    sign, site = pieces.sweep.sign, model.sites[stop.site]
    # Backwards, a service begins at what is really its end.
    lead_s = 0 if sign == FORWARDS else task.service_s
    opens_s, closes_s = window(plan, task)
    opens_s = max(opens_s, model.pools[stop.pool].opens_s)
    first_s, last_s = (opens_s, closes_s) if sign == FORWARDS else (-closes_s, -opens_s)
    first_s, last_s = first_s - lead_s, min(last_s - lead_s, pieces.sweep.last_s)
    due = model.dues[stop.task]
    pieces.counts[row] = 0
    for index in range(pieces.counts[ROAD_ROW]):
        piece = pieces.rows[ROAD_ROW, index]
        from_s, to_s = max(piece.from_s, first_s), min(piece.shift_ends_s - task.service_s, last_s)
        if not model.rules.opening_hours or task.kind >= START:
            _serve(plan, piece, stop.task, from_s, to_s, row)
            continue
        gains_until_s = max(piece.to_s, -due.due_s - lead_s if sign != FORWARDS else -NEVER)
        period = _first_span(
            model.periods, site.first_period, site.end_period, from_s + lead_s, sign
        )
        while site.first_period <= period < site.end_period:
            opens_s, closes_s = _span(model.periods[period], sign)
            opens_s, closes_s = opens_s - lead_s, closes_s - lead_s
            _serve(plan, piece, stop.task, max(from_s, opens_s), min(to_s, closes_s), row)
            if closes_s >= min(to_s, gains_until_s):
                break
            period += sign
    return bool(pieces.counts[row] > 0)


@kernel
def _serve(plan: Plan, piece: Record, task: int, from_s: int, last_s: int, row: int) -> None:
    """Begins a service within a span of time, for as long as later is cheaper than waiting."""
    model, pieces, due = plan.model, plan.pieces, plan.model.dues[task]
    wage, service_s, is_first = model.tariff.per_s, model.tasks[task].service_s, True
    sign = pieces.sweep.sign
    due_s = due.due_s if sign == FORWARDS else -due.due_s - service_s
    while from_s <= last_s:
        is_put_off, is_before_due = from_s < piece.to_s, from_s < due_s
        to_s = min(last_s, piece.to_s if is_put_off else NEVER, due_s if is_before_due else NEVER)
        slope = piece.slope if is_put_off else wage
        slope += sign * due.per_late_s if is_before_due != (sign == FORWARDS) else 0.0
        gains = slope < wage and to_s > from_s
        if gains or is_first:
            served = draft(pieces, row, piece, from_s, from_s + service_s)
            served.cost = cost_at(piece, from_s, wage) + wage * service_s
            served.cost += due.per_late_s * max(sign * (from_s - due_s), 0)
            served.to_s, served.slope = (to_s if gains else from_s) + service_s, slope
            keep(pieces, row, wage)
        if not gains:
            return
        from_s, is_first = to_s, False


@inlined
def _may_park(plan: Plan, piece: Record, cost: float, straight_cost: int) -> bool:
    """Whether the way by a yard may be needed, or may save more waiting than it costs."""
    model, sweep = plan.model, plan.pieces.sweep
    if cost_at(piece, cheapest_s(piece), 0.0) + cost > sweep.most_cost:
        return False
    # Within a cycle, the hour of the day may cause any wait.
    ends_s = max(piece.to_s, sweep.waits_until_s) + sweep.lasts_s + model.cycle_s
    saving = model.tariff.per_s * max(sweep.waits_until_s - piece.to_s, model.cycle_s)
    return bool(
        ends_s > piece.shift_ends_s or saving > cost - straight_cost or model.rules.shortcuts
    )


@inlined
def _go_off_duty(plan: Plan, parked: Record, parent: int) -> None:
    """Time at a yard is free, so only the earliest and the cheapest arrival matter."""
    for moment_s in (parked.from_s, cheapest_s(parked)):
        home = draft(plan.pieces, YARD_ROW, parked, moment_s, moment_s)
        home.cost, home.shift_ends_s = cost_at(parked, moment_s, 0.0), NEVER
        home.parent, home.parent_left_s = parent, home.left_s
        keep(plan.pieces, YARD_ROW, 0.0)
        if parked.slope >= 0:
            return


@kernel
def _drive(plan: Plan, piece: Record, here: int, there: int, release_s: int, row: int) -> None:
    model, pieces, wage = plan.model, plan.pieces, plan.model.tariff.per_s
    from_s, last_s = piece.from_s, min(piece.shift_ends_s, pieces.sweep.last_s)
    if pieces.sweep.sign == FORWARDS:
        origin, site, from_s = here, there, max(from_s, release_s)
    else:
        origin, site, last_s = there, here, min(last_s, -release_s)
    drive_s = model.arcs[origin, site].time_s
    if from_s + drive_s > last_s or drive_s == NO_ROAD_S:
        return
    if model.rules.traffic:
        _drive_in_traffic(plan, piece, origin, site, from_s, last_s, row)
        return
    driven = draft(pieces, row, piece, from_s, from_s + drive_s)
    driven.to_s = min(max(piece.to_s, from_s) + drive_s, last_s)
    driven.cost = cost_at(piece, from_s, wage) + wage * drive_s + road_cost(model, origin, site)
    keep(pieces, row, wage)


@kernel
def _drive_in_traffic(
    plan: Plan, piece: Record, origin: int, site: int, from_s: int, last_s: int, row: int
) -> None:
    """Cuts a piece where the leg's speed changes, but strides over the changes that lie close."""
    model, to_s = plan.model, max(piece.to_s, from_s)
    if plan.pieces.sweep.sign == FORWARDS:
        leaves_s, last_leaves_s = from_s, to_s
        if arrival_s(model, origin, site, to_s) > last_s:
            last_leaves_s = latest_departure_s(model, origin, site, last_s)
    else:
        leaves_s = max(latest_departure_s(model, origin, site, -to_s), -last_s)
        last_leaves_s = latest_departure_s(model, origin, site, -from_s)
    stride_s = (last_leaves_s - leaves_s) // (plan.pieces.rows.shape[1] * 2)
    stride_s = max(stride_s, plan.pieces.sweep.stride_s)
    arrives_s = arrival_s(model, origin, site, leaves_s)
    while leaves_s <= last_leaves_s:
        next_s = min(leaves_s + stride_s, last_leaves_s)
        next_arrives_s = arrival_s(model, origin, site, next_s) if next_s > leaves_s else arrives_s
        has_jump = next_arrives_s - arrives_s > _STEEPEST * (next_s - leaves_s)
        if has_jump or next_s < last_leaves_s:
            next_s = next_change_s(model, origin, site, leaves_s if has_jump else next_s)
            next_s = min(next_s, last_leaves_s)
            next_arrives_s = arrival_s(model, origin, site, next_s)
        if plan.pieces.sweep.sign == FORWARDS:
            ends_s = leaves_s, next_s, arrives_s, next_arrives_s
        else:
            ends_s = -next_arrives_s, -arrives_s, -next_s, -leaves_s
        _add_leg(plan, piece, ends_s, road_cost(model, origin, site), row)
        if next_s == last_leaves_s:
            return
        leaves_s, arrives_s = next_s, next_arrives_s


@inlined
def _add_leg(
    plan: Plan, piece: Record, ends_s: tuple[int, int, int, int], charge: float, row: int
) -> None:
    """For the first and the last moment of setting off, and then the two of being there."""
    (first_s, last_s, from_s, to_s), wage = ends_s, plan.model.tariff.per_s
    first_cost = cost_at(piece, first_s, wage) + wage * (from_s - first_s) + charge
    last_cost = cost_at(piece, last_s, wage) + wage * (to_s - last_s) + charge
    driven = draft(plan.pieces, row, piece, first_s if to_s > from_s else last_s, from_s)
    driven.cost = first_cost if to_s > from_s else last_cost
    if last_cost - first_cost < wage * (to_s - from_s) and to_s > from_s:
        driven.to_s, driven.slope = to_s, (last_cost - first_cost) / (to_s - from_s)
        driven.left_slope = (left_at_s(piece, last_s) - driven.left_s) / (to_s - from_s)
    keep(plan.pieces, row, wage)


@inlined
def _span(period: Record, sign: int) -> tuple[int, int]:
    if sign == FORWARDS:
        return period.opens_s, period.closes_s
    return -period.closes_s, -period.opens_s


@kernel
def _first_span(periods: Records, first: int, end: int, moment_s: int, sign: int) -> int:
    """The first period of a range that a sweep has not passed. It may lie outside the range."""
    period = period_at(periods, first, end, sign * moment_s)
    if sign != FORWARDS and (period == end or periods[period].opens_s > -moment_s):
        return period - 1
    return period
