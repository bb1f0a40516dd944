"""The tables of trucks, trailers, empty containers and return depots."""

import re
from collections.abc import Iterator
from functools import lru_cache

from ttcrp.formats.opening_hours import open_periods
from ttcrp.formats.orders.boxes import read_boxes, read_size
from ttcrp.formats.orders.fields import (
    joined,
    label_values,
    list_value,
    moment_value,
    optional_name,
    read_hours,
    read_labels,
    read_name,
    read_weight_kg,
    split_list,
)
from ttcrp.formats.orders.table import OrderContext, OrderTable
from ttcrp.formats.orders.windows import (
    DAY_S,
    common_window,
    read_bounds,
    read_deadline,
    read_moment_s,
    with_time,
)
from ttcrp.formats.tables import Row
from ttcrp.problem import EmptyContainer, Period, ReturnDepot, Size, Trailer, Truck
from ttcrp.problem.clock import Clock
from ttcrp.problem.limits import (
    MAX_CONTAINERS,
    MAX_SITES,
    MAX_TRAILER_UNITS,
    MAX_TRAILERS,
    MAX_TRUCKS,
)
from ttcrp.problem.spelling import quoted

MAX_SHIFT_DAYS = 1000
"""For which one truck's weekly shifts are laid out."""

ASSUMED_EMPTY = "for-"
"""Begins the id of an empty that no table lists."""

_UNNAMED_EMPTY = "stock-row-"
_LENGTH_FT = re.compile(r"(?<![\d.,])(20|4[058])(?!\d)")


def _truck(row: Row, context: OrderContext) -> Iterator[Truck]:
    attempt = context.faults.attempt
    name = attempt(read_name, row, "id")
    start_site = attempt(context.places.site, row, "start_site")
    end_sites = attempt(context.places.several, row, "end_sites")
    payload_kg = attempt(_payload_kg, row, context)
    bounds = read_bounds(row, "available_from", "available_until", context)
    bounds.append(read_deadline(row, "last_day", context))
    from_s, until_s = common_window(row, bounds, context)
    if from_s is None:
        from_s = context.available_from_s
        if from_s is None:
            raise row.error("the cell is empty", column="available_from", mend="Fill it in.")
        if until_s is not None and until_s < from_s:  # it dropped out before the open orders
            from_s = context.clock.midnight_s(context.clock.to_datetime(until_s).date())
        start = context.clock.to_text(from_s)
        context.findings.assume(f"A truck with no start is available from {start}", row)
    if name and start_site:
        yield Truck(
            id=name,
            start_site=start_site,
            end_sites=end_sites or (start_site,),
            available_from_s=from_s,
            available_until_s=until_s,
            payload_kg=payload_kg,
            shifts_s=_weekly_shifts(row, from_s, until_s, context),
            labels=read_labels(row),
        )


def _payload_kg(row: Row, context: OrderContext) -> int | None:
    return read_weight_kg(row, "payload", context.findings) if row.has("payload") else None


def _weekly_shifts(
    row: Row, from_s: int, until_s: int | None, context: OrderContext
) -> tuple[Period, ...] | None:
    """A truck that works around the clock has none."""
    hours = read_hours(row, "shifts") if row.has("shifts") else context.shifts
    if hours is None:
        return None
    horizon_s = context.shifts_until_s and max(context.shifts_until_s, from_s + 7 * DAY_S)
    last_s = min(filter(None, (until_s, horizon_s)), default=None)
    if last_s is None or last_s - from_s > MAX_SHIFT_DAYS * DAY_S:
        problem = f"the shifts would run for more than the limit of {MAX_SHIFT_DAYS:,} days"
        raise row.error(problem, mend="Give the truck a nearer available_from or available_until.")
    shifts = _periods(hours, from_s, last_s, until_s, context.clock)
    if not shifts:
        context.findings.leave_out(
            f"Trucks with no shift of {quoted(hours)} while they are available", row
        )
        return ((from_s, from_s),)  # it stays in the fleet, since it may have a past
    return None if shifts[0][0] <= from_s and last_s <= shifts[0][1] else shifts


@lru_cache(maxsize=64)
def _periods(
    hours: str, from_s: int, last_s: int, until_s: int | None, clock: Clock
) -> tuple[Period, ...]:
    first_day, last_day = (clock.to_datetime(moment_s).date() for moment_s in (from_s, last_s))
    whole = open_periods(hours, first_day, last_day, clock)
    cut = ((max(begins_s, from_s), min(ends_s, until_s or ends_s)) for begins_s, ends_s in whole)
    return tuple(period for period in cut if period[0] < period[1])


