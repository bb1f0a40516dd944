"""A region's matrices from a user's own tables, which must be in metres and seconds."""

import math
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from ttcrp.formats.tables import TableOptions, matrix_csv_bytes, read_matrix
from ttcrp.formats.text import StrPath
from ttcrp.geodata.building.quality import LEAST_RATIO, matrix_quality
from ttcrp.geodata.earth import Flags, Ints
from ttcrp.geodata.region.matrices import as_array, as_matrix, durations_s
from ttcrp.geodata.region.model import Region, checksum
from ttcrp.geodata.settings import BY_ROAD
from ttcrp.problem import NO_ROAD, Site
from ttcrp.problem.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

_LEAST_MEDIAN_RATIO = 0.5
_SHORTEST_TIMED_M = 5_000
_MOST_MEDIAN_KMH = 300


class OwnMatrix:
    """A table of "distances" or "durations", as `role` says."""

    def __init__(
        self, role: str, source: "StrPath | DataFrame", sites: Sequence[Site], options: TableOptions
    ) -> None:
        ids, is_file = [site.id for site in sites], isinstance(source, str | PathLike)
        matrix = read_matrix(
            source, ids, options=options, rounding=math.ceil, sentinels=True, name=role
        )
        self.entries = as_array(matrix)
        self.file: StrPath = source if is_file else role
        self.checksum = checksum(self.file, None if is_file else matrix_csv_bytes(ids, matrix))


def with_own_times(region: Region, times: OwnMatrix) -> Region:
    """A region that was measured on roads, with these times in place of its own."""
    distance_m = as_array(region.distance_m)
    has_road = (distance_m != NO_ROAD) & (times.entries != NO_ROAD)
    _check_seconds(distance_m, times.entries, has_road, times.file)
    provenance: dict[str, Any] = dict(region.provenance)
    provenance["inputs"] = provenance["inputs"] | {"durations": times.checksum}
    provenance["settings"] = {
        key: one
        for key, one in provenance["settings"].items()
        if key != "speed_kmh" or one == BY_ROAD
    }
    return replace(
        region,
        distance_m=as_matrix(distance_m, has_road),
        duration_s=as_matrix(times.entries, has_road),
        provenance=provenance,
    )


def from_own_matrices(
    name: str,
    sites: tuple[Site, ...],
    distances: "StrPath | DataFrame",
    durations: "StrPath | DataFrame | None",
    speed_kmh: float,
    options: TableOptions,
) -> Region:
    """A pair that has no road in one table has none in either."""
    table = OwnMatrix("distances", distances, sites, options)
    distance_m, inputs = table.entries, {"distances": table.checksum}
    times = None if durations is None else OwnMatrix("durations", durations, sites, options)
    duration_s = times.entries if times else durations_s(distance_m, speed_kmh)
    has_road = (distance_m != NO_ROAD) & (duration_s != NO_ROAD if times else True)
    quality = matrix_quality(sites, distance_m, has_road)
    warnings = _check_metres(quality.get("road_over_geodesic"), table.file)
    if times:
        _check_seconds(distance_m, duration_s, has_road, times.file)
        inputs["durations"] = times.checksum
    settings = {} if times else {"speed_kmh": speed_kmh}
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
