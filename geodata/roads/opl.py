"""Ways in osmium's OPL text, turned into arrays.

Reading a node or a tag through pyosmium's objects costs microseconds each. Letting osmium write
a batch of ways as text, and numpy parse it, is several times faster. One way is one line:

    w7 Thighway=primary,name=Le%20%Loi Nn1x106.7y20.8,n2xy,n3x106.8y20.9

where node 2 is missing from the file.
"""

import re
from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from ttcrp.geodata.roads.model import Lines
from ttcrp.geodata.roads.tags import Tags

OPL_FORMAT = "opl,add_metadata=false,locations_on_ways=true"

_LETTERS_TO_SPACES = bytes.maketrans(b"Nnxy,", b"     ")
_NOWHERE = 999


class WayParser:
    """Parses batches of ways, asking `kind_of` once for each combination of the tags in `keys`."""

    def __init__(self, keys: Iterable[str], kind_of: Callable[[Tags], int]) -> None:
        self._keys = frozenset(key.encode() for key in keys)
        self._kind_of = cache(lambda pairs: kind_of(_decoded(pairs)))

    def parse(self, text: bytes) -> Lines:
        rows = [row.split(b" ") for row in text.splitlines() if not row.endswith(b" N")]
        nodes = b" ".join(row[2] for row in rows).replace(b"xy", b"x%dy%d" % (_NOWHERE, _NOWHERE))
        node, lon, lat = (
            np.fromstring(nodes.translate(_LETTERS_TO_SPACES), sep=" ").reshape(-1, 3).T
        )
        is_located = (np.abs(lon) <= 180) & (np.abs(lat) <= 90)
        return Lines(
            node.astype(np.int64),
            np.where(is_located, lon, np.nan),
            np.where(is_located, lat, np.nan),
            size=np.array([row[2].count(b"n") for row in rows], np.int64),
            way=np.array([int(row[0][1:]) for row in rows], np.int64),
            kind=np.array([self._kind(row[1][1:]) for row in rows], np.int64),
            stated_length_m=np.full(len(rows), np.nan),
        )

    def _kind(self, tags: bytes) -> int:
        pairs = [pair for pair in tags.split(b",") if pair.partition(b"=")[0] in self._keys]
        return self._kind_of(tuple(pairs))


def _decoded(pairs: tuple[bytes, ...]) -> Tags:
    split = (pair.decode(errors="replace").partition("=") for pair in pairs)
    return {key: re.sub("%([0-9a-f]+)%", _character, value).strip() for key, _, value in split}


def _character(escape: re.Match[str]) -> str:
    return chr(min(int(escape[1], 16), 0x10FFFF))
