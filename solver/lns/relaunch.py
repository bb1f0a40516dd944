"""Starting a route afresh on an idle truck whose shift suits the unserved requests.

Where trailers or trucks are scarce, a truck on a short shift can hold on to one that a truck on a
longer shift would make more of. No move that keeps the route can find that out.
"""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.lns.placing import mark_unserved
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.model import NONE, fixed_stops
from ttcrp.solver.routing.removal import mark_stops, remove_and_repair
from ttcrp.solver.routing.rng import below, uniform

_MOST_RETRIED = 30
_MOST_TRUCKS_RATED = 200
_NOISE = 0.5


@kernel
def relaunch(search: Search) -> bool:
    """Empties the shorter of two routes, and names the only idle truck that may replace it."""
    plan, rng = search.plan, search.plan.rng
    routes, trucks = plan.draft.routes, len(plan.model.trucks)
    route, other = index_set.any_member(search.focus, rng), index_set.any_member(search.focus, rng)
    route = route if routes[route].length <= routes[other].length else other
    if fixed_stops(plan.model, route) > 1:
        return False
    for place in range(min(index_set.count(plan.unserved), _MOST_RETRIED)):
        request = index_set.draw(plan.unserved, place, rng)
        if not search.barred[request]:
            mark_unserved(plan, request)
    mark_stops(plan, route, 1, routes[route].length)
    first, best, best_rating = below(rng, trucks), NONE, 0.0
    for offset in range(min(trucks, _MOST_TRUCKS_RATED)):
        truck = (first + offset) % trucks
        is_unlike = plan.model.trucks[truck].first_alike != plan.model.trucks[route].first_alike
        if is_unlike and not routes[truck].drives and search.own_trucks[truck]:
            rating = _requests_in_shift(search, truck) * (1 + _NOISE * uniform(rng))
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
