"""What every instance must satisfy, whether it was read from a file or built in Python."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from ttcrp.problem import limits
from ttcrp.problem.clock import Clock
from ttcrp.problem.errors import InputError
from ttcrp.problem.parts import (
    NO_ROAD,
    CalendarSpan,
    DrivingLimit,
    EmptyContainer,
    Link,
    Matrix,
    Request,
    RequestKind,
    ReturnDepot,
    Site,
    SiteKind,
    Size,
    Trailer,
    Truck,
    Visit,
)
from ttcrp.problem.request_checks import faults_of_references
from ttcrp.problem.spelling import quoted, suggestion
from ttcrp.problem.value_checks import (
    check_duration,
    check_id,
    check_labels,
    check_opening_hours,
    check_type,
    check_weight,
    check_window,
)


class _Scope(NamedTuple):
    sites: Collection[str]
    clock: Clock


def faults_of_parts(
    sites: Sequence[Site],
    trucks: Sequence[Truck],
    trailers: Sequence[Trailer],
    containers: Sequence[EmptyContainer],
    return_depots: Sequence[ReturnDepot],
    requests: Sequence[Request],
    clock: Clock,
) -> Iterator[InputError]:
    """What is wrong with each part, or with what it names. A part of the wrong type raises."""
    request_checks = (_check_request, _check_pickup, _check_delivery, _check_windows)
    groups: list[tuple[str, Sequence[Any], type, int, Sequence[Any]]] = [
        ("site", sites, Site, limits.MAX_SITES, [_check_site]),
        ("truck", trucks, Truck, limits.MAX_TRUCKS, [_check_truck]),
        ("trailer", trailers, Trailer, limits.MAX_TRAILERS, [_check_trailer]),
        ("container", containers, EmptyContainer, limits.MAX_CONTAINERS, [_check_empty]),
        ("return depot", return_depots, ReturnDepot, limits.MAX_SITES, [_check_depot]),
        ("request", requests, Request, limits.MAX_REQUESTS, request_checks),
    ]
    for noun, things, expected, limit, _ in groups:
        limits.check_count(len(things), limit, f"{noun}s")
        yield from _faults_of_ids(things, expected, noun)
    if not sites:
        raise InputError("there are no sites", mend="List one at least.")
    scope = _Scope(dict.fromkeys(site.id for site in sites), clock)
    for noun, things, _, _, checks in groups:
        for thing, check in product(things, checks):
            try:
                check(thing, scope)
            except InputError as error:
                yield error.at(f"{noun} {quoted(_id_of(thing))}")
    yield from faults_of_references(requests, trailers, containers, return_depots)


def check_driving_limits(driving_limits: Sequence[DrivingLimit]) -> None:
    for number, limit in enumerate(driving_limits, start=1):
        _check_driving_limit(limit, f"driving limit number {number}")
    spans = [limit.per for limit in driving_limits]
    if spans.count(None) > limits.MAX_DRIVING_LIMITS:
        raise InputError(
            f"there are {spans.count(None)} driving limits with a pause",
            mend=f"Give at most {limits.MAX_DRIVING_LIMITS}.",
        )
    for span in CalendarSpan:
        if spans.count(span) > 1:
            problem = f"there are {spans.count(span)} driving limits per {span}"
            raise InputError(problem, mend="Keep the lowest.")


def _check_driving_limit(limit: DrivingLimit, name: str) -> None:
    check_type(limit, DrivingLimit, name)
    check_duration(limit.drive_s, f"drive_s of {name}", least=1)
    check_type(limit.service_counts, bool, f"service_counts of {name}")
    if limit.per is None:
        check_duration(limit.pause_s, f"pause_s of {name}", least=1)
        if limit.duty_s is not None:
            check_duration(limit.duty_s, f"duty_s of {name}", least=limit.drive_s)
        return
    check_type(limit.per, CalendarSpan, f"per of {name}")
    if limit != DrivingLimit(drive_s=limit.drive_s, per=limit.per):
        raise InputError(
            f"{name} is per {limit.per}, and also speaks of a pause",
            mend="Give it drive_s and per alone, and make the pause a limit of its own.",
        )


def _id_of(thing: Any) -> Any:
    return thing.site if isinstance(thing, ReturnDepot) else thing.id


def _faults_of_ids(things: Iterable[object], expected: type, noun: str) -> Iterator[InputError]:
    numbers: dict[str, int] = {}
    for number, thing in enumerate(things, start=1):
        check_type(thing, expected, f"{noun} number {number}")
        name = _id_of(thing)
        check_id(name, place=f"{noun} number {number}")
        if numbers.setdefault(name, number) != number:
            yield InputError(
                f"duplicate id {quoted(name)}",
                place=f"{noun}s number {numbers[name]} and {number}",
                mend=f"Give each {noun} its own id.",
            )


def _check_site(site: Site, scope: _Scope) -> None:
    check_type(site.kind, SiteKind, "kind")
    check_type(site.estimated, bool, "estimated")
    if site.name is not None:
        check_type(site.name, str, "name")
    if (site.lat is None) != (site.lon is None):
        raise InputError("only one of lat and lon is given", mend="Give both or neither.")
    for name, degrees, limit in (("lat", site.lat, 90), ("lon", site.lon, 180)):
        if degrees is not None and not (isinstance(degrees, int | float) and abs(degrees) <= limit):
            raise InputError(
                f"{name} is {quoted(degrees)}", mend=f"Give degrees from -{limit} to {limit}."
            )
    if site.open_s is not None:
        check_opening_hours(site.open_s, scope.clock)


def _check_truck(truck: Truck, scope: _Scope) -> None:
    _check_reference(truck.start_site, "start site", scope.sites)
    _check_choice(truck.end_sites, "end site", scope.sites)
    check_type(truck.available_from_s, int, "available_from_s")
    check_window(truck.available_from_s, truck.available_until_s, "availability", scope.clock)
    check_labels(truck.labels)


def _check_trailer(trailer: Trailer, scope: _Scope) -> None:
    _check_reference(trailer.depot, "depot", scope.sites)
    _check_choice(trailer.return_sites, "return site", scope.sites)


def _check_empty(container: EmptyContainer, scope: _Scope) -> None:
    _check_reference(container.depot, "depot", scope.sites)
    check_type(container.size, Size, "size")
    if container.line is not None:
        check_id(container.line, "a shipping line")


def _check_depot(depot: ReturnDepot, scope: _Scope) -> None:
    _check_reference(depot.site, "site", scope.sites)
    check_type(depot.sizes, tuple, "sizes")
    for size in depot.sizes:
        check_type(size, Size, "size")
    if not depot.sizes:
        raise InputError("it takes no size", mend="Give 20, 40 or both.")
    if depot.lines is not None:
        check_type(depot.lines, tuple, "lines")
        if not depot.lines:
            raise InputError("it takes no line", mend="Name one, or leave lines out to take all.")
        for line in depot.lines:
            check_id(line, "a shipping line")


def _check_request(request: Request, scope: _Scope) -> None:
    check_type(request.kind, RequestKind, "kind")
    check_type(request.size, Size, "size")
    check_type(request.drop_trailer, bool, "drop_trailer")
    check_type(request.pickup, Visit, "pickup")
    check_type(request.delivery, Visit, "delivery")
    check_weight(request.weight_kg, "weight_kg")
    check_labels(request.labels)
    check_window(request.known_from_s, None, "known_from", scope.clock)
    if request.line is not None:
        check_id(request.line, "a shipping line")
    if request.trailer is not None:
        check_type(request.trailer, str, "trailer")
    if request.follows is not None:
        check_type(request.follows, Link, "follows")
        check_type(request.follows.request, str, "the request that it follows")
        check_duration(request.follows.wait_s, "wait_s")
        check_type(request.follows.stay, bool, "stay")


def _check_pickup(request: Request, scope: _Scope) -> None:
    if request.pickup.site is not None or request.kind is not RequestKind.OUTBOUND_EMPTY:
        _check_reference(request.pickup.site, "pickup site", scope.sites)


def _check_delivery(request: Request, scope: _Scope) -> None:
    if request.delivery.site is not None or request.kind is not RequestKind.INBOUND_EMPTY:
        _check_reference(request.delivery.site, "delivery site", scope.sites)


def _check_windows(request: Request, scope: _Scope) -> None:
    for end, visit in (("pickup", request.pickup), ("delivery", request.delivery)):
        check_window(visit.earliest_s, visit.latest_s, f"{end} window", scope.clock)
        check_duration(visit.service_s, f"{end} service_s")


def _check_choice(names: tuple[str, ...], role: str, sites: Collection[str]) -> None:
    check_type(names, tuple, f"{role}s")
    if not names:
        raise InputError(f"it has no {role}", mend="Give one at least.")
    for name in names:
        _check_reference(name, role, sites)


def _check_reference(name: object, role: str, sites: Collection[str]) -> None:
    if name is None:
        raise InputError(f"it has no {role}", mend="Give one.")
    check_type(name, str, role)
    if name not in sites:
        raise InputError(
            f"{role} {quoted(name)} is not a site", mend=suggestion(str(name), list(sites))
        )


def checked_matrices(
    distance_m: Any, duration_s: Any, sites: Sequence[Site]
) -> tuple[Matrix, Matrix]:
    """Both as tuples, with NO_ROAD in both wherever either says that there is none."""
    metres, metre_gaps = _checked_rows(distance_m, "distance_m", sites)
    seconds, second_gaps = _checked_rows(duration_s, "duration_s", sites)
    for index in metre_gaps | second_gaps:
        pairs = zip(metres[index], seconds[index], strict=True)
        joined = ((NO_ROAD, NO_ROAD) if NO_ROAD in pair else pair for pair in pairs)
        metres[index], seconds[index] = zip(*joined, strict=True)
    return tuple(metres), tuple(seconds)


def _checked_rows(
    matrix: Any, name: str, sites: Sequence[Site]
) -> tuple[list[tuple[int, ...]], set[int]]:
    """The rows, and the numbers of those in which a road is missing."""
    rows = list(map(tuple, matrix.tolist() if hasattr(matrix, "tolist") else matrix))
    gaps = set()
    if len(rows) != len(sites):
        problem = f"it has {len(rows)} rows for {len(sites)} sites"
        raise InputError(problem, place=name, mend="Give one row for each site.")
    for index, (origin, row) in enumerate(zip(sites, rows, strict=True)):
        place = f"{name} from {quoted(origin.id)}"
        if len(row) != len(sites):
            problem = f"the row has {len(row)} entries for {len(sites)} sites"
            raise InputError(problem, place=place, mend="Add what is missing, or remove the rest.")
        # Whole rows at a time: a loop over a million entries would take most of a second.
        if set(map(type, row)) != {int} or min(row) < 0 or max(row) > limits.MAX_MATRIX_ENTRY:
            rows[index] = tuple(_entry(*each, place) for each in zip(row, sites, strict=True))
            gaps.add(index)
        if row[index] != 0:
            raise InputError(f"the entry to itself is {row[index]}", place=place, mend="Make it 0.")
    return rows, gaps


def _entry(entry: object, destination: Site, place: str) -> int:
    if type(entry) is int and 0 <= entry <= NO_ROAD:
        return entry
    if entry is None or entry == math.inf:
        return NO_ROAD
    raise InputError(
        f"the entry is {quoted(entry)}",
        place=f"{place} to {quoted(destination.id)}",
        mend=f"Give a whole number (an int) from 0 to {limits.MAX_MATRIX_ENTRY:,}, "
        "or none (null) where there is no road.",
    )
