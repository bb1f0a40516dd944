"""Checking a set's files against its manifest, and its table against the rules and the proofs."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from ttcrp import formats
from ttcrp.datasets import catalog
from ttcrp.datasets.best_known import BEST_KNOWN_FILE, BestKnown, figures_of, read_rows
from ttcrp.datasets.manifest import Entry, Origin
from ttcrp.datasets.statistics import statistics
from ttcrp.datasets.stored import checksum
from ttcrp.formats.notes import note
from ttcrp.formats.text import StrPath
from ttcrp.generating import generate_checked
from ttcrp.generator import GENERATOR_VERSION, load_recipe
from ttcrp.geodata import Region
from ttcrp.loading import load_region
from ttcrp.problem import InputError, Instance
from ttcrp.sets.finding import InstanceSet, facts_of, shipped_best_known
from ttcrp.sets.proving import PROOF_S, carried_from, proofs, reaches, read_multipliers
from ttcrp.sets.writing import region_checksum
from ttcrp.validators import Verdict, validate

REGION_FOLDER = "region"


def check_set(
    found: InstanceSet,
    *,
    proves_bounds: bool = True,
    trusts_shipped: bool = True,
    proof_s: float | None = None,
    on_instance: Callable[[str], None] = lambda name: None,
) -> list[str]:
    """Every way in which the set differs from what it says of itself.

    `trusts_shipped` spares the proof of a bound that comes with ttcrp for that very instance.
    """
    proof_s = PROOF_S if proof_s is None else proof_s
    stated = read_rows(found.folder / BEST_KNOWN_FILE)
    rows, counts = {row.instance: row for row in stated}, Counter(row.instance for row in stated)
    faults = [f"{name}: the table has {n} rows for it" for name, n in counts.items() if n > 1]
    for entry in found.manifest.entries:
        on_instance(entry.name)
        row = rows.pop(entry.name, None)
        try:
            instance = found.read_instance(entry)
            faults += (f"{entry.name}: {fault}" for fault in _entry_faults(found, entry, instance))
            if row is None:
                continue
            plan = found.read_plan(row, instance)
            verdict = None if plan is None else validate(instance, plan)
            is_hidden = entry.name in found.manifest.hidden
            fault = _row_fault(row, entry, instance, verdict, is_hidden=is_hidden)
            if verdict and not fault and proves_bounds:
                fault = _bounds_fault(found, row, instance, verdict, trusts_shipped, proof_s)
            faults += [f"{entry.name}: {fault}"] if fault else []
        except InputError as error:
            faults.append(str(error))
    faults += [f"{name}: has a best-known solution but is not in the manifest" for name in rows]
    listed = {found.folder / entry.file for entry in found.manifest.entries}
    present = {
        path
        for group in {entry.group for entry in found.manifest.entries if entry.index is not None}
        for ending in ("json", "json.gz", "vrp")
        for path in found.folder.glob(f"{group}-*.{ending}")
    }
    return faults + [f"{path}: is not in the manifest" for path in sorted(present - listed)]


def check_regeneration(found: InstanceSet, *, region: StrPath | None = None) -> list[str]:
    """The instances that their recorded recipe does not give again."""
    faults = []
    for batch in found.manifest.batches:
        origin = _regenerable(batch.origin, found)
        roads, recipe = region_of(found, origin, region), load_recipe(origin.recipe)
        for entry in batch.instances:
            again, _ = generate_checked(
                roads, recipe, requests=entry.requests, index=entry.index or 0
            )
            if not _is_same(found, entry, again):
                faults.append(f"{entry.name}: its recipe gives another instance")
    return faults


def _is_same(found: InstanceSet, entry: Entry, again: Instance) -> bool:
    """Byte for byte. A copy may have been through the text format, which has no labels."""
    if checksum(formats.instance_bytes(again)) == entry.sha256:
        return True
    as_text = partial(formats.instance_bytes, format="vrp")
    return entry.facts is not None and as_text(found.read_instance(entry)) == as_text(again)


def region_of(found: InstanceSet, origin: Origin, folder: StrPath | None) -> Region:
    """The region that a batch was generated on: in `folder`, or else wherever it usually lies."""
    usual = (
        *catalog.regions().values(),
        found.folder / REGION_FOLDER,
        found.folder / f"{REGION_FOLDER}-{origin.region_sha256[:8]}",
        *(beside / origin.region for beside in (found.folder.resolve().parent, Path())),
    )
    for place in [folder] if folder else usual:
        with suppress(*([] if folder else [InputError])):
            if region_checksum(region := load_region(place)) == origin.region_sha256:
                return region
    raise InputError(
        f"the set was generated on another region, named {origin.region}",
        file=folder,
        mend="Give that region's folder with --region.",
    )


def _regenerable(origin: Origin | None, found: InstanceSet) -> Origin:
    mend = "Check it without --regenerate."
    if origin is None:
        problem = "it has instances that ttcrp did not generate"
    elif origin.is_hidden and not origin.secret:
        problem = "it is a copy of a hidden set, which only its organiser can regenerate"
    elif origin.generator_version != GENERATOR_VERSION:
        problem = f"it is from generator {origin.generator_version}; this is {GENERATOR_VERSION}"
        mend = "Check it without --regenerate, or with the release of ttcrp that wrote it."
    else:
        return origin
    raise InputError(problem, file=found.folder, mend=mend)


def _entry_faults(found: InstanceSet, entry: Entry, instance: Instance) -> Iterator[str]:
    name = entry.name if entry.index is None else instance.name
    if (name, len(instance.requests)) != (entry.name, entry.requests):
        yield f"its file holds {instance.name}, of {len(instance.requests)} requests"
    for key, value in statistics(instance).items():
        if entry.statistics.get(key, value) != value:
            yield f"{key} is {value}, but the manifest says {entry.statistics[key]}"
    if entry.facts and entry.facts != facts_of(instance):
        yield "its fingerprint, unit or rules are not those in the manifest"
    if entry.witness:
        file = found.intact_file(entry.witness, entry.witness_sha256)
        verdict = validate(instance, formats.read_solution(file, instance))
        if not verdict.valid or verdict.unserved:
            yield "the witness is not a valid solution that serves every request"


def _row_fault(
    row: BestKnown, entry: Entry, instance: Instance, verdict: Verdict | None, *, is_hidden: bool
) -> str | None:
    if row.instance_sha256 != entry.sha256:
        return "the best-known solution is for an earlier instance of this name"
    if verdict is None:
        return None if is_hidden and row.is_checked else "the table has a score with no solution"
    if not verdict.valid:
        return "the best-known solution is invalid"
    if (figures := figures_of(verdict, is_priced=bool(instance.costs))) != row.figures:
        true, stated = (tuple(each.values()) for each in (figures, row.figures))
        return f"the best-known solution scores {true}, not {stated}"
    if not reaches(row.score, row.bounds):
        return f"the best-known solution lies below the bounds {row.bounds}"
    return None


def _bounds_fault(
    found: InstanceSet,
    row: BestKnown,
    instance: Instance,
    verdict: Verdict,
    trusts_shipped: bool,
    proof_s: float,
) -> str | None:
    known = carried_from(shipped_best_known(instance) if trusts_shipped else None, row.score)
    for proved, _ in proofs(instance, verdict, known, proof_s, read_multipliers(found, row)):
        if reaches(proved, row.bounds):
            return None
    doubt = f"the table states the bounds {row.bounds}, but only {proved} could be proved"
    if not row.is_checked:
        return f"{doubt}. `ttcrp sets bounds` replaces them"
    if row.is_optimal:
        return f"{doubt}, so it may not be optimal. A longer --proof-time may prove it"
    note(f"{row.instance}: {doubt} in the time")
    return None
