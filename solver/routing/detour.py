"""Writing down a way to fit a request into a route, offering it, and making the best one so."""

from ttcrp.solver.compiling.jit import Record, inlined, kernel, switched
from ttcrp.solver.routing.model import NONE, is_moved, may_serve
from ttcrp.solver.routing.outings import price_detour
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.rng import uniform
from ttcrp.solver.routing.stops import copy_choice, release
from ttcrp.solver.routing.trials import is_drivable


@switched
def open_scan(plan: Plan, request: int, route: int) -> bool:
    """Under outings or assignments, comes before a route's offers. False if it may make none.

    Scans weigh only legs. So they are given leeway for what else an insertion may save or cost.
    """
    model, best, info = plan.model, plan.insertion, plan.candidate.routes[route]
    best.charge = model.tariff.per_move * is_moved(model, request, route)
    stay, tasks = model.requests[request].stay_task, model.tasks
    service_s = tasks[2 * request].service_s + tasks[2 * request + 1].service_s
    service_s += 0 if stay == NONE else tasks[stay].service_s + tasks[stay + 1].service_s
    best.leeway = -model.tariff.per_outing
    if model.rules.outings and info.drives:
        best.leeway = plan.candidate.totals[route].leeway
    best.leeway -= best.charge + model.tariff.per_s * service_s
    best.cost_in_route += best.leeway
    return may_serve(model, request, route)


@inlined
def begin(plan: Plan, route: int, after: int) -> None:
    plan.detour.stops[0] = plan.candidate.stops[route, after]
    plan.detour.span.route, plan.detour.span.after, plan.detour.span.length = route, after, 1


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
def offer(plan: Plan, route: int, resume: int, cost: float, surcharge: float) -> None:
    """Keeps the detour, which joins its route again at `resume`, if it is the cheapest so far.

    Its cost is that of its legs and of the surcharge.
    """
    rules, best, span = plan.model.rules, plan.insertion, plan.detour.span
    span.resume, leeway = resume, 0.0
    if rules.outings:
        leeway, most = best.leeway, best.cost_in_route - best.leeway - best.charge - surcharge
        cost = price_detour(plan, route, most)
        if cost >= most:
            return
        cost += surcharge + best.charge
    elif rules.assignments:
        leeway, cost = best.leeway, cost + best.charge
    if rules.trials and not is_drivable(plan, route):
        return
    best.cost_in_route = cost + leeway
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
