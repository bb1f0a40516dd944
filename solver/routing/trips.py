"""Insertions that change a route's trailer stops, found by walking the detour stop by stop.

That is how an idle truck starts to work, how a route goes on after a drop, how a box on a trailer
is fetched, and how a truck stays with a box between two legs. The trailer stops on either side of
the place are left out, and those that the detour needs are put in.
"""

from ttcrp.solver.compiling.jit import Record, inlined, kernel, switched
from ttcrp.solver.routing import detour
from ttcrp.solver.routing.load import (
    can_carry,
    carry_on,
    has_trailer,
    is_unloaded,
    needs_other_trailer,
    return_task_of,
)
from ttcrp.solver.routing.model import (
    DROP,
    END,
    HITCH,
    NEVER,
    NONE,
    RETURN,
    STAY,
    TAKE,
    brings_trailer,
    fixed_stops,
    is_trailer_stop,
    needs_no_trailer,
    take_task,
)
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.rng import uniform
from ttcrp.solver.routing.stops import cheapest_option, least_cost
from ttcrp.solver.routing.time_windows import MISSED, booked_departure_s, reaches, window
from ttcrp.solver.routing.trailers import (
    cheapest_trailer,
    likeliest_trailer,
    return_change,
    return_task_at,
)

_ALL_TRAILERS_A_BLINK = 10


@inlined
def scan_idle_truck(plan: Plan, request: int, route: int, truck_cost: float) -> None:
    plan.insertion.cost_in_route = plan.insertion.cost
    has_leeway = plan.model.rules.outings or plan.model.rules.assignments
    if not has_leeway or detour.open_scan(plan, request, route):
        scan_trip(plan, request, route, 0, truck_cost)


@switched
def scan_trips(plan: Plan, request: int, route: int) -> None:
    """Tries each place in a route that the plain scan of `insertion.py` cannot price."""
    model, stops = plan.model, plan.candidate.stops[route]
    pickup, first = model.tasks[2 * request], fixed_stops(model, route) - 1
    is_hitch, stays = pickup.kind == HITCH, model.requests[request].stay_task != NONE
    opens_s, closes_s = window(plan, pickup)
    for after in range(first, plan.candidate.routes[route].length - 1):
        stop, kind = stops[after], model.tasks[stops[after].task].kind
        if stop.departs_s > closes_s:
            return
        if after > first and (kind == RETURN or (kind == TAKE and is_hitch)):
            continue  # the same as the place before that stop
        following = _next_work(plan, route, after + 1)
        if stops[following].latest_s < opens_s + pickup.service_s:
            continue
        if is_hitch:
            is_place = is_unloaded(model, stop)
        elif model.rules.equipment and needs_other_trailer(model, stop, request):
            scan_trip(plan, request, route, after - (kind == TAKE and after > first), 0.0)
            continue
        elif has_trailer(model, stop):
            is_place = stays and kind != STAY
        else:
            is_place = model.tasks[stops[after + 1].task].kind != TAKE
        if is_place:
            scan_trip(plan, request, route, after, 0.0)


@kernel
def scan_trip(plan: Plan, request: int, route: int, after: int, fixed_cost: float) -> None:
    """Tries the request with its pickup after one stop, and each trailer if it needs one."""
    model, stops = plan.model, plan.candidate.stops[route]
    pickup, stop = model.tasks[2 * request], stops[after]
    if stop.departs_s > min(pickup.closes_s, model.tasks[2 * request + 1].closes_s):
        return
    detour.begin(plan, route, after)
    has_one = has_trailer(model, stop)
    is_wrong = pickup.kind == HITCH or (
        model.rules.equipment and needs_other_trailer(model, stop, request)
    )
    if (
        has_one
        and is_wrong
        and not _visit_before_task(plan, return_task_at(plan, route, after), pickup)
    ):
        return
    if pickup.kind == HITCH or (has_one and not is_wrong):
        _pick_up(plan, request, route, fixed_cost)
        return
    take, length = model.tasks[take_task(model)], plan.detour.span.length
    first, end = take.first_option, take.end_option
    # Where trailers are many and offers dear, one is mostly enough.
    is_dear = model.rules.outings or model.rules.equipment
    if (
        is_dear
        and end - first > 2
        and uniform(plan.rng) > _ALL_TRAILERS_A_BLINK * plan.insertion.blink
    ):
        first = likeliest_trailer(plan, request, detour.last_stop(plan), stops[after + 1].site)
        end = first + (first != NONE)
    for option in range(first, end):
        plan.detour.span.length = length
        pool = model.options[option].pool
        if plan.candidate.available[pool] > 0 and _visit(plan, take_task(model), option):
            plan.candidate.available[pool] -= 1  # after a drop, the detour may take another
            _pick_up(plan, request, route, fixed_cost)
            plan.candidate.available[pool] += 1


