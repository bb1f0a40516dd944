"""The moves that change which trailers, empties and trucks do the work."""

from ttcrp.solver.compiling.jit import Record, inlined, kernel, switched
from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.repair.placing import mark_unserved
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.journal import touch
from ttcrp.solver.routing.load import has_trailer, unloaded_position
from ttcrp.solver.routing.model import NO_POOL, NONE, Model, fixed_stops, take_task
from ttcrp.solver.routing.plan import Plan, has_space
from ttcrp.solver.routing.removal import mark_stops, remove_and_repair, repair_route
from ttcrp.solver.routing.rng import below, uniform
from ttcrp.solver.routing.stops import any_position, fill_stop, insert_stop, release
from ttcrp.solver.routing.trailers import return_task_at


@kernel
def swap_supplies(search: Search) -> bool:
    """Picks a stop that draws on a pool, and swaps with the partner that saves most nearby."""
    plan = search.plan
    model, rng = plan.model, plan.rng
    route = index_set.any_member(search.sample, rng)
    stops = plan.candidate.stops[route]
    position = any_position(plan, route, 1, plan.candidate.routes[route].length - 1)
    while position > 0 and stops[position].pool == NO_POOL:
        position -= 1
    if position < fixed_stops(plan.model, route):
        return False
    stop = stops[position]
    best_route, best_position, best_cost = NONE, NONE, 0.0
    for place in range(index_set.count(search.sample)):
        other = search.sample.items[place]
        for other_position in range(
            fixed_stops(model, other), plan.candidate.routes[other].length - 2
        ):
            partner = plan.candidate.stops[other, other_position]
            is_no_gain = partner.pool == stop.pool or partner.pool == NO_POOL
            if is_no_gain or not _can_swap(model, stop, partner):
                continue
            cost = float(
                _detour(plan, route, position, partner.site)
                + _detour(plan, other, other_position, stop.site)
            )
            cost += tuning.SUPPLY_NOISE * search.control.typical_leg * uniform(rng)
            if best_route == NONE or cost < best_cost:
                best_route, best_position, best_cost = other, other_position, cost
    if best_route == NONE:
        return False
    partner = plan.candidate.stops[best_route, best_position]
    stop.site, stop.pool, partner.site, partner.pool = (
        partner.site,
        partner.pool,
        stop.site,
        stop.pool,
    )
    touch(plan, route)
    touch(plan, best_route)
    return repair_route(plan, route) and repair_route(plan, best_route)


@inlined
def _can_swap(model: Model, stop: Record, partner: Record) -> bool:
    task, other = model.tasks[stop.task], model.tasks[partner.task]
    if task.first_option == other.first_option:
        return True
    is_alike = task.room_change == other.room_change
    return is_alike and _offers(model, task, partner.pool) and _offers(model, other, stop.pool)


@inlined
def _offers(model: Model, task: Record, pool: int) -> bool:
    option = task.first_option
    while option < task.end_option and model.options[option].pool != pool:
        option += 1
    return bool(option < task.end_option)


@inlined
def _detour(plan: Plan, route: int, position: int, site: int) -> int:
    """What it costs more to make a stop at another site."""
    arcs, stops = plan.model.arcs, plan.candidate.stops[route]
    before, stop, after = stops[position - 1], stops[position], stops[position + 1]
    return int(
        arcs[before.site, site].cost
        + arcs[site, after.site].cost
        - before.onward_cost
        - stop.onward_cost
    )


@kernel
def change_trailer(search: Search) -> bool:
    """Fetches a random trailer at a random place where nothing is aboard.

    It may go back nearer to the truck's end, or its depot may lie on a short cut.
    """
    plan, model = search.plan, search.plan.model
    route = index_set.any_member(search.sample, plan.rng)
    length, take = plan.candidate.routes[route].length, model.tasks[take_task(model)]
    cut = unloaded_position(plan, route, any_position(plan, route, 0, length - 1))
    if take.first_option == take.end_option or cut + 1 < fixed_stops(model, route):
        return False
    option = _any_option(plan, take_task(model))
    pool = model.options[option].pool
    if plan.candidate.available[pool] <= 0 or not has_space(plan, length):
        return False
    # With a trailer behind, that one goes back first. Without, the new one goes straight back.
    position, task = cut + 2, model.pools[pool].return_task
    if has_trailer(model, plan.candidate.stops[route, cut]):
        position, task = cut + 1, return_task_at(plan, route, cut)
    touch(plan, route)
    insert_stop(plan, route, cut + 1, take_task(model), option)
    insert_stop(plan, route, position, task, _any_option(plan, task))
    return repair_route(plan, route)


