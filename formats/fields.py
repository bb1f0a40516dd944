"""Values that several formats spell alike."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, overload

from ttcrp.formats.tables.dates import date_readings
from ttcrp.problem import Period, clock
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted

Id = str | int
"""Other people's programs often write a numeric id without quotes."""


@overload
def read_moment(text: str, place: str) -> int: ...
@overload
def read_moment(text: str | None, place: str) -> int | None: ...
def read_moment(text: str | None, place: str) -> int | None:
    """ISO 8601, or any other spelling of a date and a time that can be read in just one way."""
    try:
        return None if text is None else clock.from_text(text)
    except ValueError as error:
        problem = str(error)
    readings = set(date_readings(text[:200]).values()) if text and ":" in text else set()
    if len(readings) == 1 and "." not in str(text).rpartition(":")[2]:
        return clock.to_seconds(readings.pop())
    if len(readings) > 1:
        problem = "could have the day or the month first"
    raise InputError(
        f"{quoted(text)} {problem}", place=place, mend="Write it like 2019-06-12T08:00:00."
    )


def moment_text(moment_s: int | None, *, separator: str = "T") -> str | None:
    if moment_s is None:
        return None
    try:
        return clock.to_datetime(moment_s).isoformat(separator)
    except OverflowError:
        raise InputError("a time outside the years 1 to 9999 cannot be written") from None


def read_periods(periods: Iterable[Sequence[str]], place: str) -> tuple[Period, ...]:
    return tuple((read_moment(first, place), read_moment(last, place)) for first, last in periods)


def periods_text(periods: Iterable[Period] | None) -> list[list[str | None]] | None:
    """None if there are no periods."""
    return [list(map(moment_text, period)) for period in periods or ()] or None


def read_id(name: Id | None) -> str | None:
    return None if name is None else str(name)


def whole(number: Any) -> Any:
    """20.0 and "20" as 20. Anything else is left for the instance's checks to name."""
    if isinstance(number, str) and (digits := re.fullmatch(r"([0-9]{1,18})(\.0*)?", number)):
        return int(digits[1])
    return int(number) if isinstance(number, float) and number.is_integer() else number


def stated(**fields: Any) -> dict[str, Any]:
    """The fields that are not None."""
    return {key: value for key, value in fields.items() if value is not None}
