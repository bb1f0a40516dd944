"""What was understood of a planner's tables, so that nothing is dropped or assumed in silence."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ttcrp.formats.orders import REQUESTS, TRUCKS, OrderContext
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.faults import row_numbers
from ttcrp.formats.vocabulary import Language
from ttcrp.orders.doubts import doubts, doubts_of_labels, doubts_of_totals
from ttcrp.orders.sources import Found
from ttcrp.orders.tables import Tables
from ttcrp.problem import Instance, Request, RequestKind
from ttcrp.problem.clock import to_datetime
from ttcrp.problem.spelling import quoted

_KINDS = {
    RequestKind.INBOUND_FULL: "IF, import",
    RequestKind.OUTBOUND_FULL: "OF, export",
    RequestKind.INBOUND_EMPTY: "IE, empty back",
    RequestKind.OUTBOUND_EMPTY: "OE, empty out",
}
_MOST_LISTED = 30


@dataclass(frozen=True, kw_only=True)
class Summary:
    """Lines of text. `readings` are what was assumed, and `doubts` what looks like a slip."""

    facts: list[str]
    readings: list[str]
    unused: list[str]
    doubts: list[str]
    language: Language


def summarise(
    instance: Instance, found: Found, tables: Tables, context: OrderContext, warnings: list[str]
) -> Summary:
    return Summary(
        facts=[*_orders(instance, found, context), *_rules(instance)],
        readings=list(_readings(instance, context)),
        unused=list(_unused(found, context)),
        doubts=[
            *doubts_of_totals(instance, tables.totals, context),
            *(f"The {warning}." for warning in warnings),
            *doubts_of_labels(tables.rows[REQUESTS.name], context, "cut_off"),
            *doubts_of_labels(tables.rows[TRUCKS.name], context, "available_from"),
            *doubts(instance),
        ],
        language=tables.language,
    )


def moments_of(requests: Iterable[Request]) -> Iterator[int]:
    """Every bound of the requests' windows."""
    for request in requests:
        for visit in (request.pickup, request.delivery):
            yield from (s for s in (visit.earliest_s, visit.latest_s) if s is not None)


def _orders(instance: Instance, found: Found, context: OrderContext) -> Iterator[str]:
    requests = instance.requests
    rows = {id(context.origins[REQUESTS.name, request.id]) for request in requests}
    second_legs = sum(request.follows is not None for request in requests)
    legs = f", {second_legs:,} of them with two legs" if second_legs else ""
    sources = _listed(map(str, found.sources[REQUESTS.name]))
    count = f"{len(rows):,} row{'s' * (len(rows) > 1)}"
    yield f"Boxes: {len(requests) - second_legs:,} in {count} of {sources}{legs}"
    for kind, words in _KINDS.items():
        if sizes := Counter(request.size for request in requests if request.kind is kind):
            counts = ", ".join(f"{count:,} of {size}ft" for size, count in sorted(sizes.items()))
            yield f"  {words}: {counts}"
    if moments := sorted(moments_of(requests)):
        first, last = (f"{to_datetime(moments[at]):%a %d %b %Y %H:%M}" for at in (0, -1))
        yield f"Dates: {first} to {last}"
    counts_of_rules = {
        "a time window": sum(any(True for _ in moments_of([request])) for request in requests),
        "a weight": sum(request.weight_kg > 0 for request in requests),
        "a shipping line": sum(request.line is not None for request in requests),
        "a dropped trailer": sum(request.drop_trailer for request in requests),
        "a trailer under the box": sum(request.trailer is not None for request in requests),
    }
    having = (f"{count:,} with {rule}" for rule, count in counts_of_rules.items() if count)
    yield f"Requests, one for each leg: {'; '.join((f'{len(requests):,}', *having))}"


def _rules(instance: Instance) -> Iterator[str]:
    if timed := [site for site in instance.sites if site.open_s]:
        last_s = max(site.open_s[-1][1] for site in timed if site.open_s)
        names = _listed(site.name or site.id for site in timed)
        yield f"Opening hours, until {to_datetime(last_s):%d %b %Y}: {names}"
    if instance.payload_kg is not None:
        yield f"Payload of a trailer: {instance.payload_kg / 1000:g} t"
    elif any(request.weight_kg for request in instance.requests):
        yield "Payload of a trailer: no limit, so the weights bind nothing. Set --payload-tonnes."
    limits = (
        f"{_hours(limit.drive_s)} then {_hours(limit.pause_s)} off"
        for limit in instance.driving_limits
    )
    yield "Driving limits: " + (
        "; ".join(limits)
        or "none, so a truck may be planned to drive day and night. "
        "Set them with --driving-limits vietnam, eu or FILE, or in the sheet settings."
    )


def _readings(instance: Instance, context: OrderContext) -> Iterator[str]:
    for reading, rows in context.readings.items():
        yield f"{reading} ({_where(rows)})."
    if matches := context.places.loose_matches:
        pairs = (f"{quoted(name)} is {site.id} {site.name or ''}" for name, site in matches.items())
        yield f"{_listed(map(str.strip, pairs))}."
    if estimated := [site.name or site.id for site in instance.sites if site.estimated]:
        yield f"Distances and times are estimated from nearby sites for {_listed(estimated)}."


def _unused(found: Found, context: OrderContext) -> Iterator[str]:
    for table, titles in context.unused_columns.items():
        if titles:
            fate = "kept as labels" if table in (REQUESTS.name, TRUCKS.name) else "left out"
            names = ", ".join(map(quoted, titles))
            yield f"Columns of the {table} not used for planning, {fate}: {names}."
    if found.unread:
        yield f"Not read: {', '.join(found.unread)}."


def _where(rows: Sequence[Row]) -> str:
    by_sheet: dict[str, set[int]] = {}
    for row in rows:
        by_sheet.setdefault(row.sheet, set()).add(row.row_number)
    return "; ".join(
        f"{len(numbers):,} rows" if len(numbers) > 6 else f"{sheet}, {row_numbers(numbers)}"
        for sheet, numbers in by_sheet.items()
    )


def _listed(items: Iterable[str]) -> str:
    items = list(items)
    more = f" and {len(items) - _MOST_LISTED:,} more" if len(items) > _MOST_LISTED else ""
    return ", ".join(items[:_MOST_LISTED]) + more


def _hours(duration_s: int) -> str:
    return f"{duration_s / 3600:g} h" if duration_s >= 3600 else f"{duration_s / 60:g} min"
