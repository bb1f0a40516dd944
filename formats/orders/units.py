"""Weights and durations, in the unit that the cell or else the column's title names."""

import re
from collections.abc import Collection
from functools import lru_cache

from ttcrp.formats import vocabulary
from ttcrp.formats.orders.context import OrderContext
from ttcrp.formats.tables import Row
from ttcrp.problem.limits import MAX_DURATION_S, MAX_WEIGHT_KG
from ttcrp.problem.spelling import quoted

_KILOGRAMS = {"t": 1000, "kg": 1, "lb": 0.45359237}
_SECONDS = {"d": 86_400, "h": 3600, "min": 60, "s": 1}
# No box weighs more tonnes than the first, nor fewer kilograms than the second.
_MOST_TONNES = 100
_LEAST_KILOGRAMS = 500
_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d]+)")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_HOURS_AND_MINUTES = re.compile(r"(\d{1,4})[:hg]([0-5]\d)(?::([0-5]\d))?")


def read_weight_kg(row: Row, column: str, context: OrderContext) -> int:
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
        context.tell(f"A weight with no unit is in {name}, to judge by its size", row)
    return round(amount * _KILOGRAMS[unit])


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
