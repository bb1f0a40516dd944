"""A set's table of best-known solutions and its history: limited stock, the default objective."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import Any

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from ttcrp.datasets import catalog
from ttcrp.datasets.stored import checksum, read_stored, stored_bytes
from ttcrp.formats.text import read_bytes
from ttcrp.problem import InputError
from ttcrp.problem.limits import MIB

BEST_KNOWN_FILE = "best-known.yaml"
HISTORY_FILE = "history.jsonl"
FIGURES, PRICE_FIGURES = ("unserved", "trucks", "travel"), ("stranded", "cost")

_FORMAT, _VERSION = "ttcrp-best-known", 3
_MAX_HISTORY_BYTES = 64 * MIB

Score = tuple[int, ...]
"""What ranks plans: unserved, trucks and travel, or on an instance with costs, stranded and cost.

A request is stranded if it is unserved and has no `outsource_cost`.
"""
Bounds = tuple[int | None, ...]
"""One for each criterion, among the solutions that are no worse in those before it.

Only the last may be None.
"""


class BestKnown(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """One row. It has no `file` where the plan is not handed out.

    Only that of an instance with costs has `stranded` and `cost`, and its bounds are on those two.

    `multipliers` names the file from which one pricing confirms its bounds, if there is one.

    `checked` is a checksum of the figures, set when ttcrp had worked them out. It shows an edit,
    but it is no signature: only `ttcrp sets check` tells whether a stranger's table is true.
    """

    instance: str
    unserved: int
    trucks: int
    travel: int
    stranded: int | None = None
    cost: int | None = None
    unserved_bound: int
    trucks_bound: int
    travel_bound: int | None
    stranded_bound: int = 0
    cost_bound: int | None = None
    credit: str
    file: str | None = None
    instance_sha256: str | None = None
    fingerprint: str | None = None
    travel_unit: str | None = None
    multipliers: str | None = None
    checked: str | None = None

    @property
    def files(self) -> list[str]:
        return [name for name in (self.file, self.multipliers) if name]

    @property
    def is_priced(self) -> bool:
        return self.cost is not None

    @property
    def figures(self) -> dict[str, Any]:
        return figures_of(self, is_priced=self.is_priced)

    @property
    def score(self) -> Score:
        return _score(self)

    @property
    def bounds(self) -> Bounds:
        if self.is_priced:
            return self.stranded_bound, self.cost_bound
        return self.unserved_bound, self.trucks_bound, self.travel_bound

    @property
    def is_checked(self) -> bool:
        return self.checked == self._checksum()

    @property
    def is_optimal(self) -> bool:
        return self.is_checked and self.score == self.bounds

    @property
    def gap_pct(self) -> float | None:
        """The share of its travel, or its cost, that a plan which is otherwise as good may save."""
        if not self.is_checked or (bound := self.bounds[-1]) is None:
            return None
        return 100 * (self.score[-1] - bound) / (self.score[-1] or 1)

    def with_bounds(self, bounds: Bounds) -> "BestKnown":
        """Checked, too: the caller vouches for them."""
        names = PRICE_FIGURES if self.is_priced else FIGURES
        stated = {f"{name}_bound": bound for name, bound in zip(names, bounds, strict=True)}
        return replace(self, **stated).as_checked()

    def as_checked(self) -> "BestKnown":
        return replace(self, checked=self._checksum())

    def _checksum(self) -> str:
        figures = list(self.figures.values())
        facts = self.instance_sha256, self.fingerprint, self.travel_unit, figures, self.bounds
        return "c" + checksum(msgspec.json.encode(facts))[:15]


class Record(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A solution that was the best known when it came in."""

    instance: str
    day: date | None
    unserved: int
    trucks: int
    travel: int
    stranded: int | None = None
    cost: int | None = None
    credit: str

    @property
    def score(self) -> Score:
        return _score(self)


def figures_of(plan: object, *, is_priced: bool) -> dict[str, Any]:
    """What a table keeps of a verdict, or has in a row."""
    return {name: getattr(plan, name) for name in FIGURES + PRICE_FIGURES * is_priced}


def _score(plan: BestKnown | Record) -> Score:
    if plan.cost is None:
        return plan.unserved, plan.trucks, plan.travel
    return plan.stranded or 0, plan.cost


class _Table(Struct, kw_only=True, forbid_unknown_fields=True):
    format: str = _FORMAT
    version: int = _VERSION
    solutions: list[BestKnown]


def read_rows(path: Path) -> list[BestKnown]:
    """Every row of a table; none if there is no such file yet."""
    if not path.exists():
        return []
    return read_stored(path, _Table, format=_FORMAT, version=_VERSION).solutions


def best_known_bytes(rows: Iterable[BestKnown]) -> bytes:
    """Version 3 added the costs. A table with none is written as 2."""
    solutions = list(rows)
    version = _VERSION if any(row.is_priced for row in solutions) else 2
    return stored_bytes(_Table(version=version, solutions=solutions))


def read_history(path: Path) -> list[Record]:
    """The oldest first."""
    data = read_bytes(path, limit_bytes=_MAX_HISTORY_BYTES) if path.exists() else b""
    records = []
    for number, line in enumerate(data.splitlines(), start=1):
        try:
            records += [msgspec.json.decode(line, type=Record)] if line.strip() else []
        except (msgspec.DecodeError, UnicodeError) as error:
            place, mend = f"line {number}", "Mend that line, or delete it."
            raise InputError(f"not a record: {error}", file=path, place=place, mend=mend) from None
    return records


def history_bytes(records: Iterable[Record]) -> bytes:
    return msgspec.json.Encoder().encode_lines(records)


def shipped_row(fingerprint: str, travel_unit: str) -> BestKnown | None:
    """What comes with ttcrp on this instance, be it in a bundled set or one of the paper's."""
    for table in (
        catalog.PUBLISHED_TABLE,
        *(at / BEST_KNOWN_FILE for at in catalog.sets().values()),
    ):
        if row := row_in(table, fingerprint, travel_unit):
            return replace(row, file=None, multipliers=None)
    return None


def row_in(table: Path, fingerprint: str, travel_unit: str) -> BestKnown | None:
    """A table's checked row for an instance. Parsing is slow, so the text is searched first."""
    if not table.is_file() or fingerprint.encode() not in read_bytes(table):
        return None
    rows = (row for row in read_rows(table) if row.fingerprint == fingerprint)
    return next((row for row in rows if row.travel_unit == travel_unit and row.is_checked), None)
