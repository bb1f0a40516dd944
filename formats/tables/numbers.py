"""Numbers written with a decimal point or comma, with or without grouped thousands."""

import math
import re
import unicodedata
from collections.abc import Iterable

from ttcrp.formats.tables.options import DecimalMark


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_GROUP_MARKS = {DecimalMark.POINT: ",", DecimalMark.COMMA: "."}
_PATTERNS = {DecimalMark.POINT: _pattern(".", ","), DecimalMark.COMMA: _pattern(",", ".")}


def number_readings(text: str) -> dict[DecimalMark, float]:
    """The finite value of `text` under each decimal mark that it can be read with."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
    readings = {}
    for mark, pattern in _PATTERNS.items():
        if pattern.fullmatch(text):
            value = float(re.sub(f"[{_GROUP_MARKS[mark]} ']", "", text).replace(",", "."))
            if math.isfinite(value):
                readings[mark] = value
    return readings


def shown_decimal_mark(texts: Iterable[str]) -> DecimalMark | None:
    """The mark that some of `texts` can only be read with, unless others need the other."""
    marked = {text for text in texts if "." in text or "," in text}
    needed = {mark for text in marked if len(marks := number_readings(text)) == 1 for mark in marks}
    return needed.pop() if len(needed) == 1 else None


class SharedNumbers:
    """Lets equal entries of a matrix be one object, which saves most of its memory."""

    _MOST = 2_000_000

    def __init__(self) -> None:
        self._known: dict[int, int] = {}

    def row(self, entries: list[int]) -> tuple[int, ...]:
        known = self._known
        return tuple(
            map(known.setdefault if len(known) < self._MOST else known.get, entries, entries)
        )
