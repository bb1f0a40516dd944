"""The tables of trucks, trailers, empty containers and return depots."""

from ttcrp.formats.orders.fields import (
    OrderContext,
    OrderTable,
    joined,
    moment_value,
    optional,
    parse_size,
    read_window,
    split_list,
)
from ttcrp.formats.tables import Column, Row
from ttcrp.problem import EmptyContainer, ReturnDepot, Size, Trailer, Truck
from ttcrp.problem.limits import MAX_CONTAINERS, MAX_SITES, MAX_TRAILERS, MAX_TRUCKS


def _truck(row: Row, context: OrderContext) -> Truck:
    start_site = context.site(row, "start_site")
    return Truck(
        id=row.text("id"),
        start_site=start_site,
        end_sites=context.sites(row, "end_sites") or (start_site,),
        available_from_s=row.moment_s("available_from"),
        available_until_s=read_window(row, "available_from", "available_until")[1],
    )


def _trailer(row: Row, context: OrderContext) -> Trailer:
    depot = context.site(row, "depot")
    return_sites = context.sites(row, "return_sites") or (depot,)
    return Trailer(id=row.text("id"), depot=depot, return_sites=return_sites)


def _empty(row: Row, context: OrderContext) -> EmptyContainer:
    size = parse_size(row.text("size"), row, "size")
    return EmptyContainer(id=row.text("id"), depot=context.site(row, "depot"), size=size)


def _return_depot(row: Row, context: OrderContext) -> ReturnDepot:
    listed = split_list(row.optional_text("sizes") or "")
    sizes = tuple(dict.fromkeys(parse_size(text, row, "sizes") for text in listed))
    return ReturnDepot(site=context.site(row, "site"), sizes=sizes or tuple(Size))


TRUCKS = OrderTable[Truck](
    name="trucks",
    columns=(
        Column("id", aliases=("truck", "truck_id")),
        Column("start_site", aliases=("start", "depot")),
        optional("end_sites", "end_site", "end"),
        Column("available_from"),
        optional("available_until", "available_to"),
    ),
    limit=MAX_TRUCKS,
    of_instance=lambda instance: instance.trucks,
    from_row=_truck,
    to_row=lambda truck: (
        truck.id,
        truck.start_site,
        joined(truck.end_sites),
        moment_value(truck.available_from_s),
        moment_value(truck.available_until_s),
    ),
)
TRAILERS = OrderTable[Trailer](
    name="trailers",
    columns=(
        Column("id", aliases=("trailer", "trailer_id")),
        Column("depot", aliases=("site",)),
        optional("return_sites", "return_site"),
    ),
    limit=MAX_TRAILERS,
    of_instance=lambda instance: instance.trailers,
    from_row=_trailer,
    to_row=lambda trailer: (trailer.id, trailer.depot, joined(trailer.return_sites)),
)
EMPTIES = OrderTable[EmptyContainer](
    name="empties",
    columns=(
        Column("id", aliases=("container", "container_id")),
        Column("depot", aliases=("site",)),
        Column("size", aliases=("size_ft",)),
    ),
    limit=MAX_CONTAINERS,
    of_instance=lambda instance: instance.containers,
    from_row=_empty,
    to_row=lambda empty: (empty.id, empty.depot, empty.size.value),
)
RETURN_DEPOTS = OrderTable[ReturnDepot](
    name="return_depots",
    columns=(Column("site", aliases=("depot",)), optional("sizes", "size")),
    limit=MAX_SITES,
    of_instance=lambda instance: instance.return_depots,
    from_row=_return_depot,
    to_row=lambda depot: (depot.site, joined(size.value for size in depot.sizes)),
)