@switched
def change_option(search: Search) -> bool:
    """Gives a random stop another site or trailer. Under outings the nearest may be dear."""
    plan, model = search.plan, search.plan.model
    route = index_set.any_member(search.sample, plan.rng)
    stops, length = plan.candidate.stops[route], plan.candidate.routes[route].length
    touch(plan, route)
    for _ in range(1 + below(plan.rng, 3)):
        position = below(plan.rng, length)
        while position > 0 and model.tasks[stops[position].task].site != NONE:
            position -= 1
        if position < fixed_stops(model, route):
            continue
        stop = stops[position]
        option = _any_option(plan, stop.task)
        if plan.candidate.available[model.options[option].pool] > 0:
            release(plan, stop)
            fill_stop(plan, stop, stop.task, option)
    return repair_route(plan, route)


@switched
def empty_any_route(search: Search) -> bool:
    """Only so is a truck given up whose work is cheaper to subcontract, or to share out."""
    plan = search.plan
    route = index_set.any_member(search.sample, plan.rng)
    mark_stops(plan, route, 1, plan.candidate.routes[route].length)
    return remove_and_repair(plan, route)


@inlined
def _any_option(plan: Plan, task: int) -> int:
    first, end = plan.model.tasks[task].first_option, plan.model.tasks[task].end_option
    return int(first + below(plan.rng, end - first))


@kernel
def relaunch(search: Search) -> bool:
    """Empties the shorter of two routes, and names the only idle truck that may replace it.

    That is one whose shift suits the unserved requests. Where trailers are scarce, a truck on a
    short shift can hold on to one that a truck on a longer shift would make more of.
    """
    plan, rng = search.plan, search.plan.rng
    routes, trucks = plan.candidate.routes, len(plan.model.trucks)
    route, other = (
        index_set.any_member(search.sample, rng),
        index_set.any_member(search.sample, rng),
    )
    route = route if routes[route].length <= routes[other].length else other
    if fixed_stops(plan.model, route) > 1:
        return False
    for place in range(min(index_set.count(plan.unserved), tuning.RELAUNCH_REQUESTS)):
        request = index_set.draw(plan.unserved, place, rng)
        if not search.barred[request]:
            mark_unserved(plan, request)
    mark_stops(plan, route, 1, routes[route].length)
    first, best, best_rating = below(rng, trucks), NONE, 0.0
    for offset in range(min(trucks, tuning.RELAUNCH_TRUCKS_RATED)):
        truck = (first + offset) % trucks
        is_unlike = plan.model.trucks[truck].first_alike != plan.model.trucks[route].first_alike
        if is_unlike and not routes[truck].drives and search.own_trucks[truck]:
            rating = _requests_in_shift(search, truck) * (1 + tuning.RELAUNCH_NOISE * uniform(rng))
            if rating > best_rating:
                best, best_rating = truck, rating
    search.control.idle_truck = best
    return remove_and_repair(plan, route) and best != NONE


@inlined
def _requests_in_shift(search: Search, truck: int) -> int:
    """Of the pending ones."""
    model, pending = search.plan.model, search.plan.pending
    from_s, until_s = (
        model.trucks[truck].ready_s,
        model.tasks[model.trucks[truck].end_task].closes_s,
    )
    count = 0
    for place in range(index_set.count(pending)):
        pickup, delivery = (
            model.tasks[2 * pending.items[place]],
            model.tasks[2 * pending.items[place] + 1],
        )
        is_open = min(pickup.closes_s, delivery.closes_s) >= from_s
        count += is_open and max(pickup.opens_s, delivery.opens_s) <= until_s
    return count
