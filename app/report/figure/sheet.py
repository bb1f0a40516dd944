"""The report as one picture: the map above the timeline."""

import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from ttcrp.report.content import Content
from ttcrp.report.figure.drawing import InlineFigure, report_style, saved
from ttcrp.report.figure.map import draw_map
from ttcrp.report.figure.timeline import (
    LABEL_FONT,
    draw_timeline,
    lane_label,
    legend_inches,
    timeline_inches,
)
from ttcrp.report.headlines import remarks
from ttcrp.report.map.basemap import CREDIT
from ttcrp.report.map.geography import Geography
from ttcrp.report.style import ALARM, MANY_TRUCKS, MUTED, truck_colour
from ttcrp.report.wording import drawable

# All in inches.
_WIDTH, _MARGIN = 10.0, 0.3
_TITLE_HEIGHT, _LINE_HEIGHT, _MAP_HEIGHT, _NOTE_LINE_HEIGHT = 0.58, 0.17, 5.6, 0.12

_DOTS_PER_INCH = 200


def figure_bytes(content: Content, format: str) -> bytes:
    """The content of a "png" or "svg" file."""
    with report_style():
        return saved(report_figure(content), format, dpi=_DOTS_PER_INCH)


def report_figure(content: Content) -> Figure:
    """Call it under `report_style`."""
    lanes_height = timeline_inches(content)
    figures = _figures(content)
    top = _TITLE_HEIGHT + _LINE_HEIGHT * len(figures)
    note = _note(content, content.geography) if content.geography else []
    lanes_top = top + (_MAP_HEIGHT + _NOTE_LINE_HEIGHT * (len(note) + 2) if note else 0)
    height = lanes_top + (lanes_height + legend_inches(content) if content.lanes else 0)
    figure = InlineFigure(figsize=(_WIDTH, height))
    _draw_title(figure, content, figures)
    if content.geography:
        axes = _panel(figure, _MARGIN, top, _MAP_HEIGHT)
        _draw_map_panel(axes, content, content.geography)
        axes.text(
            0, -0.012, "\n".join(note), transform=axes.transAxes, color=MUTED, size=7, va="top"
        )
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


def _figures(content: Content) -> list[str]:
    """The lines under the title: the headlines, and the bills of the plan and the chosen truck."""
    rows = [[f"{label}: {value}" for label, value, _ in content.headlines if label != "Cost"]]
    bills = [("Cost", content.bill)]
    if content.chosen_trip is not None and content.bill:
        truck = content.trips[content.chosen_trip].truck
        bills.append((drawable(truck), content.bill.by_truck[truck]))
    for title, bill in bills if content.bill else ():
        amounts = [f"{line.name} {line.amount:,}" for line in bill.lines if line.amount]
        rows.append([f"{title}: {drawable(bill.money(bill.cost), longest=40)}", *amounts])
    unbroken = ("    ".join(text.replace(" ", "\xa0") for text in row) for row in rows)
    return [line.replace("\xa0", " ") for row in unbroken for line in textwrap.wrap(row, 140)]


def _draw_title(figure: Figure, content: Content, figures: Sequence[str]) -> None:
    top, inches = figure.get_figheight(), figure.dpi_scale_trans
    name = drawable(content.instance.name, longest=60)
    figure.text(_MARGIN, top - 0.33, name, size=13, weight="bold", transform=inches)
    for row, line in enumerate(figures):
        figure.text(_MARGIN, top - _TITLE_HEIGHT - row * _LINE_HEIGHT, line, transform=inches)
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


def _note(content: Content, geography: Geography) -> list[str]:
    """The lines under the map."""
    credits = (CREDIT, geography.region_credit, content.instance.comment)
    sentences = (geography.note, *credits, *remarks(content.instance, None))
    text = " ".join(f"{sentence.rstrip('.')}." for sentence in sentences if sentence)
    return textwrap.wrap(drawable(text, longest=1700), 172)
