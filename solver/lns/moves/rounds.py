"""The moves for rounds, as `routing/rounds.py` describes them.

A route is then its *calls* away from the yard. The other moves make room by taking out all that is
aboard, which here is the whole route.
"""

from ttcrp.solver.compiling.jit import Record, inlined, kernel, switched
from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.repair.placing import insert_found
from ttcrp.solver.lns.state import Search, take_lowest
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.journal import touch
from ttcrp.solver.routing.model import NEVER, NONE
from ttcrp.solver.routing.plan import Plan, has_space
from ttcrp.solver.routing.removal import mark_stops, remove_and_repair, remove_marked, repair_route
from ttcrp.solver.routing.rng import below, uniform
from ttcrp.solver.routing.stops import copy_choice, fill_stop, release
from ttcrp.solver.routing.time_windows import reaches
from ttcrp.solver.routing.trips import scan_idle_truck


@switched
def remove_calls(search: Search) -> bool:
    """Removes strings of calls, some with a gap, from the routes that pass near a random one."""
    plan, rng = search.plan, search.plan.rng
    route = index_set.any_member(search.sample, rng)
    seed = plan.candidate.stops[route, _any_call(plan, route)]
    site, moment_s = seed.site, seed.departs_s + seed.put_off_s
    request = seed.task >> 1
    by_time = tuning.ROUNDS_WEIGHT_OF_TIME * uniform(rng)
    for place in range(index_set.count(search.sample)):
        distance, _ = _nearest_call(plan, search.sample.items[place], site, moment_s, by_time)
        search.keys[place] = distance * (1 + uniform(rng))
    for _ in range(1 + below(rng, search.control.max_strings)):
        route = take_lowest(search)
        if route == NONE:
            break
        _, centre = _nearest_call(plan, route, site, moment_s, by_time)
        length = 1 + below(rng, search.control.max_string_length)
        gap = below(rng, 2) * below(rng, length)
        first, cut = centre - below(rng, length + gap), below(rng, length)
        for step in range(length):
            position = first + step + gap * (step > cut)
            if 0 < position < plan.candidate.routes[route].length and _is_call(
                plan, route, position
            ):
                mark_stops(plan, route, position, position + 1)
        if not remove_and_repair(plan, route):
            return False
    is_out = index_set.contains(plan.pending, request)
    return not is_out or uniform(rng) > tuning.ROUNDS_LAUNCH_PROBABILITY or _launch(search, request)


@switched
def swap_last_calls(search: Search) -> bool:
    """Swaps the calls after a random one for those of another route, which may be idle (2-opt*)."""
    plan, rng = search.plan, search.plan.rng
    route = index_set.any_member(search.sample, rng)
    cut = _any_call(plan, route) - below(rng, 2)
    other, other_cut = _idle_truck(search), 0
    if other == NONE or uniform(rng) > tuning.ROUNDS_SPLIT_PROBABILITY:
        other, other_cut = _best_partner(search, route, cut)
    if other == NONE:
        return False
    length, other_length = plan.candidate.routes[route].length, plan.candidate.routes[other].length
    if not has_space(plan, min(length + other_length, 2 * plan.model.request_count)):
        return False
    index_set.add(search.sample, other)
    for each, position in ((route, cut), (other, other_cut)):
        touch(plan, each)
        end = min(position + 1 + below(rng, 3), plan.candidate.routes[each].length)
        mark_stops(plan, each, max(position + 1 - below(rng, 3), 0), end)
    middle = _copy_calls(plan, route, 1, cut + 1, 0)
    middle = _copy_calls(plan, other, other_cut + 1, other_length - 1, middle)
    end = _copy_calls(plan, other, 1, other_cut + 1, middle)
    end = _copy_calls(plan, route, cut + 1, length - 1, end)
    _write_round(plan, route, 0, middle)
    _write_round(plan, other, middle, end)
    return repair_route(plan, route) and repair_route(plan, other)


@kernel
def _launch(search: Search, request: int) -> bool:
    """Starts a round that would never pay for its first call alone."""
    best, route = search.plan.insertion, _idle_truck(search)
    best.cost, best.route = NEVER, NONE
    if route != NONE:
        scan_idle_truck(search.plan, request, route, 0.0)
    return best.route == NONE or insert_found(search, request)


