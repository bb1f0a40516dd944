"""The table of requests. A row is an order: one box or several, each with one leg or two."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ttcrp.formats import vocabulary
from ttcrp.formats.orders.boxes import (
    WEIGHT_COLUMNS,
    container_numbers,
    read_boxes,
    read_weights_kg,
)
from ttcrp.formats.orders.fields import (
    Value,
    label_values,
    list_value,
    minutes_value,
    moment_value,
    optional_name,
    read_duration_s,
    read_labels,
    read_name,
    read_word,
    split_list,
)
from ttcrp.formats.orders.places import SITE_COLUMNS, Ends, read_ends, read_sites
from ttcrp.formats.orders.table import OrderContext, OrderTable, set_aside
from ttcrp.formats.orders.windows import (
    Firmness,
    Window,
    common_window,
    read_appointment,
    read_bounds,
    read_deadline,
    read_due,
    read_moment_s,
    with_time,
)
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.columns import is_label
from ttcrp.formats.tables.grid import cell_text
from ttcrp.problem import Link, Request, RequestKind, Size, Visit
from ttcrp.problem.clock import Clock
from ttcrp.problem.limits import MAX_REQUESTS
from ttcrp.problem.spelling import quoted

EMPTY_LEG = "-empty"
"""Ends the id of the leg that is added for an order's empty box."""

PRICE_COLUMNS = {
    "outsource_cost": ("box", "outing"),
    **dict.fromkeys(("per_late_hour", "pickup_per_late_hour", "delivery_per_late_hour"), ("h",)),
}
"""Each with the units that it may be said to be per."""

_ENDS = ("pickup", "delivery")
_BOUNDS = ("earliest", "latest", "deadline", "due")
_ENDING_AT_CUSTOMER = (RequestKind.INBOUND_FULL, RequestKind.OUTBOUND_EMPTY)


def _requests(row: Row, context: OrderContext) -> Iterator[Request]:
    """Every cell is tried before the row is given up, so that one run names all its faults."""
    attempt, failed = context.faults.attempt, context.faults.attempts_failed
    label, numbers = _listed_numbers(row)
    name = attempt(read_name, row, "id")
    kind = attempt(read_word, row, "kind", "kinds")
    sizes = attempt(read_boxes, row, context, unstated_count=len(numbers) or 1)
    sites = read_sites(row, context.places, context.faults)
    windows = _windows(row, context)
    pickup_s, delivery_s, wait_s = (
        attempt(read_duration_s, row, column) if row.has(column) else None
        for column in ("pickup_service_min", "delivery_service_min", "wait_min")
    )
    weights_kg = attempt(read_weights_kg, row, sizes or [Size.FT20], context)
    drop, stay, alone = (
        attempt(row.optional_boolean, c) for c in ("drop_trailer", "stay", "alone")
    )
    prices = {c: attempt(_price, row, c, context) for c in PRICE_COLUMNS if row.has(c)}
    trucks = attempt(row.optional_text, "trucks")
    line, trailer, first = (attempt(optional_name, row, c) for c in ("line", "trailer", "follows"))
    known_from_s = attempt(read_moment_s, row, "known_from", context)
    if context.faults.attempts_failed > failed or not (name and kind and sizes and weights_kg):
        return
    ends = read_ends(row, RequestKind(kind), sites)
    _check_links(row, ends, len(sizes))
    for column in list(_idle_columns(row, RequestKind(kind), ends)):
        title = quoted(row.titles[column])
        context.findings.assume(f"{title} binds nothing in such an order, and is only shown", row)
        row = set_aside(row, column)
    labels = read_labels(row)
    if drop is None and (ends.has_empty_leg or kind in _ENDING_AT_CUSTOMER):
        drop = _is_drop_noted(row, labels, context)
    link = Link(request=first or name, wait_s=wait_s or 0, stay=bool(stay))
    if ends.has_empty_leg:
        link = _link_of_two_legs(row, link, context, stays=not drop if stay is None else stay)
    order = Request(
        id=name,
        kind=RequestKind(kind),
        size=sizes[0],
        pickup=Visit(
            site=ends.pickup,
            service_s=_or(pickup_s, context.service_s),
            per_late_hour=prices.get("pickup_per_late_hour"),
        ),
        delivery=Visit(
            site=ends.delivery,
            service_s=_or(delivery_s, context.service_s),
            per_late_hour=prices.get("delivery_per_late_hour"),
        ),
        drop_trailer=bool(drop),
        weight_kg=weights_kg[0],
        line=line,
        trailer=trailer,
        follows=link if first else None,
        known_from_s=known_from_s,
        trucks=tuple(split_list(trucks or "")) or None,
        alone=context.alone if alone is None else alone,
        outsource_cost=prices.get("outsource_cost"),
        labels=labels | _box_type(row),
    )
    if len(sizes) < len(numbers):
        problem = f"the row has {len(numbers)} container numbers, but a quantity of {len(sizes)}"
        raise row.error(problem, mend="Correct the quantity.")
    if len(sizes) > 1 and order.outsource_cost:
        context.findings.assume("A subcontractor's price in a row of several boxes is of each", row)
    for index, (size, weight_kg) in enumerate(zip(sizes, weights_kg, strict=True)):
        box = order
        if len(sizes) > 1:
            own = {**order.labels, label: numbers[index]} if numbers[len(sizes) - 1 :] else None
            box = replace(order, id=f"{name}-{index + 1}", size=size, weight_kg=weight_kg)
            box = replace(box, labels=own) if own else box
        if ends.has_empty_leg:
            yield from _two_legs(row, box, ends, link, windows, context)
        else:
            yield _one_leg(row, box, windows, context)


