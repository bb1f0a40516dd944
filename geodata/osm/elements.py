"""Files as editors and Overpass write them, read an object at a time and held in memory.

Such a file may have deleted objects, several versions of one, negative ids, or ways that carry
their own positions. It is reduced to what a plain extract would hold.
"""

import bz2
import gzip
import re
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np

from ttcrp.formats.documents import read_json
from ttcrp.geodata.roads.limits import check_size
from ttcrp.problem.errors import InputError

OVERPASS_JSON = "overpass-json"

_KINDS = ("node", "way", "relation")
_BLOCK_BYTES = 2**22
_OPENERS: dict[str, Any] = {"osm": open, "osm.gz": gzip.open, "osm.bz2": bz2.open}
_IDS = [re.compile(rb"<%b\s+(?:[^>]*?\s)??id=.(-?\d{1,18})" % kind.encode()) for kind in _KINDS]
_VERSION = re.compile(rb"""version=["']\d+["']""")  # not the file's own, "0.6"
_ODDITIES = [
    re.compile(pattern)
    for pattern in (
        rb"action\s*=\s*.delete",
        rb"visible\s*=\s*.false",
        rb"<remark",
        rb"<nd [^>]*lat=",
        rb"\0",
    )
]

Position = tuple[Any, Any]
"""A longitude and a latitude as the file has them, or None for each."""
MAX_TIDIED_OBJECTS = 2_000_000

_OBJECTS = "objects with edits, old versions or positions on ways"
_MAKE_IT_PLAIN = "Make a plain extract of it with `osmium sort` and `osmium time-filter`."
_FIRST_MADE_UP_ID = 10**15
_SPECIAL = re.compile(r"[^\w.:;/()-]")


class Wanted(NamedTuple):
    """An object is wanted if it has any one of the keys or tags for its kind."""

    node_keys: list[str]
    way_tags: list[tuple[str, str]]
    relation_tags: list[tuple[str, str]]
    with_outlines: bool = False


class Element(NamedTuple):
    """`members` are a relation's, as kind, id and role; or a way's nodes, perhaps with no id."""

    kind: str
    id: int
    version: int
    is_deleted: bool
    tags: Mapping[str, str]
    position: Position
    members: list[tuple[str, int | None, str]]
    positions: list[Position]  # of a way's nodes


def unreadable(fault: object) -> InputError:
    is_position = str(fault).startswith("node ")
    return InputError(
        f"not a readable OpenStreetMap file: {fault}",
        mend="Correct that position, or delete the node."
        if is_position
        else "If its download was cut short, fetch it again.",
    )


def refuse_partial_answer(remark: object) -> None:
    """Overpass reports a query that it gave up in a remark, after the data found so far."""
    if "error" in str(remark).lower():
        raise InputError(
            f"the Overpass answer is incomplete: {' '.join(str(remark).split())[:200]}",
            mend="Fetch a smaller area, or use an .osm.pbf extract.",
        )


def is_plain_xml(path: Path, format: str) -> bool:
    """Whether each object has one version and a positive id, and nothing needs `read_elements`."""
    ids = [[np.empty(0, np.int64)] for _ in _KINDS]
    has_versions = False
    with _OPENERS[format](path, "rb") as stream:
        rest = b""
        while block := stream.read(_BLOCK_BYTES):
            block, bracket, rest = (rest + block).rpartition(b"<")
            rest = bracket + rest[:_BLOCK_BYTES]
            if any(oddity.search(block) for oddity in _ODDITIES):
                return False
            has_versions = has_versions or bool(_VERSION.search(block))
            for found, pattern in zip(ids, _IDS, strict=True):
                found.append(np.array(list(map(int, pattern.findall(block))), np.int64))
    in_order = [np.sort(np.concatenate(found)) for found in ids]
    # Without versions, an object that comes twice is only repeated, as Overpass often does.
    is_single = not has_versions or all(np.diff(one).all() for one in in_order)
    return is_single and all((one > 0).all() for one in in_order)


def read_elements(path: Path, format: str) -> Iterator[Element]:
    try:
        yield from (
            json_elements(read_json(path)) if format == OVERPASS_JSON else _from_xml(path, format)
        )
    except InputError:
        raise
    except (ElementTree.ParseError, LookupError, ValueError, TypeError, AttributeError) as error:
        raise unreadable(f"{error} is missing" if type(error) is KeyError else error) from None


def _from_xml(path: Path, format: str) -> Iterator[Element]:
    with _OPENERS[format](path, "rb") as stream:
        events = ElementTree.iterparse(stream, ("start", "end"))
        _, root = next(events)
        for event, item in events:
            if event == "end" and item.tag == "remark":
                refuse_partial_answer(item.text)
            elif event == "end" and item.tag in _KINDS:
                tags = {tag.attrib["k"]: tag.get("v", "") for tag in item.findall("tag")}
                nodes, members = ([one.attrib for one in item.findall(n)] for n in ("nd", "member"))
                yield _element(item.tag, item.attrib, tags, nodes, members)
                root.clear()