@kernel
def _idle_truck(search: Search) -> int:
    """A random truck, if it is idle and may be used. Or else NONE."""
    plan = search.plan
    route = below(plan.rng, len(plan.model.trucks))
    may_drive = (
        search.own_trucks[route] and plan.candidate.score.trucks < search.control.fleet_limit
    )
    return route if may_drive and not plan.candidate.routes[route].drives else NONE


@inlined
def _is_call(plan: Plan, route: int, position: int) -> bool:
    """Of a request with two instant ends, the delivery is the call."""
    task = plan.candidate.stops[route, position].task
    if task >= 2 * plan.model.request_count:
        return False
    return bool(not plan.model.instant[task] or (task & 1 and plan.model.instant[task ^ 1]))


@kernel
def _any_call(plan: Plan, route: int) -> int:
    while True:
        position = below(plan.rng, plan.candidate.routes[route].length)
        if _is_call(plan, route, position):
            return position


@kernel
def _nearest_call(
    plan: Plan, route: int, site: int, moment_s: int, by_time: float
) -> tuple[float, int]:
    least, nearest, arcs = float(NEVER), NONE, plan.model.arcs
    for position in range(1, plan.candidate.routes[route].length - 1):
        stop = plan.candidate.stops[route, position]
        distance = min(arcs[site, stop.site].time_s, arcs[stop.site, site].time_s)
        distance += by_time * abs(stop.departs_s + stop.put_off_s - moment_s)
        if distance < least and _is_call(plan, route, position):
            least, nearest = distance, position
    return least, nearest


@inlined
def _best_partner(search: Search, route: int, cut: int) -> tuple[int, int]:
    """The route, and the position in it, at which both could go on most cheaply, with noise."""
    plan, arcs = search.plan, search.plan.model.arcs
    before, after = plan.candidate.stops[route, cut], plan.candidate.stops[route, cut + 1]
    best_other, best_cut, least = NONE, NONE, float(NEVER)
    for place in range(index_set.count(search.sample)):
        other = search.sample.items[place]
        for position in range(1, 0 if other == route else plan.candidate.routes[other].length - 2):
            left, right = (
                plan.candidate.stops[other, position],
                plan.candidate.stops[other, position + 1],
            )
            if left.site == right.site or before.site == left.site or after.site == right.site:
                continue
            cost = arcs[before.site, right.site].cost + arcs[left.site, after.site].cost
            cost += search.control.typical_leg * uniform(plan.rng) - left.onward_cost
            if cost < least and _can_go_on(plan, before, right) and _can_go_on(plan, left, after):
                best_other, best_cut, least = other, position, cost
    return best_other, best_cut


@kernel
def _can_go_on(plan: Plan, before: Record, after: Record) -> bool:
    return reaches(plan.model, before.site, before.departs_s, after)


@kernel
def _copy_calls(plan: Plan, route: int, first: int, end: int, count: int) -> int:
    """From a range of positions to the scratch, which has so many already. Gives the new count."""
    for position in range(first, end):
        if _is_call(plan, route, position):
            copy_choice(plan.candidate.stops[route, position], plan.scratch[count])
            count += 1
    return count


@kernel
def _write_round(plan: Plan, route: int, first: int, end: int) -> None:
    """Makes a route of calls in the scratch, less those that are pending. It has no trailer yet."""
    stops, info = plan.candidate.stops[route], plan.candidate.routes[route]
    for position in range(1, info.length - 1):
        release(plan, stops[position])
    copy_choice(stops[info.length - 1], stops[1 + 2 * (end - first)])
    info.length = 1
    for stage in range(3):  # loading at the yard, the calls, and unloading at the yard
        for index in range(first, end):
            call = int(plan.scratch[index].task)
            if stage == 1 or (stage == 0) == bool(call & 1):
                task = call ^ (stage != 1)
                fill_stop(plan, stops[info.length], task, plan.model.tasks[task].first_option)
                info.length += 1
    info.length += 1
    remove_marked(plan, route)
