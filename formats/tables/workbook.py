"""The sheets of an XLSX workbook as grids, with each cell as the sheet shows it."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import cache, cached_property, lru_cache, partial
from itertools import count, islice, repeat
from typing import Any

import openpyxl
from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import to_excel
from openpyxl.utils.escape import unescape

from ttcrp.formats.tables.grid import Cell, Formula, Grid, Layout, Line, Merge, ShownNumber, as_cell
from ttcrp.formats.text import StrPath
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_UNPACKED_WORKBOOK_BYTES, MIB

_ROWS_AT_A_TIME = 100
_MOST_COLUMNS = 16_384

# In its quick, read-only mode openpyxl reports neither merged cells nor hidden rows and columns.
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_HIDDEN = rb"""(?=[^<>]*\s(?:hidden=["'](?:1|true)|(?:ht|width)=["']0(?:\.0*)?["']))"""
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row%b[^<>]*\sr=["'](\d+)""" % _HIDDEN)
_HIDDEN_COLUMNS = re.compile(
    rb"""<(?:\w+:)?col%b(?=[^<>]*\smin=["'](\d+))[^<>]*\smax=["'](\d+)""" % _HIDDEN
)
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")

# The parts of a number format: quoted or escaped text, what shows nothing, and single characters.
_FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|\[[^]]*\]|[_*].|(General|.)', re.IGNORECASE)


def workbook_grids(data: bytes, file: StrPath) -> list[Grid]:
    """The sheets, each read as far as it is asked for. Formulas give their saved results."""
    with _reported(file):
        is_calculated = _inspected(data, file)
        book = _load(data, results=False)
    results = cache(partial(_load, data, results=True))
    return [_Sheet(sheet, results, is_calculated, file).grid() for sheet in book.worksheets]


class _Sheet:
    def __init__(
        self, sheet: Any, results: Callable[[], Any], is_calculated: bool, file: StrPath
    ) -> None:
        self._sheet, self._results, self._file = sheet, results, file
        self._is_calculated = is_calculated
        self._unread = self._parsed()
        self._rows: list[list[Cell]] = []
        self._fault: InputError | None = None

    def grid(self) -> Grid:
        return Grid(
            file=self._file,
            sheet=self._sheet.title,
            read=self._lines,
            layout=lambda: self._markup[0],
            is_hidden=self._sheet.sheet_state != "visible",
        )

    def _lines(self) -> Iterator[Line]:
        for index in count():
            if index == len(self._rows):
                self._read_on()
            if index == len(self._rows):
                return
            yield index + 1, self._rows[index]

    def _read_on(self) -> None:
        try:
            with _reported(self._file):
                self._rows += islice(self._unread, _ROWS_AT_A_TIME)
        except InputError as error:
            self._fault = error  # or the next reader would take the sheet to end here
        if self._fault:
            raise self._fault

    @cached_property
    def _markup(self) -> tuple[Layout, bool]:
        """The layout, whose marked cells fill as rows are read, and whether it has formulas."""
        with _reported(self._file), self._sheet._get_source() as source:
            xml = source.read()
            ranges = (range_boundaries(ref.decode()) for ref in _MERGE.findall(xml))
            spans = set(_HIDDEN_COLUMNS.findall(xml, 0, xml.find(b"sheetData"))[:_MOST_COLUMNS])
            layout = Layout(
                tuple(Merge(top, left - 1, end, right - 1) for left, top, right, end in ranges),
                frozenset(map(int, _HIDDEN_ROW.findall(xml))),
                frozenset(at for a, b in spans for at in range(_MOST_COLUMNS)[int(a) - 1 : int(b)]),
                hidden_cells={},
                struck_cells={},
            )
        return layout, bool(_FORMULA.search(xml))

    def _parsed(self) -> Iterator[list[Cell]]:
        layout, has_formulas = self._markup
        results = _rows(self._results()[self._sheet.title]) if has_formulas else repeat(())
        for number, (row, saved) in enumerate(zip(_rows(self._sheet), results, strict=False), 1):
            cells: list[Cell] = [""] * len(row)
            for position, cell in enumerate(row):
                if cell.value is None:
                    continue
                if cell.data_type == "f":
                    if not self._is_result(saved[position]):
                        cells[position] = Formula(getattr(cell.value, "text", cell.value))
                        continue
                    cell = saved[position]
                cells[position], is_struck = _shown(cell)
                if is_struck and cells[position] != "":
                    layout.struck_cells.setdefault(number, []).append(position)
                if cell.number_format == ";;;":
                    layout.hidden_cells.setdefault(number, []).append(position)
            while cells and cells[-1] == "":  # borders and colours often run far past the table
                cells.pop()
            yield cells

    def _is_result(self, cell: Any) -> bool:
        """A program that cannot calculate saves no result, or 0 and a request to calculate."""
        if cell.value is None:
            return bool(cell.data_type != "n")
        return self._is_calculated or cell.value not in (0, time())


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


def _load(data: bytes, *, results: bool) -> Any:
    return openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=results, keep_links=False, rich_text=True
    )


def _rows(sheet: Any) -> Any:
    sheet.reset_dimensions()  # some programs state them wrongly
    return sheet.iter_rows()


def _shown(cell: Any) -> tuple[Cell, bool]:
    """A cell's content, and whether it is struck through. Struck words among others are dropped."""
    value, is_struck = cell.value, bool(cell.font and cell.font.strike)
    if isinstance(value, CellRichText):
        runs = [(str(r), is_struck if isinstance(r, str) else r.font.strike) for r in value]
        kept = "".join(text for text, is_out in runs if not is_out)
        value, is_struck = (kept, False) if kept.strip() else (str(value), True)
    if isinstance(value, str) and "_x" in value:
        # A character past 16 bits is escaped in two halves.
        joined = unescape(value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        value = re.sub(r"\r\n?", "\n", joined)
    elif isinstance(value, datetime) and "d" not in cell.number_format.lower():
        if (days := to_excel(value, cell.parent.parent.epoch)) < 31:  # 24:00 is saved as day 1
            value = timedelta(days=days)
    elif type(value) in (int, float) and (text := _formatted(value, cell.number_format)):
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
