"""Graphs in the manner of osmnx, from GraphML or networkx, and the truck's network as one."""

import io
import math
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

import msgspec
import networkx as nx
import numpy as np
import shapely

from ttcrp.geodata.earth import MM_PER_M, Box, distance_m, to_degrees
from ttcrp.geodata.network.edges import contract
from ttcrp.geodata.roads.limits import check_size
from ttcrp.geodata.roads.model import Lines, RoadCollector, Roads, TurnRestriction
from ttcrp.geodata.roads.osmnx_edges import (
    ALL_TAGS_ATTRIBUTE,
    attribute_values,
    check_truck_tags,
    strictest_kind,
)
from ttcrp.geodata.rules.access import Access
from ttcrp.geodata.rules.conditions import Tags
from ttcrp.geodata.rules.profile import Profile
from ttcrp.geodata.rules.speeds import SpeedTags
from ttcrp.geodata.rules.tags import (
    FERRY,
    GAP_LINK,
    NodeKind,
    RoadKind,
    Snap,
    node_keys,
    node_kind,
    plain_class,
    road_keys,
)
from ttcrp.geodata.settings import BY_ROAD, Settings
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_MATRIX_ENTRY, MIB
from ttcrp.problem.spelling import quoted

RESTRICTIONS_ATTRIBUTE = "turn_restrictions"
MAX_GRAPHML_BYTES = 512 * MIB  # unpacked
MAX_EDGES = 2_000_000

_Points = tuple[tuple[float, float], ...]
_BARRIER_TAGS = {
    Access.CLOSED: {"barrier": "yes", "access": "no"},
    Access.SITE_ONLY: {"barrier": "gate", "access": "private"},
}


class _Edge(NamedTuple):
    tail: int
    head: int
    points: _Points
    length_m: float
    way: int
    kind: RoadKind
    times_s: tuple[float, float]  # forward and backward; NaN if none is stated


def load_graphml(path: Path) -> Any:
    """Unlike osmnx's own loader, this takes any node ids and any attributes."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about attributes without a type
            return nx.read_graphml(io.BytesIO(_unpacked(path)), force_multigraph=True)
    except InputError:
        raise
    except (ParseError, nx.NetworkXError, LookupError, ValueError, EOFError, OSError) as error:
        raise InputError(
            f"not readable GraphML: {error}", mend="Save it again with osmnx.save_graphml."
        ) from None


@nx.utils.open_file(0, "rb")  # type: ignore[untyped-decorator]
def _unpacked(stream: Any) -> bytes:
    data: bytes = stream.read(MAX_GRAPHML_BYTES + 1)
    check_size(len(data), MAX_GRAPHML_BYTES, "bytes of GraphML", bytes_each=15)
    return data


def read_graph(
    graph: Any, box: Box, profile: Profile, settings: Settings, with_names: bool
) -> Roads:
    """The edges that meet `box`. Nodes need `x` and `y`; a directed graph's directions stand."""
    if not isinstance(graph, nx.Graph):
        raise InputError(f"roads must be a path or a networkx graph, not {type(graph).__name__}")
    check_size(graph.number_of_edges(), MAX_EDGES, "edges", bytes_each=1000)
    keys = {str(key) for *_, data in graph.edges(data=True) for key in data}
    is_osmnx = "OSMnx" in str(graph.graph.get("created_with"))
    is_ours = ALL_TAGS_ATTRIBUTE in graph.graph or RESTRICTIONS_ATTRIBUTE in graph.graph
    if (is_osmnx or {"osmid", "highway"} <= keys) and not (is_ours or settings.allow_untagged):
        check_truck_tags(keys)
    ids = _node_ids(graph)
    is_timed = settings.speed_kmh == BY_ROAD and "travel_time" in keys
    edges = _two_way_merged(list(_edges(graph, ids, profile, is_timed, with_names)))
    collector = RoadCollector(box)
    if edges:
        x, y = np.array([point for edge in edges for point in edge.points]).T
        lines = Lines(
            max(ids.values()) + 1 + np.arange(len(x)),
            *to_degrees(x, y, settings.crs or graph.graph.get("crs")),
            size=np.array([len(edge.points) for edge in edges]),
            way=np.array([edge.way for edge in edges]),
            kind=np.zeros(len(edges), np.int64),
            stated_length_m=np.array([edge.length_m for edge in edges]),
        )
        kinds = _with_stated_speeds(edges, lines) if is_timed else (edge.kind for edge in edges)
        lines.kind[:] = list(map(collector.index_of, kinds))
        lines.node[lines.first] = [edge.tail for edge in edges]
        lines.node[lines.last] = [edge.head for edge in edges]
        collector.add(lines)
    return collector.roads(
        node_kinds=_node_kinds(graph, ids, profile),
        restrictions=_restrictions(graph) if profile.turn_restrictions else (),
        is_openstreetmap=is_osmnx or "OpenStreetMap" in str(graph.graph.get("licence")),
    )


