"""The tables of driving limits, of opening periods and of shifts."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from ttcrp.formats.opening_hours import joined_periods
from ttcrp.formats.orders.fields import moment_value, read_duration_s, read_name, read_word
from ttcrp.formats.orders.table import OrderContext, OrderTable
from ttcrp.formats.orders.windows import common_window, read_bounds
from ttcrp.formats.tables import Row
from ttcrp.problem import CalendarSpan, DrivingLimit, Instance, Period, Site, Truck
from ttcrp.problem.limits import MAX_DRIVING_LIMITS, MAX_TABLE_ROWS
from ttcrp.problem.spelling import quoted, suggestion

Hours = tuple[str, Period]
"""A site's id and a period in which it is open, or a truck's id and one of its shifts."""


def with_openings(sites: Sequence[Site], openings: Iterable[Hours]) -> tuple[Site, ...]:
    periods = _by_id(openings)
    return tuple(replace(s, open_s=periods[s.id]) if s.id in periods else s for s in sites)


def with_shifts(trucks: Sequence[Truck], shifts: Iterable[Hours]) -> tuple[Truck, ...]:
    periods = _by_id(shifts)
    return tuple(replace(t, shifts_s=periods[t.id]) if t.id in periods else t for t in trucks)


def _by_id(pairs: Iterable[Hours]) -> dict[str, tuple[Period, ...]]:
    periods = defaultdict(list)
    for name, period in pairs:
        periods[name].append(period)
    return {name: _ascending(its) for name, its in periods.items()}


def _ascending(periods: list[Period]) -> tuple[Period, ...]:
    """Periods that only touch stay apart, as a stored instance has them."""
    periods = sorted(periods)
    overlap = any(one == other or other[0] < one[1] for one, other in pairwise(periods))
    return joined_periods(periods) if overlap else tuple(periods)


def _truck(row: Row, context: OrderContext) -> str:
    """The trucks are read first."""
    if ("trucks", truck := read_name(row, "truck")) not in context.origins:
        mend = suggestion(truck, (name for table, name in context.origins if table == "trucks"))
        raise row.error(f"there is no truck {quoted(truck)}", column="truck", mend=mend)
    return truck


def _period(row: Row, context: OrderContext) -> Period:
    opens_s, closes_s = common_window(row, read_bounds(row, "from", "to", context), context)
    if opens_s is None or closes_s is None:
        column = "from" if opens_s is None else "to"
        raise row.error("the cell is empty", column=column, mend="Fill it in.")
    return opens_s, closes_s


def _limit(row: Row, _: OrderContext) -> Iterator[DrivingLimit]:
    per = CalendarSpan(read_word(row, "per", "spans")) if row.has("per") else None
    has_pause = row.has("pause_s") or not per
    yield DrivingLimit(
        drive_s=read_duration_s(row, "drive_s", unit=None),
        pause_s=read_duration_s(row, "pause_s", unit=None) if has_pause else 0,
        service_counts=bool(row.optional_boolean("service_counts")),
        duty_s=read_duration_s(row, "duty_s", unit=None) if row.has("duty_s") else None,
        per=per,
    )


def _table_of_hours(
    name: str,
    owner: str,
    read_owner: Callable[[Row, OrderContext], str],
    of_instance: Callable[[Instance], Sequence[Hours]],
) -> OrderTable[Hours]:
    return OrderTable[Hours](
        name=name,
        required=(owner, "from", "to"),
        always=(owner, "from", "to"),
        limit=MAX_TABLE_ROWS,
        of_instance=of_instance,
        from_row=lambda row, context: [(read_owner(row, context), _period(row, context))],
        to_row=lambda hours, clock: {
            owner: hours[0],
            "from": moment_value(hours[1][0], clock),
            "to": moment_value(hours[1][1], clock),
        },
    )


OPENING_HOURS = _table_of_hours(
    "opening_hours",
    "site",
    lambda row, context: context.places.site(row, "site"),
    lambda instance: [(site.id, each) for site in instance.sites for each in site.open_s or ()],
)
SHIFTS = _table_of_hours(
    "shifts",
    "truck",
    _truck,
    lambda instance: [(t.id, each) for t in instance.trucks for each in t.shifts_s or ()],
)
DRIVING_LIMITS = OrderTable[DrivingLimit](
    name="driving_limits",
    required=("drive_s",),
    optional=("pause_s", "service_counts", "duty_s", "per"),
    always=("drive_s", "pause_s", "service_counts"),
    limit=MAX_DRIVING_LIMITS + len(CalendarSpan),
    of_instance=lambda instance: instance.driving_limits,
    from_row=_limit,
    to_row=lambda limit, _: {
        "drive_s": limit.drive_s,
        "pause_s": limit.pause_s or None,
        "service_counts": "yes" if limit.service_counts else "no",
        "duty_s": limit.duty_s,
        "per": limit.per and limit.per.value,
    },
)
