"""Measuring a region again, with more sites, in the way that it records."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from ttcrp.formats.documents import convert
from ttcrp.formats.text import StrPath
from ttcrp.geodata.building.changes import difference
from ttcrp.geodata.building.matrices import as_array, as_matrix
from ttcrp.geodata.building.measuring import measured
from ttcrp.geodata.progress import Progress
from ttcrp.geodata.region.model import Region, with_warnings
from ttcrp.geodata.roads.profile import profile_from
from ttcrp.geodata.settings import Settings
from ttcrp.problem import NO_ROAD, Site
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted


def with_measured_sites(
    region: Region,
    new: Sequence[Site],
    roads: Any,
    avoid: StrPath | None,
    progress: Progress,
    **allowed: bool,
) -> Region:
    """Sites that were estimated are measured too. The provenance is that of the new measurement."""
    if unplaced := [site for site in region.sites if site.lat is None]:
        raise InputError(
            f"site {quoted(unplaced[0].id)} of the region has no position to measure from",
            mend="Give it lat and lon in the region's sites.csv, or leave out --roads.",
        )
    inputs, recorded = (
        convert(region.provenance.get(key, {}), dict[str, Any]) for key in ("inputs", "settings")
    )
    if "avoid" in inputs and not avoid:
        raise InputError(
            "the region was built with closed zones", mend="Give them again, with --avoid."
        )
    sites = tuple(replace(site, estimated=False) for site in (*region.sites, *new))
    grown = Region(
        name=region.name,
        sites=sites,
        **measured(
            sites,
            roads,
            profile_from(region.provenance.get("profile")),
            _settings(region, recorded | {key: True for key, one in allowed.items() if one}),
            avoid=avoid,
            licence=None,
            with_paths=region.paths is not None,
            progress=progress,
        ),
    )
    is_known = np.array([not site.estimated for site in region.sites])
    known = np.ix_(*[np.flatnonzero(is_known)] * 2)
    distances, durations = as_array(grown.distance_m), as_array(grown.duration_s)
    distances[known] = as_array(region.distance_m)[known]
    durations[known] = as_array(region.duration_s)[known]
    warnings = []
    if text := difference(region, grown):
        warnings.append(
            f"the earlier sites keep their distances, but on these roads {text}. "
            "For one consistent matrix, run `ttcrp region build` on the new region's sites.csv"
        )
    credits = [
        region.licence,
        None if (grown.licence or "") in (region.licence or "") else grown.licence,
    ]
    return replace(
        grown,
        distance_m=as_matrix(distances, distances != NO_ROAD),
        duration_s=as_matrix(durations, distances != NO_ROAD),
        licence="; ".join(filter(None, credits)) or None,
        quality=with_warnings(grown.quality, warnings),
    )


def _settings(region: Region, recorded: dict[str, Any]) -> Settings:
    """A region with its own times records no speed, so its new sites get its mean speed."""
    matrices = map(as_array, (region.distance_m, region.duration_s))
    metres, seconds = (one.sum(where=one != NO_ROAD, dtype=np.int64) for one in matrices)
    speed = {"speed_kmh": float(3.6 * metres / seconds)} if metres and seconds else {}
    names = {field.name for field in fields(Settings)}
    return convert(speed | {key: recorded[key] for key in names & recorded.keys()}, Settings)
