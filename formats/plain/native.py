"""The plain data of native JSON files as instances and solutions.

A function's keywords are the keys of its record, so a missing or unknown key raises TypeError.
`formats.native` checks the data against the schema first, which names a fault in better words.
"""

import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import Enum
from functools import lru_cache
from itertools import chain
from typing import Any, TypeVar

from ttcrp.formats.fields import read_moment, solution_clock, whole
from ttcrp.formats.plain import sol
from ttcrp.formats.plain.solutions import from_seconds, is_seconds, with_figures
from ttcrp.problem import (
    Action,
    CalendarSpan,
    Claims,
    Clock,
    Costs,
    DrivingLimit,
    EmptyContainer,
    InputError,
    Instance,
    Link,
    Period,
    Request,
    RequestKind,
    ReturnDepot,
    Route,
    Site,
    SiteKind,
    Size,
    Solution,
    SpeedProfile,
    Stop,
    Trailer,
    TravelMeasure,
    Truck,
    Visit,
    Zone,
)
from ttcrp.problem.limits import check_version
from ttcrp.problem.solution import check_stops
from ttcrp.problem.spelling import closest, folded, quoted, suggestion

E = TypeVar("E", bound=Enum)
Record = dict[str, Any]
Check = Callable[[Record], Record]

INSTANCE_FORMAT = "ttcrp-instance"
SOLUTION_FORMAT = "ttcrp-solution"
VERSION = 3
"""The latest. A file is written in the lowest version that holds it."""
MATRICES = ("distance_m", "duration_s", "profile_index")

_SOLUTION_KEYS = (
    *("format", "version", "instance", "instance_fingerprint", "time_zone", "claims", "routes"),
)
_TIMES = ("arrival", "start", "departure")


def instance(document: Record, checked: Check = dict) -> Instance:
    check_version(whole(document.get("version")), VERSION)
    file = checked(document)
    if file.pop("format") != INSTANCE_FORMAT or not file.pop("version"):
        raise InputError("this is not an instance", mend="Name the instance first.")
    clock = Clock(file.get("time_zone"))
    file["travel_measure"] = _choice(TravelMeasure, file.get("travel_measure", "distance"))
    parts: dict[str, Callable[..., object]] = {
        "sites": _site,
        "trucks": _truck,
        "trailers": _trailer,
        "containers": _container,
        "return_depots": _return_depot,
        "requests": _request,
        "driving_limits": _driving_limit,
        "speed_profiles": _speed_profile,
    }
    for key, part in parts.items():
        file[key] = [part(clock, **record) for record in file.get(key, ())]
    for key in MATRICES:
        if file.get(key) is not None:
            file[key] = _matrix(file[key], key, [site.id for site in file["sites"]])
    if file.get("costs") is not None:
        file["costs"] = Costs(**file["costs"])
    return Instance(**file)


def solution(document: Record, instance: Instance | None, checked: Check = dict) -> Solution:
    """Other keys of the file and of its routes are remarks, unless they state a figure."""
    check_version(whole(document.get("version")), VERSION)
    routes = document.get("routes")
    lists = routes if isinstance(routes, list) and list in map(type, routes) else None
    file = _known(document, _SOLUTION_KEYS)
    if isinstance(routes, list):
        file["routes"] = [] if lists else [_known(route, ("truck", "stops")) for route in routes]
    file = checked(file)
    stops = [stop for route in file["routes"] for stop in route["stops"]]
    check_stops(sum(len(stop.get("pauses") or ()) for stop in stops), instance, "pauses")
    clock = solution_clock(file.get("time_zone"), instance, _times(stops))
    remarks = {key: value for key, value in document.items() if key not in _SOLUTION_KEYS}
    return Solution(
        routes=sol.listed_routes(lists, instance)
        if lists
        else tuple(_route(n, route, clock, instance) for n, route in enumerate(file["routes"])),
        claims=with_figures(_claims(**file.get("claims", {})), remarks, instance),
        instance_name=file.get("instance"),
        instance_fingerprint=file.get("instance_fingerprint"),
        clock=clock,
    )


