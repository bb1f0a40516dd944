"""The sheets of an XLSX workbook as grids, with each cell as the sheet shows it."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import cache, cached_property, lru_cache
from itertools import count, islice, repeat
from typing import Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import to_excel
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import WorkSheetParser

from ttcrp.formats.tables.grid import Cell, Formula, Grid, Layout, Line, Merge, ShownNumber, as_cell
from ttcrp.formats.text import StrPath
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_UNPACKED_WORKBOOK_BYTES, MIB

_ROWS_AT_A_TIME = 100
_MOST_COLUMNS = 16_384
_LEAST_LEGIBLE = {"width": 1, "ht": 4}  # in characters, and in points

# Merged cells are listed after the rows, and the header needs them before.
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")

# The parts of a number format: quoted or escaped text, what shows nothing, and single characters.
_FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|\[[^]]*\]|[_*].|(General|.)', re.IGNORECASE)


def workbook_grids(data: bytes, file: StrPath) -> list[Grid]:
    """The sheets, each read as far as it is asked for. Formulas give their saved results."""
    with _reported(file):
        is_calculated = _inspected(data, file)
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, keep_links=False, rich_text=True
        )
    return [_Sheet(sheet, is_calculated, file).grid() for sheet in book.worksheets]


class _Sheet:
    def __init__(self, sheet: Any, is_calculated: bool, file: StrPath) -> None:
        self._sheet, self._is_calculated, self._file = sheet, is_calculated, file
        self._unread = self._parsed()
        self._rows: list[Line] = []
        self._layout = Layout()
        self._fault: InputError | None = None

    def grid(self) -> Grid:
        return Grid(
            file=self._file,
            sheet=self._sheet.title,
            read=self._lines,
            layout=self._layout,
            is_hidden=self._sheet.sheet_state != "visible",
        )

    def _lines(self) -> Iterator[Line]:
        for index in count():
            if index == len(self._rows):
                self._read_on()
            if index == len(self._rows):
                return
            yield self._rows[index]

    def _read_on(self) -> None:
        try:
            with _reported(self._file):
                self._rows += islice(self._unread, _ROWS_AT_A_TIME)
        except InputError as error:
            self._fault = error  # or the next reader would take the sheet to end here
        if self._fault:
            raise self._fault

    def _parsed(self) -> Iterator[Line]:
        with self._sheet._get_source() as source:
            xml = source.read()
        for cells in _MERGE.findall(xml):
            left, top, right, bottom = range_boundaries(cells.decode())
            self._layout.merges.append(Merge(top, left - 1, bottom, right - 1))
        parser = self._parser(xml, results=False)
        results = self._parser(xml, results=True).parse() if _FORMULA.search(xml) else repeat(None)
        for (number, row), saved in zip(parser.parse(), results, strict=False):
            while parser.column_dimensions:
                if _is_hidden(span := parser.column_dimensions.popitem()[1], "width"):
                    columns = range(_MOST_COLUMNS)[int(span["min"]) - 1 : int(span["max"])]
                    self._layout.hidden_columns.update(columns)
            if _is_hidden(parser.row_dimensions.pop(str(number), {}), "ht"):
                self._layout.hidden_rows.add(number)
            yield number, self._cells(number, row, saved[1] if saved else row)

    def _parser(self, xml: bytes, *, results: bool) -> Any:
        """openpyxl's own, since its read-only sheets do not pass on what is hidden or struck."""
        book = self._sheet.parent
        return WorkSheetParser(
            io.BytesIO(xml),
            self._sheet._shared_strings,
            data_only=results,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
            rich_text=True,
        )

    def _cells(self, number: int, row: list[Any], results: list[Any]) -> list[Cell]:
        cells: list[Cell] = []
        for stated, result in zip(row, results, strict=True):
            if stated["value"] is None:
                continue
            code, is_struck = self._style(stated["style_id"])
            if stated["data_type"] == "f" and not self._is_result(result):
                cell: Cell = Formula(getattr(stated["value"], "text", stated["value"]))
            else:
                cell, is_struck = _shown(result["value"], code, is_struck, self._sheet.parent.epoch)
            cells += [""] * (stated["column"] - len(cells))
            cells[position := stated["column"] - 1] = cell
            if is_struck and cell != "":
                self._layout.struck_cells.setdefault(number, []).append(position)
            if code == ";;;":
                self._layout.hidden_cells.setdefault(number, []).append(position)
        return cells

    @cached_property
    def _style(self) -> Callable[[int], tuple[str, bool]]:
        """Gives a style's number format, and whether it strikes through."""

        @cache
        def style(style_id: int) -> tuple[str, bool]:
            cell = ReadOnlyCell(self._sheet, 1, 1, None, style_id=style_id)
            return cell.number_format, bool(cell.font.strike)

        return style

    def _is_result(self, saved: Any) -> bool:
        """A program that cannot calculate saves no result, or 0 and a request to calculate."""
        if saved["value"] is None:
            return bool(saved["data_type"] != "n")
        return self._is_calculated or saved["value"] not in (0, time())


