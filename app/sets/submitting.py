"""The gate to a table of best-known solutions: valid, and better than what is there."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

from msgspec import to_builtins
from msgspec.structs import replace

from ttcrp import formats
from ttcrp.datasets import catalog
from ttcrp.datasets.best_known import (
    BEST_KNOWN_FILE,
    HISTORY_FILE,
    BestKnown,
    Bounds,
    Record,
    best_known_bytes,
    figures_of,
    history_bytes,
    shipped_row,
)
from ttcrp.datasets.manifest import Entry, Facts
from ttcrp.formats.outputs import packed
from ttcrp.formats.text import StrPath
from ttcrp.problem import InputError, Instance, Solution
from ttcrp.sets import proving
from ttcrp.sets.changing import Change, changing
from ttcrp.sets.finding import InstanceSet, facts_of, open_set
from ttcrp.sets.proving import carried, carried_from, no_bounds, score_of, strongest
from ttcrp.solver.result import Multipliers
from ttcrp.validators import Verdict, validate

MAX_CREDIT_CHARACTERS = 500


class Candidate(NamedTuple):
    """A plan for the instance of this `name`. `bounds` are those that our solver proved with it."""

    name: str
    solution: Solution
    credit: str
    bounds: Bounds | None = None


class Submission(NamedTuple):
    """`previous` is the table's row before, and `row` the one that it has now."""

    accepted: bool
    verdict: Verdict
    previous: BestKnown | None
    row: BestKnown | None

    @property
    def outcome(self) -> str:
        if not self.verdict.valid:
            return "invalid"
        return "accepted" if self.accepted else "not-better"

    def data(self) -> dict[str, Any]:
        """As plain data. Only a valid solution has a `score`."""
        verdict, previous, row = self.verdict, self.previous, self.row
        figures = figures_of(verdict, is_priced=row.is_priced) if verdict and row else None
        is_best = row and figures and row.score == replace(row, **figures).score
        return {
            "outcome": self.outcome,
            "accepted": self.accepted,
            "score": figures,
            "previous": previous and previous.figures | {"credit": previous.credit},
            "optimal": bool(is_best and row and row.is_optimal),
            "violations": to_builtins(list(verdict.violations)),
        }


class _Finding(NamedTuple):
    """An instance's row as it should be. `plan` is its file, unless the set has that already."""

    entry: Entry
    seen: BestKnown | None
    row: BestKnown
    plan: bytes | None
    multipliers: tuple[str, bytes] | None = None


def open_for_change(source: StrPath) -> InstanceSet:
    """As `open_set`, but a bundled set's name is refused."""
    found = open_set(source)
    if found.folder == catalog.sets().get(str(source)):
        raise InputError(
            "a bundled set is part of the installed package, which an upgrade replaces",
            mend=f"Submit to a copy: ttcrp sets export {source} -o DIR",
        )
    return found


def submit(
    found: InstanceSet, name: str, solution: Solution, *, credit: str, **options: Any
) -> Submission:
    """`submit_all` for one plan."""
    return submit_all(found, [Candidate(name, solution, credit)], **options)[0]


def submit_all(
    found: InstanceSet,
    candidates: Iterable[Candidate],
    *,
    proof_s: float | None = None,
    afresh: bool = False,
    force: bool = False,
    on_instance: Callable[[str], None] = lambda name: None,
) -> list[Submission]:
    """Enters each instance's best valid plan if it beats the table's, all in one change.

    Of equal plans the first is taken. The row of each instance with a valid candidate gets checked
    bounds, which takes seconds where its unserved requests or trucks are new, or with `afresh`.
    `proof_s` is the time for the exact method: 0 for none, or None for the usual on small ones.
    """
    candidates = list(candidates)
    numbers = defaultdict(list)
    for number, candidate in enumerate(candidates):
        numbers[found.manifest.entry(candidate.name).name].append(number)
        if len(candidate.credit) > MAX_CREDIT_CHARACTERS:
            problem = f"the credit is longer than {MAX_CREDIT_CHARACTERS} characters"
            raise InputError(problem, place=candidate.name, mend="Shorten it.")
    before, findings = found.table(), []
    verdicts: dict[int, Verdict] = {}
    winners = {}
    for name, own in numbers.items():
        on_instance(name)
        entry = found.manifest.entry(name)
        instance = found.read_instance(entry)
        verdicts |= {number: validate(instance, candidates[number].solution) for number in own}
        if ranked := sorted((score_of(verdicts[n], instance), n) for n in own if verdicts[n]):
            seen, winners[name] = before.get(name), ranked[0][1]
            valid = [(candidates[number], verdicts[number]) for _, number in ranked]
            findings.append(_examine(found, entry, instance, seen, valid, proof_s, afresh))
    after, entered = before, set[str]()
    if findings:
        with changing(found.folder, unstored=found.manifest, force=force) as change:
            before = change.before.table()
            after, entered = _enter(change, findings)
    submissions = {}
    for name, own in numbers.items():
        for number in own:
            accepted = name in entered and number == winners[name]
            rows = before.get(name), after.get(name)
            submissions[number] = Submission(accepted, verdicts[number], *rows)
    return [submissions[number] for number in range(len(candidates))]


