"""Writing workbooks that are pleasant to read, and in which text stays text."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from ttcrp.formats.orders.fields import Value

DATE_FORMAT = "yyyy-mm-dd hh:mm"
EXACT_DATE_FORMAT = "yyyy-mm-dd hh:mm:ss"
"""A spreadsheet saves to CSV what it shows, and a plan without its seconds does not add up."""
HEADER_COLOUR = "1F3A5F"

_LONGEST_TITLE = 31
_WIDEST_COLUMN = 60
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NOT_IN_TITLES = re.compile(r"[\[\]:*?/\\'\x00-\x1f\ufffe\uffff]")


class Workbook:
    def __init__(self, *, hidden_title: str = "hidden") -> None:
        import openpyxl

        self._book = openpyxl.Workbook()
        self._book.remove(self._book.active)
        self._book.properties.creator = "ttcrp"
        self._hidden_title = hidden_title
        self._titles = {"history", hidden_title}  # Excel keeps the first for itself

    def add_sheet(
        self,
        title: str,
        header: Sequence[str],
        rows: Iterable[Sequence[Value]],
        *,
        date_format: str = DATE_FORMAT,
    ) -> Any:
        """Adds a table under a fixed header, and returns the openpyxl sheet."""
        from openpyxl.styles import Font, PatternFill

        sheet = self.add_blank_sheet(title)
        longest = [0] * len(header)
        for row_number, row in enumerate((header, *rows), start=1):
            for index, value in enumerate(row):
                if value is not None:
                    put(sheet.cell(row_number, index + 1), value, date_format)
                    longest[index] = max(longest[index], len(str(value)))
        for cell, length in zip(sheet[1], longest, strict=True):
            cell.font = Font(name="Calibri", bold=True, color="FFFFFF")
            cell.fill = PatternFill("solid", fgColor=HEADER_COLOUR)
            sheet.column_dimensions[cell.column_letter].width = min(length + 3, _WIDEST_COLUMN)
        sheet.freeze_panes = "A2"
        sheet.print_title_rows = "1:1"
        return sheet

    def add_blank_sheet(self, title: str) -> Any:
        """Adds a sheet that prints across the long side of A4, one page wide."""
        sheet = self._book.create_sheet(self._free_title(title))
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_setup.orientation = "landscape"
        sheet.page_setup.fitToHeight = 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        return sheet

    def add_hidden_sheet(self, rows: Iterable[Sequence[Value]]) -> None:
        sheet = self._book.create_sheet(self._hidden_title)
        sheet.sheet_state = "hidden"
        for row_number, row in enumerate(rows, start=1):
            for column_number, value in enumerate(row, start=1):
                put(sheet.cell(row_number, column_number), value)

    def to_bytes(self) -> bytes:
        stream = io.BytesIO()
        self._book.save(stream)
        return stream.getvalue()

    def _free_title(self, wanted: str) -> str:
        stem = _NOT_IN_TITLES.sub("_", wanted).strip() or "_"
        title, copy = stem[:_LONGEST_TITLE], 1
        while title.lower() in self._titles:
            copy += 1
            title = f"{stem[: _LONGEST_TITLE - len(str(copy)) - 1]}~{copy}"
        self._titles.add(title.lower())
        return title


def put(cell: Any, value: Value, date_format: str = DATE_FORMAT) -> None:
    if isinstance(value, str):
        cell.value = _NOT_IN_XML.sub("\ufffd", value)
        if cell.data_type != "s":  # openpyxl took "=1+1" for a formula, or "#N/A" for an error
            cell.data_type = "s"
            cell.quotePrefix = True
    else:
        cell.value = value
    if isinstance(value, datetime):
        cell.number_format = date_format
