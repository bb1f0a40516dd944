"""Which columns travel with the orders. Only what a driver needs does, or what is asked for."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from ttcrp.formats import vocabulary
from ttcrp.formats.orders import REQUESTS, TRAILERS, TRUCKS, Sheet
from ttcrp.formats.orders.boxes import CONTAINER_NUMBER, WEIGHT_COLUMNS
from ttcrp.formats.orders.findings import Choice, Findings
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.columns import LABEL_PREFIX, is_label
from ttcrp.formats.tables.dates import date_readings, time_of_day_s
from ttcrp.formats.tables.grid import Cell, cell_text
from ttcrp.orders.options import SKIP
from ttcrp.orders.reading.dead_rows import STATUSES
from ttcrp.problem import InputError
from ttcrp.problem.spelling import folded, quoted, suggestion

LABEL = "label"

_FOR_DRIVERS = {
    REQUESTS.name: {
        *("container_no", "booking", "seal", "customer", "contact", "address"),
        *("goods", "vessel", "note"),
    },
    TRUCKS.name: {"driver", "plate", "own_trailer"},
}
# For a column of dates, times of day or weights: what it may be, and our columns for that.
_MEANINGS: dict[tuple[str, str], dict[str, tuple[str, ...]]] = {
    (REQUESTS.name, "dates"): {
        "if the delivery is due then": ("cut_off", "delivery_deadline", "delivery_latest"),
        "if the pickup is due then": ("pickup_deadline", "pickup_latest"),
        "if the box is ready then": ("pickup_earliest",),
        "if it is the appointment": ("date",),
    },
    (REQUESTS.name, "times"): {
        "if it is the appointment": ("time",),
        "if it is the time of the pickup": ("pickup_time",),
        "if it is the time of the delivery": ("delivery_time",),
    },
    (REQUESTS.name, "weights"): {
        "if they include the box": ("gross_weight",),
        "if they are of the cargo alone": ("cargo_weight",),
    },
    (TRAILERS.name, "dates"): {
        "if the trailer is free from then": ("available_from",),
        "if it is in use until then": ("booked_until",),
    },
    (TRUCKS.name, "times"): {"if they are its working hours": ("shifts",)},
    (TRUCKS.name, "dates"): {
        "if the truck is free from then": ("available_from",),
        "if it must be back by then": ("available_until", "last_day"),
    },
}
_A_TIME = re.compile(r"(?<![\w:])\d\d?(?::\d\d|h(?:\d\d)?\b)")
_MONTH = (
    r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|[a-z]{,3}ber)?"
)
_A_DATE = re.compile(
    rf"\d{{4}}-\d\d-\d\d|\d\d?[-/.]\d\d?[-/.]\d{{4}}"
    rf"|\b\d\d?(?:st|nd|rd|th)?[ -]{_MONTH}\b|\b{_MONTH} \d\d?\b|\d th[aá]ng \d",
    re.IGNORECASE,
)
_A_DATE_AS_NUMBER = re.compile(
    r"(?:[45]\d{4}(?:\.\d+)?|20\d{6})$"
)  # as a spreadsheet counts, or ISO
_ANY_DAY = datetime(2000, 1, 1)
_LONGEST_MOMENT = 40


def check_renames(renames: Mapping[str, str], tables: Mapping[str, Sheet]) -> None:
    columns = (column.name for table in tables.values() for column in table.columns)
    names = dict.fromkeys((LABEL, SKIP, *vocabulary.words("labels"), *columns))
    for ours in renames.values():
        if ours not in names:
            problem = f"--column: {quoted(ours)} is not a column of ours"
            raise InputError(problem, mend=suggestion(ours, names))


def renames_in(table: Sheet, renames: Mapping[str, str]) -> dict[str, str]:
    """Those that mean something in this table. One like "trucks:Date" is for that table alone."""
    meant = {LABEL, SKIP, *vocabulary.words("labels"), *(column.name for column in table.columns)}
    prefix = f"{table.name}:"
    own = {k.removeprefix(prefix): ours for k, ours in renames.items() if k.startswith(prefix)}
    return {theirs: ours for theirs, ours in {**renames, **own}.items() if ours in meant}


@dataclass
class _Unused:
    cells: list[Cell] = field(default_factory=list)
    taken: set[str] = field(default_factory=set)


@dataclass
class Columns:
    """Takes the other columns out of rows. `titles` has each table's, folded."""

    findings: Findings
    titles: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    _unused: dict[tuple[str, str], _Unused] = field(default_factory=dict)
    _hidden: dict[tuple[str, str], str] = field(default_factory=dict)

    def sifted(self, table: str, rows: Sequence[Row], roles: Mapping[str, str]) -> Iterator[Row]:
        """The rows with their labels as their only other cells. `roles` are by folded title."""
        for row in rows:
            labels = {}
            for title, cell in row.others.items():
                role = roles.get(folded(title))
                if title in row.hidden:
                    self.findings.leave_out(f"Hidden columns of the {table}", name=quoted(title))
                elif title in row.struck:
                    self.findings.leave_out(
                        "Cells that are struck through", row, name=quoted(title)
                    )
                elif name := _label_name(table, title, role, cell):
                    labels[title if name in labels else name] = cell
                elif role is None and not (table in STATUSES and _is_status(title)):
                    unused = self._unused.setdefault((table, title), _Unused())
                    unused.taken = unused.taken or set(row.titles)
                    unused.cells.append(cell)
            cells = self._visible(table, row, roles) if row.hidden else row.cells
            yield replace(row, cells=cells, others=labels)

    def judge(self, first_day: date, *, has_dates: bool) -> None:
        """Reports the columns that were taken out, given when the plan begins."""
        for (table, title), ours in self._hidden.items():
            choices = [
                self._choice("to plan with it", table, title, ours),
                self._choice("to leave it out", table, title, SKIP),
            ]
            self.findings.ask(f"The hidden column {quoted(title)} bears on the plan", choices)
        offered: set[tuple[str, str]] = set()
        for (table, title), unused in self._unused.items():
            held = _held(table, title, unused, first_day, has_dates)
            if held is None:
                ask = (
                    f' (drivers see one whose title begins with "{LABEL_PREFIX}")'
                    if table in _FOR_DRIVERS
                    else ""
                )
                self.findings.leave_out(f"Columns of the {table}{ask}", name=quoted(title))
                continue
            choices = []
            for effect, names in _MEANINGS.get((table, held), {}).items():
                free = [name for name in names if name not in unused.taken]
                free.sort(key=lambda name: (table, name) in offered)
                offered.update((table, name) for name in free[:1])
                choices += [self._choice(effect, table, title, name) for name in free[:1]]
            choices.append(self._choice("if it binds nothing", table, title, SKIP))
            text = f"Column {quoted(title)} of the {table} holds {held} that are not understood"
            self.findings.ask(text, choices)

    def _visible(self, table: str, row: Row, roles: Mapping[str, str]) -> dict[str, Cell]:
        """Orders can do without their ids. Any other hidden column may bind, so it is asked of."""
        cells = dict(row.cells)
        for name in filter(row.has, sorted(row.hidden & row.titles.keys())):
            title = " ".join(row.titles[name].split())
            if table == REQUESTS.name and name in ("id", "number") and "follows" not in cells:
                self.findings.leave_out(f"Hidden columns of the {table}", name=quoted(title))
            elif folded(title) not in roles:
                self._hidden[table, title] = name
        if table == REQUESTS.name and "follows" not in cells:
            return {
                name: c for name, c in cells.items() if name not in row.hidden & {"id", "number"}
            }
        return cells

    def _choice(self, effect: str, table: str, title: str, ours: str) -> Choice:
        is_shared = sum(folded(title) in titles for titles in self.titles.values()) > 1
        return Choice(effect, "columns", {f"{table}:{title}" if is_shared else title: ours})


