"""Roads that serve only the sites on them: private ones, and those in a zone to avoid."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ttcrp.geodata.arrays import components
from ttcrp.geodata.earth import Box, Flags, Ints
from ttcrp.geodata.network.edges import Arcs, RoadNetwork
from ttcrp.geodata.network.router import NO_ZONE
from ttcrp.geodata.rules.access import Access


class Zones(NamedTuple):
    """Each node's zone; and for each arc, whether it trespasses, and the zone that it enters."""

    of_node: Ints
    is_trespass: Flags
    entered: Ints


def private_zones(network: RoadNetwork, arcs: Arcs, node_count: int) -> Zones:
    """An arc trespasses if it leaves the public road, or passes a private gate on it."""
    edges, is_private = network.edges, network.column("site_only")
    public_ends = np.r_[edges.tail[~is_private], edges.head[~is_private]]
    public_arms = np.bincount(public_ends, minlength=node_count)
    on_public = public_arms > 0
    inside = ~on_public[edges.tail] & ~on_public[edges.head]
    zone = components(node_count, edges.tail[inside], edges.head[inside])
    is_gate = np.zeros(node_count, bool)
    is_gate[network.nodes_where(lambda kind: kind.access is Access.SITE_ONLY)] = True
    is_gate &= public_arms > 1
    is_trespass = (network.is_site_only(arcs) & on_public[arcs.tail]) | is_gate[arcs.tail]
    entered = np.where(is_trespass, zone[arcs.head], NO_ZONE)
    return Zones(np.where(on_public, NO_ZONE, zone), is_trespass, entered)


def avoided_zones(
    network: RoadNetwork, arcs: Arcs, node_count: int, polygons: Sequence[Any]
) -> Zones:
    """An arc trespasses if it meets a polygon that it does not start in.

    The polygons do not overlap. Their numbers start at `node_count`, after the private zones.
    """
    import shapely

    edges = network.edges
    near = np.flatnonzero(Box(*shapely.total_bounds(polygons)).meets(*network.edge_boxes()))
    of_node, entered = np.full(node_count, NO_ZONE), np.full((2, len(edges.tail) + 1), NO_ZONE)
    if len(near):
        lon, lat, size = network.geometry(near)
        lines = shapely.linestrings(lon, lat, indices=np.repeat(np.arange(len(near)), size))
        polygon, line = shapely.STRtree(lines).query(polygons, "intersects")
        edge, zone, last = near[line], node_count + polygon, np.cumsum(size)[line] - 1
        shapes = np.array(polygons)[polygon]
        shapely.prepare(shapes)
        for side, (node, vertex) in enumerate(
            [(edges.tail, last - size[line] + 1), (edges.head, last)]
        ):
            is_inside = shapely.intersects_xy(shapes, lon[vertex], lat[vertex])
            of_node[node[edge[is_inside]]] = zone[is_inside]
            entered[side, edge[~is_inside]] = zone[~is_inside]
    of_arc = entered[(arcs.link < 0).astype(int), np.minimum(arcs.edge, len(edges.tail))]
    return Zones(of_node, of_arc != NO_ZONE, of_arc)
