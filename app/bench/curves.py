"""A campaign's two figures: the performance profile (Dolan and Moré, 2002), and convergence."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import cycle
from operator import itemgetter
from statistics import fmean

from msgspec import Struct

from ttcrp.bench.convergence import Curve, gap_curves
from ttcrp.bench.records import Run
from ttcrp.bench.summary import Summary, by_instance

_FIGURE_INCHES = (6.4, 4.0)
_LINEAR_BELOW_PERCENT = 0.1
_MOMENTS_DRAWN = 200


class ProfileStep(Struct, frozen=True):
    """On `instances_percent` of the instances, it is within `excess_percent` of the best."""

    algorithm: str
    excess_percent: float
    instances_percent: float


def performance_profile(summaries: Sequence[Summary]) -> list[ProfileStep]:
    """Each algorithm's steps from an excess of 0 up, over the instances that all of them tried.

    The excess is in the objective's last criterion. Where it fails more often than the best, or is
    worse in an earlier criterion, it is within no excess, and so never reaches 100%.
    """
    excesses: dict[str, list[float]] = {row.algorithm: [] for row in summaries}
    shared = [rows for rows in by_instance(summaries).values() if len(rows) == len(excesses)]
    for rows in shared:
        *needed, best = min(row.criteria for row in rows.values())
        for name, row in rows.items():
            *first, last = row.criteria
            if row.valid_runs and first == needed and (best or not last):  # no percentage of 0
                excesses[name].append(100 * (last - best) / (best or 1))
    steps = []
    for name, values in excesses.items() if shared else ():
        values.sort()
        for excess in sorted({0.0, *values}):
            steps.append(
                ProfileStep(name, excess, 100 * bisect_right(values, excess) / len(shared))
            )
    return steps


def profile_svg(steps: Sequence[ProfileStep]) -> bytes:
    right = 2 * max([_LINEAR_BELOW_PERCENT, *(step.excess_percent for step in steps)])
    lines: dict[str, Curve] = {}
    for step in steps:
        lines.setdefault(step.algorithm, []).append((step.excess_percent, step.instances_percent))
    ended = {name: [*line, (right, line[-1][1])] for name, line in lines.items()}
    labels = "travel or cost above the best, if otherwise as good, %", "instances within that, %"
    return _steps_svg(ended, *labels, logarithmic="x")


def convergence_svg(runs: Sequence[Run]) -> bytes | None:
    """Each algorithm's mean gap to the best run, over time; None if no run has a trace."""
    curves: dict[str, list[Curve]] = {}
    for (_, algorithm), own in gap_curves(runs).items():
        curves.setdefault(algorithm, []).extend(own)
    if not curves:
        return None
    end_s = max(curve[-1][0] for own in curves.values() for curve in own)
    moments_s = [end_s * step / _MOMENTS_DRAWN for step in range(_MOMENTS_DRAWN + 1)]

    def percent(own: Sequence[Curve], at_s: float) -> float:
        return 100 * fmean(
            curve[bisect_right(curve, at_s, key=itemgetter(0)) - 1][1] for curve in own
        )

    lines = {
        name: [(at_s, percent(own, at_s)) for at_s in moments_s] for name, own in curves.items()
    }
    return _steps_svg(lines, "seconds", "mean gap to the best run, %", logarithmic="y")


def _steps_svg(lines: Mapping[str, Curve], x: str, y: str, *, logarithmic: str) -> bytes:
    from matplotlib.figure import Figure

    from ttcrp.report.figure.drawing import report_style, saved
    from ttcrp.report.style import truck_colour

    with report_style():
        figure = Figure(figsize=_FIGURE_INCHES, layout="constrained")
        axes = figure.subplots()
        for (index, line), dashes in zip(enumerate(lines.values()), cycle(("-", "--", "-.", ":"))):
            axes.step(*zip(*line, strict=True), dashes, where="post", color=truck_colour(index))
        # Differences run from tenths of a percent to a hundred.
        getattr(axes, f"set_{logarithmic}scale")("symlog", linthresh=_LINEAR_BELOW_PERCENT)
        getattr(axes, f"{logarithmic}axis").set_major_formatter("{x:,g}")
        axes.set(xlabel=x, ylabel=y, xlim=(0, None))
        axes.set_ylim((-2, 102) if logarithmic == "x" else (-0.01, 130))
        axes.grid()
        figure.legend(axes.lines, list(lines), loc="outside right upper")
        return saved(figure, "svg")
