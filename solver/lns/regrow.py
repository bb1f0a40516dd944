"""Letting a route grow again by a random walk.

Insertion reaches only routes whose every part is feasible and worth having alone. Where matrices
break the triangle inequality, a request may be on time only thanks to another, or thanks to a
change of trailer on the way. A walk can reach any route, though only a short one by luck, so it is
used the less the larger the instance.
"""

from ttcrp.problem.instance import TRAILER_UNITS
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import sets
from ttcrp.solver.routing.chance import below, uniform
from ttcrp.solver.routing.jit import inlined, kernel
from ttcrp.solver.routing.model import DELIVERY, DROP, END, NEVER, NONE, PICKUP, TAKE, take_task
from ttcrp.solver.routing.plan import Plan, has_space
from ttcrp.solver.routing.removal import loosen_stops, remove_loose, settle
from ttcrp.solver.routing.stops import departure_s, fill_stop, release


@kernel
def regrow(search: Search) -> bool:
    """Cuts a route where nothing is aboard, and walks on from there among the loose requests."""
    plan = search.plan
    route = below(plan.generator, len(plan.model.trucks))
    stops, info = plan.draft.stops[route], plan.draft.routes[route]
    if not info.drives and plan.draft.score.trucks >= search.control.fleet_limit:
        return False
    sets.add(search.focus, route)
    cut = below(plan.generator, info.length - 1)
    while (
        cut > 0
        and stops[cut].room != TRAILER_UNITS
        and plan.model.tasks[stops[cut].task].kind != DROP
    ):
        cut -= 1
    for position in range(cut + 1, info.length):
        if plan.model.tasks[stops[position].task].kind == PICKUP:
            sets.discard(plan.placed, plan.model.tasks[stops[position].task].request)
    loosen_stops(plan, route, cut + 1, info.length)
    remove_loose(plan, route)
    for position in range(cut + 1, info.length):
        release(plan, stops[position])
    info.length = cut + 1
    while has_space(plan, info.length):
        kind = _walk_one_stop(plan, route)
        if kind in (NONE, END):
            return kind == END and settle(plan, route)
    return False


@inlined
def _walk_one_stop(plan: Plan, route: int) -> int:
    """Appends a random stop among those that can come next, and gives its kind or NONE."""
    model, stops, info = plan.model, plan.draft.stops[route], plan.draft.routes[route]
    last, stop = stops[info.length - 1], stops[info.length]
    take = _current_take(plan, route)
    chosen_task, chosen_option, best_draw = NONE, NONE, 0.0
    for place in range(-2, sets.count(plan.loose)):
        task = _candidate(plan, route, take, place)
        if task == NONE:
            continue
        candidate = model.tasks[task]
        draw = uniform(plan.generator) * (1.0 if place < 0 else 2.0)
        for option in range(candidate.first_option, candidate.end_option):
            site, pool = model.options[option].site, model.options[option].pool
            is_on_time = departure_s(model, candidate, last.site, last.departs_s, site) < NEVER
            option_draw = draw + 1e-6 * uniform(plan.generator)
            if is_on_time and plan.draft.available[pool] > 0 and option_draw > best_draw:
                chosen_task, chosen_option, best_draw = task, option, option_draw
    if chosen_task == NONE:
        return NONE
    chosen = model.tasks[chosen_task]
    fill_stop(plan, stop, chosen_task, chosen_option)
    stop.departs_s = departure_s(model, chosen, last.site, last.departs_s, stop.site)
    stop.room = last.room + chosen.room_change
    info.length += 1
    if chosen.kind == PICKUP:
        sets.add(plan.placed, chosen.request)
        plan.draft.score.unserved -= 1
    return int(chosen.kind)


@inlined
def _current_take(plan: Plan, route: int) -> int:
    """Where the trailer behind the route's last stop was taken, or NONE if there is none."""
    for position in range(plan.draft.routes[route].length - 1, 0, -1):
        kind = plan.model.tasks[plan.draft.stops[route, position].task].kind
        if kind not in (PICKUP, DELIVERY):
            return position if kind == TAKE else NONE
    return NONE


@inlined
def _candidate(plan: Plan, route: int, take: int, place: int) -> int:
    """The task that the loose request at `place` allows next. Below 0: the truck's own tasks."""
    model, stops, length = plan.model, plan.draft.stops[route], plan.draft.routes[route].length
    room = stops[length - 1].room
    if take == NONE:
        return (
            take_task(model) if place == -1 else model.trucks[route].end_task if place < 0 else NONE
        )
    if place < 0:
        is_empty = place == -1 and room == TRAILER_UNITS
        return int(model.pools[stops[take].pool].return_task) if is_empty else NONE
    request = plan.loose.items[place]
    task = 2 * request
    if sets.contains(plan.placed, request):
        task = NONE
        for position in range(take + 1, length):
            if model.tasks[stops[position].task].request == request:
                task = 2 * request + 1 if task == NONE else NONE
    return task if task != NONE and room + model.tasks[task].room_change >= 0 else NONE
