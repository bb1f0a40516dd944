"""The days and weeks of an instance's local calendar, by number."""

from collections.abc import Iterator
from datetime import date, timedelta

from ttcrp.problem import CalendarSpan, Clock

_DAY_S = 86_400
_FIRST_DAY = date(1970, 1, 1)
_DAYS_WITH_A_DATE = range(-700_000, 2_900_000)  # an absurd plan can run past the year 9999


class Calendar:
    """Numbers the pages on which driving is counted: days, or else weeks from Monday.

    A limit holds for any `pages` in a row, which is two for a fortnight.
    """

    def __init__(self, clock: Clock, span: CalendarSpan) -> None:
        self.span = span
        self.pages = 2 if span is CalendarSpan.FORTNIGHT else 1
        self._starts_s: dict[int, int] = {}
        self._clock = clock
        self._days, self._day_zero = (1, 0) if span is CalendarSpan.DAY else (7, -3)

    def start_s(self, page: int) -> int:
        if page not in self._starts_s:
            day = self._date(page)
            self._starts_s[page] = self._clock.midnight_s(day) if day else self._day(page) * _DAY_S
        return self._starts_s[page]

    def page_of(self, moment_s: int) -> int:
        page = (moment_s // _DAY_S + 1 - self._day_zero) // self._days
        while self.start_s(page) > moment_s:
            page -= 1
        return page

    def pieces(self, from_s: int, to_s: int) -> Iterator[tuple[int, int]]:
        """Each page that the period touches, with its seconds on that page."""
        while from_s < to_s:
            page = self.page_of(from_s)
            end_s = min(to_s, self.start_s(page + 1))
            yield page, end_s - from_s
            from_s = end_s

    def name(self, page: int) -> str:
        """The span that begins with this page, as in "on 2027-03-28"."""
        first = self._date(page) or f"second {self.start_s(page):,}"
        if self.span is CalendarSpan.DAY:
            return f"on {first}"
        return f"in the {'two weeks' if self.pages == 2 else 'week'} from Monday {first}"

    def _day(self, page: int) -> int:
        return self._day_zero + page * self._days

    def _date(self, page: int) -> date | None:
        day = self._day(page)
        return _FIRST_DAY + timedelta(days=day) if day in _DAYS_WITH_A_DATE else None
