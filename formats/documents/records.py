"""Plain data as typed records, with each mismatch explained in a user's words."""

import re
from collections.abc import Iterator
from typing import Any, TypeVar

import msgspec
import msgspec.inspect

from ttcrp.formats.text import StrPath
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import closest, folded, quoted, suggestion

T = TypeVar("T")

_WRONG_CHOICE = "Invalid enum value"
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


def convert(data: Any, type: type[T], *, file: StrPath | None = None) -> T:
    """Plain data as a msgspec type. 20 may come as 20.0 or "20", and a choice in any letter case.

    Unknown keys are refused in structs that set `forbid_unknown_fields`.
    """
    try:
        try:
            return msgspec.convert(data, type, strict=False)
        except msgspec.ValidationError as error:
            if not str(error).startswith(_WRONG_CHOICE):
                raise
        data = _with_exact_choices(data, [msgspec.inspect.type_info(type)])
        return msgspec.convert(data, type, strict=False)
    except msgspec.ValidationError as error:
        mismatch = _explained(error, data, msgspec.inspect.type_info(type))
    except (OverflowError, UnicodeError) as error:
        mismatch = InputError(f"a value cannot be used: {error}")
    raise mismatch.in_file(file) if file else mismatch


def _explained(error: msgspec.ValidationError, data: Any, info: msgspec.inspect.Type) -> InputError:
    problem, _, where = str(error).partition(" - at ")
    place = where.rpartition("`$")[2].strip("`.")
    expected = list(_types_at(info, _steps(place)))
    problem, mend = _in_plain_words(problem, _value_at(data, _steps(place)), expected)
    return InputError(problem, place=place or None, mend=mend)


def _with_exact_choices(value: Any, infos: list[msgspec.inspect.Type]) -> Any:
    """`value`, of one of the given types, with a choice such as " PORT" respelt as "port"."""

    def inside(step: str) -> list[msgspec.inspect.Type]:
        return [inner for info in infos for inner in _types_at(info, [step])]

    if isinstance(value, dict):
        return {key: _with_exact_choices(item, inside(key)) for key, item in value.items()}
    if isinstance(value, list) and set(map(type, value)) != {int}:  # not a matrix row
        item_infos = inside("[]")
        return [_with_exact_choices(item, item_infos) for item in value]
    if isinstance(value, str):
        choices = [choice for info in infos for choice in _choices(info) if isinstance(choice, str)]
        return next((choice for choice in choices if folded(choice) == folded(value[:200])), value)
    return value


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


def _in_plain_words(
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
    if problem.startswith(_WRONG_CHOICE) and choices and value is not ...:
        return f"{quoted(value)} is not allowed here", suggestion(str(value), choices)
    for jargon, words in _PLAIN_WORDS.items():
        problem = problem.replace(jargon, words)
    found = f" ({quoted(value)})" if isinstance(value, str | int | float) else ""
    return problem[:1].lower() + problem[1:300] + found, "Correct the value."


def _choices(info: msgspec.inspect.Type) -> list[Any]:
    if isinstance(info, msgspec.inspect.EnumType):
        return [member.value for member in info.cls]
    return list(info.values) if isinstance(info, msgspec.inspect.LiteralType) else []
