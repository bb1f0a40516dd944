"""Removing strings of stops from routes that pass near one place at one time."""

from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import sets
from ttcrp.solver.routing.chance import below, uniform
from ttcrp.solver.routing.jit import inlined, kernel
from ttcrp.solver.routing.model import NEVER, NONE
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.removal import loosen_stops, remove_loose, settle


@inlined
def position_at(plan: Plan, route: int, moment_s: int) -> int:
    """The first stop that a driving route leaves after a moment, its start and end aside."""
    stops, last = plan.draft.stops[route], plan.draft.routes[route].length - 2
    position = 1
    for candidate in range(1, last):
        position += stops[candidate].departs_s < moment_s
    return position


@kernel
def seed_at_request(search: Search, request: int) -> tuple[int, int]:
    """A site and a moment at which an unserved request would be handled."""
    plan = search.plan
    model, generator = plan.model, plan.generator
    task = model.tasks[2 * request + below(generator, 2)]
    option = task.first_option + below(generator, task.end_option - task.first_option)
    first_s = max(task.opens_s, model.tasks[2 * request].opens_s)
    last_s = min(task.closes_s, model.tasks[2 * request + 1].closes_s)
    if first_s == -NEVER or last_s == NEVER:
        _, moment_s = seed_at_stop(search)
        moment_s = min(max(moment_s, first_s), last_s)
    else:
        moment_s = first_s + below(generator, last_s - first_s)
    return int(model.options[option].site), moment_s


@kernel
def seed_at_stop(search: Search) -> tuple[int, int]:
    """The site and moment of a random stop."""
    plan = search.plan
    route = sets.any_member(search.focus, plan.generator)
    position = 1 + below(plan.generator, plan.draft.routes[route].length - 2)
    stop = plan.draft.stops[route, position]
    return int(stop.site), stop.departs_s


@kernel
def ruin(search: Search, site: int, moment_s: int, route_count: int) -> bool:
    """Removes a string from each of the nearest routes. False if one is then infeasible."""
    plan, p = search.plan, search.p
    generator, focus, keys = plan.generator, search.focus, search.keys
    for place in range(sets.count(focus)):
        route = focus.items[place]
        keys[place] = NEVER
        if not plan.draft.routes[route].drives:
            continue
        position = position_at(plan, route, moment_s)
        for centre in range(max(1, position - 1), position + 1):
            stop = plan.draft.stops[route, centre]
            gap_s = max(0, stop.departs_s - moment_s, moment_s - stop.latest_s)
            gap_s = abs(stop.departs_s - moment_s) if p[4] > 0 else gap_s
            key = (plan.model.arcs[site, stop.site].time_s + p[0] * gap_s) * (
                1 + p[1] * uniform(generator)
            )
            if key < keys[place]:
                keys[place], search.centres[route] = key, centre
    for _ in range(route_count):
        nearest = NONE
        for place in range(sets.count(focus)):
            if keys[place] < (NEVER if nearest == NONE else keys[nearest]):
                nearest = place
        if nearest == NONE:
            break
        keys[nearest] = NEVER
        route = focus.items[nearest]
        if not _remove_string(search, route, search.centres[route]):
            return False
    return True


@kernel
def _remove_string(search: Search, route: int, centre: int) -> bool:
    plan = search.plan
    end = plan.draft.routes[route].length - 1
    length = min(1 + int(search.p[32]) + below(plan.generator, int(search.p[2])), end - 1)
    first = min(max(1, centre - below(plan.generator, length)), end - length)
    if uniform(plan.generator) < search.p[33]:
        for position in range(first, first + length):
            if below(plan.generator, 3) > 0:
                loosen_stops(plan, route, position, position + 1)
    else:
        loosen_stops(plan, route, first, first + length)
    if uniform(plan.generator) < search.p[5]:
        loosen_aboard(plan, route, centre)
    remove_loose(plan, route)
    return settle(plan, route)


@kernel
def loosen_aboard(plan: Plan, route: int, position: int) -> None:
    """Marks for removal the requests that are aboard on leaving a stop."""
    tasks, stops = plan.model.tasks, plan.draft.stops[route]
    for earlier in range(position, 0, -1):
        task = tasks[stops[earlier].task]
        if task.kind == 0:
            for later in range(earlier + 1, position + 1):
                if stops[later].task == stops[earlier].task + 1:
                    break
            else:
                sets.add(plan.loose, int(task.request) + 0)
        elif stops[earlier].room == 2:
            return


@kernel
def ruin_longest(search: Search, route: int) -> bool:
    plan = search.plan
    stops, old, best, centre = plan.draft.stops[route], plan.accepted.stops[route], -1.0, 1
    for position in range(1, plan.draft.routes[route].length - 1):
        key = stops[position].onward_cost * uniform(plan.generator)
        if key > best:
            best, centre = key, position
    return _remove_string(search, route, centre)
