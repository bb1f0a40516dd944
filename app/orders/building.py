"""An instance from a planner's tables and a region."""

from collections import Counter
from collections.abc import Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from ttcrp.formats.orders import (
    EMPTIES,
    REQUESTS,
    RETURN_DEPOTS,
    TRAILERS,
    TRUCKS,
    OrderContext,
    OrderTable,
)
from ttcrp.formats.tables.options import DETECT, TableOptions
from ttcrp.formats.text import StrPath
from ttcrp.loading import load_region
from ttcrp.orders.sources import find_tables
from ttcrp.problem import InputError, Instance, RequestKind, ReturnDepot, SiteKind

if TYPE_CHECKING:
    from ttcrp.geodata import Region

T = TypeVar("T")

_DAY_S = 86_400
_BACKWARD_ENDS = {
    RequestKind.INBOUND_FULL: (SiteKind.WAREHOUSE, SiteKind.PORT),
    RequestKind.OUTBOUND_FULL: (SiteKind.PORT, SiteKind.WAREHOUSE),
}


def read_orders(
    source: StrPath | Sequence[StrPath],
    *,
    region: "Region | StrPath | None" = None,
    name: str | None = None,
    service_s: int = 900,
    trailer_pickup_s: int = 900,
    trailer_return_s: int = 0,
    options: TableOptions = DETECT,
) -> Instance:
    """Builds an instance from a workbook, a folder of CSV files, or several such files.

    `service_s` stands for each blank service time. If no return depot is listed, every depot of
    the region takes empties back.
    """
    paths = [Path(source)] if isinstance(source, str | PathLike) else list(map(Path, source))
    tables = find_tables(paths, options)
    for required in (REQUESTS, TRUCKS, TRAILERS):
        if not tables[required.name]:
            problem = f"the table of {required.name} has no rows"
            raise InputError(problem, file=paths[0] if len(paths) == 1 else None, mend="Add some.")
    region = load_region(region)
    context = OrderContext(region.sites, default_service_s=service_s)

    def read(kind: OrderTable[T]) -> tuple[T, ...]:
        return kind.read(tables[kind.name], context) if kind.name in tables else ()

    depots = [site.id for site in region.sites if site.kind is SiteKind.DEPOT]
    return Instance(
        name=name or paths[0].resolve().stem,
        sites=region.sites,
        distance_m=region.distance_m,
        duration_s=region.duration_s,
        requests=read(REQUESTS),
        trucks=read(TRUCKS),
        trailers=read(TRAILERS),
        containers=read(EMPTIES),
        return_depots=read(RETURN_DEPOTS) or tuple(ReturnDepot(site=site) for site in depots),
        trailer_pickup_s=trailer_pickup_s,
        trailer_return_s=trailer_return_s,
        comment=f"Orders in the region {region.name}. {region.licence or ''}".strip(),
    )


def doubts(instance: Instance) -> Iterator[str]:
    """What is allowed in orders, but is more often a slip."""
    kinds = {site.id: site.kind for site in instance.sites}
    for request in instance.requests:
        pickup, delivery = request.pickup, request.delivery
        ends = kinds.get(pickup.site or ""), kinds.get(delivery.site or "")
        if ends == _BACKWARD_ENDS.get(request.kind):
            yield f"{request.id} is {request.kind} but goes from a {ends[0]} to a {ends[1]}."
        opens_s, due_s = pickup.earliest_s, delivery.latest_s
        if opens_s is not None and due_s is not None and due_s < opens_s:
            yield f"{request.id} is due before it can be picked up."
        if any(v.latest_s and v.latest_s % _DAY_S == 0 for v in (pickup, delivery)):
            yield f"{request.id} has a latest time of 00:00, which is the start of that day."
    stock = Counter(container.size for container in instance.containers)
    wanted = Counter(
        request.size for request in instance.requests if request.kind is RequestKind.OUTBOUND_EMPTY
    )
    for size in wanted - stock:
        yield f"OE requests need {wanted[size]} empties of {size}ft; {stock[size]} are in stock."
