"""Which of two algorithms is better over all instances, and whether that could be chance."""

from collections.abc import Iterable, Sequence
from itertools import combinations

from msgspec import Struct
from msgspec.structs import replace

from ttcrp.bench.summary import Summary, by_instance


class Comparison(Struct, frozen=True, kw_only=True):
    """`algorithm` against `other`, by their means on the `instances` where both have a valid run.

    `wins` are the instances where its F is lower. An instance on which the two differ is counted
    under the first criterion in which they do. `p_value` is that of Wilcoxon's two-sided
    signed-rank test on the relative differences in F, and None if there are none. `p_holm` allows
    for all pairs being tested at once, by Holm's method.
    """

    algorithm: str
    other: str
    instances: int
    wins: int
    ties: int
    losses: int
    differ_in_unserved: int
    differ_in_trucks: int
    differ_in_travel: int
    p_value: float | None
    p_holm: float | None = None


def compare(summaries: Sequence[Summary]) -> list[Comparison]:
    """A comparison for each pair of algorithms.

    The samples are the instances: runs of one instance under several seeds are not independent.
    """
    names = dict.fromkeys(row.algorithm for row in summaries)
    solved = by_instance(row for row in summaries if row.valid_runs).values()
    comparisons = [
        _comparison(a, b, [(rows[a], rows[b]) for rows in solved if a in rows and b in rows])
        for a, b in combinations(names, 2)
    ]
    return _with_holm(comparisons)


def _comparison(name: str, other: str, pairs: Sequence[tuple[Summary, Summary]]) -> Comparison:
    costs = [(a.mean_weighted_cost or 0, b.mean_weighted_cost or 0) for a, b in pairs]
    # Relative, or the largest instances would decide the test alone.
    differences = [(a - b) / (a + b) for a, b in costs if a != b]
    criteria = [_first_difference(a, b) for a, b in pairs]
    return Comparison(
        algorithm=name,
        other=other,
        instances=len(pairs),
        wins=sum(difference < 0 for difference in differences),
        ties=len(pairs) - len(differences),
        losses=sum(difference > 0 for difference in differences),
        differ_in_unserved=criteria.count("mean_unserved"),
        differ_in_trucks=criteria.count("mean_trucks"),
        differ_in_travel=criteria.count("mean_travel"),
        p_value=_signed_rank_p(differences) if differences else None,
    )


def _first_difference(a: Summary, b: Summary) -> str | None:
    criteria = ("mean_unserved", "mean_trucks", "mean_travel")
    return next((name for name in criteria if getattr(a, name) != getattr(b, name)), None)


def _signed_rank_p(differences: Iterable[float]) -> float:
    from scipy.stats import wilcoxon  # slow to load, and each run's process imports this package

    return float(wilcoxon(list(differences)).pvalue)


def _with_holm(comparisons: Sequence[Comparison]) -> list[Comparison]:
    tested = sorted(each.p_value for each in comparisons if each.p_value is not None)
    corrected: dict[float | None, float] = {}
    highest = 0.0
    for rank, p_value in enumerate(tested):
        highest = max(highest, min(1.0, (len(tested) - rank) * p_value))
        corrected[p_value] = highest
    return [replace(each, p_holm=corrected.get(each.p_value)) for each in comparisons]
