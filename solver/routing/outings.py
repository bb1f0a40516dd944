"""Choosing a route's parks and departures, under shifts or prices, and pricing a detour in it.

A route holds only its work. Before each stop the truck may go home first, and each outing may be
put off; a sweep along the route finds the cheapest way. Driving limits are left to `trials.py`.
"""

from ttcrp.solver.compiling.jit import Record, Records, behind, inlined, kernel
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.model import NEVER, NONE, fixed_stops, is_joined
from ttcrp.solver.routing.pieces import (
    BACKWARDS,
    FORWARDS,
    ROAD_ROW,
    TRIAL_ROW,
    YARD_ROW,
    cheapest_meeting,
    cheapest_piece,
    cheapest_s,
    left_at_s,
    stop_row,
)
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.rng import uniform
from ttcrp.solver.routing.sweeping import approach, serve, set_out
from ttcrp.solver.routing.time_windows import (
    latest_start_s,
    period_at,
    start_s,
    window,
)
from ttcrp.solver.routing.traffic import arrival_s, latest_departure_s

_NO_WAY = 2.0 * NEVER
_SLOW_DETOURS_A_BLINK = 4
_MOST_SLOWED = 3


@behind("outings")
def plan_outings(plan: Plan, route: int, visits: Records) -> bool:
    """Fills in the visits of a route that drives. False if it fits no shifts."""
    model, pieces, stops = plan.model, plan.pieces, plan.candidate.stops[route]
    first, last = fixed_stops(model, route), plan.candidate.routes[route].length - 1
    for position in range(first, last + 1):
        visit = visits[position]
        visit.park = visit.left_s = visit.to_park_s = NONE
    if is_home(plan, route):
        visits[last].left_s = visits[last].ready_s = model.trucks[route].ready_s
        return True
    slot = _slot(plan, route)
    if not _sweep_forwards(plan, route, slot):
        return False
    index, _ = cheapest_piece(pieces, stop_row(pieces, slot, last, FORWARDS))
    piece = pieces.rows[stop_row(pieces, slot, last, FORWARDS), index]
    left_s, home_s = left_at_s(piece, cheapest_s(piece)), NEVER
    while True:
        # A departure is read off a line, which may only come near the truth.
        home_s = min(home_s, piece.shift_ends_s)
        left_s = min(left_s, _last_departure_s(plan, route, piece, last, visits, home_s))
        if piece.first > last:
            visits[first].to_park_s = left_s  # from one yard straight to another
        else:
            visits[piece.first].park, visits[piece.first].left_s = piece.park, left_s
        if piece.park == NONE:
            break
        last, home_s, left_s = piece.first - 1, left_s, piece.parent_left_s
        piece = pieces.rows[stop_row(pieces, slot, last, FORWARDS), piece.parent]
    _time_visits(plan, route, visits)
    for position in range(first, plan.candidate.routes[route].length):
        row, earliest_s = stop_row(pieces, slot, position, FORWARDS), visits[position].ready_s
        for index in range(pieces.counts[row]):
            earliest_s = min(earliest_s, pieces.rows[row, index].from_s)
        stops[position].departs_s = earliest_s
    return True


