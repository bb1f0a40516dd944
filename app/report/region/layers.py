"""What a region's map shows, for the page and the figure alike."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

from ttcrp.geodata import Region
from ttcrp.geodata.earth import degree_m
from ttcrp.geodata.region.paths import ACCESS_LEG, Point
from ttcrp.geodata.region.summary import outliers, zone_text
from ttcrp.geodata.roads.zones import zone_shape
from ttcrp.geodata.rules.tags import GAP_LINK
from ttcrp.geodata.traffic.model import road_class
from ttcrp.problem import InputError
from ttcrp.report.map.geography import Geography
from ttcrp.report.map.mercator import Points, beside, to_plane
from ttcrp.report.style import ALARM, INK

_ACCESS = "#8a4b1a"
_FINEST_DEGREES = 1e-5
_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 25))


class Style(NamedTuple):
    label: str
    colour: str
    width_px: float
    shape: Literal["line", "dashed", "area", "dot"] = "line"


# From the bottom of the map to its top.
_STYLES = {
    "zone": Style("Zone with hours", "#8e5bd0", 1.2, "area"),
    "avoided": Style("No through traffic", ALARM, 1, "area"),
    "unknown": Style("Road used", "#66727f", 1.5),
    "local": Style("Local road", "#8d949c", 1.3),
    "tertiary": Style("Tertiary", "#7f9a16", 1.8),
    "secondary": Style("Secondary", "#c9a400", 2.1),
    "primary": Style("Primary", "#e8850c", 2.4),
    "trunk": Style("Trunk", "#1a9e77", 2.7),
    "motorway": Style("Motorway", "#2a78d6", 3),
    "closed": Style("Closed road", ALARM, 1.6),
    "barrier": Style("Barrier", ALARM, 4, "dot"),
    GAP_LINK: Style("Bridged gap", INK, 4),
    ACCESS_LEG: Style("Access leg", _ACCESS, 2),
    "reach": Style("Access leg ends on this ring", _ACCESS, 1),
    "outlier": Style("Outlier", "#c2308f", 1.4, "dashed"),
}

_Feature = tuple[str, str, Sequence[Any]]
"""The key of its style, what a pointer on it shows, and its lines in degrees."""


class Layer(NamedTuple):
    """Each feature is a tip and lines on the plane. Those of an area are its rings."""

    style: Style
    features: Sequence[tuple[str, Sequence[Points]]]


class RegionMap(NamedTuple):
    region: Region
    geography: Geography
    layers: Sequence[Layer]


def region_map(region: Region) -> RegionMap:
    degrees = {
        s.id: (s.lon, s.lat) for s in region.sites if s.lon is not None and s.lat is not None
    }
    if not degrees:
        raise InputError(
            f"the sites of the region {region.name} have no positions to draw",
            mend="Give them lat and lon.",
        )
    first_x = to_plane(next(iter(degrees.values())))[0]

    def on_plane(line: Any) -> Points:
        return beside(to_plane(line), first_x)

    roads = list(_roads(region) if region.paths else _reaches(region, degrees))
    features = defaultdict(list)
    for key, tip, lines in (*roads, *_closures(region), *_outliers(region, degrees)):
        features[key].append((tip, list(map(on_plane, lines))))
    geography = Geography(
        sites=[site for site in region.sites if site.id in degrees],
        positions={site: on_plane(point) for site, point in degrees.items()},
        routes=[],
        roads={},
        also_in_view=[on_plane(line) for *_, lines in roads for line in lines],
        coast=list(map(on_plane, region.coastline)),
        note=" ".join(_notes(region, len(region.sites) - len(degrees))),
        region_credit=region.licence or "",
    )
    layers = [Layer(style, features[key]) for key, style in _STYLES.items() if key in features]
    return RegionMap(region, geography, layers)


def _roads(region: Region) -> Iterator[_Feature]:
    assert region.paths
    lines, by_class = region.paths.lines(), defaultdict(list)
    for line, highway in zip(lines, region.paths.highways or [""] * len(lines), strict=True):
        if len(set(line)) > 1:
            by_class[highway].append(line)
    for highway, pieces in by_class.items():
        key = highway if highway in _STYLES else road_class(highway) if highway else "unknown"
        joined = shapely.line_merge(shapely.MultiLineString(pieces))
        parts = shapely.simplify(shapely.get_parts(joined), _FINEST_DEGREES)
        yield key, highway.replace("_", " ").capitalize(), [part.coords for part in parts]


def _reaches(region: Region, degrees: Mapping[str, Point]) -> Iterator[_Feature]:
    """With no paths, all that is known of an access leg is its length."""
    snap_m = region.quality.get("snap_m_by_site")
    for site, (lon, lat) in degrees.items():
        if isinstance(snap_m, dict) and isinstance(away_m := snap_m.get(site), int | float):
            circle = (lon, lat) + away_m * np.c_[_CIRCLE.real, _CIRCLE.imag] / degree_m(lat)
            yield "reach", f"{site} is {away_m:,.0f} m from its road", [circle]


def _closures(region: Region) -> Iterator[_Feature]:
    def rings(shape: Any) -> list[Any]:
        polygons = shapely.orient_polygons(shapely.get_parts(shape))
        return [ring.coords for ring in shapely.get_rings(polygons)]

    shapes = [(zone, zone_shape(zone)) for zone in region.traffic.zones if zone.outline]
    yield from (("zone", zone_text(zone), rings(shape)) for zone, shape in shapes)
    if region.paths:
        for area in region.paths.avoided():
            if not any(shape.covers(area) for _, shape in shapes):
                yield "avoided", "Closed to through traffic", rings(area)
        for name, line in region.paths.closed():
            yield "closed" if len(set(line)) > 1 else "barrier", f"Closed: {name}", [line]


def _outliers(region: Region, degrees: Mapping[str, Point]) -> Iterator[_Feature]:
    tips = defaultdict(list)
    for origin, destination, ratio in outliers(region):
        if origin in degrees and destination in degrees:
            tip = f"{origin} to {destination}: {ratio} times the straight line"
            tips[min(origin, destination), max(origin, destination)].append(tip)
    for ends, both_ways in tips.items():
        yield "outlier", "\n".join(both_ways), [[degrees[site] for site in ends]]


def _notes(region: Region, unplaced: int) -> Iterator[str]:
    if not region.paths:
        yield "This region stores no paths, so its roads cannot be drawn."
    elif not region.paths.highways:
        yield "Build this region again to see its roads by class, and what was closed or bridged."
    else:
        yield "Only the roads that some drive uses are drawn, and the closed ones near them."
    if outliers(region):
        yield "Outliers are the pairs whose drive differs most from their straight line."
    if unplaced:
        yield f"Sites left out for lack of coordinates: {unplaced:,}."
    yield (
        "The coast is the extract's, where it has one." if region.coastline else "Coasts are rough."
    )
