"""Recipes from YAML files, presets and plain data."""

import os
from collections.abc import Callable, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

import msgspec

from ttcrp.formats.documents import convert, read_yaml
from ttcrp.formats.tables.dates import date_readings
from ttcrp.formats.text import StrPath
from ttcrp.generator.recipe import RECIPE_VERSION, Recipe, check_recipe
from ttcrp.problem import InputError
from ttcrp.problem.spelling import quoted, suggestion

RecipeSource = Recipe | Mapping[str, Any] | StrPath | None

PRESETS: Mapping[str, Mapping[str, Any]] = {
    "paper": {},
    "published": {
        "share_40ft": 0,
        "share_drops": 0,
        "share_empties_at_ports": 0,
        "windows": "published",
        "horizon_h": 132,
        "truck_lead_h": 0,
        "trailer_return_min": 0,
        "trucks_per_request": [0.1, 0.15],
        "trucks_by_size": {8: 2, 20: 3, 70: 7, 100: 10, 150: 20, 200: 30},
        "travel_measure": "time",
    },
}
_WORD_KEYS = ("preset", "windows", "truck_ends", "trailer_returns", "travel_measure")


def load_recipe(source: RecipeSource = None, **changes: Any) -> Recipe:
    """The checked recipe of a file, a preset's name or a mapping, with `changes` over it.

    A change that is None is no change. A file's `region` is relative to the file.
    """
    changes = {key: value for key, value in changes.items() if value is not None}
    if isinstance(source, Recipe):
        return _from_data(recipe_data(source) | changes)
    if source is None or isinstance(source, Mapping):
        return _from_data({**(source or {}), **changes})
    if os.fspath(source) in PRESETS and not Path(source).is_file():
        return _from_data({"preset": os.fspath(source)} | changes)
    return load_recipe(_read_recipe(Path(source)), **changes)


def recipe_data(recipe: Recipe) -> dict[str, Any]:
    """Every key of the recipe, as plain data that `load_recipe` takes back."""
    data = msgspec.to_builtins(recipe, builtin_types=[datetime])
    return {key: _plain(value) for key, value in data.items()}


def _plain(value: Any) -> Any:
    """7 and 7.0 are written alike, so that equal recipes give equal manifests."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _read_recipe(path: Path) -> Recipe:
    if not path.suffix and not os.path.lexists(path):
        mend = suggestion(path.name, PRESETS)
        raise InputError("no such file or preset", file=path, mend=mend)
    data = read_yaml(path)
    if not isinstance(data, dict):
        mend = "`ttcrp sets recipe` prints one to start from."
        raise InputError("a recipe is a list of `key: value` lines", file=path, mend=mend)
    try:
        data = _recased(data, str.lower)
        region = data.get("region")
        if isinstance(region, str) and os.path.lexists(path.parent / region):
            data["region"] = str(path.parent / region)
        return _from_data(data)
    except InputError as error:
        raise error.in_file(path) from None


def _from_data(data: dict[str, Any]) -> Recipe:
    data = _tidied(data)
    version = data.get("version")
    if isinstance(version, int) and version > RECIPE_VERSION:
        problem = f"version {version} is newer than this ttcrp reads ({RECIPE_VERSION})"
        raise InputError(problem, place="version", mend="Upgrade ttcrp.")
    preset = dict(PRESETS.get(str(data.get("preset")), {}))
    if "trucks_per_request" in data:
        preset.pop("trucks_by_size", None)  # or the preset's counts would beat the user's ratio
    recipe = convert(preset | data, Recipe)
    check_recipe(recipe)
    return recipe


def _tidied(data: dict[str, Any]) -> dict[str, Any]:
    """The same recipe, with short forms and other spellings in the one form that `Recipe` takes."""
    for key in _WORD_KEYS:
        if isinstance(data.get(key), str):
            data[key] = data[key].lower()
    if isinstance(data.get("sizes"), int):
        data["sizes"] = [data["sizes"]]
    if isinstance(data.get("trucks_per_request"), int | float | str):
        data["trucks_per_request"] = [data["trucks_per_request"]] * 2
    if isinstance(data.get("mix"), Mapping):
        data["mix"] = _recased(data["mix"], str.upper, place="mix")
    if "start" in data and not isinstance(data["start"], datetime):
        data["start"] = _moment(str(data["start"]))
    return data


def _recased(
    mapping: Mapping[Any, Any], case: Callable[[str], str], *, place: str | None = None
) -> dict[str, Any]:
    recased: dict[str, Any] = {}
    for key, value in mapping.items():
        if case(str(key)) in recased:
            raise InputError(f"key {quoted(key)} stands twice", place=place, mend="Keep one.")
        recased[case(str(key))] = value
    return recased


def _moment(text: str) -> datetime:
    readings = set(date_readings(text).values())
    if len(readings) != 1:
        fault = "may be day first or month first" if readings else "is not a wall-clock time"
        mend = "Write it year first, as in 2019-06-12 00:00:00."
        raise InputError(f"{quoted(text)} {fault}", place="start", mend=mend)
    return readings.pop()
