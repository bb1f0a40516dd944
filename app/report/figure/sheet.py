"""The report as one picture: the map above the timeline."""

import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from ttcrp.report.content import Content
from ttcrp.report.figure.drawing import InlineFigure, report_style, saved
from ttcrp.report.figure.map import draw_map
from ttcrp.report.figure.timeline import LABEL_FONT, draw_timeline, lane_label, timeline_inches
from ttcrp.report.headlines import remarks
from ttcrp.report.map.basemap import CREDIT
from ttcrp.report.map.geography import Geography
from ttcrp.report.style import ALARM, MANY_TRUCKS, MUTED, truck_colour
from ttcrp.report.wording import drawable

# All in inches.
_WIDTH, _MARGIN = 10.0, 0.3
_TITLE_HEIGHT, _MAP_HEIGHT, _NOTE_HEIGHT, _LEGEND_HEIGHT = 0.75, 5.6, 0.7, 1.0

_DOTS_PER_INCH = 200


def figure_bytes(content: Content, format: str) -> bytes:
    """The content of a "png" or "svg" file."""
    with report_style():
        return saved(report_figure(content), format, dpi=_DOTS_PER_INCH)


def report_figure(content: Content) -> Figure:
    """Call it under `report_style`."""
    lanes_height = timeline_inches(content)
    lanes_top = _TITLE_HEIGHT + (_MAP_HEIGHT + _NOTE_HEIGHT if content.geography else 0)
    height = lanes_top + (lanes_height + _LEGEND_HEIGHT if content.lanes else 0)
    figure = InlineFigure(figsize=(_WIDTH, height))
    _draw_title(figure, content)
    if content.geography:
        axes = _panel(figure, _MARGIN, _TITLE_HEIGHT, _MAP_HEIGHT)
        _draw_map_panel(axes, content, content.geography)
    if content.lanes:
        left = _MARGIN + _labels_width(content)
        draw_timeline(_panel(figure, left, lanes_top, lanes_height), content)
    return figure


def _panel(figure: Figure, left: float, top: float, height: float) -> Axes:
    whole = figure.get_figheight()
    width = _WIDTH - left - _MARGIN
    return figure.add_axes(
        (left / _WIDTH, 1 - (top + height) / whole, width / _WIDTH, height / whole)
    )


def _labels_width(content: Content) -> float:
    """Wide enough for a whole number plate."""
    labels = sorted(map(lane_label, (*content.lanes, *content.site_lanes)), key=len)[-20:]
    sizes_pt = (text_to_path.get_text_width_height_descent(x, LABEL_FONT, False) for x in labels)
    return max(width_pt for width_pt, _, _ in sizes_pt) / 72 + 0.1


def _draw_title(figure: Figure, content: Content) -> None:
    top, inches = figure.get_figheight(), figure.dpi_scale_trans
    name = drawable(content.instance.name, longest=60)
    figures = "    ".join(f"{label}: {value}" for label, value, _ in content.headlines)
    figure.text(_MARGIN, top - 0.33, name, size=13, weight="bold", transform=inches)
    figure.text(_MARGIN, top - 0.58, figures, transform=inches)
    colour = ALARM if content.faults else MUTED
    right = _WIDTH - _MARGIN
    status = content.status + (", not all shown" if content.omissions else "")
    figure.text(right, top - 0.33, status, color=colour, ha="right", transform=inches)


def _draw_map_panel(axes: Axes, content: Content, geography: Geography) -> None:
    symbols = draw_map(axes, content, geography)
    boxed = {"frameon": True, "edgecolor": "none", "framealpha": 0.85}
    if not content.lanes and content.trips:
        keyed = range(len(content.trips)) if content.chosen_trip is None else [content.chosen_trip]
        if len(keyed) <= MANY_TRUCKS:
            routes = [Line2D([], [], color=truck_colour(index)) for index in keyed]
            names = [drawable(content.trips[index].truck) for index in keyed]
            axes.add_artist(axes.legend(routes, names, loc="upper right", **boxed))
    axes.legend(handles=symbols, loc="lower right", ncols=len(symbols), **boxed)
    credits = (CREDIT, geography.region_credit, content.instance.comment)
    sentences = (geography.note, *credits, *remarks(content.instance, None))
    text = " ".join(f"{sentence.rstrip('.')}." for sentence in sentences if sentence)
    note = textwrap.fill(drawable(text, longest=680), 172)
    axes.text(0, -0.012, note, transform=axes.transAxes, color=MUTED, size=7, va="top")
