"""Line layers: GeoJSON, GeoPackage, shapefiles and FlatGeobuf, in any coordinate system."""

import re
import warnings
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely

from ttcrp.formats.text import read_text
from ttcrp.geodata.earth import Box, Floats, Ints, to_degrees
from ttcrp.geodata.roads.limits import check_size
from ttcrp.geodata.roads.model import Lines, RoadCollector, Roads
from ttcrp.geodata.roads.osmnx_edges import attribute_values, check_truck_tags, strictest_kind
from ttcrp.geodata.rules.conditions import Tags
from ttcrp.geodata.rules.profile import Profile
from ttcrp.geodata.rules.tags import ONEWAY_VALUES, RoadKind, plain_class, road_keys
from ttcrp.geodata.settings import Settings
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MIB
from ttcrp.problem.spelling import quoted, suggestion

MAX_LAYER_BYTES = 2048 * MIB
MAX_LAYER_VERTICES = 50_000_000
MAX_FEATURES = 5_000_000

_FIELD_ALIASES = {"fclass": "highway", "one_way": "oneway", "is_oneway": "oneway"}
# A shapefile cuts the names of fields to ten letters.
_FIELD_ALIASES |= {key[:10]: key for key in ("motor_vehicle", "maxaxleload", "hgv_articulated")}
_OPENSTREETMAP_FIELDS = {"osm_id", "osmid"}
_NODE_FIELDS = ({"u", "v"}, {"source", "target"})
# Geofabrik's shapefiles say F, T and B; ArcGIS says FT and TF.
_ONEWAY_SPELLINGS = {"f": "yes", "ft": "yes", "y": "yes", "t": "-1", "tf": "-1"}
_ONEWAY_SPELLINGS |= {"b": "no", "both": "no", "n": "no", "forward": "yes", "backward": "-1"}
_OTHER_TAG = re.compile(r'"([^"]+)"=>"((?:[^"\\]|\\.)*)"')
_GRID_PER_DEGREE = 10**7


def read_layer(
    path: Path, box: Box, profile: Profile, settings: Settings, with_names: bool
) -> Roads:
    """The lines that meet `box`. Fields named like OpenStreetMap keys count as those tags."""
    keys = set(road_keys(profile, with_names=with_names))
    known = (*keys, *_FIELD_ALIASES, *_OPENSTREETMAP_FIELDS, "other_tags")
    oneway_field = settings.oneway_field
    frame = _read_frame(path, settings.layer, set(known).union(*_NODE_FIELDS), oneway_field)
    fields = {str(name).lower() for name in frame.columns}
    if {"osmid", "u", "v"} <= fields and not settings.allow_untagged:
        check_truck_tags(fields)
    parts, feature = shapely.get_parts(frame.geometry.to_numpy(), return_index=True)
    is_line = (shapely.get_type_id(parts) == shapely.GeometryType.LINESTRING) & (
        shapely.get_num_coordinates(parts) > 1
    )
    if not is_line.any():
        raise InputError("the layer holds no lines", mend="Give a layer of road centre lines.")
    parts, feature = parts[is_line], feature[is_line]
    size = shapely.get_num_coordinates(parts).astype(np.int64)
    check_size(int(size.sum()), MAX_LAYER_VERTICES, "points of lines", bytes_each=200)
    x, y = shapely.get_coordinates(parts).T
    lon, lat = to_degrees(x, y, settings.crs or frame.crs)

    kind_of = cache(lambda pairs: strictest_kind(dict(pairs), profile))
    features = _feature_tags(frame, keys, profile, oneway_field)
    kinds = [kind_of(tuple(tags.items())) for tags in features]
    collector = RoadCollector(box)
    if skipped := len(frame) - len(np.unique(feature)):
        collector.counts["features_without_a_line"] = skipped
    kind = np.array([collector.index_of(kind) for kind in kinds])[feature]
    node = _node_ids(lon, lat, size, [kinds[index] for index in feature])
    collector.add(Lines(node, lon, lat, size, feature + 1, kind, np.full(len(size), np.nan)))
    return collector.roads(
        word_for_way="feature",
        has_topology=any(pair <= fields for pair in _NODE_FIELDS),
        is_openstreetmap=bool(fields & _OPENSTREETMAP_FIELDS),
    )


