"""Moments as whole seconds since 1970-01-01 00:00:00 on the region's wall clock, with no zone."""

from datetime import datetime, timedelta

_EPOCH = datetime(1970, 1, 1)


def to_seconds(moment: datetime) -> int:
    """The seconds that stand for a wall-clock moment."""
    return (moment - _EPOCH) // timedelta(seconds=1)


def to_datetime(moment_s: int) -> datetime:
    """The wall-clock moment that `moment_s` stands for."""
    return _EPOCH + timedelta(seconds=moment_s)
