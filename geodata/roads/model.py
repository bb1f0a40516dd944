"""Roads as flat arrays: what every source is read into."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ttcrp.geodata.arrays import ranges, run_starts
from ttcrp.geodata.earth import Box, Flags, Floats, Ints
from ttcrp.geodata.region.model import Coastline
from ttcrp.geodata.roads.tags import NodeKind, RoadKind


class TurnRestriction(NamedTuple):
    """A rule such as "no_left_turn" or "only_straight_on", through a node or through ways."""

    rule: str
    from_ways: tuple[int, ...]
    via_node: int | None
    to_ways: tuple[int, ...]
    via_ways: tuple[int, ...] = ()
    is_timed: bool = False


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

    def rows(self, lines: Ints) -> "Lines":
        """Some of the lines, whole."""
        vertices = ranges(self.first[lines], self.size[lines])
        return Lines._make(
            [*(one[vertices] for one in self[:3]), *(one[lines] for one in self[3:])]
        )

    def runs(self, keep: Flags) -> "Lines":
        """Each unbroken run of two or more kept vertices, as a line of its own."""
        line = self.line_of_vertex
        run = line + np.cumsum(~keep)
        keep = keep & run_starts(run, self.node)
        keep &= np.bincount(run[keep], minlength=run[-1] + 1)[run] > 1
        starts = np.flatnonzero(run_starts(run[keep]))
        source = line[keep][starts]
        return Lines(
            self.node[keep],
            self.lon[keep],
            self.lat[keep],
            np.diff(starts, append=keep.sum()),
            self.way[source],
            self.kind[source],
            self.stated_length_m[source],
        )


@dataclass(frozen=True, kw_only=True)
class Roads:
    """The lines that a truck may use near the sites, and the roads there that are `closed` to it.

    `names` holds those of closed ways. `extent` covers the source's roads before the cut.
    `has_topology` is false where the source does not say which lines meet. `counts`, the `unread`
    tags and the `warnings` go into the region's summary.
    """

    lines: Lines
    closed: Lines
    kinds: Sequence[RoadKind]
    names: Mapping[int, str]
    node_kinds: Mapping[int, NodeKind] = field(default_factory=dict)
    restrictions: Sequence[TurnRestriction] = ()
    coastline: Coastline = ()
    word_for_way: str = "way"
    has_topology: bool = True
    is_openstreetmap: bool = False
    extent: Box | None = None
    counts: Mapping[str, int] = field(default_factory=dict)
    unread: Mapping[str, int] = field(default_factory=dict)
    warnings: Sequence[str] = ()

    def column(self, name: str) -> Any:
        """One field of `RoadKind`, for each line."""
        return np.array([getattr(kind, name) for kind in self.kinds])[self.lines.kind]


class RoadCollector:
    """Takes lines a batch at a time, and keeps the roads that meet a box."""

    def __init__(self, box: Box) -> None:
        self._box = box
        self._kinds: dict[RoadKind, int] = {}
        self._open = [Lines(*(np.empty(0, dtype) for dtype in "qddqqqd"))]
        self._closed = self._open.copy()
        self._corners: list[tuple[float, float]] = []
        self.counts = Counter({"ways_used": 0})
        self.unread: Counter[str] = Counter()
        self.names: dict[int, str] = {}

    def index_of(self, kind: RoadKind) -> int:
        """The number that stands for `kind` in `Lines.kind`."""
        return self._kinds.setdefault(kind, len(self._kinds))

    def add(self, lines: Lines) -> list[int]:
        """Adds lines of one vertex or more, and returns the rows of those kept as closed roads.

        Lines are split where a vertex is NaN.
        """
        is_located = ~np.isnan(lines.lon)
        if not is_located.any():
            self.counts["ways_without_nodes"] += len(lines.size)
            return []
        west, south, east, north = (
            extreme.reduceat(degrees, lines.first)
            for extreme in (np.fmin, np.fmax)
            for degrees in (lines.lon, lines.lat)
        )
        self._corners += [(np.nanmin(west), np.nanmin(south)), (np.nanmax(east), np.nanmax(north))]
        is_near, kinds = self._box.meets(west, south, east, north), list(self._kinds)
        is_open, is_closed, has_unread = np.array(
            [(kind.is_open, bool(kind.closed_by), bool(kind.unread)) for kind in kinds]
        )[lines.kind].T
        is_used, is_whole = is_near & is_open, np.logical_and.reduceat(is_located, lines.first)
        for name, flags in {
            "ways_used": is_used,
            "ways_closed_to_the_truck": is_near & is_closed,
            "ways_beyond_the_margin": ~is_near & ~np.isnan(west),
            "ways_clipped": is_used & ~is_whole,
        }.items():
            self.counts[name] += int(flags.sum())
        self.unread.update(tag for k in lines.kind[is_near & has_unread] for tag in kinds[k].unread)
        self._open.append(lines.runs(np.repeat(is_used, lines.size) & is_located))
        if len(rows := np.flatnonzero(is_closed & is_near)):
            closed = lines.rows(rows)
            self._closed.append(closed.runs(~np.isnan(closed.lon)))
        return rows.tolist()

    def roads(self, **fields: Any) -> Roads:
        """All that was added, with any other fields of `Roads`."""
        lines = joined(self._open)
        self._open.clear()
        return Roads(
            lines=lines,
            closed=joined(self._closed),
            kinds=tuple(self._kinds),
            names=self.names,
            extent=Box.around(*np.transpose(self._corners)) if self._corners else None,
            counts=dict(self.counts),
            unread=dict(self.unread),
            **fields,
        )


def joined(batches: Iterable[Lines]) -> Lines:
    return Lines(*(np.concatenate(column) for column in zip(*batches, strict=True)))
