"""Exchanging the later parts of two routes, which also moves work between trucks and trailers."""

from ttcrp.solver.compiling.jit import Record, inlined, kernel
from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.moves.strings import position_at
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.load import has_empty_trailer, is_cut, unloaded_position
from ttcrp.solver.routing.model import NEVER, NONE, first_cut
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.removal import mark_aboard, mark_stops
from ttcrp.solver.routing.rng import below, uniform
from ttcrp.solver.routing.segments import swap_segments
from ttcrp.solver.routing.stops import any_position
from ttcrp.solver.routing.time_windows import reaches


@kernel
def swap_trucks(search: Search) -> bool:
    """Gives a route to another truck, idle or not, with or without its first trailer."""
    plan = search.plan
    route = index_set.any_member(search.sample, plan.rng)
    other = below(plan.rng, len(plan.model.trucks))
    if not search.own_trucks[other]:
        return False
    index_set.add(search.sample, other)
    firsts = plan.candidate.stops[route, 1], plan.candidate.stops[other, 1]
    have_trailers = has_empty_trailer(plan.model, firsts[0]) and has_empty_trailer(
        plan.model, firsts[1]
    )
    cut = below(plan.rng, 2) if plan.candidate.routes[other].drives and have_trailers else 0
    return route != other and _swap_tails(plan, route, cut, other, cut)


@kernel
def swap_empty_tails(search: Search) -> bool:
    """Cuts one route where nothing is aboard, and another where it is empty and suits best."""
    plan = search.plan
    arcs, rng = plan.model.arcs, plan.rng
    route = index_set.any_member(search.sample, rng)
    cut = unloaded_position(
        plan, route, any_position(plan, route, 1, plan.candidate.routes[route].length - 1)
    )
    before, after = plan.candidate.stops[route, cut], plan.candidate.stops[route, cut + 1]
    best_other, best_cut, best_cost = NONE, NONE, float(NEVER)
    for place in range(index_set.count(search.sample)):
        other = search.sample.items[place]
        end = 0 if other == route else plan.candidate.routes[other].length - 2
        for other_cut in range(max(2 if cut == 1 else 1, first_cut(plan.model, other)), end):
            left, right = (
                plan.candidate.stops[other, other_cut],
                plan.candidate.stops[other, other_cut + 1],
            )
            if not is_cut(plan.model, left):
                continue
            there, back = arcs[before.site, right.site], arcs[left.site, after.site]
            is_on_time = reaches(plan.model, before.site, before.departs_s, right)
            if is_on_time and reaches(plan.model, left.site, left.departs_s, after):
                noise = search.control.typical_leg * uniform(rng)
                cost = there.cost + back.cost - left.onward_cost + noise
                if cost < best_cost:
                    best_other, best_cut, best_cost = other, other_cut, cost
    return best_other != NONE and _swap_tails(plan, route, cut, best_other, best_cut)


@kernel
def swap_loaded_tails(search: Search) -> bool:
    """Cuts two routes at one moment, mostly again at a later one, and removes what is aboard.

    In the busy hours, which decide the fleet size, trucks are seldom empty at the same time.
    """
    plan = search.plan
    arcs, rng = plan.model.arcs, plan.rng
    route = index_set.any_member(search.sample, rng)
    stops, end = plan.candidate.stops[route], plan.candidate.routes[route].length - 2
    cut, rival = any_position(plan, route, 1, end), any_position(plan, route, 1, end)
    cut = rival if stops[rival].onward_cost > stops[cut].onward_cost else cut
    before, after = stops[cut], stops[cut + 1]
    moment_s = before.departs_s + below(rng, after.departs_s - before.departs_s)
    best_other, best_cut, best_cost = NONE, NONE, float(NEVER)
    for _ in range(tuning.TAIL_PARTNERS_TRIED):
        other = index_set.any_member(search.sample, rng)
        other_cut = max(first_cut(plan.model, other), position_at(plan, other, moment_s) - 1)
        other_cut = min(other_cut, plan.candidate.routes[other].length - 2)
        left, right = (
            plan.candidate.stops[other, other_cut],
            plan.candidate.stops[other, other_cut + 1],
        )
        cost = arcs[before.site, right.site].cost + arcs[left.site, after.site].cost
        rating = cost - left.onward_cost - search.control.typical_leg * _free_share(plan, left)
        if other != route and rating < best_cost:
            best_other, best_cut, best_cost = other, other_cut, rating
    if best_other == NONE:
        return False
    _mark_at(plan, route, cut)
    _mark_at(plan, best_other, best_cut)
    if uniform(rng) < tuning.TAIL_SWAP_BACK_PROBABILITY:
        last, other_last = _second_cuts(search, route, cut, best_other, best_cut)
        if last != NONE:
            _mark_at(plan, route, last)
            _mark_at(plan, best_other, other_last)
            return swap_segments(plan, route, cut, last, best_other, best_cut, other_last)
    return _swap_tails(plan, route, cut, best_other, best_cut)


@inlined
def _second_cuts(
    search: Search, route: int, cut: int, other: int, other_cut: int
) -> tuple[int, int]:
    """Where two trucks might swap back: at one moment, near each other, and with little aboard."""
    plan, arcs = search.plan, search.plan.model.arcs
    stops, others = plan.candidate.stops[route], plan.candidate.stops[other]
    end, other_end = (
        plan.candidate.routes[route].length - 2,
        plan.candidate.routes[other].length - 2,
    )
    best, best_other, least, other_last = NONE, NONE, float(NEVER), other_cut
    for last in range(cut + 2, min(end, cut + tuning.TAIL_LONGEST_SWAPPED)):
        before, after = stops[last], stops[last + 1]
        while other_last + 1 < other_end and others[other_last + 1].departs_s <= before.departs_s:
            other_last += 1
        left, right = others[other_last], others[other_last + 1]
        cost = arcs[before.site, right.site].cost + arcs[left.site, after.site].cost
        cost -= before.onward_cost + left.onward_cost
        room = 2 * (_free_share(plan, before) + _free_share(plan, left))
        rating = cost + search.control.typical_leg * (uniform(plan.rng) - room)
        if rating < least and other_last < other_end:
            best, best_other, least = last, other_last, rating
    return best, best_other


@inlined
def _free_share(plan: Plan, stop: Record) -> float:
    """Of the largest trailer. What is aboard at a cut must find a new place, so room is a boon."""
    return float(stop.room / plan.model.trailer_units)


@inlined
def _mark_at(plan: Plan, route: int, cut: int) -> None:
    mark_aboard(plan, route, cut)
    if below(plan.rng, 3) > 0:
        mark_stops(plan, route, cut, cut + 2)


@inlined
def _swap_tails(plan: Plan, route: int, cut: int, other: int, other_cut: int) -> bool:
    last, other_last = (
        plan.candidate.routes[route].length - 2,
        plan.candidate.routes[other].length - 2,
    )
    return swap_segments(plan, route, cut, last, other, other_cut, other_last)
