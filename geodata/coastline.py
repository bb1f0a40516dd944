"""A region's coastline as GeoJSON, for maps."""

from typing import Literal

import msgspec

from ttcrp.formats.text import StrPath, read_bytes
from ttcrp.geodata.paths import Point
from ttcrp.problem.errors import InputError

Coastline = tuple[tuple[Point, ...], ...]
"""Lines with the land on their left, as OpenStreetMap draws them."""


class _Geometry(msgspec.Struct):
    type: Literal["MultiLineString"]
    coordinates: Coastline


def coastline_bytes(coastline: Coastline) -> bytes:
    return msgspec.json.encode(_Geometry("MultiLineString", coastline)) + b"\n"


def read_coastline(path: StrPath) -> Coastline:
    try:
        return msgspec.json.decode(read_bytes(path), type=_Geometry).coordinates
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InputError(
            f"the coastline is damaged: {error}",
            file=path,
            mend="Build the region again, or delete this file.",
        ) from None
