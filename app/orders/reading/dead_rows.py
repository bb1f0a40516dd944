"""Leaving out the rows that are not to be planned: struck through, cancelled, done or in repair."""

import re
from bisect import bisect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache

from ttcrp.formats import vocabulary
from ttcrp.formats.orders import EMPTIES, REQUESTS, RETURN_DEPOTS, TRAILERS, TRUCKS, OrderContext
from ttcrp.formats.orders.findings import Choice, Findings, Slip
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.dates import date_readings
from ttcrp.formats.tables.grid import Cell, cell_text
from ttcrp.orders.options import Fate, OrderOptions
from ttcrp.problem import RequestKind
from ttcrp.problem.spelling import folded, quoted

STATUSES = {REQUESTS.name: "order_statuses"} | dict.fromkeys(
    (TRUCKS.name, TRAILERS.name, EMPTIES.name, RETURN_DEPOTS.name), "equipment_statuses"
)
_LIVE = (None, "open")
_NAMES_OF_PEOPLE = ("driver", "customer", "contact", "address")
_HEADING = "the heading above"


@dataclass
class DeadRows:
    """Sifts rows, and keeps the orders that it leaves out, each with the meaning of its status.

    `trucks` has all that a truck which it leaves out may be called.
    """

    options: OrderOptions
    findings: Findings
    orders: list[tuple[Row, str]] = field(default_factory=list)
    trucks: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        statuses = self.options.statuses or {}
        self._fates = {folded(text) or text: fate for text, fate in statuses.items()}

    def sifted(
        self,
        table: str,
        rows: Sequence[Row],
        headings: Sequence[tuple[int, str]],
        roles: Mapping[str, str],
    ) -> Iterator[Row]:
        """The live rows, and those to be decided. `roles` are what --column says, by title."""
        for row in rows:
            cells = {title: cell for title, cell in row.others.items() if title not in row.struck}
            cells |= {row.titles["id"]: row.cells["id"]} if " " in _text(row, "id") else {}
            if above := bisect(headings, (row.row_number, "")):
                cells[_HEADING] = headings[above - 1][1]
            if (death := self._death(table, row, cells, roles)) is None:
                self._ask_of_looks(row)
                yield row
                continue
            reason, meaning = death
            self.findings.leave_out(f"The {table} {reason}", row, name=name_of(row))
            if table == REQUESTS.name:
                self.orders.append((row, meaning))
            elif table == TRUCKS.name:
                self.trucks += (name_of(row), *map(cell_text, row.others.values()))

    def with_whole_orders(self, rows: Sequence[Row], context: OrderContext) -> Iterator[Row]:
        """A leg goes with the other leg of its order, unless it has a purpose by itself."""
        live = {name_of(row) for row in rows}
        dead = {name_of(row): (row, how) for row, how in self.orders if name_of(row) not in live}
        followed = {_text(row, "follows") for row, _ in self.orders}
        followed -= {_text(row, "follows") for row in rows} | {""}
        for row in rows:
            first, how = dead.get(_text(row, "follows") or "\0", (None, ""))
            kind = vocabulary.meaning("kinds", _text(row, "kind"))
            if first and how in ("delivered", "done"):
                yield self._alone(row, first, context)
            elif first or (name_of(row) in followed and kind == RequestKind.OUTBOUND_EMPTY):
                text = "The requests whose other leg is left out"
                self.findings.leave_out(text, row, name=name_of(row))
                self.orders.append((row, "cancelled"))
            else:
                yield row

    def _alone(self, row: Row, first: Row, context: OrderContext) -> Row:
        self.findings.assume("A leg whose first leg is done is planned by itself", row)
        has_dropped = context.faults.attempt(first.optional_boolean, "drop_trailer")
        if not row.has("trailer") and has_dropped:
            problem = "the first leg is done, and has left the box on its trailer"
            mend = "Name that trailer in a column trailer, and list it at this site."
            context.faults.add(row.error(problem, column="follows", mend=mend))
        for column in ("follows", "wait_min", "stay"):
            row = row.with_cell(column, "")
        return row

    def _death(
        self, table: str, row: Row, cells: Mapping[str, Cell], roles: Mapping[str, str]
    ) -> tuple[str, str] | None:
        """Why a row is left out, in words and as a meaning."""
        filled = [*filter(row.has, row.cells), *row.others]
        if row.struck & {"id", "number"} or 2 * len(row.struck) >= max(len(filled), 1):
            return "that are struck through", "cancelled"
        if row.is_hidden and self.options.hidden_rows == Fate.SKIP:
            return "in hidden rows", "cancelled"
        unclear = []
        for title, cell in cells.items() if table in STATUSES else ():
            text = cell_text(cell)
            meaning = _meaning(STATUSES[table], title, roles.get(folded(title)), cell)
            fate = meaning and self._fates.get(folded(text) or text)
            if fate == Fate.PLAN or (meaning in _LIVE and not fate):
                continue
            if fate or meaning != "unclear":
                return f"with {quoted(text)} in {quoted(title)}", str(meaning)
            unclear.append((title, " ".join(text.split())))
        for title, text in unclear:
            choices = _choices("statuses", {text: Fate.PLAN.value}, {text: Fate.SKIP.value})
            question = f"Are the {table} with {quoted(text)} in {quoted(title)} to be planned"
            self.findings.ask(question, choices, row, name=name_of(row))
        return None

    def _ask_of_looks(self, row: Row) -> None:
        if row.is_hidden and self.options.hidden_rows is None:
            choices = _choices("hidden_rows", Fate.PLAN.value, Fate.SKIP.value)
            question = "Hidden rows may be dead, or only a filter's"
            self.findings.ask(question, choices, row, name=name_of(row))
        for column in sorted(row.struck & row.cells.keys()):
            text = f"{quoted(row.titles[column])} is struck through, but the rest of its row is not"
            self.findings.suspect(Slip.STRUCK_CELL, text, row, name=name_of(row))


