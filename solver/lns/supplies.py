"""Letting two stops swap the trailers, or the empties, that they take."""

from ttcrp.solver.compiling.jit import Record, inlined, kernel
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.journal import touch
from ttcrp.solver.routing.model import NO_POOL, NONE, Model, fixed_stops
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.removal import repair_route
from ttcrp.solver.routing.rng import uniform
from ttcrp.solver.routing.stops import any_position

_NOISE = 0.5


@kernel
def swap_supplies(search: Search) -> bool:
    """Picks a stop that draws on a pool, and swaps with the partner that saves most nearby."""
    plan = search.plan
    model, rng = plan.model, plan.rng
    route = index_set.any_member(search.focus, rng)
    stops = plan.draft.stops[route]
    position = any_position(plan, route, 1, plan.draft.routes[route].length - 1)
    while position > 0 and stops[position].pool == NO_POOL:
        position -= 1
    if position < fixed_stops(plan.model, route):
        return False
    stop = stops[position]
    best_route, best_position, best_cost = NONE, NONE, 0.0
    for place in range(index_set.count(search.focus)):
        other = search.focus.items[place]
        for other_position in range(fixed_stops(model, other), plan.draft.routes[other].length - 2):
            partner = plan.draft.stops[other, other_position]
            is_no_gain = partner.pool == stop.pool or partner.pool == NO_POOL
            if is_no_gain or not _can_swap(model, stop, partner):
                continue
            cost = float(
                _detour(plan, route, position, partner.site)
                + _detour(plan, other, other_position, stop.site)
            )
            cost += _NOISE * search.control.typical_leg * uniform(rng)
            if best_route == NONE or cost < best_cost:
                best_route, best_position, best_cost = other, other_position, cost
    if best_route == NONE:
        return False
    partner = plan.draft.stops[best_route, best_position]
    stop.site, stop.pool, partner.site, partner.pool = (
        partner.site,
        partner.pool,
        stop.site,
        stop.pool,
    )
    touch(plan, route)
    touch(plan, best_route)
    return repair_route(plan, route) and repair_route(plan, best_route)


@inlined
def _can_swap(model: Model, stop: Record, partner: Record) -> bool:
    task, other = model.tasks[stop.task], model.tasks[partner.task]
    if task.first_option == other.first_option:
        return True
    is_alike = task.room_change == other.room_change
    return is_alike and _offers(model, task, partner.pool) and _offers(model, other, stop.pool)


@inlined
def _offers(model: Model, task: Record, pool: int) -> bool:
    option = task.first_option
    while option < task.end_option and model.options[option].pool != pool:
        option += 1
    return bool(option < task.end_option)


@inlined
def _detour(plan: Plan, route: int, position: int, site: int) -> int:
    """What it costs more to make a stop at another site."""
    arcs, stops = plan.model.arcs, plan.draft.stops[route]
    before, stop, after = stops[position - 1], stops[position], stops[position + 1]
    return int(
        arcs[before.site, site].cost
        + arcs[site, after.site].cost
        - before.onward_cost
        - stop.onward_cost
    )
