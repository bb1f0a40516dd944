"""The table of requests."""

from ttcrp.formats.orders.fields import (
    OrderContext,
    OrderTable,
    Value,
    moment_value,
    optional,
    parse_size,
    read_window,
)
from ttcrp.formats.tables import Column, Row
from ttcrp.problem import Request, RequestKind, Visit
from ttcrp.problem.limits import MAX_DURATION_S, MAX_REQUESTS

_KINDS = {
    **{kind.value: kind for kind in RequestKind},
    **{kind.name.lower().replace("_", " "): kind for kind in RequestKind},
    "import full": RequestKind.INBOUND_FULL,
    "export full": RequestKind.OUTBOUND_FULL,
    "import empty": RequestKind.INBOUND_EMPTY,
    "export empty": RequestKind.OUTBOUND_EMPTY,
}


def _visit_columns(end: str) -> tuple[Column, ...]:
    # A site column is required even though some kinds leave it blank.
    return (
        Column(f"{end}_site", aliases=(end,)),
        optional(f"{end}_earliest", f"earliest_{end}", f"{end}_from", f"{end}_opens"),
        optional(f"{end}_latest", f"latest_{end}", f"{end}_until", f"{end}_closes"),
        optional(f"{end}_service_min", f"{end}_service_minutes"),
    )


def _request(row: Row, context: OrderContext) -> Request:
    kind = row.choice("kind", _KINDS)
    return Request(
        id=row.text("id"),
        kind=kind,
        size=parse_size(row.text("size"), row, "size"),
        pickup=_visit(row, "pickup", context, is_chosen=kind is RequestKind.OUTBOUND_EMPTY),
        delivery=_visit(row, "delivery", context, is_chosen=kind is RequestKind.INBOUND_EMPTY),
        drop_trailer=row.optional_boolean("drop_trailer") or False,
    )


def _visit(row: Row, end: str, context: OrderContext, *, is_chosen: bool) -> Visit:
    if is_chosen and row.has(f"{end}_site"):
        raise row.error(
            f"the solver chooses the depot for the {end} of an {row.text('kind')} request",
            column=f"{end}_site",
            mend="Leave the cell blank. To fix both sites, make it an IF or OF request.",
        )
    earliest_s, latest_s = read_window(row, f"{end}_earliest", f"{end}_latest")
    minutes = row.optional_number(f"{end}_service_min", minimum=0, maximum=MAX_DURATION_S / 60)
    return Visit(
        site=None if is_chosen else context.site(row, f"{end}_site"),
        earliest_s=earliest_s,
        latest_s=latest_s,
        service_s=context.default_service_s if minutes is None else round(minutes * 60),
    )


def _request_row(request: Request) -> tuple[Value, ...]:
    return (
        request.id,
        request.kind.value,
        request.size.value,
        *_visit_values(request.pickup),
        *_visit_values(request.delivery),
        "yes" if request.drop_trailer else "no",
    )


def _visit_values(visit: Visit) -> tuple[Value, ...]:
    # Two decimals of a minute give the second back, and cannot pass for grouped thousands.
    minutes = round(visit.service_s / 60, 2) if visit.service_s % 60 else visit.service_s // 60
    return visit.site, moment_value(visit.earliest_s), moment_value(visit.latest_s), minutes


REQUESTS = OrderTable[Request](
    name="requests",
    columns=(
        Column("id", aliases=("request", "request_id", "order", "order_id")),
        Column("kind", aliases=("type",)),
        Column("size", aliases=("size_ft",)),
        *_visit_columns("pickup"),
        *_visit_columns("delivery"),
        optional("drop_trailer", "drop"),
    ),
    limit=MAX_REQUESTS,
    of_instance=lambda instance: instance.requests,
    from_row=_request,
    to_row=_request_row,
)
