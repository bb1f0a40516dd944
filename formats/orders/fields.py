"""What the order tables share: names, lists, words, labels, and amounts with their units."""

import re
from collections.abc import Collection, Iterable, Mapping
from datetime import date, datetime, time
from functools import lru_cache

from ttcrp.formats import vocabulary
from ttcrp.formats.opening_hours import open_periods
from ttcrp.formats.orders.findings import Findings
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.columns import LABEL_PREFIX, is_label
from ttcrp.formats.tables.grid import Cell, Formula, cell_text
from ttcrp.problem import InputError
from ttcrp.problem.clock import Clock
from ttcrp.problem.limits import MAX_DURATION_S, MAX_WEIGHT_KG
from ttcrp.problem.spelling import quoted

Value = str | int | float | datetime | None

_KILOGRAMS = {"t": 1000, "kg": 1, "lb": 0.45359237}
_SECONDS = {"d": 86_400, "h": 3600, "min": 60, "s": 1}
# No box weighs more tonnes than the first, nor fewer kilograms than the second.
_MOST_TONNES = 100
_LEAST_KILOGRAMS = 500
_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d]+)")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_HOURS_AND_MINUTES = re.compile(r"(\d{1,4})[:hg]([0-5]\d)(?::([0-5]\d))?")


def split_list(text: str) -> list[str]:
    """Items between bars or, where there is no bar, between semicolons or commas."""
    items = re.split(r"\|" if "|" in text else r"[;,\n]", text)
    return [item.strip() for item in items if item.strip()]


def joined(items: Iterable[object]) -> str:
    return " | ".join(map(str, items))


def list_value(names: tuple[str, ...] | None) -> str | None:
    """A closing bar keeps a lone name that holds a comma in one piece."""
    if names is None:
        return None
    return joined(names) + (" |" if tuple(split_list(joined(names))) != names else "")


def moment_value(moment_s: int | None, clock: Clock) -> datetime | str | None:
    """The local time. In the hour that the clocks show twice it is text, with its offset."""
    if moment_s is None:
        return None
    local = clock.to_datetime(moment_s)
    try:
        clock.to_seconds(local)
    except ValueError:
        return clock.to_iso(moment_s, separator=" ")
    return local


def minutes_value(duration_s: int) -> float:
    """Two decimals of a minute give the second back, and cannot pass for grouped thousands."""
    return round(duration_s / 60, 2) if duration_s % 60 else duration_s // 60


def read_name(row: Row, column: str) -> str:
    """An id or a shipping line, on one line even if the cell was wrapped by hand."""
    name = re.sub(r"\s*\n\s*", " ", row.text(column))
    if re.search(r"[\x00-\x1f\x7f-\x9f]", name):
        raise row.error(f"{quoted(name)} is not plain text", column=column, mend="Type it again.")
    return name


def optional_name(row: Row, column: str) -> str | None:
    return read_name(row, column) if row.has(column) else None


def read_word(row: Row, column: str, section: str) -> str:
    """The meaning of a cell's word in a section of the vocabulary."""
    text = row.text(column)
    if found := vocabulary.meaning(section, text):
        return found
    choices = (
        f"{name} ({vocabulary.word(section, name, vocabulary.Language.VIETNAMESE)})"
        for name in vocabulary.words(section)
    )
    problem = f"{quoted(text)} is not allowed here"
    raise row.error(problem, column=column, mend=f"Use one of: {', '.join(choices)}.")


def read_labels(row: Row) -> dict[str, str]:
    """The cells of the row's other columns, by title."""
    labels = {}
    for title, cell in row.others.items():
        name = title[len(LABEL_PREFIX) :] if is_label(title) else title
        name = "".join(filter(str.isprintable, name)).strip() or "label"
        labels[title if name in labels else name] = _label_text(row, title, cell)
    return labels


def label_values(labels: Mapping[str, str]) -> dict[str, Value]:
    return {f"{LABEL_PREFIX} {name}": text for name, text in labels.items()}


def _label_text(row: Row, title: str, cell: Cell) -> str:
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d}" if cell.time() == time() else str(cell).removesuffix(":00")
    return row.with_cell(title, cell).text(title) if isinstance(cell, Formula) else cell_text(cell)


def read_weight_kg(row: Row, column: str, findings: Findings) -> int:
    """In the unit that the cell or else the title of its column names."""
    row, unit = _unit(row, column, _KILOGRAMS)
    if unit is None and column.endswith(("_t", "_kg")):
        unit = column.rpartition("_")[2]
    if unit != "t" and isinstance(cell := row.cells[column], str) and _THOUSANDS.fullmatch(cell):
        # 26.500 is as heavy in tonnes with a fraction as in kilograms with grouped thousands.
        row, unit = row.with_cell(column, re.sub(r"\D", "", cell)), unit or "kg"
    most = _MOST_TONNES if unit == "t" else MAX_WEIGHT_KG
    amount = row.number(column, minimum=0, maximum=most)
    if unit is None:
        if _MOST_TONNES < amount < _LEAST_KILOGRAMS:
            mend = "Name the unit in the column's title, as in weight (kg)."
            raise row.error(f"{amount:g} has no unit", column=column, mend=mend)
        unit, name = ("t", "tonnes") if amount <= _MOST_TONNES else ("kg", "kilograms")
        findings.assume(f"A weight with no unit is in {name}, to judge by its size", row)
    return round(amount * _KILOGRAMS[unit])


def read_hours(row: Row, column: str) -> str:
    """Weekly hours, such as "Mo-Sa 06:00-20:00", once they have proved readable."""
    text = row.text(column)
    try:
        open_periods(text, date.today(), date.today())
    except InputError as error:
        raise row.error(error.problem, column=column, mend=error.mend) from None
    return text


def read_duration_s(row: Row, column: str, *, unit: str | None = "min") -> int:
    """`unit` holds if neither the cell nor the title names one."""
    if clock := _HOURS_AND_MINUTES.fullmatch(row.text(column)):
        hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        return hours * 3600 + minutes * 60 + seconds
    row, named = _unit(row, column, _SECONDS)
    if (unit := named or unit) is None:
        problem = f"{quoted(row.text(column))} has no unit"
        raise row.error(problem, column=column, mend="Write it like 4 h or 15 min.")
    most = MAX_DURATION_S / _SECONDS[unit]
    return round(row.number(column, minimum=0, maximum=most) * _SECONDS[unit])


def _unit(row: Row, column: str, units: Collection[str]) -> tuple[Row, str | None]:
    """The row with a bare number in the cell, and the number's unit."""
    split = _WITH_UNIT.fullmatch(row.text(column)[:200])
    if split and (unit := vocabulary.meaning("units", split[2])) in units:
        return row.with_cell(column, split[1]), unit
    named = [unit for unit in _units_in(row.titles.get(column, column)) if unit in units]
    return row, named[-1] if named else None


@lru_cache(maxsize=64)
def _units_in(title: str) -> tuple[str, ...]:
    found = (vocabulary.meaning("units", word) for word in re.findall(r"[^\W\d_]+", title))
    return tuple(filter(None, found))
