"""The native JSON file of an instance."""

import sys
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from typing import Any
from unicodedata import normalize

import msgspec

from ttcrp.formats.documents import convert
from ttcrp.formats.documents.json_text import (
    MAX_JSON_CONTAINERS,
    Bulk,
    check_json_count,
    json_bytes,
    parse_json,
)
from ttcrp.formats.driving_limits import limit_record
from ttcrp.formats.fields import moment_text, periods_text, stated
from ttcrp.formats.matrices import SharedNumbers
from ttcrp.formats.native import schemas
from ttcrp.formats.plain import native
from ttcrp.problem import (
    NO_ROAD,
    TRAILER_UNITS,
    Clock,
    Feature,
    InputError,
    Instance,
    Matrix,
    Request,
    Site,
    SpeedProfile,
    Trailer,
    Truck,
    Visit,
)
from ttcrp.problem.features import WORKING_DAY_FEATURES
from ttcrp.problem.limits import MAX_SITES, check_count

MAX_OPENING_PERIODS = 6_000_000

_OF_VERSION_3 = WORKING_DAY_FEATURES | {
    Feature.DUTY_LIMITS,
    Feature.CALENDAR_LIMITS,
    Feature.NO_ROADS,
    Feature.TIME_ZONE,
}


def parse(document: dict[str, Any]) -> Instance:
    return native.instance(document, _checked)


def _checked(document: dict[str, Any]) -> dict[str, Any]:
    file = convert(document, schemas.Instance)
    matrices = {name: getattr(file, name) for name in native.MATRICES}  # too large to copy
    file.distance_m = file.duration_s = file.profile_index = {}
    return dict(msgspec.to_builtins(file)) | matrices


def bulk() -> Bulk:
    """How to read the parts of a very large file."""
    matrix = partial(_large_matrix, SharedNumbers())
    return {"sites": _large_sites, **dict.fromkeys(native.MATRICES, matrix)}


def _large_sites(text: bytes) -> list[Any]:
    """A site at a time. Sites open and close at the same times, whose texts are then shared."""
    check_json_count(text.count(b"[") - MAX_SITES - 1, MAX_OPENING_PERIODS, "opening periods")
    check_json_count(
        text.count(b",") + text.count(b"{"), 3 * MAX_OPENING_PERIODS, "values of sites"
    )
    parts = msgspec.json.decode(text, type=list[msgspec.Raw])
    check_count(len(parts), MAX_SITES, "sites")
    sites = []
    for part in parts:
        sites.append(site := parse_json(bytes(part)))
        with suppress(LookupError, TypeError):  # the schema names what is amiss
            site["open"] = [tuple(map(sys.intern, period)) for period in site["open"]]
    return sites


def _large_matrix(shared: SharedNumbers, text: bytes) -> dict[str, tuple[int | None, ...]]:
    """A row at a time."""
    check_json_count(colons := text.count(b":"), MAX_JSON_CONTAINERS, "rows of a matrix")
    rows = msgspec.json.decode(text, type=dict[str, msgspec.Raw])
    if len(rows) + "".join(rows).count(":") < colons:
        raise InputError("a matrix's row stands twice", mend="Keep one of them.")
    widest = max(bytes(row).count(b",") + 1 for row in rows.values())
    check_count(max(len(rows), widest), MAX_SITES, "sites")
    decode = msgspec.json.Decoder(list[int | None], strict=False).decode
    return {normalize("NFC", site): shared.row(decode(row)) for site, row in rows.items()}


def version_of(instance: Instance) -> int:
    """The lowest format version that holds the instance."""
    if instance.features & _OF_VERSION_3:
        return 3
    return 2 if instance.features or any(site.estimated for site in instance.sites) else 1


def encode(instance: Instance) -> bytes:
    periods = sum(len(site.open_s or ()) for site in instance.sites)
    check_count(periods, MAX_OPENING_PERIODS, "opening periods")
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
        costs=instance.costs
        and {key: value for key, value in asdict(instance.costs).items() if value},
        speed_profiles=[_profile(profile, clock) for profile in instance.speed_profiles] or None,
        sites=[_site(site, clock) for site in instance.sites],
        trucks=[_truck(truck, clock) for truck in instance.trucks],
        trailers=[_trailer(trailer, clock) for trailer in instance.trailers],
        containers=[
            stated(id=c.id, depot=c.depot, size=c.size, line=c.line) for c in instance.containers
        ],
        return_depots=[
            stated(site=d.site, sizes=d.sizes, lines=d.lines) for d in instance.return_depots
        ],
        requests=[_request(request, clock) for request in instance.requests],
        distance_m=_rows(instance, instance.distance_m),
        duration_s=_rows(instance, instance.duration_s),
        profile_index=instance.profile_index and _rows(instance, instance.profile_index),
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
        zone=site.zone and asdict(site.zone),
    )


def _profile(profile: SpeedProfile, clock: Clock) -> dict[str, Any]:
    steps = [(moment_text(from_s, clock), percent) for from_s, percent in profile.steps]
    return {"id": profile.id, "steps": steps}


def _trailer(trailer: Trailer, clock: Clock) -> dict[str, Any]:
    return stated(
        id=trailer.id,
        depot=trailer.depot,
        return_sites=trailer.return_sites,
        payload_kg=trailer.payload_kg,
        units=trailer.units,
        available_from=moment_text(trailer.available_from_s, clock),
    )


def _truck(truck: Truck, clock: Clock) -> dict[str, Any]:
    return stated(
        id=truck.id,
        start_site=truck.start_site,
        end_sites=truck.end_sites,
        available_from=moment_text(truck.available_from_s, clock),
        available_until=moment_text(truck.available_until_s, clock),
        payload_kg=truck.payload_kg,
        shifts=periods_text(truck.shifts_s, clock),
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
        trucks=request.trucks,
        alone=request.alone or None,
        outsource_cost=request.outsource_cost,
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
        due=moment_text(visit.due_s, clock),
        per_late_hour=visit.per_late_hour,
    )
