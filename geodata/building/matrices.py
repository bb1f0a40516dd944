"""Square tables between sites."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from pyproj import Geod

from ttcrp.geodata.earth import Floats, Ints
from ttcrp.problem import Matrix, Site
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_MATRIX_ENTRY


def as_matrix(entries: Ints) -> Matrix:
    if entries.max() > MAX_MATRIX_ENTRY:
        raise InputError(
            f"a matrix entry of {entries.max():,} passes the limit of {MAX_MATRIX_ENTRY:,}",
            mend="Check the speed and the units of length.",
        )
    return tuple(map(tuple, entries.tolist()))


def durations_s(distance_m: Ints, speed_kmh: float) -> Ints:
    """Rounded up like the distances, and in whole numbers so that no float tips a second."""
    seconds, metres = (Fraction(18, 5) / Fraction(f"{speed_kmh:.6f}")).as_integer_ratio()
    return -(-distance_m * seconds // metres)


def geodesic_m(sites: Sequence[Site]) -> Floats:
    """The straight lines between sites; NaN for those without a position."""
    lon, lat = np.array([(site.lon, site.lat) for site in sites], float).T
    lengths_m, earth = np.zeros((len(sites), len(sites))), Geod(ellps="WGS84")
    for origin in range(1, len(sites)):
        here, so_far = np.full(origin + 1, origin), slice(origin + 1)
        lengths_m[origin, so_far] = earth.inv(lon[here], lat[here], lon[so_far], lat[so_far])[2]
    return lengths_m + lengths_m.T
