"""The days and weeks of an instance's local calendar, by number."""

from collections.abc import Iterator
from datetime import date, timedelta

from ttcrp.problem import CalendarSpan, Clock

_DAY_S = 86_400
_FIRST_DAY = date(1970, 1, 1)
_DAYS_WITH_A_DATE = range(-700_000, 2_900_000)  # an absurd plan can run past the year 9999


class Calendar:
    """Numbers the buckets in which driving is counted: days, or else weeks from Monday.

    A limit holds for any `buckets` in a row, which is two for a fortnight.
    """

    def __init__(self, clock: Clock, span: CalendarSpan) -> None:
        self.span = span
        self.buckets = 2 if span is CalendarSpan.FORTNIGHT else 1
        self._starts_s: dict[int, int] = {}
        self._clock = clock
        self._days, self._day_zero = (1, 0) if span is CalendarSpan.DAY else (7, -3)

    def start_s(self, bucket: int) -> int:
        if bucket not in self._starts_s:
            day = self._date(bucket)
            self._starts_s[bucket] = (
                self._clock.midnight_s(day) if day else self._day(bucket) * _DAY_S
            )
        return self._starts_s[bucket]

    def bucket_of(self, moment_s: int) -> int:
        bucket = (moment_s // _DAY_S + 1 - self._day_zero) // self._days
        while self.start_s(bucket) > moment_s:
            bucket -= 1
        return bucket

    def pieces(self, from_s: int, to_s: int) -> Iterator[tuple[int, int]]:
        """Each bucket that the period touches, with its seconds in that bucket."""
        while from_s < to_s:
            bucket = self.bucket_of(from_s)
            end_s = min(to_s, self.start_s(bucket + 1))
            yield bucket, end_s - from_s
            from_s = end_s

    def name(self, bucket: int) -> str:
        """The span that begins with this bucket, as in "on 2027-03-28"."""
        first = self._date(bucket) or f"second {self.start_s(bucket):,}"
        if self.span is CalendarSpan.DAY:
            return f"on {first}"
        return f"in the {'two weeks' if self.buckets == 2 else 'week'} from Monday {first}"

    def _day(self, bucket: int) -> int:
        return self._day_zero + bucket * self._days

    def _date(self, bucket: int) -> date | None:
        day = self._day(bucket)
        return _FIRST_DAY + timedelta(days=day) if day in _DAYS_WITH_A_DATE else None
