"""Where a region's legs spend their time: on which classes of road, and inside which zones."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ttcrp.geodata.earth import Floats
from ttcrp.geodata.region.matrices import straight_m
from ttcrp.geodata.region.model import Region
from ttcrp.geodata.traffic.model import TrafficZone, road_class
from ttcrp.problem import NO_ROAD, Site
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted, suggestion

_MOST_DRIVES = 50  # from a site in a zone, to take the median of


def class_shares(
    region: Region, sites: Sequence[Site], groups: Sequence[Sequence[str]]
) -> Iterator[Floats]:
    """For each origin, a row for each destination: the shares of its time on these classes.

    The region has paths. An estimated site takes those of the nearest measured one, and a leg
    that has none is local.
    """
    paths = region.paths
    assert paths
    is_on = np.array([[road_class(one) in group for group in groups] for one in paths.highways])
    measured = [site for site in region.sites if site.id in paths.site_index]
    stand_ins = [
        site.id
        if site.id in paths.site_index
        else measured[np.nan_to_num(straight_m([site], measured), nan=np.inf).argmin()].id
        for site in (region.sites[region.site_index[site.id]] for site in sites)
    ]
    for shares in paths.shares(stand_ins, stand_ins, is_on):
        shares[~shares.any(axis=1)] = ["local" in group for group in groups]
        yield shares


def times_inside_s(region: Region, sites: Sequence[Site], zone: TrafficZone) -> dict[str, int]:
    """For those of `sites` that lie in the zone, how long a drive from there stays inside it."""
    if unknown := [site for site in zone.inside_s if site not in region.site_index]:
        raise InputError(
            f"the zone {quoted(zone.name)} names the unknown site {quoted(unknown[0])}",
            mend=suggestion(unknown[0], region.site_index),
        )
    wanted = {site.id for site in sites}
    stated = {site: time_s for site, time_s in zone.inside_s.items() if site in wanted}
    if not zone.outline:
        return stated
    import shapely

    from ttcrp.geodata.roads.zones import zone_shape

    shape = zone_shape(zone)
    placed = [site for site in region.sites if site.lat is not None]
    is_inside = shapely.intersects_xy(shape, [s.lon for s in placed], [s.lat for s in placed])
    inside = [site for site, flag in zip(placed, is_inside, strict=True) if flag]
    outside = [site for site, flag in zip(placed, is_inside, strict=True) if not flag]
    outside = outside[:: len(outside) // _MOST_DRIVES + 1]
    origins = [site for site in inside if site.id in wanted and site.id not in stated]
    shares = _shares_inside(region, origins, outside, shape)
    return stated | {
        site.id: _usual_s(region, site, outside, share)
        for site, share in zip(origins, shares, strict=True)
    }


def _shares_inside(
    region: Region, origins: Sequence[Site], outside: Sequence[Site], shape: Any
) -> Floats:
    """Of each drive to a site outside: along its stored path, or else along the straight line."""
    import shapely

    def share_of(lines: Any) -> Floats:
        inside = shapely.length(shapely.intersection(lines, shape))
        return np.asarray(inside / np.maximum(shapely.length(lines), 1e-12))

    ends = [[(one.lon, one.lat), (other.lon, other.lat)] for one in origins for other in outside]
    if not ends:
        return np.empty((len(origins), 0))
    shares = share_of(shapely.linestrings(ends)).reshape(len(origins), -1)
    if paths := region.paths:
        rows, columns = (
            {site.id: at for at, site in enumerate(side) if site.id in paths.site_index}
            for side in (origins, outside)
        )
        weights = share_of([shapely.LineString(line) for line in paths.lines()])[:, None]
        found = paths.shares(list(rows), list(columns), weights)
        for row, along_paths in zip(rows.values(), found, strict=True):
            shares[row, list(columns.values())] = along_paths[:, 0]
    return shares


def _usual_s(region: Region, site: Site, outside: Sequence[Site], shares: Floats) -> int:
    """The median. Where no drive leaves the zone, all of the longest one lies inside it."""
    row = np.array(region.duration_s[region.site_index[site.id]])
    drives_s = row[[region.site_index[other.id] for other in outside]]
    inside_s = (drives_s * shares)[drives_s != NO_ROAD]
    return round(np.median(inside_s)) if len(inside_s) else int(row[row != NO_ROAD].max())
