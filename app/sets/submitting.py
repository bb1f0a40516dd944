"""The gate to a table of best-known solutions: valid, and better than what is there."""

from typing import Any, NamedTuple

from msgspec import to_builtins
from msgspec.structs import replace

from ttcrp.datasets.best_known import BEST_KNOWN_FILE, BestKnown, best_known_bytes
from ttcrp.datasets.manifest import Entry
from ttcrp.formats import solution_bytes
from ttcrp.formats.atomic import packed, write_folder
from ttcrp.formats.locking import locked_folder
from ttcrp.problem import InputError, Instance, Solution
from ttcrp.sets.finding import InstanceSet, open_set
from ttcrp.validators import Verdict, validate

Score = tuple[int, int, int]
Bounds = tuple[int, int, int | None]


class Submission(NamedTuple):
    """`previous` is the table's row before, which stays unless the solution is `accepted`."""

    accepted: bool
    verdict: Verdict
    previous: BestKnown | None

    @property
    def outcome(self) -> str:
        if not self.verdict.valid:
            return "invalid"
        return "accepted" if self.accepted else "not-better"

    def data(self) -> dict[str, Any]:
        """As plain data. Only a valid solution has a `score`."""
        verdict, previous = self.verdict, self.previous
        return {
            "outcome": self.outcome,
            "accepted": self.accepted,
            "score": _score_data(verdict) if verdict.valid else None,
            "previous": previous and _score_data(previous) | {"credit": previous.credit},
            "violations": to_builtins(list(verdict.violations)),
        }


def _score_data(scored: Verdict | BestKnown) -> dict[str, Any]:
    return {"unserved": scored.unserved, "trucks": scored.trucks, "travel": scored.travel}


def submit(
    found: InstanceSet, name: str, solution: Solution, *, credit: str, bounds: Bounds | None = None
) -> Submission:
    """Stores `solution` if it is valid and better. Stronger bounds are kept even if it is not.

    `bounds` are those that a solver proved along with it; without them, they are worked out here.
    """
    entry = found.manifest.entry(name)
    instance = found.read_instance(entry)
    verdict = validate(instance, solution)
    if not verdict.valid:
        return Submission(False, verdict, found.best_known().get(entry.name))
    bounds = bounds or _lower_bounds(instance, verdict)
    with locked_folder(found.folder):
        found = open_set(found.folder)  # another command may have changed it meanwhile
        if found.manifest.entry(name).sha256 != entry.sha256:
            problem = f"{entry.name} was replaced while the solution was being checked"
            raise InputError(problem, file=found.folder, mend="Solve the new instance.")
        return _enter(found, found.manifest.entry(name), instance, verdict, credit, bounds)


def _enter(
    found: InstanceSet,
    entry: Entry,
    instance: Instance,
    verdict: Verdict,
    credit: str,
    bounds: Bounds,
) -> Submission:
    rows = found.best_known()
    previous, new = rows.get(entry.name), _row(entry, verdict, credit)
    best = previous if previous and previous.score <= new.score else new
    accepted = best is new
    best = _with_bounds(best, bounds, proved_for=new.score)
    if previous:
        best = _with_bounds(best, previous.bounds, proved_for=previous.score)
    files = {}
    if accepted:
        files[new.file] = packed(new.file, solution_bytes(verdict.solution, instance=instance))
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


def _lower_bounds(instance: Instance, verdict: Verdict) -> Bounds:
    from ttcrp.solver.bounds import lower_bounds  # loads scipy, which checking a set does not need

    return lower_bounds(instance, unserved=verdict.unserved, trucks=verdict.trucks)


def _row(entry: Entry, verdict: Verdict, credit: str) -> BestKnown:
    return BestKnown(
        instance=entry.name,
        unserved=verdict.unserved,
        trucks=verdict.trucks,
        travel=verdict.travel,
        unserved_bound=0,
        trucks_bound=0,
        travel_bound=None,
        credit=credit,
        file=f"best-known/{entry.name}.json{'.gz' if entry.file.endswith('.gz') else ''}",
        instance_sha256=entry.sha256,
    )
