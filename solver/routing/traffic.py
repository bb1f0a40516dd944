"""How long a leg takes at the hour at which it is driven, to the second.

A leg has three *parts*, each under a profile of its own: in its origin's zone, on the open road,
and in its destination's zone. Leaving later never arrives sooner. An arc's `time_s` is what the leg
takes at best, so it stays a sound filter wherever these kernels would cost too much.
"""

from ttcrp.solver.compiling.jit import Record, behind, inlined, kernel, switched
from ttcrp.solver.routing.model import NEVER, Model
from ttcrp.solver.routing.speeds import FAR_S, TIME, UNTIMED, WORK, WORK_PER_S, Traffic

PARTS = 3


@inlined
def arrival_s(model: Model, origin: int, site: int, leaves_s: int) -> int:
    """When a truck that leaves then, and drives whenever it can, is at `site`."""
    if model.rules.traffic and is_timed(model, origin, site, leaves_s):
        return _arrival_s(model, origin, site, leaves_s)
    return int(leaves_s + model.arcs[origin, site].time_s)


@inlined
def latest_departure_s(model: Model, origin: int, site: int, arrives_by_s: int) -> int:
    """The last moment to leave `origin` and be at `site` in time."""
    if model.rules.traffic and is_timed(model, origin, site, arrives_by_s):
        return _latest_departure_s(model, origin, site, PARTS, arrives_by_s)
    return int(arrives_by_s - model.arcs[origin, site].time_s)


@switched
def next_change_s(model: Model, origin: int, site: int, leaves_s: int) -> int:
    """The next departure at which the arrival bends, or on either side of a jump. Or NEVER.

    Between two of them the arrival is linear, but for its rounding.
    """
    if not is_timed(model, origin, site, leaves_s):
        return NEVER
    traffic, clock_s, change_s = model.traffic, leaves_s, NEVER
    for part in range(PARTS):
        profile, work = part_of(traffic, origin, site, part)
        if work == 0:
            continue
        enters_s = step_end_s(traffic, profile, clock_s)
        clock_s = _done_s(traffic, profile, work, clock_s)
        ends_s = step_end_s(traffic, profile, clock_s - 1)
        if ends_s < FAR_S:
            enters_s = min(enters_s, _begun_s(traffic, profile, work, ends_s))
        if enters_s < FAR_S:
            change_s = min(change_s, _latest_departure_s(model, origin, site, part, enters_s))
    return max(change_s, leaves_s + 1)


@kernel
def next_run(traffic: Traffic, profile: int, work: int, from_s: int) -> tuple[int, int]:
    """When a truck can move, and for how long before its work is done or it has to stand."""
    step = traffic.steps[_step_at(traffic, profile, TIME, from_s)]
    if step.percent == 0:
        step = traffic.steps[_step_at(traffic, profile, WORK, step.marks[WORK])]
        from_s = int(step.marks[TIME])
    return from_s, int(min(_done_s(traffic, profile, work, from_s), step.halts_s)) - from_s


@kernel
def work_between(traffic: Traffic, profile: int, from_s: int, to_s: int) -> int:
    first, last = _step_at(traffic, profile, TIME, from_s), _step_at(traffic, profile, TIME, to_s)
    return _work_at(traffic.steps[last], to_s) - _work_at(traffic.steps[first], from_s)


@kernel
def step_end_s(traffic: Traffic, profile: int, moment_s: int) -> int:
    """Until when the speed of a moment holds."""
    return int(traffic.steps[_step_at(traffic, profile, TIME, moment_s) + 1].marks[TIME])


@inlined
def part_of(traffic: Traffic, origin: int, site: int, part: int) -> tuple[int, int]:
    """The profile and the work of a part of a leg. The work may be 0."""
    leg, left, entered = traffic.legs[origin, site], traffic.zones[origin], traffic.zones[site]
    whole_s = int(leg.duration_s)
    first_s = min(whole_s, int(left.inside_s))
    last_s = min(whole_s - first_s, int(entered.inside_s))
    if part == 0:
        return int(left.profile), WORK_PER_S * first_s
    if part == 1:
        return int(leg.profile), WORK_PER_S * (whole_s - first_s - last_s)
    return int(entered.profile), WORK_PER_S * last_s


@inlined
def _step_at(traffic: Traffic, profile: int, kind: int, mark: int) -> int:
    """The last step of a profile that begins by a moment (TIME) or by an amount of WORK."""
    scale = traffic.scales[profile, kind]
    bucket = scale.first_bucket + max(((mark - scale.origin) >> scale.shift) + 1, 0)
    bucket = min(bucket, scale.last_bucket)
    step, last = int(traffic.buckets[bucket]), int(traffic.buckets[bucket + 1])
    while step < last:
        middle = (step + last + 1) >> 1
        has_begun = traffic.steps[middle].marks[kind] <= mark
        step, last = (middle, last) if has_begun else (step, middle - 1)
    return step


@inlined
def _work_at(step: Record, moment_s: int) -> int:
    return int(step.marks[WORK] + (moment_s - step.marks[TIME]) * step.percent)


@inlined
def _last_moment_s(step: Record, work: int) -> int:
    """At which no more than this work is done, were the step to hold for ever."""
    return int(step.marks[TIME]) + int((work - step.marks[WORK] + 0.5) * step.s_per_work)


@inlined
def is_timed(model: Model, origin: int, site: int, moment_s: int) -> bool:
    return bool(
        (model.traffic.legs[origin, site].profile != UNTIMED) & (abs(moment_s) < FAR_S // 2)
    )


@behind("traffic")
def _arrival_s(model: Model, origin: int, site: int, clock_s: int) -> int:
    traffic, leg = model.traffic, model.traffic.legs[origin, site]
    if traffic.zones[origin].inside_s | traffic.zones[site].inside_s == 0:
        return _done_s(traffic, leg.profile, WORK_PER_S * int(leg.duration_s), clock_s)
    for part in range(PARTS):
        profile, work = part_of(traffic, origin, site, part)
        clock_s = _done_s(traffic, profile, work, clock_s) if work else clock_s
    return clock_s


@behind("traffic")
def _latest_departure_s(model: Model, origin: int, site: int, parts: int, clock_s: int) -> int:
    """That has so many parts behind it by a moment."""
    traffic = model.traffic
    for part in range(parts - 1, -1, -1):
        profile, work = part_of(traffic, origin, site, part)
        clock_s = _begun_s(traffic, profile, work, clock_s) if work else clock_s
    return clock_s


@inlined
def _done_s(traffic: Traffic, profile: int, work: int, from_s: int) -> int:
    step = _step_at(traffic, profile, TIME, from_s)
    unfinished = _work_at(traffic.steps[step], from_s) + work - 1
    if unfinished >= traffic.steps[step + 1].marks[WORK]:
        step = _step_at(traffic, profile, WORK, unfinished)
    return _last_moment_s(traffic.steps[step], unfinished) + 1


@kernel
def _begun_s(traffic: Traffic, profile: int, work: int, by_s: int) -> int:
    step = _step_at(traffic, profile, TIME, by_s)
    before = _work_at(traffic.steps[step], by_s) - work
    if before < traffic.steps[step].marks[WORK]:
        step = _step_at(traffic, profile, WORK, before)
    return _last_moment_s(traffic.steps[step], before)
