"""The sheets of an XLSX workbook as grids."""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from functools import cache, partial
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from ttcrp.formats.tables.grid import Cell, Grid, Layout, Merge
from ttcrp.formats.text import StrPath
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_TABLE_CELLS, MAX_TABLE_ROWS, MAX_UNPACKED_WORKBOOK_BYTES, MIB

# In its quick, read-only mode openpyxl reports neither merged cells nor hidden rows.
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row(?=[^<>]*\shidden=["'](?:1|true))[^<>]*\sr=["'](\d+)""")


def workbook_grids(data: bytes, file: StrPath) -> list[Grid]:
    """The sheets, each read when first asked for. Formulas give their saved results."""
    with _reported(file):
        _check_unpacked_size(data, file)
        book = _load(data, formula_results=False)
    return [_grid(data, sheet, file) for sheet in book.worksheets]


def _grid(data: bytes, sheet: Any, file: StrPath) -> Grid:
    content = cache(partial(_read_sheet, data, sheet, file))
    return Grid(
        file=file,
        sheet=sheet.title,
        read=lambda: enumerate(content()[0], start=1),
        layout=lambda: content()[1],
        is_hidden=sheet.sheet_state != "visible",
    )


@contextmanager
def _reported(file: StrPath) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever zip, XML or its own checks raise
        raise InputError(
            "this is not an XLSX workbook, or it is damaged",
            file=file,
            mend="Open it in a spreadsheet program and save it as XLSX or CSV.",
        ) from error


def _check_unpacked_size(data: bytes, file: StrPath) -> None:
    """The stated sizes can be trusted, because zipfile unpacks no more than is stated."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_WORKBOOK_BYTES:
            raise InputError(
                "the workbook unpacks to more than the limit of "
                f"{MAX_UNPACKED_WORKBOOK_BYTES // MIB} MiB",
                file=file,
                mend="Save the table as CSV.",
            )


def _load(data: bytes, *, formula_results: bool) -> Any:
    return openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=formula_results, keep_links=False
    )


def _read_sheet(data: bytes, sheet: Any, file: StrPath) -> tuple[list[list[Cell]], Layout]:
    with _reported(file):
        rows = _rows(sheet)
        formulas = [
            (row, index)
            for row, cells in enumerate(rows)
            for index, cell in enumerate(cells)
            if cell.data_type == "f"
        ]
        results = _rows(_load(data, formula_results=True)[sheet.title]) if formulas else []
        for row, index in formulas:
            result = results[row][index]
            # With no saved result the formula stays as text, rather than pass for a blank.
            if result.value is not None or result.data_type != "n":
                rows[row][index] = result
        return [[_cell(cell.value) for cell in cells] for cells in rows], _layout(sheet, rows)


def _layout(sheet: Any, rows: list[list[Any]]) -> Layout:
    with sheet._get_source() as source:
        xml = source.read()
    ranges = (range_boundaries(ref.decode()) for ref in _MERGE.findall(xml))
    return Layout(
        merges=tuple(Merge(top, left - 1, end, right - 1) for left, top, right, end in ranges),
        hidden_rows=frozenset(map(int, _HIDDEN_ROW.findall(xml))),
        struck_rows=frozenset(row for row, cells in enumerate(rows, 1) if _is_struck(cells)),
    )


def _is_struck(cells: list[Any]) -> bool:
    first = next((cell for cell in cells if cell.value is not None), None)
    return first is not None and bool(first.font and first.font.strike)


def _rows(sheet: Any) -> list[list[Any]]:
    """The cells, stopping just past the limits so that the grid refuses them."""
    sheet.reset_dimensions()  # some programs state them wrongly
    rows, cell_count = [], 0
    for cells in sheet.iter_rows():
        rows.append(list(cells))
        cell_count += len(cells)
        if len(rows) > MAX_TABLE_ROWS or cell_count > MAX_TABLE_CELLS:
            break
    return rows


def _cell(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return value
    if isinstance(value, datetime):  # stored as a fraction of a day, so a little off the second
        return (value + timedelta(milliseconds=500)).replace(microsecond=0)
    if isinstance(value, date):
        return datetime(value.year, value.month, value.day)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return unicodedata.normalize("NFC", str(value)).strip()
