"""Opening hours as people write them: "Mo-Sa 07:00-11:30, 13:00-17:00; Su off", "T2-T7 7h-17h".

The notation is OpenStreetMap's, and opening-hours-py reads it. Only the spelling is mended here.
"""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from functools import cache, lru_cache

from opening_hours import OpeningHours, ParserError, State  # type: ignore[attr-defined]

from ttcrp.formats import vocabulary
from ttcrp.problem import InputError, Period
from ttcrp.problem.clock import WALL_CLOCK, Clock
from ttcrp.problem.spelling import folded, quoted

MAX_HOURS_CHARACTERS = 1000

_HOW = "Write them like Mo-Sa 07:00-11:30, 13:00-17:00; Su off; Dec 25 off."
_TIME = r"(\d\d?)(?:[:hg.](\d\d)(?::00)?|[hg])?(?: ?([ap])m)?"
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_DAYS_OF_MONTH = rf"\b(?:{_MONTHS}|week) ?\d\d?(?:-\d\d?)?(?![\d:hg.])"
_SPAN = re.compile(rf"{_DAYS_OF_MONTH}|(?<![\w\[]){_TIME}-{_TIME}(?!\w)", re.IGNORECASE)
_DAY = "(?:Mo|Tu|We|Th|Fr|Sa|Su)"
_DAYS = rf"{_DAY}(?:[-,]{_DAY})*"
_SPANS = r"\d\d:\d\d-\d\d:\d\d(?:,\d\d:\d\d-\d\d:\d\d)*"
_RESPELLINGS = (
    (rf"({_DAY}) ?[,&] ?(?={_DAY})", r"\1,"),
    (rf"({_DAY}) ?:", r"\1 "),
    (r"(:\d\d)[ ,&/]+(?=\d\d:\d\d-[\d:]+(?![\d:]| off))", r"\1,"),
    (rf"(^|; ?)({_SPANS}) \(?({_DAYS})\)?(?= ?;|$)", r"\1\3 \2"),
    (rf" ?[;,(] ?off ((?:{_DAYS} ?)?(?:{_SPANS})?)(?:\)|(?=[;,])|$)", r"; \1 off"),
    (r" ?\(([^()]* off)\)", r"; \1"),
    (r"^([^;]*\d), ?([\d:-]{11} off)", r"\1; \2"),
    (r" +", " "),
)
# A second rule for the same days, or for none, would wipe out the first, which nobody means.
_GOES_ON = re.compile(rf"((?:^|; ?)({_DAYS} |){_SPANS}) ?; ?\2?(?={_SPANS}(?![\d:,]| off))")
_NOT_BY_THE_CLOCK = re.compile(r'(?i)\b(?:PH|SH|sunrise|sunset|dawn|dusk|unknown)\b|"|:\d\d\+')


def standard_hours(text: str) -> str:
    """`text` with its days, times and words, in any of our languages, in the standard spelling."""
    text = re.sub(r"\s", " ", re.sub(r"\s*\n\s*", "; ", text.strip())).rstrip(";. ")
    text = re.sub(r"(?<=[\dh])\s*to\s*(?=\d)", "-", text)
    text = re.sub(r"[^\W\d_]+(?: ?[2-7]\b(?![:.]\d)| [^\W\d_]+)*", _standard_words, text)
    text = re.sub(r"\s*[-\u2013\u2014~]\s*", "-", text)
    text = re.sub(r"(?<![-\d:])24 ?h\b|24/24|(?<=\w )24/7", "00:00-24:00", text)
    text = _SPAN.sub(_standard_span, text)
    for pattern, standard in _RESPELLINGS:
        text = re.sub(pattern, standard, text.strip())
    return text


def open_periods(
    text: str, first_day: date, last_day: date, clock: Clock = WALL_CLOCK
) -> tuple[Period, ...]:
    """When a site with these hours is open on those days. Unclear hours raise InputError."""
    start = datetime.combine(first_day, time())
    end = datetime.combine(last_day + timedelta(days=1), time())
    periods = (
        (clock.first_reached_s(opens), clock.first_reached_s(closes or end))
        for opens, closes, state, _ in _parsed(text).intervals(start, end)
        if state == State.OPEN
    )
    return joined_periods(period for period in periods if period[0] < period[1])


def joined_periods(periods: Iterable[Period]) -> tuple[Period, ...]:
    """In ascending order, with those that touch or overlap as one."""
    joined: list[Period] = []
    for opens_s, closes_s in sorted(periods):
        if joined and opens_s <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], closes_s)
        else:
            joined.append((opens_s, closes_s))
    return tuple(joined)


@lru_cache(maxsize=1024)
def _parsed(text: str) -> OpeningHours:
    if len(text) > MAX_HOURS_CHARACTERS:
        problem = f"the hours are longer than the limit of {MAX_HOURS_CHARACTERS:,} characters"
        raise InputError(problem, mend=_HOW)
    standard = standard_hours(text)
    while (longer := _GOES_ON.sub(r"\1,", standard)) != standard:
        standard = longer
    if vague := _NOT_BY_THE_CLOCK.search(standard):
        problem = f"{quoted(text)} has {quoted(vague[0])}, which names no date or time"
        raise InputError(problem, mend=_HOW)
    try:
        return OpeningHours(standard)
    except ParserError:
        raise InputError(f"{quoted(text)} are not opening hours", mend=_HOW) from None


def _standard_words(phrase: re.Match[str]) -> str:
    """Two words at a time where they are one name, as in "Thứ 2"."""
    words, names, standard = phrase[0].split(), _standard_names(), []
    while words:
        count = 2 if folded("".join(words[:2])) in names else 1
        name, words = " ".join(words[:count]), words[count:]
        standard.append(names.get(name.lower(), names.get(folded(name), name)))
    return " ".join(standard)


@cache
def _standard_names() -> dict[str, str]:
    """Without its accent "từ" (from) is Tuesday, so words are also kept as they are spelt."""
    signs = {"to": "-", "after": "", "and": "&", "off": "off", "daily": "Mo-Su", "all_day": "24h"}
    meanings = signs | {day: day for day in vocabulary.words("weekdays")}
    words = {**vocabulary.words("weekdays"), **vocabulary.words("times")}
    spelt = {w.lower(): sign for name, sign in meanings.items() for w in (name, *words[name])}
    return spelt | {folded(word): sign for word, sign in spelt.items()}


def _standard_span(span: re.Match[str]) -> str:
    if span[1] is None or max(span[2] or "", span[5] or "") > "59":
        return span[0]
    opens, closes = (_minutes(*span.groups()[at : at + 3]) for at in (0, 3))
    if span[6] and not span[3] and opens + 720 < closes:  # "2-4 pm", but not "9-4 pm"
        opens += 720
    return "-".join(f"{minutes // 60:02}:{minutes % 60:02}" for minutes in (opens, closes))


def _minutes(hour: str, minute: str | None, half: str | None) -> int:
    hours = int(hour) if half is None else int(hour) % 12 + 12 * (half.lower() == "p")
    return 60 * hours + int(minute or 0)
