"""More sites for a region that exists."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ttcrp.formats.tables import DecimalMark, TableOptions
from ttcrp.formats.text import StrPath
from ttcrp.geodata.building.estimating import with_estimated_site
from ttcrp.geodata.building.matrices import as_matrix, geodesic_m
from ttcrp.geodata.earth import Floats, Ints, distance_m
from ttcrp.geodata.progress import Progress, silent
from ttcrp.geodata.region.model import Region, with_warnings
from ttcrp.geodata.sites.geocoding import Geocoder, credited
from ttcrp.geodata.sites.lists import listed_sites
from ttcrp.problem import Site
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_SITES, check_count
from ttcrp.problem.spelling import quoted

_FAR_M = 25_000
_TOO_FAR_M = 300_000


def add_sites(
    region: Region,
    sites: StrPath | Sequence[Site],
    roads: Any = None,
    *,
    avoid: StrPath | None = None,
    geocode: bool = False,
    geocoder_url: str | None = None,
    geocode_cache: StrPath | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    progress: Progress = silent,
) -> Region:
    """A copy of `region` with more sites, which come last. Its measured entries stay as they are.

    With `roads`, the new distances are measured, under the settings and the profile that the region
    records. Without, they are estimated from the nearest known sites, and each new site is marked
    `estimated`, until it is listed again with `roads`. The arguments are those of `build_region`.
    """
    geocoder = Geocoder(geocoder_url, geocode_cache, progress) if geocode else None
    options = TableOptions(encoding=encoding, decimal=decimal)
    new, source = listed_sites(sites, options, geocode=geocoder, need_positions=True)
    record = {"sites": [site.id for site in new], "from": source}
    if roads is not None:
        region, new = _with_estimates_relisted(region, new)
    _check_new(region, new)
    if roads is not None:
        from ttcrp.geodata.building.remeasuring import with_measured_sites

        grown = with_measured_sites(region, new, roads, avoid, progress)
    elif avoid:
        raise InputError("--avoid needs --roads", mend="Give both, or neither.")
    else:
        grown = _estimated(region, new)
    record |= {"roads": grown.provenance["inputs"]["roads"]} if roads is not None else {}
    earlier = region.provenance.get("added")
    added = [*(earlier if isinstance(earlier, list) else ()), record]
    return credited(replace(grown, provenance={**region.provenance, "added": added}), geocoder)


def _with_estimates_relisted(
    region: Region, listed: Sequence[Site]
) -> tuple[Region, tuple[Site, ...]]:
    """A site that is listed again takes the place of its estimate. Also gives the other sites."""
    rest = {site.id: site for site in listed}
    sites = tuple(
        replace(rest.pop(site.id, site), estimated=True) if site.estimated else site
        for site in region.sites
    )
    return replace(region, sites=sites), tuple(rest.values())


def _check_new(region: Region, new: Sequence[Site]) -> None:
    check_count(len(region.sites) + len(new), MAX_SITES, "sites")
    ids = {site.id for site in region.sites}
    if taken := [quoted(site.id) for site in new if site.id in ids]:
        raise InputError(
            f"the region {region.name} already has the site {', '.join(taken)}",
            mend="List only the new sites, each with an id of its own.",
        )


def _estimated(region: Region, new: Sequence[Site]) -> Region:
    sites = (*region.sites, *(replace(site, estimated=True) for site in new))
    straight_m = geodesic_m(sites)
    known = np.flatnonzero([site.lat is not None and not site.estimated for site in sites])
    if not (straight_m[np.ix_(known, known)] > 1).any():
        raise InputError(
            f"the region {region.name} has too few sites with a position to estimate from",
            mend="Give two of its sites lat and lon, or add the new ones with --roads.",
        )
    distances, durations = np.array(region.distance_m), np.array(region.duration_s)
    warnings: list[str] = []
    for number in range(len(region.sites), len(sites)):
        warnings += _remoteness(sites, number, known, straight_m[number])
        so_far = straight_m[: number + 1, : number + 1]
        distances = with_estimated_site(distances, so_far, known)
        durations = with_estimated_site(durations, so_far, known)
    return replace(
        region,
        sites=sites,
        distance_m=as_matrix(distances),
        duration_s=as_matrix(durations),
        quality=with_warnings(region.quality, warnings),
    )


def _remoteness(sites: Sequence[Site], number: int, known: Ints, straight_m: Floats) -> list[str]:
    """A warning for a site far from all known ones; an error if no estimate would mean anything."""
    site, nearest = sites[number], known[straight_m[known].argmin()]
    away = (
        f"site {quoted(site.id)} is {straight_m[nearest] / 1000:,.0f} km "
        f"from the nearest known site, {quoted(sites[nearest].id)}"
    )
    if straight_m[nearest] > _TOO_FAR_M:
        lon, lat = np.array([(sites[other].lon, sites[other].lat) for other in known]).T
        is_swapped = distance_m(site.lat, site.lon, lon, lat).min() < _TOO_FAR_M
        raise InputError(
            f"{away}, which is too far for an estimate",
            mend="Its latitude and longitude look swapped."
            if is_swapped
            else "Check its position, or measure it with `ttcrp region add --roads`.",
        )
    return [f"{away}, so its estimate is rough"] if straight_m[nearest] > _FAR_M else []
