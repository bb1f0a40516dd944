"""Outside solvers as they are entered: a command, which no shell ever reads, or a function."""

import hashlib
import os
import pickle
import re
import shlex
import sys
from collections.abc import Callable, Mapping, Sequence
from types import CodeType
from typing import Any

import cloudpickle

from ttcrp.bench.records import Command, Settings
from ttcrp.problem import InputError
from ttcrp.problem.spelling import quoted, suggestion

_PLACEHOLDER = re.compile(r"\{([a-zA-Z][a-zA-Z_-]*)\}")
_INSTANCE_FILES = ("instance", "vrp_instance", "published_instance")
_FUNCTION = "Python function"


def setting_values(settings: Settings) -> dict[str, str | None]:
    """The placeholders that the settings fill in; None where the campaign has no such limit."""
    limit_s = settings.time_limit_s
    return {
        "time_limit": None if limit_s is None else str(limit_s).removesuffix(".0"),
        "iterations": None if settings.iterations is None else str(settings.iterations),
        "workers": str(settings.workers),
        "container_stock": settings.container_stock.value,
    }


def parse_command(name: str, template: str | Sequence[str], settings: Settings) -> Command:
    """A template's arguments. It is split before it is filled in, so values need no quotes."""
    place = f"solver {quoted(name)}"
    try:
        command = _split(template) if isinstance(template, str) else tuple(map(str, template))
    except ValueError as error:
        raise InputError(str(error).lower(), place=place, mend="Check its quotes.") from None
    values = setting_values(settings)
    known = [*_INSTANCE_FILES, "solution", "seed", *values]
    used = placeholders(command)
    for word in sorted(used):
        if word not in known:
            raise InputError(f"{{{word}}} is unknown", place=place, mend=suggestion(word, known))
        if values.get(word, "") is None:
            mend = f"Give --{word.replace('_', '-')}."
            raise InputError(f"{{{word}}} has no value in this campaign", place=place, mend=mend)
    if used.isdisjoint(_INSTANCE_FILES):
        mend = "Write it like: mine='python solve.py {instance} {solution}'"
        raise InputError("the command is never given {instance}", place=place, mend=mend)
    return command


def function_command(function: Callable[..., Any]) -> Command:
    """What stands for a function in a campaign's files: its name, and a digest of its own code."""
    named = getattr(function, "func", function)  # of a partial
    code = getattr(named, "__code__", None)
    given = [*getattr(function, "args", ()), *(getattr(named, "__defaults__", None) or ())]
    given += (getattr(named, "__kwdefaults__", None) or {}).values()
    plain = [each for each in given if isinstance(each, int | float | str)]
    facts = (code and _code_facts(code), getattr(function, "keywords", None), plain)
    name = getattr(named, "__qualname__", type(named).__qualname__)
    return _FUNCTION, name, hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _code_facts(code: CodeType) -> tuple[object, ...]:
    return code.co_code, code.co_names, list(map(_constant_facts, code.co_consts))


def _constant_facts(constant: object) -> object:
    """The same in every process, which the address of code and the order of a set are not."""
    if isinstance(constant, CodeType):
        return _code_facts(constant)
    return sorted(map(repr, constant)) if isinstance(constant, frozenset) else constant


def pickled(name: str, function: Callable[..., Any]) -> bytes:
    """By value, so that one from a notebook can travel; with the path for what it imports."""
    try:
        return pickle.dumps((sys.path, cloudpickle.dumps(function)))
    except (pickle.PicklingError, TypeError) as error:
        mend = "It runs in a process of its own, so let it make such things itself."
        raise InputError(str(error), place=f"solver {quoted(name)}", mend=mend) from None


def unpickled(data: bytes) -> Any:
    path, function = pickle.loads(data)
    sys.path += path
    return pickle.loads(function)


def placeholders(command: Command) -> set[str]:
    return {word for argument in command for word in _PLACEHOLDER.findall(argument)}


def filled(command: Command, values: Mapping[str, object]) -> list[str]:
    return [_PLACEHOLDER.sub(lambda word: str(values[word[1]]), argument) for argument in command]


def _split(template: str) -> Command:
    words = shlex.shlex(template, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if os.name == "nt":
        words.escape = ""  # a backslash separates folders there
    return tuple(words)
