"""Exchanging the later parts of two routes, which also moves work between trucks and trailers."""

from ttcrp.problem.instance import TRAILER_UNITS
from ttcrp.solver.lns.ruin import loosen_aboard, position_at
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import sets
from ttcrp.solver.routing.chance import below, uniform
from ttcrp.solver.routing.jit import inlined, kernel
from ttcrp.solver.routing.model import NEVER, NONE
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.removal import loosen_stops
from ttcrp.solver.routing.segments import swap_segments


@inlined
def swap_tails(plan: Plan, route: int, cut: int, other: int, other_cut: int) -> bool:
    """Swaps what follows the two cuts, the trucks' ends aside."""
    routes = plan.draft.routes
    return swap_segments(
        plan, route, cut, routes[route].length - 2, other, other_cut, routes[other].length - 2
    )


@kernel
def swap_trucks(search: Search) -> bool:
    """Gives a route to another truck, idle or not, with or without its first trailer."""
    plan = search.plan
    route = sets.any_member(search.focus, plan.generator)
    other = below(plan.generator, len(plan.model.trucks))
    if route == other:
        return False
    sets.add(search.focus, other)
    cut = below(plan.generator, 2) if plan.draft.routes[other].drives else 0
    return swap_tails(plan, route, cut, other, cut)


@kernel
def exchange_when_empty(search: Search) -> bool:
    """Swaps two routes' tails at places where both trailers are empty."""
    plan = search.plan
    arcs, generator = plan.model.arcs, plan.generator
    route = sets.any_member(search.focus, generator)
    stops, length = plan.draft.stops[route], plan.draft.routes[route].length
    cut = 1 + below(generator, length - 2)
    while stops[cut].room != TRAILER_UNITS:
        cut -= 1
    before, after = stops[cut], stops[cut + 1]
    best_other, best_cut, best_cost = NONE, NONE, float(NEVER)
    for place in range(sets.count(search.focus)):
        other = search.focus.items[place]
        other_stops = plan.draft.stops[other]
        for other_cut in range(1, plan.draft.routes[other].length - 2):
            left, right = other_stops[other_cut], other_stops[other_cut + 1]
            if left.room != TRAILER_UNITS or other == route or (cut == 1 and other_cut == 1):
                continue
            there, back = arcs[before.site, right.site], arcs[left.site, after.site]
            if (
                before.departs_s + there.time_s <= right.latest_s
                and left.departs_s + back.time_s <= after.latest_s
            ):
                cost = (
                    there.cost
                    + back.cost
                    - left.onward_cost
                    + uniform(generator) * search.p[15] * search.control.slack
                )
                if cost < best_cost:
                    best_other, best_cut, best_cost = other, other_cut, cost
    return best_other != NONE and swap_tails(plan, route, cut, best_other, best_cut)


@kernel
def exchange_when_loaded(search: Search) -> bool:
    """Swaps two routes' tails at one moment, and loosens whatever is aboard then."""
    plan = search.plan
    generator = plan.generator
    route = sets.any_member(search.focus, generator)
    cut = 1 + below(generator, plan.draft.routes[route].length - 3)
    stops = plan.draft.stops[route]
    moment_s = stops[cut].departs_s + below(
        generator, stops[cut + 1].departs_s - stops[cut].departs_s
    )
    other, other_cut, least = NONE, NONE, NEVER
    arcs = plan.model.arcs
    for _ in range(int(search.p[29])):
        rival = sets.any_member(search.focus, generator)
        rival_cut = max(1, position_at(plan, rival, moment_s) - 1)
        left, right = plan.draft.stops[rival, rival_cut], plan.draft.stops[rival, rival_cut + 1]
        cost = (
            arcs[stops[cut].site, right.site].cost
            + arcs[left.site, stops[cut + 1].site].cost
            - left.onward_cost
        )
        if rival != route and cost < least:
            other, other_cut, least = rival, rival_cut, cost
    if other == NONE:
        return False
    loosen_aboard(plan, route, cut)
    loosen_aboard(plan, other, other_cut)
    if uniform(generator) < search.p[16]:
        loosen_stops(plan, route, cut, cut + 2)
    if uniform(generator) < search.p[16]:
        loosen_stops(plan, other, other_cut, other_cut + 2)
    return swap_tails(plan, route, cut, other, other_cut)
