"""Means over seeds, as in Table 4 of the paper, and the order in which they rank."""

import statistics
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from msgspec import Struct
from msgspec.structs import replace

from ttcrp.bench.convergence import gap_curves, primal_integral
from ttcrp.bench.records import Run, RunStatus, criteria_of
from ttcrp.solver.objective import COST_OBJECTIVE, DEFAULT_OBJECTIVE


class Summary(Struct, frozen=True, kw_only=True):
    """One algorithm on one instance. Means are over the valid runs, and None if there is none.

    `std_travel` is the sample standard deviation, which takes two runs. `gap_percent` is the
    paper's GAP, 100 * (F of the baseline - F) / F of the baseline: above 0 is better.
    Travel and F are in `travel_unit`. `rank` is its place on this instance, from 1: equals share
    the mean of their places, and one with no valid run comes last. `primal_integral_percent` is
    its mean gap to the instance's best run over the time, and 100 while that has no meaning.
    Under the objective "cost", the bill takes the place of F, and there is a GAP only between
    those that strand as many requests.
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
    objective: str = DEFAULT_OBJECTIVE
    rank: float | None = None
    primal_integral_percent: float | None = None
    mean_stranded: float | None = None
    mean_cost: float | None = None
    std_cost: float | None = None

    @property
    def is_by_cost(self) -> bool:
        return self.objective == COST_OBJECTIVE

    @property
    def criteria(self) -> tuple[float, ...]:
        """The least is the best: the share of runs that failed, and then the objective's means."""
        means = (getattr(self, f"mean_{name}") or 0 for name in criteria_of(self.objective))
        return 1 - self.valid_runs / self.runs, *means


def summarise(runs: Iterable[Run], *, baseline: str | None = None) -> list[Summary]:
    """A summary for each instance and algorithm. The baseline is the first algorithm by default."""
    groups: dict[tuple[str, str], list[Run]] = defaultdict(list)
    for run in runs:
        groups[run.instance, run.algorithm].append(run)
        baseline = baseline or run.algorithm
    curves = gap_curves([run for group in groups.values() for run in group])
    summaries = [
        replace(_summary(group), primal_integral_percent=mean(map(primal_integral, curves[key])))
        for key, group in groups.items()
    ]
    table, last = by_instance(summaries), len({algorithm for _, algorithm in groups})
    return [_placed(each, table[each.instance], baseline, last) for each in summaries]


def by_instance(summaries: Iterable[Summary]) -> dict[str, dict[str, Summary]]:
    """The summaries by instance, and then by algorithm."""
    table: dict[str, dict[str, Summary]] = {}
    for row in summaries:
        table.setdefault(row.instance, {})[row.algorithm] = row
    return table


def _summary(runs: Sequence[Run]) -> Summary:
    valid = [run for run in runs if run.status is RunStatus.VALID]
    return Summary(
        instance=runs[0].instance,
        algorithm=runs[0].algorithm,
        runs=len(runs),
        valid_runs=len(valid),
        mean_travel=mean(run.travel for run in valid),
        std_travel=_deviation(run.travel for run in valid),
        mean_trucks=mean(run.trucks for run in valid),
        mean_unserved=mean(run.unserved for run in valid),
        mean_runtime_s=mean(run.runtime_s for run in valid),
        mean_weighted_cost=mean(run.weighted_cost for run in valid),
        travel_unit=runs[0].travel_unit,
        objective=runs[0].objective,
        mean_stranded=mean(run.stranded for run in valid),
        mean_cost=mean(run.cost for run in valid),
        std_cost=_deviation(run.cost for run in valid),
    )


def _deviation(values: Iterable[int | None]) -> float | None:
    known = [value for value in values if value is not None]
    return statistics.stdev(known) if len(known) > 1 else None


def mean(values: Iterable[float | None]) -> float | None:
    """The mean of the values that are known."""
    known = [value for value in values if value is not None]
    return statistics.fmean(known) if known else None


def _placed(row: Summary, rows: Mapping[str, Summary], baseline: str | None, last: int) -> Summary:
    others = [other.criteria for other in rows.values() if other is not row]
    ahead = sum(criteria < row.criteria for criteria in others) + others.count(row.criteria) / 2
    row = replace(row, rank=1 + ahead if row.valid_runs else last)
    if row.algorithm == baseline or not (base := rows.get(baseline or "")):
        return row
    own, other = (e.mean_cost if e.is_by_cost else e.mean_weighted_cost for e in (row, base))
    if own is None or not other or (row.is_by_cost and row.mean_stranded != base.mean_stranded):
        return row
    return replace(row, gap_percent=100 * (other - own) / other)
