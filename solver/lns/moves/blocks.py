"""Swapping blocks between routes. A block is a run of stops that begins and ends with no load.

Boxes that share a trailer are cheap only together, so moving one request at a time cannot carry
them to another truck.
"""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.load import is_cut
from ttcrp.solver.routing.model import NEVER, NONE, first_cut
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.rng import below, uniform
from ttcrp.solver.routing.segments import swap_segments
from ttcrp.solver.routing.stops import any_position
from ttcrp.solver.routing.time_windows import departure_s, reaches, run_timing


@kernel
def swap_blocks(search: Search) -> bool:
    """Swaps a random block for the one, perhaps of no stops, that suits it best."""
    plan = search.plan
    route = index_set.any_member(search.sample, plan.rng)
    cut, last = _random_block(plan, route)
    if cut == last:
        return False
    first_site = plan.candidate.stops[route, cut + 1].site
    latest_s, duration_s, earliest_end_s = run_timing(plan, route, cut + 1, last)
    best_other, best_cut, best_last, best_cost = NONE, NONE, NONE, float(NEVER)
    for place in range(index_set.count(search.sample)):
        other = search.sample.items[place]
        end = 0 if other == route else plan.candidate.routes[other].length - 2
        for other_cut in range(first_cut(plan.model, other), end):
            left = plan.candidate.stops[other, other_cut]
            if left.departs_s > latest_s:
                break
            way_in = plan.model.arcs[left.site, first_site]
            arrives_s = left.departs_s + way_in.time_s
            if is_cut(plan.model, left) and arrives_s <= latest_s:
                ends_s = max(arrives_s + duration_s, earliest_end_s)
                other_last, cost = _best_partner(search, route, cut, last, other, other_cut, ends_s)
                cost += way_in.cost - left.onward_cost
                if other_last != NONE and cost < best_cost:
                    best_other, best_cut, best_last, best_cost = other, other_cut, other_last, cost
    if best_other == NONE:
        return False
    return swap_segments(plan, route, cut, last, best_other, best_cut, best_last)


@inlined
def _best_partner(
    search: Search, route: int, cut: int, last: int, other: int, other_cut: int, ends_s: int
) -> tuple[int, float]:
    """Where the other route's block should end, and what joining up then costs, with noise.

    It grows stop by stop, driven from where the first block was. That one is done at `ends_s`.
    """
    plan, model = search.plan, search.plan.model
    stops, others = plan.candidate.stops[route], plan.candidate.stops[other]
    final, after = stops[last], stops[last + 1]
    site, clock_s = stops[cut].site, stops[cut].departs_s
    way_in_cost = model.arcs[site, others[other_cut + 1].site].cost
    best_last, best_cost = NONE, float(NEVER)
    for other_last in range(other_cut, plan.candidate.routes[other].length - 2):
        left, right = others[other_last], others[other_last + 1]
        way_out, way_back = model.arcs[final.site, right.site], model.arcs[site, after.site]
        is_on_time = reaches(model, final.site, ends_s, right)
        if is_cut(model, left) and is_on_time and reaches(model, site, clock_s, after):
            cost = way_out.cost + way_back.cost + search.control.typical_leg * uniform(plan.rng)
            cost += way_in_cost - left.onward_cost if other_last > other_cut else 0
            if cost < best_cost:
                best_last, best_cost = other_last, cost
        clock_s = departure_s(plan, model.tasks[right.task], site, clock_s, right.site)
        site = right.site
        if clock_s > after.latest_s:
            break
    return best_last, best_cost


@inlined
def _random_block(plan: Plan, route: int) -> tuple[int, int]:
    """The position before a block and its last, which are equal if there is no block."""
    stops, end = plan.candidate.stops[route], plan.candidate.routes[route].length - 2
    cut = any_position(plan, route, 1, end - 1)
    while cut > 0 and not is_cut(plan.model, stops[cut]):
        cut -= 1
    last = cut
    for position in range(cut + 1, end):
        if is_cut(plan.model, stops[position]):
            last = position
            if below(plan.rng, 2) == 0:
                break
    return cut, last
