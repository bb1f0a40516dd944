"""Recipes from YAML files, presets and mappings, which may hold several groups."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ttcrp.formats.documents import read_yaml
from ttcrp.formats.text import StrPath
from ttcrp.generator.recipes.conversion import all_keys, from_data, recased, recipe_for
from ttcrp.generator.recipes.presets import LIMITS_OF_VERSION_1, PRESETS
from ttcrp.generator.recipes.recipe import Recipe, check_size, check_size_of_set
from ttcrp.problem import DRIVING_PRESETS, InputError
from ttcrp.problem.spelling import quoted, suggestion

RecipeSource = Recipe | Mapping[str, Any] | StrPath | None

_MEMBERS_CHECKED = 200
_MAX_GROUPS = 100
_MAX_LISTED_VALUES = 10_000  # in all lists, where one outside the groups counts for each group


def load_recipe(source: RecipeSource = None, *, group: str | None = None, **changes: Any) -> Recipe:
    """The one recipe that `load_groups` gives."""
    recipe, *others = load_groups(source, group=group, **changes)
    if others:
        names = ", ".join(each.prefix for each in (recipe, *others))
        file = source if isinstance(source, str | os.PathLike) else None
        raise InputError(f"the recipe has the groups {names}", file=file, mend="Choose a group.")
    return recipe


def load_groups(source: RecipeSource, *, group: str | None = None, **changes: Any) -> list[Recipe]:
    """The checked recipe of each group, or of the one named, with `changes` over it.

    `source` is a file, a preset's name or a mapping. Without `groups` it is one group. A change
    that is None is no change. A file names its region, driving limits and traffic from its folder.
    """
    changes = {key: value for key, value in changes.items() if value is not None}
    if isinstance(source, Recipe):
        recipes = [from_data(all_keys(source) | changes)]
    elif source is None or isinstance(source, Mapping):
        recipes = _from_mapping(source or {}, changes)
    elif os.fspath(source).lower() in PRESETS and not Path(source).is_file():
        recipes = [from_data({"preset": os.fspath(source)} | changes)]
    else:
        recipes = [load_recipe(recipe, **changes) for recipe in _read_file(Path(source))]
    _check_size(recipes)
    if group is None:
        return recipes
    if named := [recipe for recipe in recipes if recipe.prefix.lower() == group.lower()]:
        return named
    mend = suggestion(group, [recipe.prefix for recipe in recipes])
    raise InputError(f"the recipe has no group {quoted(group)}", mend=mend)


def _read_file(path: Path) -> list[Recipe]:
    if not path.suffix and not os.path.lexists(path):
        raise InputError("no such file or preset", file=path, mend=suggestion(path.name, PRESETS))
    data = read_yaml(path)
    if not isinstance(data, dict):
        mend = "`ttcrp sets recipe` prints one to start from."
        raise InputError("a recipe is a list of `key: value` lines", file=path, mend=mend)
    try:
        recipes = _from_mapping(data, {}, path.parent)
        _check_size(recipes)
        for recipe in recipes:  # values that are each right may be wrong together
            for requests, index in recipe.members()[:_MEMBERS_CHECKED]:
                recipe_for(recipe, requests, index)
    except InputError as error:
        raise error.in_file(path) from None
    return recipes


def _from_mapping(
    data: Mapping[Any, Any], changes: dict[str, Any], folder: Path | None = None
) -> list[Recipe]:
    """A group's keys replace those that stand outside the groups."""
    shared = _keys(data, folder)
    if "groups" not in shared:
        _check_lists([shared])
        return [from_data(_with_its_limits(shared) | changes)]
    groups = shared.pop("groups")
    _check_groups(groups, shared)
    _check_lists({**shared, **(own or {})} for own in groups.values())
    recipes = []
    for name, own in groups.items():
        try:
            keys = shared | {"prefix": name} | _keys(own or {}, folder)
            recipes.append(from_data(_with_its_limits(keys) | changes))
        except InputError as error:
            if error.file:  # one of driving limits
                raise
            place = ", ".join(filter(None, (f"group {quoted(name)}", error.place)))
            raise InputError(error.problem, place=place, mend=error.mend) from None
    return recipes


def _with_its_limits(keys: dict[str, Any]) -> dict[str, Any]:
    """A recipe of version 1 keeps the limits that a name stood for when it was written."""

    def meant(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return list(map(meant, value))
        is_name = isinstance(value, str)
        return LIMITS_OF_VERSION_1.get(value.strip().lower(), value) if is_name else value

    if keys.get("version") not in (1, "1") or "driving_limits" not in keys:
        return keys
    return keys | {"driving_limits": meant(keys["driving_limits"])}


def _check_size(recipes: Iterable[Recipe]) -> None:
    counts = [count for recipe in recipes for count in recipe.counts().items()]
    check_size_of_set(sum(n for _, n in counts), sum(size * n for size, n in counts))


def _check_lists(groups: Iterable[Mapping[str, Any]]) -> None:
    lists = (value for keys in groups for value in keys.values() if isinstance(value, list | tuple))
    check_size(sum(map(len, lists)), _MAX_LISTED_VALUES, "values in its lists")


def _check_groups(groups: Any, shared: Mapping[str, Any]) -> None:
    is_mapping = isinstance(groups, Mapping) and groups
    if not is_mapping or not all(isinstance(own, Mapping | None) for own in groups.values()):
        mend = "Write them like {Wide: {window_h: 12}, Narrow: {window_h: 1}}."
        raise InputError("each group needs a name and its own keys", place="groups", mend=mend)
    check_size(len(groups), _MAX_GROUPS, "groups", place="groups")
    if odd := [name for name in groups if not isinstance(name, str)]:
        problem = f"a group's name reads as {odd[0]}, not as text"
        raise InputError(problem, place="groups", mend="Put it in quotes.")
    recased(groups, str.lower, place="groups")  # some disks cannot tell such files apart
    for keys in (shared, *groups.values()):
        if "prefix" in (str(key).lower() for key in keys or ()):
            raise InputError("a group's name is its prefix", place="prefix", mend="Remove it.")


def _keys(data: Mapping[Any, Any], folder: Path | None) -> dict[str, Any]:
    """The keys in lower case, with the paths that lead somewhere from the recipe's folder."""
    keys = recased(data, str.lower)

    def located(name: Any) -> Any:
        if isinstance(name, list):
            return list(map(located, name))
        if folder and isinstance(name, str) and os.path.lexists(folder / name):
            return str(folder / name)
        return name

    for key in keys.keys() & {"region", "traffic"}:
        keys[key] = located(keys[key])
    if "driving_limits" in keys and str(keys["driving_limits"]).lower() not in DRIVING_PRESETS:
        keys["driving_limits"] = located(keys["driving_limits"])
    return keys
