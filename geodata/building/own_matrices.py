"""A region's matrices from a user's own tables, which must be in metres and seconds."""

import math
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from ttcrp.formats.tables import TableOptions, matrix_csv_bytes, read_matrix
from ttcrp.formats.text import StrPath
from ttcrp.geodata.building.quality import LEAST_RATIO, matrix_quality
from ttcrp.geodata.earth import Flags, Ints
from ttcrp.geodata.region.matrices import as_array, as_matrix, durations_s
from ttcrp.geodata.region.model import Region, checksum
from ttcrp.problem import NO_ROAD, Site
from ttcrp.problem.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

_LEAST_MEDIAN_RATIO = 0.5
_SHORTEST_TIMED_M = 5_000
_MOST_MEDIAN_KMH = 300


def from_own_matrices(
    name: str,
    sites: tuple[Site, ...],
    distances: "StrPath | DataFrame",
    durations: "StrPath | DataFrame | None",
    speed_kmh: float,
    options: TableOptions,
) -> Region:
    """A pair that has no road in one table has none in either."""
    ids, inputs, files = [site.id for site in sites], {}, {}

    def read(role: str, source: "StrPath | DataFrame") -> Ints:
        matrix = read_matrix(
            source, ids, options=options, rounding=math.ceil, sentinels=True, name=role
        )
        is_file = isinstance(source, str | PathLike)
        files[role] = source if is_file else role
        inputs[role] = checksum(files[role], None if is_file else matrix_csv_bytes(ids, matrix))
        return as_array(matrix)

    distance_m = read("distances", distances)
    has_road = distance_m != NO_ROAD
    if durations is None:
        duration_s = durations_s(distance_m, speed_kmh)
    else:
        duration_s = read("durations", durations)
        has_road &= duration_s != NO_ROAD
    quality = matrix_quality(sites, distance_m, has_road)
    warnings = _check_metres(quality.get("road_over_geodesic"), files["distances"])
    if durations is not None:
        _check_seconds(distance_m, duration_s, has_road, files["durations"])
    settings = {"speed_kmh": speed_kmh} if durations is None else {}
    return Region(
        name=name,
        sites=sites,
        distance_m=as_matrix(distance_m, has_road),
        duration_s=as_matrix(duration_s, has_road),
        provenance={"inputs": inputs, "settings": settings},
        quality={"warnings": warnings} | quality,
    )


def _check_metres(ratios: dict[str, float] | None, file: StrPath) -> list[str]:
    """Refuses another unit. A few short entries, as from rough positions, get a warning."""
    if not ratios or ratios["min"] >= LEAST_RATIO:
        return []
    if ratios["median"] < _LEAST_MEDIAN_RATIO:
        raise InputError(
            f"most distances are shorter than the straight line, {ratios['median']:.1%} of it at "
            "the median",
            file=file,
            mend="Give metres, not kilometres or miles, and check the sites' positions.",
        )
    return ["some distances are shorter than the straight line: check the sites' positions"]


def _check_seconds(distance_m: Ints, duration_s: Ints, has_road: Flags, file: StrPath) -> None:
    is_timed = has_road & (distance_m >= _SHORTEST_TIMED_M)
    speeds_kmh = 3.6 * distance_m[is_timed] / np.maximum(duration_s[is_timed], 1)
    if len(speeds_kmh) and (kmh := np.median(speeds_kmh, overwrite_input=True)) > _MOST_MEDIAN_KMH:
        raise InputError(
            f"these times mean a speed of {kmh:,.0f} km/h at the median",
            file=file,
            mend="Give seconds, not minutes or hours.",
        )
