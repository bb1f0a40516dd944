"""Changing trailers although no drop asks for it.

The new one may go back nearer to the truck's end, or its depot may lie on a short cut.
"""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.journal import touch
from ttcrp.solver.routing.load import has_trailer, unloaded_position
from ttcrp.solver.routing.model import fixed_stops, take_task
from ttcrp.solver.routing.plan import Plan, has_space
from ttcrp.solver.routing.removal import repair_route
from ttcrp.solver.routing.rng import below
from ttcrp.solver.routing.stops import any_position, insert_stop
from ttcrp.solver.routing.trailers import return_task_at


@kernel
def change_trailer(search: Search) -> bool:
    """Fetches a random trailer at a random place where nothing is aboard."""
    plan, model = search.plan, search.plan.model
    route = index_set.any_member(search.focus, plan.rng)
    length, take = plan.draft.routes[route].length, model.tasks[take_task(model)]
    cut = unloaded_position(plan, route, any_position(plan, route, 0, length - 1))
    if take.first_option == take.end_option or cut + 1 < fixed_stops(model, route):
        return False
    option = _any_option(plan, take_task(model))
    pool = model.options[option].pool
    if plan.draft.available[pool] <= 0 or not has_space(plan, length):
        return False
    # With a trailer behind, that one goes back first. Without, the new one goes straight back.
    position, task = cut + 2, model.pools[pool].return_task
    if has_trailer(model, plan.draft.stops[route, cut]):
        position, task = cut + 1, return_task_at(plan, route, cut)
    touch(plan, route)
    insert_stop(plan, route, cut + 1, take_task(model), option)
    insert_stop(plan, route, position, task, _any_option(plan, task))
    return repair_route(plan, route)


@inlined
def _any_option(plan: Plan, task: int) -> int:
    first, end = plan.model.tasks[task].first_option, plan.model.tasks[task].end_option
    return int(first + below(plan.rng, end - first))
