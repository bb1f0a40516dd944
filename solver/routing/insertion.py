"""Finding and making the cheapest insertion of a request.

Set `plan.insertion.cost` to the most that is worth paying and its `route` to NONE, then scan
routes. Each scan overwrites `plan.insertion` if it finds something cheaper.
"""

from ttcrp.problem import TRAILER_UNITS
from ttcrp.solver.compiling.jit import Record, inlined, kernel
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.journal import touch
from ttcrp.solver.routing.model import DROP, NEVER, NONE, RETURN, take_task
from ttcrp.solver.routing.own_trip import append_own_trip, scan_own_trip
from ttcrp.solver.routing.plan import REMEMBERED_ROUTES, Plan, has_space
from ttcrp.solver.routing.rng import uniform
from ttcrp.solver.routing.schedule import DIGEST_FACTOR, reschedule
from ttcrp.solver.routing.stops import cheapest_option, departure_s, insert_stop
from ttcrp.solver.routing.trailers import cheapest_trailer, repair_trailer_stops


@inlined
def scan_route(plan: Plan, request: int, route: int, supplies: int, slack: float) -> None:
    """Looks for a cheaper insertion in a route, unless an earlier scan shows that there is none.

    `supplies` is what `supplies_digest` gives. A pickup whose detour alone exceeds the cheapest
    insertion by `slack` is not followed up, which under the triangle inequality loses nothing even
    at 0. The memory only ever skips a scan, so a clash of digests cannot make a plan invalid.
    """
    best, info = plan.insertion, plan.draft.routes[route]
    memo = plan.memory[request, route & (REMEMBERED_ROUTES - 1)]
    digest = (info.digest + supplies) >> 32
    if memo.digest != digest or memo.least_cost < best.cost:
        best.cost_in_route = best.cost + slack
        _scan_positions(plan, request, route)
        if not index_set.contains(plan.touched, route):
            memo.digest, memo.least_cost = digest, best.cost_in_route


@kernel
def _scan_positions(plan: Plan, request: int, route: int) -> None:
    tasks, stops = plan.model.tasks, plan.draft.stops[route]
    last = plan.draft.routes[route].length - 2
    if not has_space(plan, last + 2):
        return
    pickup, delivery = tasks[2 * request], tasks[2 * request + 1]
    loaded_s = max(pickup.opens_s, stops[0].departs_s) + pickup.service_s
    unloaded_s = max(delivery.opens_s, loaded_s) + delivery.service_s
    last_pickup_s = min(pickup.closes_s, delivery.closes_s - pickup.service_s)
    is_40ft = pickup.room_change == -TRAILER_UNITS
    may_save = delivery.kind == DROP and last > 0
    saving = stops[last - 1].onward_cost + stops[last].onward_cost if may_save else 0
    position = 1
    while position < last and stops[position].departs_s <= last_pickup_s:
        stop = stops[position]
        room_until_s = stop.room_40ft_until_s if is_40ft else stop.room_20ft_until_s
        after = stops[position + 1]
        if min(room_until_s - unloaded_s, after.latest_s - loaded_s) >= 0:
            detour = least_cost(plan, pickup, stop.site, after.site) - stop.onward_cost
            if detour < plan.insertion.cost_in_route + saving:
                _scan_from(plan, request, route, position)
        position += 1
    if tasks[stops[last].task].kind == DROP:
        scan_own_trip(plan, request, route, 0.0)
        plan.insertion.cost_in_route = min(plan.insertion.cost_in_route, plan.insertion.cost)


@inlined
def least_cost(plan: Plan, task: Record, origin: int, target: int) -> int:
    """No way between two sites that does a request's task is cheaper."""
    arcs = plan.model.arcs
    if task.site == NONE:
        return int(arcs[origin, target].cost_by_depot)
    return int(arcs[origin, task.site].cost + arcs[task.site, target].cost)


