"""OpenStreetMap XML and Overpass JSON, an element at a time: slow, but blind to nothing."""

import bz2
import gzip
import re
from collections.abc import Container, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np

from ttcrp.formats.documents import read_json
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
