"""How one kind of thing is read from rows and written to them, and what that needs to know."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic, TypeVar

from ttcrp.formats import vocabulary
from ttcrp.formats.orders.fields import Value
from ttcrp.formats.orders.findings import Findings
from ttcrp.formats.orders.money import Money
from ttcrp.formats.orders.places import Places
from ttcrp.formats.tables import Column, Faults, Row
from ttcrp.problem import Instance
from ttcrp.problem.clock import WALL_CLOCK, Clock
from ttcrp.problem.spelling import quoted

T = TypeVar("T")


@dataclass(kw_only=True)
class OrderContext:
    """The fields from `service_s` to `shifts` stand for blank cells.

    Weekly shifts are laid out until `shifts_until_s`. `faults` are the cells that cannot be read.
    `origins` has the row of each thing, by the name of its table and its id. `early_drops` has
    the requests whose trailer may come before its appointment, each with the bound that remains.
    """

    places: Places
    clock: Clock = WALL_CLOCK
    service_s: int = 0
    appointment_s: int = 3600
    loading_s: int = 7200
    available_from_s: int | None = None
    alone: bool = False
    per_late_hour: int = 0
    shifts: str | None = None
    shifts_until_s: int | None = None

    money: Money = field(default_factory=Money)
    early_drops: dict[str, int | None] = field(default_factory=dict)
    faults: Faults = field(default_factory=Faults)
    findings: Findings = field(default_factory=Findings)
    origins: dict[tuple[str, str], Row] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """A table's name and columns. Their other names are in the vocabulary."""

    name: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        aliases = vocabulary.words(f"columns.{self.name}")
        return tuple(
            Column(name, required=name in self.required, aliases=aliases.get(name, ()))
            for name in (*self.required, *self.optional)
        )


@dataclass(frozen=True, kw_only=True)
class OrderTable(Sheet, Generic[T]):
    """`from_row` gives the things of a row, and records its bad cells in the context's faults.

    The columns in `always` are written even if blank; the rest of `to_row`'s only if they are used.
    No two things have the same `key`, which the first of those columns holds.
    """

    always: tuple[str, ...]
    limit: int
    of_instance: Callable[[Instance], Sequence[T]]
    from_row: Callable[[Row, OrderContext], Iterable[T]]
    to_row: Callable[[T, Clock], Mapping[str, Value]]
    key: Callable[[T], str] | None = None
    prepared: Callable[[Sequence[Row]], Sequence[Row]] = list

    def read(self, rows: Sequence[Row], context: OrderContext) -> tuple[T, ...]:
        """The things of the sound rows. The caller checks `context.faults`."""
        things: list[T] = []
        faults = context.faults
        for row in self.prepared(rows):
            failed = faults.attempts_failed
            found = faults.attempt(list, self.from_row(row, context)) or []
            for thing in found:
                self._check_unique(thing, row, context)
            if faults.attempts_failed == failed:
                things += found
            if len(things) > self.limit:
                raise row.error(
                    f"the {self.name} are more than the limit of {self.limit:,}",
                    mend="Split the orders into smaller parts.",
                )
        return tuple(things)

    def written(self, instance: Instance) -> tuple[list[str], list[list[Value]]]:
        """The header and the rows, which suit both `csv_bytes` and a worksheet."""
        records = [self.to_row(thing, instance.clock) for thing in self.of_instance(instance)]
        used = {name for record in records for name, value in record.items() if value is not None}
        names = dict.fromkeys(name for record in records for name in record if name in used)
        header = list(dict.fromkeys((*self.always, *names)))
        return header, [[record.get(name) for name in header] for record in records]

    def _check_unique(self, thing: T, row: Row, context: OrderContext) -> None:
        if self.key is None:
            return
        key = self.key(thing)
        first = context.origins.setdefault((self.name, key), row)
        if first is not row:
            where = f"row {first.row_number}" if first.sheet == row.sheet else first.place
            mend = "Change or delete one of them."
            problem = f"{quoted(key)} is in {where} too"
            context.faults.add(row.error(problem, column=self.always[0], mend=mend))


def set_aside(row: Row, *columns: str) -> Row:
    """The row with these columns among its labels."""
    others = {
        " ".join(row.titles[name].split()): row.cells[name] for name in columns if row.has(name)
    }
    cells = {name: cell for name, cell in row.cells.items() if name not in columns}
    return replace(row, cells=cells, others=others | dict(row.others))
