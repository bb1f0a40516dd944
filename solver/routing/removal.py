"""Taking requests out of the draft."""

from ttcrp.problem import TRAILER_UNITS
from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.journal import touch
from ttcrp.solver.routing.model import PICKUP
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.schedule import reschedule
from ttcrp.solver.routing.stops import copy_choice, release
from ttcrp.solver.routing.trailers import repair_trailer_stops


@kernel
def mark_stops(plan: Plan, route: int, first: int, end: int) -> None:
    """Marks for removal the requests that have a stop in this range of positions."""
    stops = plan.draft.stops[route]
    for position in range(first, end):
        request = plan.model.tasks[stops[position].task].request
        if request < plan.model.request_count:
            index_set.add(plan.pending, request)


@kernel
def mark_aboard(plan: Plan, route: int, position: int) -> None:
    """Marks for removal the requests that are aboard on leaving a stop."""
    tasks, stops = plan.model.tasks, plan.draft.stops[route]
    for earlier in range(position, 0, -1):
        task = stops[earlier].task
        if stops[earlier].room == TRAILER_UNITS:
            return
        is_aboard = tasks[task].kind == PICKUP
        for later in range(earlier + 1, position + 1):
            is_aboard &= stops[later].task != task + 1
        if is_aboard:
            index_set.add(plan.pending, tasks[task].request)


@kernel
def remove_marked(plan: Plan, route: int) -> None:
    """Removes the pending requests' stops from a route, which then needs `repair_route`."""
    touch(plan, route)
    tasks, stops, info = plan.model.tasks, plan.draft.stops[route], plan.draft.routes[route]
    length = 1
    for position in range(1, info.length):
        stop = stops[position]
        task = tasks[stop.task]
        if index_set.contains(plan.pending, task.request):
            release(plan, stop)
            plan.draft.score.unserved += task.kind == PICKUP
        else:
            copy_choice(stop, stops[length])
            length += 1
    info.length = length


@inlined
def repair_route(plan: Plan, route: int) -> bool:
    """Mends an edited route's trailer stops and times. False if it is infeasible.

    Even a removal can make it so, where the matrices break the triangle inequality.
    """
    return repair_trailer_stops(plan, route) and reschedule(plan, route)
