"""Between solutions and plans."""

from collections.abc import Iterator

import numpy as np

from ttcrp.problem import Action, Route, Solution, Stop
from ttcrp.solver.compiling.jit import Records, entry_point
from ttcrp.solver.compiling.records import zeros
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing import model as m
from ttcrp.solver.routing.encoding import Encoding
from ttcrp.solver.routing.journal import commit, roll_back, touch
from ttcrp.solver.routing.plan import ROUTE, STOP, Plan, Routes
from ttcrp.solver.routing.schedule import reschedule
from ttcrp.solver.routing.stops import copy_choice, release

_ACTIONS = {
    m.START: Action.START,
    m.TAKE: Action.TAKE_TRAILER,
    m.PICKUP: Action.PICKUP,
    m.DELIVERY: Action.DELIVERY,
    m.DROP: Action.DELIVERY,
    m.RETURN: Action.RETURN_TRAILER,
    m.END: Action.END,
}


def to_solution(encoding: Encoding, routes: Routes) -> Solution:
    """The solution that a version of the plan stands for, at its earliest times."""
    members = [iter(ids) for ids in encoding.pool_members]
    return Solution(
        instance_name=encoding.instance.name,
        routes=tuple(
            Route(truck=truck.id, stops=tuple(_stops(encoding, stops[:length], members)))
            for truck, stops, (length, *_, drives) in zip(
                encoding.instance.trucks,
                np.asarray(routes.stops),
                routes.routes.tolist(),
                strict=True,
            )
            if drives
        ),
    )


def _stops(encoding: Encoding, stops: Records, members: list[Iterator[str]]) -> Iterator[Stop]:
    instance = encoding.instance
    tasks = np.asarray(encoding.model.tasks)[stops["task"]][["service_s", "request", "kind"]]
    trailer = None
    for (site, pool, departs_s), (service_s, request, kind) in zip(
        stops[["site", "pool", "departs_s"]].tolist(), tasks.tolist(), strict=True
    ):
        taken = next(members[pool], None)
        trailer = taken if kind == m.TAKE else trailer
        yield Stop(
            action=_ACTIONS[kind],
            site=instance.sites[site].id,
            request=instance.requests[request].id if request < len(instance.requests) else None,
            trailer=trailer if kind in (m.TAKE, m.RETURN) else None,
            container=taken if kind == m.PICKUP else None,
            drop_trailer=True if kind == m.DROP else None,
            start_s=departs_s - service_s,
        )


def load_solution(encoding: Encoding, plan: Plan, solution: Solution) -> bool:
    """Makes a valid solution, with everything in it named, the accepted plan."""
    instance, model = encoding.instance, encoding.model
    trucks = {truck.id: index for index, truck in enumerate(instance.trucks)}
    requests = {request.id: index for index, request in enumerate(instance.requests)}
    pool_of: dict[tuple[bool, str | None], int] = {
        (bool(model.pools.return_task[pool] != m.NONE), member): pool
        for pool, members in enumerate(encoding.pool_members)
        for member in members
    }
    stops, routes = zeros(plan.draft.stops.shape, STOP), zeros(len(trucks), ROUTE)
    stops[:, :2], routes.length = plan.draft.stops[:, :2], 2
    for route in solution.routes:
        truck = trucks[route.truck]
        start_task, end_task, _ = model.trucks[truck].item()
        rows, trailer_pool = [], m.NO_POOL
        for stop in route.stops:
            pool, task = m.NO_POOL, start_task if stop.action is Action.START else end_task
            if stop.action is Action.TAKE_TRAILER:
                pool = trailer_pool = pool_of[True, stop.trailer]
                task = 2 * len(requests)
            elif stop.action is Action.RETURN_TRAILER:
                task = model.pools.return_task[trailer_pool]
            elif stop.action is Action.PICKUP:
                pool = pool_of.get((False, stop.container), m.NO_POOL)
                task = 2 * requests[str(stop.request)]
            elif stop.action is Action.DELIVERY:
                task = 2 * requests[str(stop.request)] + 1
            rows.append((task, instance.site_index[str(stop.site)], pool))
        if len(rows) > stops.shape[1]:
            return False
        if len(rows) > 2:
            stops[["task", "site", "pool"]][truck, : len(rows)] = rows
            routes.length[truck] = len(rows)
    return load_routes(plan, stops, routes)


@entry_point
def load_routes(whole_plan: Plan, stops: Records, routes: Records) -> bool:
    """Makes these routes the accepted plan, if they are feasible."""
    plan = by_reference(whole_plan)
    draft, tasks = plan.draft, plan.model.tasks
    for request in range(plan.model.request_count):
        index_set.add(plan.pending, request)
    for route in range(len(routes)):
        touch(plan, route)
        for position in range(1, draft.routes[route].length):
            release(plan, draft.stops[route, position])
        for position in range(1, routes[route].length):
            stop = stops[route, position]
            copy_choice(stop, draft.stops[route, position])
            draft.available[stop.pool] -= 1
            if tasks[stop.task].kind == m.PICKUP:
                index_set.add(plan.inserted, tasks[stop.task].request)
        draft.routes[route].length = routes[route].length
        if not reschedule(plan, route):
            roll_back(plan)
            return False
    draft.score.unserved = plan.model.request_count - index_set.count(plan.inserted)
    commit(plan)
    return True
