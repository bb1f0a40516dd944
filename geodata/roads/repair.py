"""Making up for missing topology: junctions where lines cross, and links across gaps."""

from dataclasses import replace

import numpy as np
import shapely

from ttcrp.geodata.arrays import components, least_of_each, positions
from ttcrp.geodata.earth import Flags, Floats, Ints, degree_m, distance_m, nearest_fraction
from ttcrp.geodata.roads.limits import check_size
from ttcrp.geodata.roads.model import MAX_ROAD_NODES, TOUCH_M, Lines, Roads, joined
from ttcrp.geodata.rules.tags import GAP_LINK, RoadKind, Snap

_AHEAD_COSINE = 0.5  # within 60 degrees of the way that a dead end points


def join_crossings(roads: Roads) -> Roads:
    """Joins lines that cross on one level, and lines to those that they end on."""
    lines, segments = roads.lines, _Segments(roads.lines)
    level = roads.column("level")[lines.line_of_vertex]
    one, other, along_one, along_other = segments.crossings()
    is_flat = level[one] == level[other]
    end, touched, along_touched = segments.near(np.r_[lines.first, lines.last], TOUCH_M)
    is_stranger = lines.line_of_vertex[end] != lines.line_of_vertex[touched]
    lines, nodes = lines.with_nodes_at(
        np.r_[one[is_flat], end[is_stranger], other[is_flat], touched[is_stranger]],
        np.r_[
            along_one[is_flat],
            np.zeros(is_stranger.sum()),
            along_other[is_flat],
            along_touched[is_stranger],
        ],
    )
    lines, count = _merged(lines, *np.split(nodes, 2))
    return replace(roads, lines=lines, counts={**roads.counts, "crossings_joined": count})


def bridge_gaps(roads: Roads, reach_m: float) -> Roads:
    """Links each dead end to the nearest point, within reach, of each other piece of the network.

    In its own piece it is linked only to a road ahead of it, which mends a break in a ring.
    """
    lines, segments = roads.lines, _Segments(roads.lines)
    ids, node = np.unique(lines.node, return_inverse=True)
    start = segments.start
    piece = components(len(ids), node[start], node[start + 1])[node]
    arms = np.bincount(np.r_[node[start], node[start + 1]])[node]
    end, target, fraction = segments.near(np.flatnonzero(arms == 1), reach_m)

    gap_m = distance_m(lines.lon[end], lines.lat[end], *lines.between(target, fraction))
    is_apart = (piece[end] != piece[target]) | segments.is_ahead(end, target, fraction)
    is_tunnel = roads.column("snap")[lines.line_of_vertex[target]] == Snap.NEVER
    options = np.flatnonzero(is_apart & ~is_tunnel & (gap_m <= reach_m))
    best = options[least_of_each(gap_m[options], end[options], piece[target[options]])]
    end, target, fraction = end[best], target[best], fraction[best]

    is_private = roads.column("site_only")[lines.line_of_vertex]
    with_targets, target_node = lines.with_nodes_at(target, fraction)
    pairs = np.c_[lines.node[end], target_node]
    once = np.unique(np.sort(pairs), axis=0, return_index=True)[1]
    links = Lines(
        pairs[once].ravel(),
        *_located(with_targets, pairs[once].ravel()),
        size=np.full(len(once), 2),
        way=np.zeros(len(once), np.int64),
        kind=len(roads.kinds) + (is_private[end] | is_private[target])[once],
        stated_length_m=np.full(len(once), np.nan),
    )
    link_kinds = (RoadKind(GAP_LINK, True, True, flag, flag, Snap.NEVER) for flag in (False, True))
    return replace(
        roads,
        lines=joined([with_targets, links]),
        kinds=(*roads.kinds, *link_kinds),
        counts={**roads.counts, "gaps_bridged": len(once)},
    )


