"""The gate to a table of best-known solutions: valid, and better than what is there."""

from typing import NamedTuple

from msgspec.structs import replace

from ttcrp.datasets.best_known import BEST_KNOWN_FILE, BestKnown, best_known_bytes
from ttcrp.datasets.stored import packed
from ttcrp.problem import InputError, Solution, formats
from ttcrp.problem.atomic import write_folder
from ttcrp.sets.finding import InstanceSet
from ttcrp.validators import Verdict, validate

Score = tuple[int, int, int]
Bounds = tuple[int, int, int | None]

_NO_BOUNDS: Bounds = (0, 0, None)


class Submission(NamedTuple):
    """`previous` is the table's row before, which stays unless the solution is `accepted`."""

    accepted: bool
    verdict: Verdict
    previous: BestKnown | None


def submit(
    found: InstanceSet, name: str, solution: Solution, *, credit: str, bounds: Bounds = _NO_BOUNDS
) -> Submission:
    """Stores `solution` if it is valid and better. Stronger `bounds` are kept even if it is not."""
    entry = found.manifest.entry(name)
    instance = found.read_instance(entry)
    verdict = validate(instance, solution)
    rows = found.best_known()
    previous = rows.get(entry.name)
    if not verdict.valid:
        return Submission(False, verdict, previous)
    score = (verdict.unserved, verdict.trucks, verdict.travel)
    files = {}
    if previous is None or score < previous.score:
        file = f"best-known/{entry.name}.json{'.gz' if entry.file.endswith('.gz') else ''}"
        files[file] = packed(file, formats.solution_bytes(verdict.solution, instance=instance))
        best = BestKnown(
            instance=entry.name,
            unserved=verdict.unserved,
            trucks=verdict.trucks,
            travel=verdict.travel,
            unserved_bound=0,
            trucks_bound=0,
            travel_bound=None,
            credit=credit,
            file=file,
            instance_sha256=entry.sha256,
        )
    else:
        best = previous
    accepted = bool(files)
    best = _with_bounds(best, bounds, proved_for=score)
    if previous is not None:
        best = _with_bounds(best, previous.bounds, proved_for=previous.score)
    if best != previous:
        rows[entry.name] = best
        in_order = (rows[each.name] for each in found.manifest.entries if each.name in rows)
        write_folder(found.folder, files | {BEST_KNOWN_FILE: best_known_bytes(in_order)})
    return Submission(accepted, verdict, previous)


def contradicts(score: Score, bounds: Bounds) -> bool:
    """Whether a solution lies below a bound that is said to hold for it."""
    return any(value < (bound or 0) for value, bound in zip(score, bounds, strict=True))


def _with_bounds(best: BestKnown, bounds: Bounds, *, proved_for: Score) -> BestKnown:
    """The row with the stronger of each bound. `proved_for` is no better than the row's score.

    A bound on travel says nothing of a solution that differs in unserved requests or trucks.
    """
    unserved, trucks, travel = bounds
    if proved_for[:2] != best.score[:2] or travel is None:
        travel = best.travel_bound
    stronger = replace(
        best,
        unserved_bound=max(unserved, best.unserved_bound),
        trucks_bound=max(trucks, best.trucks_bound),
        travel_bound=travel and max(travel, best.travel_bound or 0),
    )
    if contradicts(stronger.score, stronger.bounds):
        raise InputError(
            f"a valid solution scores {stronger.score}, below the bounds {stronger.bounds}",
            place=best.instance,
            mend=f"A bound is wrong: correct it in {BEST_KNOWN_FILE}, and report it.",
        )
    return stronger
