"""An instance in the VRPLIB layout: `KEY : value` lines, and then sections of whole numbers.

docs/text-formats.md describes each line and column.
"""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from typing import Any, TypeVar
from urllib.parse import quote, unquote

from ttcrp.formats.fields import moment_text, read_moment, stated
from ttcrp.formats.matrices import SharedNumbers
from ttcrp.formats.plain.solutions import origin_s
from ttcrp.problem import (
    NO_ROAD,
    CalendarSpan,
    Clock,
    DrivingLimit,
    EmptyContainer,
    Feature,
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
    Trailer,
    TravelMeasure,
    Truck,
    Visit,
)
from ttcrp.problem.features import require_support
from ttcrp.problem.limits import MAX_SITES, MIB, check_count, check_version
from ttcrp.problem.spelling import quoted, suggestion

T = TypeVar("T")
Row = Sequence[int]

SUPPORTED_FEATURES = frozenset(
    (
        *(Feature.TRAILER_UNITS, Feature.PAYLOAD, Feature.WEIGHTS, Feature.OPENING_HOURS),
        *(Feature.DRIVING_LIMITS, Feature.DUTY_LIMITS, Feature.CALENDAR_LIMITS),
        *(Feature.LINES, Feature.NAMED_DEPOTS, Feature.STANDING_TRAILERS, Feature.LINKS),
        *(Feature.RELEASES, Feature.NO_ROADS, Feature.TIME_ZONE, Feature.LABELS),
    )
)
"""Labels bind nothing, and are left out."""

_TYPE = "TTCRP"
_VERSION = 1
_MARK = re.compile(rb"(?m)^\s*(?:DIMENSION\s*:|[A-Z_]+_SECTION\s*$)")
_MAX_LINE_BYTES = 32 * MIB
_MAX_LINES = 3_000_000
_MAX_NUMBERS = 26_000_000  # outside the matrices
_DEGREE = 10**7
_DAYS_PAST_THE_LAST_TIME = 28
_MOST_DAYS = 1000
_MATRICES = ("EDGE_WEIGHT", "DURATION", "DISTANCE")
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
    **dict.fromkeys(_MATRICES, (1, True)),
}
_COUNTS = {
    "SITE": "DIMENSION",
    "TRUCK": "VEHICLES",
    "TRAILER": "TRAILERS",
    "CONTAINER": "CONTAINERS",
    "REQUEST": "REQUESTS",
}
_KEYS = (
    *("NAME", "COMMENT", "TYPE", "VERSION", "FINGERPRINT", *_COUNTS.values(), "CAPACITY"),
    *("PAYLOAD", "TRAILER_PICKUP_TIME", "TRAILER_RETURN_TIME", "TRAVEL_MEASURE", "TIME_ORIGIN"),
    *("TIME_ZONE", "INFINITY", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "SITE_NAMES", "LINE_IDS"),
    *(f"{section}_IDS" for section in _COUNTS),
)
# The numbers of choices, from 1. They are part of the format, so their order never changes.
_SITE_KINDS = tuple(map(SiteKind, ("port", "warehouse", "depot")))
_REQUEST_KINDS = tuple(map(RequestKind, ("IF", "OF", "IE", "OE")))
_SPANS = tuple(map(CalendarSpan, ("day", "week", "fortnight")))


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
        if self.values.get("TYPE") != _TYPE:
            problem = f"this VRPLIB file is of TYPE {quoted(self.values.get('TYPE'))}, not {_TYPE}"
            raise InputError(problem, mend="`ttcrp convert INSTANCE -o NAME.vrp` writes ours.")
        check_version(self.number("VERSION"), _VERSION)
        for key in self.values.keys() - _KEYS:
            raise InputError(f"unknown key {quoted(key)}", mend=suggestion(key, _KEYS))

    def _add(self, line: bytes) -> None:
        if self._section and line[0] in b"-0123456789":
            self._add_row(line.split(maxsplit=MAX_SITES + 10))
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
        for section, key in _COUNTS.items():
            count = len(file.rows.get(section, ()))
            ids = file.texts(f"{section}_IDS") or [str(n + 1) for n in range(count)]
            if not count == len(ids) == file.number(key):
                problem = f"{key}, {section}_IDS and {section}_SECTION do not count the same"
                raise InputError(problem, mend="Correct one of them.")
            self._ids[section] = ids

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
            trucks=self._each("TRUCK", self._truck),
            trailers=self._each("TRAILER", self._trailer),
            containers=self._each("CONTAINER", self._container),
            return_depots=self._each("RETURN_DEPOT", self._return_depot),
            requests=self._each("REQUEST", self._request),
            driving_limits=self._each("DRIVING_LIMIT", self._driving_limit),
            distance_m=self._matrix("DISTANCE" if is_timed else "EDGE_WEIGHT"),
            duration_s=self._matrix("DURATION"),
        )

    def _each(self, section: str, thing: Any) -> tuple[Any, ...]:
        things: list[Any] = []
        try:
            for index, row in enumerate(self._file.rows.get(section, ())):
                things.append(thing(index, *row))
        except InputError as error:
            raise error.at(f"{section}_SECTION, row {len(things) + 1}") from None
        return tuple(things)

    def _sites(self) -> tuple[Site, ...]:
        periods: dict[str, list[Period]] = {}
        names = dict(enumerate(self._file.texts("SITE_NAMES")))

        def period(_: int, site: int, opens: int, closes: int) -> None:
            its = periods.setdefault(self._id("SITE", site), [])
            its.append((self._origin + opens, self._origin + closes))

        def site(index: int, kind: int, estimated: int) -> Site:
            name, at = self._ids["SITE"][index], self._file.coordinates.get(index + 1)
            if at and max(map(abs, at)) > 180 * _DEGREE:
                raise InputError("its coordinates are off the globe", mend="Correct them.")
            return Site(
                id=name,
                kind=_chosen(_SITE_KINDS, kind, "kind"),
                name=None if names.get(index, "-") == "-" else names[index],
                lon=at[0] / _DEGREE if at else None,
                lat=at[1] / _DEGREE if at else None,
                open_s=tuple(periods[name]) if name in periods else None,
                estimated=_flag(estimated),
            )

        self._each("OPENING_HOURS", period)
        return self._each("SITE", site)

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

    def _request(self, index: int, kind: int, size: int, drop: int, *rest: int) -> Request:
        weight, line, trailer, follows, wait, stay, known_from = rest[8:]
        first_leg = self._optional_id("REQUEST", follows)
        return Request(
            id=self._ids["REQUEST"][index],
            kind=_chosen(_REQUEST_KINDS, kind, "kind"),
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
            per=_chosen(_SPANS, per, "span") if per else None,
        )

    def _matrix(self, section: str) -> Any:
        if section not in self._file.rows:
            raise InputError(f"{section}_SECTION is missing", mend="Add it.")
        return [_replaced(row, self._infinity, NO_ROAD) for row in self._file.rows[section]]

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


