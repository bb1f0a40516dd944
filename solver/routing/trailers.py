"""Giving a route the trailer stops that its requests need."""

from ttcrp.solver.compiling.jit import Record, Records, inlined, kernel, switched
from ttcrp.solver.routing.load import can_carry, return_task_of, suits
from ttcrp.solver.routing.model import (
    DROP,
    NEVER,
    NONE,
    PICKUP,
    RETURN,
    TAKE,
    brings_trailer,
    fixed_stops,
    is_pickup,
    needs_no_trailer,
    take_task,
)
from ttcrp.solver.routing.plan import IDLE_LENGTH, Plan
from ttcrp.solver.routing.rng import uniform
from ttcrp.solver.routing.stops import cheapest_option, copy_choice, cost_to, fill_stop, release
from ttcrp.solver.routing.time_windows import booked_departure_s, reaches


@kernel
def repair_trailer_stops(plan: Plan, route: int) -> bool:
    """Adds, removes and corrects trailer stops after a route's requests have changed.

    Those that still make sense stay. False if a trailer is needed and none is left.
    """
    tasks, stops, info = plan.model.tasks, plan.candidate.stops[route], plan.candidate.routes[route]
    repaired, fixed = plan.scratch, fixed_stops(plan.model, route)
    copy_choice(stops[0], repaired[0])
    length, taken_at, serves = 1, NONE, fixed > 1
    for position in range(1, info.length):
        stop = stops[position]
        kind = tasks[stop.task].kind
        if position >= fixed:
            is_spare = kind == TAKE and (taken_at != NONE or _is_too_small(plan, stops, position))
            if is_spare or (kind == RETURN and taken_at == NONE):
                release(plan, stop)
                continue
            if kind == PICKUP and taken_at == NONE:
                length, taken_at = _get_trailer(plan, length, fixed, stops, position)
                if taken_at == NONE:
                    return False
            if (kind == RETURN or needs_no_trailer(kind)) and taken_at != NONE:
                length, taken_at = _give_back(plan, length, taken_at, fixed, stops, position), NONE
            if kind == RETURN:
                continue
        copy_choice(stop, repaired[length])
        taken_at = length if brings_trailer(kind) else NONE if kind >= DROP else taken_at
        length += 1
        serves |= is_pickup(kind)
    return _write_back(plan, route, length, serves)


@inlined
def _is_too_small(plan: Plan, stops: Records, take: int) -> bool:
    model = plan.model
    trailer = model.pools[stops[take].pool].return_task
    return model.rules.equipment and not can_carry(model, trailer, stops, take + 1)


@inlined
def _write_back(plan: Plan, route: int, length: int, serves: bool) -> bool:
    stops, repaired = plan.candidate.stops[route], plan.scratch
    if not serves:
        for position in range(1, length - 1):
            release(plan, repaired[position])
        copy_choice(repaired[length - 1], repaired[1])
        length = IDLE_LENGTH
    if length > len(stops):
        return False
    for position in range(1, length):
        copy_choice(repaired[position], stops[position])
    plan.candidate.routes[route].length = length
    return True


@inlined
def _get_trailer(
    plan: Plan, length: int, fixed: int, stops: Records, pickup: int
) -> tuple[int, int]:
    """Keeps a trailer that the scratch route has just returned, or else takes the nearest.

    Gives that route's new length, and where in it the trailer came, or NONE.
    """
    tasks, repaired = plan.model.tasks, plan.scratch
    if length > fixed and tasks[repaired[length - 1].task].kind == RETURN:
        taken_at = length - 2
        while not brings_trailer(tasks[repaired[taken_at].task].kind):
            taken_at -= 1
        trailer = repaired[length - 1].task
        if not plan.model.rules.equipment or can_carry(plan.model, trailer, stops, pickup):
            return length - 1, taken_at
    is_left = _fill_nearest(plan, length, take_task(plan.model), stops, pickup)
    return length + 1, length if is_left else NONE


@inlined
def _give_back(
    plan: Plan, length: int, taken_at: int, fixed: int, stops: Records, position: int
) -> int:
    """Ends a trailer's trip in the scratch route, and gives that route's new length."""
    arcs, repaired = plan.model.arcs, plan.scratch
    take, stop = repaired[taken_at], stops[position]
    position += plan.model.tasks[stop.task].kind == RETURN
    following = stops[position]
    task = return_task_of(plan, take)
    if stop.task == task:
        copy_choice(stop, repaired[length])
    else:
        _fill_nearest(plan, length, task, stops, position)
    if taken_at < length - 1 or taken_at < fixed:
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
def _fill_nearest(plan: Plan, position: int, number: int, stops: Records, following: int) -> bool:
    """Fills a stop of the scratch route. Its time is not known yet, so only the cost decides."""
    model, task = plan.model, plan.model.tasks[number]
    origin, nearest, least = plan.scratch[position - 1].site, NONE, NEVER
    for option in range(task.first_option, task.end_option):
        site, pool = model.options[option].site, model.options[option].pool
        cost = model.arcs[origin, site].cost + model.arcs[site, stops[following].site].cost
        if cost < least and plan.candidate.available[pool] > 0:
            if model.rules.equipment and task.kind == TAKE:
                opens_s = max(stops[0].departs_s, model.tasks[stops[following].task].opens_s)
                cost += _unfitness(plan, pool, stops, following, opens_s)
            if cost < least:
                nearest, least = option, cost
    if nearest != NONE:
        fill_stop(plan, plan.scratch[position], number, nearest)
    return nearest != NONE


