"""Opening the plain formats. The full readers, which know more formats, begin here too."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ttcrp.formats.fields import without_duplicates
from ttcrp.formats.plain import native, pdptw, sol, vrp
from ttcrp.formats.plain.solutions import on_instance
from ttcrp.formats.text import StrPath, read_bytes, recoded, unpacked
from ttcrp.problem import InputError, Instance, Solution
from ttcrp.problem.errors import naming
from ttcrp.problem.solution import check_stops

# JSON under a comment or in a code fence is not JSON, but is best refused as such.
_JSON_START = re.compile(rb"\s*(?:(?://|```)[^\n]*\n\s*)?(\{|\[\s*[\[\]{\"\d])")


def read_instance(path: StrPath) -> Instance:
    """The checker's reader: native JSON, .vrp, and Li and Lim's and Sartori and Buriol's files."""
    with naming(path), _unchecked_data():
        text = _text(path)
        return text_instance(text, path) or native.instance(_document(text))


def read_solution(path: StrPath, instance: Instance) -> Solution:
    """The checker's reader: native JSON and .sol."""
    with naming(path), _unchecked_data():
        text = _text(path)
        if not is_json(text) and sol.recognises(text):
            return on_instance(sol.parse(text, instance), instance)
        check_json_stops(text, instance)
        return on_instance(native.solution(_document(text), instance), instance)


def text_instance(text: bytes, path: StrPath) -> Instance | None:
    """The instance in one of the text formats, if it is in one."""
    if is_json(text):
        return None
    if vrp.recognises(text):
        return vrp.parse(text)
    if pdptw.recognises(text):
        return pdptw.to_instance(pdptw.parse_problem(text, name_of(path)))
    return None


def is_json(text: bytes) -> bool:
    return bool(_JSON_START.match(text))


def check_json_stops(text: bytes, instance: Instance | None) -> None:
    """Before parsing, which takes twenty times the file's size in memory."""
    check_stops(text.count(b'"action"'), instance)


def name_of(path: StrPath) -> str:
    """A file's name may hold bytes that are not text, and an instance's name may not."""
    stem = Path(Path(path).name.removesuffix(".gz")).stem
    return stem.encode("utf-8", "replace").decode("utf-8")


def _text(path: StrPath) -> bytes:
    data = unpacked(read_bytes(path))
    return recoded(data, json.detect_encoding(data))


def _document(text: bytes) -> Any:
    if not is_json(text):
        mend = "`ttcrp convert` turns other formats into these."
        raise InputError("this is neither native JSON nor the text file expected here", mend=mend)
    return json.loads(text, object_pairs_hook=without_duplicates)


@contextmanager
def _unchecked_data() -> Iterator[None]:
    """With no schema at hand, data of the wrong shape shows itself as one of Python's errors."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        problem = f"key {error} is missing" if isinstance(error, KeyError) else str(error)
        mend = "`ttcrp validate` says more."
        raise InputError(f"this is not valid native JSON: {problem[:200]}", mend=mend) from None
