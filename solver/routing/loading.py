"""Making given routes the accepted plan."""

from ttcrp.solver.compiling.jit import entry_point
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.routing import index_set, model as m
from ttcrp.solver.routing.journal import commit, roll_back, touch
from ttcrp.solver.routing.links import pass_on_trailers
from ttcrp.solver.routing.plan import Plan, Routes
from ttcrp.solver.routing.schedule import reschedule
from ttcrp.solver.routing.stops import copy_choice
from ttcrp.solver.routing.trailers import repair_trailer_stops


@entry_point
def load_routes(whole_plan: Plan, whole_routes: Routes, repairs: bool) -> int:
    """Gives NONE, or else a route that is infeasible, and then changes nothing.

    With `repairs`, trailer stops that are missing or wrong are put right.
    """
    plan, given = by_reference(whole_plan), by_reference(whole_routes)
    model, draft = plan.model, plan.draft
    for link in range(len(given.handovers)):
        draft.handovers[link] = given.handovers[link]
        draft.handovers[link].first_route = draft.handovers[link].second_route = m.NONE
    for pool in range(len(model.pools)):
        draft.available[pool] = model.pools[pool].count
    draft.score.unserved = 0
    for request in range(model.request_count):
        index_set.add(plan.pending, request)
        draft.score.unserved += model.requests[request].worth
    for route in range(len(given.routes)):
        touch(plan, route)
        draft.routes[route].length = given.routes[route].length
        for position in range(1, given.routes[route].length):
            stop, task = (
                given.stops[route, position],
                model.tasks[given.stops[route, position].task],
            )
            copy_choice(stop, draft.stops[route, position])
            draft.available[stop.pool] -= 1
            if m.is_pickup(task.kind):
                index_set.add(plan.inserted, task.request)
                draft.score.unserved -= model.requests[task.request].worth
    for route in range(len(given.routes)):
        if (repairs and not repair_trailer_stops(plan, route)) or not reschedule(plan, route):
            roll_back(plan)
            return route
    late = pass_on_trailers(plan) if repairs and model.rules.links else m.NONE
    if late == m.NONE:
        commit(plan)
    else:
        roll_back(plan)
    return late