def _trailer(row: Row, context: OrderContext) -> Iterator[Trailer]:
    attempt = context.faults.attempt
    name = attempt(read_name, row, "id")
    depot = attempt(context.places.site, row, "depot")
    payload_kg, units = attempt(_payload_kg, row, context), attempt(_units, row, context)
    free_s = attempt(read_moment_s, row, "available_from", context)
    booked_s = read_deadline(row, "booked_until", context).closes_s
    return_sites = context.places.several(row, "return_sites")
    if name and depot:
        yield Trailer(
            id=name,
            depot=depot,
            return_sites=return_sites or (depot,),
            payload_kg=payload_kg,
            units=units,
            available_from_s=max((s for s in (free_s, booked_s) if s is not None), default=None),
        )


def _units(row: Row, context: OrderContext) -> int | None:
    """A trailer's type may give its length among other words, or tell only of its build."""
    if row.has("room"):
        return row.integer("room", minimum=1, maximum=MAX_TRAILER_UNITS)
    if not row.has("size"):
        return None
    text = row.text("size")[:200]
    if lengths_ft := _LENGTH_FT.findall(text):
        return 1 if lengths_ft == ["20"] and not re.search(r"2 ?[x*\u00d7]", text) else 2
    context.findings.assume("A trailer whose size names no length in feet has the usual room", row)
    return None


def _empties(row: Row, context: OrderContext) -> Iterator[EmptyContainer]:
    depot = context.faults.attempt(context.places.site, row, "depot")
    name, line = (
        optional_name(row, "id") or f"{_UNNAMED_EMPTY}{row.row_number}",
        optional_name(row, "line"),
    )
    if row.cells.get("quantity") in (0, "0"):
        return
    sizes = read_boxes(row, context)
    for number, size in enumerate(sizes, start=1):
        if depot:
            its_name = f"{name}-{number}" if len(sizes) > 1 else name
            yield EmptyContainer(id=its_name, depot=depot, size=size, line=line)


def is_made_up(empty: str) -> bool:
    """Whether an empty's id is ours, and so would mean nothing to a driver or a depot."""
    return empty.startswith((ASSUMED_EMPTY, _UNNAMED_EMPTY))


def _return_depot(row: Row, context: OrderContext) -> Iterator[ReturnDepot]:
    site = context.faults.attempt(context.places.site, row, "site")
    listed = split_list(row.optional_text("sizes") or "")
    sizes = tuple(dict.fromkeys(read_size(text, row, "sizes", context) for text in listed))
    lines = row.optional_text("lines") or ""
    if site:
        yield ReturnDepot(
            site=site, sizes=sizes or tuple(Size), lines=tuple(split_list(lines)) or None
        )


TRUCKS = OrderTable[Truck](
    name="trucks",
    required=("id", "start_site"),
    optional=(
        *("end_sites", "payload", "shifts"),
        *with_time("available_from", "available_until", "last_day"),
    ),
    always=("id", "start_site", "end_sites", "available_from", "available_until"),
    limit=MAX_TRUCKS,
    of_instance=lambda instance: instance.trucks,
    from_row=_truck,
    to_row=lambda truck, clock: {
        "id": truck.id,
        "start_site": truck.start_site,
        "end_sites": joined(truck.end_sites),
        "available_from": moment_value(truck.available_from_s, clock),
        "available_until": moment_value(truck.available_until_s, clock),
        "payload_kg": truck.payload_kg,
        **label_values(truck.labels),
    },
    key=lambda truck: truck.id,
)
TRAILERS = OrderTable[Trailer](
    name="trailers",
    required=("id", "depot"),
    optional=(
        *("return_sites", "payload", "room", "size"),
        *with_time("available_from", "booked_until"),
    ),
    always=("id", "depot", "return_sites"),
    limit=MAX_TRAILERS,
    of_instance=lambda instance: instance.trailers,
    from_row=_trailer,
    to_row=lambda trailer, clock: {
        "id": trailer.id,
        "depot": trailer.depot,
        "return_sites": joined(trailer.return_sites),
        "payload_kg": trailer.payload_kg,
        "units": trailer.units,
        "available_from": moment_value(trailer.available_from_s, clock),
    },
    key=lambda trailer: trailer.id,
)
EMPTIES = OrderTable[EmptyContainer](
    name="empties",
    required=("depot",),
    optional=("id", "size", "quantity", "line"),
    always=("id", "depot", "size"),
    limit=MAX_CONTAINERS,
    of_instance=lambda instance: instance.containers,
    from_row=_empties,
    to_row=lambda empty, _: {
        "id": empty.id,
        "depot": empty.depot,
        "size": empty.size.value,
        "line": empty.line,
    },
    key=lambda empty: empty.id,
)
RETURN_DEPOTS = OrderTable[ReturnDepot](
    name="return_depots",
    required=("site",),
    optional=("sizes", "lines"),
    always=("site", "sizes"),
    limit=MAX_SITES,
    of_instance=lambda instance: instance.return_depots,
    from_row=_return_depot,
    to_row=lambda depot, _: {
        "site": depot.site,
        "sizes": joined(size.value for size in depot.sizes),
        "lines": list_value(depot.lines),
    },
    key=lambda depot: depot.site,
)
