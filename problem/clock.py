"""Moments as whole seconds since 1970, and the local times that people read for them."""

import re
from bisect import bisect_left
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted

_EPOCH = datetime(1970, 1, 1)
_UTC_EPOCH = _EPOCH.replace(tzinfo=UTC)
_SECOND = timedelta(seconds=1)


@dataclass(frozen=True, slots=True)
class Clock:
    """How an instance counts its moments.

    With no `zone`, they count from 1970-01-01 00:00 on a wall clock that never changes. With one,
    such as "Europe/Berlin", they are Unix time, so that a change of the clocks gains or loses none.
    A time that cannot be read raises ValueError, in words that follow it in a message.
    """

    zone: str | None = None

    def __post_init__(self) -> None:
        try:
            if self.zone is not None:
                ZoneInfo(self.zone)
        except (LookupError, OSError, TypeError, ValueError):
            raise InputError(
                f"the time zone {quoted(self.zone)} is not known",
                mend="Give its name in the IANA database, such as 'Europe/Berlin'.",
            ) from None

    def to_seconds(self, moment: datetime) -> int:
        """A time with no offset is local, and must be one that the clocks show exactly once."""
        if moment.tzinfo is not None:
            if self.zone is None:
                raise ValueError("has a time zone, but times are on the region's wall clock")
            return (moment - _UTC_EPOCH) // _SECOND
        if self.zone is None:
            return (moment - _EPOCH) // _SECOND
        before_s, after_s = self._readings_s(moment)
        if before_s > after_s:
            raise ValueError(f"does not exist in {self.zone}, where the clocks go forward")
        if before_s < after_s:
            first, second = self.to_iso(before_s), self.to_iso(after_s)
            raise ValueError(f"comes twice in {self.zone}, as {first} and as {second}")
        return before_s

    def first_reached_s(self, local: datetime) -> int:
        """The first moment at which the clocks show that time or a later one."""
        if self.zone is None:
            return self.to_seconds(local)
        before_s, after_s = self._readings_s(local)
        skipped = range(after_s, before_s)
        return min(before_s, after_s) + bisect_left(skipped, local, key=self.to_datetime)

    def midnight_s(self, day: date) -> int:
        """The moment at which a calendar day begins."""
        return self.first_reached_s(datetime.combine(day, time()))

    def to_datetime(self, moment_s: int) -> datetime:
        """What the local clocks show, with no tzinfo."""
        return self._local(moment_s).replace(tzinfo=None)

    def to_text(self, moment_s: int, *, separator: str = " ") -> str:
        """For people: "2019-06-12 08:00:00"."""
        try:
            return self.to_datetime(moment_s).isoformat(separator)
        except OverflowError:  # an absurd plan can run past the year 9999
            return f"second {moment_s:,}"

    def to_iso(self, moment_s: int, *, separator: str = "T") -> str:
        """For files: the local time, and in a zone its offset, so that it reads back exactly."""
        try:
            return self._local(moment_s).isoformat(separator)
        except OverflowError:
            return self.to_text(moment_s)

    def from_text(self, text: str) -> int:
        """Reads an ISO 8601 date and time."""
        if not re.match(r"\s*\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d", text):
            raise ValueError("is not a date and time")
        try:
            moment = datetime.fromisoformat(text.strip())
        except ValueError:
            raise ValueError("is not a date and time") from None
        if moment.microsecond:
            raise ValueError("has a fraction of a second")
        return self.to_seconds(moment)

    def moved_from(self, other: "Clock", moment_s: int) -> int:
        """This clock's count of a moment of another. A wall clock is taken to show local time."""
        if (self.zone is None) == (other.zone is None):
            return moment_s
        return self.first_reached_s(other.to_datetime(moment_s))

    def _local(self, moment_s: int) -> datetime:
        if self.zone is None:
            return _EPOCH + moment_s * _SECOND
        return (_UTC_EPOCH + moment_s * _SECOND).astimezone(ZoneInfo(self.zone))

    def _readings_s(self, local: datetime) -> tuple[int, int]:
        """By the offset before a change of the clocks, and after it. Elsewhere they are equal."""
        zone = ZoneInfo(str(self.zone))
        before, after = (local.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
        return self.to_seconds(before), self.to_seconds(after)


WALL_CLOCK = Clock()
"""That of an instance with no time zone."""

from_text = WALL_CLOCK.from_text
"""Reads a time for an instance with no time zone. `instance.clock.from_text` suits any."""
