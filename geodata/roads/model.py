"""Roads as flat arrays: what every source is read into."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ttcrp.geodata.arrays import run_starts
from ttcrp.geodata.earth import Box, Floats, Ints
from ttcrp.geodata.roads.tags import Access, RoadKind

CLOSED = -1
"""In place of an index into the road kinds: the truck may not use this line."""


class TurnRestriction(NamedTuple):
    """A rule such as "no_left_turn" or "only_straight_on". `via_node` is None for via ways."""

    rule: str
    from_ways: tuple[int, ...]
    via_node: int | None
    to_ways: tuple[int, ...]


class Lines(NamedTuple):
    """Polylines, end to end. Lines meet where they share a node id, and nowhere else."""

    # For each vertex:
    node: Ints
    lon: Floats
    lat: Floats
    # For each line:
    size: Ints
    way: Ints
    kind: Ints
    stated_length_m: Floats  # NaN: as long as its geometry

    @property
    def first(self) -> Ints:
        """Each line's first vertex."""
        return np.cumsum(self.size) - self.size

    @property
    def last(self) -> Ints:
        return np.cumsum(self.size) - 1

    @property
    def line_of_vertex(self) -> Ints:
        return np.repeat(np.arange(len(self.size)), self.size)


@dataclass(frozen=True, kw_only=True)
class Roads:
    """The lines that a truck may use near the sites.

    `extent` covers the source's roads before the cut, and `counts` goes into the provenance.
    `has_topology` is false where the source does not say which lines meet.
    """

    lines: Lines
    kinds: Sequence[RoadKind]
    barriers: Mapping[int, Access] = field(default_factory=dict)
    restrictions: Sequence[TurnRestriction] = ()
    has_topology: bool = True
    is_openstreetmap: bool = False
    extent: Box | None = None
    counts: Mapping[str, int] = field(default_factory=dict)

    def column(self, name: str) -> Any:
        """One field of `RoadKind`, for each line."""
        return np.array([getattr(kind, name) for kind in self.kinds])[self.lines.kind]


class RoadCollector:
    """Takes lines a batch at a time, and keeps the usable ones that meet a box."""

    def __init__(self, box: Box) -> None:
        self._box = box
        self._kinds: dict[RoadKind, int] = {}
        self._batches = [Lines(*(np.empty(0, dtype) for dtype in "qddqqqd"))]
        self._corners: list[tuple[float, float]] = []
        self.counts = Counter({"ways_used": 0})

    def index_of(self, kind: RoadKind | None) -> int:
        """The number that stands for `kind` in `Lines.kind`."""
        return CLOSED if kind is None else self._kinds.setdefault(kind, len(self._kinds))

    def add(self, lines: Lines) -> None:
        """Adds lines of one vertex or more. They are split where a vertex is NaN."""
        is_located = ~np.isnan(lines.lon)
        if not is_located.any():
            return
        west, south, east, north = (
            extreme.reduceat(degrees, lines.first)
            for extreme in (np.fmin, np.fmax)
            for degrees in (lines.lon, lines.lat)
        )
        self._corners += [(np.nanmin(west), np.nanmin(south)), (np.nanmax(east), np.nanmax(north))]
        is_near = self._box.meets(west, south, east, north)
        is_used = is_near & (lines.kind != CLOSED)
        is_whole = np.logical_and.reduceat(is_located, lines.first)
        for name, flags in {
            "ways_used": is_used,
            "ways_closed_to_the_truck": is_near & ~is_used,
            "ways_beyond_the_margin": ~is_near & ~np.isnan(west),
            "ways_clipped": is_used & ~is_whole,
        }.items():
            self.counts[name] += int(flags.sum())
        self._batches.append(_runs(lines, np.repeat(is_used, lines.size) & is_located))

    def roads(self, **fields: Any) -> Roads:
        """All that was added, with any other fields of `Roads`."""
        lines = joined(self._batches)
        self._batches.clear()
        extent = Box.around(*np.transpose(self._corners)) if self._corners else None
        return Roads(
            lines=lines, kinds=tuple(self._kinds), extent=extent, counts=dict(self.counts), **fields
        )


def joined(batches: Iterable[Lines]) -> Lines:
    return Lines(*(np.concatenate(column) for column in zip(*batches, strict=True)))


def _runs(lines: Lines, keep: Any) -> Lines:
    """Each unbroken run of two or more kept vertices, as a line of its own."""
    line = lines.line_of_vertex
    run = line + np.cumsum(~keep)
    keep = keep & run_starts(run, lines.node)
    keep &= np.bincount(run[keep], minlength=run[-1] + 1)[run] > 1
    starts = np.flatnonzero(run_starts(run[keep]))
    source = line[keep][starts]
    return Lines(
        lines.node[keep],
        lines.lon[keep],
        lines.lat[keep],
        np.diff(starts, append=keep.sum()),
        lines.way[source],
        lines.kind[source],
        lines.stated_length_m[source],
    )