def _flag(number: int) -> bool:
    if number not in (0, 1):
        raise InputError(f"{number} is neither 0 nor 1", mend="Correct it.")
    return bool(number)


def _replaced(row: Row, old: int, new: int) -> Row:
    return (
        tuple(new if entry == old else entry for entry in row) if old != new and old in row else row
    )


def encode(instance: Instance) -> bytes:
    mend = "Write the instance as JSON."
    require_support(instance.features, SUPPORTED_FEATURES, by="a .vrp file", mend=mend)
    return b"".join(f"{line}\n".encode() for line in _Writer(instance).lines())


class _Writer:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._origin = instance, origin_s(instance)
        lines = [thing.line for thing in (*instance.containers, *instance.requests)]  # type: ignore[attr-defined]
        lines += [line for depot in instance.return_depots for line in depot.lines or ()]
        ids = {s: [thing.id for thing in getattr(instance, f"{s.lower()}s")] for s in _COUNTS}
        ids["LINE"] = list(dict.fromkeys(filter(None, lines)))
        self._numbers = {s: {name: n for n, name in enumerate(its, 1)} for s, its in ids.items()}
        times = [
            moment_s - self._origin for moment_s in _moments_s(instance) if moment_s is not None
        ]
        self._last = max(times, default=0)
        self._infinity = max(NO_ROAD, max(map(abs, times), default=0) + 1)

    def lines(self) -> Iterator[str]:
        yield from (f"{key} : {value}".rstrip() for key, value in self._values().items())
        for section, rows in self._sections().items():
            yield f"{section}_SECTION"
            for number, row in enumerate(rows, start=1):
                own = () if section in ("EDGE_WEIGHT", "NODE_COORD") else (number,)
                yield " ".join(map("{:d}".format, (*own, *row)))
        yield "EOF"

    def _values(self) -> dict[str, object]:
        instance = self._instance
        names = [site.name for site in instance.sites]
        return stated(
            NAME=_escaped(instance.name, spaces=True),
            COMMENT=instance.comment and _escaped(instance.comment, spaces=True),
            TYPE=_TYPE,
            VERSION=_VERSION,
            FINGERPRINT=instance.fingerprint,
            **{key: len(self._numbers[section]) for section, key in _COUNTS.items()},
            CAPACITY=instance.trailer_units,
            PAYLOAD=self._infinity if instance.payload_kg is None else instance.payload_kg,
            TRAILER_PICKUP_TIME=instance.trailer_pickup_s,
            TRAILER_RETURN_TIME=instance.trailer_return_s,
            TRAVEL_MEASURE=instance.travel_measure.upper(),
            TIME_ORIGIN=moment_text(self._origin, instance.clock),
            TIME_ZONE=instance.time_zone,
            INFINITY=self._infinity,
            EDGE_WEIGHT_TYPE="EXPLICIT",
            EDGE_WEIGHT_FORMAT="FULL_MATRIX",
            **{
                f"{s}_IDS": " ".join(map(_escaped, ids)) or None for s, ids in self._numbers.items()
            },
            SITE_NAMES=" ".join(_escaped(name or "-") for name in names) if any(names) else None,
        )

    def _sections(self) -> dict[str, Iterable[Row]]:
        instance, time = self._instance, self._time
        site, line = self._numbers["SITE"], self._numbers["LINE"]
        sections: dict[str, Iterable[Row]] = {
            "SITE": [(_SITE_KINDS.index(s.kind) + 1, s.estimated) for s in instance.sites],
            "NODE_COORD": [
                (site[s.id], round(s.lon * _DEGREE), round(s.lat * _DEGREE))
                for s in instance.sites
                if s.lon is not None and s.lat is not None
            ],
            "TRUCK": [
                (
                    site[t.start_site],
                    time(t.available_from_s),
                    time(t.available_until_s),
                    *(site[end] for end in t.end_sites),
                )
                for t in instance.trucks
            ],
            "TRAILER": [[site[s] for s in (t.depot, *t.return_sites)] for t in instance.trailers],
            "CONTAINER": [
                (site[c.depot], c.size.units, line.get(c.line, 0)) for c in instance.containers
            ],
            "RETURN_DEPOT": [
                (
                    site[d.site],
                    *(size in d.sizes for size in Size),
                    *(line[x] for x in d.lines or ()),
                )
                for d in instance.return_depots
            ],
            "REQUEST": list(map(self._request, instance.requests)),
            "OPENING_HOURS": [
                (site[s.id], *map(time, period))
                for s in instance.sites
                for period in s.open_s or ()
            ],
            "DRIVING_LIMIT": [
                (
                    *(limit.drive_s, limit.pause_s, limit.service_counts),
                    limit.duty_s or self._infinity,
                    _SPANS.index(limit.per) + 1 if limit.per else 0,
                )
                for limit in instance.driving_limits
            ],
            "DAY": list(self._days()) if Feature.CALENDAR_LIMITS in instance.features else [],
        }
        matrices = {"EDGE_WEIGHT": instance.travel, "DURATION": instance.duration_s}
        if instance.travel_measure is TravelMeasure.TIME:
            matrices["DISTANCE"] = instance.distance_m
        for section, matrix in matrices.items():
            sections[section] = (_replaced(row, NO_ROAD, self._infinity) for row in matrix)
        return {section: rows for section, rows in sections.items() if rows}

    def _request(self, request: Request) -> Row:
        numbers, link = self._numbers, request.follows or Link(request="")
        visits = (
            (
                numbers["SITE"].get(visit.site, 0),
                self._time(visit.earliest_s, is_lower=True),
                self._time(visit.latest_s),
                visit.service_s,
            )
            for visit in (request.pickup, request.delivery)
        )
        return (
            *(_REQUEST_KINDS.index(request.kind) + 1, request.size.units, request.drop_trailer),
            *(number for visit in visits for number in visit),
            request.weight_kg,
            numbers["LINE"].get(request.line, 0),
            numbers["TRAILER"].get(request.trailer, 0),
            *(numbers["REQUEST"].get(link.request, 0), link.wait_s, link.stay),
            self._time(request.known_from_s, is_lower=True),
        )

    def _days(self) -> Iterator[Row]:
        """So that a solver needs no calendar, nor the dates on which the clocks change."""
        clock = self._instance.clock
        first, last = (clock.to_datetime(self._origin + s).date() for s in (0, self._last))
        for days in range(min((last - first).days + _DAYS_PAST_THE_LAST_TIME, _MOST_DAYS)):
            day = first + timedelta(days)
            yield self._time(clock.midnight_s(day)), day.isoweekday()

    def _time(self, moment_s: int | None, *, is_lower: bool = False) -> int:
        if moment_s is None:
            return -self._infinity if is_lower else self._infinity
        return moment_s - self._origin


def _moments_s(instance: Instance) -> Iterator[int | None]:
    for truck in instance.trucks:
        yield from (truck.available_from_s, truck.available_until_s)
    for request in instance.requests:
        yield request.known_from_s
        for visit in (request.pickup, request.delivery):
            yield from (visit.earliest_s, visit.latest_s)
    for site in instance.sites:
        yield from (moment_s for period in site.open_s or () for moment_s in period)


def _escaped(text: str, *, spaces: bool = False) -> str:
    """As in a URL. The `vrplib` package also takes two words for structure wherever they stand."""
    text = quote(text, safe="!\"#$&'()*+,/:;<=>?@[]" + " " * spaces)
    return re.sub(r"^ | $|E(?=OF)|_(?=SECTION)", lambda found: f"%{ord(found[0]):02X}", text)
