"""One state of a driver, a *label*, and how work and rest change it.

A label is ready at `ready_s`. For each limit with a pause it has `driven_s` behind it, which is
forgotten if it stands still until `rested_s`. For the calendar it counts the driving of its day,
week and fortnight.

A label's times are the earliest. Under a limit on duty, a driver who would wait had better have
begun later, so the start of duty is left open. `duty_left_s` is what remains of the duty if all
waiting is cut out, and `duty_ends_s` is its end if it begins as late as the windows since allow.
Work has to fit both. `retracing.py` then puts each duty off by as much as it needs.

With shifts or prices, a label is parked at a `yard`, or on an outing since `out_s`, in a shift that
`closes_s`. Its `cost` leaves out the hours of that outing, all of which could be `slack_s` later.
"""

from ttcrp.solver.compiling.jit import Record, inlined, switched
from ttcrp.solver.routing.model import LIMITS, NEVER, Model

# A *manner* of doing a piece of work is a set of these. Each is tried only where it may pay.
SKIPS_BREAK = 1  # a wait is cut out of the duty, and so does not count as a break
STAYS_IN_SPAN = 2  # the duty is not put off so far that its driving passes into the next span
MANNERS = 4

_LONGEST_SPAN_S = 8 * 24 * 3600


@inlined
def is_tired(model: Model, label: Record, limit: int) -> bool:
    return bool(
        label.driven_s[limit] > 0 or (model.rules.duty and _is_on_duty(model, label, limit))
    )


@inlined
def take_up_driving(model: Model, label: Record, moment_s: int, manner: int) -> int:
    """Ends a standstill. Gives how long the driver may then drive, which may be 0 or less."""
    if model.rules.duty:
        _end_standstill(model, label, moment_s, moment_s, True, manner)
    allowed_s = NEVER
    for limit in range(LIMITS):
        if not model.rules.duty:
            label.driven_s[limit] *= label.rested_s[limit] > moment_s
        allowed_s = min(allowed_s, _allowed_s(model, label, limit, moment_s))
    if model.rules.calendar:
        if model.spans[label.span].ends_s <= moment_s:
            _enter_span(model, label, moment_s, 0)
        allowed_s = min(allowed_s, _allowed_by_calendar_s(model, label, moment_s))
    return allowed_s


@switched
def renewed_s(model: Model, label: Record, moment_s: int) -> int:
    """Until when a driver who may not drive now has to stand still, at least."""
    until_s = moment_s
    for limit in range(LIMITS):
        if _allowed_s(model, label, limit, moment_s) <= 0:
            until_s = max(until_s, label.rested_s[limit])
    if model.rules.calendar and _allowed_by_calendar_s(model, label, moment_s) <= 0:
        until_s = max(until_s, model.spans[label.span].ends_s)
    return int(until_s)


@inlined
def add_driving(model: Model, label: Record, ends_s: int, drive_s: int) -> None:
    for limit in range(LIMITS):
        rule = model.limits[limit]
        label.driven_s[limit] += drive_s
        label.rested_s[limit] = ends_s + rule.pause_s
        if model.rules.duty:
            label.owed_s[limit] = rule.pause_s
            label.duty_left_s[limit] -= drive_s * (rule.duty_s < NEVER)
    if model.rules.calendar:
        label.day_s += drive_s
        label.week_s += drive_s
        label.fortnight_s += drive_s


@inlined
def add_service(model: Model, label: Record, starts_s: int, service_s: int) -> None:
    """Under limits on duty, `fit_into_duty` comes first."""
    for limit in range(LIMITS):
        rule, rested_s = model.limits[limit], label.rested_s[limit]
        is_rested = rested_s <= starts_s
        if service_s > 0 and not rule.service_counts:
            rested_s = label.rested_s[limit] = starts_s + service_s + rule.pause_s
        if not model.rules.duty:
            label.driven_s[limit] *= not (is_rested or rested_s <= label.ready_s)


@switched
def fit_into_duty(
    model: Model, label: Record, starts_s: int, latest_s: int, service_s: int, manner: int
) -> bool:
    """Counts a service that could be put off until `latest_s`. False if a duty is too short for it.

    The time from its end until the label is ready is a standstill.
    """
    ends_s, fits = starts_s + service_s, True
    if service_s > 0:
        _end_standstill(model, label, starts_s, ends_s - 1, False, manner)
    for limit in range(LIMITS):
        rule = model.limits[limit]
        is_work = service_s > 0 and not rule.service_counts
        owed_s = rule.pause_s + service_s if is_work else label.owed_s[limit]
        label.owed_s[limit] = max(owed_s - (label.ready_s - starts_s), 0)
        if rule.duty_s < NEVER and (is_work or _is_on_duty(model, label, limit)):
            fits &= not is_work or _duty_left_s(label, limit, starts_s) >= service_s
            left_s = label.duty_left_s[limit]
            label.duty_ends_s[limit] = min(label.duty_ends_s[limit], latest_s + left_s)
            label.duty_left_s[limit] = left_s - (label.ready_s - starts_s)
    return fits


