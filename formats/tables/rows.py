"""A table's rows, with typed getters whose errors name the file, row and column."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, time
from pathlib import PurePath
from typing import TypeVar

from ttcrp.formats import vocabulary
from ttcrp.formats.tables.cells import CellReader
from ttcrp.formats.tables.dates import CLOCK_MEND, has_time_of_day
from ttcrp.formats.tables.grid import Cell, Formula, Grid, as_cell, cell_text
from ttcrp.problem.clock import WALL_CLOCK, Clock
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import folded, quoted, suggestion
from ttcrp.problem.tables import TableOptions

T = TypeVar("T")

_LARGEST_EXACT_WHOLE = 2**53
_SPREADSHEET_ERRORS = {
    "#N/A",
    "#REF!",
    "#VALUE!",
    "#NAME?",
    "#DIV/0!",
    "#NUM!",
    "#NULL!",
    "#SPILL!",
    "#CALC!",
}
_TICKS = ("✓", "✔", "☑")


@dataclass(frozen=True, slots=True)
class Row:
    """One row. The `optional_` getters give None for a blank cell or an absent column.

    `titles` are the file's own names of the wanted columns. `others` are the filled cells of the
    other columns, by title. `merged` has the rows that a cell shares, where they are several.
    `hidden` and `struck` have the names and titles of the cells that the sheet shows so.
    """

    row_number: int
    cells: Mapping[str, Cell]
    _grid: Grid
    _reader: CellReader
    titles: Mapping[str, str] = field(default_factory=dict)
    others: Mapping[str, Cell] = field(default_factory=dict)
    merged: Mapping[str, range] = field(default_factory=dict)
    is_hidden: bool = False
    hidden: frozenset[str] = frozenset()
    struck: frozenset[str] = frozenset()

    @classmethod
    def given(cls, option: str, values: Mapping[str, object], options: TableOptions) -> "Row":
        """Values that an option gives, to be read as cells are. Its number is 0."""
        cells = {name: as_cell(value) for name, value in values.items()}
        grid = Grid(file=option, read=lambda: iter(()))
        return cls(0, cells, grid, CellReader(options, None, cells.values))

    @property
    def place(self) -> str:
        return self._grid.place(row=self.row_number)

    @property
    def sheet(self) -> str:
        """The name of its sheet, or else of its file."""
        return self._grid.sheet or PurePath(self._grid.file).stem

    def error(
        self, problem: str, *, column: str | None = None, mend: str | None = None
    ) -> InputError:
        """An error, for the caller to raise, that points at this row."""
        if column and folded(title := self.titles.get(column, column)) != folded(column):
            column = quoted(title)
        return self._grid.error(problem, row=self.row_number, column=column, mend=mend)

    def has(self, column: str) -> bool:
        return self.cells.get(column, "") != ""

    def text(self, column: str) -> str:
        return self._read(column, cell_text)

    def with_cell(self, column: str, cell: Cell) -> "Row":
        """This row with a part of a cell in its place, such as the number before a unit."""
        return replace(self, cells={**self.cells, column: cell})

    def number(
        self, column: str, *, minimum: float = -math.inf, maximum: float = math.inf
    ) -> float:
        """A finite number. The range also settles whether a latitude of 20,836 is a fraction."""
        return self._read(column, lambda cell: self._reader.number(cell, minimum, maximum))

    def amount(self, column: str, *, minimum: float, maximum: float) -> float:
        """A number in which one mark before three digits groups thousands."""
        return self._read(column, lambda cell: self._reader.amount(cell, minimum, maximum))

    def integer(
        self,
        column: str,
        *,
        minimum: int = -_LARGEST_EXACT_WHOLE,
        maximum: int = _LARGEST_EXACT_WHOLE,
    ) -> int:
        value = self.number(column, minimum=minimum, maximum=maximum)
        if not value.is_integer():
            problem = f"{quoted(self.cells[column])} is not a whole number"
            raise self.error(problem, column=column, mend="Round it.")
        return int(value)

    def moment(self, column: str) -> datetime:
        """A date and time, which has a tzinfo only if the cell states an offset."""
        return self._read(column, self._reader.moment)

    def moment_s(self, column: str, clock: Clock = WALL_CLOCK) -> int:
        moment = self.moment(column)
        try:
            return clock.to_seconds(moment)
        except ValueError as error:
            problem = f"{quoted(self.cells[column])} {error}"
            raise self.error(problem, column=column, mend=CLOCK_MEND) from None

    def is_date_alone(self, column: str) -> bool:
        """A date cell cannot tell a day from its midnight, but text can."""
        cell = self.cells[column]
        if isinstance(cell, datetime):
            return cell.time() == time()
        return not has_time_of_day(cell_text(cell))

    def choice(self, column: str, choices: Mapping[str, T]) -> T:
        """The value of the choice that the cell names, whatever its case and punctuation."""
        text = self.text(column)
        if text in choices:
            return choices[text]
        for name, value in choices.items():
            if folded(name) == folded(text[:200]) and not text.startswith("-"):
                return value
        raise self.error(
            f"{quoted(text)} is not allowed here", column=column, mend=suggestion(text, choices)
        )

    def boolean(self, column: str) -> bool:
        text = self.text(column)
        if text in _TICKS or text == "-" or re.fullmatch(r"[01]\.0+", text):
            return text in _TICKS or text.startswith("1")
        if text.startswith("-") or (truth := vocabulary.meaning("truth", text)) is None:
            raise self.error(
                f"{quoted(text)} is not allowed here", column=column, mend="Write yes or no."
            )
        return truth == "yes"

    def optional_text(self, column: str) -> str | None:
        return self.text(column) if self.has(column) else None

    def optional_number(
        self, column: str, *, minimum: float = -math.inf, maximum: float = math.inf
    ) -> float | None:
        return self.number(column, minimum=minimum, maximum=maximum) if self.has(column) else None

    def optional_integer(
        self,
        column: str,
        *,
        minimum: int = -_LARGEST_EXACT_WHOLE,
        maximum: int = _LARGEST_EXACT_WHOLE,
    ) -> int | None:
        return self.integer(column, minimum=minimum, maximum=maximum) if self.has(column) else None

    def optional_choice(self, column: str, choices: Mapping[str, T]) -> T | None:
        return self.choice(column, choices) if self.has(column) else None

    def optional_boolean(self, column: str) -> bool | None:
        return self.boolean(column) if self.has(column) else None

    def _read(self, column: str, parse: Callable[[Cell], T]) -> T:
        cell = self.cells.get(column, "")
        if cell == "":
            raise self.error("the cell is empty", column=column, mend="Fill it in.")
        if cell in _SPREADSHEET_ERRORS:
            problem = f"the cell holds the spreadsheet error {cell}"
            raise self.error(problem, column=column, mend="Correct its formula.")
        if isinstance(cell, Formula):
            mend = "Open the workbook in a spreadsheet program and save it, or type the value."
            raise self.error(
                f"the formula {quoted(cell)} has no saved result", column=column, mend=mend
            )
        try:
            return parse(cell)
        except InputError as error:
            raise self.error(error.problem, column=column, mend=error.mend) from None


@dataclass(frozen=True, slots=True)
class Table:
    """The rows under a header. `columns` names the wanted columns that the file has.

    `totals` are the rows of totals, and `remarks` the number and first text of each heading or
    footer. Neither are among `rows`.
    """

    columns: frozenset[str]
    rows: list[Row]
    totals: list[Row] = field(default_factory=list)
    remarks: list[tuple[int, str]] = field(default_factory=list)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: int) -> Row:
        return self.rows[index]