def _known(record: Any, keys: Sequence[str]) -> Any:
    """A misspelt key is no remark: what it states would go unchecked."""
    if not isinstance(record, dict):
        return record
    absent = [key for key in keys if key not in record]
    for key in record.keys() - keys if absent else ():
        if near := closest(key, absent, likeness=0.85):
            raise InputError(f"unknown key {quoted(key)}", mend=f"Did you mean {quoted(near)}?")
    return {key: record[key] for key in keys if key in record}


def _id(name: object) -> str:
    if type(name) not in (str, int):
        raise InputError(f"{quoted(name)} is not an id", mend="Give text or a whole number.")
    return unicodedata.normalize("NFC", str(name))


def _optional_id(name: object) -> str | None:
    return None if name is None else _id(name)


def _labels(labels: Mapping[str, object] | None) -> dict[str, str]:
    return {name: _id(text) for name, text in (labels or {}).items()}


def _choice(choices: type[E], name: object) -> E:
    with suppress(ValueError):
        return choices(name)
    for member in choices:
        if folded(member.value) == folded(str(name)[:200]):
            return member
    mend = suggestion(str(name), [member.value for member in choices])
    raise InputError(f"{quoted(name)} is not allowed here", mend=mend)


def _periods(periods: Any, place: str, clock: Clock) -> tuple[Period, ...] | None:
    if periods is None:
        return None
    return tuple((read_moment(a, place, clock), read_moment(b, place, clock)) for a, b in periods)


def _site(
    clock: Clock, *, id: Any, kind: Any, open: Any = None, zone: Any = None, **rest: Any
) -> Site:
    return Site(
        id=_id(id),
        kind=_choice(SiteKind, kind),
        open_s=_periods(open, f"site {quoted(id)}, open", clock),
        zone=None if zone is None else _zone(**zone),
        **rest,
    )


def _zone(*, profile: Any, inside_s: Any) -> Zone:
    return Zone(profile=_id(profile), inside_s=inside_s)


def _speed_profile(clock: Clock, *, id: Any, steps: Any) -> SpeedProfile:
    place = f"speed profile {quoted(id)}"
    steps = tuple((read_moment(moment, place, clock), percent) for moment, percent in steps)
    return SpeedProfile(id=_id(id), steps=steps)


def _truck(
    clock: Clock,
    *,
    id: Any,
    start_site: Any,
    end_sites: Any,
    available_from: str,
    available_until: str | None = None,
    payload_kg: Any = None,
    shifts: Any = None,
    labels: Any = None,
) -> Truck:
    place = f"truck {quoted(id)}"
    return Truck(
        id=_id(id),
        start_site=_id(start_site),
        end_sites=tuple(map(_id, end_sites)),
        available_from_s=read_moment(available_from, place, clock),
        available_until_s=read_moment(available_until, place, clock),
        payload_kg=payload_kg,
        shifts_s=_periods(shifts, f"{place}, shifts", clock),
        labels=_labels(labels),
    )


def _trailer(
    clock: Clock, *, id: Any, depot: Any, return_sites: Any, available_from: Any = None, **rest: Any
) -> Trailer:
    return Trailer(
        id=_id(id),
        depot=_id(depot),
        return_sites=tuple(map(_id, return_sites)),
        available_from_s=read_moment(available_from, f"trailer {quoted(id)}", clock),
        **rest,
    )


def _container(_: Clock, *, id: Any, depot: Any, size: Any, line: Any = None) -> EmptyContainer:
    return EmptyContainer(id=_id(id), depot=_id(depot), size=Size(size), line=_optional_id(line))


def _return_depot(_: Clock, *, site: Any, sizes: Any = Size, lines: Any = None) -> ReturnDepot:
    lines = None if lines is None else tuple(map(_id, lines))
    return ReturnDepot(site=_id(site), sizes=tuple(map(Size, sizes)), lines=lines)


def _driving_limit(_: Clock, *, per: Any = None, **rest: Any) -> DrivingLimit:
    return DrivingLimit(per=per and _choice(CalendarSpan, per), **rest)


