"""JSON: reading it within limits, and laying it out for people."""

import json
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import chain
from typing import Any

import msgspec
import msgspec.inspect

from ttcrp.formats.fields import without_duplicates
from ttcrp.formats.text import StrPath, as_utf8, check_size, read_bytes
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_FILE_BYTES, MAX_NESTING
from ttcrp.problem.spelling import quoted

Bulk = Mapping[str, Callable[[bytes], Any]]

# Counted by their brackets, commas and colons. More would not fit into 3 GB once they are parsed.
MAX_JSON_CONTAINERS = 3_000_000
MAX_JSON_VALUES = 26_000_000

TOO_DEEP = f"values are nested deeper than the limit of {MAX_NESTING} levels"
_ESCAPE = re.compile(rb"\\[uUx]")
_CONTAINERS = frozenset((list, dict))


def read_json(path: StrPath) -> Any:
    """The plain data of a JSON file."""
    return parse_json(as_utf8(read_bytes(path), file=path), file=path)


def parse_json(
    content: str | bytes, *, file: StrPath | None = None, bulk: Bulk | None = None
) -> Any:
    """The plain data of JSON text. NaN and Infinity pass, so that a caller can name their place.

    `bulk` names the keys that may rightly hold more than the limits allow. In a text that large,
    each goes to its function, which sets a limit of its own and spends less memory.
    """
    text = content.encode() if isinstance(content, str) else content
    try:
        if not text or text.isspace():
            raise InputError("the file is empty", mend="Check that it is the right file.")
        containers, keys = text.count(b"{") + text.count(b"["), text.count(b":")
        values = keys + text.count(b",")
        if bulk and (containers > MAX_JSON_CONTAINERS or values > MAX_JSON_VALUES):
            return _in_parts(text, bulk)
        check_json_count(containers, MAX_JSON_CONTAINERS, "objects and lists")
        check_json_count(values, MAX_JSON_VALUES, "keys and values")
        return tidied(_decoded(text, keys), text)
    except InputError as error:
        raise (error.in_file(file) if file else error) from None
    except json.JSONDecodeError as error:
        cut_short = not text.rstrip().endswith((b"}", b"]")) and text.lstrip()[0] in b"{["
        raise InputError(
            f"not valid JSON: {error.msg.removesuffix(' at').lower()}",
            file=file,
            place=f"line {error.lineno}, column {error.colno}",
            mend="The file may be cut short." if cut_short else "Check the commas and quotes.",
        ) from None
    except RecursionError:
        raise InputError(TOO_DEEP, file=file) from None
    except ValueError:
        raise InputError("a number has thousands of digits", file=file) from None


def json_bytes(document: dict[str, Any], *, spread: Collection[str] = ()) -> bytes:
    """JSON for people: a line for each object in a list, and for each entry under `spread`."""
    data = b"".join(piece.encode() for piece in chain(_lines(document, "\n", spread), "\n"))
    check_size(len(data), MAX_FILE_BYTES)  # what could not be read back is not written
    return data


def _lines(
    value: dict[str, Any] | list[Any], margin: str, spread: Collection[str]
) -> Iterator[str]:
    items = value.items() if isinstance(value, dict) else ((None, item) for item in value)
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    for index, (key, item) in enumerate(items):
        name = "" if key is None else f"{json.dumps(key, ensure_ascii=False)}: "
        yield f"{',' if index else opening}{margin}  {name}"
        inside = item.values() if isinstance(item, dict) else [item]
        if key in spread or any(type(x) is list and x and type(x[0]) is dict for x in inside):
            yield from _lines(item, f"{margin}  ", ())
        else:
            separators = (",", ":") if isinstance(item, tuple) else (", ", ": ")
            yield json.dumps(item, ensure_ascii=False, separators=separators)
    yield margin + closing


def check_json_count(count: int, limit: int, things: str) -> None:
    if count > limit:
        problem = f"the JSON holds more {things} than the limit of {limit:,}"
        raise InputError(problem, mend="Check that it is the right file, or split it.")


def _in_parts(text: bytes, bulk: Bulk) -> Any:
    """Cuts the bulk out of the text, and reads the rest as any other JSON."""
    outline = msgspec.defstruct("Outline", [(key, msgspec.Raw, msgspec.Raw()) for key in bulk])
    parts = {}
    try:
        for key, raw in msgspec.structs.asdict(msgspec.json.decode(text, type=outline)).items():
            if b'"' in (part := bytes(raw)):  # so that it cannot also stand inside a string
                text = text.replace(part, b"null", 1)
                parts[key] = bulk[key](part)
    except msgspec.ValidationError as error:
        mend = "Lay out so large a file as ttcrp does."
        raise InputError(f"a value does not fit: {error}", mend=mend) from None
    except msgspec.DecodeError as error:
        raise InputError(f"not valid JSON: {error}", mend="The file may be cut short.") from None
    return parse_json(text) | parts


def _decoded(text: bytes, colons: int) -> Any:
    """msgspec is the faster, but only `json` can name a repeated key, or a fault's line."""
    if not _ESCAPE.search(text):
        with suppress(ValueError, msgspec.DecodeError):
            data = msgspec.json.decode(text)
            if msgspec.json.encode(data).count(b":") == colons:  # no key was lost
                return data
    return json.loads(text.decode(), object_pairs_hook=without_duplicates)


def tidied(data: Any, text: bytes) -> Any:
    """`data` with its nesting checked. Its text is in form NFC already, unless it has escapes."""
    level = [data]
    for _ in range(MAX_NESTING + 1):
        level = [value for value in level if type(value) in _CONTAINERS]
        if not level:
            return _normalised(data) if _ESCAPE.search(text) else data
        level = list(chain.from_iterable(filter(_has_containers, map(_members, level))))
    raise InputError(TOO_DEEP)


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
