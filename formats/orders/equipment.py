"""The tables of trucks, trailers, empty containers and return depots."""

from collections.abc import Iterator

from ttcrp.formats.orders.boxes import read_boxes, read_size
from ttcrp.formats.orders.fields import (
    joined,
    label_values,
    moment_value,
    optional_name,
    read_labels,
    read_name,
    split_list,
)
from ttcrp.formats.orders.table import OrderContext, OrderTable
from ttcrp.formats.orders.windows import common_window, read_bounds, read_deadline, with_time
from ttcrp.formats.tables import Row
from ttcrp.problem import EmptyContainer, ReturnDepot, Size, Trailer, Truck
from ttcrp.problem.limits import MAX_CONTAINERS, MAX_SITES, MAX_TRAILERS, MAX_TRUCKS


def _truck(row: Row, context: OrderContext) -> Iterator[Truck]:
    attempt = context.faults.attempt
    name = attempt(read_name, row, "id")
    start_site = attempt(context.places.site, row, "start_site")
    end_sites = attempt(context.places.several, row, "end_sites")
    bounds = read_bounds(row, "available_from", "available_until", context)
    bounds.append(read_deadline(row, "last_day", context))
    from_s, until_s = common_window(row, bounds, context)
    if from_s is None:
        from_s = context.available_from_s
        if from_s is None:
            raise row.error("the cell is empty", column="available_from", mend="Fill it in.")
        start = context.clock.to_text(from_s)
        context.findings.assume(f"A truck with no start is available from {start}", row)
    if name and start_site:
        yield Truck(
            id=name,
            start_site=start_site,
            end_sites=end_sites or (start_site,),
            available_from_s=from_s,
            available_until_s=until_s,
            labels=read_labels(row),
        )


def _trailer(row: Row, context: OrderContext) -> Iterator[Trailer]:
    name = context.faults.attempt(read_name, row, "id")
    depot = context.faults.attempt(context.places.site, row, "depot")
    return_sites = context.places.several(row, "return_sites")
    if name and depot:
        yield Trailer(id=name, depot=depot, return_sites=return_sites or (depot,))


def _empties(row: Row, context: OrderContext) -> Iterator[EmptyContainer]:
    depot = context.faults.attempt(context.places.site, row, "depot")
    name, line = optional_name(row, "id") or f"E{row.row_number}", optional_name(row, "line")
    if row.cells.get("quantity") in (0, "0"):
        return
    sizes = read_boxes(row, context)
    for number, size in enumerate(sizes, start=1):
        if depot:
            its_name = f"{name}-{number}" if len(sizes) > 1 else name
            yield EmptyContainer(id=its_name, depot=depot, size=size, line=line)


def _return_depot(row: Row, context: OrderContext) -> Iterator[ReturnDepot]:
    site = context.faults.attempt(context.places.site, row, "site")
    listed = split_list(row.optional_text("sizes") or "")
    sizes = tuple(dict.fromkeys(read_size(text, row, "sizes", context) for text in listed))
    lines = row.optional_text("lines") or ""
    if site:
        yield ReturnDepot(
            site=site, sizes=sizes or tuple(Size), lines=tuple(split_list(lines)) or None
        )


def _lines_value(lines: tuple[str, ...] | None) -> str | None:
    """A closing bar keeps a lone name that holds a comma in one piece."""
    if lines is None:
        return None
    return joined(lines) + (" |" if tuple(split_list(joined(lines))) != lines else "")


TRUCKS = OrderTable[Truck](
    name="trucks",
    required=("id", "start_site"),
    optional=("end_sites", *with_time("available_from", "available_until", "last_day")),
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
        **label_values(truck.labels),
    },
    key=lambda truck: truck.id,
)
TRAILERS = OrderTable[Trailer](
    name="trailers",
    required=("id", "depot"),
    optional=("return_sites", "payload"),
    always=("id", "depot", "return_sites"),
    limit=MAX_TRAILERS,
    of_instance=lambda instance: instance.trailers,
    from_row=_trailer,
    to_row=lambda trailer, _: {
        "id": trailer.id,
        "depot": trailer.depot,
        "return_sites": joined(trailer.return_sites),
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
        "lines": _lines_value(depot.lines),
    },
    key=lambda depot: depot.site,
)
