"""Values that several formats spell alike."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any, overload

from ttcrp.formats.tables.dates import CLOCK_MEND, date_readings, has_offset
from ttcrp.problem import Instance, Period
from ttcrp.problem.clock import WALL_CLOCK, Clock
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted

Id = str | int
"""Other people's programs often write a numeric id without quotes."""


@overload
def read_moment(text: str, place: str, clock: Clock = ...) -> int: ...
@overload
def read_moment(text: str | None, place: str, clock: Clock = ...) -> int | None: ...
def read_moment(text: str | None, place: str, clock: Clock = WALL_CLOCK) -> int | None:
    """ISO 8601, or any other spelling of a date and a time that can be read in just one way."""
    try:
        return None if text is None else clock.from_text(text)
    except ValueError as error:
        problem = str(error)
    readings = set(date_readings(text[:200]).values()) if text and ":" in text else set()
    if len(readings) == 1 and "." not in str(text).rpartition(":")[2]:
        try:
            return clock.to_seconds(readings.pop())
        except ValueError as error:
            raise InputError(f"{quoted(text)} {error}", place=place, mend=CLOCK_MEND) from None
    if len(readings) > 1:
        problem = "could have the day or the month first"
    raise InputError(
        f"{quoted(text)} {problem}", place=place, mend="Write it like 2019-06-12T08:00:00."
    )


def moment_text(
    moment_s: int | None, clock: Clock = WALL_CLOCK, *, separator: str = "T"
) -> str | None:
    if moment_s is None:
        return None
    if not (text := clock.to_iso(moment_s, separator=separator))[0].isdigit():
        raise InputError("a time outside the years 1 to 9999 cannot be written")
    return text


def periods_text(periods: Iterable[Period] | None, clock: Clock) -> list[list[str | None]] | None:
    """None if there are no periods."""
    return [[moment_text(end_s, clock) for end_s in period] for period in periods or ()] or None


def solution_clock(zone: str | None, instance: Instance | None, times: Iterable[object]) -> Clock:
    """The clock to read a solution on: that of its own `zone`, of its instance, or of its times."""
    if zone is not None:
        return Clock(zone)
    if instance is not None:
        return instance.clock
    examples = {has_offset(time): time for time in times if time}
    if True not in examples:
        return WALL_CLOCK
    if False in examples:
        raise InputError(
            f"{quoted(examples[True])} has an offset, and {quoted(examples[False])} has none",
            mend="Read the solution together with its instance, or give every time its offset.",
        )
    # A zone with the same offset keeps the local times, should the instance turn out to have none.
    hours = re.search(r"([-+]\d\d)(?::?00)?$", str(examples[True]))
    return Clock(f"Etc/GMT{-int(hours[1]):+}" if hours and -12 <= int(hours[1]) <= 14 else "UTC")


def without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = f"the object with id {quoted(mapping['id'])}" if "id" in mapping else "one object"
        raise InputError(f"key {quoted(key)} stands twice in {owner}", mend="Keep one of them.")
    return mapping


def whole(number: Any) -> Any:
    """20.0 and "20" as 20. Anything else is left for the instance's checks to name."""
    if isinstance(number, str) and (digits := re.fullmatch(r"([0-9]{1,18})(\.0*)?", number)):
        return int(digits[1])
    return int(number) if isinstance(number, float) and number.is_integer() else number


def stated(**fields: Any) -> dict[str, Any]:
    """The fields that are not None."""
    return {key: value for key, value in fields.items() if value is not None}
