"""Routes, timelines and convergence as matplotlib figures, to show, change or save."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ttcrp.formats.text import StrPath
from ttcrp.loading import load_region
from ttcrp.problem import ContainerStock, Instance, Solution
from ttcrp.report.content import Content, gather
from ttcrp.report.figure.drawing import InlineFigure, report_style
from ttcrp.report.figure.sheet import report_figure
from ttcrp.report.style import Panels, truck_colour
from ttcrp.solver import Result, Score

if TYPE_CHECKING:
    from ttcrp.geodata import Region


def plot_routes(
    instance: Instance,
    solution: Solution | None = None,
    *,
    truck: str | None = None,
    region: "Region | StrPath | None" = None,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
) -> Figure:
    """The map of a plan, or of the sites alone. The options are those of `write_report`."""
    content = gather(
        instance,
        solution,
        container_stock=container_stock,
        region=None if region is None else load_region(region),
        panels=Panels.MAP,
        truck=truck,
    )
    return _drawn(content)


def plot_timeline(
    instance: Instance,
    solution: Solution | None = None,
    *,
    truck: str | None = None,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
) -> Figure:
    """A lane for each truck, or with no solution for each request's windows."""
    return _drawn(
        gather(
            instance, solution, container_stock=container_stock, panels=Panels.TIMELINE, truck=truck
        )
    )


def plot_convergence(results: Result | Mapping[str, Result]) -> Figure:
    """Each criterion of the best plan against time, for one result or several by name."""
    named = results if isinstance(results, Mapping) else {"": results}
    with report_style():
        figure = InlineFigure(figsize=(7, 5), layout="constrained")
        panels = figure.subplots(len(Score._fields), sharex=True, height_ratios=(1, 1, 3))
        for axes, criterion in zip(panels, Score._fields, strict=True):
            for index, (name, result) in enumerate(named.items()):
                seconds = [*(point.elapsed_s for point in result.trace), result.runtime_s]
                scores = [*(point.score for point in result.trace), result.score]
                values = [getattr(score, criterion) for score in scores]
                axes.step(seconds, values, where="post", color=truck_colour(index), label=name)
            axes.set_ylabel(criterion)
            axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
            axes.yaxis.set_major_formatter("{x:,.0f}")
            axes.grid()
        panels[-1].set(xlabel="seconds", xlim=(0, None))
        if any(named):
            panels[-1].legend()
    return figure


def _drawn(content: Content) -> Figure:
    with report_style():
        return report_figure(content)
