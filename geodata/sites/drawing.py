"""Drawing sites from the places of a map, the larger ones more often, each at a gate on a road."""

import math
from collections.abc import Iterator, Sequence
from random import Random
from typing import Any, NamedTuple

import numpy as np
import shapely

from ttcrp.geodata.earth import MM_PER_M, degree_m, distance_m
from ttcrp.geodata.network.edges import RoadNetwork
from ttcrp.geodata.network.restrictions import binding_restrictions
from ttcrp.geodata.network.routing import strong_parts
from ttcrp.geodata.network.snapping import NO_PART, EdgeIndex
from ttcrp.geodata.region.paths import Point
from ttcrp.geodata.rules.tags import Snap
from ttcrp.geodata.settings import MAX_SNAP_M
from ttcrp.geodata.sites.places import Place, Use
from ttcrp.problem import SiteKind

_NEAR_M = 250
_OFF_JUNCTION_MM = 5 * MM_PER_M  # On the junction itself, a build might choose its other road.
# For each kind of site, the uses to draw from. A later group only makes up for a lack.
_USES = {
    SiteKind.PORT: [{Use.PORT}, {Use.COASTAL_LAND}],
    SiteKind.DEPOT: [{Use.DEPOT}, {Use.LAND, Use.COASTAL_LAND, Use.WAREHOUSE, Use.WORKS}],
    SiteKind.WAREHOUSE: [{Use.LAND, Use.COASTAL_LAND, Use.WAREHOUSE, Use.WORKS}],
}
_APART_M = 50
_IDLE_ROUNDS = 3
_POINT_TRIES = 20


class Gate(NamedTuple):
    """`ways` are the roads around it, the nearest first."""

    lon: float
    lat: float
    ways: tuple[int, ...]


class Gates:
    """The ordinary roads in the longest part of a network whose roads all reach one another."""

    def __init__(self, network: RoadNetwork) -> None:
        self._network, edges = network, network.edges
        part = strong_parts(network, binding_restrictions(network))
        length_mm = np.bincount(part - NO_PART, edges.end_mm - edges.start_mm, minlength=2)
        is_main = part == length_mm[1:].argmax()
        self._is_usable = is_main & (network.column("snap") == Snap.FREELY)
        self._index = EdgeIndex(network, MAX_SNAP_M, _NEAR_M)

    def nearest(self, point: Point, shape: Any = None) -> Gate | None:
        """The gate nearest to `point`. Given a `shape`, it lies in that, or else close by it."""
        found, network = self._index.candidates(*point), self._network
        edge, chainage_mm, access_m, _ = (column[self._is_usable[found.edge]] for column in found)
        start_mm, end_mm = network.edges.start_mm[edge], network.edges.end_mm[edge]
        margin_mm = np.minimum(_OFF_JUNCTION_MM, (end_mm - start_mm) // 2)
        lon, lat = network.points_at(np.clip(chainage_mm, start_mm + margin_mm, end_mm - margin_mm))
        outside_m = np.zeros(len(edge))
        if shape is not None:
            scale = np.array(degree_m(point[1]))
            flat = shapely.transform(shape, lambda degrees: degrees * scale)
            outside_m = shapely.distance(flat, shapely.points(np.c_[lon, lat] * scale))
        if not (outside_m <= _NEAR_M).any():
            return None
        best = np.lexsort((access_m, outside_m))[0]
        order = np.argsort(distance_m(lon, lat, lon[best], lat[best]), kind="stable")
        ways = network.roads.lines.way[network.edges.line[edge[order]]].tolist()
        return Gate(round(float(lon[best]), 7), round(float(lat[best]), 7), tuple(ways))


class Pick(NamedTuple):
    """`place` is None for a position that the user gave."""

    gate: Gate
    place: Place | None


class Drawing:
    """Each place has its own random numbers, so a small change to a map changes few sites."""

    def __init__(self, places: Sequence[Place], gates: Gates, seed: int) -> None:
        self._places, self._gates, self._seed = places, gates, seed
        self._used: set[str] = set()
        self.picks: dict[SiteKind, list[Pick]] = {kind: [] for kind in SiteKind}

    def draw(self, kind: SiteKind, count: int, *, least: int) -> None:
        """Brings the sites of a kind up to `count`, if the map has so many.

        Places get more than one site, at other points, only to bring the number up to `least`.
        """
        places = [place for uses in _USES[kind] for place in self._shuffled(uses)]
        for place in places:
            if len(self.picks[kind]) < count and place.source not in self._used:
                self._try(kind, place, place.shape.point_on_surface().coords[0])
        points = [(place, self._points_in(place)) for place in places]
        idle_rounds = 0
        while len(self.picks[kind]) < least and idle_rounds < _IDLE_ROUNDS:
            before = len(self.picks[kind])
            for place, inside in points:
                if len(self.picks[kind]) < least:
                    self._try(kind, place, next(inside))
            idle_rounds = 0 if len(self.picks[kind]) > before else idle_rounds + 1

    def _shuffled(self, uses: set[Use]) -> list[Place]:
        """Exponential waiting times, at rates in proportion to area: a weighted draw, in order."""
        return sorted(
            (place for place in self._places if place.use in uses),
            key=lambda place: -math.log(1 - self._random(place).random()) / place.area_m2,
        )

    def _random(self, place: Place, purpose: str = "") -> Random:
        return Random(f"{self._seed} {place.source} {purpose}")

    def _points_in(self, place: Place) -> Iterator[Point]:
        draw, (west, south, east, north) = self._random(place, "points").random, place.shape.bounds
        while True:
            points = (
                (west + draw() * (east - west), south + draw() * (north - south))
                for _ in range(_POINT_TRIES)
            )
            yield next(
                (one for one in points if shapely.intersects_xy(place.shape, *one)), (west, south)
            )

    def _try(self, kind: SiteKind, place: Place, point: Point) -> None:
        gate = self._gates.nearest(point, place.shape)
        taken = np.array([pick.gate[:2] for picks in self.picks.values() for pick in picks])
        if gate and (distance_m(gate.lon, gate.lat, *taken.reshape(-1, 2).T) >= _APART_M).all():
            self.picks[kind].append(Pick(gate, place))
            self._used.add(place.source)
