"""Checks of single values: types, ids, amounts, windows, periods and labels."""

import re
import unicodedata
from collections.abc import Mapping

from ttcrp.problem import limits
from ttcrp.problem.clock import Clock
from ttcrp.problem.errors import InputError
from ttcrp.problem.parts import Period
from ttcrp.problem.spelling import quoted

_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def check_type(value: object, expected: type, name: str) -> None:
    if not isinstance(value, expected):
        raise InputError(f"{name} must be of type {expected.__name__}, not {type(value).__name__}")


def check_id(name: object, role: str = "an id", *, place: str | None = None) -> None:
    if not (
        isinstance(name, str)
        and name == name.strip() != ""
        and not _CONTROL_CHARACTER.search(name)
        and unicodedata.is_normalized("NFC", name)
    ):
        raise InputError(
            f"{quoted(name)} cannot be {role}",
            place=place,
            mend="Use one line of text in Unicode form NFC, with no space at either end.",
        )


def check_amount(amount: object, name: str, unit: str, least: int, most: int) -> None:
    if type(amount) is not int or not least <= amount <= most:
        raise InputError(
            f"{name} is {quoted(amount)}", mend=f"Give whole {unit} from {least} to {most:,}."
        )


def check_duration(seconds: object, name: str, *, least: int = 0) -> None:
    check_amount(seconds, name, "seconds", least, limits.MAX_DURATION_S)


def check_weight(kilograms: object, name: str) -> None:
    check_amount(kilograms, name, "kilograms", 0, limits.MAX_WEIGHT_KG)


def check_window(opens_s: int | None, closes_s: int | None, window: str, clock: Clock) -> None:
    for moment_s in (opens_s, closes_s):
        if moment_s is None:
            continue
        check_type(moment_s, int, f"a bound of the {window}")
        if not limits.MIN_MOMENT_S <= moment_s <= limits.MAX_MOMENT_S:
            raise InputError(
                f"the {window} has a bound at {clock.to_text(moment_s)}",
                mend=f"Give a time from {clock.to_text(limits.MIN_MOMENT_S)} to "
                f"{clock.to_text(limits.MAX_MOMENT_S)}, or leave an open bound out.",
            )
    if opens_s is not None and closes_s is not None and closes_s < opens_s:
        raise InputError(
            f"the {window} closes at {clock.to_text(closes_s)}, "
            f"before it opens at {clock.to_text(opens_s)}",
            mend="Correct one of the two.",
        )


def check_opening_hours(periods: tuple[Period, ...], clock: Clock) -> None:
    """A period may begin at the very second at which the one before it ends."""
    check_type(periods, tuple, "open_s")
    if not periods:
        raise InputError(
            "its opening hours list no period",
            mend="Give one at least, or leave them out for a site that is always open.",
        )
    closed_s = limits.MIN_MOMENT_S
    for number, period in enumerate(periods, start=1):
        name = f"opening period number {number}"
        if not isinstance(period, tuple) or len(period) != 2 or None in period:
            raise InputError(f"{name} is {quoted(period)}", mend="Give a tuple of two moments.")
        check_window(*period, name, clock)
        if period[0] < closed_s:
            raise InputError(
                f"{name} begins at {clock.to_text(period[0])}, "
                f"before number {number - 1} ends at {clock.to_text(closed_s)}",
                mend="List the periods in ascending order, and join those that overlap.",
            )
        closed_s = period[1]


def check_labels(labels: Mapping[str, str]) -> None:
    check_type(labels, Mapping, "labels")
    for name, text in labels.items():
        check_id(name, "the name of a label")
        check_type(text, str, f"label {quoted(name)}")
