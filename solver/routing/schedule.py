"""Working out a route's times, loads and cost."""

import numpy as np

from ttcrp.solver.compiling.jit import Record, inlined, kernel, switched
from ttcrp.solver.routing.load import carry_on, note_room
from ttcrp.solver.routing.model import DROP, NEVER, NONE, STAY, fixed_stops, is_pickup
from ttcrp.solver.routing.plan import IDLE_LENGTH, Plan
from ttcrp.solver.routing.time_windows import MISSED, departure_s, latest_start_s
from ttcrp.solver.routing.trials import add_rests

DIGEST_FACTOR = 0x5851F42D4C957F2D


@kernel
def reschedule(plan: Plan, route: int) -> bool:
    """Brings a route of the candidate, and its score, up to date. False if it is infeasible.

    After False the route's figures mean nothing: roll back, or edit it and try again.
    """
    info, score = plan.candidate.routes[route], plan.candidate.score
    drives = info.length > IDLE_LENGTH
    travel = _look_ahead(plan, route) if drives else 0
    if travel == NEVER:
        return False
    _look_back(plan, route)
    if plan.model.rules.trials and drives and not add_rests(plan, route):
        return False
    score.travel += travel - info.travel
    score.trucks += int(drives) - int(info.drives)
    info.travel, info.drives = travel, drives
    return True


@inlined
def _look_ahead(plan: Plan, route: int) -> int:
    """Sets the earliest times and the loads. Gives the travel, or NEVER."""
    model, stops = plan.model, plan.candidate.stops[route]
    previous = stops[0]
    clock_s, travel = previous.departs_s, 0
    for position in range(1, plan.candidate.routes[route].length):
        stop = stops[position]
        task, cost = model.tasks[stop.task], model.arcs[previous.site, stop.site].cost
        if position >= fixed_stops(model, route):
            clock_s = departure_s(plan, task, previous.site, clock_s, stop.site)
        if clock_s >= MISSED or not carry_on(model, previous, task, stop):
            return NEVER
        if (model.rules.links or model.rules.past) and not _note_truck(plan, task, route):
            return NEVER
        travel += cost
        stop.departs_s, previous.onward_cost = clock_s, cost
        previous = stop
    return travel


@switched
def _note_truck(plan: Plan, task: Record, route: int) -> bool:
    """Notes which route has a linked leg. False if the box is aboard another truck already."""
    if task.link != NONE and is_pickup(task.kind):
        plan.candidate.handovers[task.link].second_route = route
    elif task.link != NONE:
        plan.candidate.handovers[task.link].first_route = route
    truck = plan.model.requests[task.request].truck
    return bool((truck == NONE) | (truck == route))


@inlined
def _look_back(plan: Plan, route: int) -> None:
    """Sets the latest times, and a digest of all that an insertion's cost depends on."""
    model, stops = plan.model, plan.candidate.stops[route]
    last = plan.candidate.routes[route].length - 1
    following = stops[last]
    until_20ft_s = until_40ft_s = following.latest_s = model.tasks[following.task].closes_s
    digest = np.int64(following.site) + 1
    for position in range(last - 1, -1, -1):
        stop = stops[position]
        task = model.tasks[stop.task]
        leaves_by_s = following.latest_s - model.arcs[stop.site, following.site].time_s
        stop.latest_s = latest_start_s(plan, task, stop.site, leaves_by_s)
        until_20ft_s, until_40ft_s = note_room(stop, until_20ft_s, until_40ft_s)
        if model.rules.stays and task.kind == STAY:
            stop.room_20ft_until_s = stop.room_40ft_until_s = -NEVER
        if model.rules.links and task.link != NONE:
            digest = (digest + plan.candidate.handovers[task.link].at_s) * DIGEST_FACTOR
        digest = (digest + np.int64(stop.task) * 2**16 + stop.site) * DIGEST_FACTOR
        following = stop
    info = plan.candidate.routes[route]
    info.digest, info.ends_by_drop = digest, model.tasks[stops[last - 1].task].kind == DROP