def _read_frame(path: Path, layer: str | None, known: set[str], oneway_field: str | None) -> Any:
    """Only the fields that matter, so that road names may be in any encoding."""
    try:
        with warnings.catch_warnings(action="ignore"):
            check_size(path.stat().st_size, MAX_LAYER_BYTES, "bytes", bytes_each=2)
            source = _source(path)
            layer = _chosen_layer(source, layer)
            facts = pyogrio.read_info(source, layer=layer, force_feature_count=True)
            check_size(facts["features"], MAX_FEATURES, "features", bytes_each=1000)
            names = facts["fields"].tolist()
            if oneway_field and oneway_field.lower() not in map(str.lower, names):
                mend = suggestion(oneway_field, names)
                raise InputError(f"there is no field {quoted(oneway_field)}", mend=mend)
            columns = [
                name for name in names if name.lower() in {*known, (oneway_field or "").lower()}
            ]
            frame = pyogrio.read_dataframe(source, layer=layer, columns=columns)
    except InputError:
        raise
    except (RuntimeError, ValueError, shapely.errors.ShapelyError) as error:
        reason = re.split(r"[;\n]", re.sub(r"'/vsimem/\S+'", "it is", str(error)))[0]
        raise InputError(
            f"not a readable line layer: {reason}",
            mend="Check that it is whole; a shapefile needs its .shx, .dbf and .prj beside it.",
        ) from None
    if not hasattr(frame, "geometry"):
        raise InputError("the layer has no geometry", mend="Give a layer of road centre lines.")
    return frame


def _source(path: Path) -> Path | bytes:
    """GDAL reads GeoJSON in UTF-8 only."""
    with path.open("rb") as stream:
        start = stream.read(4)
    is_utf16 = start.startswith((b"\xff\xfe", b"\xfe\xff", b"{\0", b"\0{"))
    return read_text(path).encode() if is_utf16 else path.absolute()


def _chosen_layer(source: Path | bytes, layer: str | None) -> str | None:
    geometries = dict(pyogrio.list_layers(source).tolist())
    if layer is not None and layer not in geometries:
        raise InputError(f"there is no layer {quoted(layer)}", mend=suggestion(layer, geometries))
    if layer is not None or len(geometries) == 1:
        return layer
    lines = [name for name, geometry in geometries.items() if "LineString" in str(geometry)]
    if len(lines) != 1:
        names = ", ".join(map(quoted, lines or geometries))
        raise InputError(f"there are several layers: {names}", mend="Choose one with --layer.")
    return str(lines[0])


def _feature_tags(
    frame: Any, keys: set[str], profile: Profile, oneway_field: str | None
) -> Iterator[Tags]:
    fields = _tag_fields(frame, keys | {"other_tags"}, oneway_field)
    columns = {key: _texts(frame[name], keep_case=key == "name") for key, name in fields.items()}
    # Without a one-way field nothing says that lines are drawn in their driving direction.
    untagged = {} if fields.keys() & {"oneway", "other_tags"} else {"oneway": "no"}
    if "highway" not in fields:
        untagged["highway"] = plain_class(profile)
    for index in range(len(frame)):
        tags = {key: column[index] for key, column in columns.items() if column[index]}
        for key, value in _OTHER_TAG.findall(tags.pop("other_tags", "")):
            if key in keys:
                tags.setdefault(key, value.replace('\\"', '"'))
        if "oneway" in fields and "oneway" in tags:
            place = f"feature {index + 1}, {fields['oneway']}"
            tags["oneway"] = str(
                [_oneway(value, place) for value in attribute_values(tags["oneway"])]
            )
        yield untagged | tags


def _tag_fields(frame: Any, keys: set[str], oneway_field: str | None) -> dict[str, str]:
    """The field that holds each key."""
    names = {str(name).lower(): name for name in frame.columns}
    fields = {key: names[alias] for alias, key in _FIELD_ALIASES.items() if alias in names}
    fields |= {key: name for key, name in names.items() if key in keys}
    if oneway_field:
        fields["oneway"] = names[oneway_field.lower()]
    return fields


def _texts(column: Any, *, keep_case: bool) -> list[str]:
    texts = [
        "" if is_missing else str(value).strip().removesuffix(".0")
        for value, is_missing in zip(column.tolist(), column.isna().tolist(), strict=True)
    ]
    return texts if keep_case else [text.lower() for text in texts]


def _oneway(value: str, place: str) -> str:
    value = _ONEWAY_SPELLINGS.get(value, value)
    if value not in ONEWAY_VALUES:
        raise InputError(
            f"{quoted(value)} is not a one-way value",
            place=place,
            mend="Use yes, 1, F or FT along the line; -1, T or TF against it; no, 0 or B for both.",
        )
    return value


def _node_ids(lon: Floats, lat: Floats, size: Ints, kinds: list[RoadKind]) -> Ints:
    """Vertices at one position are one node, unless they only pass there on different levels."""
    column, row = (np.rint(degrees * _GRID_PER_DEGREE).astype(np.int64) for degrees in (lon, lat))
    position = np.unique(column * 2**31 + row, return_inverse=True)[1]
    is_end = np.zeros(len(position), bool)
    is_end[position[np.cumsum(size) - 1]] = is_end[position[np.cumsum(size) - size]] = True
    level = np.repeat([kind.level for kind in kinds], size)
    return np.unique(position * 256 + level * ~is_end[position], return_inverse=True)[1] + 1
