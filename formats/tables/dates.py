"""Dates and times in their common spellings.

dateutil's parser is no help here: it guesses the order of day and month, cell by cell, and fills
whatever is missing from today's date.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone
from functools import cached_property

from ttcrp.problem.tables import DateOrder

CLOCK_MEND = (
    "Write a time that the local clocks show. Where they show it twice, add its offset from UTC, "
    "which only an instance with a time_zone can take."
)

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_LONGEST_DATE = 60
_ORDERS = tuple(DateOrder)

_MONTH_STARTS = "|".join(month[:3] for month in _MONTHS)
_LIKE_A_DATE = re.compile(rf"\d[-/.]\d|(?:{_MONTH_STARTS})[a-z]*[-/., ]+\d", re.IGNORECASE)
_PLAUSIBLE_GAP = timedelta(days=7)

_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(?::\d\d)?(?:[-+]\d\d:\d\d)?")
_TIME = re.compile(
    r"(?:^|[ t]|, ?)(?P<hour>\d{1,2})"
    r"(?:[:hg](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?|[hg]| ?giờ|(?= ?[ap]m))"
    r" ?(?P<half>am|pm|sáng|chiều|tối|sa|ch)?"  # all but two are Vietnamese
    r" ?(?P<zone>z|utc|gmt|[-+]\d\d(?::?\d\d)?)?(?=$|[ ,])"
)
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?"
_UNAMBIGUOUS_DATES = (
    re.compile(r"(?P<year>\d{4})([-/.])(?P<month>\d{1,2})\2(?P<day>\d{1,2})"),
    re.compile(r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"),
    re.compile(rf"{_DAY}[-/. ]*(?P<month>[a-z]{{3,9}})[-/., ]+{_YEAR}"),
    re.compile(rf"(?P<month>[a-z]{{3,9}})[-/. ]+{_DAY}[-/, ]+{_YEAR}"),
)
_YEAR_LAST = re.compile(rf"(?P<first>\d{{1,2}})([-/.])(?P<next>\d{{1,2}})\2{_YEAR}")
_NO_YEAR = re.compile(
    rf"\d{{1,2}}/\d{{1,2}}|{_DAY}[-/. ]*[a-z]{{3,9}}|[a-z]{{3,9}}[-/. ]+\d{{1,2}}(?:st|nd|rd|th)?"
)
# A weekday before the date, and the Vietnamese word for "on the day".
_DAY_WORDS = re.compile(
    r"^(?:t[2-7]|cn|chủ nhật|thứ \w+"
    r"|(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?)"
    r"[ ,]+(?:- )?|ngày "
)


def date_readings(text: str, *, near: datetime | None = None) -> dict[DateOrder, datetime]:
    """The moment that `text` means under each order of day and month that it can be read with.

    A date alone means 00:00. An offset from UTC is kept. A date with no year, such as
    21/12, has readings only if there is a moment that it must be `near`.
    """
    if _ISO.fullmatch(text):  # by far the commonest, and much faster this way
        with suppress(ValueError):
            return dict.fromkeys(_ORDERS, datetime.fromisoformat(text))
    date_text, time = _split(text)
    since_midnight = timedelta() if time is None else _since_midnight(time)
    if near and _NO_YEAR.fullmatch(date_text):
        return {} if has_offset(text) else _nearest(date_text, since_midnight, near)
    readings = {}
    for order, (year, month, day) in _calendar_parts(date_text).items():
        with suppress(ValueError, OverflowError):
            if since_midnight is not None:
                full_year = int(year) + (2000 if len(year) == 2 else 0)
                midnight = datetime(full_year, _month(month), int(day), tzinfo=_offset(time))
                readings[order] = midnight + since_midnight
    return readings


def has_offset(cell: object) -> bool:
    if not isinstance(cell, str):
        return getattr(cell, "tzinfo", None) is not None
    if _ISO.fullmatch(cell):
        return cell[-6] in "+-"
    time = _split(cell)[1]
    return time is not None and time["zone"] is not None


def has_time_of_day(text: str) -> bool:
    return _split(text)[1] is not None


def time_of_day_s(text: str) -> int | None:
    """The seconds since midnight, if `text` is a time and nothing else."""
    rest, time = _split(text)
    since_midnight = None if rest or time is None or time["zone"] else _since_midnight(time)
    return None if since_midnight is None else int(since_midnight.total_seconds())


class DateClues:
    """What a body of cells shows about its dates, for reading those that are unclear alone."""

    def __init__(self, cells: Callable[[], Iterable[object]]) -> None:
        self._cells = cells

    @cached_property
    def orders(self) -> dict[DateOrder, str]:
        """Each order of day and month that some text can only be read with, and the first such."""
        shown: dict[DateOrder, str] = {}
        for text, readings in self._texts.items():
            if len(readings) == 1:
                shown.setdefault(next(iter(readings)), text)
        return shown or self._orders_without_year()

    @cached_property
    def middle(self) -> datetime | None:
        """The median date, from which one without a year takes its own."""
        texts = (moment for readings in self._texts.values() for moment in readings.values())
        moments = sorted(moment for moment in (*texts, *self._date_cells) if moment.year >= 1970)
        return moments[len(moments) // 2] if moments else None

    @cached_property
    def may_be_swapped(self) -> bool:
        """Whether each date cell could have been made from text with the other order."""
        return all(cell.day <= 12 for cell in self._date_cells)

    def typed_nearer_if_swapped(self, cell: datetime) -> str | None:
        """A date typed as text, if `cell` is far from those and its swapped self is nearer."""
        if self._typed_span is None:
            return None
        first, last, text = self._typed_span

        def gap(moment: datetime) -> timedelta:
            return max(first - moment, moment - last, timedelta())

        swapped = cell.replace(month=cell.day, day=cell.month)
        return text if gap(cell) > max(_PLAUSIBLE_GAP, 2 * gap(swapped)) else None

    @cached_property
    def _typed_span(self) -> tuple[datetime, datetime, str] | None:
        """The first and last of the texts that only one order can read, and one of them."""
        typed = {
            moment: text
            for text, readings in self._texts.items()
            if len(readings) == 1
            for moment in readings.values()
        }
        return (min(typed), max(typed), typed[min(typed)]) if typed else None

    def _orders_without_year(self) -> dict[DateOrder, str]:
        unread = (text for text, readings in self._texts.items() if not readings)
        found = ((text, date_readings(text, near=self.middle)) for text in unread)
        return {next(iter(readings)): text for text, readings in found if len(readings) == 1}

    @cached_property
    def _texts(self) -> dict[str, dict[DateOrder, datetime]]:
        texts = dict.fromkeys(cell for cell in self._cells() if isinstance(cell, str))
        return {
            text: {order: each.replace(tzinfo=None) for order, each in date_readings(text).items()}
            for text in texts
            if _LIKE_A_DATE.search(text)
        }

    @cached_property
    def _date_cells(self) -> set[datetime]:
        return {cell for cell in self._cells() if isinstance(cell, datetime) and not cell.tzinfo}


def _nearest(
    day_and_month: str, since_midnight: timedelta | None, near: datetime
) -> dict[DateOrder, datetime]:
    readings: dict[DateOrder, datetime] = {}
    for year in (near.year - 1, near.year, near.year + 1):
        for order, day in date_readings(f"{day_and_month}/{year}").items():
            if since_midnight is not None and abs(day - near) <= timedelta(days=183):
                readings[order] = day + since_midnight
    return readings


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    if len(text) > _LONGEST_DATE:
        return "", None
    text = _DAY_WORDS.sub("", " ".join(unicodedata.normalize("NFKC", text).lower().split()))
    time = _TIME.search(text)
    return (text if time is None else text[: time.start()] + text[time.end() :]).strip(" ,-"), time


def _since_midnight(time: re.Match[str]) -> timedelta | None:
    hour, minute, second = (int(time[part] or 0) for part in ("hour", "minute", "second"))
    if minute > 59 or second > 59:
        return None
    if hour > 12 and time["half"] not in (None, "chiều", "tối"):
        return None
    if time["half"] and hour <= 12:
        hour = hour % 12 + (12 if time["half"] in ("pm", "ch", "chiều", "tối") else 0)
    elapsed = timedelta(hours=hour, minutes=minute, seconds=second)
    return elapsed if elapsed <= timedelta(hours=24) else None


def _offset(time: re.Match[str] | None) -> timezone | None:
    if time is None or not (zone := time["zone"]):
        return None
    if zone.isalpha():
        return UTC
    offset = timedelta(hours=int(zone[1:3]), minutes=int(zone[3:].lstrip(":") or 0))
    return timezone(-offset if zone[0] == "-" else offset)


def _calendar_parts(text: str) -> dict[DateOrder, tuple[str, str, str]]:
    for pattern in _UNAMBIGUOUS_DATES:
        if date := pattern.fullmatch(text):
            return dict.fromkeys(_ORDERS, (date["year"], date["month"], date["day"]))
    if date := _YEAR_LAST.fullmatch(text):
        return {
            DateOrder.DAY_FIRST: (date["year"], date["next"], date["first"]),
            DateOrder.MONTH_FIRST: (date["year"], date["first"], date["next"]),
        }
    return {}


def _month(text: str) -> int:
    if text.isdecimal():
        return int(text)
    return next((number for number, name in enumerate(_MONTHS, 1) if name.startswith(text)), 0)
