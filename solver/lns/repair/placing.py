"""Finding the cheapest place for one request, and what it costs to leave it out."""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.insertion import insert, scan_route, supplies_digest
from ttcrp.solver.routing.links import other_leg
from ttcrp.solver.routing.model import NONE, may_serve
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.rng import below, uniform
from ttcrp.solver.routing.trips import scan_idle_truck


@inlined
def penalty(search: Search, request: int) -> float:
    """What it costs the search to leave a request unserved."""
    control, left = search.control, search.plan.model.requests[request]
    cost = control.unserved_cost * left.worth + control.absence_cost * search.absences[request]
    return float(cost + left.fee + control.subsidy if search.plan.model.rules.outings else cost)


@inlined
def candidate_cost(search: Search) -> float:
    """Of its routes and its trucks."""
    score = search.plan.candidate.score
    return float(score.cost + search.control.truck_cost * score.trucks)


@inlined
def mark_unserved(plan: Plan, request: int) -> None:
    """Makes an unserved request pending, with its other leg if that is unserved too."""
    index_set.add(plan.pending, request)
    other = other_leg(plan, request) if plan.model.rules.links else NONE
    if other != NONE and index_set.contains(plan.unserved, other):
        index_set.add(plan.pending, other)


@kernel
def find_insertion(search: Search, request: int, most_cost: float, slack: float) -> bool:
    """Looks in the sampled routes and in idle trucks. The find is left in `plan.insertion`."""
    plan, control, best = search.plan, search.control, search.plan.insertion
    best.cost, best.route = most_cost, NONE
    supplies = supplies_digest(plan, request)
    if supplies == 0:
        return False
    # Room has been made only in the changed routes, which come first. Of the others a share is
    # enough, unless no place has been found for a request that is expected to have one.
    changed = min(index_set.count(plan.touched), index_set.count(search.sample))
    others = index_set.count(search.sample) - changed
    share = control.scanned_share * (tuning.SHORT_SCANNED_SHARE if control.is_short else 1.0)
    first, scanned = below(plan.rng, others), share * others - uniform(plan.rng)
    is_long_shot = control.is_short and index_set.contains(plan.unserved, request)
    for step in range(changed + others):
        if step - changed >= scanned and step >= changed and (best.route != NONE or is_long_shot):
            break
        place = step + first * (step >= changed)
        place -= others * (place >= changed + others)
        scan_route(plan, request, search.sample.items[place], supplies, slack)
    if plan.candidate.score.trucks < control.fleet_limit and control.truck_cost < best.cost:
        _scan_idle_trucks(search, request)
    return bool(best.route != NONE)


@inlined
def insert_found(search: Search, request: int) -> bool:
    """False if the candidate is then infeasible."""
    plan, route = search.plan, search.plan.insertion.route
    index_set.add(search.sample, route)
    if not index_set.contains(plan.touched, route):
        place = min(index_set.count(plan.touched), index_set.count(search.sample) - 1)
        index_set.move_to(search.sample, route, place)
    return insert(search.plan, request)


@inlined
def _scan_idle_trucks(search: Search, request: int) -> None:
    """Tries a few idle trucks, and some more if none of those can serve the request."""
    plan = search.plan
    trucks, named = plan.model.trucks, search.control.idle_truck
    if named != NONE and not plan.candidate.routes[named].drives:
        scan_idle_truck(plan, request, named, search.control.truck_cost)
        return
    usual = plan.model.requests[request].usual_truck if plan.model.rules.assignments else NONE
    if usual != NONE and search.own_trucks[usual] and not plan.candidate.routes[usual].drives:
        scan_idle_truck(plan, request, usual, search.control.truck_cost)
    truck_cost = search.control.truck_cost
    if plan.model.rules.rounds:
        # At the same cost, a round is freer on a truck of its own.
        truck_cost -= tuning.ROUNDS_IDLE_BONUS * search.control.typical_leg
    first, tried, last_tried = below(plan.rng, len(trucks)), 0, NONE
    for offset in range(len(trucks)):
        route = (first + offset) % len(trucks)
        is_idle = search.own_trucks[route] and not plan.candidate.routes[route].drives
        if not is_idle or trucks[route].first_alike == last_tried:
            continue
        if plan.model.rules.assignments and not may_serve(plan.model, request, route):
            continue
        scan_idle_truck(plan, request, route, truck_cost)
        tried, last_tried = tried + 1, trucks[route].first_alike
        if tried >= tuning.IDLE_TRUCKS_TRIED * (4 if plan.insertion.route == NONE else 1):
            return
