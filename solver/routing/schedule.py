"""Working out a route's times, loads and cost."""

import numpy as np

from ttcrp.problem import TRAILER_UNITS
from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.routing.model import NEVER
from ttcrp.solver.routing.plan import IDLE_LENGTH, Plan

DIGEST_FACTOR = 0x5851F42D4C957F2D


@kernel
def reschedule(plan: Plan, route: int) -> bool:
    """Brings a draft route and the draft's score up to date. False if the route is infeasible.

    After False the route's figures mean nothing: roll back, or edit it and try again.
    """
    info, score = plan.draft.routes[route], plan.draft.score
    travel = _drive(plan, route) if info.length > IDLE_LENGTH else 0
    if travel == NEVER:
        return False
    score.travel += travel - info.travel
    score.trucks += int(info.length > IDLE_LENGTH) - int(info.drives)
    info.travel, info.drives = travel, info.length > IDLE_LENGTH
    _look_back(plan, route)
    return True


@inlined
def _drive(plan: Plan, route: int) -> int:
    arcs, tasks, stops = plan.model.arcs, plan.model.tasks, plan.draft.stops[route]
    previous = stops[0]
    clock_s, room, travel = previous.departs_s, 0, 0
    for position in range(1, plan.draft.routes[route].length):
        stop = stops[position]
        task, arc = tasks[stop.task], arcs[previous.site, stop.site]
        clock_s = max(clock_s + arc.time_s, task.opens_s)
        room += task.room_change
        if clock_s > task.closes_s or room < 0:
            return NEVER
        clock_s += task.service_s
        travel += arc.cost
        stop.departs_s, stop.room, previous.onward_cost = clock_s, room, arc.cost
        previous = stop
    return travel


@inlined
def _look_back(plan: Plan, route: int) -> None:
    arcs, tasks, stops = plan.model.arcs, plan.model.tasks, plan.draft.stops[route]
    last = plan.draft.routes[route].length - 1
    following = stops[last]
    latest_s = following.latest_s = tasks[following.task].closes_s
    until_20ft_s = until_40ft_s = latest_s
    digest = np.int64(following.site) + 1
    for position in range(last - 1, -1, -1):
        stop = stops[position]
        task = tasks[stop.task]
        latest_s -= arcs[stop.site, following.site].time_s + task.service_s
        latest_s = stop.latest_s = min(latest_s, task.closes_s)
        fits_20ft, fits_40ft = stop.room > 0, stop.room == TRAILER_UNITS
        stop.room_20ft_until_s = until_20ft_s if fits_20ft else -NEVER
        stop.room_40ft_until_s = until_40ft_s if fits_40ft else -NEVER
        until_20ft_s = until_20ft_s if fits_20ft else latest_s
        until_40ft_s = until_40ft_s if fits_40ft else latest_s
        digest = (digest + np.int64(stop.task) * 2**16 + stop.site) * DIGEST_FACTOR
        following = stop
    plan.draft.routes[route].digest = digest
