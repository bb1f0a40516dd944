"""A plan as a small SVG map, light enough for a page that shows one for every instance."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from html import escape
from itertools import pairwise

import numpy as np
import shapely

from ttcrp.problem import NO_ROAD, Instance, SiteKind, Solution
from ttcrp.report import style
from ttcrp.report.map.basemap import basemap_around
from ttcrp.report.map.mercator import Points, beside, to_plane

_SIZE = np.array([480, 330])
_MARGIN = 18
_LEAST_EXTENT = 0.005  # about 800 m, for a map of one site
_BULGE = 0.07
_MOST_TOWNS, _TOWNS_APART = 6, np.array([90, 24])
_SYMBOLS = {
    SiteKind.WAREHOUSE: "m-2.5 0a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0",
    SiteKind.DEPOT: "m0-5l4.5 8h-9z",
    SiteKind.PORT: "m-4-4h8v8h-8z",
}


def plan_svg(instance: Instance, solution: Solution, *, title: str) -> str:
    """`solution` names the site of every stop. Sites with no coordinates are placed by travel."""
    visited = {stop.site for route in solution.routes for stop in route.stops}
    placed = [site for site in instance.sites if site.lon is not None and site.lat is not None]
    if is_map := bool(placed) and visited <= {site.id for site in placed}:
        points = to_plane(np.array([(site.lon, site.lat) for site in placed]))
        points = beside(points, points[0, 0])
    else:
        placed, points = list(instance.sites), _spread_by_travel(instance)
    low, high = points.min(axis=0), points.max(axis=0)
    scale = float(((_SIZE - 2 * _MARGIN) / np.maximum(high - low, _LEAST_EXTENT)).min())
    corner = (low + high) / 2 - _SIZE / 2 / scale
    pixels = dict(zip((site.id for site in placed), (points - corner) * scale, strict=True))
    ground, towns = _ground(*corner, scale) if is_map else ("", "")
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_xy(_SIZE)}" font-size="12" '
        f'font-family="sans-serif" fill="{style.TOWN}"><title>{escape(title)}</title>',
        f'<rect width="100%" height="100%" fill="{style.SEA if is_map else style.LAND}"/>{ground}',
        *_routes(solution, pixels),
    ]
    for kind, symbol in _SYMBOLS.items():
        used = (site for site in placed if site.kind is kind and site.id in visited)
        path = "".join(f"M{_xy(pixels[site.id])}{symbol}" for site in used)
        parts.append(f'<path d="{path}" fill="{style.SITE_COLOURS[kind]}" stroke="{style.INK}"/>')
    sketch = f'<text x="6" y="{_SIZE[1] - 6}">A sketch from the matrix of travel</text>'
    return "\n".join([*parts, towns if is_map else sketch, "</svg>\n"])


def _routes(solution: Solution, pixels: Mapping[str, Points]) -> Iterator[str]:
    """Each leg bends to the driver's right, so that the way there and the way back lie apart."""
    width = 1.6 if len(solution.routes) <= style.MANY_TRUCKS else 0.7
    for number, route in enumerate(solution.routes):
        arcs = []
        for a, b in dict.fromkeys(pairwise(stop.site or "" for stop in route.stops)):
            east, south = pixels[b] - pixels[a]
            if east or south:
                bend = (pixels[a] + pixels[b]) / 2 + 2 * _BULGE * np.array([-south, east])
                arcs.append(f"M{_xy(pixels[a])}Q{_xy(bend)} {_xy(pixels[b])}")
        yield (
            f'<path d="{"".join(arcs)}" fill="none" stroke="{style.truck_colour(number)}" '
            f'stroke-width="{width}" opacity=".7"><title>{escape(route.truck)}</title></path>'
        )


@lru_cache(maxsize=8)  # the instances of a set share their region
def _ground(left: float, top: float, scale: float) -> tuple[str, str]:
    """The land, and the names of the largest towns."""
    corner = np.array([left, top])
    basemap = basemap_around(np.array([corner, corner + _SIZE / scale]))
    outlines = ""
    for ring in basemap.land:
        cut = shapely.clip_by_rect(shapely.Polygon((ring - corner) * scale), -2, -2, *_SIZE + 2)
        for outline in shapely.get_rings(shapely.get_parts(shapely.simplify(cut, 1))):
            outlines += f"M{' '.join(map(_xy, shapely.get_coordinates(outline)))}z"
    labels: dict[str, Points] = {}
    for town in basemap.towns:
        at = (town.position - corner) * scale
        is_free = all((np.abs(at - other) > _TOWNS_APART).any() for other in labels.values())
        if is_free and len(labels) < _MOST_TOWNS and (np.abs(at - _SIZE / 2) < _SIZE / 2.4).all():
            labels[town.name] = at
    names = "".join(
        f'<text transform="translate({_xy(at)})">{escape(name)}</text>'
        for name, at in labels.items()
    )
    return (
        f'<path d="{outlines}" fill="{style.LAND}" fill-rule="evenodd" stroke="{style.COAST}"/>',
        f'<g text-anchor="middle" fill="{style.INK}" stroke="{style.LAND}" stroke-width="2.5" '
        f'paint-order="stroke">{names}</g>',
    )


def _spread_by_travel(instance: Instance) -> Points:
    """Faloutsos and Lin's FastMap: each axis runs between two sites that lie far apart."""
    points = np.zeros((len(instance.sites), 2))

    def squares_left(site: int) -> Points:
        row = np.array(instance.travel[site], np.float64)
        row[row == NO_ROAD] = instance.longest_travel
        return np.asarray(np.maximum(row**2 - ((points - points[site]) ** 2).sum(axis=1), 0))

    for axis in range(2):
        from_first = squares_left(int(squares_left(0).argmax()))
        from_second, span = squares_left(int(from_first.argmax())), from_first.max()
        points[:, axis] = (from_first + span - from_second) / (2 * np.sqrt(span) or 1)
    return points


def _xy(point: Points) -> str:
    return f"{point[0]:.0f} {point[1]:.0f}"