@behind("outings")
def price_detour(plan: Plan, route: int, most: float) -> float:
    """What a route costs more with `plan.detour` in it. Anything above `most` may be given so."""
    model, pieces, info = plan.model, plan.pieces, plan.candidate.routes[route]
    detour, span, sweep = plan.detour.stops, plan.detour.span, pieces.sweep
    rejoins, slot = span.resume < info.length, _slot(plan, route)
    is_under_way = info.drives and not is_home(plan, route)
    after, first, end, resume = span.after, 1, span.length, span.resume
    if is_under_way and rejoins:
        after, first, end, resume = _core(plan, route)
        if model.rules.traffic and _is_slow(plan, route, after, first, end, resume, most):
            return _NO_WAY
    source, cost, to_come = TRIAL_ROW, 0.0, 0.0
    last, following = detour[end - 1], plan.candidate.stops[route, min(resume, info.length - 1)]
    behind = stop_row(pieces, slot, resume, BACKWARDS)
    if is_under_way:
        swept = pieces.slots[slot]
        is_known = swept.route == route and swept.digest == info.digest
        if not is_known and not _sweep_forwards(plan, route, slot):
            return _NO_WAY
        source, cost = stop_row(pieces, slot, after, FORWARDS), swept.cost
    if rejoins:
        if not _sweep_backwards(plan, route, slot, resume):
            return _NO_WAY
        to_come = cheapest_piece(pieces, behind)[1] + model.arcs[last.site, following.site].cost
    # All of the detour is taken for one stop, which may begin any wait and has all still to come.
    waits_until_s, lasts_s = _planned_s(following) if rejoins else -NEVER, 0
    for step in range(first, end):
        before, task = detour[step - 1], model.tasks[detour[step].task]
        to_come += _least_cost(plan, before, detour[step])
        opens_s = max(window(plan, task)[0], model.pools[detour[step].pool].opens_s)
        waits_until_s = max(waits_until_s, opens_s - lasts_s)
        lasts_s += model.arcs[before.site, detour[step].site].time_s + task.service_s
    if rejoins:
        lasts_s += _planned_s(plan.candidate.stops[route, info.length - 1]) - _planned_s(following)
        lasts_s += model.arcs[last.site, following.site].time_s
    last_s = following.latest_s if rejoins else NEVER
    _aim(plan, FORWARDS, last_s, max(waits_until_s, detour[0].departs_s), waits_until_s, lasts_s)
    if not is_under_way:
        _begin(plan, route, source)
    for step in range(first, end):
        to_come -= _least_cost(plan, detour[step - 1], detour[step])
        sweep.most_cost = cost + most - to_come
        approach(plan, route, source, detour[step - 1], detour[step], 0)
        if not serve(plan, detour[step], TRIAL_ROW):
            return _NO_WAY
        source = TRIAL_ROW
    if not rejoins:
        return cheapest_piece(pieces, source)[1] - cost
    sweep.most_cost = cost + most - cheapest_piece(pieces, behind)[1]
    approach(plan, route, source, last, following, 0)
    return min(cheapest_meeting(pieces, ROAD_ROW, behind, model.tariff.per_s) - cost, _NO_WAY)


@inlined
def is_home(plan: Plan, route: int) -> bool:
    """Whether a truck stands off duty where its route ends, with nothing more to do."""
    stops, last = plan.candidate.stops[route], plan.candidate.routes[route].length - 1
    is_there = stops[last].site == stops[last - 1].site and not plan.model.trucks[route].is_out
    return bool(last - is_there < fixed_stops(plan.model, route))


@inlined
def _core(plan: Plan, route: int) -> tuple[int, int, int, int]:
    """The detour less what changes no time: a range of its stops, between two of the route's."""
    model, stops, detour = plan.model, plan.candidate.stops[route], plan.detour.stops
    span = plan.detour.span
    after, first, end, resume = int(span.after), 1, int(span.length), int(span.resume)
    while first < end:
        is_copy = after + 1 < resume and _is_same(detour[first], stops[after + 1])
        if not is_copy and not is_joined(model, detour[first - 1], detour[first]):
            break
        after, first = after + is_copy, first + 1
    while first < end:
        last = detour[end - 1]
        is_copy = after + 1 < resume and _is_same(last, stops[resume - 1])
        is_amid = model.instant[last.task] and is_joined(model, last, stops[resume])
        if not is_copy and not is_amid and not is_joined(model, detour[end - 2], last):
            break
        resume, end = resume - is_copy, end - 1
    return after, first, end, resume


@inlined
def _is_same(first: Record, second: Record) -> bool:
    return bool(
        first.task == second.task and first.site == second.site and first.pool == second.pool
    )


@kernel
def _is_slow(
    plan: Plan, route: int, after: int, first: int, end: int, resume: int, most: float
) -> bool:
    """Whether the detour's legs are too dear at about the hour that is planned.

    That is no proof, since the outing might move to another hour. So now and then it is overlooked.
    """
    model, stops, detour = plan.model, plan.candidate.stops[route], plan.detour.stops
    cost, clock_s = 0.0, _planned_s(stops[after])
    for step in range(first, end + 1):
        stop = detour[step] if step < end else stops[resume]
        task = model.tasks[stop.task]
        leg_cost, clock_s = _leg_cost(plan, detour[step - 1].site, stop, clock_s)
        cost += leg_cost + model.tariff.per_s * task.service_s
    for position in range(after + 1, resume + 1):
        before, stop = stops[position - 1], stops[position]
        cost -= _leg_cost(plan, before.site, stop, _planned_s(before))[0]
        cost -= model.tariff.per_s * model.tasks[stop.task].service_s
    cost -= plan.candidate.totals[route].leeway
    return cost > most and uniform(plan.rng) > _SLOW_DETOURS_A_BLINK * plan.insertion.blink  # type: ignore[no-any-return]


