"""Putting pending requests back, one at a time, each at its cheapest place."""

from ttcrp.solver.compiling.jit import inlined, kernel, switched
from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.repair.placing import candidate_cost, find_insertion, insert_found, penalty
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.links import (
    make_time_for,
    other_leg,
    pass_on_trailers,
    route_of,
    share_slack,
    withdraw,
)
from ttcrp.solver.routing.model import NEVER, NONE
from ttcrp.solver.routing.removal import has_begun
from ttcrp.solver.routing.rng import below, uniform

_HOUR_S = 3600
_LOST = 2.0 * NEVER
_PLACED, _NO_PLACE, _INFEASIBLE = range(3)


@kernel
def recreate(search: Search, allowance: float, slack: float) -> bool:
    """Inserts the pending requests. False as soon as that costs more than the allowance.

    Most candidates are rejected, and the sooner the better. So part of the allowance is kept back
    for what the requests still to come usually cost.
    """
    plan, usual_costs = search.plan, search.usual_costs
    _order_pending(search)
    # The more room a trailer has, the less it is worth keeping free.
    most_penalty = search.control.detour_penalty / plan.model.trailer_units if slack == 0 else 0.0
    plan.insertion.detour_penalty = most_penalty * uniform(plan.rng)
    share, reserve = tuning.RESERVED_SHARE if slack == 0 else 0.0, 0.0
    for place in range(index_set.count(plan.pending)):
        reserve += share * usual_costs[plan.pending.items[place]]
    for place in range(index_set.count(plan.pending)):
        request = plan.pending.items[place]
        if allowance < reserve:
            return False
        reserve -= share * usual_costs[request]
        if index_set.contains(plan.inserted, request):
            continue
        if plan.model.rules.links and plan.model.requests[request].link != NONE:
            allowance -= place_leg(search, place, allowance - reserve, slack)
            continue
        cost = penalty(search, request)
        if find_insertion(search, request, min(cost, allowance - reserve), slack):
            before = candidate_cost(search)
            if not insert_found(search, request):
                return False
            cost = candidate_cost(search) - before
            usual_cost = usual_costs[request] + tuning.FORGETTING * search.control.typical_leg
            usual_costs[request] = max(0.0, min(cost, usual_cost))
        allowance -= cost
    return allowance >= 0


@inlined
def _order_pending(search: Search) -> None:
    """Hard requests first, by a new random mix of what is hard. Now and then, by time instead."""
    plan, keys = search.plan, search.keys
    pending, rng = plan.pending, plan.rng
    by_hold, by_haul = 10 * uniform(rng), 16 * uniform(rng)
    by_rigidity, by_bulk = 8 * uniform(rng), 8 * uniform(rng)
    by_absence = 5 * uniform(rng) if search.control.absence_cost > 0 else 0.0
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


@switched
def place_leg(search: Search, place: int, allowance: float, slack: float) -> float:
    """Inserts the pending leg at a place, and the other leg if that is pending. Gives the cost.

    They may go on different trucks. If one of them fits nowhere, the other is taken out.
    """
    plan = search.plan
    leg = plan.pending.items[place]
    other, spent = other_leg(plan, leg), candidate_cost(search)
    forfeit = penalty(search, leg)
    most = min(forfeit + penalty(search, other), allowance)
    if route_of(plan, other) != NONE:
        forfeit += 0.0 if has_begun(plan, other) else penalty(search, other)
    elif plan.pending.places[other] < place:
        return forfeit
    else:
        # Mostly the first leg goes first, since the second depends on it for its trailer.
        is_first = leg == plan.model.links[plan.model.requests[leg].link].first
        if is_first == (below(plan.rng, 4) > 0):
            leg, other = other, leg
        outcome = _place(search, other, most, slack)
        if outcome != _PLACED:
            return forfeit if outcome == _NO_PLACE else _LOST
    outcome = _place(search, leg, most - (candidate_cost(search) - spent), slack)
    if outcome == _PLACED:
        is_feasible, forfeit = share_slack(plan, plan.model.requests[leg].link), 0.0
    else:
        is_feasible = outcome == _NO_PLACE and forfeit <= allowance
        is_feasible = is_feasible and (has_begun(plan, other) or withdraw(plan, other))
    return candidate_cost(search) - spent + forfeit if is_feasible else _LOST


@switched
def shift_handover(search: Search) -> bool:
    """Gives a route that is being rebuilt the slack of one of its links. False if that failed."""
    plan = search.plan
    if index_set.count(plan.touched) == 0:
        return True
    route = index_set.any_member(plan.touched, plan.rng)
    length = plan.candidate.routes[route].length
    for position in range(below(plan.rng, length), length):
        task = plan.model.tasks[plan.candidate.stops[route, position].task]
        if task.link != NONE and route_of(plan, other_leg(plan, task.request)) != NONE:
            return make_time_for(plan, task.request)
    return True


@kernel
def _place(search: Search, leg: int, most_cost: float, slack: float) -> int:
    plan = search.plan
    if not make_time_for(plan, leg):
        return _INFEASIBLE
    if not find_insertion(search, leg, most_cost, slack):
        return _NO_PLACE
    is_feasible = insert_found(search, leg) and pass_on_trailers(plan) == NONE
    return _PLACED if is_feasible else _INFEASIBLE
