"""Choosing each site's entrance: a point on a road from which all sites reach one another."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ttcrp.geodata.arrays import least_of_each, ranges
from ttcrp.geodata.earth import Box, Flags, Floats, Ints, degree_m, distance_m, nearest_fraction
from ttcrp.geodata.network.closures import Closures
from ttcrp.geodata.network.edges import RoadNetwork
from ttcrp.geodata.region.paths import Point
from ttcrp.geodata.roads.model import Roads
from ttcrp.geodata.roads.tags import Snap
from ttcrp.problem import Site
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted

NO_PART = -1
"""The part of an edge that cannot be driven a second time, such as a one-way dead end."""

_FIRST_REACH_M = 100
_MOST_SITES_NAMED = 10
_SWAPPED = "seems to have its latitude and longitude swapped"


class Entrance(NamedTuple):
    edge: int
    tape_mm: int
    access_m: float
    passed_over_m: float | None  # to a nearer road that the other sites cannot use


class Candidates(NamedTuple):
    """The nearest point of each edge around a site. Reluctant edges score worse than they lie."""

    edge: Ints
    tape_mm: Ints
    access_m: Floats
    score_m: Floats


def position(site: Site) -> Point:
    assert site.lon is not None
    assert site.lat is not None
    return site.lon, site.lat


def snap(
    network: RoadNetwork, part: Ints, sites: Sequence[Site], *, max_snap_m: float, near_m: float
) -> list[Entrance]:
    """The sites' entrances, all in one strongly connected `part` of the edges."""
    index = EdgeIndex(network, max_snap_m, near_m)
    candidates = [index.candidates(*position(site)) for site in sites]
    reachable = [
        np.unique(part[found.edge[found.access_m <= found.score_m.min(initial=np.inf) + near_m]])
        for found in candidates
    ]
    main = _main_part(network, part, reachable)
    faults = [
        (
            site,
            _island(site, found, part, network)
            if len(found.edge)
            else _stranded(site, index, network),
        )
        for site, found, parts in zip(sites, candidates, reachable, strict=True)
        if main == NO_PART or main not in parts
    ]
    if faults:
        raise _error(faults)
    return [_entrance(found, part[found.edge] == main) for found in candidates]


def no_roads_error(sites: Sequence[Site], roads: Roads) -> InputError:
    """The error for a source that has no open road at all around the sites."""
    extent = roads.extent
    if extent is None and roads.counts.get("ways_without_nodes"):
        return InputError(
            "its roads have no positions, because their nodes are missing",
            mend="End the Overpass query with `(._;>;); out;` or `out geom;`.",
        )
    if sites and (closure := Closures(roads).nearest(*position(sites[0]))):
        return InputError(
            f"every road near the sites is closed to the truck, such as {closure}",
            mend="Check the vehicle in the profile, or raise --margin.",
        )
    if extent is None or not sites:
        return InputError("it holds no road that the truck may use", mend="Check the profile.")
    if swapped := [site for site in sites if _fits_only_swapped(site, extent)]:
        return _error([(site, (_SWAPPED, "Swap them back.")) for site in swapped])
    return InputError(
        f"no road that the truck may use is near site {quoted(sites[0].id)} or any other",
        mend=f"The roads span latitude {extent.south:.3f} to {extent.north:.3f} and longitude "
        f"{extent.west:.3f} to {extent.east:.3f}. Check the sites, and the profile's road classes.",
    )


