"""Putting pending requests back, one at a time, each at its cheapest place."""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.insertion import insert, scan_route, supplies_digest
from ttcrp.solver.routing.model import NEVER, NONE
from ttcrp.solver.routing.own_trip import scan_own_trip
from ttcrp.solver.routing.rng import below, uniform

_IDLE_TRUCKS_TRIED = 8
_HOUR_S = 3600


@inlined
def penalty(search: Search, request: int) -> float:
    """What it costs the search to leave a request unserved."""
    control = search.control
    return float(control.unserved_cost + control.absence_cost * search.absences[request])


@kernel
def recreate(search: Search, allowance: float, slack: float) -> bool:
    """Inserts the pending requests. False as soon as that costs more than the allowance.

    Most drafts are rejected, and the sooner the better.
    """
    plan = search.plan
    _order_pending(search)
    for place in range(index_set.count(plan.pending)):
        request = plan.pending.items[place]
        if allowance < 0:
            return False
        if index_set.contains(plan.inserted, request):
            continue
        cost = penalty(search, request)
        if find_insertion(search, request, min(cost, allowance), slack):
            cost = plan.insertion.cost
            if not insert(plan, request):
                return False
            index_set.add(search.focus, plan.insertion.route)
        allowance -= cost
    return allowance >= 0


@kernel
def find_insertion(search: Search, request: int, most_cost: float, slack: float) -> bool:
    """Looks in the routes in focus and in idle trucks. The find is left in `plan.insertion`."""
    plan, control, best = search.plan, search.control, search.plan.insertion
    best.cost, best.route = most_cost, NONE
    supplies = supplies_digest(plan, request)
    if supplies == 0:
        return False
    for place in range(index_set.count(search.focus)):
        scan_route(plan, request, search.focus.items[place], supplies, slack)
    if plan.draft.score.trucks < control.fleet_limit and control.truck_cost < best.cost:
        _scan_idle_trucks(search, request)
    return bool(best.route != NONE)


@inlined
def _scan_idle_trucks(search: Search, request: int) -> None:
    """Tries a few idle trucks, and some more if none of those can serve the request."""
    plan = search.plan
    trucks = plan.model.trucks
    first, tried, last_tried = below(plan.rng, len(trucks)), 0, NONE
    for offset in range(len(trucks)):
        route = (first + offset) % len(trucks)
        if plan.draft.routes[route].drives or trucks[route].first_alike == last_tried:
            continue
        if uniform(plan.rng) >= plan.insertion.blink:
            scan_own_trip(plan, request, route, search.control.truck_cost)
        tried, last_tried = tried + 1, trucks[route].first_alike
        if tried >= _IDLE_TRUCKS_TRIED * (4 if plan.insertion.route == NONE else 1):
            return


@inlined
def _order_pending(search: Search) -> None:
    """Hard requests first, by a new random mix of what is hard. Now and then, by time instead."""
    plan, keys = search.plan, search.keys
    pending, rng = plan.pending, plan.rng
    by_hold, by_haul = 10 * uniform(rng), 16 * uniform(rng)
    by_rigidity, by_bulk = 8 * uniform(rng), 8 * uniform(rng)
    by_absence = uniform(rng) / 3 if search.control.absence_cost > 0 else 0.0
    by_time = (2 * below(rng, 2) - 1) / _HOUR_S * 3 if below(rng, 10) == 0 else 0.0
    for place in range(index_set.count(pending)):
        request = pending.items[place]
        traits = search.traits[request]
        key = uniform(rng) + by_hold * traits.hold + by_haul * traits.haul
        key += by_rigidity * traits.rigidity + by_bulk * traits.bulk
        key += by_absence * search.absences[request] + by_time * traits.due_s
        if index_set.contains(plan.unserved, request) and below(rng, 2) == 0:
            key = NEVER
        keys[request] = key
        for earlier in range(place - 1, -1, -1):
            if keys[pending.items[earlier]] >= key:
                break
            index_set.move_to(pending, request, earlier)