@kernel
def _pick_up(plan: Plan, request: int, route: int, fixed_cost: float) -> None:
    model, span = plan.model, plan.detour.span
    stay, position = model.requests[request].stay_task, span.after + 1
    onward = model.tasks[2 * request + 1 if stay == NONE else stay]
    if not _visit_before_task(plan, 2 * request, onward):
        return
    if not model.rules.stays or stay == NONE:
        _deliver(plan, request, route, position, fixed_cost)
        return
    while position != NONE:
        length = span.length
        if _visit(plan, stay, onward.first_option) and _visit(plan, stay + 1, onward.first_option):
            _deliver(plan, request, route, position, fixed_cost)
        span.length = length
        position = _ride_along(plan, route, position)


@kernel
def _deliver(plan: Plan, request: int, route: int, position: int, fixed_cost: float) -> None:
    """Tries the delivery before the stop at `position`, and before each that the box can pass."""
    model, stops, span = plan.model, plan.candidate.stops[route], plan.detour.span
    delivery = model.tasks[2 * request + 1]
    while position != NONE:
        length, resume = span.length, _next_work(plan, route, position)
        following = stops[resume]
        cost = fixed_cost + _extra_cost(plan, route, resume)
        if model.tasks[following.task].kind != END:
            cost += least_cost(model, delivery, detour.last_stop(plan).site, following.site)
        if cost < plan.insertion.cost_in_route:
            resume, cost = _finish(plan, request, route, position, resume)
            if cost + fixed_cost < plan.insertion.cost_in_route:
                detour.offer(plan, route, resume, cost + fixed_cost, fixed_cost)
        span.length = length
        position = _ride_along(plan, route, position)


@inlined
def _finish(plan: Plan, request: int, route: int, position: int, resume: int) -> tuple[int, float]:
    """Delivers, and gets ready for the stop at `resume`. Gives where it joins, and the cost.

    The stops from `position` up to that one are trailer stops.
    """
    model, stops, no_way = plan.model, plan.candidate.stops[route], (NONE, 2.0 * NEVER)
    following, drops = stops[resume], model.tasks[2 * request + 1].kind == DROP
    kind, return_task = model.tasks[following.task].kind, _return_task(plan, route)
    needs_trailer, extra = not needs_no_trailer(kind), 0
    if drops or needs_trailer:
        is_done = _visit_before_stop(plan, 2 * request + 1, following)
    else:
        is_done = _visit_before_task(plan, 2 * request + 1, model.tasks[return_task])
        is_done = is_done and _visit_before_stop(plan, return_task, following)
    if not is_done:
        return no_way
    last = detour.last_stop(plan)
    if kind == END:
        is_done = _visit_before_task(plan, following.task, model.tasks[following.task])
        return (resume + 1, _extra_cost(plan, route, resume + 1)) if is_done else no_way
    if needs_trailer and not drops:
        is_other = model.rules.equipment and last.trailer != stops[resume - 1].trailer
        if is_other and not can_carry(model, last.trailer, stops, resume):
            return no_way
        extra = return_change(plan, route, resume, return_task)
    elif needs_trailer and resume > position:
        resume -= 1  # the route's own TAKE
    elif needs_trailer:
        option, cost = cheapest_trailer(plan, route, last.site, last.departs_s, resume)
        if option == NONE:
            return no_way
        total = cost + _extra_cost(plan, route, resume)
        detour.append(plan, take_task(model), option)
        return resume, total
    if not reaches(model, last.site, last.departs_s, stops[resume]):
        return no_way
    extra += model.arcs[last.site, stops[resume].site].cost
    return resume, _extra_cost(plan, route, resume) + extra


