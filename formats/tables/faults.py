"""Gathering the faults of many cells, so that one run names them all."""

import re
from collections.abc import Callable, Iterable
from itertools import groupby
from typing import ParamSpec, TypeVar

from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import listed

P = ParamSpec("P")
T = TypeVar("T")

_MOST_LINES = 200
_MOST_RUNS = 30
_ROW = re.compile(r"(?:^|(?<=, ))(row|feature) (\d+)")


class Faults:
    """The same fault in several rows of a column takes one line of the message."""

    def __init__(self) -> None:
        self._errors: dict[str, InputError] = {}
        self.attempts_failed = 0

    def add(self, error: InputError) -> None:
        self._errors.setdefault(str(error), error)
        self.attempts_failed += 1

    def attempt(self, read: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | None:
        """What `read` gives, or None once its fault is recorded."""
        try:
            return read(*args, **kwargs)
        except InputError as error:
            self.add(error)
            return None

    def check(self) -> None:
        """Raises one error for all the faults so far, if there are any."""
        errors = list(self._errors.values())
        if len(errors) == 1:
            raise errors[0]
        if not errors:
            return
        files = {error.file for error in errors}
        file = files.pop() if len(files) == 1 else None
        lines = [_line(group, with_file=file is None) for group in _groups(errors)]
        shown = listed(lines, _MOST_LINES, separator="\n  ")
        raise InputError(f"{len(errors):,} things to correct:\n  {shown}", file=file)


def row_numbers(numbers: Iterable[int], word: str = "row") -> str:
    """Such as "row 5" or "rows 5-8, 12"."""
    ordered = sorted(set(numbers))
    runs = []
    for _, pairs in groupby(enumerate(ordered), key=lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in pairs)
        runs.append(f"{first}-{rest[-1]}" if rest else str(first))
    more = ", ..." if len(runs) > _MOST_RUNS else ""
    return f"{word}{'s' * (len(ordered) > 1)} {', '.join(runs[:_MOST_RUNS])}{more}"


def _groups(errors: Iterable[InputError]) -> Iterable[list[InputError]]:
    groups: dict[tuple[object, ...], list[InputError]] = {}
    for error in errors:
        # One option settles every ambiguous cell, so one example of them is enough.
        is_ambiguity = any(option in (error.mend or "") for option in ("--date-order", "--decimal"))
        problem = None if is_ambiguity else error.problem
        key = error.file, _ROW.sub("", error.place or ""), problem, error.mend
        groups.setdefault(key, []).append(error)
    return groups.values()


def _line(group: list[InputError], *, with_file: bool) -> str:
    first = group[0]
    numbers = [int(row[2]) for error in group if (row := _ROW.search(error.place or ""))]
    place = _ROW.sub(lambda row: row_numbers(numbers, row[1]), first.place or "", count=1)
    file = first.file if with_file else None
    return str(InputError(first.problem, file=file, place=place, mend=first.mend))
