"""Writing an instance in the layout that `vrp.py` reads."""

import re
from collections.abc import Iterable, Iterator
from datetime import timedelta
from itertools import chain
from urllib.parse import quote

from ttcrp.formats.fields import moment_text, stated
from ttcrp.formats.plain.solutions import origin_s
from ttcrp.formats.plain.vrp import (
    COUNTS,
    DEGREE,
    FILE_TYPE,
    PRICE_KEYS,
    REQUEST_KINDS,
    SITE_KINDS,
    SPANS,
    UNSTATED,
    VERSION,
    Row,
    replaced,
)
from ttcrp.problem import (
    NO_ROAD,
    Feature,
    Instance,
    Link,
    Request,
    Size,
    TravelMeasure,
)
from ttcrp.problem.features import WORKING_DAY_FEATURES, require_support

SUPPORTED_FEATURES = frozenset(
    (
        *(Feature.TRAILER_UNITS, Feature.PAYLOAD, Feature.WEIGHTS, Feature.OPENING_HOURS),
        *(Feature.DRIVING_LIMITS, Feature.DUTY_LIMITS, Feature.CALENDAR_LIMITS),
        *(Feature.LINES, Feature.NAMED_DEPOTS, Feature.STANDING_TRAILERS, Feature.LINKS),
        *(Feature.RELEASES, Feature.NO_ROADS, Feature.TIME_ZONE, Feature.LABELS),
        *WORKING_DAY_FEATURES,
    )
)
"""Labels bind nothing, and are left out."""

_DAYS_PAST_THE_LAST_TIME = 28
_MOST_DAYS = 1000


def encode(instance: Instance) -> bytes:
    mend = "Write the instance as JSON."
    require_support(instance.features, SUPPORTED_FEATURES, by="a .vrp file", mend=mend)
    return b"".join(f"{line}\n".encode() for line in _Writer(instance).lines())


class _Writer:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._origin = instance, origin_s(instance)
        lines = [thing.line for thing in (*instance.containers, *instance.requests)]  # type: ignore[attr-defined]
        lines += [line for depot in instance.return_depots for line in depot.lines or ()]
        ids = {s: [thing.id for thing in getattr(instance, f"{s.lower()}s")] for s in COUNTS}
        ids["LINE"] = list(dict.fromkeys(filter(None, lines)))
        ids["PROFILE"] = [profile.id for profile in instance.speed_profiles]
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
        names, costs = [site.name for site in instance.sites], instance.costs
        return stated(
            NAME=_escaped(instance.name, spaces=True),
            COMMENT=instance.comment and _escaped(instance.comment, spaces=True),
            TYPE=FILE_TYPE,
            VERSION=VERSION if instance.features & WORKING_DAY_FEATURES else 1,
            FINGERPRINT=instance.fingerprint,
            **{key: len(self._numbers[section]) for section, key in COUNTS.items()},
            PROFILES=len(instance.speed_profiles) or None,
            CAPACITY=instance.trailer_units,
            PAYLOAD=self._infinity if instance.payload_kg is None else instance.payload_kg,
            TRAILER_PICKUP_TIME=instance.trailer_pickup_s,
            TRAILER_RETURN_TIME=instance.trailer_return_s,
            TRAVEL_MEASURE=instance.travel_measure.upper(),
            CURRENCY=_escaped(costs.currency, spaces=True) if costs and costs.currency else None,
            **{key: costs and getattr(costs, price) for key, price in PRICE_KEYS.items()},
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
            "SITE": [(SITE_KINDS.index(s.kind) + 1, s.estimated) for s in instance.sites],
            "NODE_COORD": [
                (site[s.id], round(s.lon * DEGREE), round(s.lat * DEGREE))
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
                    SPANS.index(limit.per) + 1 if limit.per else 0,
                )
                for limit in instance.driving_limits
            ],
            "DAY": list(self._days()) if Feature.CALENDAR_LIMITS in instance.features else [],
            **self._working_days(),
        }
        matrices = {"EDGE_WEIGHT": instance.travel, "DURATION": instance.duration_s}
        if instance.travel_measure is TravelMeasure.TIME:
            matrices["DISTANCE"] = instance.distance_m
        for section, matrix in matrices.items():
            sections[section] = (replaced(row, NO_ROAD, self._infinity) for row in matrix)
        if instance.profile_index:
            sections["PROFILE_INDEX"] = ([at + 1 for at in row] for row in instance.profile_index)
        return {section: rows for section, rows in sections.items() if rows}

    def _working_days(self) -> dict[str, list[Row]]:
        instance, time, numbers = self._instance, self._time, self._numbers
        truck, profile = numbers["TRUCK"], numbers["PROFILE"]
        terms: dict[str, list[Row]] = {
            "TRUCK_TERMS": [_amounts(t.payload_kg) for t in instance.trucks],
            "TRAILER_TERMS": [
                (*_amounts(t.units, t.payload_kg), time(t.available_from_s, is_lower=True))
                for t in instance.trailers
            ],
            "REQUEST_TERMS": [
                (
                    *(r.alone, *_amounts(r.outsource_cost)),
                    *(time(r.pickup.due_s), *_amounts(r.pickup.per_late_hour)),
                    *(time(r.delivery.due_s), *_amounts(r.delivery.per_late_hour)),
                )
                for r in instance.requests
            ],
        }
        return {
            **(terms if instance.features & WORKING_DAY_FEATURES else {}),
            "SHIFT": [
                (truck[t.id], *map(time, shift))
                for t in instance.trucks
                for shift in t.shifts_s or ()
            ],
            "ASSIGNMENT": [
                (numbers["REQUEST"][r.id], *(truck[name] for name in r.trucks))
                for r in instance.requests
                if r.trucks
            ],
            "SPEED": [
                (profile[p.id], time(from_s), percent)
                for p in instance.speed_profiles
                for from_s, percent in p.steps
            ],
            "ZONE": [
                (numbers["SITE"][s.id], profile[s.zone.profile], s.zone.inside_s)
                for s in instance.sites
                if s.zone
            ],
        }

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
            *(REQUEST_KINDS.index(request.kind) + 1, request.size.units, request.drop_trailer),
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
        yield from chain(*truck.shifts_s or ())
    yield from (trailer.available_from_s for trailer in instance.trailers)
    yield from (from_s for profile in instance.speed_profiles for from_s, _ in profile.steps)
    for request in instance.requests:
        yield request.known_from_s
        for visit in (request.pickup, request.delivery):
            yield from (visit.earliest_s, visit.latest_s, visit.due_s)
    for site in instance.sites:
        yield from (moment_s for period in site.open_s or () for moment_s in period)


def _amounts(*amounts: int | None) -> Row:
    return [UNSTATED if amount is None else amount for amount in amounts]


def _escaped(text: str, *, spaces: bool = False) -> str:
    """As in a URL. The `vrplib` package also takes two words for structure wherever they stand."""
    text = quote(text, safe="!\"#$&'()*+,/:;<=>?@[]" + " " * spaces)
    return re.sub(r"^ | $|E(?=OF)|_(?=SECTION)", lambda found: f"%{ord(found[0]):02X}", text)
