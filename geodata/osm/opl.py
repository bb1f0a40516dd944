"""Osmium's OPL text, turned into arrays and tags.

Reading a node or a tag through pyosmium's objects costs microseconds each. Letting osmium write
what is wanted as text, and parsing that in bulk, is many times faster. One object is one row:

    n3 Tbarrier=gate x106.8 y20.9
    w7 Thighway=primary,name=Le%20%Loi Nn1x106.7y20.8,n2xy,n3x106.8y20.9
    r9 Ttype=restriction,restriction=no_left_turn Mw7@from,n3@via,w8@to

where node 2 is missing from the file.
"""

import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import Generic, TypeVar

import msgspec
import numpy as np

from ttcrp.geodata.earth import Floats
from ttcrp.geodata.roads.model import Lines
from ttcrp.geodata.rules.conditions import Tags

_Meaning = TypeVar("_Meaning")

_TO_COMMAS = bytes.maketrans(b"xy ", b",,,")
_NOWHERE = b"x999y999"


class TagCache(Generic[_Meaning]):
    """Asks `meaning_of` once for each combination of the tags in `keys`."""

    def __init__(self, keys: Iterable[str], meaning_of: Callable[[Tags], _Meaning]) -> None:
        stems = sorted({re.escape(key.partition(":")[0]) for key in keys})
        self._other_tag = re.compile(f",(?!(?:{'|'.join(stems)})[=:])[^, ]*".encode())
        self._meaning_of = cache(lambda field: meaning_of(_decoded(field.split(b",")[1:])))

    def of(self, fields: list[bytes]) -> list[_Meaning]:
        """The meaning of each row's field of tags."""
        tags = self._other_tag.sub(b"", b" ".join([b"", *fields]).replace(b" T", b" T,"))
        return list(map(self._meaning_of, tags.split()))


def parse_ways(rows: list[bytes], kinds: TagCache[int] | None = None) -> Lines:
    """`rows` are ways with one node at least."""
    fields = b"".join(rows).split()
    ids, nodes = b" ".join(fields[::3]), fields[2::3]
    node, lon, lat = _numbers(b" ".join(nodes).replace(b"xy", _NOWHERE)).reshape(-1, 3).T
    is_located = (np.abs(lon) <= 180) & (np.abs(lat) <= 90)
    return Lines(
        node.astype(np.int64),
        np.where(is_located, lon, np.nan),
        np.where(is_located, lat, np.nan),
        size=np.array([field.count(b"n") for field in nodes], np.int64),
        way=_numbers(ids).astype(np.int64),
        kind=np.array(kinds.of(fields[1::3]) if kinds else [0] * len(rows), np.int64),
        stated_length_m=np.full(len(rows), np.nan),
    )


def id_and_tags(row: bytes) -> tuple[int, Tags]:
    number, tags, *_ = row.split()
    return int(number[1:]), tags_in(tags)


def tags_in(field: bytes) -> Tags:
    return _decoded(field[1:].split(b","))


def members(row: bytes, kind: str, role: str) -> tuple[int, ...]:
    """The ids of a relation's members of one kind, "node" or "way", in one role."""
    return tuple(
        map(int, re.findall(rf"[M,]{kind[0]}(-?\d+)@{role}(?=,|$)".encode(), row.split()[2]))
    )


def _numbers(text: bytes) -> Floats:
    """By way of JSON, which msgspec parses twice as fast as numpy parses text."""
    listed = b"[%b]" % text.translate(_TO_COMMAS, b"Nnw")
    return np.array(msgspec.json.decode(listed, type=list[float]), float)


def unescaped(text: bytes) -> str:
    return re.sub("%([0-9a-f]+)%", _character, text.decode(errors="replace")).strip()


def _decoded(pairs: Iterable[bytes]) -> Tags:
    split = (pair.partition(b"=") for pair in pairs)
    return {key.decode(errors="replace"): unescaped(value) for key, _, value in split}


def _character(escape: re.Match[str]) -> str:
    """Line breaks and the like become spaces, because names and values end up in messages."""
    character = chr(min(int(escape[1], 16), 0x10FFFF))
    return character if character.isprintable() else " "
