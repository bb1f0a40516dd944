"""A region's map as one picture."""

import textwrap

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ttcrp.geodata.region.summary import heading
from ttcrp.report.figure.drawing import report_style, saved
from ttcrp.report.figure.map import PT_PER_PX, draw_places
from ttcrp.report.map.basemap import CREDIT
from ttcrp.report.region.layers import Layer, RegionMap
from ttcrp.report.style import MUTED
from ttcrp.report.wording import drawable

_GAP = np.full((1, 2), np.nan)


def figure_bytes(drawing: RegionMap, format: str) -> bytes:
    """The content of a "png" or "svg" file."""
    geography = drawing.geography
    with report_style():
        figure = Figure(figsize=(10, 8.5))
        axes = figure.add_axes((0.03, 0.135, 0.94, 0.81))
        title = drawable(heading(drawing.region), longest=90)
        axes.set_title(title, loc="left", size=13, weight="bold")
        keys, _ = draw_places(axes, geography)
        keys += [_draw(axes, layer) for layer in drawing.layers][::-1]
        axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(0, 0), ncols=7)
        text = drawable(f"{geography.note} {CREDIT} {geography.region_credit}", longest=510)
        figure.text(0.03, 0.015, textwrap.fill(text, 172), color=MUTED, size=7)
        return saved(figure, format, dpi=200)


def _draw(axes: Axes, layer: Layer) -> Artist:
    label, colour, width_px, shape = layer.style
    lines = [line for _, lines in layer.features for line in lines]
    width_pt = width_px * PT_PER_PX
    if shape == "area":
        outline = Path.make_compound_path(*(Path(ring, closed=True) for ring in lines))
        fill = to_rgba(colour, 0.12)
        return axes.add_artist(PathPatch(outline, fc=fill, ec=colour, lw=width_pt, label=label))
    x, y = np.vstack([part for line in lines for part in (line, _GAP)]).T
    drawn = Line2D(x, y, color=colour, linewidth=width_pt, solid_capstyle="round", label=label)
    if shape == "dot":
        drawn.set(linestyle="none", marker="o", markersize=width_pt, markeredgewidth=0)
    elif shape == "dashed":
        drawn.set(linestyle="--")
    return axes.add_line(drawn)
