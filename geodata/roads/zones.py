"""Zones that are closed to through traffic, from GeoJSON."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from ttcrp.formats.documents import parse_json
from ttcrp.formats.text import StrPath, read_text
from ttcrp.geodata.earth import Box, to_degrees
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MIB

MAX_ZONES_BYTES = 32 * MIB

_EDGE_DEGREES = 1e-5  # about a metre: a ring road that the outline follows stays open
_HOW_TO_DRAW = "Give GeoJSON polygons, with longitude before latitude."


def read_zones(path: StrPath, around: Box) -> list[Any]:
    """Shapely polygons in degrees, for sites that lie in `around`. Those that meet are one."""
    document = parse_json(read_text(path, limit_bytes=MAX_ZONES_BYTES), file=path)
    shapes = []
    for place, geometry in _geometries(document, "the geometry"):
        try:
            shapes.append(_area(geometry, _crs(document)))
            west, south, east, north = shapes[-1].bounds
            if around.meets(south, west, north, east) and not around.meets(*shapes[-1].bounds):
                raise InputError("its latitudes and longitudes look swapped", mend=_HOW_TO_DRAW)
        except InputError as error:
            raise error.at(place).in_file(path) from None
    zones = shapely.get_parts(shapely.union_all(shapes).buffer(-_EDGE_DEGREES, join_style="mitre"))
    if not (zones := [zone for zone in zones if not zone.is_empty]):
        raise InputError("it holds no zone", file=path, mend=_HOW_TO_DRAW)
    return zones


def _geometries(item: Any, place: str) -> Iterator[tuple[str, Any]]:
    members = item.get("features", item.get("geometries")) if isinstance(item, dict) else item
    if isinstance(members, list):
        for number, member in enumerate(members, 1):
            is_part = isinstance(item, dict) and "geometries" in item
            yield from _geometries(member, place if is_part else f"feature {number}")
    elif isinstance(item, dict) and "geometry" in item:
        yield from _geometries(item["geometry"], place)
    else:
        yield place, item


def _crs(document: Any) -> str | None:
    try:
        name = str(document["crs"]["properties"]["name"])
    except (LookupError, TypeError):
        return None
    return None if name.endswith(("CRS84", ":4326")) else name


def _area(geometry: Any, crs: str | None) -> Any:
    try:
        shape = shapely.force_2d(shapely.geometry.shape(geometry))
    except (shapely.errors.ShapelyError, AttributeError, LookupError, TypeError, ValueError):
        raise InputError("this is no GeoJSON geometry", mend=_HOW_TO_DRAW) from None
    if shape.geom_type == "LineString" and shape.is_closed and len(shape.coords) > 3:
        shape = shapely.Polygon(shape)
    if "Polygon" not in shape.geom_type:
        raise InputError(f"a {shape.geom_type} encloses no area", mend=_HOW_TO_DRAW)
    try:
        shape = shapely.transform(shape, lambda points: np.c_[to_degrees(*points.T, crs)])  # type: ignore[call-arg]
    except InputError as error:
        raise InputError(error.problem, mend=_HOW_TO_DRAW) from None
    return shapely.make_valid(shape, method="structure", keep_collapsed=False)