@inlined
def hold_until(model: Model, label: Record, ends_s: int, latest_s: int) -> None:
    """Notes that the stretch just driven, which ends then, cannot be put off past a moment."""
    for limit in range(LIMITS if model.rules.duty else 0):
        if _is_on_duty(model, label, limit):
            left_s = label.duty_left_s[limit]
            label.duty_ends_s[limit] = min(label.duty_ends_s[limit], latest_s + left_s)
    label.slack_s = min(label.slack_s, latest_s - ends_s)


@switched
def limit_slack(model: Model, label: Record, ends_s: int, is_driving: bool) -> None:
    """Work that ends then has to stay in its duties, and driving in its span of the calendar."""
    latest_s = model.spans[label.span].ends_s if model.rules.calendar and is_driving else NEVER
    for limit in range(LIMITS):
        latest_s = min(latest_s, label.duty_ends_s[limit])
    label.slack_s = min(label.slack_s, max(latest_s - ends_s, 0))


@inlined
def put_off(label: Record, delay_s: int) -> None:
    """Moves the whole outing so far, by no more than its slack."""
    label.out_s, label.slack_s = label.out_s + delay_s, label.slack_s - delay_s
    for limit in range(LIMITS):
        label.rested_s[limit] += delay_s


@inlined
def dominates(model: Model, first: Record, second: Record) -> bool:
    """Whether a driver in the first state can do whatever one in the second can."""
    is_no_worse = first.ready_s <= second.ready_s
    for limit in range(LIMITS):
        is_rested = (first.driven_s[limit] == 0) | (first.rested_s[limit] <= second.ready_s)
        is_no_worse &= is_rested | _is_no_more_tired(first, second, limit)
    return bool(
        is_no_worse
        and (not model.rules.duty or _has_no_less_duty(model, first, second))
        and (not model.rules.calendar or _has_driven_no_more(model, first, second))
        and (not model.rules.outings or _has_no_worse_outing(model, first, second))
    )


@inlined
def forget_what_cannot_bind(model: Model, label: Record, to_drive_s: int, ends_s: int) -> None:
    """Wipes the hours that do not matter to a driver with so much to go, who is done by then."""
    for limit in range(LIMITS):
        rule = model.limits[limit]
        is_long_enough = rule.duty_s == NEVER or (
            _duty_left_s(label, limit, label.ready_s) >= ends_s - label.ready_s
        )
        if label.driven_s[limit] + to_drive_s <= rule.drive_s and is_long_enough:
            label.driven_s[limit] = 0
            label.duty_left_s[limit], label.duty_ends_s[limit] = rule.duty_s, NEVER
    if model.rules.calendar:
        span = model.spans[label.span]
        label.day_s *= label.day_s + to_drive_s > span.day_s
        if label.fortnight_s + to_drive_s <= span.fortnight_s:
            label.fortnight_s = 0
            label.week_s *= label.week_s + to_drive_s > span.week_s


@inlined
def recovered_s(model: Model, label: Record) -> float:
    """A measure of a label's promise: when it would be ready, with its share of each pause."""
    moment_s = float(label.ready_s)
    for limit in range(LIMITS):
        rule = model.limits[limit]
        share = label.driven_s[limit] / rule.drive_s
        if model.rules.duty and rule.duty_s < NEVER:
            share = max(share, min(1 - _duty_left_s(label, limit, label.ready_s) / rule.duty_s, 1))
        moment_s += share * rule.pause_s * (label.rested_s[limit] > label.ready_s)
    return moment_s


@inlined
def _is_on_duty(model: Model, label: Record, limit: int) -> bool:
    return bool(label.duty_left_s[limit] < model.limits[limit].duty_s)


@inlined
def _duty_left_s(label: Record, limit: int, moment_s: int) -> int:
    return int(min(label.duty_left_s[limit], label.duty_ends_s[limit] - moment_s))


@inlined
def _allowed_s(model: Model, label: Record, limit: int, moment_s: int) -> int:
    allowed_s = model.limits[limit].drive_s - label.driven_s[limit]
    return int(
        min(allowed_s, _duty_left_s(label, limit, moment_s)) if model.rules.duty else allowed_s
    )


@inlined
def _allowed_by_calendar_s(model: Model, label: Record, moment_s: int) -> int:
    span = model.spans[label.span]
    left_s = min(span.day_s - label.day_s, span.week_s - label.week_s)
    return int(min(left_s, span.fortnight_s - label.fortnight_s, span.ends_s - moment_s))


