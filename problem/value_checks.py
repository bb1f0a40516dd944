"""Checks of single values: types, ids, amounts, windows, periods, labels and matrices."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

from ttcrp.problem import limits
from ttcrp.problem.clock import Clock
from ttcrp.problem.errors import InputError
from ttcrp.problem.parts import NO_ROAD, Matrix, Period, Site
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


def check_price(amount: object, name: str) -> None:
    check_amount(amount, name, "units of money", 0, limits.MAX_PRICE)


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


def check_periods(periods: tuple[Period, ...], noun: str, clock: Clock) -> None:
    """A period may begin at the very second at which the one before it ends."""
    check_type(periods, tuple, f"its {noun}s")
    if not periods:
        raise InputError(
            f"it lists no {noun}", mend="Give one at least, or leave them out to allow any time."
        )
    closed_s = limits.MIN_MOMENT_S
    for number, period in enumerate(periods, start=1):
        name = f"{noun} number {number}"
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


def checked_matrices(
    distance_m: Any, duration_s: Any, sites: Sequence[Site]
) -> tuple[Matrix, Matrix]:
    """Both as tuples, with NO_ROAD in both wherever either says that there is none."""
    metres, metre_gaps = _checked_rows(distance_m, "distance_m", sites)
    seconds, second_gaps = _checked_rows(duration_s, "duration_s", sites)
    for index in metre_gaps | second_gaps:
        pairs = zip(metres[index], seconds[index], strict=True)
        joined = ((NO_ROAD, NO_ROAD) if NO_ROAD in pair else pair for pair in pairs)
        metres[index], seconds[index] = zip(*joined, strict=True)
    return tuple(metres), tuple(seconds)


def checked_profile_index(matrix: Any, sites: Sequence[Site], profiles: int) -> Matrix:
    """As tuples. A leg with no road may have none, and the entry to the site itself becomes 0."""
    if not profiles:
        mend = "Add the profiles, or leave the matrix out."
        raise InputError("there are no speed_profiles", place="profile_index", mend=mend)
    rows = _square(matrix, "profile_index", sites)
    for index, row in enumerate(rows):
        rows[index] = row = (*row[:index], 0, *row[index + 1 :])
        if set(map(type, row)) == {int} and min(row) >= 0 and max(row) < profiles:
            continue
        rows[index] = row = tuple(0 if entry in (None, NO_ROAD) else entry for entry in row)
        for entry, site in zip(row, sites, strict=True):
            if type(entry) is not int or not 0 <= entry < profiles:
                raise InputError(
                    f"the entry is {quoted(entry)}",
                    place=f"profile_index from {quoted(sites[index].id)} to {quoted(site.id)}",
                    mend=f"Give a place in speed_profiles, from 0 to {profiles - 1}.",
                )
    return tuple(rows)


def _square(matrix: Any, name: str, sites: Sequence[Site]) -> list[tuple[Any, ...]]:
    rows = list(map(tuple, matrix.tolist() if hasattr(matrix, "tolist") else matrix))
    if len(rows) != len(sites):
        problem = f"it has {len(rows)} rows for {len(sites)} sites"
        raise InputError(problem, place=name, mend="Give one row for each site.")
    for origin, row in zip(sites, rows, strict=True):
        if len(row) != len(sites):
            raise InputError(
                f"the row has {len(row)} entries for {len(sites)} sites",
                place=f"{name} from {quoted(origin.id)}",
                mend="Add what is missing, or remove the rest.",
            )
    return rows


def _checked_rows(
    matrix: Any, name: str, sites: Sequence[Site]
) -> tuple[list[tuple[int, ...]], set[int]]:
    """The rows, and the numbers of those in which a road is missing."""
    rows, gaps = _square(matrix, name, sites), set()
    for index, (origin, row) in enumerate(zip(sites, rows, strict=True)):
        place = f"{name} from {quoted(origin.id)}"
        # Whole rows at a time: a loop over a million entries would take most of a second.
        if set(map(type, row)) != {int} or min(row) < 0 or max(row) > limits.MAX_MATRIX_ENTRY:
            rows[index] = tuple(_entry(*each, place) for each in zip(row, sites, strict=True))
            gaps.add(index)
        if row[index] != 0:
            raise InputError(f"the entry to itself is {row[index]}", place=place, mend="Make it 0.")
    return rows, gaps


def _entry(entry: object, destination: Site, place: str) -> int:
    if type(entry) is int and 0 <= entry <= NO_ROAD:
        return entry
    if entry is None or entry == math.inf:
        return NO_ROAD
    raise InputError(
        f"the entry is {quoted(entry)}",
        place=f"{place} to {quoted(destination.id)}",
        mend=f"Give a whole number (an int) from 0 to {limits.MAX_MATRIX_ENTRY:,}, "
        "or none (null) where there is no road.",
    )
