"""Graphs in the manner of osmnx: from GraphML, or from networkx in Python."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

import msgspec
import networkx as nx
import numpy as np
import shapely

from ttcrp.geodata.earth import Box
from ttcrp.geodata.roads.conditions import Tags
from ttcrp.geodata.roads.crs import to_degrees
from ttcrp.geodata.roads.model import Lines, RoadCollector, Roads, TurnRestriction
from ttcrp.geodata.roads.osmnx_edges import (
    ALL_TAGS_ATTRIBUTE,
    listed,
    missing_tag_warnings,
    strictest_kind,
)
from ttcrp.geodata.roads.profile import Profile
from ttcrp.geodata.roads.tags import (
    GAP_LINK,
    NodeKind,
    RoadKind,
    Snap,
    node_keys,
    node_kind,
    plain_class,
    road_keys,
)
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_MATRIX_ENTRY
from ttcrp.problem.spelling import quoted

RESTRICTIONS_ATTRIBUTE = "turn_restrictions"

_Points = tuple[tuple[float, float], ...]


class _Edge(NamedTuple):
    tail: int
    head: int
    points: _Points
    length_m: float
    way: int
    kind: RoadKind


def load_graphml(path: Path) -> Any:
    """Unlike osmnx's own loader, this takes any node ids and any attributes."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about attributes without a type
            return nx.read_graphml(path, force_multigraph=True)
    except (ParseError, nx.NetworkXError, LookupError, ValueError, EOFError, OSError) as error:
        raise InputError(
            f"not readable GraphML: {error}", mend="Save it again with osmnx.save_graphml."
        ) from None


def read_graph(graph: Any, box: Box, profile: Profile, *, crs: str | None = None) -> Roads:
    """The edges that meet `box`. Nodes need `x` and `y`; a directed graph's directions stand."""
    if not isinstance(graph, nx.Graph):
        raise InputError(f"roads must be a path or a networkx graph, not {type(graph).__name__}")
    ids = _node_ids(graph)
    edges = _two_way_merged(list(_edges(graph, ids, profile)))
    collector = RoadCollector(box)
    if edges:
        x, y = np.array([point for edge in edges for point in edge.points]).T
        lines = Lines(
            max(ids.values()) + 1 + np.arange(len(x)),
            *to_degrees(x, y, crs or graph.graph.get("crs")),
            size=np.array([len(edge.points) for edge in edges]),
            way=np.array([edge.way for edge in edges]),
            kind=np.array([collector.index_of(edge.kind) for edge in edges]),
            stated_length_m=np.array([edge.length_m for edge in edges]),
        )
        lines.node[lines.first] = [edge.tail for edge in edges]
        lines.node[lines.last] = [edge.head for edge in edges]
        collector.add(lines)
    is_osmnx = "OSMnx" in str(graph.graph.get("created_with"))
    may_lack_tags = is_osmnx and ALL_TAGS_ATTRIBUTE not in graph.graph
    keys = (str(key) for *_, data in graph.edges(data=True) for key in data)
    return collector.roads(
        node_kinds=_node_kinds(graph, ids, profile),
        restrictions=_restrictions(graph) if profile.turn_restrictions else (),
        is_openstreetmap=is_osmnx or "OpenStreetMap" in str(graph.graph.get("licence")),
        warnings=missing_tag_warnings(keys) if may_lack_tags else (),
    )


def _node_ids(graph: Any) -> dict[Any, int]:
    """The graph's own ids if they are distinct whole numbers, else 1, 2, 3 and so on."""
    ids = {node: int(node) for node in graph if re.fullmatch(r"-?\d{1,15}", str(node))}
    if len(set(ids.values())) == len(graph):
        return ids
    return {node: number for number, node in enumerate(graph, 1)}


