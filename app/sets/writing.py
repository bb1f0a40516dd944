"""Writing a set of instances with its manifest."""

import json
from collections.abc import Callable, Sequence
from functools import reduce
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from ttcrp import formats
from ttcrp.datasets.best_known import BEST_KNOWN_FILE, best_known_bytes
from ttcrp.datasets.manifest import (
    MANIFEST_FILE,
    MAX_SET_INSTANCES,
    Batch,
    Entry,
    Manifest,
    Origin,
    read_manifest,
)
from ttcrp.datasets.statistics import statistics
from ttcrp.datasets.stored import checksum, member, stored_bytes, unpacked
from ttcrp.formats.atomic import check_writable, packed, write_folder
from ttcrp.formats.locking import locked_folder
from ttcrp.formats.text import StrPath
from ttcrp.generating import generate_checked
from ttcrp.generator import GENERATOR_VERSION, Recipe, recipe_data
from ttcrp.geodata import Region
from ttcrp.problem import InputError
from ttcrp.problem.limits import check_count
from ttcrp.sets.finding import InstanceSet

# The entries tell the sizes, and the region's path means nothing on another machine.
_KEYS_LEFT_OUT = ("region", "sizes", "replicas", "replicas_by_size")


class BatchToWrite(NamedTuple):
    """`members` are the (requests, index) to generate from this region and recipe."""

    region: Region
    recipe: Recipe
    members: Sequence[tuple[int, int]]


def write_set(
    folder: StrPath,
    batches: Sequence[BatchToWrite],
    *,
    compress: bool = False,
    on_generated: Callable[[Entry], None] = lambda entry: None,
) -> list[Entry]:
    """Generates the batches into `folder`, and adds them to the manifest there."""
    check_writable(folder, folder=True)
    names = {entry.name for entry in _manifest_in(folder).entries}
    names |= {batch.recipe.instance_name(*each) for batch in batches for each in batch.members}
    check_count(len(names), MAX_SET_INSTANCES, "instances in a set", file=folder)
    files: dict[str, bytes] = {}
    made = []
    for region, recipe, members in batches:
        entries = []
        for requests, index in members:
            entry, contents = make_entry(region, recipe, requests, index, compress=compress)
            files |= {name: packed(name, data) for name, data in contents.items()}
            entries.append(entry)
            on_generated(entry)
        made.append(Batch(origin=_origin(region, recipe), instances=tuple(entries)))
    with locked_folder(folder):
        before = _manifest_in(folder)  # another command may have added to it meanwhile
        after = reduce(Manifest.with_batch, made, before)
        files[MANIFEST_FILE] = stored_bytes(replace(after, written_by=f"ttcrp {version('ttcrp')}"))
        superseded = [member(Path(folder), name) for name in _files(before) - _files(after)]
        write_folder(folder, files)
        for path in superseded:  # the witness of a replaced instance, or its other compression
            path.unlink(missing_ok=True)
    return [entry for batch in made for entry in batch.instances]


def make_entry(
    region: Region, recipe: Recipe, requests: int, index: int, *, compress: bool = False
) -> tuple[Entry, dict[str, bytes]]:
    """An instance's manifest entry, and the uncompressed content of its files."""
    instance, witness = generate_checked(region, recipe, requests=requests, index=index)
    file = f"{instance.name}.json{'.gz' if compress else ''}"
    contents = {file: formats.instance_bytes(instance)}
    entry = Entry(
        name=instance.name,
        requests=requests,
        index=index,
        file=file,
        sha256=checksum(contents[file]),
        statistics=statistics(instance),
    )
    if witness is not None:
        name = f"witnesses/{file}"
        contents[name] = formats.solution_bytes(witness, instance=instance)
        entry = replace(entry, witness=name, witness_sha256=checksum(contents[name]))
    return entry, contents


def export_set(source: InstanceSet, folder: StrPath) -> None:
    """Copies a set, uncompressed, with its manifest and its best-known solutions."""
    files: dict[str, bytes] = {}

    def copied(name: str) -> str:
        plain = name.removesuffix(".gz")
        files[plain] = unpacked(member(source.folder, name))
        return plain

    def copied_entry(entry: Entry) -> Entry:
        witness = entry.witness and copied(entry.witness)
        return replace(entry, file=copied(entry.file), witness=witness)

    batches = tuple(
        replace(batch, instances=tuple(map(copied_entry, batch.instances)))
        for batch in source.manifest.batches
    )
    if rows := [replace(row, file=copied(row.file)) for row in source.best_known().values()]:
        files[BEST_KNOWN_FILE] = best_known_bytes(rows)
    files[MANIFEST_FILE] = stored_bytes(replace(source.manifest, batches=batches))
    with locked_folder(folder):
        if Path(folder, MANIFEST_FILE).exists():
            raise InputError("this folder holds a set already", file=folder, mend="Name a new one.")
        write_folder(folder, files)


def region_checksum(region: Region) -> str:
    """A checksum of all that an instance takes from its region."""
    sites = [(site.id, site.kind.value, site.name, site.lat, site.lon) for site in region.sites]
    content = [region.name, region.licence, sites, region.distance_m, region.duration_s]
    return checksum(json.dumps(content).encode("utf-8"))


def _manifest_in(folder: StrPath) -> Manifest:
    return read_manifest(Path(folder)) if Path(folder, MANIFEST_FILE).exists() else Manifest()


def _origin(region: Region, recipe: Recipe) -> Origin:
    rules = {key: value for key, value in recipe_data(recipe).items() if key not in _KEYS_LEFT_OUT}
    return Origin(
        generator_version=GENERATOR_VERSION,
        region=region.name,
        region_sha256=region_checksum(region),
        recipe=rules,
    )


def _files(manifest: Manifest) -> set[str]:
    return {name for entry in manifest.entries for name in (entry.file, entry.witness) if name}
