"""Letting the end of a route grow again, by a short branch and bound over a few requests.

Insertion reaches only routes whose every part is feasible and worth having alone. Where matrices
break the triangle inequality, a request may be on time only thanks to another, or thanks to a
change of trailer on the way. Growing a route stop by stop can reach them all.
"""

from ttcrp.solver.compiling.jit import Record, inlined, kernel, switched
from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.repair.placing import penalty
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.links import other_leg, route_of
from ttcrp.solver.routing.load import carry_on, has_empty_trailer, has_trailer, unloaded_position
from ttcrp.solver.routing.model import (
    END,
    HITCH,
    LIMITS,
    NEVER,
    NONE,
    STAY,
    fixed_stops,
    is_pickup,
    may_serve,
    take_task,
)
from ttcrp.solver.routing.plan import Plan, count_unserved, has_space
from ttcrp.solver.routing.removal import mark_stops, remove_marked, repair_route
from ttcrp.solver.routing.rng import below
from ttcrp.solver.routing.stops import fill_stop, release
from ttcrp.solver.routing.time_windows import MISSED, booked_departure_s
from ttcrp.solver.routing.trailers import return_task_at


@kernel
def regrow(search: Search) -> bool:
    """Cuts a route where nothing is aboard, and finds the best way on for some pending requests."""
    plan, rng = search.plan, search.plan.rng
    route = below(rng, len(plan.model.trucks))
    stops, info = plan.candidate.stops[route], plan.candidate.routes[route]
    is_barred = not info.drives and plan.candidate.score.trucks >= search.control.fleet_limit
    if is_barred or not search.own_trucks[route]:
        return False
    index_set.add(search.sample, route)
    cut = unloaded_position(plan, route, below(rng, info.length - 1) * below(rng, 2))
    if cut + 1 < fixed_stops(plan.model, route):
        return False
    mark_stops(plan, route, cut + 1, info.length)
    remove_marked(plan, route)
    while info.length > cut + 1:
        _retract(plan, route)
    wanted = min(index_set.count(plan.pending), tuning.REGROW_REQUESTS)
    wanted -= below(rng, wanted) * below(rng, 2)
    for place in range(wanted):
        index_set.draw(plan.pending, place, rng)
    length = _branch(search, route, wanted)
    while info.length > cut + 1:
        _retract(plan, route)
    for position in range(cut + 1, length):
        stops[position] = plan.scratch[position]
        plan.candidate.available[stops[position].pool] -= 1
        _append(plan, route)
    return length != NONE and repair_route(plan, route)


@inlined
def _branch(search: Search, route: int, wanted: int) -> int:
    """Searches depth first. Leaves the best route in the scratch route, and gives its length."""
    plan, trail = search.plan, search.trail
    stops, info = plan.candidate.stops[route], plan.candidate.routes[route]
    root, best_length, best_gain = info.length, NONE, -float(NEVER)
    trail[0].place, trail[0].option, trail[0].gain = 0, 0, 0.0
    for _ in range(tuning.REGROW_NODES):
        depth = info.length - root
        is_open = depth + 1 < len(trail) and has_space(plan, info.length - 4)
        if is_open and _extend(search, route, depth, wanted):
            gain, last = trail[depth + 1].gain, stops[info.length - 1]
            if plan.model.tasks[last.task].kind != END:
                if gain + _hope(search, route, wanted) > best_gain:
                    continue
            elif gain > best_gain:
                best_length, best_gain = info.length, gain
                for position in range(root, info.length):
                    plan.scratch[position] = stops[position]
        elif depth == 0:
            break
        _retract(plan, route)
    return best_length


@inlined
def _extend(search: Search, route: int, depth: int, wanted: int) -> bool:
    """Appends the next stop that has not been tried at this depth, if one is on time."""
    plan, model = search.plan, search.plan.model
    node, child = search.trail[depth], search.trail[depth + 1]
    length = plan.candidate.routes[route].length
    last, stop = plan.candidate.stops[route, length - 1], plan.candidate.stops[route, length]
    while node.place < wanted + 2:
        number = _next_task(plan, route, node.place, wanted)
        task = model.tasks[max(number, 0)]
        if model.rules.links and number != NONE and not _clear_way(plan, route, task):
            number = NONE
        while number != NONE and task.first_option + node.option < task.end_option:
            option = task.first_option + node.option
            node.option += 1
            site, pool = model.options[option].site, model.options[option].pool
            stop.task, stop.pool = number, pool
            stop.departs_s = booked_departure_s(plan, task, last.site, last.departs_s, site, pool)
            # The cheapest option may be the one that a rest makes late, so some are overlooked.
            is_rough = model.rules.trials or model.rules.outings
            is_overlooked = is_rough and below(plan.rng, tuning.REGROW_OPTIONS_A_BLINK) == 0
            is_left = plan.candidate.available[pool] > 0 and not is_overlooked
            if stop.departs_s < MISSED and is_left and carry_on(plan, route, last, task, stop):
                fill_stop(plan, stop, number, option)
                _append(plan, route)
                prize = penalty(search, task.request) if is_pickup(task.kind) else 0.0
                child.gain = node.gain + prize - model.arcs[last.site, site].cost
                child.place, child.option = 0, 0
                return True
        node.place, node.option = node.place + 1, 0
    return False


