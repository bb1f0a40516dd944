"""Turning cells into numbers and moments, by the conventions that their table shows."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import datetime
from functools import cached_property

from ttcrp.formats.tables.dates import DateClues, date_readings
from ttcrp.formats.tables.grid import Cell, cell_text
from ttcrp.problem.clock import WALL_CLOCK
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_MOMENT_S, MIN_MOMENT_S
from ttcrp.problem.spelling import quoted
from ttcrp.problem.tables import DateOrder, DecimalMark, TableOptions

_YEARS = range(
    WALL_CLOCK.to_datetime(MIN_MOMENT_S).year, WALL_CLOCK.to_datetime(MAX_MOMENT_S).year + 1
)


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_GROUP_MARKS = {DecimalMark.POINT: ",", DecimalMark.COMMA: "."}
_PATTERNS = {DecimalMark.POINT: _pattern(".", ","), DecimalMark.COMMA: _pattern(",", ".")}


def number_readings(text: str) -> dict[DecimalMark, float]:
    """The finite value of `text` under each decimal mark that it can be read with."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
    readings = {}
    for mark, pattern in _PATTERNS.items():
        if pattern.fullmatch(text):
            value = float(re.sub(f"[{_GROUP_MARKS[mark]} ']", "", text).replace(",", "."))
            if math.isfinite(value):
                readings[mark] = value
    return readings


def shown_decimal_mark(texts: Iterable[str]) -> DecimalMark | None:
    """The mark that some of `texts` can only be read with, unless others need the other."""
    marked = {text for text in texts if "." in text or "," in text}
    needed = {mark for text in marked if len(marks := number_readings(text)) == 1 for mark in marks}
    return needed.pop() if len(needed) == 1 else None


class CellReader:
    """Reads the cells of one table. Its errors have no place yet: the caller adds it.

    A cell such as 06/07/2019 or 1,234 is settled by the options, else by the table's other cells.
    Failing that, a date is settled by the `wider` clues of the tables that came with it.
    """

    def __init__(
        self,
        options: TableOptions,
        separator: str | None,
        cells: Callable[[], Iterable[Cell]],
        wider: DateClues | None = None,
    ) -> None:
        self._options = options
        self._separator = separator
        self._cells = cells
        self._clues = DateClues(cells)
        self._wider = wider or self._clues

    def number(self, cell: Cell, minimum: float, maximum: float) -> float:
        if isinstance(cell, str) and cell.isdecimal() and minimum <= float(cell) < maximum:
            return float(cell)
        readings = self._number_readings(cell)
        if not readings:
            mend = "Write a finite number, without a unit."
            if self._options.decimal and number_readings(cell_text(cell)):
                mend = f"It does not fit --decimal {self._options.decimal}."
            raise InputError(f"{quoted(cell)} is not a number", mend=mend)
        if len(set(readings.values())) > 1 and (mark := self._decimal_mark(cell_text(cell))):
            readings = {mark: readings[mark]}
        values = sorted({value for value in readings.values() if minimum <= value <= maximum})
        if not values:
            raise _out_of_range(cell, min(readings.values()), minimum, maximum)
        if len(values) > 1:
            raise InputError(
                f"{quoted(cell)} could be {values[0]:g} or {values[1]:g}",
                mend="Name the decimal mark with --decimal point or --decimal comma.",
            )
        return values[0]

    def amount(self, cell: Cell, minimum: float, maximum: float) -> float:
        """Money has no third decimal, so only the options can make a fraction of 12.500."""
        readings = self._number_readings(cell).values()
        return self.number(max(readings) if len(set(readings)) > 1 else cell, minimum, maximum)

    def moment(self, cell: Cell) -> datetime:
        moment = self._unswapped(cell) if isinstance(cell, datetime) else self._moment(cell)
        if moment.year not in _YEARS:
            raise InputError(
                f"{quoted(cell)} is not a local time in the years {_YEARS[0]} to {_YEARS[-1]}",
                mend="Write it like 2019-06-12 08:30.",
            )
        return moment

    def _number_readings(self, cell: Cell) -> dict[DecimalMark, float]:
        if isinstance(cell, float):
            return {DecimalMark.POINT: float(cell)} if math.isfinite(cell) else {}
        readings = number_readings(str(cell))
        given = self._options.decimal
        return {mark: value for mark, value in readings.items() if given in (None, mark)}

    def _decimal_mark(self, text: str) -> DecimalMark | None:
        """Where commas separate the cells, 1.234 is a fraction unless the table shows otherwise."""
        usual = DecimalMark.POINT if self._separator == "," and "." in text else None
        return self._shown_decimal_mark or usual

    @cached_property
    def _shown_decimal_mark(self) -> DecimalMark | None:
        return shown_decimal_mark(cell for cell in self._cells() if isinstance(cell, str))

    def _unswapped(self, cell: datetime) -> datetime:
        """A spreadsheet set to the other order swaps the dates that it can, and leaves the rest."""
        if cell.tzinfo:
            return cell
        if self._clues.may_be_swapped and (typed := self._wider.typed_nearer_if_swapped(cell)):
            meant = cell.replace(month=cell.day, day=cell.month)
            raise InputError(
                f"the date cell holds {_in_words(cell)}, far from dates that stayed text, such as "
                f"{quoted(typed)}: the spreadsheet has probably swapped the day and the month "
                f"of {_in_words(meant)}",
                mend=f"Type it again as {meant:%Y-%m-%d}, or as the text '{cell:%Y-%m-%d} "
                "if it is right.",
            )
        return cell

    def _moment(self, cell: Cell) -> datetime:
        text = cell_text(cell)
        readings = date_readings(text) or date_readings(text, near=self._wider.middle)
        if not readings:
            raise _not_a_date(text)
        if len(readings) > 1 and len(set(readings.values())) == 1:
            return readings[DateOrder.DAY_FIRST]
        order = self._options.date_order or self._date_order(text, readings)
        if order not in readings:
            raise InputError(
                f"{quoted(text)} does not fit --date-order {order}",
                mend="Correct the date or the option.",
            )
        return readings[DateOrder(order)]

    def _date_order(self, text: str, readings: dict[DateOrder, datetime]) -> DateOrder:
        shown = self._clues.orders or self._wider.orders
        if len(shown) == 1:
            return next(iter(shown))
        if len(readings) == 1 and not self._clues.orders:
            return next(iter(readings))
        if shown:
            raise InputError(
                f"the dates have the day first in {quoted(shown[DateOrder.DAY_FIRST])} "
                f"and the month first in {quoted(shown[DateOrder.MONTH_FIRST])}",
                mend="Write all dates one way, best like 2019-06-12 08:30.",
            )
        day_first, month_first = (_in_words(readings[order]) for order in DateOrder)
        raise InputError(
            f"{quoted(text)} could be {day_first} or {month_first}",
            mend="Settle it with --date-order dmy (day first) or --date-order mdy.",
        )


def _in_words(date: datetime) -> str:
    return f"{date.day} {date:%B %Y}"


def _out_of_range(cell: Cell, value: float, minimum: float, maximum: float) -> InputError:
    if value >= minimum:
        fault = f"above the most allowed, {maximum:,.15g}"
    else:
        fault = "negative" if minimum == 0 else f"below the least allowed, {minimum:,.15g}"
    return InputError(f"{quoted(cell)} is {fault}", mend="Correct the value.")


def _not_a_date(text: str) -> InputError:
    hint = ", or give the cell a date format" if number_readings(text) else ""
    return InputError(
        f"{quoted(text)} is not a date and time", mend=f"Write it like 2019-06-12 08:30{hint}."
    )
