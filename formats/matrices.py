"""What the readers of matrices share."""

from collections.abc import Sequence
from typing import Any

from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted


class SharedNumbers:
    """Lets equal entries of a matrix be one object, which saves most of its memory."""

    _MOST = 2_000_000

    def __init__(self) -> None:
        self._known: dict[Any, Any] = {}

    def row(self, entries: list[Any]) -> tuple[int, ...]:
        known = self._known
        return tuple(
            map(known.setdefault if len(known) < self._MOST else known.get, entries, entries)
        )


def check_complete(matrix: Sequence[Sequence[object]], name: str, sites: Sequence[str]) -> None:
    """Where a format cannot say that there is no road, an entry that is left out is a fault."""
    for origin, row in zip(sites, matrix, strict=True):
        if None in row:
            place = f"{name} from {quoted(origin)} to {quoted(sites[row.index(None)])}"
            raise InputError("the entry is missing", place=place, mend="Add it.")
