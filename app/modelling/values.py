"""Texts, numbers, times and arrays as people give them, turned into what an instance stores."""

import math
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from enum import Enum
from functools import partial
from numbers import Real
from typing import Any, TypeVar, cast

import numpy as np
import numpy.typing as npt

from ttcrp.formats.tables.grid import as_cell, cell_text
from ttcrp.problem import NO_ROAD, Clock, Costs, InputError, Visit
from ttcrp.problem.parts import PRICES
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
        except InputError as error:  # about the whole model
            self.faults.append(error)
            return default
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

    def periods(self, name: str, given: Any) -> Any:
        spans = self(name, given, pairs, None)
        return spans and tuple(self.window(name, each) for each in spans)

    def costs(self, given: Any) -> Costs | None:
        if given is None or isinstance(given, Costs):
            return given
        stated = dict(self("costs", given, _items, ()))
        for key in stated:
            if key not in (keys := ("currency", *PRICES)):
                self.fault(f"costs have no {quoted(key)}", suggestion(str(key), keys))
        prices = {price: self(price, stated.get(price), whole, 0) for price in PRICES}
        return Costs(currency=self("currency", stated.get("currency"), text, ""), **prices)

    def visit(
        self, end: str, site: Any, window: Any, service_s: Any, due: Any, per_late_hour: Any
    ) -> Visit:
        earliest_s, latest_s = self.window(f"{end}_window", window)
        due_s = self.window(f"{end}_due", (None, due))[1]
        price = self("per_late_hour", per_late_hour, whole, None)
        return Visit(
            site=self(end, site, text, None),
            earliest_s=earliest_s,
            latest_s=latest_s,
            service_s=self(f"the {end}'s service_s", service_s, seconds, 0),
            due_s=due_s,
            per_late_hour=None if due_s is None else price,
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
    is_blank = isinstance(value, str) and not value.strip()
    is_missing = is_blank or type(value).__name__ in ("NAType", "NaTType")
    return None if is_missing or (isinstance(value, float) and math.isnan(value)) else value


def text(value: Any) -> str:
    """A number that is used as an id, such as 7 or 7.0, becomes "7"."""
    if isinstance(value, str):
        return unicodedata.normalize("NFC", str(value).strip())
    if not isinstance(value, Real):
        raise ValueError("is neither a text nor a whole number")
    return str(whole(value))


def flag(value: Any) -> bool:
    if not is_single(value) or value not in (True, False):
        raise ValueError("is neither True nor False")
    return bool(value)


def number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real | Decimal) or not math.isfinite(value):
        raise ValueError("is not a number")
    return float(value)


def positive(value: Any) -> float:
    if number(value) <= 0:
        raise ValueError("is not above 0")
    return float(value)


def whole(value: Any) -> int:
    """But for the error of floats, by which 16.1 t are 16100.000000000002 kg."""
    if abs(number(value) - round(value)) > 1e-6:
        raise ValueError("is not a whole number")
    return int(round(value, 0))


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
        return tuple(convert(plain(value)) for value in ([values] if is_single(values) else values))

    return converted


def is_single(value: Any) -> bool:
    return isinstance(value, str) or not np.iterable(value)


def pair(value: Any) -> tuple[Any, Any]:
    if hasattr(value, "closed_left"):  # an Interval of pandas
        return value.left, value.right
    if is_single(value) or len(two := list(value)) != 2:
        raise ValueError("is not a pair")
    return two[0], two[1]


def both(value: Any) -> tuple[Any, Any]:
    """One value stands for a pair of it."""
    return (value, value) if is_single(value) else pair(value)


def pairs(value: Any) -> tuple[tuple[Any, Any], ...]:
    try:
        return several(pair)(value.itertuples(index=False) if hasattr(value, "columns") else value)
    except ValueError:
        raise ValueError("is not a list of pairs") from None


def labels(value: Any) -> dict[str, str]:
    """From a mapping or a Series. What is missing is left out."""
    if not hasattr(value, "items"):
        raise ValueError("are not names with their texts")
    return {_label(name): _label(each) for name, each in value.items() if plain(each) is not None}


def moment_s(value: Any, clock: Clock, *, closes: bool = False) -> int:
    """A date alone is the start of that day, or its end where it `closes` a span."""
    if isinstance(value, str):
        value = _from_iso(value.strip())
    if isinstance(value, datetime):
        if value.tzinfo and not clock.zone:
            mend = f"Give it one, as in Model(time_zone={getattr(value.tzinfo, 'key', 'UTC')!r})."
            raise InputError("times have a time zone, but the model has none", mend=mend)
        return clock.to_seconds(value)
    if isinstance(value, date):
        return clock.midnight_s(value + timedelta(1)) - 1 if closes else clock.midnight_s(value)
    if not isinstance(value, Real):
        raise ValueError("is not a date and time")
    return whole(value)


def _items(value: Any) -> Any:
    if not hasattr(value, "items"):
        raise ValueError("are not names with their values")
    return value.items()


def _from_iso(text: str) -> date:
    for kind in (date, datetime):
        with suppress(ValueError):
            return kind.fromisoformat(text)
    raise ValueError("is not a date and time. Write it like 2025-06-16 08:30.")


def _label(value: Any) -> str:
    return cell_text(as_cell(value))


def _entries(value: Any, ids: Sequence[str]) -> npt.NDArray[np.float64]:
    """Infinite where there is no road."""
    if hasattr(value, "columns"):
        value = _in_order(value, ids)
        is_timed = all(dtype.kind == "m" for dtype in value.dtypes)
        value = value.to_numpy() if is_timed else value.to_numpy(float, na_value=np.nan)
    array = np.ma.asarray(value)
    numbers = array.data / np.timedelta64(1, "s") if array.dtype.kind == "m" else array.data
    entries = np.where(array.mask, np.nan, numbers.astype(float))
    if entries.shape != (len(ids), len(ids)):
        mend = "Give a row and a column for each site, in the order in which they were added."
        raise InputError(f"it has the shape {entries.shape} for {len(ids)} sites", mend=mend)
    np.fill_diagonal(entries, np.nan_to_num(entries.diagonal(), posinf=np.inf))
    return np.where(np.isnan(entries) | (entries == NO_ROAD), np.inf, entries)


def _in_order(frame: Any, ids: Sequence[str]) -> Any:
    """By its labels, unless it has only the numbers that pandas gives, and they are not the ids."""
    named = frame.rename(index=_label, columns=_label)
    if not (missing := [id for id in ids if id not in named.index or id not in named.columns]):
        return named.loc[ids, ids]
    if list(frame.columns) == list(frame.index) == list(range(len(frame))):
        return frame
    mend = "Label its rows (the index) and its columns with the sites' ids."
    raise InputError(f"it lacks the sites {listed(list(map(quoted, missing)))}", mend=mend)


def rounded(entries: npt.NDArray[np.float64]) -> npt.NDArray[np.int64]:
    """Entries that are far out of range stay out of it, for the instance's check to name."""
    in_range = np.clip(np.rint(entries), -(2**53), 2**53)
    return np.where(np.isposinf(entries), NO_ROAD, in_range).astype(np.int64)
