"""Working out the lower bounds of a table's row, which are never taken on trust."""

from collections.abc import Iterator, Sequence
from typing import Literal

import msgspec

from ttcrp import solver
from ttcrp.datasets.best_known import BestKnown, Bounds, Score
from ttcrp.datasets.stored import unpacked
from ttcrp.formats.outputs import packed
from ttcrp.problem import InputError, Instance
from ttcrp.problem.limits import MIB, check_version
from ttcrp.sets.finding import InstanceSet
from ttcrp.solver.objective import Price
from ttcrp.solver.result import Multipliers
from ttcrp.validators import Verdict

PROOF_S = 120
PROVABLE_REQUESTS = 30
"""Unasked, the search for bounds gets PROOF_S seconds on instances of up to so many requests."""

_VERSION = 1
_MAX_MULTIPLIERS_BYTES = 64 * MIB


class _Stored(msgspec.Struct, kw_only=True):
    format: Literal["ttcrp-multipliers"]
    version: int
    levels: list[Multipliers]


def score_of(verdict: Verdict, instance: Instance) -> Score:
    if instance.costs:
        return verdict.stranded, verdict.cost
    return verdict.unserved, verdict.trucks, verdict.travel


def proofs(
    instance: Instance,
    verdict: Verdict,
    known: Bounds,
    proof_s: float,
    stored: Sequence[Multipliers] = (),
) -> Iterator[tuple[Bounds, list[Multipliers]]]:
    """Ever stronger bounds for a valid plan, each with any new multipliers that led to them.

    They are those known, those that need no search, what `stored` multipliers confirm, and then a
    search's.
    """
    score = score_of(verdict, instance)
    yield known, []
    if known[-1] is None:
        yield (known := strongest(known, _unsearched(instance, score))), []
    if known != score and stored:
        yield (known := strongest(known, _confirmed(instance, score, known, stored))), []
    if known != score and proof_s:
        found, multipliers = _searched(instance, verdict, proof_s, known, stored)
        yield strongest(known, found), multipliers


def _unsearched(instance: Instance, score: Score) -> Bounds:
    from ttcrp.solver.bounds import lower_bounds  # loads scipy, which few checks need

    if instance.costs:
        return _confirmed(instance, score, no_bounds(score), ())
    return carried(lower_bounds(instance, unserved=score[0], trucks=score[1]), score, score)


def _confirmed(
    instance: Instance, score: Score, known: Bounds, stored: Sequence[Multipliers]
) -> Bounds:
    from ttcrp.solver import milp

    if instance.costs:
        return milp.confirm_price(instance, Price(*score), stored)
    return milp.confirm_bounds(instance, solver.Score(*score), _of_solver(known), stored)


def _searched(
    instance: Instance,
    verdict: Verdict,
    proof_s: float,
    known: Bounds,
    stored: Sequence[Multipliers],
) -> tuple[Bounds, list[Multipliers]]:
    from ttcrp.solver import milp

    milp.prepare()
    plan, score = verdict.solution, score_of(verdict, instance)
    if instance.costs:
        least, _, multipliers = milp.prove_price(
            instance, plan, Price(*score), time_limit_s=proof_s, multipliers=stored
        )
        return least, multipliers
    bounds, _, multipliers = milp.prove_bounds(
        instance,
        plan,
        solver.Score(*score),
        time_limit_s=proof_s,
        known=_of_solver(known),
        multipliers=stored,
    )
    return bounds, multipliers


def _of_solver(bounds: Bounds) -> solver.Bounds:
    unserved, trucks, travel = bounds
    return solver.Bounds(unserved or 0, trucks or 0, travel)


def stronger(found: Sequence[Multipliers], proved: Bounds, before: Bounds) -> list[Multipliers]:
    """Those whose criterion has a higher bound than before. The last is the travel or the cost."""
    risen = [(new or 0) > (old or 0) for new, old in zip(proved, before, strict=True)]
    return [each for each in found if risen[-1 if each.weights.travel else each.weights.index(1)]]


def read_multipliers(found: InstanceSet, row: BestKnown | None) -> list[Multipliers]:
    if not (row and row.multipliers):
        return []
    path = found.path(row.multipliers)
    mend = "Restore it, or take `multipliers` out of its row in the table."
    if len(data := unpacked(path)) > _MAX_MULTIPLIERS_BYTES:
        raise InputError("it is too large to hold multipliers", file=path, mend=mend)
    try:
        stored = msgspec.json.decode(data, type=_Stored)
    except (msgspec.DecodeError, UnicodeError) as error:
        raise InputError(f"not a file of multipliers: {error}", file=path, mend=mend) from None
    check_version(stored.version, _VERSION, file=path)
    return stored.levels


def multipliers_file(
    instance: str, new: Sequence[Multipliers], old: Sequence[Multipliers]
) -> tuple[str, bytes]:
    """Its name and content. The `old` ones stay for the criteria that have no `new` ones."""
    levels = {each.weights: each for each in (*old, *new)}
    stored = _Stored(format="ttcrp-multipliers", version=_VERSION, levels=[*levels.values()])
    name = f"best-known/{instance}.multipliers.json.gz"
    return name, packed(name, msgspec.json.encode(stored))


def carried(bounds: Bounds, proved_for: Score, score: Score) -> Bounds:
    """Those of the bounds on one valid plan that hold for another, and that it does not refute."""
    *first, last = bounds
    return (
        *(
            bound if score[:at] <= proved_for[:at] and (bound or 0) <= score[at] else 0
            for at, bound in enumerate(first)
        ),
        last if score[:-1] == proved_for[:-1] and (last or 0) <= score[-1] else None,
    )


def no_bounds(score: Score) -> Bounds:
    return *(0 for _ in score[:-1]), None


def carried_from(row: BestKnown | None, score: Score) -> Bounds:
    return carried(row.bounds, row.score, score) if row and row.is_checked else no_bounds(score)


def strongest(*several: Bounds) -> Bounds:
    columns = zip(*several, strict=True)
    return tuple(max((b for b in bounds if b is not None), default=None) for bounds in columns)


def reaches(values: Bounds, bounds: Bounds) -> bool:
    return all((value or 0) >= (bound or 0) for value, bound in zip(values, bounds, strict=True))
