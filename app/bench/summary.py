"""Means over seeds, as in Table 4 of the paper."""

import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence

from msgspec import Struct
from msgspec.structs import replace

from ttcrp.bench.records import Run, RunStatus


class Summary(Struct, frozen=True, kw_only=True):
    """One algorithm on one instance. Means are over the valid runs, and None if there is none.

    `std_travel` is the sample standard deviation, which takes two runs. `gap_percent` is the
    paper's GAP, 100 * (F of the baseline - F) / F of the baseline: above 0 is better.
    Travel and F are in `travel_unit`.
    """

    instance: str
    algorithm: str
    runs: int
    valid_runs: int
    mean_travel: float | None
    std_travel: float | None
    mean_trucks: float | None
    mean_unserved: float | None
    mean_runtime_s: float | None
    mean_weighted_cost: float | None
    gap_percent: float | None = None
    travel_unit: str | None = None


def summarise(runs: Iterable[Run], *, baseline: str | None = None) -> list[Summary]:
    """A summary for each instance and algorithm. The baseline is the first algorithm by default."""
    groups: dict[tuple[str, str], list[Run]] = defaultdict(list)
    for run in runs:
        groups[run.instance, run.algorithm].append(run)
        baseline = baseline or run.algorithm
    summaries = [_summary(group) for group in groups.values()]
    costs = {
        each.instance: each.mean_weighted_cost for each in summaries if each.algorithm == baseline
    }
    return [
        each if each.algorithm == baseline else _with_gap(each, costs.get(each.instance))
        for each in summaries
    ]


def by_instance(summaries: Iterable[Summary]) -> dict[str, dict[str, Summary]]:
    """The summaries by instance, and then by algorithm."""
    table: dict[str, dict[str, Summary]] = {}
    for row in summaries:
        table.setdefault(row.instance, {})[row.algorithm] = row
    return table


def _summary(runs: Sequence[Run]) -> Summary:
    valid = [run for run in runs if run.status is RunStatus.VALID]
    travels = [run.travel for run in valid if run.travel is not None]
    return Summary(
        instance=runs[0].instance,
        algorithm=runs[0].algorithm,
        runs=len(runs),
        valid_runs=len(valid),
        mean_travel=mean(travels),
        std_travel=statistics.stdev(travels) if len(travels) > 1 else None,
        mean_trucks=mean(run.trucks for run in valid),
        mean_unserved=mean(run.unserved for run in valid),
        mean_runtime_s=mean(run.runtime_s for run in valid),
        mean_weighted_cost=mean(run.weighted_cost for run in valid),
        travel_unit=runs[0].travel_unit,
    )


def mean(values: Iterable[float | None]) -> float | None:
    """The mean of the values that are known."""
    known = [value for value in values if value is not None]
    return statistics.fmean(known) if known else None


def _with_gap(summary: Summary, baseline_cost: float | None) -> Summary:
    cost = summary.mean_weighted_cost
    if cost is None or not baseline_cost:
        return summary
    return replace(summary, gap_percent=100 * (baseline_cost - cost) / baseline_cost)
