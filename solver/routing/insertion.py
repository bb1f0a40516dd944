"""Finding and making the cheapest insertion of a request.

Set `plan.insertion.cost` to the most that is worth paying and its `route` to NONE, then scan
routes. Each scan overwrites `plan.insertion` if it finds something cheaper.

That cost includes a penalty on taking boxes out of their way: this one, and those that are aboard
on its detours. Such a ride uses up room that the requests still to come may need.
"""

from ttcrp.solver.compiling.jit import Record, inlined, kernel
from ttcrp.solver.routing import detour, index_set
from ttcrp.solver.routing.journal import touch
from ttcrp.solver.routing.load import fits, has_empty_trailer, may_leave, room_until_s
from ttcrp.solver.routing.model import (
    DROP,
    HITCH,
    NEVER,
    NONE,
    RETURN,
    STAY,
    Model,
    first_cut,
    take_task,
)
from ttcrp.solver.routing.plan import Plan, count_unserved, has_space
from ttcrp.solver.routing.schedule import DIGEST_FACTOR, reschedule
from ttcrp.solver.routing.stops import cheapest_option, cost_to, least_cost
from ttcrp.solver.routing.time_windows import departure_s, window
from ttcrp.solver.routing.trailers import cheapest_trailer, repair_trailer_stops
from ttcrp.solver.routing.trips import scan_trip, scan_trips

# With this much room a box can ride past many stops, and bounding its delivery beforehand pays.
_UNITS_OF_LONG_RIDES = 6


@inlined
def scan_route(plan: Plan, request: int, route: int, supplies: int, slack: float) -> None:
    """Looks for a cheaper insertion in a route, unless an earlier scan shows that there is none.

    `supplies` is what `supplies_digest` gives. A pickup whose detour alone exceeds the cheapest
    insertion by `slack` is not followed up, which under the triangle inequality loses nothing even
    at 0. The memory only ever skips a scan, so a clash of digests cannot make a plan invalid.
    """
    best, info = plan.insertion, plan.candidate.routes[route]
    memo = plan.memory[request, route & plan.memory_mask]
    digest = (info.digest + supplies) >> 32
    is_changed = index_set.contains(plan.touched, route)
    if is_changed or memo.digest != digest or memo.least_cost < best.cost:
        best.cost_in_route = best.cost + slack
        _scan_route(plan, request, route)
        if not is_changed:
            memo.digest, memo.least_cost = digest, best.cost_in_route


@kernel
def _scan_route(plan: Plan, request: int, route: int) -> None:
    model, info = plan.model, plan.candidate.routes[route]
    if not info.drives or not has_space(plan, info.length):
        return
    has_leeway = model.rules.outings or model.rules.assignments
    if not has_leeway or detour.open_scan(plan, request, route):
        _scan_places(plan, request, route)
    if has_leeway:
        plan.insertion.cost_in_route -= plan.insertion.leeway


@inlined
def _scan_places(plan: Plan, request: int, route: int) -> None:
    model, info = plan.model, plan.candidate.routes[route]
    is_hitch = model.rules.hitches and model.tasks[2 * request].kind == HITCH
    stays = model.rules.stays and model.requests[request].stay_task != NONE
    if not is_hitch and not stays:
        _scan_positions(plan, request, route)
    if stays or model.rules.hitches or model.rules.past or model.rules.equipment:
        scan_trips(plan, request, route)
    elif info.ends_by_drop:
        scan_trip(plan, request, route, info.length - 2, 0.0)


@inlined
def _scan_positions(plan: Plan, request: int, route: int) -> None:
    """Tries each place of the pickup at which the truck has a trailer with room."""
    model, stops = plan.model, plan.candidate.stops[route]
    last = plan.candidate.routes[route].length - 2
    pickup, delivery = model.tasks[2 * request], model.tasks[2 * request + 1]
    loaded_s = max(window(plan, pickup)[0], stops[0].departs_s) + pickup.service_s
    unloaded_s = max(delivery.opens_s, loaded_s) + delivery.service_s
    last_pickup_s = min(pickup.closes_s, window(plan, delivery)[1] - pickup.service_s)
    position = first_cut(model, route)
    # A drop saves the way to return the trailer. Before each hitch there may be such a way.
    saving = stops[last - 1].onward_cost + stops[last].onward_cost if delivery.kind == DROP else 0
    saving = NEVER if model.rules.hitches and delivery.kind == DROP else saving
    has_floors = model.trailer_units >= _UNITS_OF_LONG_RIDES and delivery.kind != DROP
    if has_floors:
        _note_floors(plan, delivery, route, position)
    while position < last and stops[position].departs_s <= last_pickup_s:
        stop, after = stops[position], stops[position + 1]
        if min(room_until_s(stop, pickup) - unloaded_s, after.latest_s - loaded_s) >= 0:
            extra = least_cost(model, pickup, stop.site, after.site) - stop.onward_cost
            is_promising = extra < plan.insertion.cost_in_route + saving
            if model.rules.outings and is_promising:
                is_promising = not _is_amid(model, request, stop, after)
            if is_promising and fits(model, stop, pickup):
                _scan_from(plan, request, route, position, saving, has_floors)
        position += 1


