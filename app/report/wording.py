"""Figures and times as a reader of the report sees them."""

import re

from ttcrp.problem import Visit
from ttcrp.problem.clock import to_datetime

_CONTROL_CHARACTERS = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


def moment(moment_s: int | None) -> str:
    """Such as "13 Jun 08:30"; blank if it is unknown, and seconds if it is past the calendar."""
    if moment_s is None:
        return ""
    try:
        when = to_datetime(moment_s)
    except OverflowError:
        return f"{moment_s:,} s"
    return f"{when.day} {when:%b %H:%M}"


def window(visit: Visit) -> str:
    opens, closes = moment(visit.earliest_s), moment(visit.latest_s)
    if opens and closes:
        return f"{opens} to {closes.removeprefix(opens[:-5])}"
    return f"from {opens}" if opens else f"by {closes}" if closes else "any time"


def duration(seconds: int) -> str:
    if seconds < 600:
        return f"{seconds} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours:,} h {minutes:02} min" if hours else f"{minutes} min"


def kilometres(distance_m: int) -> str:
    return f"{distance_m / 1000:,.1f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def drawable(text: str, *, longest: int = 24) -> str:
    """A user's text made fit for a drawing: short, and with nothing that XML forbids."""
    text = _CONTROL_CHARACTERS.sub(" ", text)
    return text if len(text) <= longest else text[: longest - 1] + "\u2026"
