"""Checking a set's files against its manifest and its table of best-known solutions."""

from collections.abc import Iterator
from pathlib import Path

from ttcrp import formats
from ttcrp.datasets.best_known import BestKnown, read_rows
from ttcrp.datasets.manifest import Entry, Origin
from ttcrp.datasets.statistics import statistics
from ttcrp.datasets.stored import member
from ttcrp.formats.text import StrPath
from ttcrp.generator import GENERATOR_VERSION, load_recipe
from ttcrp.geodata import Region
from ttcrp.loading import load_region
from ttcrp.problem import InputError, Instance
from ttcrp.sets.finding import InstanceSet
from ttcrp.sets.submitting import contradicts
from ttcrp.sets.writing import make_entry, region_checksum
from ttcrp.validators import Verdict, validate


def check_set(found: InstanceSet) -> list[str]:
    """Every way in which the set differs from what it says of itself."""
    rows = {row.instance: row for row in read_rows(found.folder)}
    faults: list[str] = []
    for entry in found.manifest.entries:
        try:
            faults += _entry_faults(found, entry, rows.pop(entry.name, None))
        except InputError as error:
            faults.append(str(error))
    faults += [f"{name}: has a best-known solution but is not in the manifest" for name in rows]
    listed = {found.folder / entry.file for entry in found.manifest.entries}
    present = {
        path
        for prefix in {batch.origin.recipe.get("prefix", "N") for batch in found.manifest.batches}
        for ending in ("json", "json.gz")
        for path in found.folder.glob(f"{prefix}-*.{ending}")
    }
    return faults + [f"{path}: is not in the manifest" for path in sorted(present - listed)]


def check_regeneration(found: InstanceSet, *, region: StrPath | None = None) -> list[str]:
    """The instances that their recorded recipe does not give again, byte for byte."""
    faults = []
    for batch in found.manifest.batches:
        roads, recipe = _region_of(batch.origin, region), load_recipe(batch.origin.recipe)
        for entry in batch.instances:
            again, _ = make_entry(roads, recipe, entry.requests, entry.index)
            if again.sha256 != entry.sha256:
                faults.append(f"{entry.name}: its recipe gives another instance")
    return faults


def _region_of(origin: Origin, folder: StrPath | None) -> Region:
    if origin.generator_version != GENERATOR_VERSION:
        raise InputError(
            f"the set is from generator {origin.generator_version}; this is {GENERATOR_VERSION}",
            mend="Check it without --regenerate, or with the release of ttcrp that wrote it.",
        )
    region = load_region(folder)
    if region_checksum(region) != origin.region_sha256:
        raise InputError(
            f"the set was generated on another region, named {origin.region}",
            file=folder,
            mend="Give that region's folder with --region.",
        )
    return region


def _entry_faults(found: InstanceSet, entry: Entry, best: BestKnown | None) -> Iterator[str]:
    instance = found.read_instance(entry)
    if (instance.name, len(instance.requests)) != (entry.name, entry.requests):
        yield f"{entry.name}: its file holds {instance.name}, of {len(instance.requests)} requests"
    for key, value in statistics(instance).items():
        if entry.statistics.get(key, value) != value:
            yield f"{entry.name}: {key} is {value}, but the manifest says {entry.statistics[key]}"
    if entry.witness:
        verdict = _verdict(instance, found.intact_file(entry.witness, entry.witness_sha256))
        if not verdict.valid or verdict.unserved:
            yield f"{entry.name}: the witness is not a valid solution that serves every request"
    if best and best.instance_sha256 != entry.sha256:
        yield f"{entry.name}: the best-known solution is for an earlier instance of this name"
    elif best:
        yield from _best_known_faults(best, _verdict(instance, member(found.folder, best.file)))


def _best_known_faults(best: BestKnown, verdict: Verdict) -> Iterator[str]:
    score = (verdict.unserved, verdict.trucks, verdict.travel)
    if not verdict.valid:
        yield f"{best.instance}: the best-known solution is invalid"
    elif score != best.score:
        yield f"{best.instance}: the best-known solution scores {score}, not {best.score}"
    elif contradicts(score, best.bounds):
        yield f"{best.instance}: the best-known solution lies below the bounds {best.bounds}"


def _verdict(instance: Instance, solution_file: Path) -> Verdict:
    return validate(instance, formats.read_solution(solution_file, instance))
