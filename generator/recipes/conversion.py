"""Recipes from plain data, in any of the spellings that people use, and back."""

import os
import re
from collections.abc import Callable, Mapping
from datetime import datetime
from fractions import Fraction
from typing import Any

import msgspec
from msgspec.structs import asdict, replace

from ttcrp.formats.documents import convert
from ttcrp.formats.driving_limits import limit_record, read_driving_limits, to_model
from ttcrp.formats.tables.cells import number_readings
from ttcrp.formats.tables.dates import date_readings
from ttcrp.generator.recipes.checks import check_recipe
from ttcrp.generator.recipes.design import Design, Levels, Range, chosen_values
from ttcrp.generator.recipes.presets import PRESETS
from ttcrp.generator.recipes.recipe import (
    PRICE_KEYS,
    RECIPE_VERSION,
    WEIGHTED_KEYS,
    Recipe,
    RequestCount,
    check_size_of_set,
)
from ttcrp.geodata.traffic.model import Traffic, read_traffic
from ttcrp.problem import DrivingLimit, InputError
from ttcrp.problem.limits import check_version
from ttcrp.problem.spelling import quoted

_KEYS = Recipe.__struct_fields__
_KEYS_ALWAYS_STATED = _KEYS[: _KEYS.index("plant_witness") + 1]
KEYS_OF_THE_SET = (
    *("version", "preset", "region", "prefix", "seed"),
    *("sizes", "replicas", "replicas_by_size", "combinations", "secret"),
)
_REPLACED_BY = {
    "trucks_per_request": ("trucks_by_size", "fleet_share"),
    "trucks_by_size": ("fleet_share",),
    "horizon_h": ("horizon_hauls",),
    "window_h": ("window_hauls",),
}
_NUMBER_KEYS = [
    key for key in _KEYS if not key.endswith(("_hours", "appointments", "shifts", "start"))
]
_TYPED_RANGE = re.compile(r"[0-9.]+ ?(-|\.\.|to) ?[0-9.]+")
_RANGE_REMEDY = "Write a range like {from: 1, to: 5}."

_WORD_KEYS = (
    "preset",
    "windows",
    "truck_ends",
    "trailer_returns",
    "travel_measure",
    "combinations",
)
_PERCENT = re.compile(r"([0-9]{1,4}(?:\.[0-9]{1,9})?) ?%")
_NUMBER = int | float | str


def from_data(data: Mapping[str, Any]) -> Recipe:
    """The checked recipe: a `Design`, if any key is a list or a range."""
    check_version(data.get("version"), RECIPE_VERSION)
    varied = {key: _extremes(key, value) for key, value in data.items() if _varies(key, value)}
    first = {**data, **{key: values[0] for key, values in varied.items()}}
    recipe = _single(first)
    if not varied:
        return recipe
    variations: dict[str, Levels | Range] = {}
    first |= {"sizes": [], "replicas_by_size": {}}  # these are checked, and may be long
    for key in sorted(varied, key=_KEYS.index):
        values = [all_keys(_single({**first, key: value}))[key] for value in varied[key]]
        is_list = isinstance(data[key], list | tuple)
        variations[key] = Levels(tuple(values)) if is_list else _range(key, values, recipe)
    replicas = recipe.replicas
    if not data.get("replicas") and recipe.combinations == "sample":
        replicas = max(each.round_length for each in variations.values())
    return replace(Design(**asdict(recipe), variations=variations), replicas=replicas)


def recipe_for(recipe: Recipe, requests: int, index: int) -> Recipe:
    """The recipe of one instance, in which each varied key has taken its value."""
    if not isinstance(recipe, Design):
        return recipe
    try:
        return _single(all_keys(recipe) | chosen_values(recipe, requests, index))
    except InputError as error:
        problem = f"{error.problem}, in {recipe.instance_name(requests, index)}"
        raise InputError(problem, place=error.place, mend=error.mend) from None


def all_keys(recipe: Recipe) -> dict[str, Any]:
    """Every key of the recipe, as plain data that `from_data` takes back."""
    data = msgspec.to_builtins(
        {key: getattr(recipe, key) for key in _KEYS}, builtin_types=[datetime]
    )
    data["driving_limits"] = list(map(limit_data, to_model(recipe.driving_limits)))
    if isinstance(recipe, Design):
        data |= {key: variation.data() for key, variation in recipe.variations.items()}
    return {key: _plain(value) for key, value in data.items()}


def recipe_data(recipe: Recipe) -> dict[str, Any]:
    """The keys that a manifest records: the paper's, and those of the others that are in use."""
    defaults, preset = all_keys(Recipe()), PRESETS[recipe.preset]
    return {
        key: value
        for key, value in all_keys(recipe).items()
        if key in _KEYS_ALWAYS_STATED or key in preset or value != defaults[key]
    }


def _single(data: Mapping[str, Any]) -> Recipe:
    preset = dict(PRESETS.get(str(data.get("preset")).lower(), {}))
    for key in data.keys() & _REPLACED_BY:  # or the preset's key would beat the user's
        preset = {name: value for name, value in preset.items() if name not in _REPLACED_BY[key]}
    merged = {key: standard_form(key, value) for key, value in {**preset, **data}.items()}
    recipe = convert(merged, Recipe)
    check_recipe(recipe)
    return recipe


