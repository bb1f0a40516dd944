"""Small plots of one figure against the instances' size, for a set's page."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from markupsafe import Markup
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from ttcrp.report.figure.drawing import report_style, saved
from ttcrp.report.style import truck_colour
from ttcrp.sets.listing import Listed

_INCHES = (3.6, 2.2)
_MARKERS = (("o", "●"), ("^", "▲"), ("s", "■"), ("D", "◆"), ("v", "▼"))


class Symbol(NamedTuple):
    """How the instances of one group are drawn. `character` looks like matplotlib's `marker`."""

    colour: str
    marker: str
    character: str


def symbols(listed: Sequence[Listed]) -> dict[str, Symbol]:
    groups = dict.fromkeys(each.entry.group for each in listed)
    return {
        group: Symbol(truck_colour(index), *_MARKERS[index % len(_MARKERS)])
        for index, group in enumerate(groups)
    }


def plot_by_size(
    listed: Sequence[Listed], value_of: Callable[[Listed], float | None], unit: str
) -> Markup | None:
    """An SVG element with a point for each instance that has a value, if sizes differ."""
    points = defaultdict(list)
    for each in listed:
        if (value := value_of(each)) is not None:
            points[each.entry.group].append((each.entry.requests, value))
    sizes = [max(1, each.entry.requests) for each in listed]
    if not points or len(set(sizes)) == 1:
        return None
    highest = max(value for group in points.values() for _, value in group)
    top = max(highest, 100 if unit == "%" else 1)
    with report_style():
        figure = Figure(figsize=_INCHES, frameon=False)
        axes = figure.add_axes((0.15, 0.2, 0.81, 0.77))
        for group, (colour, marker, _) in symbols(listed).items():
            if group in points:
                x, y = zip(*points[group], strict=True)
                axes.plot(x, y, marker, color=colour, markersize=5, alpha=0.65, markeredgewidth=0)
        axes.set(xscale="log", xlim=(min(sizes) / 1.6, max(sizes) * 1.6), xlabel="requests")
        axes.set_ylim(-0.04 * top, 1.06 * top)
        spread = max(sizes) / min(sizes)
        multiples = (1,) if spread > 150 else (1, 3) if spread > 15 else (1, 2, 5)
        axes.xaxis.set_major_locator(LogLocator(subs=multiples))
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=(1, 2, 2.5, 5, 10)))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:,.0f}")
        axes.minorticks_off()
        axes.grid()
        svg = saved(figure, "svg").decode("utf-8")
    return Markup(svg[svg.index("<svg") :])
