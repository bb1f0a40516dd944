"""More sites for a region that exists."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ttcrp.formats.tables import DecimalMark, TableOptions
from ttcrp.formats.text import StrPath
from ttcrp.geodata.building.estimating import with_estimated_sites
from ttcrp.geodata.progress import Progress, silent
from ttcrp.geodata.region.model import Region
from ttcrp.geodata.sites.geocoding import Geocoder, credited
from ttcrp.geodata.sites.lists import listed_sites

if TYPE_CHECKING:
    from ttcrp.geodata.sites.lists import SiteList
from ttcrp.problem import Site
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_SITES, check_count
from ttcrp.problem.spelling import listed, quoted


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
    new, source = listed_sites(sites, options, geocode=geocoder, need_positions=True)
    record = {"sites": [site.id for site in new], "from": source}
    if roads is not None:
        region, new = _with_estimates_relisted(region, new)
    _check_new(region, new)
    if roads is not None:
        from ttcrp.geodata.building.remeasuring import with_measured_sites

        grown = with_measured_sites(
            region,
            new,
            roads,
            avoid,
            progress,
            allow_no_road=allow_no_road,
            allow_untagged=allow_untagged,
        )
    elif avoid:
        raise InputError("--avoid needs --roads", mend="Give both, or neither.")
    else:
        grown = with_estimated_sites(region, new)
    record |= {"roads": grown.provenance["inputs"]["roads"]} if roads is not None else {}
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
