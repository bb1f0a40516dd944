"""Swapping runs of stops between two routes."""

from ttcrp.solver.compiling.jit import Records, kernel, switched
from ttcrp.solver.routing.model import fixed_stops, may_serve
from ttcrp.solver.routing.plan import MOST_STOPS_ADDED, Plan, has_space
from ttcrp.solver.routing.removal import mark_stops, remove_marked, repair_route
from ttcrp.solver.routing.stops import copy_choice


@kernel
def swap_segments(
    plan: Plan, route: int, cut: int, last: int, other: int, other_cut: int, other_last: int
) -> bool:
    """Swaps the stops after each cut, up to each last, and repairs both routes.

    Either run may be empty. A request that a cut splits must be pending: it is removed.
    """
    stops, other_stops = plan.candidate.stops[route], plan.candidate.stops[other]
    info, other_info = plan.candidate.routes[route], plan.candidate.routes[other]
    length, other_length = info.length, other_info.length
    growth = (other_last - other_cut) - (last - cut)
    if not has_space(plan, max(length + growth, other_length - growth) - MOST_STOPS_ADDED):
        return False
    if cut + 1 < fixed_stops(plan.model, route) or other_cut + 1 < fixed_stops(plan.model, other):
        return False
    if last < cut or other_last < other_cut:
        return False
    saved = plan.scratch
    _copy(stops, 0, length, saved, 0)
    _copy(other_stops, 0, other_length, saved, length)
    end = _copy(saved, length + other_cut + 1, length + other_last + 1, stops, cut + 1)
    info.length = _copy(saved, last + 1, length, stops, end)
    end = _copy(saved, cut + 1, last + 1, other_stops, other_cut + 1)
    other_info.length = _copy(
        saved, length + other_last + 1, length + other_length, other_stops, end
    )
    if plan.model.rules.assignments or plan.model.rules.equipment:
        _mark_misfits(plan, route)
        _mark_misfits(plan, other)
    remove_marked(plan, route)
    remove_marked(plan, other)
    return repair_route(plan, route) and repair_route(plan, other)


@switched
def _mark_misfits(plan: Plan, route: int) -> None:
    """Marks the requests that a truck may not serve, or cannot pull."""
    model, stops = plan.model, plan.candidate.stops[route]
    for position in range(fixed_stops(model, route), plan.candidate.routes[route].length):
        task = model.tasks[stops[position].task]
        is_too_heavy = model.trucks[route].payload_kg + task.spare_change_kg < 0
        if is_too_heavy or not may_serve(model, task.request, route):
            mark_stops(plan, route, position, position + 1)


@kernel
def _copy(source: Records, first: int, end: int, target: Records, position: int) -> int:
    """Copies a range of stops to `position`, and gives the position after them."""
    for offset in range(end - first):
        copy_choice(source[first + offset], target[position + offset])
    return position + end - first
