"""Choosing a route's trailers, depots and end site again, after its neighbours have changed."""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.routing.model import END, NEVER, NONE, TAKE, fixed_stops
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.removal import repair_route
from ttcrp.solver.routing.schedule import reschedule
from ttcrp.solver.routing.stops import cheapest_option, fill_stop, release
from ttcrp.solver.routing.traffic import arrival_s
from ttcrp.solver.routing.trailers import cheapest_trailer


@kernel
def resite(plan: Plan, route: int) -> bool:
    """Moves each stop that has a choice to its cheapest option. False if that went wrong."""
    model, stops, info = plan.model, plan.candidate.stops[route], plan.candidate.routes[route]
    position = fixed_stops(model, route)
    while position < info.length and info.drives:
        before, stop = stops[position - 1], stops[position]
        task = model.tasks[stop.task]
        position += 1
        if task.end_option - task.first_option == 1:
            continue
        release(plan, stop)
        option, cost = NONE, NEVER
        if task.kind == END:
            for end in range(task.first_option, task.end_option):
                site = model.options[end].site
                arc, ends_s = (
                    model.arcs[before.site, site],
                    arrival_s(model, before.site, site, before.departs_s),
                )
                if arc.cost < cost and ends_s <= task.closes_s:
                    option, cost = end, arc.cost
        elif task.kind == TAKE:
            option, cost = cheapest_trailer(plan, route, before.site, before.departs_s, position)
        else:
            after = stops[position]
            option, cost = cheapest_option(
                plan, task, before.site, before.departs_s, after.site, after.latest_s
            )
        if cost < before.onward_cost + (0 if task.kind == END else stop.onward_cost):
            if not _move(plan, route, position - 1, option):
                return False
        else:
            plan.candidate.available[stop.pool] -= 1
    return True


@inlined
def _move(plan: Plan, route: int, position: int, option: int) -> bool:
    """Options are priced by their legs alone, so a stop may have to move back."""
    rules, info = plan.model.rules, plan.candidate.routes[route]
    stop, length, cost = plan.candidate.stops[route, position], info.length, info.cost
    site, pool, is_take = stop.site, stop.pool, plan.model.tasks[stop.task].kind == TAKE
    fill_stop(plan, stop, stop.task, option)
    for is_back in range(1 + (rules.trials or rules.outings)):
        if is_back:
            release(plan, stop)
            stop.site, stop.pool = site, pool
            plan.candidate.available[pool] -= 1
        is_feasible = repair_route(plan, route) if is_take else reschedule(plan, route)
        is_dearer = rules.outings and not is_back and info.cost > cost
        if info.length != length or (is_feasible and not is_dearer):
            return is_feasible
    return False
