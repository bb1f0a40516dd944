"""Texts, numbers, times and arrays as people give them, turned into what an instance stores."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import Enum
from functools import partial
from numbers import Real
from typing import Any, TypeVar, cast

import numpy as np
import numpy.typing as npt

from ttcrp.problem import NO_ROAD, Clock, InputError, Visit
from ttcrp.problem.spelling import folded, listed, quoted, suggestion

Choice = TypeVar("Choice", bound=Enum)
Value = TypeVar("Value")


@dataclass(frozen=True)
class Reader:
    """Reads the values of one part. A fault is noted, and a stand-in lets the reading go on."""

    faults: list[InputError]
    place: str | None
    clock: Clock

    def __call__(self, name: str, value: Any, convert: Callable[[Any], Value], default: Any) -> Any:
        """`default` stands in for a value that is missing, or wrong."""
        if (value := plain(value)) is None:
            return default
        try:
            return convert(value)
        except (ValueError, OverflowError) as error:
            self.fault(f"{name} {quoted(value)} {error}")
            return default

    def required(
        self, name: str, value: Any, convert: Callable[[Any], Value], stand_in: Value
    ) -> Value:
        if plain(value) is None:
            self.fault(f"it has no {name}", "Give one.")
        return cast(Value, self(name, value, convert, stand_in))

    def window(self, name: str, bounds: Any) -> tuple[int | None, int | None]:
        opens, closes = self(name, bounds, pair, (None, None))
        return (
            self(name, opens, partial(moment_s, clock=self.clock), None),
            self(name, closes, partial(moment_s, clock=self.clock, closes=True), None),
        )

    def visit(self, end: str, site: Any, window: Any, service_s: Any) -> Visit:
        earliest_s, latest_s = self.window(f"{end}_window", window)
        return Visit(
            site=self(end, site, text, None),
            earliest_s=earliest_s,
            latest_s=latest_s,
            service_s=self(f"the {end}'s service_s", service_s, seconds, 0),
        )

    def matrix(self, name: str, value: Any, ids: Sequence[str]) -> npt.NDArray[np.float64]:
        try:
            return _entries(value, ids)
        except InputError as error:
            self.faults.append(error.at(name))
        except (ValueError, TypeError):
            self.fault(f"{name} is not a square of numbers", "Give one for each pair of sites.")
        return np.zeros((len(ids), len(ids)))

    def fault(self, problem: str, mend: str | None = None) -> None:
        self.faults.append(InputError(problem, place=self.place, mend=mend))


def plain(value: Any) -> Any:
    """A Python value for one of numpy's, and None for what a frame holds where nothing is given."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.name.partition('[')[0]}[us]")
    value = value.item() if isinstance(value, np.generic) else value
    is_missing = type(value).__name__ in ("NAType", "NaTType")
    return None if is_missing or (isinstance(value, float) and math.isnan(value)) else value


def text(value: Any) -> str:
    """A number that is used as an id, such as 7 or 7.0, becomes "7"."""
    if isinstance(value, str):
        return str(value)
    if not isinstance(value, Real):
        raise ValueError("is neither a text nor a whole number")
    return str(whole(value))


def flag(value: Any) -> bool:
    if value not in (True, False):
        raise ValueError("is neither True nor False")
    return bool(value)


def number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError("is not a number")
    return float(value)


def positive(value: Any) -> float:
    if number(value) <= 0:
        raise ValueError("is not above 0")
    return float(value)


def whole(value: Any) -> int:
    if not number(value).is_integer():
        raise ValueError("is not a whole number")
    return int(value)


def seconds(value: Any) -> int:
    return whole(value.total_seconds() if isinstance(value, timedelta) else value)


def choice(kind: type[Choice]) -> Callable[[Any], Choice]:
    """By value or by name, in any letter case: "IF" or "inbound full", and 20, "20" or "20ft"."""
    members = {folded(str(word)): each for each in kind for word in (each.value, each.name)}

    def chosen(value: Any) -> Choice:
        word = folded(text(value))
        if (member := members.get(word) or members.get(word.removesuffix("ft"))) is None:
            mend = suggestion(text(value), (str(each.value) for each in kind))
            raise ValueError(f"is not known. {mend}")
        return member

    return chosen


def several(convert: Callable[[Any], Value]) -> Callable[[Any], tuple[Value, ...]]:
    """One value stands for a list of one."""

    def converted(values: Any) -> tuple[Value, ...]:
        is_one = isinstance(values, str) or not isinstance(values, Iterable)
        return tuple(convert(plain(value)) for value in ([values] if is_one else values))

    return converted


def pair(value: Any) -> tuple[Any, Any]:
    if isinstance(value, str) or not isinstance(value, Iterable) or len(two := list(value)) != 2:
        raise ValueError("is not a pair")
    return two[0], two[1]


def moment_s(value: Any, clock: Clock, *, closes: bool = False) -> int:
    """A date alone is the start of that day, or its end where it `closes` a span."""
    if isinstance(value, str):
        try:
            value = date.fromisoformat(value)
        except ValueError:
            return clock.from_text(value)
    if isinstance(value, datetime):
        return clock.to_seconds(value)
    if isinstance(value, date):
        return clock.midnight_s(value + timedelta(1)) - 1 if closes else clock.midnight_s(value)
    if not isinstance(value, Real):
        raise ValueError("is not a date and time")
    return whole(value)


def _entries(value: Any, ids: Sequence[str]) -> npt.NDArray[np.float64]:
    """Infinite where there is no road. A frame with labels of its own is read by them."""
    if hasattr(value, "columns") and type(value.columns).__name__ != "RangeIndex":
        value = value.rename(index=str, columns=str)
        if missing := [id for id in ids if id not in value.index or id not in value.columns]:
            mend = "Label its rows and its columns with the sites' ids."
            raise InputError(f"it lacks the sites {listed(list(map(quoted, missing)))}", mend=mend)
        value = value.loc[ids, ids]
    if hasattr(value, "columns"):
        value = value.to_numpy(float, na_value=np.nan)
    entries = np.array(value, dtype=float)
    if entries.shape != (len(ids), len(ids)):
        mend = "Give a row and a column for each site, in the order in which they were added."
        raise InputError(f"it has the shape {entries.shape} for {len(ids)} sites", mend=mend)
    return np.where(np.isnan(entries) | (entries == NO_ROAD), np.inf, entries)


def rounded(entries: npt.NDArray[np.float64]) -> npt.NDArray[np.int64]:
    """Entries that are far out of range stay out of it, for the instance's check to name."""
    in_range = np.clip(np.rint(entries), -(2**53), 2**53)
    return np.where(np.isposinf(entries), NO_ROAD, in_range).astype(np.int64)
