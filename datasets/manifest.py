"""A set's manifest: how each instance was made, its checksum and its statistics."""

import re
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from ttcrp.datasets.stored import read_stored, stored_bytes
from ttcrp.problem import InputError
from ttcrp.problem.spelling import quoted, suggestion

MANIFEST_FILE = "manifest.yaml"
MAX_SET_INSTANCES = 1_500  # keeps the manifest inside the limit on a set's YAML files

_FORMAT, _VERSION = "ttcrp-set", 2
_WITHHELD = "withheld"


class Facts(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """What a listing needs of an instance. `rules` name the features that it uses."""

    fingerprint: str
    travel_unit: str
    rules: tuple[str, ...]


class Entry(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """One instance. Files are relative to the set's folder.

    Only a generated one has an `index`, and its name is `group`-`requests`-`index`. `values` are
    those that it got for the keys that its recipe varies.
    """

    name: str
    requests: int
    index: int | None = None
    file: str
    sha256: str
    witness: str | None = None
    witness_sha256: str | None = None
    statistics: dict[str, int]
    values: dict[str, Any] = {}
    facts: Facts | None = None

    @property
    def group(self) -> str:
        """The name up to its numbers, such as VO of VO-50-1 and lrc of lrc101."""
        if self.index is not None:
            return self.name.rsplit("-", 2)[0]
        return re.split(r"[-_ ]n?\d|\d", self.name, maxsplit=1)[0] or "instances"

    @property
    def is_text(self) -> bool:
        return self.file.removesuffix(".gz").endswith(".vrp")

    @property
    def checksums(self) -> dict[str, str | None]:
        """Of each of its files."""
        return {self.file: self.sha256} | (
            {self.witness: self.witness_sha256} if self.witness else {}
        )


class Origin(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """All that decides an instance besides its size and index."""

    generator_version: int
    region: str
    region_sha256: str
    recipe: dict[str, Any]

    @property
    def is_hidden(self) -> bool:
        return bool(self.recipe.get("secret"))

    @property
    def secret(self) -> str | None:
        """None also in a public copy of a hidden set."""
        return None if self.recipe.get("secret") == _WITHHELD else self.recipe.get("secret")

    def public(self) -> "Origin":
        """Without what would let anyone make a hidden set's instances."""
        if not self.is_hidden:
            return self
        recipe = {key: value for key, value in self.recipe.items() if key != "seed"}
        return replace(self, recipe=recipe | {"secret": _WITHHELD})


class Batch(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """Instances of one origin. Those that ttcrp did not generate have none."""

    origin: Origin | None = None
    instances: tuple[Entry, ...]

    @property
    def is_hidden(self) -> bool:
        return self.origin is not None and self.origin.is_hidden


class Manifest(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True, dict=True):
    """A folder that was generated into with several recipes or seeds has a batch for each."""

    format: str = _FORMAT
    version: int = _VERSION
    written_by: str = ""
    batches: tuple[Batch, ...] = ()

    @cached_property
    def entries(self) -> list[Entry]:
        return _in_order([entry for batch in self.batches for entry in batch.instances])

    @cached_property
    def hidden(self) -> set[str]:
        """The names of the instances whose plans must not be published."""
        return {each.name for batch in self.batches if batch.is_hidden for each in batch.instances}

    @cached_property
    def _by_name(self) -> dict[str, Entry]:
        return {entry.name.casefold(): entry for entry in self.entries}

    def entry(self, name: str) -> Entry:
        if name.casefold() not in self._by_name:
            mend = suggestion(name, [entry.name for entry in self.entries])
            raise InputError(f"the set has no instance {quoted(name)}", mend=mend)
        return self._by_name[name.casefold()]

    def with_batch(self, new: Batch) -> "Manifest":
        """This manifest with the batch's instances added, in place of any of the same names."""
        names = {entry.name for entry in new.instances}
        batches, joined = [], list(new.instances)
        for batch in self.batches:
            kept = [entry for entry in batch.instances if entry.name not in names]
            if batch.origin == new.origin:
                joined += kept
            elif kept:
                batches.append(replace(batch, instances=tuple(kept)))
        return Manifest(batches=(*batches, replace(new, instances=tuple(_in_order(joined)))))


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST_FILE
    manifest = read_stored(path, Manifest, format=_FORMAT, version=_VERSION)
    for entry in manifest.entries:
        if re.search(r"[/\\\0]", entry.name):  # it is part of the names of its plan and its map
            mend = "Take out the slash."
            raise InputError(f"{quoted(entry.name)} cannot name an instance", file=path, mend=mend)
    return manifest


def manifest_bytes(manifest: Manifest) -> bytes:
    """Version 2 added `values`, `facts` and batches of no origin. One with none is written as 1."""
    is_second = any(entry.values or entry.facts for entry in manifest.entries)
    written_by = f"ttcrp {version('ttcrp')}"
    return stored_bytes(replace(manifest, version=2 if is_second else 1, written_by=written_by))


def _in_order(entries: list[Entry]) -> list[Entry]:
    def key(entry: Entry) -> tuple[str, int, str]:
        padded = re.sub(r"\d+", lambda digits: digits[0].zfill(20), entry.name)
        return entry.group, 0 if entry.index is None else entry.requests, padded

    return sorted(entries, key=key)
