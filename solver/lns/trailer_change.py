"""Changing trailers although no drop asks for it.

The new one may go back nearer to the truck's end, or its depot may lie on a short cut.
"""

from ttcrp.problem import TRAILER_UNITS
from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.journal import touch
from ttcrp.solver.routing.model import TAKE, take_task
from ttcrp.solver.routing.plan import Plan, has_space
from ttcrp.solver.routing.removal import repair_route
from ttcrp.solver.routing.rng import below
from ttcrp.solver.routing.stops import insert_stop, unloaded_position


@kernel
def change_trailer(search: Search) -> bool:
    """Fetches a random trailer at a random place where nothing is aboard."""
    plan, model = search.plan, search.plan.model
    route = index_set.any_member(search.focus, plan.rng)
    stops, length = plan.draft.stops[route], plan.draft.routes[route].length
    cut = unloaded_position(plan, route, below(plan.rng, length - 1))
    option = _any_option(plan, take_task(model))
    pool = model.options[option].pool
    if plan.draft.available[pool] <= 0 or not has_space(plan, length):
        return False
    touch(plan, route)
    insert_stop(plan, route, cut + 1, take_task(model), option)
    # With a trailer behind, that one goes back first. Without, the new one goes straight back.
    position = cut + 2
    if stops[cut].room == TRAILER_UNITS:
        position = cut + 1
        while model.tasks[stops[cut].task].kind != TAKE:
            cut -= 1
        pool = stops[cut].pool
    task = model.pools[pool].return_task
    insert_stop(plan, route, position, task, _any_option(plan, task))
    return repair_route(plan, route)


@inlined
def _any_option(plan: Plan, task: int) -> int:
    first, end = plan.model.tasks[task].first_option, plan.model.tasks[task].end_option
    return int(first + below(plan.rng, end - first))