class EdgeIndex:
    """Edges by their bounding boxes. Only the edges around a site are taken apart into segments."""

    def __init__(self, network: RoadNetwork, max_snap_m: float, near_m: float) -> None:
        self.max_snap_m, self._near_m = max_snap_m, near_m
        self._lines, self._tape_mm = network.roads.lines, network.tape_mm
        self._snap = network.column("snap")
        self._first, self._last = network.end_vertices()
        self._boxes = network.edge_boxes()

    def candidates(self, lon: float, lat: float) -> Candidates:
        """The edges within the snapping limit that could be chosen, whichever part wins."""
        box = Box.around(lon, lat, self.max_snap_m)
        edges = np.flatnonzero(box.meets(*self._boxes))
        edges = edges[self._snap[edges] != Snap.NEVER]
        boxes = [side[edges] for side in self._boxes]
        reach_m = _FIRST_REACH_M + 2 * self._near_m
        while True:
            reach_m = min(reach_m, self.max_snap_m)
            found = self._project(lon, lat, edges[Box.around(lon, lat, reach_m).meets(*boxes)])
            needed_m = min(found.access_m.min(initial=np.inf) + 2 * self._near_m, self.max_snap_m)
            if needed_m <= reach_m:
                return Candidates._make(column[found.access_m <= needed_m] for column in found)
            reach_m = min(needed_m, 3 * reach_m)

    def nearest_m(self, lon: float, lat: float) -> float:
        """The distance to the nearest road, however far: that of the edges whose boxes lie best."""
        edges = np.flatnonzero(self._snap != Snap.NEVER)
        west, south, east, north = (side[edges] for side in self._boxes)
        least_m = distance_m(lon, lat, np.clip(lon, west, east), np.clip(lat, south, north))
        best = edges[np.argsort(least_m)[:1000]]
        return float(self._project(lon, lat, best).access_m.min(initial=np.inf))

    def _project(self, lon: float, lat: float, edges: Ints) -> Candidates:
        size = self._last[edges] - self._first[edges]
        edge, start = np.repeat(edges, size), ranges(self._first[edges], size)
        lons, lats = self._lines.lon[[start, start + 1]], self._lines.lat[[start, start + 1]]
        east_m, north_m = degree_m(lat)
        x, y = (lons - lon) * east_m, (lats - lat) * north_m
        fraction = nearest_fraction(x[0], y[0], x[1] - x[0], y[1] - y[0])
        foot = (ends[0] + fraction * (ends[1] - ends[0]) for ends in (lons, lats))
        access_m = distance_m(lon, lat, *foot).round(3)
        best = least_of_each(access_m, edge)
        start_mm, end_mm = self._tape_mm[start[best]], self._tape_mm[start[best] + 1]
        tape_mm = start_mm + np.rint(fraction[best] * (end_mm - start_mm)).astype(np.int64)
        handicap_m = self._near_m * (self._snap[edge[best]] == Snap.RELUCTANTLY)
        return Candidates(edge[best], tape_mm, access_m[best], access_m[best] + handicap_m)


def _main_part(network: RoadNetwork, part: Ints, reachable: list[Ints]) -> int:
    """The part that most sites can use; of several, the longest."""
    parts, sites = np.unique(np.concatenate(reachable), return_counts=True)
    length_mm = np.bincount(part + 1, network.edges.end_mm - network.edges.start_mm)
    ranked = parts[np.lexsort((length_mm[parts + 1], sites))]
    return int(np.r_[NO_PART, ranked[ranked != NO_PART]][-1])


def _entrance(found: Candidates, is_connected: Flags) -> Entrance:
    best = int(np.where(is_connected, found.score_m, np.inf).argmin())
    nearest = found.score_m.argmin()
    is_passed_over = found.score_m[nearest] < found.score_m[best]
    return Entrance(
        int(found.edge[best]),
        int(found.tape_mm[best]),
        float(found.access_m[best]),
        float(found.access_m[nearest]) if is_passed_over else None,
    )


def _island(site: Site, found: Candidates, part: Ints, network: RoadNetwork) -> tuple[str, str]:
    nearest = found.score_m.argmin()
    if part[found.edge[nearest]] == NO_PART:
        fault = "is by a one-way road that a truck cannot both reach and leave"
    else:
        fault = "is on an island: its roads do not lead to and from the other sites"
        lines = network.roads.lines
        own = np.isin(lines.line_of_vertex, network.edges.line[part == part[found.edge[nearest]]])
        if closure := Closures(network.roads).nearest(*position(site), touching=lines.node[own]):
            fault += f", and end at {closure}, which is closed to the truck"
    return fault, (
        "Move it to a connected road; or connect the roads with --bridge-gaps, a wider --margin, "
        "or a --profile that allows ferries."
    )


def _stranded(site: Site, index: EdgeIndex, network: RoadNetwork) -> tuple[str, str]:
    lon, lat = position(site)
    extent = network.roads.extent
    if extent and (
        _fits_only_swapped(site, extent) or index.nearest_m(lat, lon) < index.max_snap_m
    ):
        return _SWAPPED, "Swap them back."
    nearest_m = index.nearest_m(lon, lat)
    if np.isinf(nearest_m):
        return "has only tunnels and ferries around it", "Give roads that reach it."
    closure = Closures(network.roads).nearest(lon, lat, within_m=index.max_snap_m)
    return (
        f"is {nearest_m:,.0f} m from the nearest road for the truck, "
        f"beyond --max-snap {index.max_snap_m:g}"
        + (f", and the nearer {closure} is closed to it" if closure else ""),
        "Check its position, or raise --max-snap.",
    )


def _fits_only_swapped(site: Site, extent: Box) -> bool:
    lon, lat = position(site)
    around = Box.around([extent.west, extent.east], [extent.south, extent.north], 10_000)
    return bool(around.meets(lat, lon, lat, lon) and not around.meets(lon, lat, lon, lat))


def _error(faults: list[tuple[Site, tuple[str, str]]]) -> InputError:
    named = [f"site {quoted(site.id)} {fault}" for site, (fault, _) in faults[:_MOST_SITES_NAMED]]
    if len(faults) > len(named):
        named.append(f"and {len(faults) - len(named)} more sites")
    mends = dict.fromkeys(mend for _, (_, mend) in faults)
    return InputError("; ".join(named), mend=" ".join(mends))
