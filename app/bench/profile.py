"""A performance profile (Dolan and Moré, 2002) of the algorithms' costs."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import cycle

from msgspec import Struct

from ttcrp.bench.summary import Summary, by_instance

_FIGURE_INCHES = (6.4, 4.0)
_LINEAR_BELOW_PERCENT = 0.1


class ProfileStep(Struct, frozen=True):
    """On `instances_percent` of the instances, mean F is within `excess_percent` of the best."""

    algorithm: str
    excess_percent: float
    instances_percent: float


def performance_profile(summaries: Sequence[Summary]) -> list[ProfileStep]:
    """Each algorithm's steps from an excess of 0 up, over the instances that all of them tried.

    One that has no valid run on some instance never reaches 100%.
    """
    excesses: dict[str, list[float]] = {row.algorithm: [] for row in summaries}
    shared = [rows for rows in by_instance(summaries).values() if len(rows) == len(excesses)]
    for rows in shared:
        costs = {name: row.mean_weighted_cost or 0 for name, row in rows.items() if row.valid_runs}
        best = min(costs.values(), default=0)
        for name, cost in costs.items():
            if best or not cost:  # nothing is within a percentage of 0
                excesses[name].append(100 * (cost - best) / (best or 1))
    steps = []
    for name, values in excesses.items() if shared else ():
        values.sort()
        for excess in sorted({0.0, *values}):
            steps.append(
                ProfileStep(name, excess, 100 * bisect_right(values, excess) / len(shared))
            )
    return steps


def profile_svg(steps: Sequence[ProfileStep]) -> bytes:
    from matplotlib.figure import Figure

    from ttcrp.report.drawing import report_style, saved
    from ttcrp.report.style import truck_colour

    names = list(dict.fromkeys(step.algorithm for step in steps))
    right = 2 * max([_LINEAR_BELOW_PERCENT, *(step.excess_percent for step in steps)])
    with report_style():
        figure = Figure(figsize=_FIGURE_INCHES, layout="constrained")
        axes = figure.subplots()
        for (index, name), dashes in zip(enumerate(names), cycle(("-", "--", "-.", ":"))):
            own = [step for step in steps if step.algorithm == name]
            excesses = [*(step.excess_percent for step in own), right]
            shares = [step.instances_percent for step in (*own, own[-1])]
            axes.step(excesses, shares, dashes, where="post", color=truck_colour(index))
        # Travel changes F by tenths of a percent, and one unserved request by tens of percents.
        axes.set_xscale("symlog", linthresh=_LINEAR_BELOW_PERCENT)
        axes.xaxis.set_major_formatter("{x:,g}")
        axes.set(xlim=(0, right), ylim=(-2, 102))
        axes.set(xlabel="mean weighted cost above the best, %", ylabel="instances within that, %")
        axes.grid()
        figure.legend(axes.lines, names, loc="outside right upper")
        return saved(figure, "svg")
