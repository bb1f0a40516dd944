"""Comparing names as people type them, and quoting them in messages."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import islice

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_LONGEST_QUOTE = 60
_MOST_CHOICES_LISTED = 20


@lru_cache(maxsize=4096)
def folded(name: str) -> str:
    """`name` without case, accents, spaces and punctuation: "Distance (m)" gives "distancem"."""
    letters = unicodedata.normalize("NFKD", name).casefold().replace("đ", "d")
    return "".join(filter(str.isalnum, letters))


def quoted(value: object) -> str:
    """A user's value, short and free of control characters, to stand in a message."""
    text = str(value)
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def printable(text: object, encoding: str = "utf-8") -> str:
    """`text` with escapes for what would steer a terminal, or what its code page lacks."""
    harmless = _CONTROL_CHARACTERS.sub(lambda match: f"\\x{ord(match[0]):02x}", str(text))
    return harmless.encode(encoding, "backslashreplace").decode(encoding)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(things: Collection[object], most: int = 5, *, separator: str = ", ") -> str:
    """The first few, as in "A, B, C and 12 more"."""
    shown = separator.join(map(str, islice(things, most)))
    return shown if len(things) <= most else f"{shown} and {len(things) - most:,} more"


def closest(name: str, choices: Iterable[str], *, likeness: float = 0.6) -> str | None:
    """The choice that `name` is probably a misspelling of."""
    by_folded = {folded(choice): choice for choice in choices}
    matches = difflib.get_close_matches(folded(name[:200]), by_folded, n=1, cutoff=likeness)
    return by_folded[matches[0]] if matches else None


def suggestion(name: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or else lists the first few."""
    choices = list(choices)
    if match := closest(name, choices):
        return f"Did you mean {quoted(match)}?"
    return f"Use one of: {listed(choices, _MOST_CHOICES_LISTED)}."
