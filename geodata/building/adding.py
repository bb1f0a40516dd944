"""More sites for a region that exists."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ttcrp.formats.documents import convert
from ttcrp.formats.tables import DecimalMark, TableOptions
from ttcrp.formats.text import StrPath
from ttcrp.geodata.building.changes import difference
from ttcrp.geodata.building.estimating import with_estimated_sites
from ttcrp.geodata.region.matrices import as_array, as_matrix
from ttcrp.geodata.region.model import Region, with_credit, with_warnings
from ttcrp.geodata.settings import BY_ROAD, Progress, silent
from ttcrp.geodata.sites.geocoding import Geocoder, credited
from ttcrp.geodata.sites.lists import read_sites
from ttcrp.problem import NO_ROAD, Site
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_SITES, check_count
from ttcrp.problem.spelling import listed, quoted

if TYPE_CHECKING:
    from ttcrp.geodata.sites.lists import SiteList


def add_sites(
    region: Region,
    sites: "SiteList",
    roads: Any = None,
    *,
    avoid: StrPath | None = None,
    allow_no_road: bool = False,
    allow_untagged: bool = False,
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
    new, source = read_sites(sites, options=options, geocode=geocoder, need_positions=True)
    record = {"sites": [site.id for site in new], "from": source}
    if roads is not None:
        region, new = _with_estimates_relisted(region, new)
    _check_new(region, new)
    if roads is not None:
        allowed = {"allow_no_road": allow_no_road, "allow_untagged": allow_untagged}
        grown = _with_measured_sites(region, new, roads, avoid, allowed, progress)
        record["roads"] = grown.provenance["inputs"]["roads"]
    elif avoid:
        raise InputError("--avoid needs --roads", mend="Give both, or neither.")
    else:
        grown = with_estimated_sites(region, new)
    earlier = region.provenance.get("added")
    added = [*(earlier if isinstance(earlier, list) else ()), record]
    return credited(replace(grown, provenance={**region.provenance, "added": added}), geocoder)


def _with_estimates_relisted(
    region: Region, given: Sequence[Site]
) -> tuple[Region, tuple[Site, ...]]:
    """A site that is listed again takes the place of its estimate. Also gives the other sites."""
    rest = {site.id: site for site in given}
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
            f"the region {region.name} already has the site {listed(taken)}",
            mend="List only the new sites, each with an id of its own.",
        )


def _with_measured_sites(
    region: Region,
    new: Sequence[Site],
    roads: Any,
    avoid: StrPath | None,
    allowed: dict[str, bool],
    progress: Progress,
) -> Region:
    """Sites that were estimated are measured too. The provenance is that of the new measurement."""
    # Only here, so that an estimate need not wait for scipy.
    from ttcrp.geodata.building.measuring import Survey

    inputs = convert(region.provenance.get("inputs", {}), dict[str, Any])
    if "avoid" in inputs and not avoid:
        raise InputError(
            "the region was built with closed zones", mend="Give them again, with --avoid."
        )
    survey = Survey.like(
        region,
        roads,
        allowed,
        sites=tuple(replace(site, estimated=False) for site in (*region.sites, *new)),
        avoid=avoid,
        with_paths=region.paths is not None,
        progress=progress,
    )
    grown, _ = survey.run(region.name)
    is_known = np.array([not site.estimated for site in region.sites])
    known = np.ix_(*[np.flatnonzero(is_known)] * 2)
    distances, durations = as_array(grown.distance_m), as_array(grown.duration_s)
    if "durations" in inputs and survey.settings.speed_kmh == BY_ROAD:
        # The new times keep to the pace of the user's own.
        own_s, ours_s = as_array(region.duration_s)[known], durations[known]
        is_timed = (own_s != NO_ROAD) & (ours_s != NO_ROAD) & (ours_s > 0)
        pace = np.median(own_s[is_timed] / ours_s[is_timed]) if is_timed.any() else 1
        durations = np.ceil(durations * pace).astype(np.int64)
    distances[known] = as_array(region.distance_m)[known]
    durations[known] = as_array(region.duration_s)[known]
    warnings = []
    if text := difference(region, grown):
        warnings.append(
            f"the earlier sites keep their distances, but on these roads {text}. "
            "For one consistent matrix, run `ttcrp region build` on the new region's sites.csv"
        )
    return replace(
        grown,
        distance_m=as_matrix(distances, distances != NO_ROAD),
        duration_s=as_matrix(durations, distances != NO_ROAD),
        licence=with_credit(region.licence, grown.licence),
        quality=with_warnings(grown.quality, warnings),
    )
