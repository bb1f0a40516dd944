"""The JSON Schema of a recipe file, with which an editor can complete and check its keys."""

import json
from typing import Any

import msgspec

from ttcrp.generator.conversion import KEYS_OF_THE_SET
from ttcrp.generator.recipe import Recipe
from ttcrp.generator.template import EXPLANATIONS

_Schema = dict[str, Any]

_KEYS: _Schema = {"$ref": "#/$defs/Keys"}
_WHOLE: _Schema = {"type": "integer", "minimum": 1}
_NUMBER: _Schema = {"type": "number", "minimum": 0}
_TEXT_OR_NULL: _Schema = {"type": ["string", "null"]}


def recipe_schema() -> str:
    """It describes the spellings that the manual uses. ttcrp itself reads a few more."""
    definitions = msgspec.json.schema(Recipe)["$defs"]
    keys = {key: _key(key, one) for key, one in definitions.pop("Recipe")["properties"].items()}
    group = _KEYS | {"type": ["object", "null"], "unevaluatedProperties": False}
    groups = {
        "description": "parts of the set with keys of their own, each under its prefix",
        "type": "object",
        "additionalProperties": group,
    }
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Recipe",
        "type": "object",
        **_KEYS,
        "properties": {"groups": groups},
        "unevaluatedProperties": False,
        "$defs": {"Keys": {"properties": keys}, **definitions},
    }
    return json.dumps(schema, indent=2) + "\n"


def _key(key: str, one: _Schema) -> _Schema:
    """One value, its short forms, and a list or a range of them where the key may vary."""
    one.pop("default", None)  # it depends on the preset
    forms = [*one.get("anyOf", [one]), *_short_forms(key)]
    if key not in KEYS_OF_THE_SET:
        numbers = [form for form in forms if form.get("type") in ("number", "integer")]
        forms += [{"type": "array", "minItems": 1, "items": {"anyOf": list(forms)}}]
        forms += [_record({"from": bound, "to": bound}) for bound in numbers]
    return {"description": EXPLANATIONS[key], "anyOf": forms}


def _short_forms(key: str) -> list[_Schema]:
    match key:
        case "sizes":
            return [_WHOLE, _record(dict.fromkeys(("from", "to", "step"), _WHOLE))]
        case "trucks_per_request":
            return [_NUMBER]
        case "boxes_per_order":
            return [_WHOLE]
        case "weight_20ft_kg" | "weight_40ft_kg":
            return [{"type": ["integer", "null"]}]
        case "appointments" | "driving_limits":
            return [_TEXT_OR_NULL]
        case "two_leg_handling":
            return [{"enum": ["stay", "drop", "lift_off"]}]
    return []


def _record(properties: _Schema) -> _Schema:
    return {
        "type": "object",
        "properties": properties,
        "required": list(properties),
        "additionalProperties": False,
    }