@kernel
def _ride_along(plan: Plan, route: int, position: int) -> int:
    """Takes the box past the route's next work. Gives the position after that, or NONE."""
    model, stops = plan.model, plan.candidate.stops[route]
    position, kind = _next_work(plan, route, position), STAY
    while kind == STAY:
        stop = stops[position]
        kind = model.tasks[stop.task].kind
        if kind == DROP or needs_no_trailer(kind):
            return NONE
        detour.append_copy(plan, stop)
        if not _time_last_stop(plan) or (
            detour.last_stop(plan).departs_s - model.tasks[stop.task].service_s > stop.latest_s
        ):
            return NONE
        position += 1
    return position


@inlined
def _next_work(plan: Plan, route: int, position: int) -> int:
    """The first position, from this one on, that is not a trailer stop."""
    while is_trailer_stop(plan.model.tasks[plan.candidate.stops[route, position].task].kind):
        position += 1
    return position


@inlined
def _return_task(plan: Plan, route: int) -> int:
    """That of the trailer that the detour ends with."""
    for index in range(plan.detour.span.length - 1, 0, -1):
        if brings_trailer(plan.model.tasks[plan.detour.stops[index].task].kind):
            return return_task_of(plan, plan.detour.stops[index])
    return return_task_at(plan, route, plan.detour.span.after)


@kernel
def _extra_cost(plan: Plan, route: int, resume: int) -> float:
    """The cost of the detour so far, less that of the route's own way to the stop at `resume`."""
    stops, info, span = plan.detour.stops, plan.candidate.routes[route], plan.detour.span
    cost = 0
    for index in range(1, span.length):
        cost += plan.model.arcs[stops[index - 1].site, stops[index].site].cost
    for position in range(span.after, min(resume, info.length - 1) if info.drives else 0):
        cost -= plan.candidate.stops[route, position].onward_cost
    return float(cost)


@kernel
def _visit_before_stop(plan: Plan, task: int, following: Record) -> bool:
    """Does a task at the site that suits a stop of the route."""
    model, last = plan.model, detour.last_stop(plan)
    if model.tasks[following.task].kind == END:
        return _visit_before_task(plan, task, model.tasks[following.task])
    option, _ = cheapest_option(
        plan, model.tasks[task], last.site, last.departs_s, following.site, following.latest_s
    )
    return option != NONE and _visit(plan, task, option)


@kernel
def _visit_before_task(plan: Plan, task: int, next_task: Record) -> bool:
    """Does a task at the site that suits the next task, wherever that is then done."""
    model, last, this = plan.model, detour.last_stop(plan), plan.model.tasks[task]
    best_option, best_cost = NONE, NEVER
    if this.end_option - this.first_option == 1:
        is_left = plan.candidate.available[model.options[this.first_option].pool] > 0
        return is_left and _visit(plan, task, this.first_option)
    for onward in range(next_task.first_option, next_task.end_option):
        target, due_s = model.options[onward].site, window(plan, next_task)[1]
        option, cost = cheapest_option(plan, this, last.site, last.departs_s, target, due_s)
        if cost < best_cost:
            best_option, best_cost = option, cost
    return best_option != NONE and _visit(plan, task, best_option)


@inlined
def _visit(plan: Plan, task: int, option: int) -> bool:
    detour.append(plan, task, option)
    return _time_last_stop(plan)


@kernel
def _time_last_stop(plan: Plan) -> bool:
    """Gives the detour's last stop its time and its load. False if either is too much."""
    stop, before = detour.last_stop(plan), plan.detour.stops[plan.detour.span.length - 2]
    task = plan.model.tasks[stop.task]
    stop.departs_s = booked_departure_s(
        plan, task, before.site, before.departs_s, stop.site, stop.pool
    )
    return stop.departs_s < MISSED and carry_on(plan, plan.detour.span.route, before, task, stop)