@switched
def _end_standstill(
    model: Model, label: Record, moment_s: int, last_s: int, is_driving: bool, manner: int
) -> None:
    """Counts the rests that are over when work begins, which is known to go on until `last_s`.

    So much of the standstill as they need can no longer be cut out of the duties that go on.
    """
    rest_s, first = 0, model.first_duty
    for limit in range(LIMITS):
        rule = model.limits[limit]
        is_over = label.rested_s[limit] <= moment_s and (is_driving or not rule.service_counts)
        if is_over and not (manner & SKIPS_BREAK and limit < first):
            rest_s = max(rest_s, label.owed_s[limit] * is_tired(model, label, limit))
            label.driven_s[limit] = 0
            label.duty_left_s[limit], label.duty_ends_s[limit] = rule.duty_s, NEVER
    if model.rules.calendar and model.spans[label.span].ends_s <= last_s:
        _enter_span(model, label, last_s, _put_off_s(model, label, moment_s, manner))
    if rest_s == 0:
        return
    is_dear = label.duty_left_s[first] - rest_s < label.duty_ends_s[first] - moment_s
    label.other_manners |= SKIPS_BREAK * (is_dear and _is_on_duty(model, label, first))
    for limit in range(LIMITS):
        label.owed_s[limit] = max(label.owed_s[limit] - rest_s, 0)
        label.duty_left_s[limit] -= rest_s * _is_on_duty(model, label, limit)


@inlined
def _put_off_s(model: Model, label: Record, moment_s: int, manner: int) -> int:
    """How much of its driving may yet be put off past the end of a label's span.

    That much counts on both sides. Only the shortest duty is given the choice.
    """
    span, put_off_s = model.spans[label.span], 0
    for limit in range(model.first_duty, LIMITS):
        has_driven = label.driven_s[limit] > 0 and label.rested_s[limit] > moment_s
        if not has_driven or not _is_on_duty(model, label, limit):
            continue
        ends_s = span.ends_s + label.duty_left_s[limit]
        drive_s = min(label.driven_s[limit], label.duty_ends_s[limit] - ends_s)
        fits = 0 < drive_s <= min(span.day_s, span.week_s, span.fortnight_s)
        if fits and limit == model.first_duty and not manner & STAYS_IN_SPAN:
            put_off_s = drive_s
            label.other_manners |= STAYS_IN_SPAN
        else:
            label.duty_ends_s[limit] = min(label.duty_ends_s[limit], ends_s)
    return put_off_s


@switched
def _enter_span(model: Model, label: Record, moment_s: int, put_off_s: int) -> None:
    spans, span = model.spans, label.span
    while spans[span].ends_s <= moment_s:
        span = min(span + 1 + (moment_s - spans[span].ends_s) // _LONGEST_SPAN_S, len(spans) - 1)
    weeks = spans[span].week - spans[label.span].week
    if weeks > 0:
        label.fortnight_s = label.week_s if weeks == 1 else put_off_s
        label.week_s = put_off_s
    label.span, label.day_s = span, put_off_s


@inlined
def _is_no_more_tired(first: Record, second: Record, limit: int) -> bool:
    has_driven_no_more = first.driven_s[limit] <= second.driven_s[limit]
    return bool(has_driven_no_more & (first.rested_s[limit] <= second.rested_s[limit]))


@inlined
def _has_no_worse_outing(model: Model, first: Record, second: Record) -> bool:
    """It has to cost no more, whether or not the waits to come use up both their slacks."""
    later_s = first.out_s - second.out_s + min(first.slack_s - second.slack_s, 0)
    is_no_dearer = first.cost - second.cost <= model.tariff.per_s * later_s
    is_as_free = first.yard == second.yard if first.is_parked else first.closes_s >= second.closes_s
    return bool(is_no_dearer and is_as_free)


@switched
def _has_no_less_duty(model: Model, first: Record, second: Record) -> bool:
    """Where the first has to rest to draw level, that takes from its longer duties."""
    rest_s = 0
    for limit in range(LIMITS):
        is_level = _is_no_more_tired(first, second, limit)
        if _is_on_duty(model, first, limit):
            left_s = _duty_left_s(second, limit, second.ready_s)
            is_level &= first.duty_ends_s[limit] >= second.duty_ends_s[limit]
            is_level &= first.duty_left_s[limit] - rest_s >= left_s
        if not is_level and is_tired(model, first, limit):
            if first.rested_s[limit] > second.ready_s:
                return False
            rest_s = max(rest_s, first.owed_s[limit])
    return True


@switched
def _has_driven_no_more(model: Model, first: Record, second: Record) -> bool:
    """In the later one's day, week and fortnight, so far as those have a limit."""
    span = max(first.span, second.span)
    day_s, week_s, fortnight_s = _driven_in(model, first, span)
    most_day_s, most_week_s, most_fortnight_s = _driven_in(model, second, span)
    limits = model.spans[span]
    return bool(
        (day_s <= most_day_s or limits.day_s == NEVER)
        and (week_s <= most_week_s or limits.week_s == limits.fortnight_s == NEVER)
        and (fortnight_s <= most_fortnight_s or limits.fortnight_s == NEVER)
    )


@inlined
def _driven_in(model: Model, label: Record, span: int) -> tuple[int, int, int]:
    weeks = model.spans[span].week - model.spans[label.span].week
    fortnight_s = label.fortnight_s * (weeks == 0) + label.week_s * (weeks == 1)
    return label.day_s * (span == label.span), label.week_s * (weeks == 0), fortnight_s
