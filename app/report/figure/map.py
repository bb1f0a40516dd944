"""The figure's map of land, towns, sites and routes."""

import math
from collections.abc import Sequence, Set

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ttcrp.problem import SiteKind
from ttcrp.report.content import Content
from ttcrp.report.map.geography import Geography
from ttcrp.report.map.mercator import Points, km_per_unit
from ttcrp.report.map.placement import (
    CITY_POPULATION,
    FONT_PX,
    LABEL_GAP_PX,
    Layout,
    layout_at,
    site_text,
)
from ttcrp.report.style import (
    COAST,
    INK,
    LAND,
    MANY_TRUCKS,
    MUTED,
    OTHER_ROUTES,
    SEA,
    SITE_COLOURS,
    SITE_MARKERS,
    TOWN,
    ZONE,
    MarkKind,
    truck_colour,
)

PT_PER_PX = 0.68
# A box and not an outline, which would turn the text of an SVG into shapes.
_BACKING = {"boxstyle": "round,pad=0.08", "facecolor": LAND, "edgecolor": "none", "alpha": 0.65}


def draw_map(axes: Axes, content: Content, geography: Geography) -> list[Artist]:
    """Returns the handles for a legend."""
    handles, symbols = draw_places(axes, geography, content.visited_sites(content.chosen_trip))
    _draw_routes(axes, geography, content.chosen_trip)
    if zoned := [symbols[site.id] for site in geography.sites if site.zone]:
        squares = _rings("In a zone", ZONE, np.array(zoned))
        squares.set(marker="D", markersize=12, markeredgewidth=0.8)
        handles.append(axes.add_line(squares))
    for kind in MarkKind:
        sites = [symbols[site] for site in content.flagged_sites(kind) if site in symbols]
        if sites and kind.has_ring:
            handles.append(axes.add_line(_rings(kind.label, kind.colour, np.array(sites))))
    return handles


def draw_places(
    axes: Axes, geography: Geography, visited: Set[str] = frozenset()
) -> tuple[list[Artist], dict[str, Points]]:
    """Fills the axes with land, towns and sites, at one scale in both directions.

    Returns the handles for a legend, and where each site's symbol is.
    """
    scale = _frame(axes, geography)
    layout = layout_at(geography, scale, visited=visited)
    _draw_land(axes, geography.basemap.land)
    _draw_towns(axes, geography, layout, scale)
    symbols = _draw_sites(axes, geography, layout, scale)
    _draw_scale(axes)
    kinds = {site.kind for site in geography.sites}
    return [_symbol(kind, np.zeros(2)) for kind in SiteKind if kind in kinds], symbols


def _frame(axes: Axes, geography: Geography) -> float:
    """Sets the limits, and returns the pixels to a unit of the plane."""
    shape_px = np.array([axes.bbox.width, axes.bbox.height]) * 72 / axes.figure.dpi / PT_PER_PX
    scale = 0.86 * float(np.min(shape_px / np.ptp(geography.corners, axis=0)))
    (x, y), (half_width, half_height) = geography.corners.mean(axis=0), shape_px / scale / 2
    axes.set(xlim=(x - half_width, x + half_width), ylim=(y + half_height, y - half_height))
    axes.set(xticks=[], yticks=[], facecolor=SEA)
    return scale


def _draw_land(axes: Axes, rings: Sequence[Points]) -> None:
    outline = Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
    axes.add_artist(PathPatch(outline, facecolor=LAND, edgecolor=COAST, linewidth=0.6, zorder=0))


def _draw_towns(axes: Axes, geography: Geography, layout: Layout, scale: float) -> None:
    inner = axes.bbox.padded(-0.15 * axes.figure.dpi)
    for index, step_px in layout.towns.items():
        town = geography.basemap.towns[index]
        x, y = town.position + np.array(step_px) / scale
        weight = "bold" if town.population >= CITY_POPULATION else "normal"
        text = axes.text(x, y, town.name, color=TOWN, size=FONT_PX * PT_PER_PX, style="italic")
        text.set(ha="center", va="center", weight=weight, bbox=_BACKING)
        if not all(inner.contains(*corner) for corner in text.get_window_extent().get_points()):
            text.remove()


def _draw_routes(axes: Axes, geography: Geography, chosen: int | None) -> None:
    is_busy = len(geography.routes) > MANY_TRUCKS
    for index, route in enumerate(geography.routes):
        lines = LineCollection([geography.lines[leg] for leg in dict.fromkeys(route.values())])
        if chosen is None:
            lines.set(color=truck_colour(index), linewidth=0.9, alpha=0.35 if is_busy else 0.75)
        elif index == chosen:
            lines.set(color=truck_colour(index), linewidth=1.6, zorder=2.5)
        else:
            lines.set(color=OTHER_ROUTES, linewidth=0.5)
        axes.add_collection(lines, autolim=False)


def _draw_sites(
    axes: Axes, geography: Geography, layout: Layout, scale: float
) -> dict[str, Points]:
    """Returns where each site's symbol is."""
    symbols = dict(geography.positions)
    for index, site in enumerate(geography.sites):
        home = geography.positions[site.id]
        if index not in layout.sites:
            axes.add_line(_symbol(site.kind, home, size=0.55))
            continue
        east_px, south_px, side = layout.sites[index]
        x, y = symbols[site.id] = home + np.array([east_px, south_px]) / scale
        if east_px or south_px:
            leader = Line2D([home[0], x], [home[1], y], color=INK, linewidth=0.5, zorder=3)
            leader.set(marker="o", markersize=1.6, markevery=[0])
            axes.add_line(leader)
        axes.add_line(_symbol(site.kind, symbols[site.id]))
        label = site_text(site, has_name=layout.has_names)
        text = axes.text(x + side * LABEL_GAP_PX / scale, y, label, size=FONT_PX * PT_PER_PX)
        text.set(ha="left" if side > 0 else "right", va="center", bbox=_BACKING, zorder=5)
    return symbols


def _symbol(kind: SiteKind, position: Points, *, size: float = 1) -> Line2D:
    return Line2D(
        position[:1],
        position[1:],
        label=kind.value.capitalize(),
        linestyle="none",
        marker=SITE_MARKERS[kind],
        markersize=size * (7.5 if kind is SiteKind.DEPOT else 6),
        markerfacecolor=SITE_COLOURS[kind],
        markeredgecolor=INK if kind is SiteKind.WAREHOUSE else "white",
        markeredgewidth=0.9 * size,
        zorder=4,
    )


def _rings(label: str, colour: str, positions: Points) -> Line2D:
    return Line2D(
        positions[:, 0],
        positions[:, 1],
        label=label,
        linestyle="none",
        marker="o",
        markersize=12,
        markerfacecolor="none",
        markeredgecolor=colour,
        markeredgewidth=1.8,
        zorder=4.5,
    )


def _draw_scale(axes: Axes) -> None:
    """The bar is true at the latitude of the map's middle."""
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    width_km = (east - west) * km_per_unit((south + north) / 2)
    power = 10.0 ** math.floor(math.log10(width_km / 5))
    length_km = max(step * power for step in (1, 2, 5) if step == 1 or step * power < width_km / 5)
    left, right, y = 0.025, 0.025 + length_km / width_km, 0.03
    axes.add_line(Line2D([left, right], [y, y], color=MUTED, lw=1.5, transform=axes.transAxes))
    label = f"\xa0\xa0{length_km:g} km"
    axes.text(right, y, label, color=MUTED, size=8, va="center", transform=axes.transAxes)
