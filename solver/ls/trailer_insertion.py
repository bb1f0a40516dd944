"""Algorithm 1: a changed route gets its trailers afresh, each from the nearest depot."""

from ttcrp.solver.compiling.jit import kernel
from ttcrp.solver.routing.model import RETURN, TAKE
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.removal import repair_route
from ttcrp.solver.routing.stops import copy_choice, release


@kernel
def insert_trailers(plan: Plan, route: int) -> bool:
    """The nearest depot is the one with the least detour. False if the route is then infeasible."""
    stops, info = plan.draft.stops[route], plan.draft.routes[route]
    length = 1
    for position in range(1, info.length):
        if plan.model.tasks[stops[position].task].kind in (TAKE, RETURN):
            release(plan, stops[position])
        else:
            copy_choice(stops[position], stops[length])
            length += 1
    info.length = length
    return repair_route(plan, route)