def _edges(graph: Any, ids: Mapping[Any, int], profile: Profile) -> Iterator[_Edge]:
    keys = {key: key for key in road_keys(profile) if not key.startswith("oneway")}
    turned_keys = {key: re.sub("forward|backward", _other_side, key) for key in keys}
    kind_of = cache(lambda pairs: _kind(dict(pairs), graph.is_directed(), profile))
    positions = {node: _position(node, data) for node, data in graph.nodes(data=True)}
    for tail, head, data in graph.edges(data=True):
        try:
            points = _points(positions[tail], positions[head], data.get("geometry"))
            length_m = float(data.get("length", "nan"))
            if length_m < 0 or length_m > MAX_MATRIX_ENTRY:
                raise ValueError(f"its length is {length_m}")
        except (TypeError, ValueError, shapely.errors.ShapelyError) as error:
            raise InputError(
                f"the edge cannot be used: {error}",
                place=f"edge {quoted(tail)} to {quoted(head)}",
                mend="Give it a length in metres and a line as its geometry, or neither.",
            ) from None
        way = re.fullmatch(r"-?\d{1,15}", str(data.get("osmid")))
        key_of = turned_keys if str(data.get("reversed")) == "True" else keys
        kind = kind_of(tuple((key_of[key], str(data[key])) for key in data if key in keys))
        yield _Edge(ids[tail], ids[head], points, length_m, int(way[0]) if way else 0, kind)


def _other_side(side: re.Match[str]) -> str:
    """An edge that runs against its way is bound by the way's "backward" tags."""
    return "forward" if side[0] == "backward" else "backward"


def _position(node: Any, data: Mapping[str, Any]) -> tuple[float, float]:
    try:
        return float(data.get("x", data.get("lon"))), float(data.get("y", data.get("lat")))
    except (TypeError, ValueError):
        raise InputError(
            "the node has no position",
            place=f"node {quoted(node)}",
            mend="Give every node numbers x and y.",
        ) from None


def _points(start: tuple[float, float], end: tuple[float, float], geometry: Any) -> _Points:
    if geometry is None or geometry == "":
        return start, end
    line = shapely.from_wkt(geometry) if isinstance(geometry, str) else geometry
    points = [(x, y) for x, y in shapely.get_coordinates(line).tolist()]
    if points and np.hypot(*np.subtract(points[0], start)) > np.hypot(*np.subtract(points[0], end)):
        points.reverse()
    return start, *points[1:-1], end


def _kind(attributes: Tags, is_directed: bool, profile: Profile) -> RoadKind:
    if attributes.get("highway") == GAP_LINK:
        return RoadKind(GAP_LINK, True, not is_directed, "access" in attributes, Snap.NEVER)
    tags = {key: text for key, text in attributes.items() if listed(text)}
    oneway = "yes" if is_directed else "no"
    return strictest_kind({"highway": plain_class(profile), **tags, "oneway": oneway}, profile)


def _two_way_merged(edges: list[_Edge]) -> list[_Edge]:
    """An edge and its mirror image are one road, on which a site can be left either way."""
    merged: list[_Edge] = []
    waiting: dict[Any, list[int]] = defaultdict(list)
    for edge in edges:
        facts = (f"{edge.length_m:.2f}", edge.kind)
        mirrors = waiting.get((edge.head, edge.tail, edge.points[::-1], facts))
        if mirrors and edge.kind.is_open:
            index = mirrors.pop()
            kind = edge.kind._replace(backward=True, is_timed_backward=edge.kind.is_timed_forward)
            merged[index] = merged[index]._replace(kind=kind)
        else:
            waiting[edge.tail, edge.head, edge.points, facts].append(len(merged))
            merged.append(edge)
    return merged


def _node_kinds(graph: Any, ids: Mapping[Any, int], profile: Profile) -> dict[int, NodeKind]:
    kinds, keys = {}, set(node_keys(profile))
    for node, data in graph.nodes(data=True):
        if keys.intersection(data):
            tags = {str(key): str(value) for key, value in data.items() if listed(str(value))}
            if (kind := node_kind(tags, profile)) != NodeKind():
                kinds[ids[node]] = kind
    return kinds


def _restrictions(graph: Any) -> list[TurnRestriction]:
    try:
        text = graph.graph.get(RESTRICTIONS_ATTRIBUTE, "[]")
        return msgspec.json.decode(text, type=list[TurnRestriction])
    except (msgspec.DecodeError, TypeError) as error:
        raise InputError(f"its {RESTRICTIONS_ATTRIBUTE} attribute is damaged: {error}") from None
