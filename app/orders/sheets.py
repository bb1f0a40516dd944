"""Writing workbooks that are pleasant to read, and in which text stays text."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from ttcrp.formats.orders.fields import Value

DATE_FORMAT = "yyyy-mm-dd hh:mm"

_LONGEST_TITLE = 31
_WIDEST_COLUMN = 60
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NOT_IN_TITLES = re.compile(r"[\[\]:*?/\\'\x00-\x1f\ufffe\uffff]")


class Workbook:
    def __init__(self) -> None:
        import openpyxl

        self._book = openpyxl.Workbook()
        self._book.remove(self._book.active)
        self._book.properties.creator = "ttcrp"
        self._titles = {"history"}  # Excel keeps this one for itself

    def add_sheet(self, title: str, header: Sequence[str], rows: Iterable[Sequence[Value]]) -> Any:
        """Adds a table under a fixed header, ready to print, and returns the openpyxl sheet."""
        from openpyxl.styles import Font, PatternFill

        sheet = self._book.create_sheet(self._free_title(title))
        for row_number, row in enumerate((header, *rows), start=1):
            for column_number, value in enumerate(row, start=1):
                _put(sheet.cell(row_number, column_number), value)
        for column in sheet.columns:
            column[0].font = Font(name="Calibri", bold=True, color="FFFFFF")
            column[0].fill = PatternFill("solid", fgColor="1F3A5F")
            longest = max(len(str(cell.value or "")) for cell in column)
            sheet.column_dimensions[column[0].column_letter].width = min(
                longest + 3, _WIDEST_COLUMN
            )
        sheet.freeze_panes = "A2"
        sheet.print_title_rows = "1:1"
        sheet.page_setup.orientation = "landscape"
        sheet.page_setup.fitToHeight = 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        return sheet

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


def _put(cell: Any, value: Value) -> None:
    if isinstance(value, str):
        cell.value = _NOT_IN_XML.sub("\ufffd", value)
        if cell.data_type != "s":  # openpyxl took "=1+1" for a formula, or "#N/A" for an error
            cell.data_type = "s"
            cell.quotePrefix = True
    else:
        cell.value = value
    if isinstance(value, datetime):
        cell.number_format = DATE_FORMAT
