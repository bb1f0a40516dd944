"""Values that several formats spell alike."""

from typing import Any, overload

from ttcrp.problem import clock
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted

Id = str | int
"""Other people's programs often write a numeric id without quotes."""


@overload
def read_moment(text: str, place: str) -> int: ...
@overload
def read_moment(text: str | None, place: str) -> int | None: ...
def read_moment(text: str | None, place: str) -> int | None:
    try:
        return None if text is None else clock.from_text(text)
    except ValueError as error:
        raise InputError(
            f"{quoted(text)} {error}", place=place, mend="Write it like 2019-06-12T08:00:00."
        ) from None


def moment_text(moment_s: int | None, *, separator: str = "T") -> str | None:
    if moment_s is None:
        return None
    try:
        return clock.to_datetime(moment_s).isoformat(separator)
    except OverflowError:
        raise InputError("a time outside the years 1 to 9999 cannot be written") from None


def read_id(name: Id | None) -> str | None:
    return None if name is None else str(name)


def whole(number: Any) -> Any:
    """20.0 as 20. Anything else is left for the instance's checks to name."""
    return int(number) if isinstance(number, float) and number.is_integer() else number


def stated(**fields: Any) -> dict[str, Any]:
    """The fields that are not None."""
    return {key: value for key, value in fields.items() if value is not None}
