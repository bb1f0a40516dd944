"""One step of the search: disturb the draft, put it together again, and accept it or not."""

import math

from ttcrp.solver.lns.disturb import disturb, disturb_oddly
from ttcrp.solver.lns.focus import choose_focus
from ttcrp.solver.lns.recreate import find_insertion, penalty, recreate
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import sets
from ttcrp.solver.routing.chance import uniform
from ttcrp.solver.routing.insertion import insert
from ttcrp.solver.routing.jit import entry_point, inlined, kernel
from ttcrp.solver.routing.journal import commit, roll_back
from ttcrp.solver.routing.model import NONE
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.reference import by_reference
from ttcrp.solver.routing.removal import loosen_stops, remove_loose, settle
from ttcrp.solver.routing.resiting import resite

_MOST_ROUTES_IN_FOCUS = 32
_LEAST_ROUTES_IN_FOCUS = 8
_REQUESTS_IN_FOCUS = 500
_ROUTES_IN_BUILDING = 256
# In typical legs: how far an unfinished draft may overshoot, since short cuts and better depots
# may yet bring it back. Odd moves are there for short cuts, so they get more.
_OVERSHOOT = 0.4
_ODD_OVERSHOOT = 10.0


@entry_point
def iterate(whole_search: Search, most_steps: int) -> int:
    """Inserts unbuilt requests while there are any, or else searches. Gives the steps done."""
    search = by_reference(whole_search)
    plan, control = search.plan, search.control
    if control.route_to_empty != NONE:
        _empty_route(plan, control.route_to_empty)
        control.route_to_empty = NONE
    steps = 0
    while steps < most_steps and not plan.halt.raised:
        if _build(search) if control.unbuilt > 0 else _step(search):
            commit(plan)
        else:
            roll_back(plan)
        steps += 1
        if plan.accepted.score.unserved <= control.goal_unserved:
            break
    return steps


@inlined
def _empty_route(plan: Plan, route: int) -> None:
    loosen_stops(plan, route, 1, plan.draft.routes[route].length)
    remove_loose(plan, route)
    settle(plan, route)
    commit(plan)


@inlined
def _build(search: Search) -> bool:
    search.control.unbuilt -= 1
    request = search.build_order[search.control.unbuilt]
    choose_focus(search, _ROUTES_IN_BUILDING)
    is_found = find_insertion(search, request, penalty(search, request), 0.0)
    return is_found and insert(search.plan, request)


@inlined
def _step(search: Search) -> bool:
    plan, control = search.plan, search.control
    served = plan.model.request_count - plan.accepted.score.unserved
    routes = _REQUESTS_IN_FOCUS * plan.accepted.score.trucks // max(served, 1)
    choose_focus(search, min(max(routes, _LEAST_ROUTES_IN_FOCUS), _MOST_ROUTES_IN_FOCUS))
    is_odd = uniform(plan.generator) < control.oddity_chance
    if not (disturb_oddly(search) if is_odd else disturb(search)):
        return False
    # The disturbed routes are the likeliest homes, and a cheap find shortens the other scans.
    for place in range(sets.count(plan.touched)):
        sets.move_to(search.focus, plan.touched.items[place], place)
    # Drawing the annealing threshold first tells `recreate` when to give up.
    threshold = -control.temperature * math.log(1.0 - uniform(plan.generator))
    overshoot = control.typical_leg * (_ODD_OVERSHOOT if is_odd else _OVERSHOOT)
    allowance = threshold + overshoot - _rise(search, False)
    if not recreate(search, allowance, overshoot if is_odd else 0.0):
        return False
    for place in range(sets.count(plan.touched)):
        if not resite(plan, plan.touched.items[place]):
            return False
    return bool(_rise(search, True) <= threshold)


@kernel
def _rise(search: Search, is_finished: bool) -> float:
    """How much dearer the draft is than the accepted plan. Unfinished, loose requests are free."""
    plan = search.plan
    rise = 0.0
    for place in range(sets.count(plan.loose)):
        request = plan.loose.items[place]
        is_out = is_finished and not sets.contains(plan.placed, request)
        was_out = sets.contains(plan.unserved, request)
        rise += penalty(search, request) * (int(is_out) - int(was_out))
    draft, accepted = plan.draft.score, plan.accepted.score
    rise += search.control.truck_cost * (draft.trucks - accepted.trucks)
    return float(rise + (draft.travel - accepted.travel))
