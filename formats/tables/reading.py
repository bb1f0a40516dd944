"""Opening a table file, whose kind is told by its content, and reading rows from it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from ttcrp.formats.tables.body import as_meant, read_body
from ttcrp.formats.tables.columns import Column, Header, check_header, find_header
from ttcrp.formats.tables.dates import DateClues
from ttcrp.formats.tables.grid import Cell, Grid, delimited_grids, frame_grid
from ttcrp.formats.tables.rows import Table
from ttcrp.formats.text import StrPath, as_utf8, read_bytes
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_TABLE_ROWS
from ttcrp.problem.spelling import folded, quoted, suggestion
from ttcrp.problem.tables import DETECT, TableOptions

if TYPE_CHECKING:
    from pandas import DataFrame

_ZIP_SIGNATURE = b"PK\x03\x04"
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"


class TableFile:
    """An opened table file. Pass `data` if its bytes were read already, as a pipe's may be.

    With a pandas `frame`, that is the table, and `path` is what messages call it.
    """

    def __init__(
        self,
        path: StrPath,
        *,
        options: TableOptions = DETECT,
        data: bytes | None = None,
        frame: "DataFrame | None" = None,
    ) -> None:
        self.path = path
        self.options = options
        if frame is None:
            grids = _grids(read_bytes(path) if data is None else data, path, options)
        else:
            grids = [frame_grid(frame, path)]
        self.grids = [grid for grid in grids if not grid.is_hidden]
        self.hidden_grids = [grid for grid in grids if grid.is_hidden]
        self.date_clues = DateClues(partial(_cells, self.grids))

    @property
    def sheets(self) -> list[str]:
        """The names of a workbook's visible sheets. Delimited text has none."""
        return [grid.sheet for grid in self.grids if grid.sheet is not None]

    def read(
        self,
        columns: Iterable[str | Column],
        *,
        sheet: str | None = None,
        renames: Mapping[str, str] | None = None,
        quiet: bool = False,
        most_rows: int = MAX_TABLE_ROWS,
    ) -> Table:
        """The rows, without titles, totals and footers. A column that is a plain name is required.

        Without `sheet`, a workbook's table is on the sheet whose header fits best. `renames` gives,
        for titles in the file, the names that they are to be taken for.
        With `quiet` the caller judges: struck rows are kept, and nothing is noted. A table
        of more than `most_rows` is refused unread.
        """
        wanted = [Column(column) if isinstance(column, str) else column for column in columns]
        header = self.header(wanted, sheet=sheet, renames=renames)
        check_header(header, wanted)
        table = read_body(header, wanted, self.options, self.date_clues, most_rows)
        return table if quiet else as_meant(table, header.grid)

    def header(
        self,
        columns: Sequence[Column],
        *,
        sheet: str | None = None,
        renames: Mapping[str, str] | None = None,
    ) -> Header:
        """The row that fits the columns best, even if it lacks some that are required."""
        return find_header(self._grids_of(sheet), columns, renames or {})

    def _grids_of(self, sheet: str | None) -> list[Grid]:
        if sheet is None or not self.sheets:
            return self.grids
        if named := [grid for grid in self.grids if folded(grid.sheet or "") == folded(sheet)]:
            return [grid for grid in named if grid.sheet == sheet] or named[:1]
        problem = f"there is no sheet {quoted(sheet)}"
        raise InputError(problem, file=self.path, mend=suggestion(sheet, self.sheets))


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_SIGNATURE, _OLD_EXCEL_SIGNATURE))


def share_date_clues(files: Iterable[TableFile]) -> None:
    """Lets the dates in each of the files settle the ambiguous ones in the others."""
    files = list(files)
    clues = DateClues(partial(_cells, [grid for file in files for grid in file.grids]))
    for file in files:
        file.date_clues = clues


def _cells(grids: Iterable[Grid]) -> Iterator[Cell]:
    for grid in grids:
        with suppress(InputError):  # raised again if this is a grid that is read
            for _, cells in grid.lines():
                yield from cells


def _grids(data: bytes, path: StrPath, options: TableOptions) -> list[Grid]:
    if data.startswith(_OLD_EXCEL_SIGNATURE):
        raise InputError(
            "this is an old .xls workbook, or one with a password",
            file=path,
            mend="Save it as XLSX without a password, or as CSV.",
        )
    if not data.startswith(_ZIP_SIGNATURE):
        return delimited_grids(as_utf8(data, encoding=options.encoding, file=path), path)
    from ttcrp.formats.tables.workbook import workbook_grids  # openpyxl is slow to import

    grids = workbook_grids(data, path)
    if not all(grid.is_hidden for grid in grids):
        return grids
    raise InputError("the workbook has no visible sheet", file=path, mend="Unhide its table.")
