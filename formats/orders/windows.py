"""Time windows from bounds, appointments and deadlines. Date and time may be in two columns."""

import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from enum import Enum, auto
from typing import NamedTuple

from ttcrp.formats import vocabulary
from ttcrp.formats.orders.table import OrderContext
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.dates import CLOCK_MEND, time_of_day_s
from ttcrp.problem import Period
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


class Firmness(Enum):
    """An appointment may be missed where lateness has a price, and a due time always."""

    FIRM = auto()
    APPOINTMENT = auto()
    DUE = auto()


class Window(NamedTuple):
    """Bounds on the start of a service, and the column that they came from."""

    column: str
    opens_s: int | None = None
    closes_s: int | None = None
    firmness: Firmness = Firmness.FIRM


def with_time(*columns: str) -> tuple[str, ...]:
    """Columns of moments, each with the one that may hold its time of day."""
    return tuple(name for column in columns for name in (column, f"{column}_time"))


def read_moment_s(row: Row, column: str, context: OrderContext) -> int | None:
    """A date alone means the start of that day."""
    time_column = f"{column}_time"
    if not row.has(time_column):
        return _stated_s(row, column, context) if row.has(column) else None
    if not row.has(column):
        return _dated_s(row, time_column, context)
    time_s = _time_s(row.text(time_column), row, time_column)
    return _on_day_s(_day(row, column), time_s, row, time_column, context)


def read_bounds(row: Row, opens: str, closes: str, context: OrderContext) -> list[Window]:
    return [Window(opens, read_moment_s(row, opens, context)), read_deadline(row, closes, context)]


def read_deadline(row: Row, column: str, context: OrderContext) -> Window:
    """A date alone means the end of that day."""
    if row.has(column) and not row.has(f"{column}_time") and row.is_date_alone(column):
        context.findings.assume("A deadline with no time of day is the end of that day", row)
        return Window(
            column, closes_s=_on_day_s(_day(row, column), DAY_S - 1, row, column, context)
        )
    return Window(column, closes_s=read_moment_s(row, column, context))


def read_due(row: Row, column: str, context: OrderContext) -> Window:
    return read_deadline(row, column, context)._replace(firmness=Firmness.DUE)


def read_appointment(row: Row, date: str, time: str, context: OrderContext) -> Window:
    """A day, a time, a span such as "8h-10h", or a bound such as "before 10:00"."""

    def on_day(day: datetime, span: Period, column: str) -> Window:
        opens_s, closes_s = (_on_day_s(day, time_s, row, column, context) for time_s in span)
        is_after = span[0] > 0 and span[1] == DAY_S - 1  # not even a dropped trailer comes sooner
        return Window(
            column, opens_s, closes_s, Firmness.FIRM if is_after else Firmness.APPOINTMENT
        )

    if not row.has(time):
        if not row.has(date):
            return Window(date)
        if row.is_date_alone(date):
            context.findings.assume("An appointment with no time of day is for all that day", row)
            return on_day(_day(row, date), _PARTS_OF_DAY["all_day"], date)
        opens_s = _stated_s(row, date, context)
    elif _HAS_DATE.search(row.text(time)) or not (row.has(date) or row.has("date")):
        opens_s = _dated_s(row, time, context)
        if row.has(date) and row.moment(time).date() != row.moment(date).date():
            problem = "the date and the time name different days"
            raise row.error(problem, column=time, mend="Correct one of the two.")
    else:
        day = _day(row, date if row.has(date) else "date")
        if span := _span(row, time, context):
            return on_day(day, span, time)
        opens_s = _on_day_s(day, _time_s(row.text(time), row, time), row, time, context)
    minutes = f"{context.appointment_s / 60:g} min (--appointment-minutes)"
    context.findings.assume(f"An appointment's time opens a window of {minutes}", row)
    column = time if row.has(time) else date
    return Window(column, opens_s, opens_s + context.appointment_s, Firmness.APPOINTMENT)


def common_window(
    row: Row, windows: Iterable[Window], context: OrderContext
) -> tuple[int | None, int | None]:
    """The bounds that keep to all the windows."""
    windows = list(windows)
    opens_s = max((w.opens_s for w in windows if w.opens_s is not None), default=None)
    closings = [(w.closes_s, w.column) for w in windows if w.closes_s is not None]
    if not closings:
        return opens_s, None
    closes_s, column = min(closings)
    if opens_s is not None and closes_s < opens_s:
        closes, opens = map(context.clock.to_text, (closes_s, opens_s))
        problem = f"the window closes at {closes}, before it opens at {opens}"
        raise row.error(problem, column=column, mend="Correct one of the two times.")
    return opens_s, closes_s


def _stated_s(row: Row, column: str, context: OrderContext) -> int:
    moment = row.moment(column)
    if moment.tzinfo is None and moment.time() == time():
        return context.clock.first_reached_s(moment)
    return _on_clock_s(moment, row, column, context)


def _on_day_s(day: datetime, time_s: int, row: Row, column: str, context: OrderContext) -> int:
    """Every day has a start and an end, even where the clocks change at midnight."""
    if time_s % DAY_S == 0:
        return context.clock.first_reached_s(day + timedelta(seconds=time_s))
    if time_s == DAY_S - 1:
        return context.clock.first_reached_s(day + timedelta(days=1)) - 1
    return _on_clock_s(day + timedelta(seconds=time_s), row, column, context)


def _on_clock_s(moment: datetime, row: Row, column: str, context: OrderContext) -> int:
    try:
        return context.clock.to_seconds(moment)
    except ValueError as error:
        raise row.error(f"{moment} {error}", column=column, mend=CLOCK_MEND) from None


def _day(row: Row, column: str) -> datetime:
    day = row.moment(column)
    if day.time() != time():
        problem = "this cell has a time of day, and so has the row's column of times"
        raise row.error(problem, column=column, mend="Keep one of the two.")
    return day.replace(tzinfo=None)


def _dated_s(row: Row, column: str, context: OrderContext) -> int:
    if time_of_day_s(text := row.text(column)) is not None:
        problem = f"the time {quoted(text)} has no date"
        raise row.error(problem, column=column, mend="Give the row a date.")
    return _stated_s(row, column, context)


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
            context.findings.assume(
                "A morning is 06:00 to 12:00, and an afternoon 12:00 to 18:00", row
            )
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
            context.findings.assume(
                "A span of time that ends before it begins runs into the next day", row
            )
        return opens_s, closes_s + (DAY_S if closes_s < opens_s else 0)
    if not first:
        return None
    bound_s = _time_s(" ".join(words[1:]), row, column)
    return (0, bound_s) if meanings[0] == "before" else (bound_s, DAY_S - 1)
