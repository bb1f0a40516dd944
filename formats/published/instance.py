"""Reading the instance format that Nguyen and Pham published. "Mooc" means trailer."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, cast

import msgspec

from ttcrp import problem as model
from ttcrp.formats.documents import convert
from ttcrp.formats.documents.json_text import check_json_count
from ttcrp.formats.fields import Id, read_moment, whole
from ttcrp.formats.matrices import check_complete
from ttcrp.formats.notes import note
from ttcrp.formats.published.keys import check_unread_keys
from ttcrp.formats.published.requests import (
    KEYS,
    SIZE_KEYS,
    positional_id,
    read_request,
    read_size,
)
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_REQUESTS, check_count
from ttcrp.problem.spelling import quoted

MAX_SITES = 2_600
"""With more, the legs alone would pass the limit on the size of a file."""


class _Record(msgspec.Struct, rename="camel"):
    """`check_unread_keys` judges the keys that a record lacks."""


class _Place(_Record):
    code: Id
    location_code: Id


class _Truck(_Record):
    code: Id
    depot_truck_code: Id
    start_working_time: str
    return_depot_codes: list[Id]
    depot_truck_location_code: Id | None = None
    end_working_time: str | None = None


class _Mooc(_Record):
    code: Id
    depot_mooc_code: Id
    return_depot_codes: list[Id]
    depot_mooc_location_code: Id | None = None


class _Container(_Record):
    code: Id
    depot_container_code: Id


class _Leg(_Record, gc=False):
    src_code: Id
    dest_code: Id
    distance: float | None = None
    travel_time: float | None = None


class _BareLeg(_Leg, forbid_unknown_fields=True):
    """Of a list that is too large for `check_unread_keys` to look through."""


class _Params(_Record):
    link_mooc_duration: int
    link_empty_container_duration: int
    unlink_empty_container_duration: int
    link_loaded_container_duration: int
    unlink_loaded_container_duration: int


class _File(_Record):
    trucks: list[_Truck]
    moocs: list[_Mooc]
    distance: list[_Leg]
    params: _Params
    containers: list[_Container] = []
    ports: list[_Place] = []
    warehouses: list[_Place] = []
    depot_trucks: list[_Place] = []
    depot_moocs: list[_Place] = []
    depot_containers: list[_Place] = []
    ex_empty_requests: list[dict[str, Any]] = []
    ex_laden_requests: list[dict[str, Any]] = []
    im_empty_requests: list[dict[str, Any]] = []
    im_laden_requests: list[dict[str, Any]] = []


class _Directory:
    """The sites of one list of places, by the places' codes."""

    def __init__(self, key: str, places: Sequence[_Place]) -> None:
        self.key = key
        self.sites: dict[str, str] = {}
        for place in places:
            site = str(place.location_code)
            if self.sites.setdefault(str(place.code), site) != site:
                problem = f"duplicate code {quoted(place.code)}"
                raise InputError(problem, place=key, mend="Give each its own code.")

    def site(self, code: Id, place: str) -> str:
        if str(code) not in self.sites:
            problem = f"{quoted(code)} is not a code in {self.key}"
            raise InputError(problem, place=place, mend="Correct it, or add it to that list.")
        return self.sites[str(code)]

    def each(self, codes: Sequence[Id], place: str) -> tuple[str, ...]:
        return tuple(self.site(code, place) for code in codes)


def parse(document: dict[str, Any], name: str) -> model.Instance:
    if isinstance(legs := document.get("distance"), tuple):  # as `large_legs` gives them
        document = document | {"distance": []}
    file = convert({key: item for key, item in document.items() if item is not None}, _File)
    ports = _Directory("ports", file.ports)
    warehouses = _Directory("warehouses", file.warehouses)
    truck_depots = _Directory("depotTrucks", file.depot_trucks)
    trailer_depots = _Directory("depotMoocs", file.depot_moocs)
    container_depots = _Directory("depotContainers", file.depot_containers)
    kinds = dict.fromkeys(warehouses.sites.values(), model.SiteKind.WAREHOUSE)
    kinds |= dict.fromkeys(ports.sites.values(), model.SiteKind.PORT)
    requests = tuple(
        _requests(document, file.params, {"portCode": ports, "wareHouseCode": warehouses})
    )
    check_unread_keys(document, _read_keys(), name)
    site_ids, distance_m, duration_s = _matrices(file.distance or legs or (), name)
    return model.Instance(
        name=name,
        sites=tuple(model.Site(id=s, kind=kinds.get(s, model.SiteKind.DEPOT)) for s in site_ids),
        distance_m=distance_m,
        duration_s=duration_s,
        trucks=tuple(_truck(truck, truck_depots) for truck in file.trucks),
        trailers=tuple(_trailer(mooc, trailer_depots) for mooc in file.moocs),
        containers=tuple(_containers(document, file, container_depots)),
        return_depots=tuple(
            model.ReturnDepot(site=site) for site in dict.fromkeys(container_depots.sites.values())
        ),
        requests=requests,
        trailer_pickup_s=file.params.link_mooc_duration,
        travel_measure=model.TravelMeasure.TIME,
    )


