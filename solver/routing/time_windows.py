"""When a task can be done: its window, its site's opening hours, its hand-over and its release.

The earliest start never falls when the arrival is later, whichever of these bind. So each stop has
one earliest departure and one latest start, and a change to a route is tested against those two.
Driving limits do not fit that mould, and are left to `driving.py`.
"""

from ttcrp.solver.compiling.jit import Record, Records, inlined, switched
from ttcrp.solver.routing.model import NEVER, NONE, START, Model, is_pickup
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.traffic import arrival_s, latest_departure_s

MISSED = 2 * NEVER
"""The start of a task whose window has closed. It is late even for a stop with no deadline."""


@inlined
def window(plan: Plan, task: Record) -> tuple[int, int]:
    """The first and the last start of a task, opening hours aside."""
    opens_s, closes_s = task.opens_s, task.closes_s
    if plan.model.rules.links and task.link != NONE:
        handover_s = plan.candidate.handovers[task.link].at_s
        if is_pickup(task.kind):
            opens_s = max(opens_s, handover_s)
        else:
            closes_s = min(closes_s, handover_s - plan.model.links[task.link].lag_s)
    return opens_s, closes_s


@inlined
def set_off_s(model: Model, task: Record, ready_s: int) -> int:
    """When a truck that is ready may leave for a task."""
    return int(max(ready_s, task.release_s)) if model.rules.trials else ready_s


@inlined
def start_s(plan: Plan, task: Record, site: int, arrives_s: int) -> int:
    """The earliest start of a task after an arrival, or MISSED."""
    opens_s, closes_s = window(plan, task)
    moment_s = max(arrives_s, opens_s)
    if plan.model.rules.opening_hours and task.kind < START:
        moment_s = _next_open_s(plan.model, site, moment_s)
    return moment_s if moment_s <= closes_s else MISSED


@inlined
def soonest_arrival_s(model: Model, origin: int, site: int, leaves_s: int) -> int:
    arrives_s = arrival_s(model, origin, site, leaves_s)
    if model.rules.shortcuts:
        return int(min(arrives_s, leaves_s + model.roads[origin, site].by_yard_s))
    return arrives_s


@inlined
def last_departure_s(model: Model, origin: int, site: int, arrives_by_s: int) -> int:
    leaves_s = latest_departure_s(model, origin, site, arrives_by_s)
    if model.rules.shortcuts:
        return int(max(leaves_s, arrives_by_s - model.roads[origin, site].by_yard_s))
    return leaves_s


@inlined
def departure_s(plan: Plan, task: Record, origin: int, ready_s: int, site: int) -> int:
    """When a task at `site` is done, coming from `origin`. MISSED or more if it cannot be."""
    arrives_s = soonest_arrival_s(plan.model, origin, site, set_off_s(plan.model, task, ready_s))
    return int(start_s(plan, task, site, arrives_s) + task.service_s)


@inlined
def booked_departure_s(
    plan: Plan, task: Record, origin: int, ready_s: int, site: int, pool: int
) -> int:
    """The same for a task that may take a trailer, which may not be free at once."""
    arrives_s = soonest_arrival_s(plan.model, origin, site, set_off_s(plan.model, task, ready_s))
    if plan.model.rules.equipment:
        arrives_s = max(arrives_s, plan.model.pools[pool].opens_s)
    return int(start_s(plan, task, site, arrives_s) + task.service_s)


@inlined
def latest_start_s(plan: Plan, task: Record, site: int, done_by_s: int) -> int:
    """The last start of a task that has it done by a moment. Its opening is not looked at."""
    moment_s = min(window(plan, task)[1], done_by_s - task.service_s)
    if plan.model.rules.opening_hours and task.kind < START:
        return _last_open_s(plan.model, site, moment_s)
    return int(moment_s)


@inlined
def open_until_s(plan: Plan, task: Record, site: int, starts_s: int) -> int:
    """Until when a task that can start at a moment could also start at every later one."""
    closes_s = window(plan, task)[1]
    if plan.model.rules.opening_hours and task.kind < START:
        return min(closes_s, _closes_s(plan.model, site, starts_s))
    return closes_s


@inlined
def reaches(model: Model, origin: int, leaves_s: int, stop: Record) -> bool:
    """Whether a truck that leaves `origin` then keeps a stop, and all after it, on time."""
    return bool(soonest_arrival_s(model, origin, stop.site, leaves_s) <= stop.latest_s)


@inlined
def run_timing(plan: Plan, route: int, first: int, last: int) -> tuple[int, int, int]:
    """The latest start, least duration and earliest end of a run of stops, at the very best."""
    stops = plan.candidate.stops[route]
    latest_s, duration_s, earliest_end_s = NEVER, 0, -NEVER
    for position in range(first, last + 1):
        stop = stops[position]
        task = plan.model.tasks[stop.task]
        opens_s, closes_s = window(plan, task)
        drive_s = plan.model.arcs[stops[position - 1].site, stop.site].time_s * (position > first)
        latest_s = min(latest_s, closes_s - duration_s - drive_s)
        duration_s += drive_s + task.service_s
        earliest_end_s = max(earliest_end_s + drive_s, opens_s) + task.service_s
    return latest_s, duration_s, earliest_end_s


@switched
def _next_open_s(model: Model, site: int, moment_s: int) -> int:
    period = _period_at(model, site, moment_s)
    if period == model.sites[site].end_period:
        return MISSED
    return int(max(moment_s, model.periods[period].opens_s))


@switched
def _closes_s(model: Model, site: int, moment_s: int) -> int:
    return int(model.periods[_period_at(model, site, moment_s)].closes_s)


@switched
def _last_open_s(model: Model, site: int, moment_s: int) -> int:
    period = _period_at(model, site, moment_s)
    if period < model.sites[site].end_period and model.periods[period].opens_s <= moment_s:
        return moment_s
    if period == model.sites[site].first_period:
        return -MISSED
    return int(model.periods[period - 1].closes_s)


@inlined
def _period_at(model: Model, site: int, moment_s: int) -> int:
    hours = model.sites[site]
    return period_at(model.periods, hours.first_period, hours.end_period, moment_s)


@inlined
def period_at(periods: Records, first: int, end: int, moment_s: int) -> int:
    """The first period of a range that has not closed by a moment, or the one past its last."""
    count = end - first
    while count > 1:
        half = count // 2
        first += half * (periods[first + half - 1].closes_s < moment_s)
        count -= half
    return int(first + (periods[first].closes_s < moment_s))