@inlined
def _is_amid(model: Model, request: int, before: Record, after: Record) -> bool:
    """Whether a place lies between like instant stops, at a site where the request has one too."""
    is_alike = model.tasks[before.task].kind == model.tasks[after.task].kind
    is_there = _is_done_at(model, 2 * request, after) or _is_done_at(model, 2 * request + 1, after)
    return bool(is_there and is_alike and before.site == after.site)


@inlined
def _is_done_at(model: Model, task: int, stop: Record) -> bool:
    return bool(
        model.instant[task] and model.instant[stop.task] and model.tasks[task].site == stop.site
    )


@kernel
def _note_floors(plan: Plan, delivery: Record, route: int, first: int) -> None:
    """For each position, the least that the delivery adds after that stop or any later one."""
    model, stops, floor = plan.model, plan.candidate.stops[route], NEVER
    unloaded_s = delivery.opens_s + delivery.service_s
    for position in range(plan.candidate.routes[route].length - 2, first, -1):
        stop, after = stops[position], stops[position + 1]
        if min(delivery.closes_s - stop.departs_s, after.latest_s - unloaded_s) >= 0:
            extra = least_cost(model, delivery, stop.site, after.site) - stop.onward_cost
            floor = min(floor, extra)
        plan.floors[position] = floor


@inlined
def _scan_from(
    plan: Plan, request: int, route: int, pickup_after: int, saving: int, has_floors: bool
) -> None:
    """Tries each place of the delivery, for one place of the pickup."""
    model, stops = plan.model, plan.candidate.stops[route]
    arcs, tasks = model.arcs, model.tasks
    pickup, delivery = tasks[2 * request], tasks[2 * request + 1]
    before, after = stops[pickup_after], stops[pickup_after + 1]

    # Straight to the delivery, an empty comes from the depot that suits the delivery site.
    if delivery.opens_s <= after.latest_s:
        direct = pickup.first_option
        if pickup.end_option - direct > 1:
            target = model.options[delivery.first_option].site
            due_s = after.latest_s - arcs[target, after.site].time_s - delivery.service_s
            due_s = min(due_s, window(plan, delivery)[1])
            direct, _ = cheapest_option(plan, pickup, before.site, before.departs_s, target, due_s)
        if direct != NONE:
            site = model.options[direct].site
            clock_s = departure_s(plan, pickup, before.site, before.departs_s, site)
            first_leg = arcs[before.site, site].cost
            _try_delivery(
                plan,
                request,
                route,
                pickup_after,
                direct,
                pickup_after,
                site,
                clock_s,
                first_leg,
                0,
            )
    if not fits(model, after, pickup):
        return
    option, cost = cheapest_option(
        plan, pickup, before.site, before.departs_s, after.site, after.latest_s
    )
    cost -= before.onward_cost
    if option == NONE:
        return
    site, position = model.options[option].site, pickup_after + 1
    clock_s = departure_s(plan, pickup, before.site, before.departs_s, site)
    ridden = arcs[site, after.site].cost - cost_to(model, delivery, site)
    on_others = _penalty_on_load(plan, before, cost)
    while fits(model, stops[position], pickup):
        stop = stops[position]
        # An instant task is best done at the last call at its site before, or at the first after.
        if model.rules.outings and (
            _is_done_at(model, 2 * request, stop) or _is_done_at(model, 2 * request + 1, stop)
        ):
            return
        penalty = on_others + int(
            plan.insertion.detour_penalty * max(0, ridden + cost_to(model, delivery, stop.site))
        )
        floor = plan.floors[position] if has_floors else -saving
        if cost + penalty + floor >= plan.insertion.cost_in_route:
            return
        task = tasks[stop.task]
        site, clock_s = stop.site, departure_s(plan, task, site, clock_s, stop.site)
        if clock_s - task.service_s > stop.latest_s or clock_s > delivery.closes_s:
            return
        is_staying = model.rules.stays and task.kind == STAY
        if delivery.opens_s <= stops[position + 1].latest_s and not is_staying:
            _try_delivery(
                plan, request, route, pickup_after, option, position, site, clock_s, cost, penalty
            )
        position, ridden = position + 1, ridden + stop.onward_cost


