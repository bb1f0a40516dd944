"""JSON and YAML documents: reading them safely, and converting them to typed records."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from typing import Any, TypeVar

import msgspec
import msgspec.inspect

from ttcrp.formats.mismatches import WRONG_CHOICE, explained, with_exact_choices
from ttcrp.formats.text import StrPath, read_text
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_NESTING, MAX_YAML_BYTES
from ttcrp.problem.spelling import quoted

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
        return _tidied(_decoded(text), text)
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


def read_yaml(
    path: StrPath, *, encoding: str | None = None, limit_bytes: int = MAX_YAML_BYTES
) -> Any:
    """The plain data of a YAML file; None if it is empty. No tag can make it run code."""
    from ttcrp.formats.safe_yaml import parse_yaml  # so that reading JSON does not import yaml

    text = read_text(path, encoding=encoding, limit_bytes=limit_bytes)
    text = text.replace("\xa0", " ")  # as pasted from a web page, and no space to YAML
    try:
        return _tidied(parse_yaml(text), text)
    except InputError as error:
        raise error.in_file(path) from None
    except RecursionError:
        raise InputError(_TOO_DEEP, file=path) from None


def convert(data: Any, type: type[T], *, file: StrPath | None = None) -> T:
    """Plain data as a msgspec type. 20 may come as 20.0 or "20", and a choice in any letter case.

    Unknown keys are refused in structs that set `forbid_unknown_fields`.
    """
    try:
        try:
            return msgspec.convert(data, type, strict=False)
        except msgspec.ValidationError as error:
            if not str(error).startswith(WRONG_CHOICE):
                raise
        data = with_exact_choices(data, [msgspec.inspect.type_info(type)])
        return msgspec.convert(data, type, strict=False)
    except msgspec.ValidationError as error:
        mismatch = explained(error, data, msgspec.inspect.type_info(type))
    except (OverflowError, UnicodeError) as error:
        mismatch = InputError(f"a value cannot be used: {error}")
    raise mismatch.in_file(file) if file else mismatch


def _decoded(text: str) -> Any:
    """msgspec is the faster, but only `json` can name a repeated key, or a fault's line."""
    if not _ESCAPE.search(text):
        with suppress(ValueError, msgspec.DecodeError):
            data = msgspec.json.decode(text)
            if msgspec.json.encode(data).count(b":") == text.count(":"):  # no key was lost
                return data
    return json.loads(text, object_pairs_hook=_without_duplicates)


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
