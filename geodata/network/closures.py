"""Naming the closed road or barrier that keeps the truck from a site, or lies near its paths."""

import re
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ttcrp.geodata.arrays import components, ranges
from ttcrp.geodata.earth import Box, Floats, Ints, degree_m, nearest_fraction
from ttcrp.geodata.roads.model import Lines, Roads, joined
from ttcrp.geodata.rules.tags import NOT_A_ROAD, RoadKind
from ttcrp.geodata.traffic.model import ROAD_CLASSES, road_class

_WEIGHT_LIMIT = re.compile(r"[^=]*max\w*(weight|load)")
_CELL_DEGREES = 0.005  # about 500 m
_MOST_ALONG = 2000


class Closure(NamedTuple):
    """A closed road or barrier, with a `name` like "way 12 (maxweight=10)"."""

    name: str
    away_m: float
    kind: RoadKind

    def is_weak_bridge(self, *, leads_to_public_road: bool) -> bool:
        """Mappers may give a bridge's weight limit without saying that it is one."""
        has_weight_limit = bool(_WEIGHT_LIMIT.match(self.kind.closed_by))
        return self.kind.level > 0 or (has_weight_limit and leads_to_public_road)


class Closures:
    """The roads that are closed to the truck, and the barriers on the open ones."""

    def __init__(self, roads: Roads) -> None:
        self._roads = roads

    def nearest(self, lon: float, lat: float, *, within_m: float = np.inf) -> Closure | None:
        """The nearest that is not underground."""
        is_near = Box.around(lon, lat, min(within_m, 4e7)).meets(*self._boxes)
        found = self._nearest(lon, lat, np.flatnonzero(is_near & self._is_above_ground))
        return found if found and found.away_m <= within_m else None

    def around(self, lon: float, lat: float, own: Ints, others: Ints) -> list[Closure]:
        """What ends the roads with the nodes `own`: a closed road, a rough track, or one of each.

        Those that lead on to the nodes `others` come first, and then the nearest.
        """
        lines, line = self._lines, self._lines.line_of_vertex
        is_touching = np.bincount(line, np.isin(lines.node, own), len(lines.size)) > 0
        is_joining = np.isin(self._chain, self._chain[line[np.isin(lines.node, others)]])
        is_rough = self._column("is_rough")
        road, other_road, track, other_track = (
            self._nearest(lon, lat, np.flatnonzero(is_touching & kind & reach))
            for kind in (~is_rough, is_rough)
            for reach in (is_joining, ~is_joining)
        )
        found = [one for one in (road or other_road, track) if one]
        return found or ([other_track] if other_track else [])

    def along(self, lon: Floats, lat: Floats) -> tuple[list[str], Floats, Ints]:
        """Those near these points, for a map: their names, their points and how many each has.

        Rough tracks are left out, and where there are very many, so are the smallest roads.
        """
        lines = self._lines
        beside = np.add.outer(np.arange(-1, 2) << 32, np.arange(-1, 2)).ravel()
        near = np.add.outer(np.unique(_cells(lon, lat)), beside)
        found = np.unique(lines.line_of_vertex[np.isin(_cells(lines.lon, lines.lat), near)])
        found = found[~self._column("is_rough")[found]]
        ranks = [ROAD_CLASSES.index(road_class(one)) for one in self._column("highway")[found]]
        found = found[np.argsort(ranks, kind="stable")[:_MOST_ALONG]]
        # A barrier at a junction stands on each of its roads.
        named = {(self._closure(at, 0).name, lines.lon[self._first[at]]): at for at in found}
        shown = lines.rows(np.array(list(named.values()), int))
        return [name for name, _ in named], np.c_[shown.lon, shown.lat], shown.size

    def _nearest(self, lon: float, lat: float, among: Ints) -> Closure | None:
        if not len(among):
            return None
        lines, count = self._lines, self._lines.size[among] - 1
        start, (east_m, north_m) = ranges(self._first[among], count), degree_m(lat)
        x, y = (
            (lines.lon[[start, start + 1]] - lon) * east_m,
            (lines.lat[[start, start + 1]] - lat) * north_m,
        )
        dx, dy = x[1] - x[0], y[1] - y[0]
        fraction = nearest_fraction(x[0], y[0], dx, dy)
        away_m = np.hypot(x[0] + fraction * dx, y[0] + fraction * dy)
        return self._closure(int(np.repeat(among, count)[away_m.argmin()]), float(away_m.min()))

    def _closure(self, line: int, away_m: float) -> Closure:
        roads, number = self._roads, int(self._lines.way[line])
        if line >= len(roads.closed.size):
            return Closure(
                f"node {number} ({roads.node_kinds[number].closed_by})", away_m, NOT_A_ROAD
            )
        kind = roads.kinds[roads.closed.kind[line]]
        reason = (
            kind.closed_by or f"highway={kind.highway}, too rough for more than a short stretch"
        )
        facts = ", ".join(filter(None, (roads.names.get(number), reason)))
        return Closure(f"{roads.word_for_way} {number or 'with no id'} ({facts})", away_m, kind)

    def _column(self, name: str) -> Any:
        kinds = (*self._roads.kinds, NOT_A_ROAD)
        return np.array([getattr(kind, name) for kind in kinds])[self._lines.kind]

    @cached_property
    def _lines(self) -> Lines:
        """The closed roads, and then each barrier as a line of no length."""
        lines, kinds = self._roads.lines, self._roads.node_kinds
        vertex = np.flatnonzero(np.isin(lines.node, [n for n in kinds if kinds[n].closed_by]))
        twice, ones = np.repeat(vertex, 2), np.ones(len(vertex), np.int64)
        ends = (column[twice] for column in (lines.node, lines.lon, lines.lat))
        barriers = Lines._make([*ends, 2 * ones, lines.node[vertex], -ones, ones])
        return joined([self._roads.closed, barriers])

    @cached_property
    def _is_above_ground(self) -> Any:
        return self._column("level") >= 0

    @cached_property
    def _first(self) -> Ints:
        return self._lines.first

    @cached_property
    def _boxes(self) -> list[Floats]:
        return self._lines.boxes()

    @cached_property
    def _chain(self) -> Ints:
        """A label for each line, shared by those that meet."""
        lines = self._lines
        ids, node = np.unique(lines.node, return_inverse=True)
        first = node[self._first]
        return components(len(ids), node, np.repeat(first, lines.size))[first]


def _cells(lon: Floats, lat: Floats) -> Ints:
    column, row = ((degrees // _CELL_DEGREES).astype(np.int64) for degrees in (lon, lat))
    return np.asarray((column << 32) + row)
