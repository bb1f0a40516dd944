"""The native JSON file of an instance. Its records are also the source of the JSON Schema."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

import msgspec

from ttcrp import problem as model
from ttcrp.formats import driving_limits
from ttcrp.formats.documents import convert
from ttcrp.formats.driving_limits import DrivingLimit
from ttcrp.formats.fields import Id, read_id, read_moment, read_periods, whole
from ttcrp.formats.native import (
    Moment,
    Period,
    Record,
    Seconds,
    Version,
    Zone,
    bounds,
    check_version,
)
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_MATRIX_ENTRY, MAX_TRAILER_UNITS, MAX_WEIGHT_KG
from ttcrp.problem.spelling import quoted

FORMAT = "ttcrp-instance"

Kilograms = Annotated[int, bounds(0, MAX_WEIGHT_KG)]
Labels = Annotated[dict[str, Id], msgspec.Meta(description="Free text that binds nothing.")]
# Entries pass unread, so that the instance's checks can name a bad one by its two sites.
Row = Annotated[
    list[Any],
    msgspec.Meta(
        description="From the site that is the key to each site, in the order of `sites`. "
        "Null says that there is no road.",
        extra_json_schema={
            "items": {"type": ["integer", "null"], "minimum": 0, "maximum": MAX_MATRIX_ENTRY}
        },
    ),
]


class Site(Record):
    """A port, warehouse or depot. Coordinates are WGS 84 degrees. Without `open`, always open."""

    id: Id
    kind: model.SiteKind
    name: str | None = None
    lat: float | None = None
    lon: float | None = None
    open: list[Period] | None = None
    estimated: bool = False


class Truck(Record):
    """A truck, which must reach one of `end_sites` by `available_until`."""

    id: Id
    start_site: Id
    end_sites: list[Id]
    available_from: Moment
    available_until: Moment | None = None
    labels: Labels | None = None


class Trailer(Record):
    """A trailer, which is taken at `depot` and is dropped or left at one of `return_sites`."""

    id: Id
    depot: Id
    return_sites: list[Id]


class Container(Record):
    """An empty container in stock."""

    id: Id
    depot: Id
    size: model.Size
    line: Id | None = None


class ReturnDepot(Record):
    """A site where empties of the given sizes and shipping lines (all, if absent) may be left."""

    site: Id
    sizes: tuple[model.Size, ...] = tuple(model.Size)
    lines: list[Id] | None = None


class Visit(Record):
    """One end of a request. An OE's pickup and an IE's delivery need not name their depot."""

    site: Id | None = None
    earliest: Moment | None = None
    latest: Moment | None = None
    service_s: Seconds = 0


class Link(Record):
    """The box's first leg. With `stay`, its truck waits, and the pickup is its very next stop."""

    request: Id
    wait_s: Seconds = 0
    stay: bool = False


class Request(Record):
    """One container to move. It may stand on a `trailer`, and may drop one at its delivery."""

    id: Id
    kind: model.RequestKind
    size: model.Size
    pickup: Visit
    delivery: Visit
    drop_trailer: bool = False
    weight_kg: Kilograms = 0
    line: Id | None = None
    trailer: Id | None = None
    follows: Link | None = None
    known_from: Moment | None = None
    labels: Labels | None = None


class Instance(Record, kw_only=True):
    """An instance of the truck-trailer container routing problem."""

    format: Literal["ttcrp-instance"]
    version: Version
    name: str
    comment: str | None = None
    time_zone: Zone | None = None
    travel_measure: model.TravelMeasure = model.TravelMeasure.DISTANCE
    trailer_pickup_s: Seconds = 0
    trailer_return_s: Seconds = 0
    trailer_units: Annotated[int, bounds(1, MAX_TRAILER_UNITS)] = model.TRAILER_UNITS
    payload_kg: Kilograms | None = None
    driving_limits: tuple[DrivingLimit, ...] = ()
    sites: list[Site]
    trucks: list[Truck]
    trailers: list[Trailer]
    containers: tuple[Container, ...] = ()
    return_depots: tuple[ReturnDepot, ...] = ()
    requests: list[Request]
    distance_m: dict[str, Row]
    duration_s: dict[str, Row]


