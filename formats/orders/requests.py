"""The table of requests. A row is an order: one box or several, each with one leg or two."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ttcrp.formats.orders.boxes import read_boxes
from ttcrp.formats.orders.context import OrderContext
from ttcrp.formats.orders.ends import SITE_COLUMNS, Ends, read_ends, read_sites
from ttcrp.formats.orders.fields import (
    Value,
    label_values,
    minutes_value,
    moment_value,
    optional_name,
    read_labels,
    read_name,
    read_word,
)
from ttcrp.formats.orders.numbering import listed_numbers, with_ids
from ttcrp.formats.orders.table import OrderTable, set_aside
from ttcrp.formats.orders.units import read_duration_s, read_weight_kg
from ttcrp.formats.orders.windows import (
    Window,
    common_window,
    read_appointment,
    read_bounds,
    read_deadline,
    read_moment_s,
    with_time,
)
from ttcrp.formats.tables import Row
from ttcrp.problem import Link, Request, RequestKind, Size, Visit
from ttcrp.problem.limits import MAX_REQUESTS

WEIGHT_COLUMNS = ("weight_kg", "weight_t", "weight")
_ENDS = ("pickup", "delivery")
_BOUNDS = ("earliest", "latest", "deadline")
_ENDING_AT_CUSTOMER = (RequestKind.INBOUND_FULL, RequestKind.OUTBOUND_EMPTY)


def _requests(row: Row, context: OrderContext) -> Iterator[Request]:
    """Every cell is tried before the row is given up, so that one run names all its faults."""
    attempt, failed = context.faults.attempt, context.faults.attempts_failed
    label, numbers = listed_numbers(row, context.label_names)
    name = attempt(read_name, row, "id")
    kind = attempt(read_word, row, "kind", "kinds")
    sizes = attempt(read_boxes, row, context, unstated_count=len(numbers) or 1)
    sites = read_sites(row, context)
    windows = _windows(row, context)
    pickup_s, delivery_s, wait_s = (
        attempt(read_duration_s, row, column) if row.has(column) else None
        for column in ("pickup_service_min", "delivery_service_min", "wait_min")
    )
    weights = [attempt(read_weight_kg, row, c, context) for c in filter(row.has, WEIGHT_COLUMNS)]
    drop, stay = (attempt(row.optional_boolean, column) for column in ("drop_trailer", "stay"))
    line, trailer, first = (attempt(optional_name, row, c) for c in ("line", "trailer", "follows"))
    known_from_s = attempt(read_moment_s, row, "known_from")
    if context.faults.attempts_failed > failed or not (name and kind and sizes):
        return
    ends = read_ends(row, RequestKind(kind), sites)
    _check_links(row, ends, len(sizes))
    if idle := list(_idle_columns(row, RequestKind(kind), ends)):
        row = set_aside(row, *idle)
        context.note_unused(REQUESTS.name, row)
    link = Link(request=first or name, wait_s=wait_s or 0, stay=bool(stay))
    if ends.has_empty_leg:
        link = _link_of_two_legs(row, link, context, stays=not drop if stay is None else stay)
    order = Request(
        id=name,
        kind=RequestKind(kind),
        size=sizes[0],
        pickup=Visit(site=ends.pickup, service_s=_or(pickup_s, context.service_s)),
        delivery=Visit(site=ends.delivery, service_s=_or(delivery_s, context.service_s)),
        drop_trailer=bool(drop),
        weight_kg=next(iter(weights), 0) or 0,
        line=line,
        trailer=trailer,
        follows=link if first else None,
        known_from_s=known_from_s,
        labels=read_labels(row, context.label_names) | _box_type(row),
    )
    if len(sizes) < len(numbers):
        problem = f"the row has {len(numbers)} container numbers, but a quantity of {len(sizes)}"
        raise row.error(problem, mend="Correct the quantity.")
    if len(sizes) > 1 and order.weight_kg:
        context.tell("The weight in a row of several boxes is that of each", row)
    for index, size in enumerate(sizes):
        box = order if len(sizes) == 1 else _one_of(order, index, size, label, numbers, len(sizes))
        if ends.has_empty_leg:
            yield from _two_legs(row, box, ends, link, windows, context)
        else:
            yield _one_leg(row, box, windows)


def _or(duration_s: int | None, default_s: int) -> int:
    return default_s if duration_s is None else duration_s


def _windows(row: Row, context: OrderContext) -> dict[str, list[Window]]:
    """The bounds on the pickup, on the delivery, at the customer, and on the empty's return."""
    attempt = context.faults.attempt
    found: dict[str, list[Window | None]] = {
        "customer": [attempt(read_appointment, row, "date", "time", context)],
        "return": [attempt(read_deadline, row, "empty_latest", context)],
    }
    for end in _ENDS:
        found[end] = [
            *(attempt(read_bounds, row, f"{end}_earliest", f"{end}_latest") or ()),
            attempt(read_appointment, row, f"{end}_date", f"{end}_time", context),
            attempt(read_deadline, row, f"{end}_deadline", context),
        ]
    found["delivery"].append(attempt(read_deadline, row, "cut_off", context))
    return {role: [window for window in windows if window] for role, windows in found.items()}


