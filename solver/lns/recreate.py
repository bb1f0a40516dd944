"""Putting loose requests back, one at a time, each at its cheapest place."""

from ttcrp.problem.instance import TRAILER_UNITS
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import sets
from ttcrp.solver.routing.chance import below, uniform
from ttcrp.solver.routing.insertion import insert, scan_route, supplies_digest
from ttcrp.solver.routing.jit import inlined, kernel
from ttcrp.solver.routing.model import NONE
from ttcrp.solver.routing.own_trip import scan_own_trip

_IDLE_TRUCKS_TRIED = 8


@inlined
def penalty(search: Search, request: int) -> float:
    """What it costs the search to leave a request unserved."""
    control = search.control
    return float(control.unserved_cost + control.absence_cost * search.absences[request])


@kernel
def recreate(search: Search, allowance: float) -> float:
    """Inserts the loose requests, and gives what is left of the allowance.

    Insertions and penalties are paid from it. Most drafts are rejected, so this stops as soon as it
    is spent.
    """
    plan = search.plan
    _order_loose(search)
    for place in range(sets.count(plan.loose)):
        request = plan.loose.items[place]
        if sets.contains(plan.placed, request):
            continue
        if allowance < 0:
            break
        cost = penalty(search, request)
        if find_insertion(search, request, min(cost, allowance)):
            cost = plan.insertion.cost
            if not insert(plan, request):
                return -1.0
            sets.add(search.focus, plan.insertion.route)
        allowance -= cost
    return allowance


@kernel
def find_insertion(search: Search, request: int, most_cost: float) -> bool:
    """Looks in the routes in focus and in idle trucks. The find is left in `plan.insertion`."""
    plan, control = search.plan, search.control
    best = plan.insertion
    best.cost, best.route = most_cost, NONE
    supplies = supplies_digest(plan, request)
    if supplies == 0:
        return False
    best.blink, slack = search.p[6], control.slack * search.p[7]
    for place in range(sets.count(search.focus)):
        route = search.focus.items[place]
        if place < sets.count(plan.touched) and uniform(plan.generator) < search.p[34]:
            continue
        scan_route(
            plan,
            request,
            route,
            supplies,
            control.slack * search.p[26] if sets.contains(plan.touched, route) else slack,
        )
    if plan.draft.score.trucks < control.fleet_limit and control.truck_cost < best.cost:
        _scan_idle_trucks(search, request)
    return bool(best.route != NONE)


@inlined
def _scan_idle_trucks(search: Search, request: int) -> None:
    """Tries a few idle trucks, or as many as it takes to find one that can serve the request."""
    plan = search.plan
    trucks = plan.model.trucks
    first, tried, last_tried = below(plan.generator, len(trucks)), 0, NONE
    for offset in range(len(trucks)):
        route = (first + offset) % len(trucks)
        if plan.draft.routes[route].drives or trucks[route].first_alike == last_tried:
            continue
        if uniform(plan.generator) >= search.p[6]:
            scan_own_trip(plan, request, route, search.control.truck_cost)
        tried, last_tried = tried + 1, trucks[route].first_alike
        if tried >= _IDLE_TRUCKS_TRIED and plan.insertion.route != NONE:
            return
        if tried >= 4 * _IDLE_TRUCKS_TRIED:
            return


@kernel
def _order_loose(search: Search) -> None:
    plan, keys, p = search.plan, search.keys, search.p
    tasks, loose, generator = plan.model.tasks, plan.loose, plan.generator
    rule = uniform(generator) * (p[8] + p[9] + p[10] + p[11] + p[12])
    for place in range(sets.count(loose)):
        request = loose.items[place]
        pickup, delivery = tasks[2 * request], tasks[2 * request + 1]
        key = uniform(generator)
        if rule < p[8]:
            key += min(pickup.closes_s, delivery.closes_s)
        elif rule < p[8] + p[9]:
            key = (
                -float(
                    max(
                        delivery.opens_s - pickup.closes_s,
                        min(pickup.opens_s - delivery.closes_s, 0),
                        -1e6,
                    )
                )
                + key * p[13]
            )
        elif rule < p[8] + p[9] + p[10]:
            key -= search.absences[request]
        elif rule < p[8] + p[9] + p[10] + p[11]:
            key -= (
                1.0 * (delivery.opens_s > pickup.closes_s)
                + 1.0 * (pickup.room_change == -TRAILER_UNITS)
                + 1.0 * (pickup.opens_s > -(2**59))
            )
        if sets.contains(plan.unserved, request) and uniform(generator) < p[14]:
            key = -1e30
        keys[request] = key
        for earlier in range(place - 1, -1, -1):
            if keys[loose.items[earlier]] <= key:
                break
            sets.move_to(loose, request, earlier)