def _request(
    clock: Clock,
    *,
    id: Any,
    kind: Any,
    size: Any,
    pickup: Record,
    delivery: Record,
    line: Any = None,
    trailer: Any = None,
    follows: Record | None = None,
    known_from: str | None = None,
    trucks: Any = None,
    labels: Any = None,
    **rest: Any,
) -> Request:
    place = f"request {quoted(id)}"
    return Request(
        id=_id(id),
        kind=_choice(RequestKind, kind),
        size=Size(size),
        pickup=_visit(clock, f"{place}, pickup", **pickup),
        delivery=_visit(clock, f"{place}, delivery", **delivery),
        line=_optional_id(line),
        trailer=_optional_id(trailer),
        follows=None if follows is None else _link(**follows),
        known_from_s=read_moment(known_from, f"{place}, known_from", clock),
        trucks=None if trucks is None else tuple(map(_id, trucks)),
        labels=_labels(labels),
        **rest,
    )


def _link(*, request: Any, **rest: Any) -> Link:
    return Link(request=_id(request), **rest)


def _visit(
    clock: Clock,
    place: str,
    *,
    site: Any = None,
    earliest: Any = None,
    latest: Any = None,
    due: Any = None,
    **rest: Any,
) -> Visit:
    return Visit(
        site=_optional_id(site),
        earliest_s=read_moment(earliest, place, clock),
        latest_s=read_moment(latest, place, clock),
        due_s=read_moment(due, place, clock),
        **rest,
    )


def _matrix(rows: Record, name: str, site_ids: Sequence[str]) -> list[Sequence[Any]]:
    if len(set(site_ids)) < len(site_ids):
        return []  # the cause is a duplicate id, which the instance's checks will name
    for site in site_ids:
        if not isinstance(rows.get(site), list | tuple):
            problem = f"the row of {quoted(site)} is {'no list' if site in rows else 'missing'}"
            raise InputError(problem, place=name, mend="Give it a list of numbers.")
    if strangers := sorted(rows.keys() - site_ids):
        problem = f"there is a row for {quoted(strangers[0])}, which is not a site"
        raise InputError(problem, place=name, mend="Remove the row, or add the site.")
    return [
        row if set(map(type, row)) <= {int, type(None)} else list(map(whole, row))
        for row in (rows[site] for site in site_ids)
    ]


def _claims(*, unserved_requests: Any = None, **figures: Any) -> Claims:
    claims = Claims(**{name: whole(figure) for name, figure in figures.items()})
    if any(type(whole(figure)) not in (int, type(None)) for figure in figures.values()):
        raise InputError("a figure is not a whole number", place="claims", mend="Correct it.")
    if unserved_requests is None:
        return claims
    return replace(claims, unserved_requests=tuple(map(_id, unserved_requests)))


def _times(stops: Sequence[Record]) -> Iterator[object]:
    for stop in stops:
        yield from chain(map(stop.get, _TIMES), *stop.get("pauses") or ())


def _route(index: int, route: Record, clock: Clock, instance: Instance | None) -> Route:
    @lru_cache(maxsize=4, typed=True)  # a stop often arrives, starts and leaves at one time
    def moment_s(time: Any) -> int:
        return from_seconds(time, instance) if is_seconds(time) else read_moment(time, "", clock)

    stops = []
    try:
        for stop in route["stops"]:
            stops.append(_stop(moment_s, **stop))
    except InputError as error:
        raise error.at(f"routes[{index}].stops[{len(stops)}]") from None
    return Route(truck=_id(route["truck"]), stops=tuple(stops))


def _stop(
    moment_s: Callable[[Any], int],
    *,
    action: Any,
    site: Any = None,
    request: Any = None,
    request_kind: Any = None,
    trailer: Any = None,
    container: Any = None,
    drop_trailer: Any = None,
    arrival: Any = None,
    start: Any = None,
    departure: Any = None,
    pauses: Any = None,
) -> Stop:
    if drop_trailer not in (None, True, False):
        raise InputError(f"drop_trailer is {quoted(drop_trailer)}", mend="Write true or false.")
    return Stop(
        action=_choice(Action, action),
        request_kind=None if request_kind is None else _choice(RequestKind, request_kind),
        drop_trailer=None if drop_trailer is None else bool(drop_trailer),
        pauses_s=tuple((moment_s(first), moment_s(last)) for first, last in pauses or ()),
        site=_optional_id(site),
        request=_optional_id(request),
        trailer=_optional_id(trailer),
        container=_optional_id(container),
        arrival_s=None if arrival is None else moment_s(arrival),
        start_s=None if start is None else moment_s(start),
        departure_s=None if departure is None else moment_s(departure),
    )
