"""Putting back the legs of an order that may go on different trucks: both of them, or neither."""

from ttcrp.solver.compiling.jit import kernel, switched
from ttcrp.solver.lns.placing import draft_cost, find_insertion, insert_found, penalty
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
from ttcrp.solver.routing.rng import below

_LOST = 2.0 * NEVER
_PLACED, _NO_PLACE, _INFEASIBLE = range(3)


@switched
def place_leg(search: Search, place: int, allowance: float, slack: float) -> float:
    """Inserts the pending leg at a place, and the other leg if that is pending. Gives the cost.

    If one of them fits nowhere, the other is taken out.
    """
    plan = search.plan
    leg = plan.pending.items[place]
    other, spent = other_leg(plan, leg), draft_cost(search)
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
    outcome = _place(search, leg, most - (draft_cost(search) - spent), slack)
    if outcome == _PLACED:
        is_feasible, forfeit = share_slack(plan, plan.model.requests[leg].link), 0.0
    else:
        is_feasible = outcome == _NO_PLACE and forfeit <= allowance
        is_feasible = is_feasible and (has_begun(plan, other) or withdraw(plan, other))
    return draft_cost(search) - spent + forfeit if is_feasible else _LOST


@switched
def shift_handover(search: Search) -> bool:
    """Gives a route that is being rebuilt the slack of one of its links. False if that failed."""
    plan = search.plan
    if index_set.count(plan.touched) == 0:
        return True
    route = index_set.any_member(plan.touched, plan.rng)
    length = plan.draft.routes[route].length
    for position in range(below(plan.rng, length), length):
        task = plan.model.tasks[plan.draft.stops[route, position].task]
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
