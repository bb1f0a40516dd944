"""The graph to search: the roads, and legs from and to each position that has a site."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import msgspec
import numpy as np

from ttcrp.geodata.earth import MM_PER_M, Flags, Floats, Ints
from ttcrp.geodata.network.closures import Closures
from ttcrp.geodata.network.edges import Arcs, RoadNetwork, road_arcs, split
from ttcrp.geodata.network.restrictions import Restrictions
from ttcrp.geodata.network.router import (
    DOUBTFUL,
    FIRST_ZONE_BIT,
    NO_ZONE,
    TRESPASS,
    TURNING_ROUND,
    TURNS_ROUND,
    Graph,
    Marks,
)
from ttcrp.geodata.network.snapping import Entrance, position
from ttcrp.geodata.network.times import Times
from ttcrp.geodata.network.turns import Turns
from ttcrp.geodata.network.zones import avoided_zones, private_zones
from ttcrp.geodata.region.paths import (
    ACCESS_LEG,
    MICRODEGREES,
    PATHS_VERSION,
    Point,
    RoadPaths,
    StoredPaths,
)
from ttcrp.geodata.rules.profile import Speeds
from ttcrp.problem import Site

_TILE_DEGREES = 0.02


class SearchGraph:
    """A site is two nodes, one to leave and one to reach, so that no path leads through it.

    `graph` holds the moves; `arc` and `marks` are those of each move. `zone_mark` is, for each
    site, that of the avoided zone that it lies in. With `speeds`, the costs are `times`.
    """

    def __init__(
        self,
        network: RoadNetwork,
        restrictions: Restrictions,
        sites: Sequence[Site],
        entrances: Sequence[Entrance],
        avoid: Sequence[Any],
        speeds: Speeds | None,
    ) -> None:
        self._sites, self._avoid = sites, avoid
        legs = dict(zip(map(position, sites), entrances, strict=True))
        self._positions: list[Point] = list(legs)
        edge, self._chainage_mm = np.array([(leg.edge, leg.chainage_mm) for leg in legs.values()]).T
        network, entrance = split(network, self._chainage_mm, edge)
        self._network, edges = network, network.edges
        start, goal = network.node_count + np.arange(2 * len(legs)).reshape(2, -1)
        node_count, leg = network.node_count + 2 * len(legs), len(edges.tail) + np.arange(len(legs))
        access = Arcs(np.r_[start, entrance], np.r_[entrance, goal], np.r_[leg, ~leg])
        columns = zip(road_arcs(network), access, strict=True)
        self.arcs = arcs = Arcs(*(np.concatenate(column, dtype=np.int32) for column in columns))
        number = {point: index for index, point in enumerate(legs)}
        site_leg = np.array([number[position(site)] for site in sites])
        self._start, self._goal = start[site_leg], goal[site_leg]

        access_mm = np.array([round(leg.access_m * MM_PER_M) for leg in legs.values()])
        self._cost = np.r_[edges.end_mm - edges.start_mm, access_mm][arcs.edge]
        self._turns = Turns(network, arcs, node_count, restrictions)
        self.times: Times | None = None
        if speeds:
            self.times = Times(network, arcs, self._cost, node_count, speeds)
            self.length_mm, self._cost = self._cost, self.times.ticks
            self._turns.split(self.times.is_main_junction)
        self._marks = _doubtful_marks(network, arcs)
        self._add_trespasses(node_count, entrance[site_leg], avoid)
        self._tile = _tiles(network, np.r_[edges.start_mm, self._chainage_mm])[arcs.edge]
        self._lay_out()

    def check_turns_around(self, arcs: Ints, reach: int) -> None:
        """Lays the graph out anew, with turning round checked within `reach` edges of these."""
        self._turns.split_around(self.arcs.tail[arcs], reach)
        del self.graph
        self._lay_out()

    def paths(self, is_arc_used: Flags) -> RoadPaths:
        """The moves along the used arcs as a small graph of their own, with their geometry."""
        graph = self.graph
        is_used = is_arc_used[self.arc]
        is_used &= np.isin(graph.tail, np.r_[graph.head[is_used], graph.site_state])
        ends = (graph.site_state, graph.site_goal, graph.tail[is_used], graph.head[is_used])
        states = np.unique(np.concatenate(ends))
        start, goal, tail, head = (np.searchsorted(states, column).tolist() for column in ends)
        link = self.arcs.link[self.arc[is_used]]
        edges, line = np.unique(np.maximum(link, ~link), return_inverse=True)
        edges = edges[edges < len(self._network.edges.tail)]
        highways = self._network.column("highway")[edges].tolist()
        lon, lat, size = self._network.geometry(edges)
        legs = np.c_[self._positions, *self._network.points_at(self._chainage_mm)].reshape(-1, 2)
        points = np.r_[np.c_[lon, lat], legs]
        names, closed, closed_size = Closures(self._network.roads).along(*points.T)
        stored = StoredPaths(
            version=PATHS_VERSION,
            sites=[site.id for site in self._sites],
            site_state=start,
            site_goal=goal,
            site_zone=graph.site_zone.tolist(),
            tail=tail,
            head=head,
            cost=graph.cost[is_used].tolist(),
            entered_zone=graph.entered_zone[is_used].tolist(),
            line=np.where(link < 0, ~line, line).tolist(),
            lines=_steps(points, np.r_[size, np.full(len(self._positions), 2)]),
            highways=highways + [ACCESS_LEG] * len(self._positions),
            closed=list(zip(names, _steps(closed, closed_size), strict=True)),
            avoided=[area.__geo_interface__["coordinates"] for area in self._avoid],
        )
        return RoadPaths(msgspec.json.encode(stored) + b"\n")

    def _add_trespasses(self, node_count: int, entrance: Ints, avoid: Sequence[Any]) -> None:
        private = private_zones(self._network, self.arcs, node_count)
        self._cost[private.is_trespass] += TRESPASS
        self._site_zone, self._entered_zone = private.of_node[entrance], private.entered
        self.zone_mark: Marks = np.zeros(len(entrance), np.uint8)
        self.avoided_zones_met = 0
        if avoid:
            avoided = avoided_zones(self._network, self.arcs, node_count, avoid)
            self._cost[avoided.is_trespass] += TRESPASS
            self._marks = self._marks | _zone_marks(avoided.entered)
            self._entered_zone = np.where(private.is_trespass, private.entered, avoided.entered)
            own = avoided.of_node[entrance]
            self._site_zone = np.where(self._site_zone == NO_ZONE, own, self._site_zone)
            self.zone_mark = _zone_marks(own)
            self.avoided_zones_met = (
                len(np.unique(np.r_[NO_ZONE, avoided.entered, avoided.of_node])) - 1
            )

    def _lay_out(self) -> None:
        moves, count = self._turns.moves()
        self.arc, self.marks = moves.arc, moves.marks | self._marks[moves.arc]
        cost = self._cost[moves.arc]
        cost[moves.marks & TURNS_ROUND > 0] += TURNING_ROUND
        if self.times:
            cost += self.times.turn_ticks(moves.before, moves.arc)
        # States that are close on the map get close numbers. The search then finds its data in the
        # processor's cache, which makes it up to three times as fast.
        tile, rank = np.zeros(count, np.int32), np.empty(count, np.int32)
        np.maximum.at(tile, moves.head, self._tile[moves.arc])
        rank[np.argsort(tile, kind="stable")] = np.arange(count)
        self.graph = Graph(
            site_state=rank[self._start],
            site_goal=rank[self._goal],
            site_zone=self._site_zone,
            tail=rank[moves.tail],
            head=rank[moves.head],
            cost=cost,
            entered_zone=self._entered_zone[moves.arc],
        )


def _steps(degrees: Floats, size: Ints) -> list[list[int]]:
    """Lines of so many points each, as steps in millionths of a degree."""
    points, bounds = np.rint(degrees * MICRODEGREES).astype(np.int64), np.cumsum(np.r_[0, size])
    steps = np.diff(points, axis=0, prepend=0)
    steps[bounds[:-1]] = points[bounds[:-1]]
    flat = steps.ravel().tolist()
    return [flat[2 * start : 2 * end] for start, end in pairwise(bounds.tolist())]


def _doubtful_marks(network: RoadNetwork, arcs: Arcs) -> Marks:
    edge = np.minimum(arcs.edge, len(network.edges.tail))
    is_doubtful = np.r_[network.column("is_doubtful"), False][edge] & network.is_site_only(arcs)
    is_doubtful |= np.isin(arcs.tail, network.nodes_where(lambda kind: kind.is_doubtful))
    return np.asarray(is_doubtful * np.uint8(DOUBTFUL))


def _zone_marks(zone: Ints) -> Marks:
    """Past 61 zones some share a bit, and a path from or to one of those may cross the other."""
    bit = (FIRST_ZONE_BIT + zone % (64 - FIRST_ZONE_BIT)).astype(np.uint64)
    return np.asarray((zone != NO_ZONE).astype(np.uint64) << bit)


def _tiles(network: RoadNetwork, chainage_mm: Ints) -> Ints:
    """The number of the map tile that each of these places lies in."""
    lines, vertex = network.roads.lines, np.searchsorted(network.chainage_mm, chainage_mm)
    column, row = (degrees[vertex] // _TILE_DEGREES for degrees in (lines.lon, lines.lat))
    tile: Ints = (row * (360 / _TILE_DEGREES) + column).astype(np.int32)
    tile -= tile.min()
    return tile