def large_legs(text: bytes) -> tuple[_Leg, ...]:
    """The list `distance` of a very large file, with no dict for each leg."""
    check_json_count(text.count(b"{"), MAX_SITES**2, "legs")
    legs = msgspec.json.decode(text, type=tuple[_BareLeg, ...], strict=False)
    if text.count(b'":') > len(_Leg.__struct_fields__) * len(legs):
        raise InputError(
            "a key stands twice in one leg", place="distance", mend="Keep one of them."
        )
    return legs


def _read_keys() -> dict[str, set[str]]:
    records: dict[str, type[_Record]] = {"": _File, "trucks": _Truck, "moocs": _Mooc}
    places = ("ports", "warehouses", "depotTrucks", "depotMoocs", "depotContainers")
    records |= dict.fromkeys(places, _Place) | {"containers": _Container}
    records |= {"distance": _Leg, "params": _Params}
    read = {part: set(record.__struct_encode_fields__) for part, record in records.items()}
    for part in ("containers", "depotContainers"):
        read[part].update(SIZE_KEYS)
    return read | {keys.requests: keys.of_a_request for keys in KEYS.values()}


def _truck(truck: _Truck, depots: _Directory) -> model.Truck:
    place = f"truck {quoted(truck.code)}"
    return model.Truck(
        id=str(truck.code),
        start_site=_home(truck.depot_truck_location_code, truck.depot_truck_code, depots, place),
        end_sites=depots.each(truck.return_depot_codes, place),
        available_from_s=read_moment(truck.start_working_time, place),
        available_until_s=read_moment(truck.end_working_time or None, place),
    )


def _trailer(mooc: _Mooc, depots: _Directory) -> model.Trailer:
    place = f"trailer {quoted(mooc.code)}"
    return model.Trailer(
        id=str(mooc.code),
        depot=_home(mooc.depot_mooc_location_code, mooc.depot_mooc_code, depots, place),
        return_sites=depots.each(mooc.return_depot_codes, place),
    )


def _home(location: Id | None, code: Id, depots: _Directory, place: str) -> str:
    return depots.site(code, place) if location is None else str(location)


def _containers(
    document: dict[str, Any], file: _File, depots: _Directory
) -> Iterator[model.EmptyContainer]:
    """A container that states no size has that of its depot, and else is 20ft."""
    depot_sizes = {
        str(depot.code): read_size(entry, f"depot {quoted(depot.code)}")
        for depot, entry in zip(
            file.depot_containers, document.get("depotContainers") or (), strict=True
        )
    }
    for container, entry in zip(file.containers, document.get("containers") or (), strict=True):
        place, depot = f"container {quoted(container.code)}", container.depot_container_code
        yield model.EmptyContainer(
            id=str(container.code),
            depot=depots.site(depot, place),
            size=read_size(entry, place) or depot_sizes[str(depot)] or model.Size.FT20,
        )


def _requests(
    document: dict[str, Any], params: _Params, directories: Mapping[str, _Directory]
) -> Iterator[model.Request]:
    entries = {kind: document.get(keys.requests) or [] for kind, keys in KEYS.items()}
    check_count(sum(map(len, entries.values())), MAX_REQUESTS, "requests")
    orders = Counter(str(entry.get("orderCode")) for group in entries.values() for entry in group)
    services_s = msgspec.to_builtins(params)
    for kind, keys in KEYS.items():
        for position, entry in enumerate(entries[kind]):
            place = f"{keys.requests}[{position}]"
            order = entry.get("orderCode")  # an order of several containers names none of them
            name = str(order) if order and orders[str(order)] == 1 else None
            request = read_request(
                entry, kind, name or positional_id(kind, position), services_s, place
            )
            pickup, delivery = (
                replace(visit, site=directories[key].site(entry[key], place)) if key else visit
                for key, visit in (
                    (keys.pickup.site, request.pickup),
                    (keys.delivery.site, request.delivery),
                )
            )
            yield replace(request, pickup=pickup, delivery=delivery)


def _matrices(legs: Sequence[_Leg], name: str) -> tuple[list[str], model.Matrix, model.Matrix]:
    distances: dict[str, dict[str, Any]] = defaultdict(dict)
    durations: dict[str, dict[str, Any]] = defaultdict(dict)
    for leg in legs:
        origin, destination = str(leg.src_code), str(leg.dest_code)
        if (
            distances[origin].setdefault(destination, leg.distance) != leg.distance
            or durations[origin].setdefault(destination, leg.travel_time) != leg.travel_time
        ):
            place = f"distance from {quoted(origin)} to {quoted(destination)}"
            raise InputError("two entries disagree", place=place, mend="Keep one of them.")
    sites = list(dict.fromkeys(chain(distances, *distances.values())))
    check_count(len(sites), MAX_SITES, "sites")
    distance_m, duration_s = (
        tuple(tuple(map(_rounded, map(({site: 0} | rows[site]).get, sites))) for site in sites)
        for rows in (distances, durations)
    )
    for key, matrix in (("distance_m", distance_m), ("duration_s", duration_s)):
        check_complete(matrix, key, sites)
    if any(value and value % 1 > 0 for leg in legs for value in (leg.distance, leg.travel_time)):
        note(f"{name}: distances and travel times are rounded to whole metres and seconds")
    return sites, cast(model.Matrix, distance_m), cast(model.Matrix, duration_s)


def _rounded(value: float | None) -> float | None:
    """What is no distance or time stays as it is, for the instance's checks to name."""
    return whole(value) if value is None or not 0 <= value < math.inf else round(value)
