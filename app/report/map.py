"""The map of sites and routes. Its parts carry ids, by which the page's script finds them."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from ttcrp.problem import SiteKind
from ttcrp.report.content import Content
from ttcrp.report.geography import Geography, Points
from ttcrp.report.style import ALARM, GRID, INK, MUTED, SITE_COLOURS, SITE_MARKERS, truck_colour
from ttcrp.report.wording import drawable

_LABEL_PT = 8
_LABEL_ORDER = (SiteKind.PORT, SiteKind.DEPOT, SiteKind.WAREHOUSE)
_MOST_LABELS = 400
_LONGEST_LABEL = 12


def draw_map(axes: Axes, content: Content, geography: Geography, *, chosen: int | None) -> None:
    """Draws all but the labels, filling the axes at one scale in both directions."""
    _frame(axes, geography)
    opacity = 0.85 if len(geography.routes) <= 20 else 0.45
    for index, route in enumerate(geography.routes):
        is_faded = chosen not in (None, index)
        axes.plot(
            *route.T,
            gid=f"route-{index}",
            color=GRID if is_faded else truck_colour(index),
            linewidth=2.2 if index == chosen else 1.1,
            alpha=1 if index == chosen else opacity,
            solid_capstyle="round",
            zorder=1 if is_faded else 2,
        )
    for index, site in enumerate(geography.sites):
        marker = _site_marker(site.kind, geography.positions_km[site.id])
        axes.add_line(marker).set_gid(f"site-{index}")
    for index, site_id in enumerate(faulty_sites(content, geography)):
        axes.add_line(_fault_marker(geography.positions_km[site_id])).set_gid(f"fault-{index}")
    _draw_scale(axes)


def draw_labels(axes: Axes, geography: Geography, sites: Iterable[int], *, halo: bool) -> None:
    for index in sites:
        site = geography.sites[index]
        x_km, y_km = geography.positions_km[site.id]
        axes.text(
            x_km,
            y_km,
            "\xa0\xa0"
            + drawable(site.id, longest=_LONGEST_LABEL),  # spaces keep their width under zoom
            gid=f"label-{index}",
            fontsize=_LABEL_PT,
            verticalalignment="center",
            path_effects=[withStroke(linewidth=2, foreground="white")] if halo else [],
            zorder=5,
        )


def label_order(content: Content, geography: Geography) -> list[int]:
    """The indexes of the sites to label, first those that should win where labels collide."""
    chosen = content.chosen_trip
    trips = content.trips if chosen is None else [content.trips[chosen]]
    visited = {step.stop.site for trip in trips for step in trip.steps}
    ranks = [(site.id not in visited, _LABEL_ORDER.index(site.kind)) for site in geography.sites]
    return sorted(range(len(ranks)), key=ranks.__getitem__)[:_MOST_LABELS]


def spaced(axes: Axes, geography: Geography, order: Sequence[int]) -> list[int]:
    """Those of the sites in `order` whose labels cover no earlier one's."""
    ids = [geography.sites[index].id for index in order]
    points_km = np.array([geography.positions_km[id] for id in ids])
    points_pt = axes.transData.transform(points_km) * 72 / axes.figure.dpi
    widths_pt = np.array([(min(len(id), _LONGEST_LABEL) + 1.5) * 0.62 * _LABEL_PT for id in ids])
    shown: list[int] = []
    for label in range(len(order)):
        right_pt, up_pt = (points_pt[shown] - points_pt[label]).T
        beside = (right_pt >= widths_pt[label]) | (-right_pt >= widths_pt[shown])
        if np.all(beside | (abs(up_pt) >= _LABEL_PT + 1)):
            shown.append(label)
    return [order[label] for label in shown]


def faulty_sites(content: Content, geography: Geography) -> list[str]:
    sites = dict.fromkeys(site for _, site in content.faulty_stops)
    return [site for site in sites if site in geography.positions_km]


def legend_handles(content: Content, geography: Geography) -> list[Artist]:
    kinds = {site.kind for site in geography.sites}
    nowhere = np.zeros(2)
    handles: list[Artist] = [_site_marker(kind, nowhere) for kind in SiteKind if kind in kinds]
    return handles + [_fault_marker(nowhere)] * bool(faulty_sites(content, geography))


def _site_marker(kind: SiteKind, position_km: Points) -> Line2D:
    return Line2D(
        position_km[:1],
        position_km[1:],
        label=kind.value.capitalize(),
        linestyle="none",
        marker=SITE_MARKERS[kind],
        markersize=7 if kind is SiteKind.DEPOT else 5.5,
        markerfacecolor=SITE_COLOURS[kind],
        markeredgecolor=INK if kind is SiteKind.WAREHOUSE else "white",
        markeredgewidth=0.9,
        zorder=3 if kind is SiteKind.WAREHOUSE else 4,
    )


def _fault_marker(position_km: Points) -> Line2D:
    return Line2D(
        position_km[:1],
        position_km[1:],
        label="Violation",
        linestyle="none",
        marker="o",
        markersize=14,
        markerfacecolor="none",
        markeredgecolor=ALARM,
        markeredgewidth=2,
        zorder=4.5,
    )


def _frame(axes: Axes, geography: Geography) -> None:
    points_km = np.vstack([*geography.positions_km.values(), *geography.routes])
    low_km, high_km = np.nanmin(points_km, axis=0), np.nanmax(points_km, axis=0)
    shape = np.array([axes.bbox.width, axes.bbox.height])
    half_km = 0.57 * shape * np.max(np.maximum(high_km - low_km, 0.2) / shape)
    middle_km = (low_km + high_km) / 2
    axes.set_xlim(middle_km[0] - half_km[0], middle_km[0] + half_km[0])
    axes.set_ylim(middle_km[1] - half_km[1], middle_km[1] + half_km[1])
    axes.set(xticks=[], yticks=[])


def _draw_scale(axes: Axes) -> None:
    (west_km, east_km), (south_km, north_km) = axes.get_xlim(), axes.get_ylim()
    width_km = east_km - west_km
    power = 10.0 ** math.floor(math.log10(width_km / 5))
    length_km = max(step * power for step in (1, 2, 5) if step == 1 or step * power < width_km / 5)
    x_km, y_km = west_km + width_km * 0.025, south_km + (north_km - south_km) * 0.03
    axes.plot([x_km, x_km + length_km], [y_km] * 2, color=MUTED, linewidth=1.5, gid="scale-bar")
    label = f"\xa0\xa0{length_km:g} km"
    axes.text(x_km + length_km, y_km, label, color=MUTED, size=8, va="center", gid="scale-text")
