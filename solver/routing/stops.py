"""Editing single stops of the draft, with the pools kept in step."""

from ttcrp.problem import TRAILER_UNITS
from ttcrp.solver.compiling.jit import Record, inlined, kernel
from ttcrp.solver.routing.model import DELIVERY, NEVER, NONE, PICKUP, Model
from ttcrp.solver.routing.plan import Plan


@inlined
def fill_stop(plan: Plan, stop: Record, task: int, option: int) -> None:
    """Makes a stop perform a task, and takes what its option needs from the pool."""
    chosen = plan.model.options[option]
    stop.task, stop.site, stop.pool = task, chosen.site, chosen.pool
    plan.draft.available[chosen.pool] -= 1


@inlined
def release(plan: Plan, stop: Record) -> None:
    """Gives a stop's trailer or empty back to its pool."""
    plan.draft.available[stop.pool] += 1


@kernel
def insert_stop(plan: Plan, route: int, position: int, task: int, option: int) -> None:
    stops, info = plan.draft.stops[route], plan.draft.routes[route]
    for later in range(info.length, position, -1):
        copy_choice(stops[later - 1], stops[later])
    info.length += 1
    fill_stop(plan, stops[position], task, option)


@inlined
def copy_choice(source: Record, target: Record) -> None:
    """Copies what a stop does and where, but not the times that follow from its place."""
    target.task, target.site, target.pool = source.task, source.site, source.pool


@inlined
def departure_s(model: Model, task: Record, origin: int, leaves_s: int, site: int) -> int:
    """When a task at `site` is done, coming from `origin`. NEVER if its window is missed."""
    arrives_s = leaves_s + model.arcs[origin, site].time_s
    if arrives_s > task.closes_s:
        return NEVER
    return int(max(arrives_s, task.opens_s) + task.service_s)


@inlined
def cheapest_option(
    plan: Plan, task: Record, origin: int, leaves_s: int, target: int, due_s: int
) -> tuple[int, int]:
    """The cheapest way to do a task between two sites and reach the second by `due_s`.

    Gives the option and the cost of both legs, or NONE and NEVER.
    """
    model = plan.model
    arcs, options, available = model.arcs, model.options, plan.draft.available
    last_start_s = due_s - task.service_s
    best_option, best_cost, option = NONE, NEVER, task.first_option
    while option < task.end_option:
        site = options[option].site
        there, onward = arcs[origin, site], arcs[site, target]
        spare_s = min(task.closes_s, last_start_s - onward.time_s) - max(
            leaves_s + there.time_s, task.opens_s
        )
        # Written without branches, which the processor would mostly guess wrong.
        shortfall = min(spare_s, available[options[option].pool] - 1)
        cost = (there.cost + onward.cost) | (shortfall >> 63 & NEVER)
        best_option = option if cost < best_cost else best_option
        best_cost = min(cost, best_cost)
        option += 1
    return best_option, best_cost


@inlined
def is_unloaded(model: Model, stop: Record) -> bool:
    """Whether nothing is aboard after a stop, with a trailer or without."""
    return bool(stop.room == TRAILER_UNITS or model.tasks[stop.task].kind not in (PICKUP, DELIVERY))


@inlined
def unloaded_position(plan: Plan, route: int, position: int) -> int:
    """The last position, up to this one, after which nothing is aboard."""
    while not is_unloaded(plan.model, plan.draft.stops[route, position]):
        position -= 1
    return position