def _examine(
    found: InstanceSet,
    entry: Entry,
    instance: Instance,
    seen: BestKnown | None,
    valid: Sequence[tuple[Candidate, Verdict]],
    proof_s: float | None,
    afresh: bool,
) -> _Finding:
    """The slow part, which is done before the set is locked. The best of `valid` comes first."""
    candidate, verdict = valid[0]
    score = score_of(verdict, instance)
    facts, plan, multipliers = facts_of(instance), None, None
    stored = stored_verdict(found, seen, instance)
    if seen and stored and (stored_score := score_of(stored, instance)) <= score:
        is_matched = stored_score == score
        verdict, score, credit, file = stored, stored_score, seen.credit, seen.file
    elif seen and not seen.file and seen.is_checked and seen.score <= score:
        return _Finding(entry, seen, seen, None)
    else:
        is_matched, credit = True, candidate.credit
        file, plan = plan_file(entry, instance, verdict.solution)
    inherited = strongest(
        carried_from(seen, score),
        carried_from(shipped_row(facts.fingerprint, facts.travel_unit), score),
    )
    offered = (carried(c.bounds, score_of(v, instance), score) for c, v in valid if c.bounds)
    bounds = strongest(no_bounds(score), *offered)
    is_optimal = strongest(inherited, bounds) == score
    if not is_optimal and (is_matched or not (seen and seen.is_checked)):
        if proof_s is None:
            proof_s = proving.PROOF_S * (entry.requests <= proving.PROVABLE_REQUESTS)
        known = no_bounds(score) if afresh else inherited
        old = _stored_multipliers(found, seen)
        # A plan with other counts inherits no bound on travel, but the old multipliers give one.
        reused = old if known[-1] is None else []
        *_, (proved, fresh) = proving.proofs(instance, verdict, known, proof_s, reused)
        bounds = strongest(bounds, proved)
        if better := proving.stronger(fresh, proved, inherited):
            multipliers = proving.multipliers_file(entry.name, better, old)
    figures = figures_of(verdict, is_priced=bool(instance.costs))
    row = replace(_row(entry, facts, figures, credit, file), multipliers=seen and seen.multipliers)
    return _Finding(entry, seen, row.with_bounds(strongest(bounds, inherited)), plan, multipliers)


def _stored_multipliers(found: InstanceSet, row: BestKnown | None) -> list[Multipliers]:
    with suppress(InputError):  # a damaged file is written anew
        return proving.read_multipliers(found, row)
    return []


def plan_file(entry: Entry, instance: Instance, solution: Solution) -> tuple[str, bytes]:
    """The name and content of a best-known plan, in the manner of its instance's file."""
    format = "sol" if entry.is_text else "json"
    name = f"best-known/{entry.name}.{format}{'.gz' if entry.file.endswith('.gz') else ''}"
    return name, packed(name, formats.solution_bytes(solution, instance=instance, format=format))


def stored_verdict(found: InstanceSet, row: BestKnown | None, instance: Instance) -> Verdict | None:
    """A row counts for what its plan scores, whatever it says: nothing, if that is not valid."""
    with suppress(InputError):
        if plan := found.read_plan(row, instance):
            return validate(instance, plan) or None
    return None


def _enter(change: Change, findings: Sequence[_Finding]) -> tuple[dict[str, BestKnown], set[str]]:
    """The table as it will be, and the instances that get a new plan."""
    found, entered = change.before, set[str]()
    rows, history = found.table(), found.history()
    unchanged, told = dict(rows), {(record.instance, record.score) for record in history}
    for entry, seen, row, plan, multipliers in findings:
        if found.manifest.entry(entry.name).sha256 != entry.sha256:
            problem = f"{entry.name} was replaced while the solution was being checked"
            raise InputError(problem, file=found.folder, mend="Solve the new instance.")
        if (now := rows.get(entry.name)) and now != seen:  # another command came first
            if now.score <= row.score:
                row, now, plan = now, row, None
            row = row.with_bounds(strongest(row.bounds, carried_from(now, row.score)))
        if plan and row.file:
            old = rows.get(entry.name)
            if old and old.score > row.score and (entry.name, old.score) not in told:
                history.append(_record(old, None))
            history.append(_record(row, date.today()))
            change.remove([old.file] if old and old.file else [])
            change.write({row.file: plan})
            entered.add(entry.name)
        if multipliers:
            row = replace(row, multipliers=multipliers[0])
            change.write(dict([multipliers]))
        rows[entry.name] = row
    if rows != unchanged:
        in_order = (rows[each.name] for each in found.manifest.entries if each.name in rows)
        change.write({BEST_KNOWN_FILE: best_known_bytes(in_order)})
    if entered:
        change.write({HISTORY_FILE: history_bytes(history)})
    return rows, entered


def _row(
    entry: Entry, facts: Facts, figures: dict[str, Any], credit: str, file: str | None
) -> BestKnown:
    return BestKnown(
        instance=entry.name,
        **figures,
        unserved_bound=0,
        trucks_bound=0,
        travel_bound=None,
        credit=credit,
        file=file,
        instance_sha256=entry.sha256,
        fingerprint=facts.fingerprint,
        travel_unit=facts.travel_unit,
    )


def _record(row: BestKnown, day: date | None) -> Record:
    return Record(instance=row.instance, day=day, credit=row.credit, **row.figures)
