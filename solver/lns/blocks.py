"""Swapping blocks between routes. A block is a run of stops that begins and ends with no load.

Boxes that share a trailer are cheap only together, so moving one request at a time cannot carry
them to another truck.
"""

from ttcrp.problem.instance import TRAILER_UNITS
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import sets
from ttcrp.solver.routing.chance import below, uniform
from ttcrp.solver.routing.jit import inlined, kernel
from ttcrp.solver.routing.model import NEVER, NONE
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.segments import swap_segments
from ttcrp.solver.routing.stops import departure_s


@kernel
def swap_blocks(search: Search) -> bool:
    """Swaps a random block for the one, perhaps of no stops, that suits it best."""
    plan = search.plan
    arcs, generator = plan.model.arcs, plan.generator
    route = sets.any_member(search.focus, generator)
    cut, last = _random_block(search, route)
    if cut == last:
        return False
    stops = plan.draft.stops[route]
    before, first, final, after = stops[cut], stops[cut + 1], stops[last], stops[last + 1]
    latest_s, duration_s, earliest_end_s = _timing(plan, route, cut, last)
    noise = search.p[15] * search.control.slack + search.p[31] * search.control.temperature
    best_other, best_cut, best_last, best_cost = NONE, NONE, NONE, float(NEVER)
    for place in range(sets.count(search.focus)):
        other = search.focus.items[place]
        others, end = plan.draft.stops[other], plan.draft.routes[other].length - 2
        for other_cut in range(1, 0 if other == route else end):
            left = others[other_cut]
            if left.departs_s > latest_s:
                break
            way_in = arcs[left.site, first.site]
            arrives_s = left.departs_s + way_in.time_s
            if left.room != TRAILER_UNITS or arrives_s > latest_s:
                continue
            ends_s = max(arrives_s + duration_s, earliest_end_s)
            # The partner block grows stop by stop, driven from where the first block was.
            site, clock_s, cost = before.site, before.departs_s, way_in.cost - left.onward_cost
            for other_last in range(other_cut, end):
                right = others[other_last + 1]
                way_out, way_back = arcs[final.site, right.site], arcs[site, after.site]
                spare_s = min(
                    right.latest_s - ends_s - way_out.time_s,
                    after.latest_s - clock_s - way_back.time_s,
                )
                if others[other_last].room == TRAILER_UNITS and spare_s >= 0:
                    total = cost + way_out.cost + way_back.cost + noise * uniform(generator)
                    total -= others[other_last].onward_cost if other_last > other_cut else 0
                    if total < best_cost:
                        best_other, best_cut, best_last, best_cost = (
                            other,
                            other_cut,
                            other_last,
                            total,
                        )
                cost += arcs[site, right.site].cost if other_last == other_cut else 0
                clock_s = departure_s(
                    plan.model, plan.model.tasks[right.task], site, clock_s, right.site
                )
                site = right.site
                if clock_s > after.latest_s or clock_s == NEVER:
                    break
    if best_other == NONE:
        return False
    return swap_segments(plan, route, cut, last, best_other, best_cut, best_last)


@inlined
def _random_block(search: Search, route: int) -> tuple[int, int]:
    """The position before a block and its last, which are equal if there is no block."""
    plan = search.plan
    stops, end = plan.draft.stops[route], plan.draft.routes[route].length - 2
    cut = last = 1 + below(plan.generator, end - 2)
    while stops[cut].room != TRAILER_UNITS:
        cut -= 1
    last = cut
    for position in range(cut + 1, end):
        if stops[position].room == TRAILER_UNITS:
            last = position
            if uniform(plan.generator) < search.p[30]:
                break
    return cut, last


@inlined
def _timing(plan: Plan, route: int, cut: int, last: int) -> tuple[int, int, int]:
    """A block's latest start, its least duration, and its earliest end."""
    stops = plan.draft.stops[route]
    latest_s, duration_s, earliest_end_s = NEVER, 0, -NEVER
    for position in range(cut + 1, last + 1):
        stop = stops[position]
        task = plan.model.tasks[stop.task]
        drive_s = plan.model.arcs[stops[position - 1].site, stop.site].time_s * (position > cut + 1)
        latest_s = min(latest_s, task.closes_s - duration_s - drive_s)
        duration_s += drive_s + task.service_s
        earliest_end_s = max(earliest_end_s + drive_s, task.opens_s) + task.service_s
    return latest_s, duration_s, earliest_end_s