@switched
def _unfitness(plan: Plan, pool: int, stops: Records, position: int, wanted_s: int) -> int:
    """NEVER for a trailer that will not do from a position on, and else a cost of its booking."""
    model, trailers, task = plan.model, plan.model.pools[pool], stops[position].task
    is_too_late = trailers.opens_s > model.tasks[task].closes_s
    if is_too_late or not can_carry(model, trailers.return_task, stops, position):
        return NEVER
    per_s = model.tariff.per_s + model.dues[task].per_late_s
    return int(min(per_s * max(trailers.opens_s - wanted_s, 0), NEVER // 4))


@kernel
def return_task_at(plan: Plan, route: int, position: int) -> int:
    """The task of returning the trailer that a truck has at a position, or drops there."""
    while not brings_trailer(plan.model.tasks[plan.candidate.stops[route, position].task].kind):
        position -= 1
    return return_task_of(plan, plan.candidate.stops[route, position])


@kernel
def cheapest_trailer(
    plan: Plan, route: int, origin: int, leaves_s: int, position: int
) -> tuple[int, int]:
    """The best trailer to fetch on the way from `origin` to the stop at `position`.

    Gives the option and its cost, or NONE and NEVER. The cost is that of the two legs, plus what
    it costs more to return this trailer than the one that the route returns now.
    """
    model, target = plan.model, plan.candidate.stops[route, position]
    take, last = model.tasks[take_task(model)], _end_of_trip(plan, route, position)
    best_option, best_cost = NONE, NEVER
    for option in range(take.first_option, take.end_option):
        site, pool = model.options[option].site, model.options[option].pool
        if plan.candidate.available[pool] <= 0:
            continue
        departs_s = booked_departure_s(plan, take, origin, leaves_s, site, pool)
        if reaches(model, site, departs_s, target):
            cost = model.arcs[origin, site].cost + model.arcs[site, target.site].cost
            cost += return_change(plan, route, last, model.pools[pool].return_task)
            if model.rules.equipment and cost < best_cost:
                wanted_s = max(leaves_s, target.departs_s - model.tasks[target.task].service_s)
                cost += _unfitness(plan, pool, plan.candidate.stops[route], position, wanted_s)
            if cost < best_cost and cost < NEVER // 2:
                best_option, best_cost = option, cost
    return best_option, best_cost


@switched
def likeliest_trailer(plan: Plan, request: int, before: Record, target: int) -> int:
    """The option that looks best for one request, between a stop and a site, or NONE."""
    model, take = plan.model, plan.model.tasks[take_task(plan.model)]
    pickup, delivery = model.tasks[2 * request], model.tasks[2 * request + 1]
    last_site = delivery.site if delivery.site != NONE else pickup.site
    wanted_s = max(before.departs_s, pickup.opens_s - take.service_s)
    # Without prices, a second of delay counts as much as a unit of travel.
    per_s = max(model.tariff.per_s + model.dues[2 * request].per_late_s, 1.0)
    best_option, least = NONE, float(NEVER)
    for option in range(take.first_option, take.end_option):
        site, pool = model.options[option].site, model.pools[model.options[option].pool]
        cost = float(model.arcs[before.site, site].cost + cost_to(model, pickup, site))
        cost += per_s * max(pool.opens_s - wanted_s, 0)
        is_left = plan.candidate.available[model.options[option].pool] > 0
        if cost >= least or not is_left or not suits(model, pool.return_task, request):
            continue
        back, way_back = model.tasks[pool.return_task], NEVER
        for place in range(back.first_option, back.end_option):
            yard = model.options[place].site
            way_back = min(
                way_back, model.arcs[last_site, yard].cost + model.arcs[yard, target].cost
            )
        cost += (way_back if delivery.kind != DROP else 0) + uniform(plan.rng)
        if cost < least:
            best_option, least = option, cost
    return best_option


@kernel
def return_change(plan: Plan, route: int, position: int, task: int) -> int:
    """What it costs more if the trailer at a position goes back by another task. Up to NEVER."""
    stops, last = plan.candidate.stops[route], _end_of_trip(plan, route, position)
    if stops[last].task == task or plan.model.tasks[stops[last].task].kind == DROP:
        return 0
    before, after = stops[last - 1], stops[last + 1]
    _, cost = cheapest_option(
        plan, plan.model.tasks[task], before.site, before.departs_s, after.site, after.latest_s
    )
    return int(cost - before.onward_cost - stops[last].onward_cost)


@inlined
def _end_of_trip(plan: Plan, route: int, position: int) -> int:
    while plan.model.tasks[plan.candidate.stops[route, position].task].kind < DROP:
        position += 1
    return position
