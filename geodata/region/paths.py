"""Road geometry for maps.

A region stores the part of the network that some path uses, not each path: that grows
with the roads, and not with the square of the number of sites. A path is found again on demand.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import accumulate
from typing import TYPE_CHECKING, Annotated, Any, Final, Literal

import msgspec

from ttcrp.formats.text import StrPath
from ttcrp.problem.errors import InputError

if TYPE_CHECKING:
    from ttcrp.geodata.earth import Flags, Floats
    from ttcrp.geodata.network.router import Tree

Point = tuple[float, float]
"""Longitude and latitude in WGS 84 degrees."""

ACCESS_LEG = "access_leg"
MICRODEGREES = 10**6
PATHS_VERSION: Final = 2
_FIRST_TRESPASS = 2**37
_CACHED_ORIGINS = 64

_Index = Annotated[int, msgspec.Meta(ge=0, lt=2**31)]
_Line = Annotated[
    list[Annotated[int, msgspec.Meta(gt=-(2**31), lt=2**31)]], msgspec.Meta(min_length=2)
]
_Ring = Annotated[list[Point], msgspec.Meta(min_length=4)]
_Zone = Annotated[int, msgspec.Meta(ge=-1, lt=2**31)]


class StoredPaths(msgspec.Struct, kw_only=True):
    """The content of paths.json. The fields from `site_state` to `entered_zone` are the router's.

    An arc follows line `n` of `lines`, or line `~n` backwards. A line is its first longitude and
    latitude and then the steps in both to each next point, all in millionths of a degree.
    `highways` has each line's class of road. `closed` has the name and the line of closed roads and
    barriers nearby, and `avoided` the rings of closed areas. Earlier releases wrote none of these.
    In version 1 a site's state was also its goal, and a trespass cost less.
    """

    version: Literal[1, 2] = 1
    sites: list[str]
    site_state: list[_Index]
    site_goal: list[_Index] = []
    site_zone: list[_Zone]
    tail: list[_Index]
    head: list[_Index]
    cost: list[Annotated[int, msgspec.Meta(ge=0, lt=2**53)]]
    entered_zone: list[_Zone]
    line: list[int]
    lines: list[_Line]
    highways: list[str] = []
    closed: list[tuple[str, _Line]] = []
    avoided: list[Annotated[list[_Ring], msgspec.Meta(min_length=1)]] = []

    def __post_init__(self) -> None:
        self.site_goal = self.site_goal or self.site_state
        arc_columns = (self.tail, self.head, self.cost, self.entered_zone, self.line)
        site_columns = (self.sites, self.site_state, self.site_goal, self.site_zone)
        if len({len(one) for one in arc_columns}) + len({len(one) for one in site_columns}) > 2:
            raise ValueError("its lists differ in length")
        if self.line and not -len(self.lines) <= min(self.line) <= max(self.line) < len(self.lines):
            raise ValueError("an arc has no line")
        if len(self.highways) not in (0, len(self.lines)):
            raise ValueError("a line has no class")
        states = self.tail + self.head + self.site_state + self.site_goal
        lines = self.lines + [line for _, line in self.closed]
        if max(states, default=0) > len(states) or any(len(line) % 2 for line in lines):
            raise ValueError("its numbers do not fit together")


@dataclass(frozen=True)
class RoadPaths:
    """The bytes of paths.json, decoded only when a path is first asked for."""

    data: bytes = field(repr=False)
    file: StrPath | None = field(default=None, compare=False)

    def between(self, origin: str, destination: str) -> tuple[Point, ...] | None:
        """The points from one site to another; None if either is not held here."""
        if origin not in self.site_index or destination not in self.site_index:
            return None
        start, end = self.site_index[origin], self.site_index[destination]
        if self._stored.site_state[start] == self._stored.site_state[end]:
            return self._standstill(start)
        arcs = self._tree(start).arcs_to(end)
        points: list[Point] = []
        for arc in arcs:
            points += self._points(self._stored.line[arc])[1 if points else 0 :]
        return tuple(points) or None

    def lines(self) -> list[list[Point]]:
        """The pieces of road that some path uses, and then the sites' access legs."""
        return list(map(_decoded, self._stored.lines))

    def closed(self) -> list[tuple[str, list[Point]]]:
        """The closed roads near the paths, with their names. A barrier is a line of no length."""
        return [(name, _decoded(line)) for name, line in self._stored.closed]

    def avoided(self) -> list[Any]:
        """The areas that were closed to through traffic, as shapely polygons."""
        import shapely

        return [shapely.Polygon(shell, holes) for shell, *holes in self._stored.avoided]

    @property
    def highways(self) -> Sequence[str]:
        """The class of each of `lines`, such as "primary_link" or ACCESS_LEG; none if unknown."""
        return self._stored.highways

    def shares(
        self, origins: Sequence[str], destinations: Sequence[str], weights: "Floats | Flags"
    ) -> Iterator["Floats"]:
        """For each origin, a row for each destination: the mean of `weights` over the drive's time.

        `weights` has a row for each of `lines`.
        """
        import numpy as np

        from ttcrp.geodata.network.router import TURNING_ROUND

        line, cost = np.array(self._stored.line, int), np.array(self._stored.cost) % TURNING_ROUND
        amounts = cost[:, None] * np.c_[weights[np.maximum(line, ~line)], np.ones(len(line))]
        columns = [self.site_index[site] for site in destinations]
        for origin in origins:
            sums = self._tree(self.site_index[origin]).sums(amounts)[columns]
            yield sums[:, :-1] / np.maximum(sums[:, -1:], 1)

    def __reduce__(self) -> tuple[type["RoadPaths"], tuple[bytes, StrPath | None]]:
        return RoadPaths, (self.data, self.file)

    @cached_property
    def _stored(self) -> StoredPaths:
        try:
            return msgspec.json.decode(self.data, type=StoredPaths)
        except (ValueError, msgspec.DecodeError, RecursionError) as error:
            raise InputError(
                f"the road geometry is damaged: {error}",
                file=self.file,
                mend="Build the region again, or delete this file.",
            ) from None

    @cached_property
    def site_index(self) -> dict[str, int]:
        """The sites that are held here, each with its number."""
        return {site: index for index, site in enumerate(self._stored.sites)}

    @cached_property
    def _tree(self) -> Callable[[int], "Tree"]:
        import numpy as np

        from ttcrp.geodata.network.router import TRESPASS, Graph, Router

        columns = {name: np.array(getattr(self._stored, name), np.int64) for name in Graph._fields}
        if self._stored.version == 1:
            trespasses, length_mm = np.divmod(columns["cost"], _FIRST_TRESPASS)
            columns["cost"] = trespasses * TRESPASS + length_mm
        return lru_cache(_CACHED_ORIGINS)(Router(Graph(**columns)).tree)

    def _points(self, line: int) -> list[Point]:
        points = _decoded(self._stored.lines[max(line, ~line)])
        return points if line >= 0 else points[::-1]

    def _standstill(self, site: int) -> tuple[Point, ...] | None:
        """The path between two sites at one position: that position, twice."""
        stored = self._stored
        if stored.site_state[site] not in stored.tail:
            return None
        return tuple(self._points(stored.line[stored.tail.index(stored.site_state[site])])[:1] * 2)


def _decoded(steps: list[int]) -> list[Point]:
    return [
        (lon / MICRODEGREES, lat / MICRODEGREES)
        for lon, lat in zip(accumulate(steps[::2]), accumulate(steps[1::2]), strict=True)
    ]