def _is_status(title: str) -> bool:
    return vocabulary.label_meaning(title) in ("status", "active")


def _label_name(table: str, title: str, role: str | None, cell: Cell) -> str | None:
    """The name under which a cell travels, if it does."""
    if table not in _FOR_DRIVERS or role in (SKIP, "status", "active"):
        return None
    if role:
        return title if role == LABEL else role
    if is_label(title) or vocabulary.label_meaning(title) in _FOR_DRIVERS[table]:
        return title
    is_number = table == REQUESTS.name and CONTAINER_NUMBER.fullmatch(str(cell))
    return "container_no" if is_number else None


def _held(table: str, title: str, column: _Unused, first_day: date, has_dates: bool) -> str | None:
    """Whether a column holds "dates", "times" or "weights" that could bind.

    A record, such as an order date, cannot, unless it is the only date that the orders have.
    """
    topics = vocabulary.mentions("date_titles", title)
    topics -= {"papers"} if table == REQUESTS.name else set()
    if topics & {"money", "papers"} or (topics == {"record"} and has_dates):
        return None
    if table not in STATUSES and "deadline" not in topics:
        return None
    is_unweighed = table == REQUESTS.name and column.taken.isdisjoint(WEIGHT_COLUMNS)
    if is_unweighed and "weight" in vocabulary.mentions("weight_titles", title):
        return "weights"
    is_due, distinct = "deadline" in topics, dict.fromkeys(column.cells)
    texts = [cell_text(cell) for cell in distinct if len(str(cell)) <= _LONGEST_MOMENT]
    words = [text for text in texts if not text.isdecimal()]
    if dates := [moment.date() for text in words for moment in date_readings(text).values()]:
        is_past = max(dates) < first_day or (max(dates) == first_day and "record" in topics)
        return None if is_past and not is_due else "dates"
    dated = [text for text in words if _A_DATE.search(text) or date_readings(text, near=_ANY_DAY)]
    if is_due:
        dated += (
            t for t in texts if _A_DATE_AS_NUMBER.match(t) or vocabulary.meaning("weekdays", t)
        )
    timed = [text for text in words if _A_TIME.search(text) or time_of_day_s(text)]
    if len({*dated, *timed}) >= (1 if is_due else len(distinct) / 2):
        return "dates" if dated else "times"
    return None
