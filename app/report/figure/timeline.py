"""The figure's timeline: the lanes of trucks or requests, and under them the closed hours."""

import math
from collections.abc import Sequence
from itertools import accumulate

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ttcrp.report.content import Content
from ttcrp.report.style import MarkKind, truck_colour
from ttcrp.report.timeline.lanes import LINK_HEIGHT, Lane
from ttcrp.report.wording import drawable

LABEL_FONT = FontProperties(family="DejaVu Sans", size=8)

_LEGEND_COLUMNS = 5

# All in inches.
_TRUCK_LANE_HEIGHT, _THIN_LANE_HEIGHT, _LABEL_HEIGHT, _TALLEST_TIMELINE = 0.42, 0.13, 0.125, 24.0


def timeline_inches(content: Content) -> float:
    return min(sum(_lane_heights(content)), _TALLEST_TIMELINE)


def legend_inches(content: Content) -> float:
    """With the axis above it."""
    keys = len(content.bar_kinds) + len(content.mark_kinds)
    return 0.55 + 0.17 * math.ceil(keys / _LEGEND_COLUMNS)


def lane_label(lane: Lane) -> str:
    return drawable(lane.label, longest=32)


def draw_timeline(axes: Axes, content: Content) -> None:
    """The y axis runs down the lanes, in the inches that they would take if there were room."""
    lanes, heights = (*content.lanes, *content.site_lanes), _lane_heights(content)
    *tops, bottom = accumulate(heights, initial=0.0)
    for row, lane in enumerate(lanes):
        is_faded = row < len(content.trips) and content.chosen_trip not in (None, row)
        _draw_lane(axes, lane, tops[row], heights[row], opacity=0.2 if is_faded else 1)
    _draw_connectors(axes, content)
    marks = content.times.ticks(*content.span_s, most=14)
    axes.set_xticks([tick.moment_s for tick in marks], [tick.label for tick in marks], size=8)
    inches = timeline_inches(content)
    middles = [top + height / 2 for top, height in zip(tops, heights, strict=True)]
    rows = _spaced_rows(middles, _LABEL_HEIGHT * bottom / inches)
    labels = [lane_label(lanes[row]) for row in rows]
    axes.set_yticks([middles[row] for row in rows], labels, size=LABEL_FONT.get_size())
    axes.set(xlim=content.span_s, ylim=(bottom, 0), axisbelow=True)
    axes.tick_params(length=0, axis="y", pad=8)
    axes.grid(axis="x", linewidth=0.6)
    _draw_truck_colours(axes, tops[: len(content.trips)])
    handles: list[Artist] = [Patch(color=k.colour, label=k.label) for k in content.bar_kinds]
    handles += [_marks(kind, [], 0) for kind in content.mark_kinds]
    axes.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.3 / inches),
        ncols=_LEGEND_COLUMNS,
    )


def _lane_heights(content: Content) -> list[float]:
    height = _TRUCK_LANE_HEIGHT if content.has_solution else _THIN_LANE_HEIGHT
    return [height] * len(content.lanes) + [_THIN_LANE_HEIGHT] * len(content.site_lanes)


def _spaced_rows(middles: Sequence[float], least_gap: float) -> list[int]:
    rows = [0]
    for row, middle in enumerate(middles):
        if middle - middles[rows[-1]] >= least_gap:
            rows.append(row)
    return rows


def _draw_lane(axes: Axes, lane: Lane, top: float, height: float, *, opacity: float) -> None:
    corners = []
    for bar in lane.bars:
        high, low = top + height * bar.band[0], top + height * sum(bar.band)
        corners.append(
            [(bar.start_s, high), (bar.end_s, high), (bar.end_s, low), (bar.start_s, low)]
        )
    colours = [bar.kind.colour for bar in lane.bars]
    # The edge keeps a quarter of an hour visible on an axis of a week.
    bars = PolyCollection(corners, color=colours, linewidth=0.3, alpha=opacity)
    axes.add_collection(bars, autolim=False)
    for kind in MarkKind:
        if moments_s := [mark.moment_s for mark in lane.marks if mark.kind is kind]:
            axes.add_line(_marks(kind, moments_s, top + height * LINK_HEIGHT)).set_alpha(opacity)


def _draw_connectors(axes: Axes, content: Content) -> None:
    def end(lane: int, moment_s: int) -> tuple[float, float]:
        return moment_s, (lane + LINK_HEIGHT) * _TRUCK_LANE_HEIGHT

    segments = [
        (end(each.from_lane, each.from_s), end(each.to_lane, each.to_s))
        for each in content.connectors
        if content.chosen_trip in (None, each.from_lane, each.to_lane)
    ]
    lines = LineCollection(segments, color=MarkKind.LINK.colour, linewidth=0.6, alpha=0.6)
    axes.add_collection(lines, autolim=False)


def _draw_truck_colours(axes: Axes, tops: Sequence[float]) -> None:
    """A strip beside each truck's name, which is the key to the map."""
    axes.vlines(
        [-0.004] * len(tops),
        [top + 0.15 * _TRUCK_LANE_HEIGHT for top in tops],
        [top + 0.85 * _TRUCK_LANE_HEIGHT for top in tops],
        colors=[truck_colour(row) for row in range(len(tops))],
        linewidth=3.5,
        transform=axes.get_yaxis_transform(),
        clip_on=False,
    )


def _marks(kind: MarkKind, moments_s: Sequence[int], y: float) -> Line2D:
    marks = Line2D(moments_s, [y] * len(moments_s), linestyle="none", label=kind.label)
    marks.set(marker=kind.symbol, color=kind.colour, markersize=3 if kind.symbol in "Do" else 6)
    return marks
