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

import msgspec
import numpy as np

from ttcrp.geodata.earth import Floats
from ttcrp.geodata.roads.model import Lines
from ttcrp.geodata.roads.tags import Tags

OPL_FORMAT = "opl,add_metadata=false,locations_on_ways=true"

_TO_COMMAS = bytes.maketrans(b"xy ", b",,,")
_NOWHERE = b"x999y999"


class WayParser:
    """Parses batches of ways, asking `kind_of` once for each combination of the tags in `keys`."""

    def __init__(self, keys: Iterable[str], kind_of: Callable[[Tags], int]) -> None:
        stems = sorted({re.escape(key.partition(":")[0]) for key in keys})
        self._other_tag = re.compile(f",(?!(?:{'|'.join(stems)})[=:])[^, ]*".encode())
        self._kind_of = cache(lambda field: kind_of(_decoded(field.split(b","))))

    def parse(self, rows: list[bytes]) -> Lines:
        """`rows` are ways with one node at least."""
        fields = b"".join(rows).split()
        ids, nodes = b" ".join(fields[::3]), fields[2::3]
        tags = self._other_tag.sub(b"", b" ".join([b"", *fields[1::3]]).replace(b" T", b" T,"))
        node, lon, lat = _numbers(b" ".join(nodes).replace(b"xy", _NOWHERE)).reshape(-1, 3).T
        is_located = (np.abs(lon) <= 180) & (np.abs(lat) <= 90)
        return Lines(
            node.astype(np.int64),
            np.where(is_located, lon, np.nan),
            np.where(is_located, lat, np.nan),
            size=np.array([field.count(b"n") for field in nodes], np.int64),
            way=_numbers(ids).astype(np.int64),
            kind=np.array(list(map(self._kind_of, tags.split())), np.int64),
            stated_length_m=np.full(len(rows), np.nan),
        )


def id_and_tags(row: bytes) -> tuple[int, Tags]:
    number, tags, *_ = row.split()
    return int(number[1:]), _decoded(tags[1:].split(b","))


def members(row: bytes, kind: bytes, role: bytes) -> tuple[int, ...]:
    """The ids of a relation's members of one kind, b"n" or b"w", in one role."""
    return tuple(map(int, re.findall(rb"[M,]%b(-?\d+)@%b(?=,|$)" % (kind, role), row.split()[2])))


def _numbers(text: bytes) -> Floats:
    """By way of JSON, which msgspec parses twice as fast as numpy parses text."""
    listed = b"[%b]" % text.translate(_TO_COMMAS, b"Nnw")
    return np.array(msgspec.json.decode(listed, type=list[float]), float)


def _decoded(pairs: Iterable[bytes]) -> Tags:
    split = (pair.decode(errors="replace").partition("=") for pair in pairs)
    return {key: re.sub("%([0-9a-f]+)%", _character, value).strip() for key, _, value in split}


def _character(escape: re.Match[str]) -> str:
    return chr(min(int(escape[1], 16), 0x10FFFF))
