"""Taking requests out of the candidate."""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.journal import touch
from ttcrp.solver.routing.load import is_unloaded
from ttcrp.solver.routing.model import DROP, HITCH, NONE, RETURN, START, TAKE, is_pickup
from ttcrp.solver.routing.plan import Plan, count_unserved
from ttcrp.solver.routing.schedule import reschedule
from ttcrp.solver.routing.stops import copy_choice, release
from ttcrp.solver.routing.trailers import repair_trailer_stops


@inlined
def has_begun(plan: Plan, request: int) -> bool:
    """Whether a request was picked up in the past, and so has to stay where it is."""
    return bool(plan.model.rules.past and plan.model.requests[request].truck != NONE)


@kernel
def mark_stops(plan: Plan, route: int, first: int, end: int) -> None:
    """Marks for removal the requests that have a stop in this range of positions."""
    stops = plan.candidate.stops[route]
    for position in range(first, end):
        request = plan.model.tasks[stops[position].task].request
        if request < plan.model.request_count and not has_begun(plan, request):
            index_set.add(plan.pending, request)


@kernel
def mark_aboard(plan: Plan, route: int, position: int) -> None:
    """Marks for removal the requests that are aboard on leaving a stop."""
    tasks, stops = plan.model.tasks, plan.candidate.stops[route]
    for earlier in range(position, 0, -1):
        task = stops[earlier].task
        if is_unloaded(plan.model, stops[earlier]):
            return
        if not is_pickup(tasks[task].kind) or has_begun(plan, tasks[task].request):
            continue
        later = earlier + 1
        while later <= position and stops[later].task != task + 1:
            later += 1
        if later > position:
            index_set.add(plan.pending, tasks[task].request)


@kernel
def remove_marked(plan: Plan, route: int) -> bool:
    """Removes the pending requests' stops from a route, which then needs `repair_route`.

    Those that have been put in again stay. True if that leaves trailer stops missing or idle.
    """
    touch(plan, route)
    model, stops, info = plan.model, plan.candidate.stops[route], plan.candidate.routes[route]
    length, last_kind, upsets_trailers = 1, START, False
    for position in range(1, info.length):
        stop = stops[position]
        task = model.tasks[stop.task]
        is_pending = index_set.contains(plan.pending, task.request)
        if not is_pending or index_set.contains(plan.inserted, task.request):
            copy_choice(stop, stops[length])
            upsets_trailers |= (last_kind == TAKE) & (task.kind == RETURN)
            length, last_kind = length + 1, task.kind
            continue
        release(plan, stop)
        upsets_trailers |= (task.kind == DROP) | (task.kind == HITCH)
        count_unserved(plan, task.request, int(is_pickup(task.kind)))
        if model.rules.links and task.link != NONE and is_pickup(task.kind):
            plan.candidate.handovers[task.link].second_route = NONE
        elif model.rules.links and task.link != NONE:
            plan.candidate.handovers[task.link].first_route = NONE
    info.length = length
    return upsets_trailers


@inlined
def remove_and_repair(plan: Plan, route: int) -> bool:
    """For a route that has had no other edit. False if it is then infeasible."""
    is_whole = not remove_marked(plan, route) or repair_trailer_stops(plan, route)
    return is_whole and reschedule(plan, route)


@inlined
def repair_route(plan: Plan, route: int) -> bool:
    """Repairs an edited route's trailer stops and times. False if it is infeasible.

    Even a removal can make it so: a trailer may be needed that is not left, and the matrices may
    break the triangle inequality.
    """
    return repair_trailer_stops(plan, route) and reschedule(plan, route)
