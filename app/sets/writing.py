"""Making a set: by generating its instances, or from those that a folder holds."""

import hashlib
import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from ttcrp import formats
from ttcrp.datasets.best_known import (
    BEST_KNOWN_FILE,
    HISTORY_FILE,
    best_known_bytes,
    history_bytes,
)
from ttcrp.datasets.manifest import MAX_SET_INSTANCES, Batch, Entry, Origin, read_manifest
from ttcrp.datasets.statistics import statistics
from ttcrp.datasets.stored import checksum
from ttcrp.formats.outputs import packed
from ttcrp.formats.text import StrPath
from ttcrp.generating import generate_checked
from ttcrp.generator import GENERATOR_VERSION, Recipe, design_values, recipe_data
from ttcrp.geodata import Region
from ttcrp.problem import InputError
from ttcrp.problem.limits import check_count
from ttcrp.problem.spelling import listed
from ttcrp.sets.changing import Change, changing
from ttcrp.sets.finding import InstanceSet, collected, has_manifest, open_set

PAGE_FILE = "index.html"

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
    force: bool = False,
    on_generated: Callable[[Entry], None] = lambda entry: None,
) -> list[Entry]:
    """Generates the batches into `folder`, and adds them to the manifest there.

    Only `force` replaces an instance that has a best-known plan, which then goes with it.
    """
    wanted = {
        batch.recipe.instance_name(*each): (batch, each)
        for batch in batches
        for each in batch.members
    }
    with changing(folder, force=force) as change:
        old = {entry.name: entry for entry in change.before.manifest.entries}
        check_count(len(old.keys() | wanted), MAX_SET_INSTANCES, "instances in a set", file=folder)
        if not force and not all(batch.recipe.secret for batch in batches):
            _refuse_hidden(folder, sorted(change.before.manifest.hidden & wanted.keys()))
        solved = [name for name in change.before.table() if name in wanted]
        in_the_way = {path.name.partition(".json")[0] for path in Path(folder).glob("*.json*")}
        made = {}
        # Those that may be refused come first.
        for name in sorted(wanted, key=lambda name: (name not in solved, name not in in_the_way)):
            (region, recipe, _), member = wanted[name]
            entry, contents = _make_entry(region, recipe, *member, compress=compress)
            if name in solved and entry.sha256 != old[name].sha256 and not force:
                raise _orphans_refused(folder, [each for each in solved if each not in made])
            files = {file: packed(file, data) for file, data in contents.items()}
            change.check(files)
            change.write(files)
            change.remove(old[name].checksums if name in old else ())
            made[name] = entry
            on_generated(entry)
        for region, recipe, members in batches:
            entries = tuple(made[recipe.instance_name(*each)] for each in members)
            batch = Batch(origin=_origin(region, recipe), instances=entries)
            change.manifest = change.manifest.with_batch(batch)
        _remove_records(change, {name for name in solved if made[name].sha256 != old[name].sha256})
    return [made[name] for name in wanted]


def _make_entry(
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
        values=design_values(recipe, requests, index),
    )
    if witness is not None:
        name = f"witnesses/{file}"
        contents[name] = formats.solution_bytes(witness, instance=instance)
        entry = replace(entry, witness=name, witness_sha256=checksum(contents[name]))
    return entry, contents


def adopt(folder: StrPath, *, title: str | None = None, force: bool = False) -> InstanceSet:
    """Gives a folder of instances a manifest and a page, or adds its new instances to them."""
    unstored = None if has_manifest(folder) else open_set(Path(folder).absolute()).manifest
    with changing(folder, unstored=unstored, force=force) as change:
        change.manifest = unstored or collected(Path(folder), change.manifest)
        change.pages[PAGE_FILE] = title
    return open_set(folder)


def stored_secret(folder: Path) -> str | None:
    """That of the hidden set in the folder, if there is one."""
    batches = read_manifest(folder).batches if has_manifest(folder) else ()
    return next((b.origin.secret for b in batches if b.origin and b.origin.secret), None)


def region_checksum(region: Region) -> str:
    """Of all that an instance takes from its region, as one JSON list, fed in row by row."""
    sites = [(site.id, site.kind.value, site.name, site.lat, site.lon) for site in region.sites]
    digest = hashlib.sha256(json.dumps([region.name, region.licence, sites])[:-1].encode())
    for matrix in (region.distance_m, region.duration_s):
        for number, row in enumerate(matrix):
            digest.update(b", " if number else b", [")
            digest.update(msgspec.json.encode(list(row)).replace(b",", b", "))
        digest.update(b"]")
    digest.update(b"]")
    if region.traffic:  # which is laid out along the paths
        digest.update(msgspec.json.encode(region.traffic))
        digest.update(region.paths.data if region.paths else b"")
    return digest.hexdigest()


def _orphans_refused(folder: StrPath, names: Sequence[str]) -> InputError:
    return InputError(
        f"this would replace instances that have best-known plans: {listed(names)}",
        file=folder,
        mend="Choose another folder, or give --force, which removes those plans too.",
    )


def _refuse_hidden(folder: StrPath, names: Sequence[str]) -> None:
    if names:
        problem = f"this would replace hidden instances, and lose their secret: {listed(names)}"
        raise InputError(problem, file=folder, mend="Give --hidden, another folder, or --force.")


def _remove_records(change: Change, replaced: set[str]) -> None:
    if not replaced:
        return
    rows, history = change.before.table(), change.before.history()
    change.remove([BEST_KNOWN_FILE, HISTORY_FILE, *(f for n in replaced for f in rows[n].files)])
    change.write({BEST_KNOWN_FILE: best_known_bytes(rows[n] for n in rows if n not in replaced)})
    if kept := [record for record in history if record.instance not in replaced]:
        change.write({HISTORY_FILE: history_bytes(kept)})


def _origin(region: Region, recipe: Recipe) -> Origin:
    rules = {key: value for key, value in recipe_data(recipe).items() if key not in _KEYS_LEFT_OUT}
    return Origin(
        generator_version=GENERATOR_VERSION,
        region=region.name,
        region_sha256=region_checksum(region),
        recipe=rules,
    )
