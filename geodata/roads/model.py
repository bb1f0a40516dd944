"""Roads as flat arrays: what every source is read into."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ttcrp.geodata.arrays import ranges, run_starts
from ttcrp.geodata.earth import Box, Flags, Floats, Ints, distance_m
from ttcrp.geodata.region.model import Coastline
from ttcrp.geodata.roads.limits import check_size
from ttcrp.geodata.rules.tags import NodeKind, RoadKind

MAX_ROAD_NODES = 30_000_000
TOUCH_M = 0.1  # Points this close are one point: reprojection and rounding move them so much.


class TurnRestriction(NamedTuple):
    """A rule such as "no_left_turn" or "only_straight_on", through a node or through ways."""

    rule: str
    from_ways: tuple[int, ...]
    via_node: int | None
    to_ways: tuple[int, ...]
    via_ways: tuple[int, ...] = ()


def turn_restriction(rule: str, members: Callable[[str, str], tuple[int, ...]]) -> TurnRestriction:
    """`members` gives the ids of a relation's members of a kind, "node" or "way", in a role."""
    from_ways, via_ways, to_ways = (members("way", role) for role in ("from", "via", "to"))
    vias = members("node", "via")
    via = vias[0] if len(vias) == 1 and not via_ways else None
    return TurnRestriction(rule, from_ways, via, to_ways, via_ways)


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

    def boxes(self) -> list[Floats]:
        """The west, south, east and north of each line."""
        return [
            extreme.reduceat(degrees, self.first)
            for extreme in (np.fmin, np.fmax)
            for degrees in (self.lon, self.lat)
        ]

    def between(self, vertex: Ints, fraction: Floats) -> tuple[Floats, Floats]:
        """The points that lie a fraction of the way on from each vertex."""
        after = np.minimum(vertex + 1, len(self.node) - 1)
        lon, lat = (d[vertex] + fraction * (d[after] - d[vertex]) for d in (self.lon, self.lat))
        return lon, lat

    def with_nodes_at(self, vertex: Ints, fraction: Floats) -> tuple["Lines", Ints]:
        """The lines with a node at each of those points, and the ids of these nodes."""
        ahead = self.between(vertex, np.ones(len(vertex)))
        length_m = distance_m(self.lon[vertex], self.lat[vertex], *ahead)
        nearest = vertex + (fraction > 0.5)
        new = np.flatnonzero(np.minimum(fraction, 1 - fraction) * length_m > TOUCH_M)
        spots = np.c_[vertex, np.rint(fraction * length_m / TOUCH_M).astype(np.int64)][new]
        _, first, number = np.unique(spots, axis=0, return_index=True, return_inverse=True)
        nodes = self.node[nearest]
        nodes[new] = self.node.max() + 1 + number.ravel()
        added = new[first]
        lon, lat = self.between(vertex[added], fraction[added])
        growth = np.bincount(self.line_of_vertex[vertex[added]], minlength=len(self.size))
        return self._replace(
            node=np.insert(self.node, vertex[added] + 1, nodes[added]),
            lon=np.insert(self.lon, vertex[added] + 1, lon),
            lat=np.insert(self.lat, vertex[added] + 1, lat),
            size=self.size + growth,
        ), nodes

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
    `has_topology` is false where the source does not say which lines meet. `counts` and the
    `unread` tags go into the region's summary.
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
        self._node_count = 0
        self._corners: list[tuple[float, float]] = []
        self.counts = Counter({"ways_used": 0})
        self.unread: Counter[str] = Counter()
        self.names: dict[int, str] = {}

    def index_of(self, kind: RoadKind) -> int:
        """The number that stands for `kind` in `Lines.kind`."""
        return self._kinds.setdefault(kind, len(self._kinds))

    def add(self, lines: Lines) -> list[int]:
        """Adds lines of one vertex or more, and returns the rows of those that may be closed.

        Lines are split where a vertex is NaN.
        """
        is_located = ~np.isnan(lines.lon)
        if not is_located.any():
            self.counts["ways_without_nodes"] += len(lines.size)
            return []
        west, south, east, north = lines.boxes()
        self._corners += [(np.nanmin(west), np.nanmin(south)), (np.nanmax(east), np.nanmax(north))]
        is_near, kinds = self._box.meets(west, south, east, north), list(self._kinds)
        is_open, is_closed, is_rough, has_unread = np.array(
            [(one.is_open, bool(one.closed_by), one.is_rough, bool(one.unread)) for one in kinds]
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
        self._node_count += len(self._open[-1].node)
        mend = "Lower --margin, or leave out the smallest classes of road with a --profile."
        things = "road nodes around the sites"
        check_size(self._node_count, MAX_ROAD_NODES, things, bytes_each=110, mend=mend)
        if len(rows := np.flatnonzero(is_closed & is_near)):
            closed = lines.rows(rows)
            self._closed.append(closed.runs(~np.isnan(closed.lon)))
        return np.flatnonzero((is_closed | is_rough) & is_near).tolist()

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
