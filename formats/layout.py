"""JSON laid out for people: one line for each entity, stop or matrix row."""

import json
from typing import Any

_INDENT = "  "


def json_bytes(document: dict[str, Any], *, spread: frozenset[str] = frozenset()) -> bytes:
    """Lists of objects are spread over lines, as are the objects under the keys in `spread`."""
    return (_spread(document, "", spread) + "\n").encode("utf-8")


def _laid_out(value: Any, indent: str, spread: frozenset[str]) -> str:
    if _is_list_of_objects(value) or (
        isinstance(value, dict) and any(map(_is_list_of_objects, value.values()))
    ):
        return _spread(value, indent, spread)
    separators = (",", ":") if isinstance(value, tuple) else (", ", ": ")
    return json.dumps(value, ensure_ascii=False, separators=separators)


def _is_list_of_objects(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _spread(value: dict[str, Any] | list[Any], indent: str, spread: frozenset[str]) -> str:
    inner = indent + _INDENT
    if isinstance(value, list):
        brackets, lines = "[]", [_laid_out(item, inner, spread) for item in value]
    else:
        brackets, lines = "{}", []
        for key, item in value.items():
            lay_out = _spread if key in spread and not indent else _laid_out
            lines.append(f"{json.dumps(key, ensure_ascii=False)}: {lay_out(item, inner, spread)}")
    return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{brackets[1]}"