def _varies(key: str, value: Any) -> bool:
    if key in KEYS_OF_THE_SET:
        return False
    if isinstance(value, Mapping):
        return not {"from", "to", "min", "max"}.isdisjoint(str(name).lower() for name in value)
    if isinstance(value, str) and key in _NUMBER_KEYS and _TYPED_RANGE.fullmatch(value):
        raise InputError(f"{quoted(value)} is not a number", place=key, mend=_RANGE_REMEDY)
    if not isinstance(value, list | tuple) or not value:
        return False
    # One value of these two keys is itself a list.
    if key == "trucks_per_request":
        return len(value) != 2 or any(isinstance(item, list | tuple) for item in value)
    if key == "driving_limits":
        return any(isinstance(item, str | list | tuple | None) for item in value)
    return True


def _extremes(key: str, value: Any) -> list[Any]:
    """The values to check: all of a list, or the bounds of a range."""
    if not isinstance(value, Mapping):
        return list(value)
    bounds = recased(value, str.lower, place=key)
    if bounds.keys() != {"from", "to"}:
        problem = "a range has `from` and `to`, and nothing else"
        raise InputError(problem, place=key, mend=_RANGE_REMEDY)
    return [bounds["from"], bounds["to"]]


def _range(key: str, bounds: list[Any], recipe: Recipe) -> Range:
    if key == "trucks_per_request":
        bounds = [ratios[0] for ratios in bounds]
    if key.endswith("_payloads_kg"):
        mend = "Write weights of payloads, like {23000: 2, 30000: 1}."
        raise InputError("a fleet's payloads are no range", place=key, mend=mend)
    if key == "boxes_per_order":
        bounds = [int(min(weights)) for weights in bounds]
    if key.startswith("weight_"):
        mend = "Write the lightest and the heaviest like {0: 3000, 100: 28000}."
        raise InputError("weights are given as percentiles", place=key, mend=mend)
    if any(type(bound) not in (int, float) for bound in bounds):
        mend = "List its values, as in [a, b, c]."
        raise InputError("only a number can have a range", place=key, mend=mend)
    if bounds[0] > bounds[1]:
        raise InputError("the range runs backwards", place=key, mend="Swap `from` and `to`.")
    is_whole = key == "boxes_per_order" or type(getattr(recipe, key)) is int
    return Range(bounds[0], bounds[1], is_whole)


def _plain(value: Any) -> Any:
    """7 and 7.0 are written alike, so that equal recipes give equal manifests."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


class _Sizes(msgspec.Struct, forbid_unknown_fields=True):
    first: RequestCount = msgspec.field(name="from")
    last: RequestCount = msgspec.field(name="to")
    step: RequestCount


def standard_form(key: str, value: Any) -> Any:
    """One value of a key, as `Recipe` takes it. What makes no sense is left for it to refuse."""
    if key in PRICE_KEYS:
        return _price(key, value)
    if key in WEIGHTED_KEYS and isinstance(value, _NUMBER | None):
        return {} if value is None else {value if key.endswith("_kg") else str(value): 1}
    match key:
        case "sizes" if isinstance(value, int):
            return [value]
        case "sizes" if isinstance(value, Mapping):
            return _sizes(value)
        case "trucks_per_request" if isinstance(value, _NUMBER):
            return [value, value]
        case "weight_20ft_kg" | "weight_40ft_kg" if isinstance(value, _NUMBER):
            return {0: value, 100: value}
        case "boxes_per_order" | "two_leg_handling" if isinstance(value, _NUMBER):
            return standard_form(key, {value: 1})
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


def _price(key: str, value: Any) -> Any:
    """A price is whole, so the mark in "12,000" parts thousands. YAML has made 12.000 a 12."""
    if isinstance(value, float) and 0 < value < 1000:
        problem = f"{value:.3f} may have thousands or decimals, and a price is whole"
        raise InputError(problem, place=key, mend="Write it with no point.")
    return max(number_readings(value).values(), default=value) if isinstance(value, str) else value


def traffic_data(text: str) -> Any:
    """The speeds and zones themselves, so that a manifest does not depend on a file or a name."""
    sources = [text] if os.path.lexists(text) else re.split(r"\s*[+,]\s*", text.strip())
    try:
        traffic = Traffic() if text.lower() == "none" else read_traffic(*sources)
    except InputError as error:
        raise error.at("traffic") from None
    return _plain(msgspec.to_builtins(traffic))


def _standard_text(key: str, text: str) -> Any:
    if key == "traffic":
        return traffic_data(text)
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
    plain = {"per": limit.per.value} if limit.per else {"service_counts": limit.service_counts}
    return limit_record(limit) | plain


def _moment(text: str) -> datetime:
    readings = set(date_readings(text).values())
    if len(readings) != 1:
        fault = "may be day first or month first" if readings else "is not a wall-clock time"
        mend = "Write it year first, as in 2019-06-12 00:00:00."
        raise InputError(f"{quoted(text)} {fault}", place="start", mend=mend)
    return readings.pop()
