"""A driver's sheet, laid out to print on A4 without shrinking."""

import textwrap
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from ttcrp.itinerary import Activity, Itinerary
from ttcrp.orders.sheets.driver_rows import Entry, entries, label_text
from ttcrp.orders.sheets.workbook import Phrases, Workbook, put
from ttcrp.problem import Instance

# In characters of the workbook's default font. They fit between the margins even where a wider font
# stands in for it.
_WIDTHS = {
    "from": 6,
    "until": 7,
    "task": 18,
    "place": 19,
    "cargo_title": 19,
    "container_no": 14.5,
    "booking": 14.5,
    "remarks": 26.5,
}
_MARGIN_INCHES = 0.4
_LINE_HEIGHT = 1.3
_TALLEST_ROW_PT = 409  # a spreadsheet's limit
_HEADER_ROW = 3


class _Style(NamedTuple):
    size_pt: int = 10
    is_bold: bool = False
    fill: str | None = None
    is_ruled: bool = True


_TITLE = _Style(14, is_bold=True, is_ruled=False)
_PLAIN = _Style(is_ruled=False)
_HEADER = _Style(is_bold=True, fill="BFC8D6")
_DAY = _Style(11, is_bold=True, fill="E3E8EF")
_STYLES = {
    Activity.PAUSE: _Style(is_bold=True, fill="FFF4D6"),
    Activity.REST: _Style(is_bold=True, fill="FFE7A8"),
}


def add_driver_sheet(book: Workbook, instance: Instance, trip: Itinerary, phrases: Phrases) -> Any:
    sheet = book.add_blank_sheet(trip.truck)
    rows = _Rows(sheet)
    rows.add([phrases("title", truck=trip.truck, name=instance.name)], _TITLE)
    totals = phrases(
        "totals",
        requests=trip.requests,
        km=f"{trip.distance_m / 1000:.0f}",
        driving=phrases.duration(trip.drive_s),
    )
    labels = [label_text(name, text) for name, text in trip.labels.items()]
    rows.add(["; ".join([*labels, totals])], _PLAIN)
    rows.add([phrases(name) for name in _WIDTHS], _HEADER)
    day = None
    for entry in entries(trip, phrases):
        if day != (day := phrases.day(entry.start_s)):
            rows.add([day], _DAY)
        rows.add(_cells(entry, phrases), _STYLES.get(entry.activity, _Style()))
    _set_up_page(sheet)
    return sheet


def _cells(entry: Entry, phrases: Phrases) -> list[str]:
    start, end = (
        phrases.moment(moment_s, on_day_of_s=entry.start_s)
        for moment_s in (entry.start_s, entry.end_s)
    )
    cells = [start, end if entry.end_s > entry.start_s else "", entry.task]
    if entry.activity is Activity.SERVICE:
        cells += [entry.place, entry.cargo, entry.container, entry.booking, entry.remarks]
    return cells


class _Rows:
    """Appends rows, the last of whose cells runs to the right edge."""

    def __init__(self, sheet: Any) -> None:
        self._sheet = sheet
        self._count = 0

    def add(self, texts: Sequence[str], style: _Style) -> None:
        self._count += 1
        widths = list(_WIDTHS.values())
        widths[len(texts) - 1 :] = [sum(widths[len(texts) - 1 :])]
        is_stop = len(texts) == len(_WIDTHS)
        if not is_stop:
            self._sheet.merge_cells(None, self._count, len(texts), self._count, len(_WIDTHS))
        for column in range(1, len(_WIDTHS) + 1):
            cell = self._sheet.cell(self._count, column)
            if column <= len(texts) and texts[column - 1]:
                put(cell, texts[column - 1])
            look = style._replace(is_bold=True) if is_stop and column in (1, 3, 4) else style
            cell.font, cell.fill, cell.border, cell.alignment = _look(look)
        lines = max(_lines(text, width, style) for text, width in zip(texts, widths, strict=True))
        height_pt = min(lines * style.size_pt * _LINE_HEIGHT + 3, _TALLEST_ROW_PT)
        self._sheet.row_dimensions[self._count].height = height_pt


def _lines(text: str, width: float, style: _Style) -> int:
    """Spreadsheets do not fit a row to its merged cells, so the lines are counted here."""
    capitals = sum(letter.isupper() for letter in text) / max(len(text), 1)
    per_line = max(int(width * 10 / style.size_pt / (1 + 0.3 * capitals)), 1)
    return sum(len(textwrap.wrap(line, per_line)) or 1 for line in text.split("\n"))


@cache
def _look(style: _Style) -> tuple[Any, Any, Any, Any]:
    from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

    rule = Side(style="thin", color="999999") if style.is_ruled else None
    return (
        Font(name="Arial", size=style.size_pt, bold=style.is_bold),
        PatternFill("solid", fgColor=style.fill) if style.fill else PatternFill(),
        Border(left=rule, right=rule, top=rule, bottom=rule),
        Alignment(horizontal="left", vertical="center", wrap_text=True),
    )


def _set_up_page(sheet: Any) -> None:
    for letter, width in zip("ABCDEFGH", _WIDTHS.values(), strict=True):
        sheet.column_dimensions[letter].width = width
    margins = sheet.page_margins
    margins.left = margins.right = margins.top = _MARGIN_INCHES
    margins.bottom, margins.footer = 1.5 * _MARGIN_INCHES, 0.75 * _MARGIN_INCHES
    sheet.oddFooter.right.text, sheet.oddFooter.right.size = "&P / &N", 10
    sheet.print_title_rows = f"1:{_HEADER_ROW}"
    sheet.freeze_panes = f"A{_HEADER_ROW + 1}"
    sheet.sheet_view.showGridLines = False
