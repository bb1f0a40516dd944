"""Opening a set: a folder with a manifest, any other folder of instances, or a bundled name."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from ttcrp import formats
from ttcrp.datasets import catalog
from ttcrp.datasets.best_known import (
    BEST_KNOWN_FILE,
    HISTORY_FILE,
    BestKnown,
    Record,
    read_history,
    read_rows,
    shipped_row,
)
from ttcrp.datasets.manifest import (
    MANIFEST_FILE,
    MAX_SET_INSTANCES,
    Batch,
    Entry,
    Facts,
    Manifest,
    read_manifest,
)
from ttcrp.datasets.statistics import statistics
from ttcrp.datasets.stored import checksum, member, unpacked
from ttcrp.formats.notes import note
from ttcrp.formats.outputs import Holds, content_of
from ttcrp.formats.text import StrPath
from ttcrp.problem import Feature, InputError, Instance, Solution
from ttcrp.problem.limits import check_count
from ttcrp.problem.spelling import listed, quoted

_INSTANCE_TABLE = "instance.csv"  # what makes a folder one instance
_NEVER_INSTANCES = (".md", ".yaml", ".jsonl", ".html", ".pdf", ".pyz", ".sha256", ".sol", ".csv")

_facts_by_checksum: dict[str, Facts] = {}


@dataclass(frozen=True)
class InstanceSet:
    """A set. Files in `draft` stand in for those of `folder`, while a change is being written."""

    folder: Path
    manifest: Manifest
    draft: Path | None = None

    def path(self, name: str) -> Path:
        is_drafted = self.draft is not None and member(self.draft, name).exists()
        return member(self.draft if self.draft and is_drafted else self.folder, name)

    def table(self) -> dict[str, BestKnown]:
        """Its own rows by instance, but for those whose instance is no longer the same."""
        current = {(entry.name, entry.sha256) for entry in self.manifest.entries}
        rows = read_rows(self.path(BEST_KNOWN_FILE))
        return {row.instance: row for row in rows if (row.instance, row.instance_sha256) in current}

    def best_known(self) -> dict[str, BestKnown]:
        """The table, and for instances from elsewhere any better score that comes with ttcrp."""
        rows = self.table()
        for entry in self.manifest.entries:
            facts = entry.facts if entry.index is None else None
            shipped = facts and shipped_row(facts.fingerprint, facts.travel_unit)
            if shipped and (entry.name not in rows or shipped.score < rows[entry.name].score):
                rows[entry.name] = replace(shipped, instance=entry.name)
        return rows

    def history(self) -> list[Record]:
        return read_history(self.path(HISTORY_FILE))

    def intact_file(self, name: str, sha256: str | None) -> Path:
        """The path of one of the set's files, which must have this checksum."""
        if checksum(unpacked(path := self.path(name))) != sha256:
            raise InputError(
                "its checksum is not the one in the manifest",
                file=path,
                mend="Restore the file, or generate it again.",
            )
        return path

    def read_instance(self, entry: Entry) -> Instance:
        return formats.read_instance(self.intact_file(entry.file, entry.sha256))

    def read_plan(self, row: BestKnown | None, instance: Instance) -> Solution | None:
        """A row's solution, as it is stored; None if there is no row, or it has no file."""
        return formats.read_solution(self.path(row.file), instance) if row and row.file else None

    def facts(self, entry: Entry) -> Facts:
        """The instance is read only if the manifest does not state them, and then once."""
        if not entry.facts and entry.sha256 not in _facts_by_checksum:
            _facts_by_checksum[entry.sha256] = facts_of(self.read_instance(entry))
        return entry.facts or _facts_by_checksum[entry.sha256]


def facts_of(instance: Instance) -> Facts:
    rules = instance.features - {Feature.LABELS}  # which bind nothing, and a text file lacks
    return Facts(
        fingerprint=instance.fingerprint,
        travel_unit=instance.travel_measure.unit,
        rules=tuple(each.name.lower() for each in Feature if each in rules),
    )


def shipped_best_known(instance: Instance) -> BestKnown | None:
    """The score and bounds that come with ttcrp for this instance, under any name or format."""
    return shipped_row(instance.fingerprint, instance.travel_measure.unit)


def is_set(source: StrPath) -> bool:
    """Whether it is for `open_set`: a bundled name, or a folder that is not one instance."""
    is_folder = os.path.isdir(source) and not os.path.lexists(Path(source, _INSTANCE_TABLE))  # noqa: PTH112
    return has_manifest(source) or os.fspath(source) in catalog.sets() or is_folder


def has_manifest(folder: StrPath) -> bool:
    return os.path.exists(Path(folder, MANIFEST_FILE))  # noqa: PTH110 (a name may be too long)


def open_set(source: StrPath) -> InstanceSet:
    """The set in a folder, that of a manifest file, or the bundled set of this name."""
    folder = Path(source).parent if Path(source).name == MANIFEST_FILE else Path(source)
    if has_manifest(folder):
        return InstanceSet(folder, read_manifest(folder))
    if bundled := catalog.sets().get(os.fspath(folder)):
        return InstanceSet(bundled, read_manifest(bundled))
    if is_set(folder) and (manifest := collected(folder, Manifest())).entries:
        return InstanceSet(folder, manifest)
    raise InputError(
        f"this is not a set: it has neither a {MANIFEST_FILE} nor instances",
        file=source,
        mend=f"Name a folder of instances, or a bundled set: {', '.join(catalog.sets())}.",
    )


def collected(folder: Path, manifest: Manifest) -> Manifest:
    """The manifest with the folder's other instances added, each under its file's name."""
    known = {entry.file for entry in manifest.entries}
    paths = [path for path in _possible_instances(folder) if path.name not in known]
    check_count(len(known) + len(paths), MAX_SET_INSTANCES, "instances in a set", file=folder)
    by_name = {entry.name.casefold(): entry for entry in manifest.entries}
    added, left_out = [], []
    for path in paths:
        try:
            entry = _entry(path)
        except InputError:
            if path.is_dir() or content_of(path) is Holds.INSTANCE:
                raise
            left_out.append(path.name)
            continue
        first = by_name.setdefault(entry.name.casefold(), entry)
        if first is entry:
            added.append(entry)
        elif InstanceSet(folder, manifest).facts(first) != entry.facts:
            problem = f"{first.file} and {entry.file} are two instances named {quoted(entry.name)}"
            raise InputError(problem, file=folder, mend="Rename one of them.")
    if left_out:
        note(f"{folder}: left out, as they are not instances: {listed(left_out)}")
    return manifest.with_batch(Batch(instances=tuple(added))) if added else manifest


def _possible_instances(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.glob("[!.]*")):
        if (path / _INSTANCE_TABLE).is_file() or (
            path.is_file()
            and path.suffix.lower() not in _NEVER_INSTANCES
            and content_of(path) is not Holds.SOLUTION
        ):
            yield path


def _entry(path: Path) -> Entry:
    instance = formats.read_instance(path)
    return Entry(
        name=path.name if path.is_dir() else Path(path.name.removesuffix(".gz")).stem,
        requests=len(instance.requests),
        file=path.name,
        sha256=checksum(unpacked(path)),
        statistics=statistics(instance),
        facts=facts_of(instance),
    )