def _check_links(row: Row, ends: Ends, boxes: int) -> None:
    for column in filter(row.has, ("trailer", "follows")):
        if boxes > 1:
            problem = f"this is for one box, and the row has {boxes}"
            raise row.error(problem, column=column, mend="Give each box a row of its own.")
    if ends.has_empty_leg and row.has("follows"):
        problem = "the row has two legs already"
        raise row.error(problem, column="follows", mend="Clear this cell, or the empty's depot.")


def _link_of_two_legs(row: Row, link: Link, context: OrderContext, *, stays: bool) -> Link:
    if not row.has("stay"):
        context.tell("In a two-leg order the truck waits, unless it drops its trailer", row)
    if row.has("wait_min"):
        return replace(link, stay=stays)
    minutes = f"{context.loading_s / 60:g} min (--loading-minutes)"
    context.tell(f"Loading or unloading between two legs takes {minutes}", row)
    return replace(link, wait_s=context.loading_s, stay=stays)


def _box_type(row: Row) -> dict[str, str]:
    """A code such as 40RH tells a driver more than the length that is planned with."""
    for column in filter(row.has, ("size", "quantity")):
        text = row.text(column)
        if any(map(str.isalpha, text.lower().removesuffix("ft"))):
            return {" ".join(row.titles[column].split()): text}
    return {}


def _one_of(
    order: Request, index: int, size: Size, label: str, numbers: list[str], count: int
) -> Request:
    own_number = {label: numbers[index]} if len(numbers) == count else {}
    labels = {**order.labels, **own_number}
    return replace(order, id=f"{order.id}-{index + 1}", size=size, labels=labels)


def _one_leg(row: Row, box: Request, windows: dict[str, list[Window]]) -> Request:
    pickup, delivery = list(windows["pickup"]), list(windows["delivery"])
    (delivery if box.kind in _ENDING_AT_CUSTOMER else pickup).extend(windows["customer"])
    if box.kind is RequestKind.INBOUND_EMPTY:
        delivery += windows["return"]
    return _timed(row, box, pickup, delivery)


def _two_legs(
    row: Row,
    box: Request,
    ends: Ends,
    link: Link,
    windows: dict[str, list[Window]],
    context: OrderContext,
) -> tuple[Request, Request]:
    """The appointment is for the first leg's arrival, and so is the drop of the trailer."""
    depot = Visit(site=ends.empty_depot, service_s=context.service_s)
    empty = replace(box, id=f"{box.id}-empty", weight_kg=0)
    if box.kind is RequestKind.INBOUND_FULL:
        empty = replace(empty, kind=RequestKind.INBOUND_EMPTY, pickup=box.delivery, delivery=depot)
        first, second = _one_leg(row, box, windows), _timed(row, empty, [], windows["return"])
    else:
        empty = replace(empty, kind=RequestKind.OUTBOUND_EMPTY, pickup=depot, delivery=box.pickup)
        first = _timed(row, empty, [], windows["customer"])
        second = _timed(row, box, windows["pickup"], windows["delivery"])
    link = replace(link, request=first.id)
    return first, replace(second, drop_trailer=False, trailer=None, follows=link)