def _with_stated_speeds(edges: list[_Edge], lines: Lines) -> Iterator[RoadKind]:
    """A time becomes a speed, which still holds where a site splits the edge."""
    steps_m = distance_m(lines.lon[:-1], lines.lat[:-1], lines.lon[1:], lines.lat[1:])
    along_m = np.r_[0, steps_m.cumsum()]
    for edge, drawn_m in zip(edges, along_m[lines.last] - along_m[lines.first], strict=True):
        length_m = max(drawn_m if math.isnan(edge.length_m) else edge.length_m, 1 / MM_PER_M)
        forward, backward = (
            tags._replace(stated_kmh=3.6 * length_m / max(time_s, 1e-6) if time_s >= 0 else 0)
            for tags, time_s in zip(edge.kind.speed_tags, edge.times_s, strict=True)
        )
        yield edge.kind._replace(speed_tags=(forward, backward))


def _node_ids(graph: Any) -> dict[Any, int]:
    """The graph's own ids if they are distinct whole numbers, else 1, 2, 3 and so on."""
    ids = {node: int(node) for node in graph if re.fullmatch(r"-?\d{1,15}", str(node))}
    if len(set(ids.values())) == len(graph):
        return ids
    return {node: number for number, node in enumerate(graph, 1)}


def _edges(
    graph: Any, ids: Mapping[Any, int], profile: Profile, is_timed: bool, with_names: bool
) -> Iterator[_Edge]:
    keys = set(road_keys(profile, with_names=with_names)) - {"oneway"}
    kind_of = cache(lambda tags, is_reversed: _kind(dict(tags), is_reversed, graph, profile))
    positions = {node: _position(node, data) for node, data in graph.nodes(data=True)}
    for tail, head, data in graph.edges(data=True):
        try:
            points = _points(positions[tail], positions[head], data.get("geometry"))
            length_m = float(data.get("length", "nan"))
            if length_m < 0 or length_m > MAX_MATRIX_ENTRY:
                raise ValueError(f"its length is {length_m}")
            time_s = float(data.get("travel_time", "nan")) if is_timed else math.nan
            if time_s < 0 or time_s > MAX_MATRIX_ENTRY:
                raise ValueError(f"its travel_time is {time_s}")
        except (TypeError, ValueError, shapely.errors.ShapelyError) as error:
            raise InputError(
                f"the edge cannot be used: {error}",
                place=f"edge {quoted(tail)} to {quoted(head)}",
                mend="Give its length in metres, its travel_time in seconds and a line as its "
                "geometry, or leave them out.",
            ) from None
        way = re.fullmatch(r"-?\d{1,15}", str(data.get("osmid")))
        tags = tuple((key, str(data[key])) for key in data if key in keys)
        kind = kind_of(tags, str(data.get("reversed")) == "True")
        number = int(way[0]) if way else 0
        yield _Edge(ids[tail], ids[head], points, length_m, number, kind, (time_s, time_s))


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


def _kind(attributes: Tags, is_reversed: bool, graph: Any, profile: Profile) -> RoadKind:
    """An edge that runs against its way is bound by what the tags say of the way's other side."""
    if attributes.get("highway") == GAP_LINK:
        is_private = "access" in attributes
        kind = RoadKind(GAP_LINK, True, True, is_private, is_private, Snap.NEVER)
    else:
        tags = {key: text for key, text in attributes.items() if attribute_values(text)}
        kind = strictest_kind({"highway": plain_class(profile), **tags, "oneway": "no"}, profile)
    if not graph.is_directed() or not kind.is_open:
        return kind
    is_open = kind.backward if is_reversed else kind.forward
    is_site_only = kind.site_only_backward if is_reversed else kind.site_only_forward
    return kind._replace(
        forward=is_open,
        backward=False,
        site_only_forward=is_site_only,
        site_only_backward=is_site_only,
        speed_tags=(kind.speed_tags[is_reversed], kind.speed_tags[is_reversed]),
    )


def _two_way_merged(edges: list[_Edge]) -> list[_Edge]:
    """An edge and its mirror image are one road, on which a site can be left either way."""
    merged: list[_Edge] = []
    waiting: dict[Any, list[int]] = defaultdict(list)
    for edge in edges:
        rules = edge.kind._replace(speed_tags=(SpeedTags(), SpeedTags()), name="")
        facts = (f"{edge.length_m:.2f}", rules)
        mirrors = waiting.get((edge.head, edge.tail, edge.points[::-1], facts))
        if mirrors and edge.kind.is_open:
            first = merged[index := mirrors.pop()]
            speed_tags = (first.kind.speed_tags[0], edge.kind.speed_tags[0])
            kind = first.kind._replace(backward=True, speed_tags=speed_tags)
            merged[index] = first._replace(kind=kind, times_s=(first.times_s[0], edge.times_s[0]))
        else:
            waiting[edge.tail, edge.head, edge.points, facts].append(len(merged))
            merged.append(edge)
    return merged


