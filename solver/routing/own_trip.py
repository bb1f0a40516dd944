"""Serving a request with a trailer of its own, at the end of a route that has none behind it.

That is how an idle truck starts to work, and how a route goes on after a final drop.
"""

from ttcrp.solver.compiling.jit import Record, inlined, kernel
from ttcrp.solver.routing.model import DROP, NEVER, NONE, take_task
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.stops import cheapest_option, departure_s, fill_stop, insert_stop


@kernel
def scan_own_trip(plan: Plan, request: int, route: int, fixed_cost: float) -> None:
    """Tries each trailer that is left, and keeps the trip in `plan.insertion` if it is cheaper."""
    model, best, info = plan.model, plan.insertion, plan.draft.routes[route]
    tasks, last = model.tasks, plan.draft.stops[route, info.length - 2]
    take, pickup, delivery = tasks[take_task(model)], tasks[2 * request], tasks[2 * request + 1]
    end = tasks[model.trucks[route].end_task]
    if last.departs_s > min(pickup.closes_s, delivery.closes_s):
        return
    fixed_cost -= last.onward_cost if info.drives else 0
    for trailer in range(take.first_option, take.end_option):
        site, pool = model.options[trailer].site, model.options[trailer].pool
        cost = fixed_cost + model.arcs[last.site, site].cost
        if plan.draft.available[pool] <= 0 or cost >= best.cost:
            continue
        give_back = tasks[model.pools[pool].return_task]
        clock_s = departure_s(model, take, last.site, last.departs_s, site)
        drops, returned = delivery.kind == DROP, NONE
        loaded, site, clock_s, cost = _go(plan, pickup, delivery, site, clock_s, cost)
        after_delivery = end if drops else give_back
        unloaded, site, clock_s, cost = _go(plan, delivery, after_delivery, site, clock_s, cost)
        if not drops:
            returned, site, clock_s, cost = _go(plan, give_back, end, site, clock_s, cost)
        ended, site, clock_s, cost = _go(plan, end, end, site, clock_s, cost)
        if clock_s < NEVER and cost < best.cost:
            best.cost, best.route, best.trailer_option = cost, route, trailer
            best.pickup_option, best.delivery_option = loaded, unloaded
            best.return_option, best.end_option = returned, ended


@kernel
def _go(
    plan: Plan, task: Record, next_task: Record, origin: int, leaves_s: int, cost: float
) -> tuple[int, int, int, float]:
    """Does a task at the site that suits the next. Gives option, site, time and cost after it."""
    model = plan.model
    best_option, best_cost = NONE, NEVER
    if leaves_s < NEVER:
        for onward in range(next_task.first_option, next_task.end_option):
            target = model.options[onward].site
            option, legs = cheapest_option(plan, task, origin, leaves_s, target, next_task.closes_s)
            if legs < best_cost:
                best_option, best_cost = option, legs
    if best_option == NONE:
        return NONE, origin, NEVER, cost
    site = model.options[best_option].site
    departs_s = departure_s(model, task, origin, leaves_s, site)
    return best_option, site, departs_s, cost + model.arcs[origin, site].cost


@inlined
def append_own_trip(plan: Plan, request: int) -> None:
    model, best = plan.model, plan.insertion
    route = best.route
    position = plan.draft.routes[route].length - 1
    fill_stop(
        plan, plan.draft.stops[route, position], model.trucks[route].end_task, best.end_option
    )
    if best.return_option != NONE:
        task = model.pools[model.options[best.trailer_option].pool].return_task
        insert_stop(plan, route, position, task, best.return_option)
    insert_stop(plan, route, position, 2 * request + 1, best.delivery_option)
    insert_stop(plan, route, position, 2 * request, best.pickup_option)
    insert_stop(plan, route, position, take_task(model), best.trailer_option)
