"""Editing single stops of the candidate, with the pools kept in step."""

from ttcrp.solver.compiling.jit import Record, inlined, kernel, switched
from ttcrp.solver.routing.model import NEVER, NONE, Model, fixed_stops
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.rng import below
from ttcrp.solver.routing.time_windows import MISSED, departure_s, set_off_s, start_s, window
from ttcrp.solver.routing.traffic import arrival_s


@inlined
def fill_stop(plan: Plan, stop: Record, task: int, option: int) -> None:
    """Makes a stop perform a task, and takes what its option needs from the pool."""
    chosen = plan.model.options[option]
    stop.task, stop.site, stop.pool = task, chosen.site, chosen.pool
    plan.candidate.available[chosen.pool] -= 1


@inlined
def release(plan: Plan, stop: Record) -> None:
    """Gives a stop's trailer or empty back to its pool."""
    plan.candidate.available[stop.pool] += 1


@kernel
def insert_stop(plan: Plan, route: int, position: int, task: int, option: int) -> None:
    stops, info = plan.candidate.stops[route], plan.candidate.routes[route]
    for later in range(info.length, position, -1):
        copy_choice(stops[later - 1], stops[later])
    info.length += 1
    fill_stop(plan, stops[position], task, option)


@inlined
def copy_choice(source: Record, target: Record) -> None:
    """Copies what a stop does and where, but not the times that follow from its place."""
    target.task, target.site, target.pool = source.task, source.site, source.pool


@inlined
def cheapest_option(
    plan: Plan, task: Record, origin: int, ready_s: int, target: int, due_s: int
) -> tuple[int, int]:
    """The cheapest way to do a task between two sites and reach the second by `due_s`.

    Gives the option and the cost of both legs, or NONE and NEVER.
    """
    model = plan.model
    arcs, options, available = model.arcs, model.options, plan.candidate.available
    leaves_s, last_start_s = set_off_s(model, task, ready_s), due_s - task.service_s
    opens_s, closes_s = window(plan, task)
    best_option, best_cost, option = NONE, NEVER, task.first_option
    while option < task.end_option:
        site = options[option].site
        there, onward = arcs[origin, site], arcs[site, target]
        starts_s = max(leaves_s + there.time_s, opens_s)
        latest_s = min(closes_s, last_start_s - onward.time_s)
        # Written without branches, which the processor would mostly guess wrong.
        shortfall = min(latest_s - starts_s, available[options[option].pool] - 1)
        cost = (there.cost + onward.cost) | (shortfall >> 63 & NEVER)
        if model.rules.traffic and cost < best_cost:
            cost = (
                cost if _arrival_by_s(plan, task, origin, ready_s, site, target) <= due_s else NEVER
            )
        elif model.rules.opening_hours and cost < best_cost:
            cost = cost if start_s(plan, task, site, starts_s) <= latest_s else NEVER
        best_option = option if cost < best_cost else best_option
        best_cost = min(cost, best_cost)
        option += 1
    return best_option, best_cost


@switched
def _arrival_by_s(
    plan: Plan, task: Record, origin: int, ready_s: int, site: int, target: int
) -> int:
    done_s = departure_s(plan, task, origin, ready_s, site)
    return arrival_s(plan.model, site, target, done_s) if done_s < MISSED else MISSED


@inlined
def least_cost(model: Model, task: Record, origin: int, target: int) -> int:
    """No way between two sites that does a request's task is cheaper."""
    if task.site == NONE:
        return int(model.arcs[origin, target].cost_by_depot)
    return int(model.arcs[origin, task.site].cost + model.arcs[task.site, target].cost)


@inlined
def cost_to(model: Model, task: Record, origin: int) -> int:
    """Of the way to a request's task. To a choice of depots, half the shortest round trip."""
    if task.site == NONE:
        return int(model.arcs[origin, origin].cost_by_depot >> 1)
    return int(model.arcs[origin, task.site].cost)


@inlined
def any_position(plan: Plan, route: int, first: int, end: int) -> int:
    """A random position in a range, and if possible not before the last stop that has begun."""
    if plan.model.rules.past:
        first = max(first, min(fixed_stops(plan.model, route), end) - 1)
    return first + below(plan.rng, end - first)