def json_elements(answer: Any, kinds: Container[str] = _KINDS) -> Iterator[Element]:
    refuse_partial_answer(answer.get("remark"))
    for item in answer["elements"]:
        if item["type"] in kinds:
            refs, points = item.get("nodes", []), item.get("geometry", [])
            refs, points = refs or [None] * len(points), points or [None] * len(refs)
            nodes = [{"ref": ref, **(point or {})} for ref, point in zip(refs, points, strict=True)]
            tags = {str(key): str(value) for key, value in item.get("tags", {}).items()}
            yield _element(item["type"], item, tags, nodes, item.get("members", []))


def _element(
    kind: str, facts: Any, tags: Mapping[str, str], nodes: list[Any], members: list[Any]
) -> Element:
    return Element(
        kind,
        _id(facts["id"]),
        version=int(facts.get("version", 0)),
        is_deleted=facts.get("action") == "delete" or facts.get("visible") in ("false", False),
        tags=tags,
        position=(facts.get("lon"), facts.get("lat")),
        members=[("node", _id(node["ref"]) if node.get("ref") else None, "") for node in nodes]
        + [(str(one["type"]), _id(one["ref"]), str(one.get("role", ""))) for one in members],
        positions=[(node.get("lon"), node.get("lat")) for node in nodes],
    )


def _id(text: Any) -> int:
    if abs(number := int(text)) >= 10**15:
        raise ValueError(f"the id {number} is too large")
    return number


def write_tidied(
    elements: Iterable[Element], wanted: Wanted, objects: Path, outlines: Path
) -> None:
    """Writes the same two files as `run_osmium.py`."""
    extract = _Extract(elements)
    relations = list(extract.tagged("relation", wanted.relation_tags))
    keys = set(wanted.node_keys)
    nodes = [node for node in extract.kept["node"].values() if keys.intersection(node.tags)]
    with objects.open("w", encoding="utf-8", newline="\n") as stream:
        stream.writelines(map(extract.row, nodes))
        stream.writelines(map(extract.row, extract.tagged("way", wanted.way_tags)))
        stream.writelines(map(extract.row, relations))
    members = {ref for one in relations for kind, ref, _ in one.members if kind == "way"}
    ways = [
        way for way in extract.kept["way"].values() if wanted.with_outlines and way.id in members
    ]
    outlines.write_bytes("".join(map(extract.row, ways)).encode())


class _Extract:
    """The newest version of each object, unless that is deleted."""

    def __init__(self, elements: Iterable[Element]) -> None:
        newest: dict[str, dict[int, Element]] = {"node": {}, "way": {}, "relation": {}}
        for count, element in enumerate(elements, 1):
            check_size(count, MAX_TIDIED_OBJECTS, _OBJECTS, bytes_each=850, mend=_MAKE_IT_PLAIN)
            before = newest[element.kind].setdefault(element.id, element)
            # Overpass may repeat an object as a skeleton, with no version and no tags.
            if (element.version, bool(element.tags)) >= (before.version, bool(before.tags)):
                newest[element.kind][element.id] = element
        self.kept = {
            kind: {number: one for number, one in found.items() if not one.is_deleted}
            for kind, found in newest.items()
        }
        self._made_up_ids: dict[str, int] = {}

    def tagged(self, kind: str, tags: Iterable[tuple[str, str]]) -> Iterator[Element]:
        wanted = set(tags)
        return (one for one in self.kept[kind].values() if wanted.intersection(one.tags.items()))

    def row(self, element: Element) -> str:
        tags = ",".join(f"{_escaped(key)}={_escaped(value)}" for key, value in element.tags.items())
        if element.kind == "node":
            rest = _place(element.id, element.position).replace("y", " y")
        elif element.kind == "way":
            nodes = zip(element.members, element.positions, strict=True)
            rest = "N" + ",".join(self._way_node(ref, position) for (_, ref, _), position in nodes)
        else:
            members = (
                f"{_escaped(k[:1])}{ref}@{_escaped(role)}" for k, ref, role in element.members
            )
            rest = "M" + ",".join(members)
        return f"{element.kind[0]}{element.id} T{tags} {rest}\n"

    def _way_node(self, ref: int | None, position: Position) -> str:
        if ref is None:  # Nodes without ids are the same node where they share a position.
            place = _place("of a way", position)
            number = self._made_up_ids.setdefault(place, len(self._made_up_ids))
            return f"n{_FIRST_MADE_UP_ID + number}{place}"
        if position == (None, None) and ref in self.kept["node"]:
            position = self.kept["node"][ref].position
        return f"n{ref}{_place(ref, position)}"


def _place(node: object, position: Position) -> str:
    if position == (None, None):
        return "xy"
    with suppress(TypeError, ValueError):
        lon, lat = map(float, position)
        if abs(lon) <= 180 and abs(lat) <= 90:
            return f"x{lon:.7f}y{lat:.7f}"
    raise unreadable(f"node {node} has latitude {position[1]} and longitude {position[0]}")


def _escaped(text: str) -> str:
    return _SPECIAL.sub(lambda letter: f"%{ord(letter[0]):x}%", text)
