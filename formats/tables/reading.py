"""Opening a table file, whose kind is told by its content, and reading rows from it."""

from collections.abc import Iterable, Iterator

from ttcrp.formats.tables.cells import CellReader
from ttcrp.formats.tables.columns import Column, Header, find_header
from ttcrp.formats.tables.grid import Cell, Grid, cell_text, delimited_grids
from ttcrp.formats.tables.options import DETECT, TableOptions
from ttcrp.formats.tables.rows import Row, Table
from ttcrp.formats.text import StrPath, decode, read_bytes
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import folded, quoted, suggestion

ZIP_SIGNATURE = b"PK\x03\x04"
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
_TOTAL_LABELS = {"total", "totals", "grandtotal", "tong", "tongcong"}


def read_table(
    path: StrPath,
    columns: Iterable[str | Column],
    *,
    sheet: str | None = None,
    options: TableOptions = DETECT,
) -> Table:
    """The rows of a CSV, TSV or XLSX file. A column given as a plain name is required.

    Title rows, blank rows, a closing row of totals and other columns are passed over. Without
    `sheet`, a workbook's table is on the sheet whose header fits best.
    """
    return TableFile(path, options=options).read(columns, sheet=sheet)


class TableFile:
    """An opened table file. Pass `data` if its bytes were read already, as a pipe's may be."""

    def __init__(
        self, path: StrPath, *, options: TableOptions = DETECT, data: bytes | None = None
    ) -> None:
        self.path = path
        self.options = options
        self.grids = _grids(read_bytes(path) if data is None else data, path, options)

    @property
    def sheets(self) -> list[str]:
        """The names of a workbook's visible sheets. Delimited text has none."""
        return [grid.sheet for grid in self.grids if grid.sheet is not None]

    def read(self, columns: Iterable[str | Column], *, sheet: str | None = None) -> Table:
        wanted = [Column(column) if isinstance(column, str) else column for column in columns]
        header = find_header(self._grids_of(sheet), wanted)
        records = list(_records(header))
        if records and _is_total(records[-1][1]):
            records.pop()
        reader = CellReader(
            self.options,
            header.grid.separator,
            lambda: (cell for _, cells in records for cell in cells.values()),
        )
        rows = [Row(number, cells, header.grid, reader) for number, cells in records]
        return Table(frozenset(header.positions), rows)

    def _grids_of(self, sheet: str | None) -> list[Grid]:
        if sheet is None or not self.sheets:
            return self.grids
        if named := [grid for grid in self.grids if folded(grid.sheet or "") == folded(sheet)]:
            return named[:1]
        problem = f"there is no sheet {quoted(sheet)}"
        raise InputError(problem, file=self.path, mend=suggestion(sheet, self.sheets))


def _grids(data: bytes, path: StrPath, options: TableOptions) -> list[Grid]:
    if data.startswith(_OLD_EXCEL_SIGNATURE):
        raise InputError(
            "this is an old .xls workbook, or one with a password",
            file=path,
            mend="Save it as XLSX without a password, or as CSV.",
        )
    if not data.startswith(ZIP_SIGNATURE):
        return delimited_grids(decode(data, encoding=options.encoding, file=path), path)
    from ttcrp.formats.tables.workbook import workbook_grids  # openpyxl is slow to import

    if grids := workbook_grids(data, path):
        return grids
    raise InputError("the workbook has no visible sheet", file=path, mend="Unhide its table.")


def _records(header: Header) -> Iterator[tuple[int, dict[str, Cell]]]:
    """The wanted cells of each row under the header, which may be repeated further down."""
    width = max(position for position, title in enumerate(header.titles) if title) + 1
    for number, cells in header.grid.lines():
        if number <= header.row or cells == header.titles:
            continue
        if header.grid.separator and any(cells[width:]):
            raise header.grid.error(
                f"the row has more cells than the header's {width}",
                row=number,
                mend=f"Put quotes around any value that holds {header.grid.separator!r}.",
            )
        padded = cells + [""] * (width - len(cells))
        record = {name: padded[position] for name, position in header.positions.items()}
        if any(cell != "" for cell in record.values()):
            yield number, record


def _is_total(record: dict[str, Cell]) -> bool:
    """A label such as "Total", and otherwise nothing but figures."""
    texts = [cell_text(cell) for cell in record.values()]
    words = [folded(text[:200]) for text in texts if any(map(str.isalpha, text))]
    return len(words) == 1 and words[0] in _TOTAL_LABELS
