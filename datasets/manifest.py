"""A set's manifest: how each instance was made, its checksum and its statistics."""

from pathlib import Path
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from ttcrp.datasets.stored import read_stored
from ttcrp.problem import InputError
from ttcrp.problem.spelling import quoted, suggestion

MANIFEST_FILE = "manifest.yaml"
MAX_SET_INSTANCES = 1_500  # keeps the manifest inside the limit on a set's YAML files

_FORMAT, _VERSION = "ttcrp-set", 1


class Entry(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """Instance `prefix`-`requests`-`index`. Files are relative to the set's folder."""

    name: str
    requests: int
    index: int
    file: str
    sha256: str
    witness: str | None = None
    witness_sha256: str | None = None
    statistics: dict[str, int]

    @property
    def prefix(self) -> str:
        return self.name.rsplit("-", 2)[0]


class Origin(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """All that decides an instance besides its size and index."""

    generator_version: int
    region: str
    region_sha256: str
    recipe: dict[str, Any]


class Batch(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    origin: Origin
    instances: tuple[Entry, ...]


class Manifest(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A folder that was generated into with several recipes or seeds has a batch for each."""

    format: str = _FORMAT
    version: int = _VERSION
    written_by: str = ""
    batches: tuple[Batch, ...] = ()

    @property
    def entries(self) -> list[Entry]:
        return _in_order([entry for batch in self.batches for entry in batch.instances])

    def entry(self, name: str) -> Entry:
        by_name = {entry.name.casefold(): entry for entry in self.entries}
        if name.casefold() not in by_name:
            mend = suggestion(name, [entry.name for entry in self.entries])
            raise InputError(f"the set has no instance {quoted(name)}", mend=mend)
        return by_name[name.casefold()]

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
        return replace(self, batches=(*batches, replace(new, instances=tuple(_in_order(joined)))))


def read_manifest(folder: Path) -> Manifest:
    return read_stored(folder / MANIFEST_FILE, Manifest, format=_FORMAT, version=_VERSION)


def _in_order(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: (entry.prefix, entry.requests, entry.index))
