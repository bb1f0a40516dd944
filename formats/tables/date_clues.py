"""What a body of cells shows about its dates, for reading those that are unclear alone."""

import re
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from functools import cached_property

from ttcrp.formats.tables.dates import date_readings
from ttcrp.formats.tables.grid import Cell
from ttcrp.formats.tables.options import DateOrder

_LIKE_A_DATE = re.compile(r"\d[-/.]\d")
_PLAUSIBLE_GAP = timedelta(days=7)


class DateClues:
    """Nothing is scanned until a clue is asked for."""

    def __init__(self, cells: Callable[[], Iterable[Cell]]) -> None:
        self._cells = cells

    @cached_property
    def orders(self) -> dict[DateOrder, str]:
        """Each order of day and month that some text can only be read with, and the first such."""
        shown: dict[DateOrder, str] = {}
        for text, readings in self._texts.items():
            if len(readings) == 1:
                shown.setdefault(next(iter(readings)), text)
        return shown or self._orders_without_year()

    @cached_property
    def middle(self) -> datetime | None:
        """The median date, from which one without a year takes its own."""
        texts = (moment for readings in self._texts.values() for moment in readings.values())
        moments = sorted(moment for moment in (*texts, *self._date_cells) if moment.year >= 1970)
        return moments[len(moments) // 2] if moments else None

    @cached_property
    def may_be_swapped(self) -> bool:
        """Whether each date cell could have been made from text with the other order."""
        return all(cell.day <= 12 for cell in self._date_cells)

    def typed_nearer_if_swapped(self, cell: datetime) -> str | None:
        """A date typed as text, if `cell` is far from those and its swapped self is nearer."""
        if self._typed_span is None:
            return None
        first, last, text = self._typed_span

        def gap(moment: datetime) -> timedelta:
            return max(first - moment, moment - last, timedelta())

        swapped = cell.replace(month=cell.day, day=cell.month)
        return text if gap(cell) > max(_PLAUSIBLE_GAP, 2 * gap(swapped)) else None

    @cached_property
    def _typed_span(self) -> tuple[datetime, datetime, str] | None:
        """The first and last of the texts that only one order can read, and one of them."""
        typed = {
            moment: text
            for text, readings in self._texts.items()
            if len(readings) == 1
            for moment in readings.values()
        }
        return (min(typed), max(typed), typed[min(typed)]) if typed else None

    def _orders_without_year(self) -> dict[DateOrder, str]:
        unread = (text for text, readings in self._texts.items() if not readings)
        found = ((text, date_readings(text, near=self.middle)) for text in unread)
        return {next(iter(readings)): text for text, readings in found if len(readings) == 1}

    @cached_property
    def _texts(self) -> dict[str, dict[DateOrder, datetime]]:
        texts = dict.fromkeys(cell for cell in self._cells() if isinstance(cell, str))
        return {
            text: {order: each.replace(tzinfo=None) for order, each in date_readings(text).items()}
            for text in texts
            if _LIKE_A_DATE.search(text)
        }

    @cached_property
    def _date_cells(self) -> set[datetime]:
        return {cell for cell in self._cells() if isinstance(cell, datetime) and not cell.tzinfo}
