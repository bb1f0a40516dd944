"""Working out a route's times, loads and cost."""

import numpy as np

from ttcrp.solver.compiling.jit import Record, inlined, kernel, switched
from ttcrp.solver.routing.bills import bill_route, clear_totals
from ttcrp.solver.routing.load import carry_on, note_room
from ttcrp.solver.routing.model import (
    DROP,
    NEVER,
    NONE,
    STAY,
    fixed_stops,
    is_moved,
    is_pickup,
    may_serve,
)
from ttcrp.solver.routing.outings import is_home, plan_outings
from ttcrp.solver.routing.plan import IDLE_LENGTH, Plan
from ttcrp.solver.routing.time_windows import (
    MISSED,
    booked_departure_s,
    last_departure_s,
    latest_start_s,
)
from ttcrp.solver.routing.trials import add_rests, plan_rests

DIGEST_FACTOR = 0x5851F42D4C957F2D


@kernel
def reschedule(plan: Plan, route: int) -> bool:
    """Brings a route of the candidate, and its score, up to date. False if it is infeasible.

    After False the route's figures mean nothing: roll back, or edit it and try again.
    """
    rules, info, score = plan.model.rules, plan.candidate.routes[route], plan.candidate.score
    drives = info.length > IDLE_LENGTH
    cost = _look_ahead(plan, route) if drives else 0
    if cost == NEVER or (rules.assignments and not _admit(plan, route)):
        return False
    _look_back(plan, route)
    if rules.outings and drives:
        if not plan_outings(plan, route, plan.visits):
            return False
        if rules.trials and not is_home(plan, route) and not plan_rests(plan, route, plan.visits):
            return False
        cost = bill_route(plan, route, plan.visits)
    elif rules.outings:
        clear_totals(plan, route)
    elif rules.trials and drives and not add_rests(plan, route):
        return False
    if rules.assignments:
        cost += int(plan.model.tariff.per_move) * info.moves
    score.cost += cost - info.cost
    score.trucks += int(drives) - int(info.drives)
    info.cost, info.drives = cost, drives
    return True


@switched
def _admit(plan: Plan, route: int) -> bool:
    """Whether the truck may serve all of its route. Counts what it has from other trucks."""
    model, info = plan.model, plan.candidate.routes[route]
    info.moves = 0
    for position in range(fixed_stops(model, route), info.length):
        task = model.tasks[plan.candidate.stops[route, position].task]
        if is_pickup(task.kind):
            if not may_serve(model, task.request, route):
                return False
            info.moves += is_moved(model, task.request, route)
    return True


@inlined
def _look_ahead(plan: Plan, route: int) -> int:
    """Sets the earliest times and the loads. Gives the cost of the legs, or NEVER."""
    model, stops = plan.model, plan.candidate.stops[route]
    previous = stops[0]
    clock_s, travel = previous.departs_s, 0
    for position in range(1, plan.candidate.routes[route].length):
        stop = stops[position]
        task, cost = model.tasks[stop.task], model.arcs[previous.site, stop.site].cost
        if position >= fixed_stops(model, route):
            clock_s = booked_departure_s(plan, task, previous.site, clock_s, stop.site, stop.pool)
        if clock_s >= MISSED or not carry_on(plan, route, previous, task, stop):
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
        leaves_by_s = last_departure_s(model, stop.site, following.site, following.latest_s)
        stop.latest_s = latest_start_s(plan, task, stop.site, leaves_by_s)
        until_20ft_s, until_40ft_s = note_room(stop, until_20ft_s, until_40ft_s)
        if model.rules.stays and task.kind == STAY:
            stop.room_20ft_until_s = stop.room_40ft_until_s = -NEVER
        if model.rules.links and task.link != NONE:
            digest = (digest + plan.candidate.handovers[task.link].at_s) * DIGEST_FACTOR
        if model.rules.equipment:
            digest += (np.int64(stop.pool) * 2**20 + stop.trailer) * 2**24
        digest = (digest + np.int64(stop.task) * 2**16 + stop.site) * DIGEST_FACTOR
        following = stop
    info = plan.candidate.routes[route]
    info.digest, info.ends_by_drop = digest, model.tasks[stops[last - 1].task].kind == DROP
