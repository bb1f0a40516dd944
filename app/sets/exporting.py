"""A copy of a set with all that an entrant needs, which a static host can serve."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from msgspec.structs import replace

from ttcrp import formats
from ttcrp.checker.building import checker_bytes
from ttcrp.datasets.best_known import (
    BEST_KNOWN_FILE,
    HISTORY_FILE,
    BestKnown,
    best_known_bytes,
    history_bytes,
)
from ttcrp.datasets.manifest import MANIFEST_FILE, Batch, Entry, Manifest, manifest_bytes
from ttcrp.datasets.stored import checksum, unpacked
from ttcrp.formats import Format
from ttcrp.formats.notes import note
from ttcrp.formats.outputs import RECORD_FILE, OutputFolder, packed, stage
from ttcrp.formats.text import StrPath
from ttcrp.generator import load_recipe, recipe_text
from ttcrp.geodata import write_region
from ttcrp.problem import InputError
from ttcrp.sets import signing
from ttcrp.sets.checking import REGION_FOLDER, region_of
from ttcrp.sets.finding import InstanceSet, facts_of, has_manifest, open_set
from ttcrp.sets.page import CHECKER_FILE, TEMPLATES, rendered, site_files, title_of
from ttcrp.sets.submitting import plan_file
from ttcrp.sets.writing import PAGE_FILE

_RECIPE_FILE = "recipe.yaml"
_GUIDES = {"README.md": "readme.md", "RULES.md": "rules.md", "FORMATS.md": "formats.md"}
_WORKFLOW_FILE = ".github/workflows/check.yml"


def export_set(
    source: InstanceSet,
    folder: StrPath,
    *,
    format: Format = Format.JSON,
    title: str | None = None,
    region: StrPath | None = None,
    force: bool = False,
    on_instance: Callable[[str], None] = lambda name: None,
) -> None:
    """Writes the copy, uncompressed. That of a hidden set has no seed, witness or plan.

    `region` is the folder of the region that it was generated on, if that is not found unasked.
    """
    output = _output(source, Path(folder), format, force)
    output.check()
    title = title or title_of(source.folder / PAGE_FILE) or source.folder.resolve().name
    table, rows, batches = source.table(), {}, []
    with output.staged() as draft:
        for batch in source.manifest.batches:
            entries = []
            for entry in batch.instances:
                on_instance(entry.name)
                copy, rows[entry.name] = _copy(source, entry, table.get(entry.name), format, draft)
                entries.append(copy)
            origin = batch.origin and batch.origin.public()
            batches.append(Batch(origin=origin, instances=tuple(entries)))
        copied = InstanceSet(draft, Manifest(batches=tuple(batches)))
        in_order = filter(None, (rows[entry.name] for entry in copied.manifest.entries))
        files = {
            MANIFEST_FILE: manifest_bytes(copied.manifest),
            BEST_KNOWN_FILE: best_known_bytes(in_order),
            HISTORY_FILE: history_bytes(source.history()),
        }
        stage(draft, files)
        _copy_origins(source, region, draft)
        stage(draft, _guides(copied, source, title))
        stage(draft, site_files(copied, {PAGE_FILE: title}))


def _output(source: InstanceSet, folder: Path, format: Format, force: bool) -> OutputFolder:
    names = {MANIFEST_FILE, BEST_KNOWN_FILE, HISTORY_FILE, PAGE_FILE, CHECKER_FILE, *_GUIDES}
    names |= {f"{entry.name}.{format}" for entry in source.manifest.entries}
    spare: set[str] = set()
    if folder.resolve() == source.folder.resolve():
        raise InputError("this is the set itself", file=folder, mend="Name another folder.")
    if has_manifest(folder):
        with suppress(InputError):  # somebody else's manifest is refused as any other file is
            there = open_set(folder)
            generated = (entry for entry in there.manifest.entries if entry.index is not None)
            names |= {name for entry in generated for name in entry.checksums}
            names |= {name for row in there.table().values() for name in row.files}
            spare = set(_copies_in(there, source))
    return OutputFolder(
        folder,
        "export",
        names,
        force=force,
        is_ours=lambda name: name in spare or signing.is_intact(folder / name),
    )


def _copies_in(there: InstanceSet, source: InstanceSet) -> Iterator[str]:
    """The intact files of an earlier copy that has no record, if it holds nothing of its own."""
    rows, instances = source.table(), {entry.sha256 for entry in source.manifest.entries}
    if any(entry.sha256 not in instances for entry in there.manifest.entries):
        return
    if any(b.origin and b.origin.secret for b in there.manifest.batches) or there.history():
        return
    if any(name not in rows or row.score < rows[name].score for name, row in there.table().items()):
        return
    yield from (MANIFEST_FILE, BEST_KNOWN_FILE)
    yield from (name for row in there.table().values() for name in row.files)
    for entry in there.manifest.entries:
        for name, sha256 in entry.checksums.items():
            with suppress(InputError):
                there.intact_file(name, sha256)
                yield name


def _copy(
    source: InstanceSet, entry: Entry, row: BestKnown | None, format: Format, draft: Path
) -> tuple[Entry, BestKnown | None]:
    instance, is_hidden = source.read_instance(entry), entry.name in source.manifest.hidden
    file = f"{entry.name}.{format}"
    if entry.index is not None and entry.file.removesuffix(".gz") == file:
        files = {file: unpacked(source.path(entry.file))}
    else:
        files = {file: formats.instance_bytes(instance, format=format)}
    facts = facts_of(instance)
    copy = replace(entry, file=file, sha256=checksum(files[file]), facts=facts)
    if entry.witness and not is_hidden:
        copy = replace(copy, witness=(witness := entry.witness.removesuffix(".gz")))
        files[witness] = unpacked(source.intact_file(entry.witness, entry.witness_sha256))
    else:
        copy = replace(copy, witness=None, witness_sha256=None)
    if row:
        was_checked, name = row.is_checked, None
        if not is_hidden and (plan := source.read_plan(row, instance)):
            name, data = plan_file(copy, instance, plan)
            files[name] = data
        if multipliers := row.multipliers if name else None:
            files[multipliers] = packed(multipliers, unpacked(source.path(multipliers)))
        row = replace(row, file=name, multipliers=multipliers, instance_sha256=copy.sha256)
        row = row.as_checked() if was_checked else row
    stage(draft, files)
    return copy, row


def _copy_origins(source: InstanceSet, region: StrPath | None, draft: Path) -> None:
    """The recipe and the region of each batch that is neither hidden nor from elsewhere."""
    batches = [(b.origin, b.instances) for b in source.manifest.batches if b.origin]
    origins = {origin.region_sha256: origin for origin, _ in batches if not origin.is_hidden}
    folders = {}
    for sha256, origin in origins.items():
        folders[sha256] = REGION_FOLDER + (f"-{sha256[:8]}" if len(origins) > 1 else "")
        try:
            write_region(region_of(source, origin, region), draft / folders[sha256])
            (draft / folders[sha256] / RECORD_FILE).unlink(missing_ok=True)
        except InputError as error:
            if region and len(origins) == 1:
                raise
            note(f"the copy has no region, since {error}")
    for number, (origin, entries) in enumerate(batches, start=1):
        if origin.is_hidden or not entries:
            continue
        combinations = len(load_recipe(origin.recipe, sizes=[entries[0].requests]).members())
        counts = {entry.requests: (entry.index or 0) // combinations + 1 for entry in entries}
        place = folders[origin.region_sha256]
        recipe = load_recipe(origin.recipe, region=place, sizes=[*counts], replicas_by_size=counts)
        name = _RECIPE_FILE if len(batches) == 1 else f"recipe-{number}.yaml"
        stage(draft, {name: recipe_text(recipe).encode("utf-8")})


def _guides(copied: InstanceSet, source: InstanceSet, title: str) -> dict[str, bytes]:
    entries = copied.manifest.entries
    values = {
        "title": title,
        "entries": entries,
        "has_plans": len(copied.manifest.hidden) < len(entries),
        "recipes": sorted(path.name for path in copied.folder.glob("recipe*.yaml")),
        "comment": source.read_instance(source.manifest.entries[0]).comment if entries else None,
    }
    files = {name: rendered(text, **values).encode("utf-8") for name, text in _GUIDES.items()}
    workflow = (TEMPLATES / "check.yaml").read_bytes()
    return files | {CHECKER_FILE: checker_bytes(), _WORKFLOW_FILE: workflow}
