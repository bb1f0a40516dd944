"""Cells before they have a meaning: a worksheet, or delimited text split at one separator."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ttcrp.formats.tables.writing import unguarded
from ttcrp.formats.text import StrPath
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_ROW_CHARACTERS, MAX_TABLE_CELLS, MAX_TABLE_ROWS

if TYPE_CHECKING:
    from pandas import DataFrame

Cell = str | int | float | datetime
"""Trimmed text, which is empty in a blank cell. Delimited text holds nothing else."""

Line = tuple[int, list[Cell]]
"""A row's number as a spreadsheet shows it, and its cells."""

_SEPARATORS = ",;\t|"
_SEPARATOR_HINT = re.compile(rb'"?sep=([^\w\n"\x80-\xff])"?[,; \t]*\n', re.IGNORECASE)
_QUOTED_AT_END = re.compile(r'"[ ]+$')


class Formula(str):
    """A formula that was saved without its result."""


class ShownNumber(float):
    """A number whose format shows it as other text, such as 42 as 000042."""

    text: str

    def __str__(self) -> str:
        return self.text


class Merge(NamedTuple):
    """Merged cells, bounds included. Rows count from 1 and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True, slots=True)
class Layout:
    """What a worksheet shows besides its values, as far as it is read. Cells are listed by row."""

    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    hidden_cells: dict[int, list[int]] = field(default_factory=dict)
    struck_cells: dict[int, list[int]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class Grid:
    file: StrPath
    read: Callable[[], Iterator[Line]]
    sheet: str | None = None
    separator: str | None = None
    layout: Layout = field(default_factory=Layout)
    is_hidden: bool = False

    def lines(self) -> Iterator[Line]:
        """The rows that are not blank, from the top."""
        cell_count = 0
        for number, cells in self.read():
            cell_count += len(cells)
            if number > MAX_TABLE_ROWS or cell_count > MAX_TABLE_CELLS:
                raise self.error(
                    f"the table passes the limit of {MAX_TABLE_ROWS:,} rows "
                    f"or {MAX_TABLE_CELLS:,} cells",
                    mend="Delete unused rows and columns, or split it.",
                )
            if cells.count("") < len(cells):
                yield number, cells

    def has_cells(self) -> bool:
        return next(self.lines(), None) is not None

    def place(self, *, row: int | None = None, column: str | None = None) -> str:
        sheet = self.sheet and f"sheet {self.sheet!r}"
        parts = (sheet, row and f"row {row}", column and f"column {column}")
        return ", ".join(part for part in parts if part)

    def error(
        self,
        problem: str,
        *,
        row: int | None = None,
        column: str | None = None,
        mend: str | None = None,
    ) -> InputError:
        place = self.place(row=row, column=column)
        return InputError(problem, file=self.file, place=place or None, mend=mend)


def delimited_grids(text: bytes, file: StrPath) -> list[Grid]:
    """UTF-8 split at each separator that it may use. The header shows which one is right."""
    separators = [separator for separator in _SEPARATORS if separator.encode() in text] or [","]
    if hint := _SEPARATOR_HINT.match(text):
        separators, text = [hint[1].decode()], b"\n" + text[hint.end() :]
    return [
        Grid(file=file, separator=separator, read=partial(_split, text, separator, file))
        for separator in separators
    ]


def frame_grid(frame: "DataFrame", name: StrPath, *, with_index: bool = False) -> Grid:
    """A frame as the sheet that it would be saved as. A named index is a column too."""
    with_index = with_index or any(
        level not in (None, *frame.columns) for level in frame.index.names
    )
    table = frame.reset_index(allow_duplicates=True) if with_index else frame

    def lines() -> Iterator[Line]:
        titles = (
            " ".join(map(str, each)) if type(each) is tuple else each for each in table.columns
        )
        yield 1, list(map(as_cell, titles))
        rows = zip(table.itertuples(index=False, name=None), table.isna().to_numpy(), strict=False)
        for number, (values, gaps) in enumerate(rows, start=2):
            yield (
                number,
                ["" if gap else as_cell(v) for v, gap in zip(values, gaps.tolist(), strict=True)],
            )

    return Grid(file=name, read=lines)


def as_cell(value: object) -> Cell:
    """A value of a workbook or a frame."""
    match value:
        case None:
            return ""
        case str():
            return unicodedata.normalize("NFC", value).strip()
        case bool():
            return str(value).lower()
        case int() | float():
            return int(value) if isinstance(value, int) else float(value)
        case datetime():  # stored as a fraction of a day, so a little off the second
            moment = datetime.fromisoformat(value.isoformat()) + timedelta(milliseconds=500)
            return moment.replace(microsecond=0)
        case date():
            return datetime(value.year, value.month, value.day)
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        case list() | tuple() | set():
            return " | ".join(cell_text(as_cell(item)) for item in value)
    return as_cell(value.tolist() if hasattr(value, "tolist") else str(value))


def cell_text(cell: Cell) -> str:
    """A cell as text. A workbook may hold the id 12 as the number 12.0."""
    return str(int(cell) if type(cell) is float and cell.is_integer() else cell)


def _split(text: bytes, separator: str, file: StrPath) -> Iterator[Line]:
    is_exhausted = False
    row_characters = 0

    def physical_lines() -> Iterator[str]:
        nonlocal is_exhausted, row_characters
        stream = io.TextIOWrapper(io.BytesIO(text), "utf-8")
        while line := stream.readline(MAX_ROW_CHARACTERS + 2):
            row_characters += len(line)  # a row with quoted line ends has many lines
            if row_characters > MAX_ROW_CHARACTERS + 1:
                raise InputError(
                    f"the row is longer than the limit of {MAX_ROW_CHARACTERS:,} characters",
                    file=file,
                    place=f"row {number + 1}",
                    mend="Check that it is the right file, and that each row ends in a line break.",
                )
            yield _QUOTED_AT_END.sub('"', line) if '" ' in line else line
        is_exhausted = True

    number = 0
    records = csv.reader(physical_lines(), delimiter=separator, skipinitialspace=True)
    guarded = b"'" in text
    try:
        for record in records:
            if is_exhausted:  # the reader ran off the end looking for a closing quote
                raise csv.Error
            number += 1
            row_characters = 0
            trimmed = map(str.strip, record)
            yield number, list(map(unguarded, trimmed) if guarded else trimmed)
    except csv.Error:
        raise InputError(
            "a quote is never closed, or a cell is far too long",
            file=file,
            place=f"row {number + 1}",
            mend="Check the quotes in this row.",
        ) from None
