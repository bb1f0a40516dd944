"""One step of the search: change the draft, put it together again, and accept it or not."""

import math

from ttcrp.solver.lns.blocks import swap_blocks
from ttcrp.solver.lns.recreate import find_insertion, penalty, recreate
from ttcrp.solver.lns.regrow import regrow
from ttcrp.solver.lns.ruin import ruin, ruin_longest, seed_at_request, seed_at_stop
from ttcrp.solver.lns.state import Search
from ttcrp.solver.lns.supplies import swap_supplies
from ttcrp.solver.lns.tails import exchange_when_empty, exchange_when_loaded, swap_trucks
from ttcrp.solver.routing import sets
from ttcrp.solver.routing.chance import below, uniform
from ttcrp.solver.routing.insertion import insert
from ttcrp.solver.routing.jit import entry_point, inlined, kernel
from ttcrp.solver.routing.journal import commit, roll_back
from ttcrp.solver.routing.model import NONE
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.reference import by_reference
from ttcrp.solver.routing.removal import loosen_stops, remove_loose, settle
from ttcrp.solver.routing.resiting import resite

_ROUTES_IN_FOCUS = 32
_ROUTES_IN_BUILDING = 256


@entry_point
def iterate(whole_search: Search, most_steps: int) -> int:
    """Constructs while there is anything to construct, or else searches. Gives the steps done."""
    search = by_reference(whole_search)
    plan, control = search.plan, search.control
    if control.route_to_empty != NONE:
        _empty_route(plan, control.route_to_empty)
        control.route_to_empty = NONE
    steps, was_building = 0, control.unbuilt > 0
    while steps < most_steps and not plan.halt.raised:
        if _build(search) if was_building else _step(search):
            control.accepted += 1
            commit(plan)
        else:
            roll_back(plan)
        steps += 1
        is_built = was_building and control.unbuilt == 0
        if is_built or plan.accepted.score.unserved <= control.goal_unserved:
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
    _choose_focus(search, _ROUTES_IN_BUILDING)
    is_found = find_insertion(search, request, penalty(search, request))
    return is_found and insert(search.plan, request)


@inlined
def _step(search: Search) -> bool:
    plan, control = search.plan, search.control
    _choose_focus(search, _ROUTES_IN_FOCUS)
    if not _disturb(search):
        return False
    for place in range(sets.count(plan.touched)):
        sets.move_to(search.focus, plan.touched.items[place], place)
    threshold = -control.temperature * math.log(1.0 - uniform(plan.generator))
    slack = control.slack * search.p[18]
    if recreate(search, threshold + slack - _rise(search, False)) < 0:
        return False
    for place in range(sets.count(plan.touched)):
        if not resite(plan, plan.touched.items[place]):
            return False
    return _rise(search, True) <= threshold


@kernel
def _rise(search: Search, with_penalties: bool) -> float:
    """How much dearer the draft is than the accepted plan."""
    plan = search.plan
    draft, accepted = plan.draft.score, plan.accepted.score
    rise = 0.0
    for place in range(sets.count(plan.loose)):
        request = plan.loose.items[place]
        is_out = with_penalties and not sets.contains(plan.placed, request)
        rise += penalty(search, request) * (
            int(is_out) - int(sets.contains(plan.unserved, request))
        )
    rise += search.control.truck_cost * (draft.trucks - accepted.trucks)
    return float(rise + (draft.travel - accepted.travel))


@kernel
def _choose_focus(search: Search, most_routes: int) -> None:
    plan = search.plan
    sets.clear(search.focus)
    used = sets.count(plan.used)
    for place in range(min(used, most_routes)):
        is_sample = used > most_routes
        sets.add(
            search.focus,
            sets.draw(plan.used, place, plan.generator) if is_sample else plan.used.items[place],
        )


@kernel
def _disturb(search: Search) -> bool:
    plan, p = search.plan, search.p
    generator = plan.generator
    retried = -1
    if uniform(generator) < p[19]:
        for place in range(min(sets.count(plan.unserved), 1 + below(generator, int(p[20])))):
            request = sets.draw(plan.unserved, place, generator)
            if not search.hopeless[request]:
                retried = request
                search.absences[request] += 1
                sets.add(plan.loose, request)
    regrows = uniform(generator) < search.control.regrow_chance
    if sets.count(search.focus) == 0 or (regrows and below(generator, 2) == 0):
        return not regrows or regrow(search)
    roll = uniform(generator)
    route_count = 1 + below(generator, int(p[3]))
    if roll < p[21] + p[22] + p[23] + p[24] + p[28] and not regrows:
        if roll < p[21]:
            return swap_supplies(search)
        if roll < p[21] + p[22]:
            ok = swap_trucks(search)
        elif roll < p[21] + p[22] + p[23]:
            ok = exchange_when_empty(search)
        elif roll < p[21] + p[22] + p[23] + p[28]:
            ok = swap_blocks(search)
        else:
            return exchange_when_loaded(search)
        if not ok or uniform(generator) >= p[27]:
            return ok
        route = plan.touched.items[below(generator, 2)]
        if not plan.draft.routes[route].drives:
            return ok
        for place in range(sets.count(plan.touched)):
            route = plan.touched.items[place]
            if plan.draft.routes[route].drives and not ruin_longest(search, route):
                return False
        return True
    if retried >= 0 and uniform(generator) < p[25]:
        site, moment_s = seed_at_request(search, retried)
    else:
        site, moment_s = seed_at_stop(search)
    return ruin(search, site, moment_s, route_count) and (not regrows or regrow(search))
