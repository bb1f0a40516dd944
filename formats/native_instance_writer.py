"""Writing the native JSON file of an instance."""

from dataclasses import asdict
from typing import Any

from ttcrp.formats.fields import moment_text, periods_text, stated
from ttcrp.formats.layout import json_bytes
from ttcrp.formats.native_instance import FORMAT
from ttcrp.problem import TRAILER_UNITS, Instance, Request, Site, Truck, Visit


def version_of(instance: Instance) -> int:
    """The lowest format version that holds the instance."""
    return 2 if instance.features or any(site.estimated for site in instance.sites) else 1


def encode(instance: Instance) -> bytes:
    document = stated(
        format=FORMAT,
        version=version_of(instance),
        name=instance.name,
        comment=instance.comment,
        travel_measure=instance.travel_measure,
        trailer_pickup_s=instance.trailer_pickup_s,
        trailer_return_s=instance.trailer_return_s,
        trailer_units=None if instance.trailer_units == TRAILER_UNITS else instance.trailer_units,
        payload_kg=instance.payload_kg,
        driving_limits=[stated(**asdict(limit)) for limit in instance.driving_limits] or None,
        sites=[_site(site) for site in instance.sites],
        trucks=[_truck(truck) for truck in instance.trucks],
        trailers=[
            stated(id=t.id, depot=t.depot, return_sites=t.return_sites) for t in instance.trailers
        ],
        containers=[
            stated(id=c.id, depot=c.depot, size=c.size, line=c.line) for c in instance.containers
        ],
        return_depots=[
            stated(site=d.site, sizes=d.sizes, lines=d.lines) for d in instance.return_depots
        ],
        requests=[_request(request) for request in instance.requests],
        distance_m=dict(zip(instance.site_index, instance.distance_m, strict=True)),
        duration_s=dict(zip(instance.site_index, instance.duration_s, strict=True)),
    )
    return json_bytes(document, spread=frozenset(("distance_m", "duration_s")))


def _site(site: Site) -> dict[str, Any]:
    return stated(
        id=site.id,
        kind=site.kind,
        name=site.name,
        lat=site.lat,
        lon=site.lon,
        open=periods_text(site.open_s),
        estimated=site.estimated or None,
    )


def _truck(truck: Truck) -> dict[str, Any]:
    return stated(
        id=truck.id,
        start_site=truck.start_site,
        end_sites=truck.end_sites,
        available_from=moment_text(truck.available_from_s),
        available_until=moment_text(truck.available_until_s),
        labels=dict(truck.labels) or None,
    )


def _request(request: Request) -> dict[str, Any]:
    return stated(
        id=request.id,
        kind=request.kind,
        size=request.size,
        drop_trailer=request.drop_trailer or None,
        weight_kg=request.weight_kg or None,
        line=request.line,
        trailer=request.trailer,
        follows=None if request.follows is None else asdict(request.follows),
        known_from=moment_text(request.known_from_s),
        pickup=_visit(request.pickup),
        delivery=_visit(request.delivery),
        labels=dict(request.labels) or None,
    )


def _visit(visit: Visit) -> dict[str, Any]:
    return stated(
        site=visit.site,
        earliest=moment_text(visit.earliest_s),
        latest=moment_text(visit.latest_s),
        service_s=visit.service_s,
    )
