"""What every instance must satisfy, whether it was read from a file or built in Python."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from ttcrp.problem import clock, limits
from ttcrp.problem.errors import InputError
from ttcrp.problem.parts import (
    EmptyContainer,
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
from ttcrp.problem.spelling import quoted, suggestion

_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def check_parts(
    sites: Sequence[Site],
    trucks: Sequence[Truck],
    trailers: Sequence[Trailer],
    containers: Sequence[EmptyContainer],
    return_depots: Sequence[ReturnDepot],
    requests: Sequence[Request],
) -> None:
    """Checks each part, and that the sites which it names exist."""
    groups: list[tuple[str, Sequence[Any], type, int, Any]] = [
        ("site", sites, Site, limits.MAX_SITES, _check_site),
        ("truck", trucks, Truck, limits.MAX_TRUCKS, _check_truck),
        ("trailer", trailers, Trailer, limits.MAX_TRAILERS, _check_trailer),
        ("container", containers, EmptyContainer, limits.MAX_CONTAINERS, _check_empty),
        ("return depot", return_depots, ReturnDepot, limits.MAX_SITES, _check_depot),
        ("request", requests, Request, limits.MAX_REQUESTS, _check_request),
    ]
    for noun, things, expected, limit, _ in groups:
        limits.check_count(len(things), limit, f"{noun}s")
        _check_ids(things, expected, noun)
    if not sites:
        raise InputError("there are no sites", mend="List one at least.")
    site_ids = dict.fromkeys(site.id for site in sites)
    for noun, things, _, _, check in groups:
        for thing in things:
            try:
                check(thing, site_ids)
            except InputError as error:
                place = f"{noun} {quoted(_id_of(thing))}"
                raise InputError(error.problem, place=place, mend=error.mend) from None


def _id_of(thing: Any) -> Any:
    return thing.site if isinstance(thing, ReturnDepot) else thing.id


def _check_ids(things: Iterable[object], expected: type, noun: str) -> None:
    numbers: dict[str, int] = {}
    for number, thing in enumerate(things, start=1):
        check_type(thing, expected, f"{noun} number {number}")
        name = _id_of(thing)
        if not _is_id(name):
            raise InputError(
                f"{quoted(name)} cannot be an id",
                place=f"{noun} number {number}",
                mend="Use one line of text in Unicode form NFC, with no space at either end.",
            )
        if numbers.setdefault(name, number) != number:
            raise InputError(
                f"duplicate id {quoted(name)}",
                place=f"{noun}s number {numbers[name]} and {number}",
                mend=f"Give each {noun} its own id.",
            )


def _is_id(name: object) -> bool:
    return (
        isinstance(name, str)
        and name == name.strip() != ""
        and not _CONTROL_CHARACTER.search(name)
        and unicodedata.is_normalized("NFC", name)
    )


def _check_site(site: Site, _: Collection[str]) -> None:
    check_type(site.kind, SiteKind, "kind")
    if site.name is not None:
        check_type(site.name, str, "name")
    if (site.lat is None) != (site.lon is None):
        raise InputError("only one of lat and lon is given", mend="Give both or neither.")
    for name, degrees, limit in (("lat", site.lat, 90), ("lon", site.lon, 180)):
        if degrees is not None and not (isinstance(degrees, int | float) and abs(degrees) <= limit):
            raise InputError(
                f"{name} is {quoted(degrees)}", mend=f"Give degrees from -{limit} to {limit}."
            )


def _check_truck(truck: Truck, sites: Collection[str]) -> None:
    _check_reference(truck.start_site, "start site", sites)
    _check_choice(truck.end_sites, "end site", sites)
    check_type(truck.available_from_s, int, "available_from_s")
    _check_window(truck.available_from_s, truck.available_until_s, "availability")


def _check_trailer(trailer: Trailer, sites: Collection[str]) -> None:
    _check_reference(trailer.depot, "depot", sites)
    _check_choice(trailer.return_sites, "return site", sites)


def _check_empty(container: EmptyContainer, sites: Collection[str]) -> None:
    _check_reference(container.depot, "depot", sites)
    check_type(container.size, Size, "size")


def _check_depot(depot: ReturnDepot, sites: Collection[str]) -> None:
    _check_reference(depot.site, "site", sites)
    check_type(depot.sizes, tuple, "sizes")
    for size in depot.sizes:
        check_type(size, Size, "size")
    if not depot.sizes:
        raise InputError("it takes no size", mend="Give 20, 40 or both.")


def _check_request(request: Request, sites: Collection[str]) -> None:
    check_type(request.kind, RequestKind, "kind")
    check_type(request.size, Size, "size")
    check_type(request.drop_trailer, bool, "drop_trailer")
    _check_visit(request.pickup, "pickup", sites, request.kind is RequestKind.OUTBOUND_EMPTY)
    _check_visit(request.delivery, "delivery", sites, request.kind is RequestKind.INBOUND_EMPTY)


def _check_visit(visit: Visit, end: str, sites: Collection[str], at_any_depot: bool) -> None:
    check_type(visit, Visit, end)
    if not at_any_depot:
        _check_reference(visit.site, f"{end} site", sites)
    elif visit.site is not None:
        raise InputError(
            f"the {end} names site {quoted(visit.site)}, but the solver chooses this depot",
            mend="Leave the site out.",
        )
    _check_window(visit.earliest_s, visit.latest_s, f"{end} window")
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


def _check_window(opens_s: int | None, closes_s: int | None, window: str) -> None:
    for moment_s in (opens_s, closes_s):
        if moment_s is None:
            continue
        check_type(moment_s, int, f"a bound of the {window}")
        if not limits.MIN_MOMENT_S <= moment_s <= limits.MAX_MOMENT_S:
            raise InputError(
                f"the {window} has a bound at {clock.to_text(moment_s)}",
                mend=f"Give a time from {clock.to_text(limits.MIN_MOMENT_S)} to "
                f"{clock.to_text(limits.MAX_MOMENT_S)}, or leave an open bound out.",
            )
    if opens_s is not None and closes_s is not None and closes_s < opens_s:
        raise InputError(
            f"the {window} closes at {clock.to_text(closes_s)}, "
            f"before it opens at {clock.to_text(opens_s)}",
            mend="Correct one of the two.",
        )


def check_duration(seconds: object, name: str) -> None:
    if type(seconds) is not int or not 0 <= seconds <= limits.MAX_DURATION_S:
        raise InputError(
            f"{name} is {quoted(seconds)}",
            mend=f"Give whole seconds from 0 to {limits.MAX_DURATION_S:,}.",
        )


def check_type(value: object, expected: type, name: str) -> None:
    if not isinstance(value, expected):
        raise InputError(f"{name} must be of type {expected.__name__}, not {type(value).__name__}")


def check_matrix(matrix: Matrix, name: str, sites: Sequence[Site]) -> None:
    if len(matrix) != len(sites):
        problem = f"it has {len(matrix)} rows for {len(sites)} sites"
        raise InputError(problem, place=name, mend="Give one row for each site.")
    for index, (origin, row) in enumerate(zip(sites, matrix, strict=True)):
        place = f"{name} from {quoted(origin.id)}"
        if len(row) != len(sites):
            problem = f"the row has {len(row)} entries for {len(sites)} sites"
            raise InputError(problem, place=place, mend="Add what is missing, or remove the rest.")
        # Whole rows at a time: a loop over a million entries would take most of a second.
        if set(map(type, row)) != {int} or min(row) < 0 or max(row) > limits.MAX_MATRIX_ENTRY:
            column = next(column for column, entry in enumerate(row) if not _is_entry(entry))
            raise InputError(
                f"the entry is {'missing' if row[column] is None else quoted(row[column])}",
                place=f"{place} to {quoted(sites[column].id)}",
                mend=f"Give a whole number (an int) from 0 to {limits.MAX_MATRIX_ENTRY:,}.",
            )
        if row[index] != 0:
            raise InputError(f"the entry to itself is {row[index]}", place=place, mend="Make it 0.")


def _is_entry(entry: object) -> bool:
    return type(entry) is int and 0 <= entry <= limits.MAX_MATRIX_ENTRY
