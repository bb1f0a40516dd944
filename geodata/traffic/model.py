"""Traffic in people's terms: speeds by the hour and the class of road, and zones with hours."""

from collections import Counter
from datetime import date
from importlib.resources import as_file, files
from pathlib import Path
from typing import Literal, get_args

import msgspec
from msgspec.structs import replace

from ttcrp.formats.documents import convert, read_yaml
from ttcrp.formats.opening_hours import open_periods
from ttcrp.formats.text import StrPath
from ttcrp.geodata.region.paths import Point
from ttcrp.problem.errors import InputError, naming
from ttcrp.problem.limits import MAX_SPEED_PERCENT
from ttcrp.problem.spelling import quoted

RoadClass = Literal["motorway", "trunk", "primary", "secondary", "tertiary", "local"]
ROAD_CLASSES: tuple[RoadClass, ...] = get_args(RoadClass)
NAMED_TRAFFIC = ("rush-hours", "hanoi-ban")

_ANY_DAY = date(2024, 1, 1)


def road_class(highway: str) -> RoadClass:
    """A slip road counts as the road that it serves, and all below tertiary as local."""
    return next((one for one in ROAD_CLASSES if one == highway.removesuffix("_link")), "local")


class _Part(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    pass


class HourlySpeed(_Part, frozen=True):
    """In `hours`, such as "Mo-Fr 06:00-09:00", a truck goes at `percent` of its usual speed.

    It holds on the classes `roads`, or else on all: motorway, trunk, primary, secondary, tertiary
    and local. Where two speeds of a list hold, the later one counts.
    """

    hours: str
    percent: int
    roads: tuple[RoadClass, ...] = ()

    def __post_init__(self) -> None:
        open_periods(self.hours, _ANY_DAY, _ANY_DAY)
        least = 1 if self.roads else 0  # Only a zone says where the truck would stand.
        if not least <= self.percent <= MAX_SPEED_PERCENT:
            raise InputError(
                f"the speed at {quoted(self.hours)} is {self.percent}%",
                mend=f"Give a whole percentage from {least} to {MAX_SPEED_PERCENT}.",
            )
        if unknown := set(self.roads).difference(ROAD_CLASSES):
            raise InputError(
                f"{quoted(min(unknown))} is no class of road",
                mend=f"Choose from {', '.join(ROAD_CLASSES)}.",
            )


class TrafficZone(_Part, frozen=True):
    """An area in which trucks drive only in the hours `open`, or at `speeds` of its own.

    Its sites are those within `outline`, which is (longitude, latitude) points or WKT, and those
    that `inside_s` names, each with the seconds of its drive from the zone's edge.
    """

    name: str
    open: str | None = None
    speeds: tuple[HourlySpeed, ...] = ()
    outline: str | tuple[Point, ...] = ()
    inside_s: dict[str, int] = {}

    def __post_init__(self) -> None:
        if self.open is not None:
            open_periods(self.open, _ANY_DAY, _ANY_DAY)
        for is_wrong, problem, mend in (
            (not (self.open or self.speeds), "has no hours", "Give it `open`, or `speeds`."),
            (not (self.outline or self.inside_s), "is nowhere", "Give it an `outline`."),
            (any(one.roads for one in self.speeds), "names roads", "Its speeds hold on all."),
            (min(self.inside_s.values(), default=0) < 0, "has a negative time", "Give seconds."),
        ):
            if is_wrong:
                raise InputError(f"the zone {quoted(self.name)} {problem}", mend=mend)

    def __repr__(self) -> str:
        return f"<TrafficZone {self.name!r}>"

    @property
    def ever_closes(self) -> bool:
        return self.open is not None or any(not speed.percent for speed in self.speeds)


class Traffic(_Part, frozen=True):
    """What slows or stops trucks at some hours. `one + other` has the speeds and zones of both."""

    speeds: tuple[HourlySpeed, ...] = ()
    zones: tuple[TrafficZone, ...] = ()

    def __post_init__(self) -> None:
        for name, count in Counter(zone.name for zone in self.zones).items():
            if count > 1:
                raise InputError(f"{count} zones are named {quoted(name)}", mend="Rename one.")

    def __repr__(self) -> str:
        return f"<Traffic: {len(self.speeds)} speeds, {len(self.zones)} zones>"

    def __bool__(self) -> bool:
        return bool(self.speeds or self.zones)

    def __add__(self, other: "Traffic") -> "Traffic":
        return Traffic((*self.speeds, *other.speeds), (*self.zones, *other.zones))


def read_traffic(*sources: StrPath | Traffic) -> Traffic:
    """All of these as one. Each is a YAML file, or the name "rush-hours" or "hanoi-ban".

    In a file, a zone's `outline` may also name a GeoJSON file beside it.
    """
    return sum((one if isinstance(one, Traffic) else _read(one) for one in sources), Traffic())


def _read(source: StrPath) -> Traffic:
    if source in NAMED_TRAFFIC:
        with as_file(files("ttcrp.geodata.traffic") / f"{source}.yaml") as path:
            return _read(path)
    if not Path(source).exists():
        mend = f"Name a YAML file, or {' or '.join(NAMED_TRAFFIC)}."
        raise InputError("there is no such traffic", file=source, mend=mend)
    with naming(source):
        traffic = convert(read_yaml(source), Traffic)
        zones = tuple(_with_outline_read(zone, Path(source).parent) for zone in traffic.zones)
    return replace(traffic, zones=zones)


def _with_outline_read(zone: TrafficZone, folder: Path) -> TrafficZone:
    if not (isinstance(zone.outline, str) and zone.outline.lower().endswith("json")):
        return zone
    from ttcrp.geodata.roads.zones import read_outline

    return replace(zone, outline=read_outline(folder / zone.outline).wkt)
