"""How far each run was from the best over time, and the primal integral (Berthold, 2013)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ttcrp.bench.records import Run, RunStatus, criteria_of
from ttcrp.solver.objective import CRITERIA

Curve = list[tuple[float, float]]
"""From each of these seconds on, a gap from 0 to 1. The last is at the end of the time."""


def gap_curves(runs: Sequence[Run]) -> dict[tuple[str, str], list[Curve]]:
    """Each run's curve, by instance and algorithm. The time is the longest that a run took there.

    Runs that kept no trace, and those ranked by the weighted cost, have none.
    """
    by_instance, curves = defaultdict(list), defaultdict(list)
    for run in runs:
        by_instance[run.instance].append(run)
    for instance, own in by_instance.items():
        traced = [run for run in own if run.trace and run.objective != "weighted"]
        if not traced:
            continue
        best = min(run.criteria for run in own if run.status is RunStatus.VALID)
        end_s = max(max(run.runtime_s or 0, run.trace[-1][0]) for run in traced)
        for run in own:
            if run.trace or run.status is not RunStatus.VALID:
                gaps = (_gap(criteria, best) for criteria in run.prices or _criteria(run))
                steps = [(0.0, 1.0), *zip((at[0] for at in run.trace), gaps, strict=True)]
                curves[instance, run.algorithm].append([*steps, (end_s, steps[-1][1])])
    return curves


def primal_integral(curve: Curve) -> float:
    """The mean gap over the time, in percent."""
    area = sum((to_s - from_s) * gap for (from_s, gap), (to_s, _) in pairwise(curve))
    return 100 * (area / curve[-1][0] if curve[-1][0] else curve[-1][1])


def _criteria(run: Run) -> Iterator[list[float]]:
    for point in run.trace:
        yield [point[1 + CRITERIA.index(name)] for name in criteria_of(run.objective)]


def _gap(criteria: Sequence[float], best: Sequence[float]) -> float:
    """In the last criterion. It is 1 until the others are met: no travel makes up for a truck."""
    *first, last = criteria
    if first != list(best[:-1]):
        return 1.0
    return (last - best[-1]) / last if last > best[-1] else 0.0