class _Segments:
    """The straight pieces of lines, on a plane in metres. Each is known by its first vertex."""

    def __init__(self, lines: Lines) -> None:
        mend = "Lower --margin, or do without --bridge-gaps and give --no-join-crossings."
        check_size(len(lines.node), MAX_ROAD_NODES, "points to repair", bytes_each=550, mend=mend)
        self._lines = lines
        # The scale of the latitude nearest a pole, so that no distance is overstated.
        self._xy = np.c_[
            lines.lon * degree_m(np.abs(lines.lat).max())[0], lines.lat * degree_m(0)[1]
        ]
        self.start = np.delete(np.arange(len(lines.node)), lines.last)
        ends = np.stack([self._xy[self.start], self._xy[self.start + 1]], axis=1)
        self._tree = shapely.STRtree(shapely.linestrings(ends))

    def crossings(self) -> tuple[Ints, Ints, Floats, Floats]:
        """Pairs of segments that cross and share no node, and how far along each they do."""
        one, other = self._sorted(*self.start[self._tree.query(self._tree.geometries)])
        node = self._lines.node
        is_new = one < other
        for step, other_step in ((0, 0), (0, 1), (1, 0), (1, 1)):
            is_new &= node[one + step] != node[other + other_step]
        one, other = one[is_new], other[is_new]
        offset = self._xy[other] - self._xy[one]
        with np.errstate(divide="ignore", invalid="ignore"):  # parallel segments do not cross
            turn = _cross(self._step(one), self._step(other))
            along = np.array([_cross(offset, self._step(side)) / turn for side in (other, one)])
        crosses = ((along >= 0) & (along <= 1)).all(axis=0)
        return one[crosses], other[crosses], along[0, crosses], along[1, crosses]

    def near(self, vertices: Ints, reach_m: float) -> tuple[Ints, Ints, Floats]:
        """Each vertex with each segment in reach, and how far along that its nearest point is."""
        points = shapely.points(self._xy[vertices])
        found, segment = self._tree.query(points, predicate="dwithin", distance=reach_m)
        vertex, segment = self._sorted(vertices[found], self.start[segment])
        offset = self._xy[segment] - self._xy[vertex]
        return vertex, segment, nearest_fraction(*offset.T, *self._step(segment).T)

    def is_ahead(self, end: Ints, segment: Ints, fraction: Floats) -> Flags:
        """Whether the point on each segment lies where the line of `end` points."""
        before = np.where(np.isin(end, self._lines.first), end + 1, end - 1)
        heading = self._xy[end] - self._xy[before]
        gap = self._xy[segment] + fraction[:, None] * self._step(segment) - self._xy[end]
        gap_m = np.hypot(*gap.T)
        is_ahead = (heading * gap).sum(axis=1) > _AHEAD_COSINE * np.hypot(*heading.T) * gap_m
        is_own = (segment == end) | (segment + 1 == end)
        return np.asarray((is_ahead | (gap_m < TOUCH_M)) & ~is_own)

    def _step(self, segment: Ints) -> Floats:
        return np.asarray(self._xy[segment + 1] - self._xy[segment])

    @staticmethod
    def _sorted(one: Ints, other: Ints) -> tuple[Ints, Ints]:
        """The tree answers in an order that may change with its version; ours must not."""
        order = np.lexsort((other, one))
        return one[order], other[order]


def _cross(one: Floats, other: Floats) -> Floats:
    return np.asarray(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0])


def _located(lines: Lines, nodes: Ints) -> tuple[Floats, Floats]:
    ids, vertex = np.unique(lines.node, return_index=True)
    return lines.lon[vertex[positions(ids, nodes)]], lines.lat[vertex[positions(ids, nodes)]]


def _merged(lines: Lines, one: Ints, other: Ints) -> tuple[Lines, int]:
    """The lines with each pair of nodes made one, and the number of junctions made so."""
    ids, ends = np.unique(np.array([one, other])[:, one != other].ravel(), return_inverse=True)
    if not len(ids):
        return lines, 0
    group = components(len(ids), *np.split(ends, 2))
    leaders = ids[least_of_each(ids, group)]
    found = positions(ids, lines.node)
    node = np.where(found < 0, lines.node, leaders[group[found]])
    return lines._replace(node=node), len(leaders)
