"""Naming the closed road or barrier that keeps the truck from a site."""

from functools import cached_property

import numpy as np

from ttcrp.geodata.earth import Floats, Ints, degree_m, nearest_fraction
from ttcrp.geodata.roads.model import Lines, Roads, joined


class Closures:
    """The roads that their tags close to the truck, and the barriers on the open ones."""

    def __init__(self, roads: Roads) -> None:
        self._roads = roads

    def nearest(
        self, lon: float, lat: float, *, within_m: float = np.inf, touching: Ints | None = None
    ) -> str | None:
        """The nearest, as "way 12 (maxweight=10)"; perhaps only of those `touching` some nodes."""
        lines, (start, line) = self._lines, self._segments
        if touching is not None:
            is_touching = np.isin(line, lines.line_of_vertex[np.isin(lines.node, touching)])
            start, line = start[is_touching], line[is_touching]
        east_m, north_m = degree_m(lat)
        x, y = (lines.lon - lon) * east_m, (lines.lat - lat) * north_m
        x, y, dx, dy = x[start], y[start], x[start + 1] - x[start], y[start + 1] - y[start]
        fraction = nearest_fraction(x, y, dx, dy)
        away_m: Floats = np.hypot(x + fraction * dx, y + fraction * dy)
        if not len(away_m) or away_m.min() > within_m:
            return None
        return self._described(int(line[away_m.argmin()]))

    def _described(self, line: int) -> str:
        roads, number = self._roads, int(self._lines.way[line])
        if line >= len(roads.closed.size):
            return f"node {number} ({roads.node_kinds[number].closed_by})"
        facts = (roads.names.get(number), roads.kinds[roads.closed.kind[line]].closed_by)
        return f"{roads.word_for_way} {number or 'with no id'} ({', '.join(filter(None, facts))})"

    @cached_property
    def _lines(self) -> Lines:
        """The closed roads, and then each barrier as a line of no length."""
        lines, kinds = self._roads.lines, self._roads.node_kinds
        vertex = np.flatnonzero(np.isin(lines.node, [n for n in kinds if kinds[n].closed_by]))
        twice, ones = np.repeat(vertex, 2), np.ones(len(vertex), np.int64)
        ends = (column[twice] for column in (lines.node, lines.lon, lines.lat))
        return joined(
            [self._roads.closed, Lines._make([*ends, 2 * ones, lines.node[vertex], ones, ones])]
        )

    @cached_property
    def _segments(self) -> tuple[Ints, Ints]:
        """The first vertex and the line of each straight piece."""
        line = self._lines.line_of_vertex
        start = np.flatnonzero(line[:-1] == line[1:])
        return start, line[start]
