"""All that a planner should know of how the orders were read, in one list with three levels."""

import json
import re
import shlex
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from ttcrp.formats.tables import Row
from ttcrp.formats.tables.faults import row_numbers
from ttcrp.problem.spelling import listed

_MOST_NAMED = 30
_FLAGS = {"columns": "--column", "sheets": "--sheet", "statuses": "--status"}


class Level(StrEnum):
    """The last stops the run, since either way of going on could give a wrong plan."""

    ASSUMED = "assumed"
    LEFT_OUT = "left out"
    MUST_DECIDE = "must decide"


class Slip(StrEnum):
    """What is allowed, but is so often a mistake that the planner must say that it is meant."""

    DATE_GAP = "date-gap"
    DIRECTION = "direction"
    LIGHT_WEIGHT = "light-weight"
    SAME_CONTAINER = "same-container"
    STRUCK_CELL = "struck-cell"
    TOTAL = "total"


class Choice(NamedTuple):
    """One way to decide: its effect, and the keyword of `read_orders` and the value that say so."""

    effect: str
    keyword: str
    value: str | list[str] | dict[str, str]

    def in_shell(self) -> str:
        flag = _FLAGS.get(self.keyword, "--" + self.keyword.replace("_", "-"))
        values = [self.value] if isinstance(self.value, str) else self.value
        if isinstance(values, dict):
            values = [f"{theirs}={ours}" for theirs, ours in values.items()]
        return " ".join(f"{flag} {_shell_word(value)}" for value in values)

    def in_python(self) -> str:
        return f"{self.keyword}={json.dumps(self.value, ensure_ascii=False)}"


@dataclass(kw_only=True)
class Finding:
    """What was found, in which rows, and of which things, by name."""

    level: Level
    text: str
    choices: tuple[Choice, ...] = ()
    rows: list[Row] = field(default_factory=list)
    names: dict[str, None] = field(default_factory=dict)

    def __str__(self) -> str:
        numbers: dict[str, list[int]] = {}
        for row in (row for row in self.rows if row.row_number):
            numbers.setdefault(row.sheet, []).append(row.row_number)
        where = "; ".join(f"{sheet}, {row_numbers(rows)}" for sheet, rows in numbers.items())
        names = f": {listed(self.names, _MOST_NAMED)}" if self.names else ""
        return f"{self.text}{names}{f' ({where})' if where else ''}."


class Findings:
    """The same words about several rows make one finding. Slips in `accepted` stop nothing."""

    def __init__(self, accepted: Iterable[str] = ()) -> None:
        self._accepted = frozenset(accepted)
        self._findings: dict[tuple[Level, str], Finding] = {}

    def assume(self, text: str, *rows: Row, name: str = "") -> None:
        self._add(Level.ASSUMED, text, (), rows, name)

    def leave_out(self, text: str, *rows: Row, name: str = "") -> None:
        self._add(Level.LEFT_OUT, text, (), rows, name)

    def ask(self, text: str, choices: Iterable[Choice], *rows: Row, name: str = "") -> None:
        self._add(Level.MUST_DECIDE, text, choices, rows, name)

    def suspect(self, slip: Slip, text: str, *rows: Row, name: str = "") -> None:
        if slip in self._accepted:
            self.assume(text, *rows, name=name)
        else:
            choice = Choice("correct it, or plan it as it stands", "accept", [slip.value])
            self.ask(text, [choice], *rows, name=name)

    def at(self, level: Level) -> list[Finding]:
        return [finding for finding in self if finding.level is level]

    def __iter__(self) -> Iterator[Finding]:
        return iter(self._findings.values())

    def _add(
        self, level: Level, text: str, choices: Iterable[Choice], rows: Iterable[Row], name: str
    ) -> None:
        if (finding := self._findings.get((level, text))) is None:
            finding = Finding(level=level, text=text, choices=tuple(choices))
            self._findings[level, text] = finding
        finding.rows += rows
        if name:
            finding.names[name] = None


def _shell_word(text: str) -> str:
    """Double quotes serve in the shells of Windows too, wherever nothing expands inside them."""
    word = shlex.quote(text)
    return word if re.search(r'["$`!\\]', text) or not re.search(r"[^\w/-]", text) else f'"{text}"'
