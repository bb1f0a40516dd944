"""A set's table of best-known solutions, under limited stock and the default objective."""

from collections.abc import Iterable
from pathlib import Path

from msgspec import Struct

from ttcrp.datasets.manifest import Manifest
from ttcrp.datasets.stored import read_stored, stored_bytes

BEST_KNOWN_FILE = "best-known.yaml"

_FORMAT, _VERSION = "ttcrp-best-known", 1


class BestKnown(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Each lower bound holds among solutions that are no worse in the criteria before it."""

    instance: str
    unserved: int
    trucks: int
    travel: int
    unserved_bound: int
    trucks_bound: int
    travel_bound: int | None
    credit: str
    file: str
    instance_sha256: str

    @property
    def score(self) -> tuple[int, int, int]:
        return self.unserved, self.trucks, self.travel

    @property
    def bounds(self) -> tuple[int, int, int | None]:
        return self.unserved_bound, self.trucks_bound, self.travel_bound

    @property
    def is_optimal(self) -> bool:
        return self.score == self.bounds


class _Table(Struct, kw_only=True, forbid_unknown_fields=True):
    format: str = _FORMAT
    version: int = _VERSION
    solutions: list[BestKnown]


def read_rows(folder: Path) -> list[BestKnown]:
    """Every row of the set's table; none if it has no table yet."""
    if not (folder / BEST_KNOWN_FILE).exists():
        return []
    return read_stored(folder / BEST_KNOWN_FILE, _Table, format=_FORMAT, version=_VERSION).solutions


def read_best_known(folder: Path, manifest: Manifest) -> dict[str, BestKnown]:
    """The rows by instance, but for those whose instance has since been replaced by another."""
    current = {(entry.name, entry.sha256) for entry in manifest.entries}
    rows = read_rows(folder)
    return {row.instance: row for row in rows if (row.instance, row.instance_sha256) in current}


def best_known_bytes(rows: Iterable[BestKnown]) -> bytes:
    return stored_bytes(_Table(solutions=list(rows)))
