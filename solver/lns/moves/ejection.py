"""Making room for one request, in the routes that pass closest to both of its ends in time."""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.moves.strings import remove_string
from ttcrp.solver.lns.state import Search, take_lowest
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.model import NEVER, NONE, first_cut
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.removal import mark_aboard, mark_stops, remove_and_repair
from ttcrp.solver.routing.rng import below, uniform
from ttcrp.solver.routing.stops import any_position, least_cost


@kernel
def eject_for(search: Search, request: int) -> bool:
    """Makes room for an unserved request, or with NONE for one that it takes from a long leg."""
    plan, rng = search.plan, search.plan.rng
    if request == NONE:
        route, position = _dear_stop(search)
        request = plan.model.tasks[plan.candidate.stops[route, position].task].request
        if (
            not remove_string(plan, route, position, tuning.EJECTION_STRING_LENGTH, False)
            or request == plan.model.request_count
        ):
            return False
    for place in range(index_set.count(search.sample)):
        route = search.sample.items[place]
        detour = (
            NEVER if index_set.contains(plan.touched, route) else _passage(plan, request, route)[0]
        )
        search.keys[place] = detour + tuning.EJECTION_NOISE * search.control.typical_leg * uniform(
            rng
        )
    for _ in range(1 + below(rng, tuning.EJECTION_ROUTES)):
        route = take_lowest(search)
        if route == NONE:
            break
        _, first, last = _passage(plan, request, route)
        mark_aboard(plan, route, first)
        end = min(last + 1 + below(rng, 2), first + 1 + tuning.EJECTION_PASSAGE_LENGTH)
        mark_stops(plan, route, first + below(rng, 2), end)
        if not remove_and_repair(plan, route):
            return False
    return True


@inlined
def _dear_stop(search: Search) -> tuple[int, int]:
    """Of three random stops, the route and position of the one with the longest legs."""
    plan = search.plan
    dearest_route, dearest_position, most = NONE, NONE, -1
    for _ in range(3):
        route = index_set.any_member(search.sample, plan.rng)
        position = any_position(plan, route, 2, plan.candidate.routes[route].length - 2)
        stops = plan.candidate.stops[route]
        cost = stops[position - 1].onward_cost + stops[position].onward_cost
        if cost > most:
            dearest_route, dearest_position, most = route, position, cost
    return dearest_route, dearest_position


@kernel
def _passage(plan: Plan, request: int, route: int) -> tuple[int, int, int]:
    """The least detour for a request if load did not matter, and after which two stops it is."""
    stops = plan.candidate.stops[route]
    pickup, delivery = plan.model.tasks[2 * request], plan.model.tasks[2 * request + 1]
    pickup_cost, pickup_after, cost, first, last = NEVER, 1, NEVER, 1, 1
    for position in range(first_cut(plan.model, route), plan.candidate.routes[route].length - 2):
        stop, after = stops[position], stops[position + 1]
        if stop.departs_s > delivery.closes_s:
            break
        if after.latest_s < pickup.opens_s:
            continue
        if stop.departs_s <= pickup.closes_s:
            detour = least_cost(plan.model, pickup, stop.site, after.site) - stop.onward_cost
            if detour <= pickup_cost:
                pickup_cost, pickup_after = detour, position
        if after.latest_s >= delivery.opens_s:
            detour = least_cost(plan.model, delivery, stop.site, after.site) - stop.onward_cost
            if pickup_cost + detour < cost:
                cost, first, last = pickup_cost + detour, pickup_after, position
    return cost, first, last
