"""Reading an instance in the VRPLIB layout: `KEY : value` lines, then sections of whole numbers.

docs/text-formats.md describes each line and column.
"""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, TypeVar
from urllib.parse import unquote

from ttcrp.formats.fields import read_moment
from ttcrp.formats.matrices import SharedNumbers
from ttcrp.problem import (
    NO_ROAD,
    CalendarSpan,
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
    Site,
    SiteKind,
    Size,
    SpeedProfile,
    Trailer,
    TravelMeasure,
    Truck,
    Visit,
    Zone,
)
from ttcrp.problem.limits import (
    MAX_SITES,
    MAX_SPEED_PROFILES,
    MAX_TRUCKS,
    MIB,
    check_count,
    check_version,
)
from ttcrp.problem.parts import PRICES
from ttcrp.problem.spelling import quoted, suggestion

T = TypeVar("T")
Row = Sequence[int]

FILE_TYPE = "TTCRP"
VERSION = 2
"""The latest. An instance with none of `WORKING_DAY_FEATURES` is written as 1."""
UNSTATED = -1
"""An amount that a thing does not have. INFINITY will not do, since a price may be that large."""
_MARK = re.compile(rb"(?m)^\s*(?:DIMENSION\s*:|[A-Z_]+_SECTION\s*$)")
_MAX_LINE_BYTES = 32 * MIB
_MAX_LINES = 3_000_000
_MAX_NUMBERS = 26_000_000  # outside the matrices
DEGREE = 10**7
_MATRICES = ("EDGE_WEIGHT", "DURATION", "DISTANCE", "PROFILE_INDEX")
# Each section's least number of columns after the row's own number, and whether a list follows.
_SECTIONS = {
    "SITE": (2, False),
    "NODE_COORD": (2, False),
    "TRUCK": (4, True),
    "TRAILER": (2, True),
    "CONTAINER": (3, False),
    "RETURN_DEPOT": (3, True),
    "REQUEST": (18, False),
    "OPENING_HOURS": (3, False),
    "DRIVING_LIMIT": (5, False),
    "DAY": (2, False),
    "TRUCK_TERMS": (1, False),
    "TRAILER_TERMS": (3, False),
    "REQUEST_TERMS": (6, False),
    "SHIFT": (3, False),
    "ASSIGNMENT": (2, True),
    "SPEED": (3, False),
    "ZONE": (3, False),
    **dict.fromkeys(_MATRICES, (1, True)),
}
COUNTS = {
    "SITE": "DIMENSION",
    "TRUCK": "VEHICLES",
    "TRAILER": "TRAILERS",
    "CONTAINER": "CONTAINERS",
    "REQUEST": "REQUESTS",
}
PRICE_KEYS = {f"COST_{price.upper()}": price for price in PRICES}
_KEYS = (
    *("NAME", "COMMENT", "TYPE", "VERSION", "FINGERPRINT", *COUNTS.values(), "CAPACITY"),
    *("PAYLOAD", "TRAILER_PICKUP_TIME", "TRAILER_RETURN_TIME", "TRAVEL_MEASURE", "TIME_ORIGIN"),
    *("TIME_ZONE", "INFINITY", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "SITE_NAMES", "LINE_IDS"),
    *(f"{section}_IDS" for section in COUNTS),
    *("CURRENCY", *PRICE_KEYS, "PROFILES", "PROFILE_IDS"),
)
# The numbers of choices, from 1. They are part of the format, so their order never changes.
SITE_KINDS = tuple(map(SiteKind, ("port", "warehouse", "depot")))
REQUEST_KINDS = tuple(map(RequestKind, ("IF", "OF", "IE", "OE")))
SPANS = tuple(map(CalendarSpan, ("day", "week", "fortnight")))


def recognises(text: bytes) -> bool:
    return bool(_MARK.search(text[:65536])) and not text[:4096].lstrip().startswith(b"{")


def parse(text: bytes) -> Instance:
    file = _File(text)
    instance = _Reader(file).instance()
    if (digest := file.values.get("FINGERPRINT")) and digest != instance.fingerprint:
        mend = "If you changed the instance on purpose, delete that line."
        raise InputError("the content does not match the line FINGERPRINT", mend=mend)
    return instance