@inlined
def _try_delivery(
    plan: Plan,
    request: int,
    route: int,
    pickup_after: int,
    pickup_option: int,
    delivery_after: int,
    origin: int,
    leaves_s: int,
    cost_so_far: int,
    penalty: int,
) -> None:
    model, stops, best = plan.model, plan.candidate.stops[route], plan.insertion
    delivery = model.tasks[2 * request + 1]
    before, after = stops[delivery_after], stops[delivery_after + 1]
    trailer_option, resume = NONE, delivery_after + 1
    least = least_cost(model, delivery, origin, after.site)
    to_pickup = cost_so_far if delivery_after == pickup_after else 0
    penalty += _penalty_on_load(plan, before, to_pickup + least - before.onward_cost)
    cost_so_far += penalty - before.onward_cost
    if delivery.kind != DROP:
        if cost_so_far + least >= best.cost_in_route:
            return
        option, cost = cheapest_option(plan, delivery, origin, leaves_s, after.site, after.latest_s)
    elif has_empty_trailer(model, before) and (
        not model.rules.equipment or may_leave(model, before.trailer, delivery)
    ):
        option, trailer_option, cost = _price_drop(plan, delivery, route, resume, origin, leaves_s)
        resume += trailer_option == NONE
    else:
        return
    if cost + cost_so_far < best.cost_in_route and option != NONE:
        detour.begin(plan, route, pickup_after)
        detour.append(plan, 2 * request, pickup_option)
        for position in range(pickup_after + 1, delivery_after + 1):
            detour.append_copy(plan, stops[position])
        detour.append(plan, 2 * request + 1, option)
        if trailer_option != NONE:
            detour.append(plan, take_task(model), trailer_option)
        detour.offer(plan, route, resume, float(cost + cost_so_far), float(penalty))


@inlined
def _penalty_on_load(plan: Plan, stop: Record, extra_cost: int) -> int:
    """For making the leg after a stop longer."""
    units = plan.model.trailer_units
    if plan.model.rules.equipment:
        units = plan.model.trailers[stop.trailer].units
    return int(plan.insertion.detour_penalty * (units - stop.room) * max(extra_cost, 0))


@kernel
def _price_drop(
    plan: Plan, delivery: Record, route: int, position: int, origin: int, leaves_s: int
) -> tuple[int, int, int]:
    """A drop just before `position`: its option, the next trailer's, and the cost from `origin`.

    If the trailer was to be returned there, no next one is needed.
    """
    model, stops = plan.model, plan.candidate.stops[route]
    after = stops[position]
    saves_return = model.tasks[after.task].kind == RETURN
    target = stops[position + 1] if saves_return else after
    due_s = target.latest_s if saves_return else NEVER
    option, cost = cheapest_option(plan, delivery, origin, leaves_s, target.site, due_s)
    if saves_return or option == NONE:
        return option, NONE, cost - after.onward_cost
    site = model.options[option].site
    departs_s = departure_s(plan, delivery, origin, leaves_s, site)
    if departs_s > after.latest_s:
        return NONE, NONE, NEVER
    trailer_option, cost = cheapest_trailer(plan, route, site, departs_s, position)
    option = NONE if trailer_option == NONE else option
    return option, trailer_option, cost + model.arcs[origin, site].cost


@kernel
def insert(plan: Plan, request: int) -> bool:
    """Makes the insertion in `plan.insertion`.

    Rarely False: a trailer that the request brings may have to go back to another site, and
    the scan checks the time for that only roughly.
    """
    model, route = plan.model, plan.insertion.route
    touch(plan, route)
    index_set.add(plan.inserted, request)
    count_unserved(plan, request, -1)
    detour.splice(plan, route)
    changes_trailer = model.rules.hitches or model.rules.stays or model.rules.equipment
    changes_trailer = changes_trailer or model.tasks[2 * request + 1].kind == DROP
    return (not changes_trailer or repair_trailer_stops(plan, route)) and reschedule(plan, route)


@inlined
def supplies_digest(plan: Plan, request: int) -> int:
    """A digest of what else than the route a request's insertion depends on. 0 if it has no site.

    That is the empties and trailers that are left, and its hand-over.
    """
    model = plan.model
    pickup, delivery = model.tasks[2 * request], model.tasks[2 * request + 1]
    digest = _options_digest(plan, pickup) if delivery.first_option < delivery.end_option else 0
    if digest != 0 and (delivery.kind == DROP or model.rules.hitches or model.rules.equipment):
        digest += _options_digest(plan, model.tasks[take_task(model)]) * DIGEST_FACTOR
    if digest != 0 and model.rules.links and model.requests[request].link != NONE:
        handover = plan.candidate.handovers[model.requests[request].link]
        digest += (handover.at_s * 2**16 + handover.return_task) * DIGEST_FACTOR
    return digest


@inlined
def _options_digest(plan: Plan, task: Record) -> int:
    digest = 0
    for option in range(task.first_option, task.end_option):
        is_left = plan.candidate.available[plan.model.options[option].pool] > 0
        digest = (digest + is_left) * DIGEST_FACTOR
    return digest
