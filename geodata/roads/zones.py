"""The outlines of zones, and those that are closed to through traffic."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from ttcrp.formats.documents import parse_json
from ttcrp.formats.text import StrPath, read_text
from ttcrp.geodata.earth import Box, to_degrees
from ttcrp.geodata.traffic.model import TrafficZone
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MIB
from ttcrp.problem.spelling import quoted

MAX_ZONES_BYTES = 32 * MIB

_EDGE_DEGREES = 1e-5  # about a metre: a ring road that the outline follows stays open
_HOW_TO_DRAW = "Give GeoJSON polygons, with longitude before latitude."


def closed_areas(avoid: StrPath | None, zones: Sequence[TrafficZone], around: Box) -> list[Any]:
    """The polygons of the file `avoid`, and of the zones that ever close. Those that meet are one.

    The sites lie in `around`.
    """
    shapes = [zone_shape(zone, around) for zone in zones if zone.outline and zone.ever_closes]
    return _inner_parts(shapely.union_all([*shapes, avoid and read_outline(avoid, around)]))


def zone_shape(zone: TrafficZone, around: Box | None = None) -> Any:
    """Its outline as a shapely shape, in degrees."""
    make = shapely.from_wkt if isinstance(zone.outline, str) else shapely.Polygon
    try:
        return _area(make(zone.outline), None, around)
    except InputError as error:
        raise error.at(f"zone {quoted(zone.name)}") from None
    except (shapely.errors.ShapelyError, ValueError):
        raise InputError(
            f"the outline of the zone {quoted(zone.name)} is no polygon",
            mend="Give three or more points as [longitude, latitude], or a GeoJSON file.",
        ) from None


def read_outline(path: StrPath, around: Box | None = None) -> Any:
    """All polygons of a GeoJSON file as one shapely shape, in degrees."""
    document = parse_json(read_text(path, limit_bytes=MAX_ZONES_BYTES), file=path)
    shapes = []
    for place, geometry in _geometries(document, "the geometry"):
        try:
            shapes.append(_area(geometry, _crs(document), around))
        except InputError as error:
            raise error.at(place).in_file(path) from None
    if not _inner_parts(outline := shapely.union_all(shapes)):
        raise InputError("it holds no zone", file=path, mend=_HOW_TO_DRAW)
    return outline


def _inner_parts(shape: Any) -> list[Any]:
    parts = shapely.get_parts(shape.buffer(-_EDGE_DEGREES, join_style="mitre"))
    return [part for part in parts if not part.is_empty]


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


def _area(geometry: Any, crs: str | None, around: Box | None) -> Any:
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
    west, south, east, north = shape.bounds
    if around and around.meets(south, west, north, east) and not around.meets(*shape.bounds):
        raise InputError("its latitudes and longitudes look swapped", mend=_HOW_TO_DRAW)
    return shapely.make_valid(shape, method="structure", keep_collapsed=False)