class _File:
    """The keys' values and the sections' rows, without the rows' own numbers."""

    def __init__(self, text: bytes) -> None:
        self.values: dict[str, str] = {}
        self.rows: dict[str, list[Row]] = {}
        self.coordinates: dict[int, Row] = {}
        self._shared, self._count, self._section = SharedNumbers(), 0, ""
        stream = io.BytesIO(text)
        for number, line in enumerate(iter(lambda: stream.readline(_MAX_LINE_BYTES), b""), 1):
            try:
                check_count(number, _MAX_LINES, "lines")
                if (line := line.strip()) == b"EOF":
                    self._check_type()
                    return
                if line and not line.startswith(b"#"):
                    self._add(line)
            except InputError as error:
                raise error.at(f"line {number}") from None
        raise InputError("the line EOF is missing", mend="The file may be cut short.")

    def text(self, key: str) -> str:
        if key not in self.values:
            raise InputError(f"the line {key} is missing", mend="Add it.")
        return unquote(self.values[key])

    def number(self, key: str) -> int:
        if not re.fullmatch(r"\d{1,18}", text := self.text(key)):
            raise InputError(f"{quoted(text)} is not a whole number", place=key, mend="Correct it.")
        return int(text)

    def texts(self, key: str) -> list[str]:
        return list(map(unquote, self.values.get(key, "").split()))

    def _check_type(self) -> None:
        if self.values.get("TYPE") != FILE_TYPE:
            problem = (
                f"this VRPLIB file is of TYPE {quoted(self.values.get('TYPE'))}, not {FILE_TYPE}"
            )
            raise InputError(problem, mend="`ttcrp convert INSTANCE -o NAME.vrp` writes ours.")
        check_version(self.number("VERSION"), VERSION)
        for key in self.values.keys() - _KEYS:
            raise InputError(f"unknown key {quoted(key)}", mend=suggestion(key, _KEYS))

    def _add(self, line: bytes) -> None:
        if self._section and line[0] in b"-0123456789":
            self._add_row(line.split(maxsplit=MAX_TRUCKS + 10))
            return
        key, colon, value = (part.strip() for part in line.decode(errors="replace").partition(":"))
        name = key.removesuffix("_SECTION")
        if name in self.rows or key in self.values:
            raise InputError(f"{quoted(key)} stands twice", mend="Keep one of them.")
        if name != key:
            self._check_type()
            if name not in _SECTIONS:
                raise InputError(
                    f"unknown section {quoted(name)}", mend=suggestion(name, _SECTIONS)
                )
            self._section, self.rows[name] = name, []
        elif colon and not self._section:
            self.values[key] = value
        else:
            problem = f"{quoted(line.decode(errors='replace'))} is no key, section or row"
            raise InputError(problem, mend="Correct the line.")

    def _add_row(self, words: list[bytes]) -> None:
        rows, (width, has_list) = self.rows[self._section], _SECTIONS[self._section]
        try:
            numbers = list(map(int, words))
        except ValueError:
            raise InputError("this is not a row of whole numbers", mend="Correct it.") from None
        number = len(rows) + 1 if self._section == "EDGE_WEIGHT" else numbers.pop(0)
        if len(numbers) < width or (len(numbers) > width and not has_list):
            mend = f"A row of {self._section}_SECTION has {'at least ' * has_list}{width + 1}."
            raise InputError(f"the row has {len(words)} numbers", mend=mend)
        if self._section == "NODE_COORD":
            self.coordinates[number] = numbers
        elif number != len(rows) + 1:
            raise InputError(f"row {len(rows) + 1} has the number {number}", mend="Count from 1.")
        rows.append(self._shared.row(numbers))
        if self._section in _MATRICES:
            check_count(len(rows), MAX_SITES, "sites")
        else:
            self._count += len(words)
            check_count(self._count, _MAX_NUMBERS, "numbers")


