"""Which of two algorithms is better over all instances, and whether that could be chance."""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations

from msgspec import Struct
from msgspec.structs import replace

from ttcrp.bench.records import criteria_of
from ttcrp.bench.summary import Summary, by_instance
from ttcrp.solver.objective import COST_OBJECTIVE


class Comparison(Struct, frozen=True, kw_only=True):
    """`algorithm` against `other`, by their means on the `instances` that both have tried.

    `wins` are the instances where it has fewer failed runs, or else is better by the objective. One
    on which the two differ is counted under the first criterion in which they do. `p_value` is that
    of Wilcoxon's two-sided signed-rank test, and None if they never differ. `p_holm` allows for all
    pairs being tested at once, by Holm's method. Under the objective "cost", only stranded
    requests count as unserved.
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
    differ_in_valid: int = 0
    differ_in_cost: int = 0


def compare(summaries: Sequence[Summary]) -> list[Comparison]:
    """A comparison for each pair of algorithms.

    The samples are the instances: runs of one instance under several seeds are not independent.
    """
    names = dict.fromkeys(row.algorithm for row in summaries)
    tried = by_instance(summaries).values()
    comparisons = [
        _comparison(a, b, [(rows[a], rows[b]) for rows in tried if a in rows and b in rows])
        for a, b in combinations(names, 2)
    ]
    return _with_holm(comparisons)


def _comparison(name: str, other: str, pairs: Sequence[tuple[Summary, Summary]]) -> Comparison:
    differing = [_first_difference(a, b) for a, b in pairs if a.criteria != b.criteria]
    criteria, differences = [each[0] for each in differing], [each[1] for each in differing]
    return Comparison(
        algorithm=name,
        other=other,
        instances=len(pairs),
        wins=sum(difference < 0 for difference in differences),
        ties=len(pairs) - len(differences),
        losses=sum(difference > 0 for difference in differences),
        differ_in_unserved=criteria.count("unserved") + criteria.count("stranded"),
        differ_in_trucks=criteria.count("trucks"),
        differ_in_travel=criteria.count("travel"),
        differ_in_valid=criteria.count("valid"),
        differ_in_cost=criteria.count("cost"),
        p_value=_signed_rank_p(differences) if differences else None,
    )


def _first_difference(a: Summary, b: Summary) -> tuple[str, float]:
    """The criterion, and a difference that outweighs any in a later criterion.

    It is relative, or the largest instances would decide the test alone.
    """
    names = ["valid", *criteria_of(a.objective)]
    place = next(at for at in range(len(names)) if a.criteria[at] != b.criteria[at])
    own, other = a.criteria[place], b.criteria[place]
    later = len(names) - 1 - place
    later += later > 0 and a.objective == COST_OBJECTIVE  # to weigh as they do on other instances
    return names[place], math.copysign(later + abs(own - other) / (own + other), own - other)


def _signed_rank_p(differences: Iterable[float]) -> float:
    from scipy.stats import wilcoxon  # slow to load

    return float(wilcoxon(list(differences)).pvalue)


def _with_holm(comparisons: Sequence[Comparison]) -> list[Comparison]:
    tested = sorted(each.p_value for each in comparisons if each.p_value is not None)
    corrected: dict[float | None, float] = {}
    highest = 0.0
    for rank, p_value in enumerate(tested):
        highest = max(highest, min(1.0, (len(tested) - rank) * p_value))
        corrected[p_value] = highest
    return [replace(each, p_holm=corrected.get(each.p_value)) for each in comparisons]
