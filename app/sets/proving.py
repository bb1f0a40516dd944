"""Working out the lower bounds of a table's row, which are never taken on trust."""

from collections.abc import Iterator
from contextlib import suppress

from ttcrp.datasets.best_known import BestKnown, Bounds, Score
from ttcrp.problem import InputError, Instance
from ttcrp.validators import Verdict

NO_BOUNDS: Bounds = (0, 0, None)
PROOF_S = 120
PROVABLE_REQUESTS = 30
"""Unasked, the exact method gets PROOF_S seconds on instances of up to so many requests."""


def score_of(verdict: Verdict) -> Score:
    return verdict.unserved, verdict.trucks, verdict.travel


def proofs(instance: Instance, verdict: Verdict, known: Bounds, proof_s: float) -> Iterator[Bounds]:
    """Ever stronger bounds for a valid plan: those known, the relaxations', the exact method's."""
    score = score_of(verdict)
    yield known
    if known[2] is None:
        from ttcrp.solver.bounds import lower_bounds  # loads scipy, which few checks need

        relaxed = lower_bounds(instance, unserved=verdict.unserved, trucks=verdict.trucks)
        yield (known := strongest(known, carried(relaxed, score, score)))
    if known != score and proof_s:
        yield strongest(known, _exact_bounds(instance, verdict, proof_s))


def _exact_bounds(instance: Instance, verdict: Verdict, proof_s: float) -> Bounds:
    """It gives up once it has found a better plan, since this one then cannot be proved."""
    from ttcrp.solving import solve

    score = score_of(verdict)
    found = [score]
    with suppress(InputError):  # too large for the exact method, or with rules that it lacks
        result = solve(
            instance,
            algorithm="milp",
            time_limit_s=proof_s,
            initial=verdict.solution,
            on_best=lambda improvement, _: found.append(improvement.score),
            should_stop=lambda: min(found) < score,
        )
        return carried(result.bounds, result.score, score)
    return NO_BOUNDS


def carried(bounds: Bounds, proved_for: Score, score: Score) -> Bounds:
    """Those of the bounds on one valid plan that hold for another, and that it does not refute."""
    unserved, trucks, travel = bounds
    return (
        unserved if unserved <= score[0] else 0,
        trucks if score[0] <= proved_for[0] and trucks <= score[1] else 0,
        travel if score[:2] == proved_for[:2] and (travel or 0) <= score[2] else None,
    )


def carried_from(row: BestKnown | None, score: Score) -> Bounds:
    return carried(row.bounds, row.score, score) if row and row.is_checked else NO_BOUNDS


def strongest(*several: Bounds) -> Bounds:
    unserved, trucks, travels = zip(*several, strict=True)
    return max(unserved), max(trucks), max((t for t in travels if t is not None), default=None)


def reaches(values: Bounds, bounds: Bounds) -> bool:
    return all((value or 0) >= (bound or 0) for value, bound in zip(values, bounds, strict=True))
