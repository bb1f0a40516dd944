"""What the readers of matrices share."""

from collections.abc import Sequence
from typing import Any

from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted

_UNSHARED_ENTRIES = 1_000_000
_LARGEST_SHARED = 4_000_000


class SharedNumbers:
    """Lets equal entries of a large matrix be one object, which saves most of its memory."""

    def __init__(self) -> None:
        self._numbers: list[int] = []
        self._count = 0

    def row(self, entries: list[Any]) -> tuple[Any, ...]:
        """Entries are whole numbers or None."""
        self._count += len(entries)
        if self._count <= _UNSHARED_ENTRIES:
            return tuple(entries)
        numbers = self._numbers = self._numbers or list(range(_LARGEST_SHARED))
        return tuple([numbers[e] if e and 0 < e < _LARGEST_SHARED else e for e in entries])


def check_complete(matrix: Sequence[Sequence[object]], name: str, sites: Sequence[str]) -> None:
    """Where a format cannot say that there is no road, an entry that is left out is a fault."""
    for origin, row in zip(sites, matrix, strict=True):
        if None in row:
            place = f"{name} from {quoted(origin)} to {quoted(sites[row.index(None)])}"
            raise InputError("the entry is missing", place=place, mend="Add it.")