@kernel
def _leg_cost(plan: Plan, origin: int, stop: Record, leaves_s: int) -> tuple[float, int]:
    """At the nearest hour that suits the stop, and without a standstill. Also when that is done."""
    model, task, arc = plan.model, plan.model.tasks[stop.task], plan.model.arcs[origin, stop.site]
    leaves_s = min(leaves_s, task.closes_s - arc.time_s)
    arrives_s = arrival_s(model, origin, stop.site, leaves_s)
    slowed_s = min(arrives_s - leaves_s - arc.time_s, _MOST_SLOWED * arc.time_s)
    return arc.cost + model.tariff.per_s * slowed_s, max(arrives_s, task.opens_s) + task.service_s


@inlined
def _slot(plan: Plan, route: int) -> int:
    return (2 * route + index_set.contains(plan.touched, route)) & (len(plan.pieces.slots) - 1)


@inlined
def _planned_s(stop: Record) -> int:
    return int(stop.departs_s + stop.put_off_s)


@inlined
def _least_cost(plan: Plan, before: Record, stop: Record) -> float:
    service_s = plan.model.tasks[stop.task].service_s
    return float(plan.model.arcs[before.site, stop.site].cost + plan.model.tariff.per_s * service_s)


@inlined
def _aim(plan: Plan, sign: int, last_s: int, aim_s: int, waits_until_s: int, lasts_s: int) -> None:
    sweep = plan.pieces.sweep
    sweep.sign, sweep.last_s, sweep.aim_s, sweep.most_cost = sign, last_s, sign * aim_s, _NO_WAY
    sweep.waits_until_s, sweep.lasts_s = waits_until_s, lasts_s


@kernel
def _begin(plan: Plan, route: int, row: int) -> None:
    """Fills a row with the pieces of a truck at the last of its fixed stops."""
    model, pieces, truck = plan.model, plan.pieces, plan.model.trucks[route]
    piece = pieces.rows[row if truck.is_out else YARD_ROW, 0]
    piece.from_s = piece.to_s = piece.left_s = truck.ready_s
    piece.cost = piece.slope = piece.left_slope = 0.0
    piece.first, piece.park, piece.parent, piece.parent_left_s = truck.fixed_stops, NONE, 0, 0
    piece.shift_ends_s, pieces.counts[row] = model.shifts[truck.first_shift].closes_s, truck.is_out
    if not truck.is_out:
        set_out(plan, route, row, piece, model.tariff.per_outing)


@kernel
def _busy_s(plan: Plan, route: int, first: int, end: int) -> int:
    """How long it takes to drive to a range of stops and serve them, with no wait."""
    model, stops, busy_s = plan.model, plan.candidate.stops[route], 0
    for position in range(first, end):
        busy_s += model.arcs[stops[position - 1].site, stops[position].site].time_s
        busy_s += model.tasks[stops[position].task].service_s
    return busy_s


@kernel
def _sweep_forwards(plan: Plan, route: int, slot: int) -> bool:
    model, pieces, stops = plan.model, plan.pieces, plan.candidate.stops[route]
    info, swept = plan.candidate.routes[route], pieces.slots[slot]
    first, swept.route = fixed_stops(model, route), NONE
    ends_s, lasts_s = stops[info.length - 1].departs_s, _busy_s(plan, route, first, info.length)
    row = stop_row(pieces, slot, first - 1, FORWARDS)
    for position in range(first, info.length):
        stop = stops[position]
        aim_s = min(ends_s - lasts_s, max(stop.departs_s, model.dues[stop.task].due_s))
        _aim(plan, FORWARDS, stop.latest_s, aim_s, ends_s - lasts_s, lasts_s)
        if position == first:
            _begin(plan, route, row)
        approach(plan, route, row, stops[position - 1], stop, position)
        row = stop_row(pieces, slot, position, FORWARDS)
        if not serve(plan, stop, row):
            return False
        lasts_s -= _busy_s(plan, route, position, position + 1)
    swept.route, swept.digest, swept.known_from = route, info.digest, info.length
    swept.cost = cheapest_piece(pieces, row)[1]
    return True


