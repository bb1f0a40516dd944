"""The report as one picture: the map above the timeline."""

import textwrap
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ttcrp.report.axis import ticks
from ttcrp.report.content import Content
from ttcrp.report.drawing import report_style, saved
from ttcrp.report.geography import Geography
from ttcrp.report.map import draw_labels, draw_map, label_order, legend_handles, spaced
from ttcrp.report.style import ALARM, MUTED, truck_colour
from ttcrp.report.timeline import Lane, span_s
from ttcrp.report.wording import drawable

# All in inches.
_WIDTH, _LEFT, _RIGHT = 10.0, 1.0, 0.3
_TITLE_HEIGHT, _MAP_HEIGHT, _NOTE_HEIGHT, _LEGEND_HEIGHT = 0.75, 5.6, 0.6, 0.85
_TRUCK_LANE_HEIGHT, _REQUEST_LANE_HEIGHT, _LABEL_HEIGHT, _TALLEST_TIMELINE = 0.42, 0.13, 0.125, 24.0

_DOTS_PER_INCH = 200
_MOST_TRUCKS_IN_LEGEND = 24


def figure_bytes(content: Content, format: str) -> bytes:
    """The content of a "png" or "svg" file."""
    lane_height = _TRUCK_LANE_HEIGHT if content.has_solution else _REQUEST_LANE_HEIGHT
    lanes_height = min(len(content.lanes) * lane_height, _TALLEST_TIMELINE)
    lanes_top = _TITLE_HEIGHT + (_MAP_HEIGHT + _NOTE_HEIGHT if content.geography else 0)
    height = lanes_top + (lanes_height + _LEGEND_HEIGHT if content.lanes else 0)
    with report_style():
        figure = Figure(figsize=(_WIDTH, height))
        _draw_title(figure, content)
        if content.geography:
            _draw_map_panel(_panel(figure, _TITLE_HEIGHT, _MAP_HEIGHT), content, content.geography)
        if content.lanes:
            _draw_timeline(_panel(figure, lanes_top, lanes_height), content, lanes_height)
        return saved(figure, format, dpi=_DOTS_PER_INCH)


def _panel(figure: Figure, top: float, height: float) -> Axes:
    whole = figure.get_figheight()
    width = _WIDTH - _LEFT - _RIGHT
    return figure.add_axes(
        (_LEFT / _WIDTH, 1 - (top + height) / whole, width / _WIDTH, height / whole)
    )


def _draw_title(figure: Figure, content: Content) -> None:
    top, inches = figure.get_figheight(), figure.dpi_scale_trans
    name = drawable(content.instance.name, longest=60)
    figures = "    ".join(f"{label}: {value}" for label, value, _ in content.headlines[:4])
    figure.text(_LEFT, top - 0.33, name, size=13, weight="bold", transform=inches)
    figure.text(_LEFT, top - 0.58, figures, transform=inches)
    colour = ALARM if content.faults else MUTED
    right = _WIDTH - _RIGHT
    figure.text(right, top - 0.58, content.status, color=colour, ha="right", transform=inches)


def _draw_map_panel(axes: Axes, content: Content, geography: Geography) -> None:
    draw_map(axes, content, geography, chosen=content.chosen_trip)
    labelled = spaced(axes, geography, label_order(content, geography))
    draw_labels(axes, geography, labelled, halo=True)
    if not content.lanes and 0 < len(content.trips) <= _MOST_TRUCKS_IN_LEGEND:
        routes = axes.lines[: len(content.trips)]
        names = [drawable(trip.truck, longest=11) for trip in content.trips]
        axes.add_artist(axes.legend(routes, names, loc="upper right"))
    axes.legend(handles=legend_handles(content, geography), loc="lower right", ncols=4)
    credited = f"{geography.note} {content.instance.comment or ''}".strip()
    note = textwrap.fill(drawable(credited, longest=460), 165)
    axes.text(0, -0.012, note, transform=axes.transAxes, color=MUTED, size=7, va="top")


def _draw_timeline(axes: Axes, content: Content, height: float) -> None:
    lanes = content.lanes
    first_s, last_s = span_s(lanes)
    for row, lane in enumerate(lanes):
        _draw_lane(axes, lane, row, is_faded=content.chosen_trip not in (None, row))
    marks = ticks(first_s, last_s, most=14)
    axes.set_xticks([tick.moment_s for tick in marks], [tick.label for tick in marks], size=8)
    rows = range(0, len(lanes), int(_LABEL_HEIGHT * len(lanes) / height) + 1)
    labels = [drawable(lanes[row].label, longest=11) for row in rows]
    axes.set_yticks([row + 0.5 for row in rows], labels, size=8)
    axes.set(xlim=(first_s, last_s), ylim=(len(lanes), 0), axisbelow=True)
    axes.tick_params(length=0, axis="y", pad=8)
    axes.grid(axis="x", linewidth=0.6)
    if content.trips:
        _draw_truck_colours(axes, len(lanes))
    below = -0.3 / height
    axes.legend(handles=_legend(content), loc="upper center", bbox_to_anchor=(0.5, below), ncols=6)


def _draw_lane(axes: Axes, lane: Lane, row: int, *, is_faded: bool) -> None:
    corners = []
    for bar in lane.bars:
        top, bottom = row + bar.band[0], row + sum(bar.band)
        corners.append(
            [(bar.start_s, top), (bar.end_s, top), (bar.end_s, bottom), (bar.start_s, bottom)]
        )
    colours = [bar.kind.colour for bar in lane.bars]
    # The edge keeps a quarter of an hour visible on an axis of a week.
    bars = PolyCollection(corners, color=colours, linewidth=0.3, alpha=0.2 if is_faded else 1)
    axes.add_collection(bars, autolim=False)
    if lane.marks:
        axes.add_line(_fault_marks([mark.moment_s for mark in lane.marks], row + 0.15))


def _draw_truck_colours(axes: Axes, trucks: int) -> None:
    """A strip beside each truck's name, which is the key to the map."""
    axes.vlines(
        [-0.004] * trucks,
        [row + 0.15 for row in range(trucks)],
        [row + 0.85 for row in range(trucks)],
        colors=[truck_colour(row) for row in range(trucks)],
        linewidth=3.5,
        transform=axes.get_yaxis_transform(),
        clip_on=False,
    )


def _fault_marks(moments_s: Sequence[int], y: float) -> Line2D:
    heights = [y] * len(moments_s)
    return Line2D(moments_s, heights, ls="none", marker="v", color=ALARM, label="Violation")


def _legend(content: Content) -> list[Artist]:
    handles: list[Artist] = [Patch(color=k.colour, label=k.label) for k in content.bar_kinds]
    return handles + [_fault_marks([], 0)] * any(lane.marks for lane in content.lanes)