def name_of(row: Row) -> str:
    return _text(row, "id") or _text(row, "number") or _text(row, "name") or _text(row, "site")


def _text(row: Row, column: str) -> str:
    return " ".join(cell_text(row.cells.get(column, "")).split())


def _choices(keyword: str, plan: str | dict[str, str], skip: str | dict[str, str]) -> list[Choice]:
    return [Choice("to plan them", keyword, plan), Choice("to leave them out", keyword, skip)]


@lru_cache(maxsize=4096)
def _meaning(section: str, title: str, role: str | None, cell: Cell) -> str | None:
    """What a cell says of its row: one of the section's meanings, "unclear", or nothing."""
    text = cell_text(cell)
    role = vocabulary.label_meaning(title) if role in (None, "label") else role
    said, start = vocabulary.meaning(section, text), vocabulary.beginning("status_starts", text)
    is_alarming = section in vocabulary.mentions("alarms", text)
    if role == "status":
        dated = vocabulary.meaning(section, re.sub(r"\d", "", text))  # as in "delivered 5/1"
        if said or dated not in _LIVE or start == "cancelled":
            return said or (start if dated in _LIVE else dated)
        is_open = start == "open" and section == STATUSES[REQUESTS.name] and not is_alarming
        return "open" if is_open else "unclear"
    truth = "yes" if text in ("✓", "✔", "☑") else vocabulary.meaning("truth", text)
    if role == "active":
        return {"yes": "open", "no": "cancelled"}.get(truth or "", "unclear")
    is_money = "money" in vocabulary.mentions("date_titles", title)
    if role == Fate.SKIP or role in _NAMES_OF_PEOPLE or is_money:
        return None
    flag = vocabulary.meaning(section, title) or vocabulary.meaning("dead_titles", title)
    if role is None and flag not in _LIVE:
        is_dated = flag != "done" and (isinstance(cell, datetime) or date_readings(text))
        return None if truth == "no" else flag if truth or is_dated else "unclear"
    # Without its accents, "hủy" (cancelled) is a first name. Customs may be "done", too.
    if said not in _LIVE and said in vocabulary.mentions(section, text):
        may_be_status = vocabulary.meaning("labels", title.partition("(")[0]) == "status"
        is_of_other_work = said == "done" and not may_be_status
        return said if role == "note" else None if is_of_other_work else "unclear"
    is_doubtful_note = role == "note" and (start == "delivered" or said not in _LIVE)
    return "unclear" if is_alarming or is_doubtful_note else None
