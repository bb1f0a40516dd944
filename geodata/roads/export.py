"""The truck's network as GraphML that osmnx loads, and that reads back as the same roads."""

import io
from itertools import pairwise
from typing import Any

import msgspec
import networkx as nx
import numpy as np
import shapely

from ttcrp.geodata.earth import MM_PER_M
from ttcrp.geodata.network.edges import RoadNetwork
from ttcrp.geodata.roads.access import Access
from ttcrp.geodata.roads.graphs import RESTRICTIONS_ATTRIBUTE
from ttcrp.geodata.roads.tags import FERRY, NodeKind, RoadKind, Snap

_BARRIER_TAGS = {
    Access.CLOSED: {"barrier": "yes", "access": "no"},
    Access.SITE_ONLY: {"barrier": "gate", "access": "private"},
}


def graphml_bytes(graph: Any) -> bytes:
    """A graph in osmnx's layout, where every attribute is text."""
    for *_, data in (*graph.nodes(data=True), *graph.edges(data=True), (graph.graph,)):
        data.update({key: str(value) for key, value in data.items()})
    stream = io.BytesIO()
    nx.write_graphml_xml(graph, stream, encoding="utf-8")
    return stream.getvalue()


def to_graph(network: RoadNetwork, licence: str | None) -> Any:
    """A MultiDiGraph with the source's node ids, and an edge for each direction of a road."""
    roads, edges = network.roads, network.edges
    graph = nx.MultiDiGraph(crs="epsg:4326", simplified=True)
    if licence:
        graph.graph["licence"] = licence
    ways = set(roads.lines.way.tolist())
    rules = [rule for rule in roads.restrictions if ways.intersection(rule.from_ways)]
    graph.graph[RESTRICTIONS_ATTRIBUTE] = msgspec.json.encode(rules).decode()

    lon, lat, size = network.geometry(np.arange(len(edges.tail)))
    points = np.c_[lon, lat]
    # By the vertices' ids and not the network's nodes, which are cut apart at barriers.
    tails, heads = (
        roads.lines.node[np.searchsorted(network.tape_mm, tape_mm)].tolist()
        for tape_mm in (edges.start_mm, edges.end_mm)
    )
    for edge, (start, end) in enumerate(pairwise(np.r_[0, np.cumsum(size)])):
        tail, head, line = tails[edge], heads[edge], edges.line[edge]
        for node, (x, y) in ((tail, points[start].tolist()), (head, points[end - 1].tolist())):
            graph.add_node(node, x=x, y=y, **_node_tags(roads.node_kinds.get(node, NodeKind())))
        kind = roads.kinds[roads.lines.kind[line]]
        length_m = int(edges.end_mm[edge] - edges.start_mm[edge]) / MM_PER_M
        tags = {"osmid": int(roads.lines.way[line]), "length": length_m}
        shape = shapely.LineString(points[start:end])
        if kind.forward:
            graph.add_edge(
                tail,
                head,
                reversed=False,
                geometry=shape,
                **tags,
                **_tags(kind, kind.site_only_forward),
            )
        if kind.backward:
            graph.add_edge(
                head,
                tail,
                reversed=True,
                geometry=shape.reverse(),
                **tags,
                **_tags(kind, kind.site_only_backward),
            )
    return graph


def _node_tags(kind: NodeKind) -> dict[str, str]:
    turning = {"highway": "turning_circle"} if kind.is_turning_place else {}
    return _BARRIER_TAGS.get(kind.access, {}) | turning


def _tags(kind: RoadKind, is_site_only: bool) -> dict[str, Any]:
    is_ferry = kind.highway == FERRY
    tags = {
        "route" if is_ferry else "highway": kind.highway,
        "oneway": not (kind.forward and kind.backward),
    }
    optional = {
        "access": is_site_only and "destination",
        "vehicle": is_site_only and "destination",  # which admits it to a pedestrian street
        "bridge": kind.snap is Snap.RELUCTANTLY and kind.level > 0 and "yes",
        "tunnel": kind.snap is Snap.NEVER and kind.level != 0 and "yes",
        "tracktype": kind.highway == "track" and not kind.is_rough and "grade1",
        "layer": kind.level,
    }
    return tags | {key: value for key, value in optional.items() if value}
