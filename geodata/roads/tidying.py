"""Files as editors and Overpass write them, reduced to what a plain extract would hold.

Such a file may have deleted objects, several versions of one, negative ids, or ways that carry
their own positions. It is held in memory.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ttcrp.geodata.roads.elements import Element, Position, unreadable
from ttcrp.geodata.roads.limits import check_size

MAX_TIDIED_OBJECTS = 2_000_000

_OBJECTS = "objects with edits, old versions or positions on ways"
_MAKE_IT_PLAIN = "Make a plain extract of it with `osmium sort` and `osmium time-filter`."
_FIRST_MADE_UP_ID = 10**15
_SPECIAL = re.compile(r"[^\w.:;/()-]")


class Sieve(NamedTuple):
    """An object passes if it has any one of the keys or tags for its kind."""

    node_keys: list[str]
    way_tags: list[tuple[str, str]]
    relation_tags: list[tuple[str, str]]
    with_outlines: bool = False


def write_tidied(elements: Iterable[Element], sieve: Sieve, objects: Path, outlines: Path) -> None:
    """Writes the same two files as `sifter.py`."""
    extract = _Extract(elements)
    relations = list(extract.tagged("relation", sieve.relation_tags))
    keys = set(sieve.node_keys)
    nodes = [node for node in extract.kept["node"].values() if keys.intersection(node.tags)]
    with objects.open("w", encoding="utf-8", newline="\n") as stream:
        stream.writelines(map(extract.row, nodes))
        stream.writelines(map(extract.row, extract.tagged("way", sieve.way_tags)))
        stream.writelines(map(extract.row, relations))
    members = {ref for one in relations for kind, ref, _ in one.members if kind == "way"}
    ways = [
        way for way in extract.kept["way"].values() if sieve.with_outlines and way.id in members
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
