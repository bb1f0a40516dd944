"""The short forms and other spellings that a recipe may use, each turned into the one form."""

import re
from collections.abc import Callable, Mapping
from datetime import datetime
from fractions import Fraction
from typing import Any

import msgspec

from ttcrp.formats.documents import convert
from ttcrp.formats.driving_limits import limit_record, read_driving_limits
from ttcrp.formats.tables.dates import date_readings
from ttcrp.generator.recipe import RequestCount, check_size_of_set
from ttcrp.problem import DrivingLimit, InputError
from ttcrp.problem.spelling import quoted

_WORD_KEYS = ("preset", "windows", "truck_ends", "trailer_returns", "travel_measure")
_PERCENT = re.compile(r"([0-9]{1,4}(?:\.[0-9]{1,9})?) ?%")
_NUMBER = int | float | str


class _Sizes(msgspec.Struct, forbid_unknown_fields=True):
    first: RequestCount = msgspec.field(name="from")
    last: RequestCount = msgspec.field(name="to")
    step: RequestCount


def standard_form(key: str, value: Any) -> Any:
    """One value of a key, as `Recipe` takes it. What makes no sense is left for it to refuse."""
    match key:
        case "sizes" if isinstance(value, int):
            return [value]
        case "sizes" if isinstance(value, Mapping):
            return _sizes(value)
        case "trucks_per_request" if isinstance(value, _NUMBER):
            return [value, value]
        case "weight_20ft_kg" | "weight_40ft_kg" if isinstance(value, _NUMBER):
            return {0: value, 100: value}
        case "appointments" if isinstance(value, _NUMBER):
            return {str(value): 1}
        case "boxes_per_order" | "two_leg_handling" if isinstance(value, _NUMBER):
            return standard_form(key, {value: 1})
        case "appointments" if value is None:
            return {}
        case "port_hours" | "warehouse_hours" | "depot_hours" if isinstance(value, _NUMBER):
            return str(value)
        case "mix" if isinstance(value, Mapping):
            return recased(value, str.upper, place=key)
        case "two_leg_handling" if isinstance(value, Mapping):
            return recased(value, lambda name: name.lower().replace("-", "_"), place=key)
        case "driving_limits" if value is None or isinstance(value, str):
            return _driving_limits(value)
        case "driving_limits" if isinstance(value, Mapping):
            return [value]
        case "start" if not isinstance(value, datetime):
            return _moment(str(value))
    return _standard_text(key, value) if isinstance(value, str) else value


def _standard_text(key: str, text: str) -> str | float:
    if "share" in key and (percent := _PERCENT.fullmatch(text)):
        return float(Fraction(percent[1]) / 100)
    return text.lower() if key in _WORD_KEYS else text


def recased(
    mapping: Mapping[Any, Any], case: Callable[[str], str], *, place: str | None = None
) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in mapping.items():
        if case(str(key)) in result:
            raise InputError(f"key {quoted(key)} stands twice", place=place, mend="Keep one.")
        result[case(str(key))] = value
    return result


def _sizes(bounds: Mapping[Any, Any]) -> list[int]:
    try:
        span = convert(recased(bounds, str.lower), _Sizes)
    except InputError as error:
        mend = "List them, or write a range like {from: 50, to: 200, step: 50}."
        raise InputError(error.problem, place="sizes", mend=mend) from None
    if span.first > span.last:
        raise InputError("the range runs backwards", place="sizes", mend="Swap `from` and `to`.")
    sizes = range(span.first, span.last + 1, span.step)
    check_size_of_set(len(sizes), sum(sizes))
    return list(sizes)


def _driving_limits(name_or_path: str | None) -> Any:
    """The limits themselves, so that a manifest does not depend on a file or a preset."""
    if name_or_path is None:
        return []
    try:
        return list(map(limit_data, read_driving_limits(name_or_path)))
    except InputError as error:
        raise (error if error.file else error.at("driving_limits")) from None


def limit_data(limit: DrivingLimit) -> dict[str, Any]:
    """A limit as manifests state it: one with a pause says whether service counts."""
    return limit_record(limit) | ({} if limit.per else {"service_counts": limit.service_counts})


def _moment(text: str) -> datetime:
    readings = set(date_readings(text).values())
    if len(readings) != 1:
        fault = "may be day first or month first" if readings else "is not a wall-clock time"
        mend = "Write it year first, as in 2019-06-12 00:00:00."
        raise InputError(f"{quoted(text)} {fault}", place="start", mend=mend)
    return readings.pop()
