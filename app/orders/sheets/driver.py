"""A driver's sheet: each drive, stop and rest of one truck, laid out to print on A4."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ttcrp.formats import vocabulary
from ttcrp.itinerary import Activity, Itinerary, Spell, Step
from ttcrp.orders.sheets.workbook import Phrases, Workbook, put
from ttcrp.problem import Action
from ttcrp.validators.bill import Outing

_SHORTEST_WAIT_SHOWN_S = 300
_OFF = (Activity.WAITING, Activity.PAUSE, Activity.REST)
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
    Activity.PARKED: _Style(is_bold=True, fill="DDEFD9"),
}


@dataclass(frozen=True, kw_only=True)
class _Entry:
    """A row. A stop has the activity SERVICE, even if it takes no time."""

    activity: Activity
    start_s: int
    end_s: int
    task: str
    place: str = ""
    cargo: str = ""
    container: str = ""
    booking: str = ""
    remarks: str = ""


def add_driver_sheet(
    book: Workbook,
    name: str,
    trip: Itinerary,
    outings: Sequence[Outing],
    orders: Mapping[str, str],
    phrases: Phrases,
) -> Any:
    """`orders` has the planner's id for each request. No price is within its reach."""
    sheet = book.add_blank_sheet(trip.truck)
    rows = _Rows(sheet)
    rows.add([phrases("title", truck=trip.truck, name=name)], _TITLE)
    totals = phrases(
        "totals",
        requests=trip.requests,
        km=f"{trip.distance_m / 1000:.0f}",
        driving=phrases.duration(trip.drive_s),
    )
    totals += phrases("with_outings", count=len(outings)) if len(outings) > 1 else ""
    labels = [_label_text(*label) for label in trip.labels.items()]
    rows.add(["; ".join([*labels, totals])], _PLAIN)
    rows.add([phrases(title) for title in _WIDTHS], _HEADER)
    day = None
    for entry in _entries(trip, outings, orders, phrases):
        if day != (day := phrases.day(entry.start_s)):
            rows.add([day], _DAY)
        rows.add(_cells(entry, phrases), _STYLES.get(entry.activity, _Style()))
    _set_up_page(sheet)
    return sheet


def _entries(
    trip: Itinerary, outings: Sequence[Outing], orders: Mapping[str, str], phrases: Phrases
) -> Iterator[_Entry]:
    setting_off = {
        outing.first_stop: phrases("outing", number=number, back=phrases.moment(outing.arrival_s))
        for number, outing in enumerate(outings, start=1)
        if len(outings) > 1
    }
    for number, step in enumerate(trip.steps):
        is_leaving = step.stop.action in (Action.START, Action.PARK)
        start_s = (step.stop.departure_s if is_leaving else step.stop.start_s) or 0
        spells = _joined([spell for spell in step.spells if spell.activity is not Activity.SERVICE])
        before = [spell for spell in spells if spell.start_s < start_s]
        yield from _standstills_and_drives(before, step, phrases)
        if number in setting_off or step.stop.action is not Action.PARK:
            entry = _stop(step, start_s, orders, phrases)
            yield replace(entry, remarks=setting_off.get(number, entry.remarks))
        yield from _standstills_and_drives(spells[len(before) :], step, phrases)


def _label_text(name: str, text: str) -> str:
    """The name of a column that had no title would tell a driver nothing."""
    return text if re.fullmatch("column [A-Z]+", name) else f"{name}: {text}"


def _joined(spells: list[Spell]) -> list[Spell]:
    """A rest that is part a stated pause and part waiting is one rest to the driver."""
    joined: list[Spell] = []
    for spell in spells:
        last = joined[-1] if joined else None
        if last and last.end_s == spell.start_s and {last.activity, spell.activity} <= {*_OFF}:
            activity = max(last.activity, spell.activity, key=_OFF.index)
            joined[-1] = replace(last, activity=activity, end_s=spell.end_s, is_ban=spell.is_ban)
        else:
            joined.append(spell)
    return joined


