"""Moments as whole seconds since 1970-01-01 00:00:00 on the region's wall clock, with no zone."""

import re
from datetime import datetime, timedelta

_EPOCH = datetime(1970, 1, 1)


def to_seconds(moment: datetime) -> int:
    """The seconds that stand for a wall-clock moment."""
    return (moment - _EPOCH) // timedelta(seconds=1)


def to_datetime(moment_s: int) -> datetime:
    """The wall-clock moment that `moment_s` stands for."""
    return _EPOCH + timedelta(seconds=moment_s)


def to_text(moment_s: int, *, separator: str = " ") -> str:
    """A moment as "2019-06-12 08:00:00"."""
    try:
        return to_datetime(moment_s).isoformat(separator)
    except OverflowError:  # an absurd plan can run past the year 9999
        return f"second {moment_s:,}"


def from_text(text: str) -> int:
    """Reads an ISO 8601 date and time. Raises ValueError, in words for the user, if it is not."""
    if not re.match(r"\s*\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d", text):
        raise ValueError("is not a date and time")
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise ValueError("is not a date and time") from None
    if moment.tzinfo is not None:
        raise ValueError("has a time zone, but times are on the region's wall clock")
    if moment.microsecond:
        raise ValueError("has a fraction of a second")
    return to_seconds(moment)
