"""Writing down a way to fit a request into a route, offering it, and making the best one so."""

from ttcrp.solver.compiling.jit import Record, inlined, kernel
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.rng import uniform
from ttcrp.solver.routing.stops import copy_choice, release
from ttcrp.solver.routing.trials import is_drivable


@inlined
def begin(plan: Plan, route: int, after: int) -> None:
    plan.detour.stops[0] = plan.candidate.stops[route, after]
    plan.detour.span.after, plan.detour.span.length = after, 1


@inlined
def last_stop(plan: Plan) -> Record:
    return plan.detour.stops[plan.detour.span.length - 1]


@inlined
def append(plan: Plan, task: int, option: int) -> None:
    plan.detour.span.length += 1
    stop, chosen = last_stop(plan), plan.model.options[option]
    stop.task, stop.site, stop.pool = task, chosen.site, chosen.pool


@inlined
def append_copy(plan: Plan, stop: Record) -> None:
    plan.detour.span.length += 1
    copy_choice(stop, last_stop(plan))


@kernel
def offer(plan: Plan, route: int, resume: int, cost: float) -> None:
    """Keeps the detour, which joins its route again at `resume`, if it is the cheapest so far."""
    best, span = plan.insertion, plan.detour.span
    span.resume = resume
    if plan.model.rules.trials and not is_drivable(plan, route):
        return
    best.cost_in_route = cost
    if cost < best.cost and uniform(plan.rng) >= best.blink:
        best.cost, best.route = cost, route
        kept = plan.cheapest.span
        kept.after, kept.resume, kept.length = span.after, resume, span.length
        for index in range(1, span.length):
            copy_choice(plan.detour.stops[index], plan.cheapest.stops[index])


@inlined
def splice(plan: Plan, route: int) -> None:
    """Puts the cheapest detour into its route, with the pools kept in step."""
    stops, info, span = (
        plan.candidate.stops[route],
        plan.candidate.routes[route],
        plan.cheapest.span,
    )
    for position in range(span.after + 1, span.resume):
        release(plan, stops[position])
    growth = span.after + span.length - span.resume
    if growth > 0:
        for position in range(info.length - 1, span.resume - 1, -1):
            copy_choice(stops[position], stops[position + growth])
    else:
        for position in range(span.resume, info.length):
            copy_choice(stops[position], stops[position + growth])
    for index in range(1, span.length):
        copy_choice(plan.cheapest.stops[index], stops[span.after + index])
        plan.candidate.available[plan.cheapest.stops[index].pool] -= 1
    info.length += growth
