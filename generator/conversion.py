"""Recipes from plain data, and back."""

import re
from collections.abc import Mapping
from datetime import datetime
from typing import Any

import msgspec
from msgspec.structs import asdict, replace

from ttcrp.formats.documents import convert
from ttcrp.formats.driving_limits import to_model
from ttcrp.generator.design import Design, Levels, Range, chosen_values
from ttcrp.generator.presets import PRESETS
from ttcrp.generator.recipe import RECIPE_VERSION, Recipe
from ttcrp.generator.recipe_checks import check_recipe
from ttcrp.generator.spellings import limit_data, recased, standard_form
from ttcrp.problem import InputError
from ttcrp.problem.limits import check_version
from ttcrp.problem.spelling import quoted

_KEYS = Recipe.__struct_fields__
_KEYS_ALWAYS_STATED = _KEYS[: _KEYS.index("plant_witness") + 1]
KEYS_OF_THE_SET = (
    *("version", "preset", "region", "prefix", "seed"),
    *("sizes", "replicas", "replicas_by_size"),
)
_NUMBER_KEYS = [key for key in _KEYS if not key.endswith(("_hours", "appointments", "start"))]
_TYPED_RANGE = re.compile(r"[0-9.]+ ?(-|\.\.|to) ?[0-9.]+")
_RANGE_REMEDY = "Write a range like {from: 1, to: 5}."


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
    replicas = data.get("replicas") and recipe.replicas
    replicas = replicas or max(each.round_length for each in variations.values())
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
    if "trucks_per_request" in data:
        preset.pop("trucks_by_size", None)  # or the preset's counts would beat the user's ratio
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
