"""JSON and YAML documents: reading them safely, and converting them to typed records."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, TypeVar

import msgspec
import msgspec.inspect

from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_NESTING, MAX_YAML_BYTES
from ttcrp.problem.spelling import closest, quoted, suggestion
from ttcrp.problem.text import StrPath, read_text

T = TypeVar("T")

_TOO_DEEP = f"values are nested deeper than the limit of {MAX_NESTING} levels"
_ESCAPE = re.compile(r"\\[uUx]")
_CONTAINERS = frozenset((list, dict))


def read_json(path: StrPath, *, encoding: str | None = None) -> Any:
    """The plain data of a JSON file."""
    return parse_json(read_text(path, encoding=encoding), file=path)


def parse_json(text: str, *, file: StrPath | None = None) -> Any:
    """The plain data of JSON text. NaN and Infinity pass, so that a caller can name their place."""
    if not text or text.isspace():
        raise InputError("the file is empty", file=file, mend="Check that it is the right file.")
    try:
        return _tidied(json.loads(text, object_pairs_hook=_without_duplicates), text)
    except InputError as error:
        raise InputError(error.problem, file=file, mend=error.mend) from None
    except json.JSONDecodeError as error:
        cut_short = not text.rstrip().endswith(("}", "]")) and text.lstrip()[0] in "{["
        raise InputError(
            f"not valid JSON: {error.msg.removesuffix(' at').lower()}",
            file=file,
            place=f"line {error.lineno}, column {error.colno}",
            mend="The file may be cut short." if cut_short else "Check the commas and quotes.",
        ) from None
    except RecursionError:
        raise InputError(_TOO_DEEP, file=file) from None
    except ValueError:
        raise InputError("a number has thousands of digits", file=file) from None


def read_yaml(path: StrPath, *, encoding: str | None = None) -> Any:
    """The plain data of a YAML file; None if it is empty. No tag can make it run code."""
    from ttcrp.problem.safe_yaml import parse_yaml  # so that reading JSON does not import yaml

    text = read_text(path, encoding=encoding, limit_bytes=MAX_YAML_BYTES)
    try:
        return _tidied(parse_yaml(text), text)
    except InputError as error:
        raise error.in_file(path) from None
    except RecursionError:
        raise InputError(_TOO_DEEP, file=path) from None


def convert(data: Any, type: type[T], *, file: StrPath | None = None) -> T:
    """Plain data as a msgspec type. Numbers may come as text, and whole ones as 20.0.

    Unknown keys are refused in structs that set `forbid_unknown_fields`.
    """
    try:
        return msgspec.convert(data, type, strict=False)
    except msgspec.ValidationError as error:
        problem, _, where = str(error).partition(" - at ")
    except (OverflowError, UnicodeError) as error:
        raise InputError(f"a value cannot be used: {error}", file=file) from None
    place = where.rpartition("`$")[2].strip("`.")
    expected = list(_types_at(msgspec.inspect.type_info(type), _steps(place)))
    problem, mend = _explained(problem, _value_at(data, _steps(place)), expected)
    raise InputError(problem, file=file, place=place or None, mend=mend)


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = f"the object with id {quoted(mapping['id'])}" if "id" in mapping else "one object"
        raise InputError(f"key {quoted(key)} stands twice in {owner}", mend="Keep one of them.")
    return mapping


def _tidied(data: Any, text: str) -> Any:
    """`data` with its nesting checked. Its text is in form NFC already, unless it has escapes."""
    level = [data]
    for _ in range(MAX_NESTING + 1):
        level = [value for value in level if type(value) in _CONTAINERS]
        if not level:
            return _normalised(data) if _ESCAPE.search(text) else data
        level = list(chain.from_iterable(filter(_has_containers, map(_members, level))))
    raise InputError(_TOO_DEEP)


def _members(container: Any) -> Iterable[Any]:
    members: Iterable[Any] = container.values() if type(container) is dict else container
    return members


def _has_containers(values: Iterable[Any]) -> bool:
    return not _CONTAINERS.isdisjoint(map(type, values))


def _normalised(value: Any) -> Any:
    if isinstance(value, str):
        return value if value.isascii() else _normal_text(value)
    if isinstance(value, dict):
        return {_normalised(key): _normalised(item) for key, item in value.items()}
    if isinstance(value, list) and set(map(type, value)) != {int}:  # not a matrix row
        return list(map(_normalised, value))
    return value


def _normal_text(text: str) -> str:
    if re.search("[\ud800-\udfff]", text):
        raise InputError(f"{quoted(text)} holds half a character", mend="Remove that escape.")
    return unicodedata.normalize("NFC", text)


def _steps(place: str) -> list[str]:
    """The keys and "[index]" parts of a path such as "requests[3].pickup"."""
    return re.findall(r"\[[^]]*\]|[^.[]+", place)


def _value_at(data: Any, steps: list[str]) -> Any:
    """The value at a path, or `...` where the path does not say which key it took."""
    try:
        for step in steps:
            data = data[int(step[1:-1])] if step.startswith("[") else data[step]
    except (LookupError, TypeError, ValueError):
        return ...
    return data


def _types_at(info: msgspec.inspect.Type, steps: list[str]) -> Iterator[msgspec.inspect.Type]:
    if isinstance(info, msgspec.inspect.UnionType):
        for member in info.types:
            yield from _types_at(member, steps)
    elif isinstance(info, msgspec.inspect.Metadata):
        yield from _types_at(info.type, steps)
    elif not steps:
        yield info
    elif inner := getattr(info, "item_type", None) or getattr(info, "value_type", None):
        yield from _types_at(inner, steps[1:])
    else:
        for field in getattr(info, "fields", ()):
            if field.encode_name == steps[0]:
                yield from _types_at(field.type, steps[1:])


def _explained(
    problem: str, value: Any, expected: list[msgspec.inspect.Type]
) -> tuple[str, str | None]:
    """msgspec's message in a user's words, and its mend."""
    keys = [field.encode_name for info in expected for field in getattr(info, "fields", ())]
    if match := re.fullmatch(r"Object contains unknown field `(.*)`", problem, re.DOTALL):
        return f"unknown key {quoted(match[1])}", suggestion(match[1], keys) if keys else None
    if match := re.fullmatch(r"Object missing required field `(.*)`", problem):
        strangers = [str(key) for key in value if key not in keys] if type(value) is dict else []
        near = closest(match[1], strangers, likeness=0.8)
        mend = f"Is {quoted(near)} a misspelling of it?" if near else "Add it."
        return f"key {quoted(match[1])} is missing", mend
    choices = [str(choice) for info in expected for choice in _choices(info)]
    if problem.startswith("Invalid enum value") and choices and value is not ...:
        return f"{quoted(value)} is not allowed here", suggestion(str(value), choices)
    for jargon, words in _PLAIN_WORDS.items():
        problem = problem.replace(jargon, words)
    found = f" ({quoted(value)})" if isinstance(value, str | int | float) else ""
    return problem[:1].lower() + problem[1:300] + found, "Correct the value."


def _choices(info: msgspec.inspect.Type) -> list[Any]:
    if isinstance(info, msgspec.inspect.EnumType):
        return [member.value for member in info.cls]
    return list(info.values) if isinstance(info, msgspec.inspect.LiteralType) else []


_PLAIN_WORDS = {
    " | null`": "`",
    "`int`": "a whole number",
    "`float`": "a number",
    "`str`": "text",
    "`bool`": "true or false",
    "`array`": "a list",
    "`object`": "keys with values",
    "`null`": "no value",
}
