"""Removing strings of stops from the routes that pass near one place at one time.

After Christiaens and Vanden Berghe's slack induction by string removals (SISR).
"""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.state import Search, take_lowest
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.model import NEVER, NONE, first_cut, fixed_stops
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.removal import mark_aboard, mark_stops, remove_and_repair
from ttcrp.solver.routing.rng import below, uniform
from ttcrp.solver.routing.stops import any_position


@kernel
def remove_nearby_strings(search: Search, request: int) -> bool:
    """Around where an unserved request would be handled, or with NONE around a random stop."""
    plan, rng = search.plan, search.plan.rng
    site, moment_s = rank_routes(search, request)
    for _ in range(1 + below(rng, search.control.max_strings)):
        route = take_lowest(search)
        if route == NONE:
            break
        _, centre = _nearest_stop(plan, route, site, moment_s)
        is_split = uniform(rng) < tuning.STRING_SPLIT_PROBABILITY
        if not remove_string(plan, route, centre, search.control.max_string_length, is_split):
            return False
    return True


@kernel
def rank_routes(search: Search, request: int) -> tuple[int, int]:
    """Chooses a site and a moment, and keys each sampled route by about how near it passes."""
    plan = search.plan
    site, moment_s = _seed(search, request)
    for place in range(index_set.count(search.sample)):
        distance, _ = _nearest_stop(plan, search.sample.items[place], site, moment_s)
        search.keys[place] = distance * (1 + tuning.STRING_NOISE * uniform(plan.rng))
    return site, moment_s


@kernel
def remove_string(plan: Plan, route: int, centre: int, longest: int, is_split: bool) -> bool:
    """Removes the requests of a string around a position. False if the rest is infeasible.

    A string that is split leaves some stops in its middle.
    """
    rng, end = plan.rng, plan.candidate.routes[route].length - 1
    length = min(1 + below(rng, min(longest, end // 2 + 2)), end - 1)
    kept = below(rng, 1 + below(rng, end - length)) if is_split else 0
    span = length + kept
    first = min(max(fixed_stops(plan.model, route), centre - below(rng, span)), end - span)
    gap = first + below(rng, length + 1)
    mark_stops(plan, route, first, gap)
    mark_stops(plan, route, gap + kept, first + span)
    if uniform(rng) < tuning.STRING_ABOARD_PROBABILITY:
        mark_aboard(plan, route, centre)
    return remove_and_repair(plan, route)


@inlined
def position_at(plan: Plan, route: int, moment_s: int) -> int:
    """The first stop that a driving route leaves after a moment, its start and end aside."""
    stops, end = plan.candidate.stops[route], plan.candidate.routes[route].length - 1
    position = min(first_cut(plan.model, route), end - 1)
    span = end - position
    while span > 1:
        half = span // 2
        position += half * (stops[position + half - 1].departs_s < moment_s)
        span -= half
    return position


@inlined
def _seed(search: Search, request: int) -> tuple[int, int]:
    plan = search.plan
    model, rng = plan.model, plan.rng
    route = index_set.any_member(search.sample, rng)
    stop = plan.candidate.stops[
        route, any_position(plan, route, 1, plan.candidate.routes[route].length - 1)
    ]
    if request == NONE:
        return stop.site, stop.departs_s
    task = model.tasks[2 * request + below(rng, 2)]
    option = task.first_option + below(rng, task.end_option - task.first_option)
    first_s = max(task.opens_s, model.tasks[2 * request].opens_s)
    last_s = min(task.closes_s, model.tasks[2 * request + 1].closes_s)
    moment_s = min(max(stop.departs_s, first_s), last_s)
    if first_s > -NEVER and last_s < NEVER:
        moment_s = first_s + below(rng, last_s - first_s)
    return model.options[option].site, moment_s


@kernel
def _nearest_stop(plan: Plan, route: int, site: int, moment_s: int) -> tuple[float, int]:
    """Of the two stops around a moment, how far the nearer is in seconds, and its position."""
    later = position_at(plan, route, moment_s)
    least, nearest = float(NEVER), later
    for position in range(max(1, later - 1), later + 1):
        stop = plan.candidate.stops[route, position]
        gap_s = max(0, stop.departs_s - moment_s, moment_s - stop.latest_s)
        distance = plan.model.arcs[site, stop.site].time_s + tuning.STRING_WEIGHT_OF_WAITING * gap_s
        if distance < least:
            least, nearest = distance, position
    return least, nearest
