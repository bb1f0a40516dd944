"""Edges: the stretches of road between junctions.

Lengths are whole millimetres, so that sums are exact. All lines are laid end to end, and a place's
chainage is its distance along them. An edge is an interval of chainage, so to split it touches no
geometry and loses no length.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ttcrp.geodata.arrays import indexes, positions, ranges
from ttcrp.geodata.earth import MM_PER_M, Flags, Floats, Ints, distance_m
from ttcrp.geodata.roads.model import Lines, Roads
from ttcrp.geodata.rules.access import Access
from ttcrp.geodata.rules.tags import NodeKind

_CHUNK = 2**20


class Edges(NamedTuple):
    tail: Ints
    head: Ints
    line: Ints
    start_mm: Ints
    end_mm: Ints


class Arcs(NamedTuple):
    """Edges as driven: `link` is an edge's index, or `~index` against its direction.

    Indexes past the network's own edges are the sites' access legs.
    """

    tail: Ints
    head: Ints
    link: Ints

    @property
    def edge(self) -> Ints:
        return np.maximum(self.link, ~self.link)


@dataclass(frozen=True)
class RoadNetwork:
    """Nodes are numbered from 0. The first of them are the junctions, in the order of their ids."""

    roads: Roads
    chainage_mm: Ints  # for each vertex
    junction_ids: Ints
    node_count: int
    edges: Edges

    def column(self, name: str) -> Any:
        """One field of `RoadKind`, for each edge."""
        return self.roads.column(name)[self.edges.line]

    def nodes(self, ids: Any) -> Ints:
        """The nodes with these ids; -1 for an id that is on no road."""
        return positions(self.junction_ids, np.array(ids, np.int64))

    def nodes_where(self, holds: Callable[[NodeKind], bool]) -> Ints:
        """The nodes whose tags meet a condition."""
        nodes = self.nodes([node for node, kind in self.roads.node_kinds.items() if holds(kind)])
        return nodes[nodes >= 0]

    def end_vertices(self, edges: Ints | slice = slice(None)) -> tuple[Ints, Ints]:
        """For each edge, the first and the last vertex of the segments that it lies on."""
        first = np.searchsorted(self.chainage_mm, self.edges.start_mm[edges], side="right") - 1
        return first, np.searchsorted(self.chainage_mm, self.edges.end_mm[edges])

    def edge_boxes(self) -> list[Floats]:
        """The west, south, east and north of a box round each edge."""
        (first, last), lines = self.end_vertices(), self.roads.lines
        return [
            extreme(extreme.reduceat(degrees, first), degrees[last])
            for extreme in (np.minimum, np.maximum)
            for degrees in (lines.lon, lines.lat)
        ]

    def vertices_at(self, chainage_mm: Ints) -> tuple[Ints, Floats]:
        """For these chainages, the vertex before each, and the fraction of the way on."""
        along_mm = self.chainage_mm
        vertex = (
            np.searchsorted(along_mm, chainage_mm, side="right").clip(max=len(along_mm) - 1) - 1
        )
        return vertex, (chainage_mm - along_mm[vertex]) / (along_mm[vertex + 1] - along_mm[vertex])

    def points_at(self, chainage_mm: Ints) -> tuple[Floats, Floats]:
        """The longitudes and latitudes at these chainages."""
        (vertex, fraction), lines = self.vertices_at(chainage_mm), self.roads.lines
        lon, lat = (
            degrees[vertex] * (1 - fraction) + degrees[vertex + 1] * fraction
            for degrees in (lines.lon, lines.lat)
        )
        return lon, lat

    def is_site_only(self, arcs: Arcs) -> Flags:
        """For each arc, whether its road is site-only in its direction."""
        forward, backward = (
            np.r_[self.column(f"site_only_{side}"), False] for side in ("forward", "backward")
        )
        edge = np.minimum(arcs.edge, len(self.edges.tail))
        return np.asarray(np.where(arcs.link < 0, backward[edge], forward[edge]))

    def geometry(self, edges: Ints) -> tuple[Floats, Floats, Ints]:
        """The longitudes and latitudes along these edges, end to end, and how many each has."""
        start_mm, end_mm = self.edges.start_mm[edges], self.edges.end_mm[edges]
        first, last = self.end_vertices(edges)
        size = last - first + 1
        chainage_mm = self.chainage_mm[ranges(first, size)]
        inside_mm = np.clip(chainage_mm, np.repeat(start_mm, size), np.repeat(end_mm, size))
        return *self.points_at(inside_mm), size


def road_arcs(network: RoadNetwork) -> Arcs:
    edges = network.edges
    forward, backward = (indexes(network.column(name)) for name in ("forward", "backward"))
    return Arcs(
        np.r_[edges.tail[forward], edges.head[backward]],
        np.r_[edges.head[forward], edges.tail[backward]],
        np.r_[forward, ~backward],
    )


def contract(roads: Roads, *, keep_signals: bool = False) -> RoadNetwork:
    """The network whose nodes are the ends and junctions of lines, and those whose tags matter."""
    lines = roads.lines
    in_order = np.sort(lines.node)
    shared = in_order[1:][in_order[1:] == in_order[:-1]]
    passed = NodeKind(is_signal=not keep_signals)
    tagged = np.array([node for node, kind in roads.node_kinds.items() if kind != passed], np.int64)
    tagged = tagged[positions(in_order, tagged) >= 0]
    del in_order
    ids = np.sort(np.r_[shared, tagged, lines.node[lines.first], lines.node[lines.last]])
    ids = ids[np.r_[True, ids[1:] != ids[:-1]]]

    node = positions(ids, lines.node).astype(np.int32)
    vertex = np.flatnonzero(node >= 0)
    line = np.searchsorted(lines.last, vertex).astype(np.int32)
    in_one_line = line[:-1] == line[1:]
    start, end = vertex[:-1][in_one_line], vertex[1:][in_one_line]
    chainage_mm = _chainage_mm(lines)
    edges = Edges(
        node[start], node[end], line[1:][in_one_line], chainage_mm[start], chainage_mm[end]
    )
    return _cut_at_barriers(RoadNetwork(roads, chainage_mm, ids, len(ids), edges))


def _chainage_mm(lines: Lines) -> Ints:
    """Every step takes a millimetre at least, so that a chainage is on one line only."""
    step_mm = np.ones(len(lines.node), np.int64)
    for start in range(0, len(step_mm), _CHUNK):  # in chunks, to keep the temporaries small
        lon, lat = (degrees[start : start + _CHUNK + 1] for degrees in (lines.lon, lines.lat))
        step_m = distance_m(lon[:-1], lat[:-1], lon[1:], lat[1:])
        step_mm[start + 1 : start + len(lon)] = np.maximum(np.rint(step_m * MM_PER_M), 1)
    step_mm[lines.first] = 1
    if not np.isnan(lines.stated_length_m).all():
        step_mm = _stretched(step_mm, lines)
    return np.cumsum(step_mm, out=step_mm)


def _stretched(step_mm: Ints, lines: Lines) -> Ints:
    """The steps, scaled so that each line is as long as it states."""
    chainage_mm = np.cumsum(step_mm)
    along_mm = chainage_mm - np.repeat(chainage_mm[lines.first], lines.size)
    scale = np.nan_to_num(lines.stated_length_m * MM_PER_M / along_mm[lines.last], nan=1)
    stretched_mm = np.rint(along_mm * np.repeat(scale, lines.size)).astype(np.int64)
    return np.maximum(np.diff(stretched_mm, prepend=0), 1)


def _cut_at_barriers(network: RoadNetwork) -> RoadNetwork:
    """Each edge that ends at a closed barrier gets a dead end of its own there."""
    ends = np.r_[network.edges.tail, network.edges.head]
    barriers = network.nodes_where(lambda kind: kind.access is Access.CLOSED)
    blocked = np.flatnonzero(np.isin(ends, barriers))
    ends[blocked] = network.node_count + np.arange(len(blocked))
    tail, head = np.split(ends, 2)
    edges = network.edges._replace(tail=tail, head=head)
    node_count = network.node_count + len(blocked)
    return replace(network, node_count=node_count, edges=edges)


def split(network: RoadNetwork, chainage_mm: Ints, edge: Ints) -> tuple[RoadNetwork, Ints]:
    """The network with a node at each of these places on these edges, and those nodes."""
    edges = network.edges
    nodes = np.where(chainage_mm == edges.start_mm[edge], edges.tail[edge], edges.head[edge])
    is_inside = (edges.start_mm[edge] < chainage_mm) & (chainage_mm < edges.end_mm[edge])
    cut_mm, first, number = np.unique(
        chainage_mm[is_inside], return_index=True, return_inverse=True
    )
    nodes[is_inside] = network.node_count + number
    new_nodes, cut = network.node_count + np.arange(len(cut_mm)), edge[is_inside][first]
    edges = Edges(
        tail=np.insert(edges.tail, cut + 1, new_nodes),
        head=np.insert(edges.head, cut, new_nodes),
        line=np.insert(edges.line, cut, edges.line[cut]),
        start_mm=np.insert(edges.start_mm, cut + 1, cut_mm),
        end_mm=np.insert(edges.end_mm, cut, cut_mm),
    )
    return replace(network, node_count=network.node_count + len(cut_mm), edges=edges), nodes
