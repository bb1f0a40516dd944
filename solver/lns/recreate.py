"""Putting pending requests back, one at a time, each at its cheapest place."""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.lns.legs import place_leg
from ttcrp.solver.lns.placing import draft_cost, find_insertion, insert_found, penalty
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.model import NEVER, NONE
from ttcrp.solver.routing.rng import below, uniform

_HOUR_S = 3600
_RESERVED_SHARE = 0.8
_MOST_TOLL = 0.8  # for a trailer of one unit: the more room there is, the less it is worth
_FORGETTING = 0.1  # in typical legs, at each insertion


@kernel
def recreate(search: Search, allowance: float, slack: float) -> bool:
    """Inserts the pending requests. False as soon as that costs more than the allowance.

    Most drafts are rejected, and the sooner the better. So part of the allowance is kept back for
    what the requests still to come usually cost.
    """
    plan, usual_costs = search.plan, search.usual_costs
    _order_pending(search)
    most_toll = _MOST_TOLL / plan.model.trailer_units if slack == 0 else 0.0
    plan.insertion.toll = most_toll * uniform(plan.rng)
    share, reserve = _RESERVED_SHARE if slack == 0 else 0.0, 0.0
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
            before = draft_cost(search)
            if not insert_found(search, request):
                return False
            cost = draft_cost(search) - before
            usual_cost = usual_costs[request] + _FORGETTING * search.control.typical_leg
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