@kernel
def _sweep_backwards(plan: Plan, route: int, slot: int, position: int) -> bool:
    """As far as a position, in a route that has been swept forwards."""
    pieces, stops = plan.pieces, plan.candidate.stops[route]
    swept, last = pieces.slots[slot], plan.candidate.routes[route].length - 1
    if swept.known_from <= position:
        return True
    lasts_s = _busy_s(plan, route, fixed_stops(plan.model, route), swept.known_from)
    while swept.known_from > position:
        at = swept.known_from - 1
        stop = stops[at]
        _aim(plan, BACKWARDS, -stop.departs_s, _planned_s(stop), -stop.departs_s, lasts_s)
        if at == last:
            home, pieces.counts[ROAD_ROW] = pieces.rows[YARD_ROW, 0], 0
            home.from_s = home.to_s = -_last_end_s(plan, route, stop)
            home.cost, home.park = 0.0, NONE
            set_out(plan, route, ROAD_ROW, home, 0.0)
        else:
            source = stop_row(pieces, slot, at + 1, BACKWARDS)
            approach(plan, route, source, stops[at + 1], stop, at)
        if not serve(plan, stop, stop_row(pieces, slot, at, BACKWARDS)):
            return False
        swept.known_from, lasts_s = at, lasts_s - _busy_s(plan, route, at, at + 1)
    return True


@inlined
def _last_end_s(plan: Plan, route: int, end: Record) -> int:
    """By which a route ends with one more request, in all likelihood: a shift past the horizon."""
    model, truck = plan.model, plan.model.trucks[route]
    moment_s = max(_planned_s(end), model.horizon_s) + model.longest_request_s
    shift = period_at(model.shifts, truck.first_shift, truck.end_shift, moment_s)
    moment_s = max(moment_s, model.shifts[min(shift + 1, truck.end_shift - 1)].opens_s)
    moment_s += model.longest_request_s
    return min(moment_s, window(plan, model.tasks[end.task])[1])


@inlined
def _last_departure_s(
    plan: Plan, route: int, piece: Record, last: int, visits: Records, home_s: int
) -> int:
    """Of a piece's outing, which ends by `home_s`: at `last`, or at the park that follows."""
    model, stops = plan.model, plan.candidate.stops[route]
    if last + 1 < plan.candidate.routes[route].length:
        home_s = latest_departure_s(model, stops[last].site, visits[last + 1].park, home_s)
    for position in range(last, piece.first - 1, -1):
        stop, origin = stops[position], int(stops[position - 1].site)
        origin = piece.park if position == piece.first and piece.park != NONE else origin
        starts_s = latest_start_s(plan, model.tasks[stop.task], stop.site, home_s)
        home_s = latest_departure_s(model, origin, stop.site, starts_s)
    return home_s


@inlined
def _time_visits(plan: Plan, route: int, visits: Records) -> None:
    """Once an outing has left, it does everything as soon as it can."""
    model, stops = plan.model, plan.candidate.stops[route]
    clock_s = model.trucks[route].ready_s
    for position in range(fixed_stops(model, route), plan.candidate.routes[route].length):
        stop, visit, origin = stops[position], visits[position], int(stops[position - 1].site)
        task = model.tasks[stop.task]
        if visit.park != NONE:
            visit.to_park_s = max(visit.to_park_s, clock_s)
            visit.parked_s = arrival_s(model, origin, visit.park, visit.to_park_s)
            origin, clock_s = visit.park, visit.parked_s
        visit.left_s = max(visit.left_s, clock_s, task.release_s)
        clock_s = arrival_s(model, origin, stop.site, visit.left_s)
        clock_s = start_s(plan, task, stop.site, max(clock_s, model.pools[stop.pool].opens_s))
        visit.ready_s = clock_s = clock_s + task.service_s
