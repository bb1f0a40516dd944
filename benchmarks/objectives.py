"""The conflict between the three criteria on the authors' N-100-0, as in the paper's Fig. 2."""

import argparse

from matplotlib.figure import Figure

import ttcrp
from benchmarks.published import print_header, print_row, read_published
from ttcrp.solver import Score

OBJECTIVES = (
    "unserved,trucks,travel",
    "unserved,travel,trucks",
    "weighted",
    "unserved",
    "trucks",
    "travel",
)


def draw(scores: dict[str, Score], path: str) -> None:
    figure = Figure(figsize=(9, 2.6), layout="constrained")
    for axes, criterion in zip(figure.subplots(1, 3, sharey=True), Score._fields, strict=True):
        bars = axes.barh(list(scores), [getattr(score, criterion) for score in scores.values()])
        axes.bar_label(bars, fmt="{:,.0f}", padding=2)
        axes.set(title=criterion, xticks=[], xmargin=0.35, ylim=(len(scores) - 0.5, -0.5))
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.objectives", description=__doc__)
    parser.add_argument("instance", nargs="?", default="N-100-0")
    parser.add_argument("--algorithm", default="lns")
    parser.add_argument("--time-limit", type=float, default=3.0)
    parser.add_argument("--figure", metavar="FILE", help="also draw it, as .png or .svg")
    options = parser.parse_args()
    instance = read_published(options.instance)
    print_header(["objective", "unserved", "trucks", "travel, s"])
    scores = {}
    for objective in OBJECTIVES:
        scores[objective] = ttcrp.solve(
            instance,
            algorithm=options.algorithm,
            time_limit_s=options.time_limit,
            objective=objective,
        ).score
        print_row([f"`{objective}`", *(f"{value:,}" for value in scores[objective])])
    if options.figure:
        draw(scores, options.figure)


if __name__ == "__main__":
    main()
