"""Outside solvers as command templates. No shell ever reads one."""

import os
import re
import shlex
from collections.abc import Mapping, Sequence

from ttcrp.bench.records import Command, Settings
from ttcrp.problem import InputError
from ttcrp.problem.spelling import quoted, suggestion

_PLACEHOLDER = re.compile(r"\{([a-zA-Z][a-zA-Z_-]*)\}")
_INSTANCE_FILES = ("instance", "published_instance")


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