class _Reader:
    def __init__(self, file: _File) -> None:
        self._file = file
        self._clock = Clock(file.text("TIME_ZONE") if "TIME_ZONE" in file.values else None)
        self._origin = read_moment(file.text("TIME_ORIGIN"), "TIME_ORIGIN", self._clock)
        self._infinity = file.number("INFINITY")
        self._ids = {"LINE": file.texts("LINE_IDS")}
        for section, key in COUNTS.items():
            count = len(file.rows.get(section, ()))
            ids = file.texts(f"{section}_IDS") or [str(n + 1) for n in range(count)]
            if not count == len(ids) == file.number(key):
                problem = f"{key}, {section}_IDS and {section}_SECTION do not count the same"
                raise InputError(problem, mend="Correct one of them.")
            self._ids[section] = ids
        profiles = file.number("PROFILES") if "PROFILES" in file.values else 0
        check_count(profiles, MAX_SPEED_PROFILES, "speed profiles")
        self._ids["PROFILE"] = file.texts("PROFILE_IDS") or [str(n + 1) for n in range(profiles)]
        if len(self._ids["PROFILE"]) != profiles:
            problem = "PROFILES and PROFILE_IDS do not count the same"
            raise InputError(problem, mend="Correct one of them.")

    def instance(self) -> Instance:
        file, payload = self._file, self._file.number("PAYLOAD")
        is_timed = file.text("TRAVEL_MEASURE").upper() == "TIME"
        if not is_timed and file.text("TRAVEL_MEASURE").upper() != "DISTANCE":
            raise InputError("it is unknown", place="TRAVEL_MEASURE", mend="Give DISTANCE or TIME.")
        if is_timed and file.rows.get("EDGE_WEIGHT") != file.rows.get("DURATION"):
            mend = "Where travel is time, they are the same."
            raise InputError("EDGE_WEIGHT_SECTION differs from DURATION_SECTION", mend=mend)
        return Instance(
            name=file.text("NAME"),
            comment=file.text("COMMENT") if "COMMENT" in file.values else None,
            time_zone=self._clock.zone,
            travel_measure=TravelMeasure.TIME if is_timed else TravelMeasure.DISTANCE,
            trailer_units=file.number("CAPACITY"),
            payload_kg=None if payload == self._infinity else payload,
            trailer_pickup_s=file.number("TRAILER_PICKUP_TIME"),
            trailer_return_s=file.number("TRAILER_RETURN_TIME"),
            sites=self._sites(),
            trucks=self._trucks(),
            trailers=self._with_terms("TRAILER", self._trailer, self._trailer_terms),
            containers=self._each("CONTAINER", self._container),
            return_depots=self._each("RETURN_DEPOT", self._return_depot),
            requests=self._requests(),
            driving_limits=self._each("DRIVING_LIMIT", self._driving_limit),
            distance_m=self._matrix("DISTANCE" if is_timed else "EDGE_WEIGHT"),
            duration_s=self._matrix("DURATION"),
            costs=self._costs(),
            speed_profiles=self._speed_profiles(),
            profile_index=self._profile_index(),
        )

    def _each(self, section: str, thing: Any) -> tuple[Any, ...]:
        things: list[Any] = []
        try:
            for index, row in enumerate(self._file.rows.get(section, ())):
                things.append(thing(index, *row))
        except InputError as error:
            raise error.at(f"{section}_SECTION, row {len(things) + 1}") from None
        return tuple(things)

    def _with_terms(self, section: str, thing: Any, terms: Any) -> tuple[Any, ...]:
        """The things of a section, each changed by its row of terms, if the file has those."""
        things = self._each(section, thing)
        if (rows := self._file.rows.get(f"{section}_TERMS")) is None:
            return things
        if len(rows) != len(things):
            problem = f"{section}_TERMS_SECTION has {len(rows)} rows, not {len(things)}"
            raise InputError(problem, mend=f"Give one for each {section.lower()}.")
        return self._each(f"{section}_TERMS", lambda index, *row: terms(things[index], *row))

    def _by_owner(self, section: str, owner: str, entry: Any) -> dict[str, tuple[Any, ...]]:
        """What `entry` makes of each row, by the id of the thing that the row begins with."""
        entries: dict[str, list[Any]] = {}
        rows = self._each(section, lambda _, number, *row: (self._id(owner, number), entry(*row)))
        for name, each in rows:
            entries.setdefault(name, []).append(each)
        return {name: tuple(its) for name, its in entries.items()}

    def _period(self, first: int, last: int) -> Period:
        return self._origin + first, self._origin + last

    def _sites(self) -> tuple[Site, ...]:
        periods = self._by_owner("OPENING_HOURS", "SITE", self._period)
        zones = self._by_owner("ZONE", "SITE", self._zone)
        names = dict(enumerate(self._file.texts("SITE_NAMES")))

        def site(index: int, kind: int, estimated: int) -> Site:
            name, at = self._ids["SITE"][index], self._file.coordinates.get(index + 1)
            if at and max(map(abs, at)) > 180 * DEGREE:
                raise InputError("its coordinates are off the globe", mend="Correct them.")
            zone, *others = zones.get(name, [None])
            if others:
                raise InputError("it has several rows in ZONE_SECTION", mend="Keep one of them.")
            return Site(
                id=name,
                kind=_chosen(SITE_KINDS, kind, "kind"),
                name=None if names.get(index, "-") == "-" else names[index],
                lon=at[0] / DEGREE if at else None,
                lat=at[1] / DEGREE if at else None,
                open_s=periods.get(name),
                estimated=_flag(estimated),
                zone=zone,
            )

        return self._each("SITE", site)

    def _zone(self, profile: int, inside: int) -> Zone:
        return Zone(profile=self._id("PROFILE", profile), inside_s=inside)

    def _speed_profiles(self) -> tuple[SpeedProfile, ...]:
        steps = self._by_owner("SPEED", "PROFILE", lambda at, percent: (self._origin + at, percent))
        return tuple(SpeedProfile(id=id, steps=steps.get(id, ())) for id in self._ids["PROFILE"])

    def _profile_index(self) -> Any:
        places = range(len(self._ids["PROFILE"]))

        def row(_: int, *numbers: int) -> Row:
            for number in set(numbers) - {0}:
                _chosen(places, number, "profile")
            return tuple([number and number - 1 for number in numbers])

        return self._each("PROFILE_INDEX", row) or None

    def _costs(self) -> Costs | None:
        file = self._file
        prices = {
            price: file.number(key) for key, price in PRICE_KEYS.items() if key in file.values
        }
        currency = unquote(file.values.get("CURRENCY", ""))
        return Costs(currency=currency, **prices) if prices or currency else None

    def _trucks(self) -> tuple[Truck, ...]:
        shifts = self._by_owner("SHIFT", "TRUCK", self._period)
        trucks = self._with_terms(
            "TRUCK", self._truck, lambda truck, payload: replace(truck, payload_kg=_amount(payload))
        )
        return tuple(replace(t, shifts_s=shifts[t.id]) if t.id in shifts else t for t in trucks)

    def _truck(self, index: int, start: int, since: int, until: int, *ends: int) -> Truck:
        return Truck(
            id=self._ids["TRUCK"][index],
            start_site=self._id("SITE", start),
            end_sites=tuple(self._id("SITE", site) for site in ends),
            available_from_s=self._origin + since,
            available_until_s=self._moment_s(until),
        )

    def _trailer(self, index: int, *sites: int) -> Trailer:
        depot, *returns = (self._id("SITE", site) for site in sites)
        return Trailer(id=self._ids["TRAILER"][index], depot=depot, return_sites=tuple(returns))

    def _trailer_terms(self, trailer: Trailer, units: int, payload: int, since: int) -> Trailer:
        own: dict[str, Any] = {"units": _amount(units), "payload_kg": _amount(payload)}
        return replace(trailer, **own, available_from_s=self._moment_s(since))

    def _container(self, index: int, depot: int, size: int, line: int) -> EmptyContainer:
        return EmptyContainer(
            id=self._ids["CONTAINER"][index],
            depot=self._id("SITE", depot),
            size=_chosen(tuple(Size), size, "size"),
            line=self._optional_id("LINE", line),
        )

    def _return_depot(self, _: int, site: int, small: int, large: int, *lines: int) -> ReturnDepot:
        return ReturnDepot(
            site=self._id("SITE", site),
            sizes=(Size.FT20,) * _flag(small) + (Size.FT40,) * _flag(large),
            lines=tuple(self._id("LINE", line) for line in lines) or None,
        )

    def _requests(self) -> tuple[Request, ...]:
        trucks = self._by_owner(
            "ASSIGNMENT", "REQUEST", lambda *its: [self._id("TRUCK", truck) for truck in its]
        )
        return tuple(
            replace(each, trucks=tuple(chain(*trucks[each.id]))) if each.id in trucks else each
            for each in self._with_terms("REQUEST", self._request, self._request_terms)
        )

    def _request_terms(self, request: Request, alone: int, outsource: int, *dues: int) -> Request:
        def visit(of: Visit, due: int, price: int) -> Visit:
            return replace(of, due_s=self._moment_s(due), per_late_hour=_amount(price))

        return replace(
            request,
            alone=_flag(alone),
            outsource_cost=_amount(outsource),
            pickup=visit(request.pickup, *dues[:2]),
            delivery=visit(request.delivery, *dues[2:]),
        )

    def _request(self, index: int, kind: int, size: int, drop: int, *rest: int) -> Request:
        weight, line, trailer, follows, wait, stay, known_from = rest[8:]
        first_leg = self._optional_id("REQUEST", follows)
        return Request(
            id=self._ids["REQUEST"][index],
            kind=_chosen(REQUEST_KINDS, kind, "kind"),
            size=_chosen(tuple(Size), size, "size"),
            drop_trailer=_flag(drop),
            pickup=self._visit(*rest[:4]),
            delivery=self._visit(*rest[4:8]),
            weight_kg=weight,
            line=self._optional_id("LINE", line),
            trailer=self._optional_id("TRAILER", trailer),
            follows=Link(request=first_leg, wait_s=wait, stay=_flag(stay)) if first_leg else None,
            known_from_s=self._moment_s(known_from),
        )

    def _visit(self, site: int, earliest: int, latest: int, service: int) -> Visit:
        return Visit(
            site=self._optional_id("SITE", site),
            earliest_s=self._moment_s(earliest),
            latest_s=self._moment_s(latest),
            service_s=service,
        )

    def _driving_limit(
        self, _: int, drive: int, pause: int, service_counts: int, duty: int, per: int
    ) -> DrivingLimit:
        return DrivingLimit(
            drive_s=drive,
            pause_s=pause,
            service_counts=_flag(service_counts),
            duty_s=None if duty == self._infinity else duty,
            per=_chosen(SPANS, per, "span") if per else None,
        )

    def _matrix(self, section: str) -> Any:
        if section not in self._file.rows:
            raise InputError(f"{section}_SECTION is missing", mend="Add it.")
        return [replaced(row, self._infinity, NO_ROAD) for row in self._file.rows[section]]

    def _id(self, section: str, number: int) -> str:
        return _chosen(self._ids[section], number, section.lower())

    def _optional_id(self, section: str, number: int) -> str | None:
        return self._id(section, number) if number else None

    def _moment_s(self, seconds: int) -> int | None:
        return None if abs(seconds) == self._infinity else self._origin + seconds


def _chosen(choices: Sequence[T], number: int, noun: str) -> T:
    if not 1 <= number <= len(choices):
        raise InputError(f"there is no {noun} {number}", mend=f"Give 1 to {len(choices)}.")
    return choices[number - 1]


def _amount(number: int) -> int | None:
    return None if number == UNSTATED else number


def _flag(number: int) -> bool:
    if number not in (0, 1):
        raise InputError(f"{number} is neither 0 nor 1", mend="Correct it.")
    return bool(number)


def replaced(row: Row, old: int, new: int) -> Row:
    return (
        tuple(new if entry == old else entry for entry in row) if old != new and old in row else row
    )