def _is_hidden(attributes: Mapping[str, str], size: str) -> bool:
    is_shut = size in attributes and float(attributes[size]) < _LEAST_LEGIBLE[size]
    return is_shut or attributes.get("hidden") in ("1", "true")


@contextmanager
def _reported(file: StrPath) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever zip, XML or its own checks raise
        raise InputError(
            "this is not an XLSX workbook, or it is damaged",
            file=file,
            mend="Open it in a spreadsheet program and save it as XLSX or CSV.",
        ) from error


def _inspected(data: bytes, file: StrPath) -> bool:
    """Checks the unpacked size, and tells whether the workbook's formulas were calculated."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # The stated sizes can be trusted, because zipfile unpacks no more than is stated.
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_WORKBOOK_BYTES:
            raise InputError(
                "the workbook unpacks to more than the limit of "
                f"{MAX_UNPACKED_WORKBOOK_BYTES // MIB} MiB",
                file=file,
                mend="Save the table as CSV.",
            )
        books = (name for name in archive.namelist() if name.endswith("workbook.xml"))
        return not any(_RECALCULATE.search(archive.read(name)) for name in books)


def _shown(value: Any, code: str, is_struck: bool, epoch: datetime) -> tuple[Cell, bool]:
    """A cell's content, and whether it is struck through. Struck words among others are dropped."""
    if isinstance(value, CellRichText):
        runs = [(str(r), is_struck if isinstance(r, str) else r.font.strike) for r in value]
        kept = "".join(text for text, is_out in runs if not is_out)
        value, is_struck = (kept, False) if kept.strip() else (str(value), True)
    if isinstance(value, str) and "_x" in value:
        # A character past 16 bits is escaped in two halves.
        joined = unescape(value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        value = re.sub(r"\r\n?", "\n", joined)
    elif isinstance(value, datetime) and "d" not in code.lower():
        if (days := to_excel(value, epoch)) < 31:  # 24:00 is saved as day 1
            value = timedelta(days=days)
    elif type(value) in (int, float) and (text := _formatted(value, code)):
        number = ShownNumber(value)
        number.text = text
        return number, is_struck
    return as_cell(value), is_struck


def _formatted(number: float, code: str) -> str | None:
    """The number with the zeros and text that its format adds, if it adds any.

    No digit is rounded away, and thousands are not grouped, which differs between computers.
    """
    if not (parts := _format_parts(code)) or not 0 <= number < 10**15:
        return None
    places, decimals, suffix = parts
    exact = Decimal(f"{number:.15g}") * (100 if "%" in suffix else 1)
    whole, _, fraction = f"{exact.normalize():f}".partition(".")
    digits, shown = list(whole), []
    for is_digit, text in reversed(places):
        shown.append(text if not is_digit else digits.pop() if digits else text.strip("#?"))
    first = next(index for index, (is_digit, _) in enumerate(places) if is_digit)
    shown.insert(len(places) - first, "".join(digits))
    fraction = fraction.ljust(decimals, "0")
    text = ("".join(reversed(shown)) + (fraction and f".{fraction}") + suffix).strip()
    return None if text == str(number) else text


@lru_cache(maxsize=256)
def _format_parts(code: str) -> tuple[list[tuple[bool, str]], int, str] | None:
    """The digits and text up to the decimal point, the least decimals, and the text after them."""
    if re.search(r"\[[<>=]", code):  # which of its sections holds depends on the number
        return None
    places: list[tuple[bool, str]] = []
    decimals, suffix = None, ""
    for quoted, escaped, symbol in _FORMAT_PART.findall(code):
        if symbol == ";":
            break
        if symbol in ("E", "e", "/", "@"):  # exponents, fractions and text
            return None
        is_digit = symbol.lower() in ("0", "#", "?", "general")
        text = "#" if len(symbol) > 1 else quoted + escaped + symbol.strip(",")
        if symbol == ".":
            decimals = 0
        elif decimals is None:
            places.append((is_digit, text))
        elif is_digit:
            decimals += symbol == "0"
        else:
            suffix += text
    while places and not places[-1][0]:
        suffix = places.pop()[1] + suffix
    is_plain = not suffix.strip() and "".join(text for _, text in places).strip(" #?") in ("", "0")
    is_amount = decimals is None or "," in code  # whose zeros after the point name nothing
    return None if not places or (is_plain and is_amount) else (places, decimals or 0, suffix)