def _or(stated: int | None, default: int) -> int:
    return default if stated is None else stated


def _price(row: Row, column: str, context: OrderContext) -> int:
    return context.money.read(row, column, PRICE_COLUMNS[column])


def _windows(row: Row, context: OrderContext) -> dict[str, list[Window]]:
    """The bounds on the pickup, on the delivery, at the customer, and on the empty's return."""
    attempt = context.faults.attempt
    found: dict[str, list[Window | None]] = {
        "customer": [attempt(read_appointment, row, "date", "time", context)],
        "return": [
            attempt(read_deadline, row, "empty_latest", context),
            attempt(read_due, row, "empty_due", context),
        ],
    }
    for end in _ENDS:
        found[end] = [
            *(attempt(read_bounds, row, f"{end}_earliest", f"{end}_latest", context) or ()),
            attempt(read_appointment, row, f"{end}_date", f"{end}_time", context),
            attempt(read_deadline, row, f"{end}_deadline", context),
            attempt(read_due, row, f"{end}_due", context),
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
        context.findings.assume(
            "In a two-leg order the truck waits, unless it drops its trailer", row
        )
    if row.has("wait_min"):
        return replace(link, stay=stays)
    minutes = f"{context.loading_s / 60:g} min (--loading-minutes)"
    context.findings.assume(f"Loading or unloading between two legs takes {minutes}", row)
    return replace(link, wait_s=context.loading_s, stay=stays)


def _box_type(row: Row) -> dict[str, str]:
    """A code such as 40RH tells a driver more than the length that is planned with."""
    for column in filter(row.has, ("size", "quantity")):
        text = row.text(column)
        if any(map(str.isalpha, text.lower().removesuffix("ft"))):
            return {" ".join(row.titles[column].split()): text}
    return {}


def _listed_numbers(row: Row) -> tuple[str, list[str]]:
    """Nothing is sought in the columns that call themselves labels."""
    texts = {title: str(cell) for title, cell in row.others.items() if not is_label(title)}
    return container_numbers(texts)


def _is_drop_noted(row: Row, labels: dict[str, str], context: OrderContext) -> bool:
    if is_noted := any(vocabulary.meaning("remarks", text) == "drop" for text in labels.values()):
        context.findings.assume("The trailer is dropped where a note says so", row)
    return is_noted


def _one_leg(
    row: Row, box: Request, windows: dict[str, list[Window]], context: OrderContext
) -> Request:
    pickup, delivery = list(windows["pickup"]), list(windows["delivery"])
    (delivery if box.kind in _ENDING_AT_CUSTOMER else pickup).extend(windows["customer"])
    if box.kind is RequestKind.INBOUND_EMPTY:
        delivery += windows["return"]
    return _timed(row, box, pickup, delivery, context)


def _two_legs(
    row: Row,
    box: Request,
    ends: Ends,
    link: Link,
    windows: dict[str, list[Window]],
    context: OrderContext,
) -> tuple[Request, Request]:
    """The appointment is for the first leg's arrival, and so is the drop of the trailer.

    A subcontractor takes both legs or neither, for the price that the full one bears.
    """
    depot = Visit(site=ends.empty_depot, service_s=context.service_s)
    empty = replace(box, id=box.id + EMPTY_LEG, weight_kg=0)
    if box.outsource_cost:
        empty = replace(empty, outsource_cost=0)
    if box.kind is RequestKind.INBOUND_FULL:
        empty = replace(empty, kind=RequestKind.INBOUND_EMPTY, pickup=box.delivery, delivery=depot)
        first, second = (
            _one_leg(row, box, windows, context),
            _timed(row, empty, [], windows["return"], context),
        )
    else:
        empty = replace(empty, kind=RequestKind.OUTBOUND_EMPTY, pickup=depot, delivery=box.pickup)
        first = _timed(row, empty, [], windows["customer"], context)
        second = _timed(row, box, windows["pickup"], windows["delivery"], context)
    link = replace(link, request=first.id)
    return first, replace(second, drop_trailer=False, trailer=None, follows=link)


def _timed(
    row: Row, request: Request, pickup: list[Window], delivery: list[Window], context: OrderContext
) -> Request:
    if request.drop_trailer and request.kind in _ENDING_AT_CUSTOMER:
        firm = [window for window in delivery if window.firmness is not Firmness.APPOINTMENT]
        if len(firm) < len(delivery):
            context.early_drops[request.id] = common_window(row, firm, context)[0]
    return replace(
        request,
        pickup=_visit(row, request.pickup, pickup, context),
        delivery=_visit(row, request.delivery, delivery, context),
    )


def _visit(row: Row, untimed: Visit, windows: list[Window], context: OrderContext) -> Visit:
    """Where lateness has a price, an appointment ends in a due time."""
    price = untimed.per_late_hour
    if price is None and row.has("per_late_hour"):
        price = _price(row, "per_late_hour", context)
    soft = {Firmness.DUE, *[Firmness.APPOINTMENT] * bool(_or(price, context.per_late_hour))}
    dues_s = [w.closes_s for w in windows if w.firmness in soft and w.closes_s is not None]
    firm = (w._replace(closes_s=None) if w.firmness in soft else w for w in windows)
    opens_s, closes_s = common_window(row, firm, context)
    if dues_s:
        untimed = replace(untimed, due_s=min(dues_s), per_late_hour=price)
    return replace(untimed, earliest_s=opens_s, latest_s=closes_s)


def _prepared(rows: Sequence[Row]) -> list[Row]:
    """Beside both of a row's ends, a port is some other port, such as the ship's next."""
    return [
        set_aside(row, "port")
        if {"port", "pickup_site", "delivery_site"} <= row.cells.keys()
        else row
        for row in _with_ids(rows)
    ]


def _with_ids(rows: Sequence[Row]) -> list[Row]:
    """Rows with no column of ids go by their running numbers if those differ, else by their row."""
    rows = [row for row in rows if not _holds_only_a_number(row)]
    numbers = [_shared(row, "number") for row in rows if "id" not in row.cells]
    are_numbered = all(numbers) and max(Counter(numbers).values(), default=1) == 1
    has_sheets = len({row.sheet for row in rows}) > 1
    named = []
    for row in rows:
        if "id" in row.cells:
            name = _shared(row, "id")
        elif are_numbered:
            name = _shared(row, "number")
        else:
            name = f"{row.sheet if has_sheets else 'row'}-{row.row_number}"
        named.append(row.with_cell("id", name))
    return named


def _shared(row: Row, column: str) -> str:
    """A cell that is merged over several rows gives each of them a number of its own."""
    if not row.has(column):
        return ""
    text = cell_text(row.cells[column])
    rows = row.merged.get(column)
    return f"{text}.{rows.index(row.row_number) + 1}" if rows else text


def _holds_only_a_number(row: Row) -> bool:
    """Forms come with their rows numbered in advance."""
    filled = [column for column in row.titles if row.has(column)]
    return filled == ["number"] and not row.others and cell_text(row.cells["number"]).isdecimal()


def _idle_columns(row: Row, kind: RequestKind, ends: Ends) -> Iterator[str]:
    """The filled columns that bind nothing in this row, and so are kept as labels."""
    if not (ends.has_empty_leg or row.has("follows")):
        yield from filter(row.has, ("wait_min", "stay"))
    returns_empty = ends.has_empty_leg and kind is RequestKind.INBOUND_FULL
    if not (returns_empty or kind is RequestKind.INBOUND_EMPTY):
        yield from filter(row.has, with_time("empty_latest", "empty_due"))


def _request_row(request: Request, clock: Clock) -> dict[str, Value]:
    link = request.follows
    return {
        "id": request.id,
        "kind": request.kind.value,
        "size": request.size.value,
        **_visit_values("pickup", request.pickup, clock),
        **_visit_values("delivery", request.delivery, clock),
        "drop_trailer": "yes" if request.drop_trailer else "no",
        "weight_kg": request.weight_kg or None,
        "line": request.line,
        "trailer": request.trailer,
        "follows": link.request if link else None,
        "wait_min": minutes_value(link.wait_s) if link else None,
        "stay": "yes" if link and link.stay else None,
        "known_from": moment_value(request.known_from_s, clock),
        "trucks": list_value(request.trucks),
        "alone": "yes" if request.alone else None,
        "outsource_cost": request.outsource_cost,
        **label_values(request.labels),
    }


def _visit_columns(end: str) -> list[str]:
    return [f"{end}_{part}" for part in ("site", "earliest", "latest", "service_min")]


def _visit_values(end: str, visit: Visit, clock: Clock) -> dict[str, Value]:
    window = moment_value(visit.earliest_s, clock), moment_value(visit.latest_s, clock)
    values = visit.site, *window, minutes_value(visit.service_s)
    return dict(zip(_visit_columns(end), values, strict=True)) | {
        f"{end}_due": moment_value(visit.due_s, clock),
        f"{end}_per_late_hour": visit.per_late_hour,
    }


REQUESTS = OrderTable[Request](
    name="requests",
    required=("kind",),
    optional=(
        *("id", "number", "size", "quantity", "quantity_20", "quantity_40", *SITE_COLUMNS),
        *with_time(*(f"{end}_{bound}" for end in _ENDS for bound in _BOUNDS)),
        *(f"{end}_{part}" for end in _ENDS for part in ("date", "time", "service_min")),
        *("date", "time", *with_time("cut_off", "empty_latest", "empty_due", "known_from")),
        *("drop_trailer", *WEIGHT_COLUMNS, "tare"),
        *("line", "trailer", "follows", "wait_min", "stay"),
        *("trucks", "alone", *PRICE_COLUMNS),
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