def _node_kinds(graph: Any, ids: Mapping[Any, int], profile: Profile) -> dict[int, NodeKind]:
    kinds, keys = {}, set(node_keys(profile))
    for node, data in graph.nodes(data=True):
        if keys.intersection(data):
            tags = {
                str(key): str(value) for key, value in data.items() if attribute_values(str(value))
            }
            if (kind := node_kind(tags, profile)) != NodeKind():
                kinds[ids[node]] = kind
    return kinds


def _restrictions(graph: Any) -> list[TurnRestriction]:
    try:
        text = graph.graph.get(RESTRICTIONS_ATTRIBUTE, "[]")
        # Stored graphs may have a sixth item, which said that a rule binds at some times only.
        rules = [rule[:5] for rule in msgspec.json.decode(text, type=list[list[Any]])]
        return msgspec.convert(rules, list[TurnRestriction])
    except (msgspec.DecodeError, TypeError) as error:
        raise InputError(f"its {RESTRICTIONS_ATTRIBUTE} attribute is damaged: {error}") from None


def graphml_bytes(graph: Any) -> bytes:
    """A graph in osmnx's layout, where every attribute is text."""
    for *_, data in (*graph.nodes(data=True), *graph.edges(data=True), (graph.graph,)):
        data.update({key: str(value) for key, value in data.items()})
    stream = io.BytesIO()
    nx.write_graphml_xml(graph, stream, encoding="utf-8")
    return stream.getvalue()


def to_graph(roads: Roads, licence: str | None) -> Any:
    """A MultiDiGraph with the source's node ids, and an edge for each direction of a road."""
    network = contract(roads, keep_signals=True)
    edges = network.edges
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
        roads.lines.node[np.searchsorted(network.chainage_mm, chainage_mm)].tolist()
        for chainage_mm in (edges.start_mm, edges.end_mm)
    )
    for edge, (start, end) in enumerate(pairwise(np.r_[0, np.cumsum(size)])):
        tail, head, line = tails[edge], heads[edge], edges.line[edge]
        for node, (x, y) in ((tail, points[start].tolist()), (head, points[end - 1].tolist())):
            graph.add_node(
                node, x=x, y=y, **_exported_node_tags(roads.node_kinds.get(node, NodeKind()))
            )
        kind = roads.kinds[roads.lines.kind[line]]
        length_m = int(edges.end_mm[edge] - edges.start_mm[edge]) / MM_PER_M
        tags = {"osmid": int(roads.lines.way[line]), "length": length_m}
        shape = shapely.LineString(points[start:end])
        if kind.forward:
            ahead = tags | _exported_tags(kind, length_m, is_reversed=False)
            graph.add_edge(tail, head, reversed=False, geometry=shape, **ahead)
        if kind.backward:
            back = tags | _exported_tags(kind, length_m, is_reversed=True)
            graph.add_edge(head, tail, reversed=True, geometry=shape.reverse(), **back)
    return graph


def _exported_node_tags(kind: NodeKind) -> dict[str, str]:
    turning = {"highway": "turning_circle"} if kind.is_turning_place else {}
    signal = {"highway": "traffic_signals"} if kind.is_signal else {}
    return _BARRIER_TAGS.get(kind.access, {}) | turning | signal


def _exported_tags(kind: RoadKind, length_m: float, *, is_reversed: bool) -> dict[str, Any]:
    is_site_only = kind.site_only_backward if is_reversed else kind.site_only_forward
    speed = kind.speed_tags[is_reversed]
    tags = {"highway": kind.highway, "oneway": not (kind.forward and kind.backward)}
    optional = {
        "name": kind.name,
        "route": kind.highway == FERRY and FERRY,
        "maxspeed": speed.maxspeed,
        "maxspeed:hgv": speed.maxspeed_hgv,
        "surface": speed.surface,
        "travel_time": speed.stated_kmh and 3.6 * length_m / speed.stated_kmh,
        "access": is_site_only and "destination",
        "vehicle": is_site_only and "destination",  # which admits it to a pedestrian street
        "bridge": kind.snap is Snap.RELUCTANTLY and kind.level > 0 and "yes",
        "tunnel": kind.snap is Snap.NEVER and kind.level != 0 and "yes",
        "tracktype": kind.highway == "track" and not kind.is_rough and "grade1",
        "layer": kind.level,
    }
    return tags | {key: value for key, value in optional.items() if value}
