"""Distances and path geometry between sites on a network."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import msgspec
import numpy as np

from ttcrp.geodata.arrays import components
from ttcrp.geodata.earth import MM_PER_M, Flags, Ints
from ttcrp.geodata.network.all_pairs import all_pairs
from ttcrp.geodata.network.edges import RoadNetwork, split
from ttcrp.geodata.network.router import NO_ZONE, TRESPASS, UNREACHED, Graph
from ttcrp.geodata.network.snapping import NO_PART, Entrance, position, snap
from ttcrp.geodata.network.turns import Arcs, States, binding_restrictions, expand, road_arcs
from ttcrp.geodata.paths import MICRODEGREES, Point, RoadPaths, StoredPaths
from ttcrp.geodata.progress import Progress
from ttcrp.geodata.roads.model import TurnRestriction
from ttcrp.geodata.roads.tags import Access
from ttcrp.problem import Site
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted

_TILE_DEGREES = 0.02

_Rules = dict[int, list[TurnRestriction]]


class Routes(NamedTuple):
    length_mm: Ints
    entrances: list[Entrance]
    paths: RoadPaths | None
    counts: dict[str, int]


def route(
    network: RoadNetwork,
    sites: Sequence[Site],
    *,
    max_snap_m: float,
    near_m: float,
    with_paths: bool,
    progress: Progress,
) -> Routes:
    """The shortest legal drive between each two sites, with the straight legs to their roads."""
    progress("Snapping the sites")
    rules, ignored = binding_restrictions(network)
    entrances = snap(network, _parts(network, rules), sites, max_snap_m=max_snap_m, near_m=near_m)
    progress("Laying out the turns")
    drives = _Drives(network, rules, sites, entrances)
    cost, is_used = all_pairs(drives.graph, with_paths=with_paths, progress=progress)
    if cost.max() == UNREACHED:
        origin, lost = (quoted(sites[site].id) for site in divmod(int(cost.argmax()), len(sites)))
        raise InputError(
            f"no legal drive leads from site {origin} to site {lost}",
            mend="Move one of them off the junction or barrier that it stands on.",
        )
    counts = {
        "turn_restrictions_applied": sum(map(len, rules.values())),
        "turn_restrictions_ignored": ignored,
        "barriers": len(network.barriers(Access.CLOSED)),
        "junctions": len(network.junction_ids),
        "edges": len(network.edges.tail),
    }
    paths = drives.paths(is_used) if with_paths else None
    return Routes(cost % TRESPASS, entrances, paths, counts)


def _parts(network: RoadNetwork, rules: _Rules) -> Ints:
    """For each edge, its strongly connected part of the network."""
    arcs = road_arcs(network)
    states = expand(network, arcs, network.node_count, rules)
    label = components(states.count, states.tail, states.head, strong=True)
    inside = label[states.tail] == label[states.head]
    part = np.full(len(network.edges.tail), NO_PART)
    np.maximum.at(part, arcs.edge[states.arc[inside]], label[states.tail[inside]])
    return part


class _Drives:
    """The graph to search: the roads, and a two-way access leg to each position that has a site."""

    def __init__(
        self, network: RoadNetwork, rules: _Rules, sites: Sequence[Site], entrances: list[Entrance]
    ) -> None:
        self._sites = sites
        legs = dict(zip(map(position, sites), entrances, strict=True))
        self._positions: list[Point] = list(legs)
        edge, self._tape_mm = np.array([(leg.edge, leg.tape_mm) for leg in legs.values()]).T
        self._network, entrance = split(network, self._tape_mm, edge)
        edges, node_count = self._network.edges, self._network.node_count
        yard, leg = node_count + np.arange(len(legs)), len(edges.tail) + np.arange(len(legs))
        access = Arcs(np.r_[yard, entrance], np.r_[entrance, yard], np.r_[leg, ~leg])
        columns = zip(road_arcs(self._network), access, strict=True)
        arcs = Arcs(*(np.concatenate(column, dtype=np.int32) for column in columns))

        access_mm = np.array([round(leg.access_m * MM_PER_M) for leg in legs.values()])
        zone, is_trespass = _trespasses(self._network, arcs, node_count + len(legs))
        # A site on a restricted junction must not become a free way round the restriction.
        is_loophole = (arcs.head >= node_count) & np.isin(arcs.tail, list(rules))
        states = expand(self._network, arcs, node_count + len(legs), rules)
        cost = np.r_[edges.end_mm - edges.start_mm, access_mm][arcs.edge[states.arc]]
        cost[(is_trespass | is_loophole)[states.arc]] += TRESPASS
        number = {point: index for index, point in enumerate(legs)}
        site_leg = np.array([number[position(site)] for site in sites])
        self._link = arcs.link[states.arc]
        rank = _rank_by_tile(states, arcs, np.r_[edges.start_mm, self._tape_mm], network)
        self.graph = Graph(
            site_state=rank[yard[site_leg]],
            site_zone=zone[entrance[site_leg]],
            tail=rank[states.tail],
            head=rank[states.head],
            cost=cost,
            entered_zone=np.where(is_trespass, zone[arcs.head], NO_ZONE)[states.arc],
        )

    def paths(self, is_used: Flags) -> RoadPaths:
        """The used arcs as a small graph of their own, with their geometry."""
        graph = self.graph
        is_used = is_used | np.isin(graph.tail, graph.site_state)
        ends = (graph.site_state, graph.tail[is_used], graph.head[is_used])
        states = np.unique(np.concatenate(ends))
        site_state, tail, head = (np.searchsorted(states, column).tolist() for column in ends)
        link = self._link[is_used]
        edges, line = np.unique(np.maximum(link, ~link), return_inverse=True)
        stored = StoredPaths(
            sites=[site.id for site in self._sites],
            site_state=site_state,
            site_zone=graph.site_zone.tolist(),
            tail=tail,
            head=head,
            cost=graph.cost[is_used].tolist(),
            entered_zone=graph.entered_zone[is_used].tolist(),
            line=np.where(link < 0, ~line, line).tolist(),
            lines=self._lines(edges[edges < len(self._network.edges.tail)]),
        )
        return RoadPaths(msgspec.json.encode(stored) + b"\n")

    def _lines(self, road_edges: Ints) -> list[list[int]]:
        """These edges and then every access leg, as steps in millionths of a degree."""
        lon, lat, size = self._network.geometry(road_edges)
        legs = np.c_[self._positions, *self._network.points_at(self._tape_mm)].reshape(-1, 2)
        points = np.rint(np.r_[np.c_[lon, lat], legs] * MICRODEGREES).astype(np.int64)
        bounds = np.cumsum(np.r_[0, size, np.full(len(self._positions), 2)])
        steps = np.diff(points, axis=0, prepend=0)
        steps[bounds[:-1]] = points[bounds[:-1]]
        flat = steps.ravel().tolist()
        return [flat[2 * start : 2 * end] for start, end in pairwise(bounds.tolist())]


def _rank_by_tile(states: States, arcs: Arcs, edge_tape_mm: Ints, network: RoadNetwork) -> Ints:
    """New numbers for the states, close for those close on the map: the search then finds its
    data in the processor's cache, which makes it up to three times as fast."""
    lines, vertex = network.roads.lines, np.searchsorted(network.tape_mm, edge_tape_mm)
    column, row = (degrees[vertex] // _TILE_DEGREES for degrees in (lines.lon, lines.lat))
    edge_tile = (row * (360 / _TILE_DEGREES) + column).astype(np.int32)
    tile = np.zeros(states.count, np.int32)
    np.maximum.at(tile, states.head, edge_tile[arcs.edge[states.arc]] - edge_tile.min())
    rank = np.empty(states.count, np.int32)
    rank[np.argsort(tile, kind="stable")] = np.arange(states.count)
    return rank


def _trespasses(network: RoadNetwork, arcs: Arcs, node_count: int) -> tuple[Ints, Flags]:
    """Each node's zone, and the arcs that leave the public road or pass a private gate on it."""
    edges, is_private = network.edges, network.column("site_only")
    public_ends = np.r_[edges.tail[~is_private], edges.head[~is_private]]
    public_arms = np.bincount(public_ends, minlength=node_count)
    on_public = public_arms > 0
    inside = ~on_public[edges.tail] & ~on_public[edges.head]
    zone = components(node_count, edges.tail[inside], edges.head[inside])
    is_gate = np.isin(np.arange(node_count), network.barriers(Access.SITE_ONLY)) & (public_arms > 1)
    is_private_arc = np.r_[is_private, False][np.minimum(arcs.edge, len(is_private))]
    is_trespass = (is_private_arc & on_public[arcs.tail]) | is_gate[arcs.tail]
    return np.where(on_public, NO_ZONE, zone), is_trespass