def _standstills_and_drives(spells: list[Spell], step: Step, phrases: Phrases) -> Iterator[_Entry]:
    for spell in spells:
        activity, length = spell.activity, phrases.duration(spell.duration_s)
        if activity is Activity.DRIVING:
            km = step.distance_m * spell.share / 1000
            task = phrases("drive", length=length, km=f"{km:.0f}", place=step.place)
        elif activity is Activity.PARKED:
            task = phrases("parked", length=length, place=step.place)
            task += phrases("keeps_trailer", trailer=step.trailer) if step.trailer else ""
            task += phrases("keeps_boxes", count=len(step.load)) if step.load else ""
        elif activity is not Activity.WAITING:
            task = phrases(activity.value, length=length)
            task += phrases("on_the_way") if spell.on_road else ""
            task += phrases("until_ban_ends") if spell.is_ban else ""
        elif spell.duration_s >= _SHORTEST_WAIT_SHOWN_S:
            task = phrases("wait", length=length)
            if spell.resets:
                activity, task = Activity.PAUSE, task + phrases("counts_as_pause")
        else:
            continue
        yield _Entry(activity=activity, start_s=spell.start_s, end_s=spell.end_s, task=task)


def _stop(step: Step, start_s: int, orders: Mapping[str, str], phrases: Phrases) -> _Entry:
    request = step.request
    numbers: dict[str | None, list[str]] = {"container_no": [], "booking": []}
    remarks = [window] if (window := phrases.window(step.visit, on_day_of_s=start_s)) else []
    if step.late_s:
        remarks.append(phrases("late_by", length=phrases.duration(step.late_s + -step.late_s % 60)))
    if step.site and step.site.estimated:
        remarks.append(phrases("estimated"))
    cargo = []
    if request:
        for name, text in request.labels.items():
            if (column := numbers.get(vocabulary.label_meaning(name))) is not None:
                column.append(text)
            else:
                remarks.append(_label_text(name, text))
        weight = f"{request.weight_kg / 1000:g}\u00a0t" if request.weight_kg else None
        cargo = [
            phrases("order", id=orders[request.id]),
            phrases.cargo(request),
            weight,
            request.line,
        ]
    if request and request.alone and step.stop.action is Action.PICKUP:
        remarks.append(phrases("rides_alone"))
    if step.container:
        remarks.append(phrases("from_stock", id=step.container))
    return _Entry(
        activity=Activity.SERVICE,
        start_s=start_s,
        end_s=start_s + step.service_s,
        task=phrases.task(step),
        place=step.place,
        cargo=", ".join(filter(None, cargo)),
        container=" ".join(numbers["container_no"]),
        booking=" ".join(numbers["booking"]),
        remarks="; ".join(remarks),
    )


def _cells(entry: _Entry, phrases: Phrases) -> list[str]:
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
        from openpyxl.worksheet.cell_range import CellRange

        self._count += 1
        widths = list(_WIDTHS.values())
        widths[len(texts) - 1 :] = [sum(widths[len(texts) - 1 :])]
        is_stop = len(texts) == len(_WIDTHS)
        if not is_stop:
            # merge_cells would compare each range with all the earlier ones.
            merged = CellRange(None, len(texts), self._count, len(_WIDTHS), self._count)
            self._sheet.merged_cells.ranges.add(merged)
        for column in range(1, len(_WIDTHS) + 1):
            cell = self._sheet.cell(self._count, column)
            look = style._replace(is_bold=True) if is_stop and column in (1, 3, 4) else style
            cell.style = self._name(look)
            if column <= len(texts) and texts[column - 1]:
                put(cell, texts[column - 1])
        lines = max(_lines(text, width, style) for text, width in zip(texts, widths, strict=True))
        height_pt = min(lines * style.size_pt * _LINE_HEIGHT + 3, _TALLEST_ROW_PT)
        self._sheet.row_dimensions[self._count].height = height_pt

    def _name(self, style: _Style) -> str:
        """A named style is set several times as fast as a font, a fill and a border are."""
        name, book = " ".join(map(str, ("driver", *style))), self._sheet.parent
        if name not in book.style_names:
            book.add_named_style(_named(name, style))
        return name


def _lines(text: str, width: float, style: _Style) -> int:
    """Spreadsheets do not fit a row to its merged cells, so the lines are counted here."""
    capitals = sum(letter.isupper() for letter in text) / max(len(text), 1)
    per_line = max(int(width * 10 / style.size_pt / (1 + 0.3 * capitals)), 1)
    return sum(len(textwrap.wrap(line, per_line)) or 1 for line in text.split("\n"))


def _named(name: str, style: _Style) -> Any:
    from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side

    rule = Side(style="thin", color="999999") if style.is_ruled else None
    return NamedStyle(
        name,
        Font(name="Arial", size=style.size_pt, bold=style.is_bold),
        PatternFill("solid", fgColor=style.fill) if style.fill else PatternFill(),
        Border(left=rule, right=rule, top=rule, bottom=rule),
        Alignment(horizontal="left", vertical="center", wrap_text=True),
        hidden=True,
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