def _timed(row: Row, request: Request, pickup: list[Window], delivery: list[Window]) -> Request:
    def visit(untimed: Visit, windows: list[Window]) -> Visit:
        opens_s, closes_s = common_window(row, windows)
        return replace(untimed, earliest_s=opens_s, latest_s=closes_s)

    return replace(
        request, pickup=visit(request.pickup, pickup), delivery=visit(request.delivery, delivery)
    )


def _prepared(rows: Sequence[Row]) -> list[Row]:
    """Beside both of a row's ends, a port is some other port, such as the ship's next."""
    return [
        set_aside(row, "port")
        if {"port", "pickup_site", "delivery_site"} <= row.cells.keys()
        else row
        for row in with_ids(rows)
    ]


def _idle_columns(row: Row, kind: RequestKind, ends: Ends) -> Iterator[str]:
    """The filled columns that bind nothing in this row, and so are kept as labels."""
    yield from list(filter(row.has, WEIGHT_COLUMNS))[1:]
    if not (ends.has_empty_leg or row.has("follows")):
        yield from filter(row.has, ("wait_min", "stay"))
    returns_empty = ends.has_empty_leg and kind is RequestKind.INBOUND_FULL
    if not (returns_empty or kind is RequestKind.INBOUND_EMPTY):
        yield from filter(row.has, with_time("empty_latest"))


def _request_row(request: Request) -> dict[str, Value]:
    link = request.follows
    return {
        "id": request.id,
        "kind": request.kind.value,
        "size": request.size.value,
        **_visit_values("pickup", request.pickup),
        **_visit_values("delivery", request.delivery),
        "drop_trailer": "yes" if request.drop_trailer else "no",
        "weight_kg": request.weight_kg or None,
        "line": request.line,
        "trailer": request.trailer,
        "follows": link.request if link else None,
        "wait_min": minutes_value(link.wait_s) if link else None,
        "stay": "yes" if link and link.stay else None,
        "known_from": moment_value(request.known_from_s),
        **label_values(request.labels),
    }


def _visit_columns(end: str) -> list[str]:
    return [f"{end}_{part}" for part in ("site", "earliest", "latest", "service_min")]


def _visit_values(end: str, visit: Visit) -> dict[str, Value]:
    window = moment_value(visit.earliest_s), moment_value(visit.latest_s)
    values = visit.site, *window, minutes_value(visit.service_s)
    return dict(zip(_visit_columns(end), values, strict=True))


REQUESTS = OrderTable[Request](
    name="requests",
    required=("kind",),
    optional=(
        *("id", "number", "size", "quantity", "quantity_20", "quantity_40", *SITE_COLUMNS),
        *with_time(*(f"{end}_{bound}" for end in _ENDS for bound in _BOUNDS)),
        *(f"{end}_{part}" for end in _ENDS for part in ("date", "time", "service_min")),
        *("date", "time", *with_time("cut_off", "empty_latest", "known_from")),
        *("drop_trailer", *WEIGHT_COLUMNS, "line", "trailer", "follows", "wait_min", "stay"),
    ),
    always=(
        *("id", "kind", "size", *_visit_columns("pickup"), *_visit_columns("delivery")),
        "drop_trailer",
    ),
    limit=MAX_REQUESTS,
    of_instance=lambda instance: instance.requests,
    from_row=_requests,
    to_row=_request_row,
    key=lambda request: request.id,
    prepared=_prepared,
)
