"""Two legs of one box that may go on different trucks.

Each link has a hand-over time. The first leg's delivery must be early enough for it, and the
second leg's pickup waits for it, so each route can be judged on its own. The time is moved as slack
allows.
"""

from ttcrp.solver.compiling.jit import inlined, kernel, switched
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.journal import touch
from ttcrp.solver.routing.labels import row_of
from ttcrp.solver.routing.model import DROP, NONE, fixed_stops
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.removal import has_begun, remove_and_repair, repair_route
from ttcrp.solver.routing.rng import uniform
from ttcrp.solver.routing.schedule import reschedule
from ttcrp.solver.routing.trailers import return_task_at
from ttcrp.solver.routing.trials import earliest_label, label_route

_HALVINGS = 3
_LONGEST_PRICED_DELAY_S = 24 * 3600
_LONGEST_DELAY_S = 28 * 24 * 3600  # of a second leg at one go, where no window bounds it


@switched
def other_leg(plan: Plan, request: int) -> int:
    """NONE for a request that has none."""
    link = plan.model.requests[request].link
    if link == NONE:
        return NONE
    return int(plan.model.links[link].first + plan.model.links[link].second - request)


@switched
def route_of(plan: Plan, leg: int) -> int:
    link = plan.model.requests[leg].link
    handover = plan.candidate.handovers[link]
    return int(
        handover.first_route if leg == plan.model.links[link].first else handover.second_route
    )


@switched
def make_time_for(plan: Plan, leg: int) -> bool:
    """Moves the hand-over as far in a leg's favour as the other leg allows."""
    link = plan.model.requests[leg].link
    is_first = leg == plan.model.links[link].first
    # Where times have a price, the other leg is mostly left as it is planned.
    force = max(2 * uniform(plan.rng) - 1, 0.0) if plan.model.rules.outings else 1.0
    moment_s = _latest_s(plan, link, force) if is_first else _earliest_s(plan, link, force)
    return move_handover(plan, link, moment_s)


@switched
def share_slack(plan: Plan, link: int) -> bool:
    """Moves a hand-over to a random time that both legs allow."""
    if plan.model.rules.outings and not move_handover(plan, link, earliest_s(plan, link)):
        return False  # the second leg is first let come forward, if that is cheaper
    first_s, last_s = earliest_s(plan, link), _latest_s(plan, link, 0.0)
    if last_s - first_s >= _LONGEST_DELAY_S:
        route = plan.candidate.handovers[link].second_route
        departs_s = plan.candidate.stops[route, _position(plan, route, link, False)].departs_s
        last_s = min(last_s, 2 * departs_s - first_s)
    moment_s = first_s + int(uniform(plan.rng) * max(last_s - first_s, 0))
    return move_handover(plan, link, moment_s)


@switched
def move_handover(plan: Plan, link: int, moment_s: int) -> bool:
    """Moves it to a moment, or part of the way if rests forbid more. False if all is lost."""
    handover = plan.candidate.handovers[link]
    old_s = handover.at_s
    if moment_s == old_s:
        return True
    for halvings in range(_HALVINGS + 1):
        handover.at_s = old_s + (moment_s - old_s) // (1 << halvings) * (halvings < _HALVINGS)
        if _reschedule(plan, handover.first_route) and _reschedule(plan, handover.second_route):
            return True
    return False


@switched
def earliest_s(plan: Plan, link: int) -> int:
    """The earliest hand-over that the first leg's route can keep, at no cost."""
    return _earliest_s(plan, link, 0.0)


@kernel
def _earliest_s(plan: Plan, link: int, force: float) -> int:
    """Under outings, `force` runs from the time that is planned (0) to the earliest (1)."""
    model, route = plan.model, plan.candidate.handovers[link].first_route
    position = NONE if route == NONE else _position(plan, route, link, True)
    if position < 0 or position < fixed_stops(model, route):
        return int(model.links[link].earliest_s)
    stop = plan.candidate.stops[route, position]
    done_s = stop.departs_s
    if model.rules.outings:
        done_s += int(stop.put_off_s * max(1 - 2 * force, 0.0))
    elif model.rules.trials and label_route(plan, route):
        row = row_of(plan.labels, route, position)
        label = earliest_label(plan, row, plan.labels.rows[row].viable)
        done_s = plan.labels.states[row, label].ready_s
    handover_s = done_s - model.tasks[stop.task].service_s + model.links[link].lag_s
    return int(max(handover_s, model.links[link].earliest_s))


@switched
def withdraw(plan: Plan, leg: int) -> bool:
    """Takes a leg out of its route, because its other leg has no place."""
    route = route_of(plan, leg)
    index_set.add(plan.pending, leg)
    index_set.discard(plan.inserted, leg)
    return remove_and_repair(plan, route)


@switched
def withdraw_other_legs(plan: Plan) -> bool:
    """Those of all pending requests that are in no route, unless they have begun."""
    for place in range(index_set.count(plan.pending)):
        request = plan.pending.items[place]
        other = other_leg(plan, request)
        is_alone = other != NONE and route_of(plan, request) == NONE != route_of(plan, other)
        if is_alone and not has_begun(plan, other) and not withdraw(plan, other):
            return False
    return True


@switched
def pass_on_trailers(plan: Plan) -> int:
    """Lets each second leg return the trailer that its first leg now drops.

    Gives NONE, or a route that this makes late.
    """
    place = 0
    while place < index_set.count(plan.touched):
        route = plan.touched.items[place]
        place += 1
        for position in range(1, plan.candidate.routes[route].length):
            task = plan.model.tasks[plan.candidate.stops[route, position].task]
            if task.kind != DROP or task.link == NONE:
                continue
            handover, return_task = (
                plan.candidate.handovers[task.link],
                return_task_at(plan, route, position),
            )
            if handover.return_task == return_task:
                continue
            handover.return_task = return_task
            if handover.second_route != NONE:
                touch(plan, handover.second_route)
                if not repair_route(plan, handover.second_route):
                    return int(handover.second_route)
                place = 0  # that route may pass the trailer on in turn
                break
    return NONE


@kernel
def _latest_s(plan: Plan, link: int, force: float) -> int:
    """The latest hand-over that the second leg's route can keep, rests aside."""
    route, latest_s = plan.candidate.handovers[link].second_route, plan.model.links[link].latest_s
    position = NONE if route == NONE else _position(plan, route, link, False)
    if position < 0 or position < fixed_stops(plan.model, route):
        return int(latest_s)
    stop = plan.candidate.stops[route, position]
    if plan.model.rules.outings:
        planned_s = stop.departs_s + stop.put_off_s - plan.model.tasks[stop.task].service_s
        latest_s = min(latest_s, planned_s + int(force**3 * _LONGEST_PRICED_DELAY_S))
    return int(min(latest_s, stop.latest_s, stop.departs_s + _LONGEST_DELAY_S))


@kernel
def _position(plan: Plan, route: int, link: int, is_first: bool) -> int:
    """Of the first leg's delivery, or of the second leg's pickup."""
    legs = plan.model.links[link]
    task, position = 2 * legs.first + 1 if is_first else 2 * legs.second, 1
    while plan.candidate.stops[route, position].task != task:
        position += 1
    return position


@inlined
def _reschedule(plan: Plan, route: int) -> bool:
    if route != NONE:
        touch(plan, route)
    return route == NONE or reschedule(plan, route)
