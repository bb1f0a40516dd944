"""Square tables between sites, as arrays in which NO_ROAD is no number to compute with."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ttcrp.geodata.earth import Flags, Floats, Ints, geodesic_m
from ttcrp.geodata.region.large_matrices import matrix_of
from ttcrp.problem import NO_ROAD, Matrix, Site
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_MATRIX_ENTRY


def as_array(matrix: Matrix) -> Ints:
    return np.array(matrix, np.int32)


def as_matrix(entries: Ints, has_road: Flags) -> Matrix:
    if (most := int(entries.max(where=has_road, initial=0))) > MAX_MATRIX_ENTRY:
        raise InputError(
            f"a matrix entry of {most:,} passes the limit of {MAX_MATRIX_ENTRY:,}",
            mend="Check the speed and the units of length.",
        )
    rows = zip(entries, has_road, strict=True)
    return matrix_of(np.where(known, row, NO_ROAD) for row, known in rows)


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