@inlined
def _scan_from(plan: Plan, request: int, route: int, pickup_after: int) -> None:
    """Tries each place of the delivery, for one place of the pickup."""
    model, stops = plan.model, plan.draft.stops[route]
    arcs, tasks = model.arcs, model.tasks
    pickup, delivery = tasks[2 * request], tasks[2 * request + 1]
    before, after = stops[pickup_after], stops[pickup_after + 1]

    # Straight to the delivery, an empty comes from the depot that suits the delivery site.
    if delivery.opens_s <= after.latest_s:
        direct = pickup.first_option
        if pickup.end_option - direct > 1:
            target = model.options[delivery.first_option].site
            due_s = after.latest_s - arcs[target, after.site].time_s - delivery.service_s
            direct, _ = cheapest_option(
                plan, pickup, before.site, before.departs_s, target, min(due_s, delivery.closes_s)
            )
        if direct != NONE:
            site = model.options[direct].site
            clock_s = departure_s(model, pickup, before.site, before.departs_s, site)
            first_leg = arcs[before.site, site].cost
            _try_delivery(
                plan, request, route, pickup_after, direct, pickup_after, site, clock_s, first_leg
            )
    if after.room + pickup.room_change < 0:
        return
    option, cost = cheapest_option(
        plan, pickup, before.site, before.departs_s, after.site, after.latest_s
    )
    cost -= before.onward_cost
    if option == NONE:
        return
    site, position = model.options[option].site, pickup_after + 1
    clock_s = departure_s(model, pickup, before.site, before.departs_s, site)
    while stops[position].room + pickup.room_change >= 0:
        stop = stops[position]
        task, arrives_s = tasks[stop.task], clock_s + arcs[site, stop.site].time_s
        site, clock_s = stop.site, max(arrives_s, task.opens_s) + task.service_s
        if arrives_s > stop.latest_s or clock_s > delivery.closes_s:
            return
        if delivery.opens_s <= stops[position + 1].latest_s:
            _try_delivery(plan, request, route, pickup_after, option, position, site, clock_s, cost)
        position += 1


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
) -> None:
    stops, best = plan.draft.stops[route], plan.insertion
    delivery = plan.model.tasks[2 * request + 1]
    before, after = stops[delivery_after], stops[delivery_after + 1]
    trailer_option = NONE
    cost_so_far -= before.onward_cost
    if delivery.kind != DROP:
        if cost_so_far + least_cost(plan, delivery, origin, after.site) >= best.cost_in_route:
            return
        option, cost = cheapest_option(plan, delivery, origin, leaves_s, after.site, after.latest_s)
    elif before.room == TRAILER_UNITS:
        option, trailer_option, cost = _price_drop(
            plan, delivery, route, delivery_after + 1, origin, leaves_s
        )
    else:
        return
    cost += cost_so_far
    if cost < best.cost_in_route and option != NONE:
        best.cost_in_route = cost
        if cost < best.cost and uniform(plan.rng) >= best.blink:
            best.cost, best.route = cost, route
            best.pickup_after, best.pickup_option = pickup_after, pickup_option
            best.delivery_after, best.delivery_option = delivery_after, option
            best.trailer_option, best.end_option = trailer_option, NONE


@kernel
def _price_drop(
    plan: Plan, delivery: Record, route: int, position: int, origin: int, leaves_s: int
) -> tuple[int, int, int]:
    """A drop just before `position`: its option, the next trailer's, and the cost from `origin`."""
    model, stops = plan.model, plan.draft.stops[route]
    after = stops[position]
    saves_return = model.tasks[after.task].kind == RETURN
    target = stops[position + 1] if saves_return else after
    due_s = target.latest_s if saves_return else NEVER
    option, cost = cheapest_option(plan, delivery, origin, leaves_s, target.site, due_s)
    if saves_return or option == NONE:
        return option, NONE, cost - after.onward_cost
    site = model.options[option].site
    departs_s = departure_s(model, delivery, origin, leaves_s, site)
    if departs_s > after.latest_s:
        return NONE, NONE, NEVER
    trailer_option, cost = cheapest_trailer(plan, route, site, departs_s, position)
    option = NONE if trailer_option == NONE else option
    return option, trailer_option, cost + model.arcs[origin, site].cost


@kernel
def insert(plan: Plan, request: int) -> bool:
    """Makes the insertion in `plan.insertion`.

    Rarely False: the trailer fetched after a drop may have to go back to another site, and
    the scan checks the time for that only roughly.
    """
    best = plan.insertion
    route = best.route
    touch(plan, route)
    index_set.add(plan.inserted, request)
    plan.draft.score.unserved -= 1
    if best.end_option != NONE:
        append_own_trip(plan, request)
        return reschedule(plan, route)
    position = best.delivery_after + 1
    if best.trailer_option != NONE:
        insert_stop(plan, route, position, take_task(plan.model), best.trailer_option)
    insert_stop(plan, route, position, 2 * request + 1, best.delivery_option)
    insert_stop(plan, route, best.pickup_after + 1, 2 * request, best.pickup_option)
    if plan.model.tasks[2 * request + 1].kind == DROP and not repair_trailer_stops(plan, route):
        return False
    return reschedule(plan, route)


@inlined
def supplies_digest(plan: Plan, request: int) -> int:
    """A digest of the empties and trailers that are left for a request. 0 if it has no site."""
    model = plan.model
    pickup, delivery = model.tasks[2 * request], model.tasks[2 * request + 1]
    digest = _options_digest(plan, pickup) if delivery.first_option < delivery.end_option else 0
    if digest != 0 and delivery.kind == DROP:
        digest += _options_digest(plan, model.tasks[take_task(model)]) * DIGEST_FACTOR
    return digest


@inlined
def _options_digest(plan: Plan, task: Record) -> int:
    digest = 0
    for option in range(task.first_option, task.end_option):
        is_left = plan.draft.available[plan.model.options[option].pool] > 0
        digest = (digest + is_left) * DIGEST_FACTOR
    return digest