def parse(document: dict[str, Any]) -> model.Instance:
    check_version(document)
    file = convert(document, Instance)
    site_ids = [str(site.id) for site in file.sites]
    clock = model.Clock(file.time_zone)
    return model.Instance(
        name=file.name,
        comment=file.comment,
        time_zone=file.time_zone,
        travel_measure=file.travel_measure,
        trailer_pickup_s=file.trailer_pickup_s,
        trailer_return_s=file.trailer_return_s,
        trailer_units=file.trailer_units,
        payload_kg=file.payload_kg,
        driving_limits=driving_limits.to_model(file.driving_limits),
        sites=tuple(_site(site, clock) for site in file.sites),
        trucks=tuple(_truck(truck, clock) for truck in file.trucks),
        trailers=tuple(
            model.Trailer(id=str(t.id), depot=str(t.depot), return_sites=_ids(t.return_sites))
            for t in file.trailers
        ),
        containers=tuple(
            model.EmptyContainer(
                id=str(c.id), depot=str(c.depot), size=c.size, line=read_id(c.line)
            )
            for c in file.containers
        ),
        return_depots=tuple(map(_return_depot, file.return_depots)),
        requests=tuple(_request(request, clock) for request in file.requests),
        distance_m=_matrix(file.distance_m, "distance_m", site_ids),
        duration_s=_matrix(file.duration_s, "duration_s", site_ids),
    )


def _ids(names: Sequence[Id]) -> tuple[str, ...]:
    return tuple(map(str, names))


def _labels(labels: dict[str, Id] | None) -> dict[str, str]:
    return {name: str(text) for name, text in (labels or {}).items()}


def _site(site: Site, clock: model.Clock) -> model.Site:
    place = f"site {quoted(site.id)}, open"
    return model.Site(
        id=str(site.id),
        kind=site.kind,
        name=site.name,
        lat=site.lat,
        lon=site.lon,
        open_s=None if site.open is None else read_periods(site.open, place, clock),
        estimated=site.estimated,
    )


def _return_depot(depot: ReturnDepot) -> model.ReturnDepot:
    lines = None if depot.lines is None else _ids(depot.lines)
    return model.ReturnDepot(site=str(depot.site), sizes=depot.sizes, lines=lines)


def _truck(truck: Truck, clock: model.Clock) -> model.Truck:
    place = f"truck {quoted(truck.id)}"
    return model.Truck(
        id=str(truck.id),
        start_site=str(truck.start_site),
        end_sites=_ids(truck.end_sites),
        available_from_s=read_moment(truck.available_from, place, clock),
        available_until_s=read_moment(truck.available_until, place, clock),
        labels=_labels(truck.labels),
    )


def _request(request: Request, clock: model.Clock) -> model.Request:
    place = f"request {quoted(request.id)}"
    return model.Request(
        id=str(request.id),
        kind=request.kind,
        size=request.size,
        pickup=_visit(request.pickup, f"{place}, pickup", clock),
        delivery=_visit(request.delivery, f"{place}, delivery", clock),
        drop_trailer=request.drop_trailer,
        weight_kg=request.weight_kg,
        line=read_id(request.line),
        trailer=read_id(request.trailer),
        follows=None if request.follows is None else _link(request.follows),
        known_from_s=read_moment(request.known_from, f"{place}, known_from", clock),
        labels=_labels(request.labels),
    )


def _link(link: Link) -> model.Link:
    return model.Link(request=str(link.request), wait_s=link.wait_s, stay=link.stay)


def _visit(visit: Visit, place: str, clock: model.Clock) -> model.Visit:
    return model.Visit(
        site=read_id(visit.site),
        earliest_s=read_moment(visit.earliest, place, clock),
        latest_s=read_moment(visit.latest, place, clock),
        service_s=visit.service_s,
    )


def _matrix(rows: dict[str, list[Any]], name: str, site_ids: Sequence[str]) -> model.Matrix:
    if len(set(site_ids)) < len(site_ids):
        return ()  # the cause is a duplicate id, which the instance's checks will name
    for site in site_ids:
        if site not in rows:
            raise InputError(f"the row of {quoted(site)} is missing", place=name, mend="Add it.")
    if strangers := sorted(rows.keys() - site_ids):
        problem = f"there is a row for {quoted(strangers[0])}, which is not a site"
        raise InputError(problem, place=name, mend="Remove the row, or add the site.")
    return tuple(
        tuple(row if set(map(type, row)) == {int} else map(whole, row))
        for row in (rows[site] for site in site_ids)
    )
