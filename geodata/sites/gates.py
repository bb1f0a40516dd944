"""Points on the road at which a truck can reach a place, and leave it again."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from ttcrp.geodata.earth import MM_PER_M, degree_m, distance_m
from ttcrp.geodata.network.edges import RoadNetwork
from ttcrp.geodata.network.restrictions import binding_restrictions
from ttcrp.geodata.network.routing import strong_parts
from ttcrp.geodata.network.snapping import NO_PART, EdgeIndex
from ttcrp.geodata.region.paths import Point
from ttcrp.geodata.roads.tags import Snap
from ttcrp.geodata.settings import MAX_SNAP_M

_NEAR_M = 250
_OFF_JUNCTION_MM = 5 * MM_PER_M  # On the junction itself, a build might choose its other road.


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
        edge, tape_mm, access_m, _ = (column[self._is_usable[found.edge]] for column in found)
        start_mm, end_mm = network.edges.start_mm[edge], network.edges.end_mm[edge]
        margin_mm = np.minimum(_OFF_JUNCTION_MM, (end_mm - start_mm) // 2)
        lon, lat = network.points_at(np.clip(tape_mm, start_mm + margin_mm, end_mm - margin_mm))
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
