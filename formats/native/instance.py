"""The native JSON file of an instance."""

from dataclasses import asdict
from typing import Any

import msgspec

from ttcrp.formats.documents import convert, json_bytes
from ttcrp.formats.driving_limits import limit_record
from ttcrp.formats.fields import moment_text, periods_text, stated
from ttcrp.formats.native import schemas
from ttcrp.formats.plain import native
from ttcrp.problem import (
    NO_ROAD,
    TRAILER_UNITS,
    Clock,
    Feature,
    Instance,
    Matrix,
    Request,
    Site,
    Truck,
    Visit,
)

_OF_VERSION_3 = {Feature.DUTY_LIMITS, Feature.CALENDAR_LIMITS, Feature.NO_ROADS, Feature.TIME_ZONE}


def parse(document: dict[str, Any]) -> Instance:
    return native.instance(document, _checked)


def _checked(document: dict[str, Any]) -> dict[str, Any]:
    file = convert(document, schemas.Instance)
    matrices = {name: getattr(file, name) for name in native.MATRICES}  # too large to copy
    file.distance_m = file.duration_s = {}
    return dict(msgspec.to_builtins(file)) | matrices


def version_of(instance: Instance) -> int:
    """The lowest format version that holds the instance."""
    if instance.features & _OF_VERSION_3:
        return 3
    return 2 if instance.features or any(site.estimated for site in instance.sites) else 1


def encode(instance: Instance) -> bytes:
    clock = instance.clock
    document = stated(
        format=native.INSTANCE_FORMAT,
        version=version_of(instance),
        name=instance.name,
        comment=instance.comment,
        time_zone=instance.time_zone,
        travel_measure=instance.travel_measure,
        trailer_pickup_s=instance.trailer_pickup_s,
        trailer_return_s=instance.trailer_return_s,
        trailer_units=None if instance.trailer_units == TRAILER_UNITS else instance.trailer_units,
        payload_kg=instance.payload_kg,
        driving_limits=[limit_record(limit) for limit in instance.driving_limits] or None,
        sites=[_site(site, clock) for site in instance.sites],
        trucks=[_truck(truck, clock) for truck in instance.trucks],
        trailers=[
            stated(id=t.id, depot=t.depot, return_sites=t.return_sites) for t in instance.trailers
        ],
        containers=[
            stated(id=c.id, depot=c.depot, size=c.size, line=c.line) for c in instance.containers
        ],
        return_depots=[
            stated(site=d.site, sizes=d.sizes, lines=d.lines) for d in instance.return_depots
        ],
        requests=[_request(request, clock) for request in instance.requests],
        distance_m=_rows(instance, instance.distance_m),
        duration_s=_rows(instance, instance.duration_s),
    )
    return json_bytes(document, spread=native.MATRICES)


def _rows(instance: Instance, matrix: Matrix) -> dict[str, tuple[int | None, ...]]:
    return {
        site: tuple(None if entry == NO_ROAD else entry for entry in row) if NO_ROAD in row else row
        for site, row in zip(instance.site_index, matrix, strict=True)
    }


def _site(site: Site, clock: Clock) -> dict[str, Any]:
    return stated(
        id=site.id,
        kind=site.kind,
        name=site.name,
        lat=site.lat,
        lon=site.lon,
        open=periods_text(site.open_s, clock),
        estimated=site.estimated or None,
    )


def _truck(truck: Truck, clock: Clock) -> dict[str, Any]:
    return stated(
        id=truck.id,
        start_site=truck.start_site,
        end_sites=truck.end_sites,
        available_from=moment_text(truck.available_from_s, clock),
        available_until=moment_text(truck.available_until_s, clock),
        labels=dict(truck.labels) or None,
    )


def _request(request: Request, clock: Clock) -> dict[str, Any]:
    return stated(
        id=request.id,
        kind=request.kind,
        size=request.size,
        drop_trailer=request.drop_trailer or None,
        weight_kg=request.weight_kg or None,
        line=request.line,
        trailer=request.trailer,
        follows=None if request.follows is None else asdict(request.follows),
        known_from=moment_text(request.known_from_s, clock),
        pickup=_visit(request.pickup, clock),
        delivery=_visit(request.delivery, clock),
        labels=dict(request.labels) or None,
    )


def _visit(visit: Visit, clock: Clock) -> dict[str, Any]:
    return stated(
        site=visit.site,
        earliest=moment_text(visit.earliest_s, clock),
        latest=moment_text(visit.latest_s, clock),
        service_s=visit.service_s,
    )
