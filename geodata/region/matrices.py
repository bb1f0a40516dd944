"""A region's matrices as numpy arrays, in which NO_ROAD is no number to compute with, and back.

A large region keeps rows of four bytes an entry. Even with their numbers shared, as an instance's
are, tuples would take three times the memory and four times as long to read.
"""

from array import array
from collections.abc import Iterable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import cast

import numpy as np

from ttcrp.formats.tables import csv_bytes
from ttcrp.geodata.earth import Flags, Floats, Ints, geodesic_m
from ttcrp.problem import NO_ROAD, Matrix, Site
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_MATRIX_ENTRY

_MOST_SITES_IN_TUPLES = 1000
_LONGEST_ENTRY_BYTES = len(f",{MAX_MATRIX_ENTRY}")


def as_array(matrix: Matrix) -> Ints:
    return np.array(matrix, np.int32)


def as_matrix(entries: Ints, has_road: Flags) -> Matrix:
    if (most := int(entries.max(where=has_road, initial=0))) > MAX_MATRIX_ENTRY:
        raise InputError(
            f"a matrix entry of {most:,} passes the limit of {MAX_MATRIX_ENTRY:,}",
            mend="Check the speed and the units of length.",
        )
    rows = zip(entries, has_road, strict=True)
    return _matrix_of(np.where(known, row, NO_ROAD) for row, known in rows)


def durations_s(distance_m: Ints, speed_kmh: float) -> Ints:
    """Rounded up like the distances, and in whole numbers so that no float tips a second."""
    seconds, metres = (Fraction(18, 5) / Fraction(f"{speed_kmh:.6f}")).as_integer_ratio()
    return -(np.multiply(distance_m, -seconds, dtype=np.int64) // metres)


def straight_m(origins: Sequence[Site], destinations: Sequence[Site]) -> Floats:
    """The straight lines between sites; NaN for those without a position."""
    lon, lat = np.array([(site.lon, site.lat) for site in destinations], float).T
    lengths_m = np.full((len(origins), len(destinations)), np.nan)
    for row, site in zip(lengths_m, origins, strict=True):
        if site.lat is not None:
            row[:] = geodesic_m(site.lon, site.lat, lon, lat)
    return lengths_m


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


def _matrix_of(rows: Iterable[Ints]) -> Matrix:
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
            matrix = _matrix_of(_row(stream.readline(longest), ids, at) for at in range(len(ids)))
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
