"""Time windows from bounds, appointments and deadlines. Date and time may be in two columns."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ttcrp.formats import vocabulary
from ttcrp.formats.orders.context import OrderContext
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.dates import time_of_day_s
from ttcrp.problem import Period
from ttcrp.problem.clock import to_datetime
from ttcrp.problem.spelling import quoted

DAY_S = 86_400
_PARTS_OF_DAY = {
    "morning": (6 * 3600, 12 * 3600),
    "afternoon": (12 * 3600, 18 * 3600),
    "all_day": (0, DAY_S - 1),
}
_AFTERNOON = r"(pm|ch|chiều|tối)$"
_MORNING = r"am|sa|sáng"
_HAS_DATE = re.compile(r"\d/\d|\d{4}")


class Window(NamedTuple):
    """Bounds on the start of a service, and the column that they came from."""

    column: str
    opens_s: int | None = None
    closes_s: int | None = None


def with_time(*columns: str) -> tuple[str, ...]:
    """Columns of moments, each with the one that may hold its time of day."""
    return tuple(name for column in columns for name in (column, f"{column}_time"))


def read_moment_s(row: Row, column: str) -> int | None:
    """A date alone means 00:00."""
    time_column = f"{column}_time"
    if not row.has(time_column):
        return row.optional_moment_s(column)
    if not row.has(column):
        return _dated(row, time_column)
    return _day_s(row, column) + _time_s(row.text(time_column), row, time_column)


def read_bounds(row: Row, opens: str, closes: str) -> list[Window]:
    return [
        Window(opens, opens_s=read_moment_s(row, opens)),
        Window(closes, closes_s=read_moment_s(row, closes)),
    ]


def read_deadline(row: Row, column: str, context: OrderContext) -> Window:
    closes_s = read_moment_s(row, column)
    if closes_s is not None and _is_day_alone(row, column) and not row.has(f"{column}_time"):
        context.tell("A deadline with no time of day is the end of that day", row)
        closes_s += DAY_S - 1
    return Window(column, closes_s=closes_s)


def read_appointment(row: Row, date: str, time: str, context: OrderContext) -> Window:
    """A day, a time, a span such as "8h-10h", or a bound such as "before 10:00"."""
    if not row.has(time):
        if not row.has(date):
            return Window(date)
        opens_s = row.moment_s(date)
        if _is_day_alone(row, date):
            context.tell("An appointment with no time of day is for any time on that day", row)
            return Window(date, opens_s, opens_s + DAY_S - 1)
    elif _HAS_DATE.search(row.text(time)) or not (row.has(date) or row.has("date")):
        opens_s = _dated(row, time)
        if row.has(date) and opens_s // DAY_S != row.moment_s(date) // DAY_S:
            problem = "the date and the time name different days"
            raise row.error(problem, column=time, mend="Correct one of the two.")
    else:
        day_s = _day_s(row, date if row.has(date) else "date")
        if span := _span(row, time, context):
            return Window(time, day_s + span[0], day_s + span[1])
        opens_s = day_s + _time_s(row.text(time), row, time)
    minutes = f"{context.appointment_s / 60:g} min (--appointment-minutes)"
    context.tell(f"An appointment's time opens a window of {minutes}", row)
    return Window(time if row.has(time) else date, opens_s, opens_s + context.appointment_s)


def common_window(row: Row, windows: Iterable[Window]) -> tuple[int | None, int | None]:
    """The bounds that keep to all the windows."""
    windows = list(windows)
    opens_s = max((w.opens_s for w in windows if w.opens_s is not None), default=None)
    closings = [(w.closes_s, w.column) for w in windows if w.closes_s is not None]
    if not closings:
        return opens_s, None
    closes_s, column = min(closings)
    if opens_s is not None and closes_s < opens_s:
        raise row.error(
            f"the window closes at {to_datetime(closes_s)}, "
            f"before it opens at {to_datetime(opens_s)}",
            column=column,
            mend="Correct one of the two times.",
        )
    return opens_s, closes_s


def _is_day_alone(row: Row, column: str) -> bool:
    """A date cell cannot tell a day from its midnight, but text can."""
    cell = row.cells[column]
    states_time = isinstance(cell, str) and re.search(r"\d[:hg]", cell.lower())
    return row.moment_s(column) % DAY_S == 0 and not states_time


def _day_s(row: Row, column: str) -> int:
    day_s = row.moment_s(column)
    if day_s % DAY_S:
        problem = "this cell has a time of day, and so has the row's column of times"
        raise row.error(problem, column=column, mend="Keep one of the two.")
    return day_s


def _dated(row: Row, column: str) -> int:
    if time_of_day_s(text := row.text(column)) is not None:
        problem = f"the time {quoted(text)} has no date"
        raise row.error(problem, column=column, mend="Give the row a date.")
    return row.moment_s(column)


def _time_s(text: str, row: Row, column: str) -> int:
    time_s = time_of_day_s(f"{text}h" if text.isdecimal() else text)
    if time_s is None:
        problem = f"{quoted(row.text(column))} is not a time of day"
        raise row.error(problem, column=column, mend="Write it like 08:30 or 8h30.")
    return time_s


def _span(row: Row, column: str, context: OrderContext) -> Period | None:
    """The seconds since midnight that a cell allows, if it names more than a single time."""
    text = row.text(column)[:200]
    if (part := vocabulary.meaning("times", text)) in _PARTS_OF_DAY:
        if part != "all_day":
            context.tell("A morning is 06:00 to 12:00, and an afternoon 12:00 to 18:00", row)
        return _PARTS_OF_DAY[part]
    words = re.sub(r"[-\u2013~]", " to ", text).split()
    meanings = [vocabulary.meaning("times", word) for word in words]
    first = 1 if meanings[0] in ("before", "after") else 0
    if "to" in meanings:
        middle = meanings.index("to")
        opens_s, closes_s = (
            _time_s(" ".join(half), row, column)
            for half in (words[first:middle], words[middle + 1 :])
        )
        # In "2-4 pm" the last word is meant for both times, and in "9-4 pm" it is not.
        if re.search(_AFTERNOON, text.lower()) and opens_s + DAY_S // 2 < closes_s:
            opens_s += 0 if re.search(_MORNING, text.lower()) else DAY_S // 2
        if closes_s < opens_s:
            context.tell("A span of time that ends before it begins runs into the next day", row)
        return opens_s, closes_s + (DAY_S if closes_s < opens_s else 0)
    if not first:
        return None
    bound_s = _time_s(" ".join(words[1:]), row, column)
    return (0, bound_s) if meanings[0] == "before" else (bound_s, DAY_S - 1)
