"""Giving a route the trailer stops that its requests need."""

from ttcrp.solver.compiling.jit import Record, inlined, kernel
from ttcrp.solver.routing.model import (
    DROP,
    END,
    NEVER,
    NONE,
    PICKUP,
    RETURN,
    TAKE,
    take_task,
)
from ttcrp.solver.routing.plan import IDLE_LENGTH, Plan
from ttcrp.solver.routing.stops import (
    cheapest_option,
    copy_choice,
    departure_s,
    fill_stop,
    release,
)


@kernel
def repair_trailer_stops(plan: Plan, route: int) -> bool:
    """Adds, removes and corrects trailer stops after a route's requests have changed.

    Those that still make sense stay. False if a trailer is needed and none is left.
    """
    tasks, stops, info = plan.model.tasks, plan.draft.stops[route], plan.draft.routes[route]
    repaired = plan.scratch
    copy_choice(stops[0], repaired[0])
    length, taken_at, serves = 1, NONE, False
    for position in range(1, info.length):
        stop = stops[position]
        kind = tasks[stop.task].kind
        if (kind == TAKE and taken_at != NONE) or (kind == RETURN and taken_at == NONE):
            release(plan, stop)
            continue
        if kind == PICKUP and taken_at == NONE:
            if not _fill_nearest(plan, length, take_task(plan.model), stop):
                return False
            length, taken_at = length + 1, length
        if kind == RETURN or (kind == END and taken_at != NONE):
            following = stops[position + 1] if kind == RETURN else stop
            length, taken_at = _give_back(plan, length, taken_at, stop, following), NONE
        if kind != RETURN:
            copy_choice(stop, repaired[length])
            taken_at = length if kind == TAKE else NONE if kind == DROP else taken_at
            length += 1
        serves |= kind == PICKUP
    return _write_back(plan, route, length, serves)


@inlined
def _write_back(plan: Plan, route: int, length: int, serves: bool) -> bool:
    stops, repaired = plan.draft.stops[route], plan.scratch
    if not serves:
        for position in range(1, length - 1):
            release(plan, repaired[position])
        copy_choice(repaired[length - 1], repaired[1])
        length = IDLE_LENGTH
    if length > len(stops):
        return False
    for position in range(1, length):
        copy_choice(repaired[position], stops[position])
    plan.draft.routes[route].length = length
    return True


@inlined
def _give_back(plan: Plan, length: int, taken_at: int, stop: Record, following: Record) -> int:
    """Ends a trailer's trip in the scratch route, and gives that route's new length."""
    arcs, repaired = plan.model.arcs, plan.scratch
    take = repaired[taken_at]
    task = plan.model.pools[take.pool].return_task
    if stop.task == task:
        copy_choice(stop, repaired[length])
    else:
        _fill_nearest(plan, length, task, following)
    if taken_at < length - 1:
        return length + 1
    # The trailer carries nothing. The trip stays only if it is a short cut.
    origin, site = repaired[taken_at - 1].site, repaired[length].site
    first, second, third = (
        arcs[origin, take.site],
        arcs[take.site, site],
        arcs[site, following.site],
    )
    direct = arcs[origin, following.site]
    cheaper = first.cost + second.cost + third.cost < direct.cost
    if cheaper or first.time_s + second.time_s + third.time_s < direct.time_s:
        return length + 1
    release(plan, take)
    return taken_at


@kernel
def _fill_nearest(plan: Plan, position: int, task: int, following: Record) -> bool:
    origin = plan.scratch[position - 1].site
    option, _ = cheapest_option(plan, plan.model.tasks[task], origin, 0, following.site, NEVER)
    if option != NONE:
        fill_stop(plan, plan.scratch[position], task, option)
    return option != NONE


@kernel
def cheapest_trailer(
    plan: Plan, route: int, origin: int, leaves_s: int, position: int
) -> tuple[int, int]:
    """The best trailer to fetch on the way from `origin` to the stop at `position`.

    Gives the option and its cost, or NONE and NEVER. The cost is that of the two legs, plus what
    it costs more to return this trailer than the one that the route returns now.
    """
    model, stops = plan.model, plan.draft.stops[route]
    take, target = model.tasks[take_task(model)], stops[position]
    last = position
    while model.tasks[stops[last].task].kind not in (DROP, RETURN):
        last += 1
    is_returned = model.tasks[stops[last].task].kind == RETURN
    before, after = stops[last - 1], stops[last + 1]
    best_option, best_cost = NONE, NEVER
    for option in range(take.first_option, take.end_option):
        site, pool = model.options[option].site, model.options[option].pool
        onward = model.arcs[site, target.site]
        arrives_s = departure_s(model, take, origin, leaves_s, site) + onward.time_s
        if plan.draft.available[pool] <= 0 or arrives_s > target.latest_s:
            continue
        cost = model.arcs[origin, site].cost + onward.cost
        if is_returned:
            task = model.tasks[model.pools[pool].return_task]
            returned, return_cost = cheapest_option(
                plan, task, before.site, before.departs_s, after.site, after.latest_s
            )
            if returned == NONE:
                continue
            cost += return_cost - before.onward_cost - stops[last].onward_cost
        if cost < best_cost:
            best_option, best_cost = option, cost
    return best_option, best_cost
