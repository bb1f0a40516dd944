"""Telling a road file's format, and handing it to the right reader."""

import re
from pathlib import Path
from typing import Any

from ttcrp.formats.text import read_bytes
from ttcrp.geodata.earth import Box
from ttcrp.geodata.osm.elements import OVERPASS_JSON
from ttcrp.geodata.roads.model import Roads
from ttcrp.geodata.rules.profile import Profile
from ttcrp.geodata.settings import Progress, Settings
from ttcrp.problem.errors import InputError

GRAPHML = "graphml"
LAYER = "layer"

_HEAD_BYTES = 4096
_COMPRESSIONS = {b"\x1f\x8b": "gz", b"BZh": "bz2", b"\xfd7zXZ": "xz"}
_LAYER_SIGNATURES = (b"SQLite format 3", b"\0\0\x27\x0a", b"fgb\3")
_SHAPEFILE_PARTS = (".dbf", ".prj", ".cpg")


def read_roads(
    source: Any,
    box: Box,
    profile: Profile,
    settings: Settings,
    progress: Progress,
    *,
    with_names: bool = False,
) -> Roads:
    """The roads that meet `box`, from a `Path` or a networkx graph.

    Each reader imports its own libraries, so that a PBF does not wait for GDAL.
    """
    layer, oneway_field, crs = settings.layer, settings.oneway_field, settings.crs
    format = road_format(source) if isinstance(source, Path) else None
    if format != LAYER and (layer or oneway_field or (crs and format not in (None, GRAPHML))):
        raise InputError(
            "--layer, --oneway-field and --crs are for line layers, and this is none",
            mend="Leave them out.",
        )
    progress("Reading roads")
    if format == LAYER:
        from ttcrp.geodata.roads.layers import read_layer

        return read_layer(source, box, profile, settings, with_names)
    if format is None or format == GRAPHML:
        from ttcrp.geodata.roads.graphs import load_graphml, read_graph

        graph = load_graphml(source) if format else source
        return read_graph(graph, box, profile, settings, with_names)
    from ttcrp.geodata.osm.reading import read_osm

    return read_osm(source, format, box, profile, progress, with_names)


def road_format(path: Path) -> str:
    """LAYER, GRAPHML or an OpenStreetMap format. The content tells; for archives, the name."""
    head, name = _head(path), path.name.lower()
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if b"OSMHeader" in head[:32]:
        return "pbf"
    if text.startswith(b"<") and re.search(rb"<osmChange|<action\s", text):
        raise InputError(
            "this is a list of changes, not a map",
            file=path,
            mend="Apply it to its extract with `osmium apply-changes`, and give the result.",
        )
    if text.startswith(b"{") and re.search(rb'"elements"\s*:\s*\[', text):
        return OVERPASS_JSON
    if text.startswith(b"<") and (b"<osm" in text or b"<graphml" in text):
        return GRAPHML if b"<graphml" in text else "osm"
    if re.search(r"\.(osm\.zip|pbf\.(zip|gz|bz2|xz))$", name):
        # GDAL would open such a ZIP as a line layer, without its barriers and turn restrictions.
        raise InputError("this extract is packed", file=path, mend="Unpack it first.")
    for signature, compression in _COMPRESSIONS.items():
        if head.startswith(signature):
            return GRAPHML if ".graphml" in name else f"osm.{compression}"
    is_zip = head.startswith(b"PK") and name.endswith(".zip")
    if is_zip or text.startswith(b"{") or head.startswith(_LAYER_SIGNATURES):
        return LAYER
    raise InputError(
        "this is no road file that is known here" if head else "the file is empty",
        file=path,
        mend="Give .osm.pbf, .osm, GeoJSON, GeoPackage, a shapefile's .shp, or GraphML.",
    )


def companions(path: Path) -> list[Path]:
    """The other files that are read with a shapefile."""
    parts = [path.with_suffix(suffix) for suffix in _SHAPEFILE_PARTS]
    return [part for part in parts if path.suffix.lower() == ".shp" and part.is_file()]


def _head(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            raise InputError("roads are read twice, so not from a pipe", mend="Name a file.")
        with path.open("rb") as stream:
            return stream.read(_HEAD_BYTES)
    except OSError:
        return read_bytes(path)[:_HEAD_BYTES]  # raises the usual message for this fault
