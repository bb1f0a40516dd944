"""The matrices of a large region, as rows of four bytes an entry, and reading them quickly.

As tuples, the two matrices of 5,000 sites would take 2 GB.
"""

from array import array
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import cast

import numpy as np

from ttcrp.formats.tables import csv_bytes
from ttcrp.geodata.earth import Ints
from ttcrp.problem import NO_ROAD, Matrix
from ttcrp.problem.limits import MAX_MATRIX_ENTRY

_MOST_SITES_IN_TUPLES = 1000
_LONGEST_ENTRY_BYTES = len(f",{MAX_MATRIX_ENTRY}")


class CompactRow(array):  # type: ignore[type-arg]
    """It equals the tuple of its entries."""

    def __eq__(self, other: object) -> bool:
        return tuple(self) == other if isinstance(other, tuple) else super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __contains__(self, entry: object) -> bool:
        return entry in np.frombuffer(self, np.intc)

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self))


def matrix_of(rows: Iterable[Ints]) -> Matrix:
    return tuple(
        cast(tuple[int, ...], CompactRow("i", row.astype(np.intc).tobytes()))
        if len(row) > _MOST_SITES_IN_TUPLES
        else tuple(row.tolist())
        for row in rows
    )


def read_as_written(path: Path, ids: Sequence[str]) -> Matrix | None:
    """The matrix of a file that is laid out just as ttcrp writes it; None for any other."""
    header = csv_bytes(("id", *ids), [])
    longest = len(header) + _LONGEST_ENTRY_BYTES * len(ids)
    try:
        with path.open("rb") as stream:
            if stream.readline(longest) != header:
                return None
            matrix = matrix_of(_row(stream.readline(longest), ids, at) for at in range(len(ids)))
            return None if stream.read(1) else matrix
    except (OSError, ValueError):
        return None


def _row(line: bytes, ids: Sequence[str], index: int) -> Ints:
    start = csv_bytes([ids[index]], [])[:-1] + b","
    text = line[len(start) : -1].replace(b"inf", b"%d" % NO_ROAD)
    is_plain = not text.translate(None, b"0123456789,") and b",," not in b",%b," % text
    if not (is_plain and line.startswith(start) and line.endswith(b"\n")):
        raise ValueError
    row = np.fromstring(text, np.int64, sep=",")
    if len(row) != len(ids) or row[index] or row.max() > NO_ROAD:
        raise ValueError
    return row