@inlined
def _next_task(plan: Plan, route: int, place: int, wanted: int) -> int:
    """The task that the pending request at `place` allows next, or past them the truck's own."""
    model, stops, length = (
        plan.model,
        plan.candidate.stops[route],
        plan.candidate.routes[route].length,
    )
    last = stops[length - 1]
    if model.tasks[last.task].kind == STAY:
        return int(last.task + 1) if place == 0 else NONE
    if place >= wanted and has_trailer(model, last):
        may_return = place == wanted and has_empty_trailer(model, last)
        return return_task_at(plan, route, length - 1) if may_return else NONE
    if place >= wanted:
        return int(model.trucks[route].end_task) if place == wanted else take_task(model)
    request = plan.pending.items[place]
    if not index_set.contains(plan.inserted, request):
        if model.rules.assignments and not may_serve(model, request, route):
            return NONE
        is_hitch = model.tasks[2 * request].kind == HITCH
        return int(2 * request) if is_hitch != has_trailer(model, last) else NONE
    done, stay_task = _last_task(plan, route, request), model.requests[request].stay_task
    if done == 2 * request and stay_task != NONE:
        return int(stay_task)
    return NONE if done == 2 * request + 1 else int(2 * request + 1)


@switched
def _clear_way(plan: Plan, route: int, task: Record) -> bool:
    """Where neither leg of a link is in a route, the first goes first, and as late as it likes."""
    if task.link == NONE or route_of(plan, other_leg(plan, task.request)) != NONE:
        return True
    link = plan.model.links[task.link]
    if is_pickup(task.kind):
        is_in = index_set.contains(plan.inserted, link.first)
        return is_in and _last_task(plan, route, link.first) == 2 * link.first + 1
    plan.candidate.handovers[task.link].at_s = link.latest_s
    return True


@switched
def _hand_over(plan: Plan, route: int, task: Record) -> None:
    """Lets a second leg that is in no route follow the delivery that is being appended."""
    if task.link == NONE or is_pickup(task.kind):
        return
    handover, position = plan.candidate.handovers[task.link], plan.candidate.routes[route].length
    if handover.second_route == NONE:
        handover.return_task = return_task_at(plan, route, position)
        started_s = plan.candidate.stops[route, position].departs_s - task.service_s
        # The times here leave out rests, so some room is left for them now and then.
        rests_s = below(plan.rng, 2) * below(plan.rng, 2 * plan.model.limits[LIMITS - 1].pause_s)
        handover.at_s = started_s + plan.model.links[task.link].lag_s + rests_s


@inlined
def _hope(search: Search, route: int, wanted: int) -> float:
    """No more can be gained from here: the penalties of the requests that are still in time."""
    plan = search.plan
    clock_s = plan.candidate.stops[route, plan.candidate.routes[route].length - 1].departs_s
    hope = 0.0
    for place in range(wanted):
        request = plan.pending.items[place]
        is_late = clock_s > plan.model.tasks[2 * request + 1].closes_s
        if index_set.contains(plan.inserted, request):
            if is_late and _last_task(plan, route, request) != 2 * request + 1:
                return -2.0 * NEVER
        elif not is_late and clock_s <= plan.model.tasks[2 * request].closes_s:
            hope += penalty(search, request)
    return hope


@inlined
def _last_task(plan: Plan, route: int, request: int) -> int:
    """The last that is done of a request that this route has picked up."""
    position = plan.candidate.routes[route].length - 1
    while plan.model.tasks[plan.candidate.stops[route, position].task].request != request:
        position -= 1
    return int(plan.candidate.stops[route, position].task)


@inlined
def _append(plan: Plan, route: int) -> None:
    """Takes the stop that stands after the route's last into the route."""
    task = plan.model.tasks[plan.candidate.stops[route, plan.candidate.routes[route].length].task]
    if plan.model.rules.links:
        _hand_over(plan, route, task)
    plan.candidate.routes[route].length += 1
    if is_pickup(task.kind):
        index_set.add(plan.inserted, task.request)
        count_unserved(plan, task.request, -1)


@kernel
def _retract(plan: Plan, route: int) -> None:
    plan.candidate.routes[route].length -= 1
    stop = plan.candidate.stops[route, plan.candidate.routes[route].length]
    release(plan, stop)
    task = plan.model.tasks[stop.task]
    if is_pickup(task.kind):
        index_set.discard(plan.inserted, task.request)
        count_unserved(plan, task.request, 1)
