"""Choosing each site's entrance: a point on a road from which all sites reach one another."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ttcrp.geodata.arrays import least_of_each, ranges
from ttcrp.geodata.earth import Box, Flags, Floats, Ints, degree_m, distance_m, nearest_fraction
from ttcrp.geodata.network.closures import Closure, Closures
from ttcrp.geodata.network.edges import RoadNetwork
from ttcrp.geodata.region.paths import Point
from ttcrp.geodata.roads.model import Roads
from ttcrp.geodata.rules.tags import Snap
from ttcrp.geodata.settings import Settings
from ttcrp.problem import Site
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import listed, quoted

NO_PART = -1
"""The part of an edge that cannot be driven a second time, such as a one-way dead end."""

_FIRST_REACH_M = 100
_NEARER_M = 50  # A closed road that is less than this nearer than the open one is no matter.
_MOST_SITES_NAMED = 10
_OR_NO_ROAD = "To keep such sites, with no road to the others, give --allow-no-road."
_SWAPPED = "seems to have its latitude and longitude swapped"


class Entrance(NamedTuple):
    edge: int
    chainage_mm: int
    access_m: float
    passed_over_m: float | None = None  # to a nearer road that the other sites cannot use
    closure: Closure | None = None  # which the straight leg stands in for
    has_road: bool = True


class Candidates(NamedTuple):
    """The nearest point of each edge around a site. Reluctant edges score worse than they lie."""

    edge: Ints
    chainage_mm: Ints
    access_m: Floats
    score_m: Floats


def position(site: Site) -> Point:
    assert site.lon is not None
    assert site.lat is not None
    return site.lon, site.lat


class IslandError(InputError):
    """Some sites' roads do not lead to the others', as far as the roads were read."""


def snap(
    network: RoadNetwork, part: Ints, sites: Sequence[Site], settings: Settings, near_m: float
) -> list[Entrance]:
    """The sites' entrances, all in one strongly connected `part` of the edges, or else an error.

    With `allow_no_road`, a site that cannot join that part keeps to its own roads, or has none.
    """
    index = EdgeIndex(network, settings.max_snap_m, near_m)
    candidates = [index.candidates(*position(site)) for site in sites]
    reachable = [
        np.unique(part[found.edge[found.access_m <= found.score_m.min(initial=np.inf) + near_m]])
        for found in candidates
    ]
    main = _main_part(network, part, reachable)
    obstacles = _Obstacles(network, part, main, index)
    entrances, faults, has_island = [], [], False
    for site, found, parts in zip(sites, candidates, reachable, strict=True):
        fault: Callable[..., tuple[str, str]] | None
        if not len(found.edge):
            entrance, fault = Entrance(0, 0, 0, has_road=False), obstacles.stranded
        elif main == NO_PART or main not in parts:
            entrance, fault = _entrance(found, np.ones(len(found.edge), bool)), obstacles.island
            has_island = True
        else:
            entrance = _entrance(found, part[found.edge] == main)
            entrance = obstacles.with_closure(site, found, entrance, near_m)
            fault = None if entrance.has_road else obstacles.blocked
        entrances.append(entrance)
        if fault and not settings.allow_no_road:
            faults.append((site, partial(fault, site, found, entrance)))
    if faults:
        # To explain a fault may take a search of the whole network.
        named = [(site, explain()) for site, explain in faults[:_MOST_SITES_NAMED]]
        raise _error(named, len(faults), IslandError if has_island else InputError)
    return entrances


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
            f"every road near the sites is closed to the truck, such as {closure.name}",
            mend="Check the vehicle in the profile, or raise --margin.",
        )
    if extent is None or not sites:
        return InputError("it holds no road that the truck may use", mend="Check the profile.")
    if swapped := [site for site in sites if _fits_only_swapped(site, extent)]:
        faults = [(site, (_SWAPPED, "Swap them back.")) for site in swapped[:_MOST_SITES_NAMED]]
        return _error(faults, len(swapped))
    return InputError(
        f"no road that the truck may use is near site {quoted(sites[0].id)} or any other",
        mend=f"The roads span latitude {extent.south:.3f} to {extent.north:.3f} and longitude "
        f"{extent.west:.3f} to {extent.east:.3f}. Check the sites, and the profile's road classes.",
    )


class EdgeIndex:
    """Edges by their bounding boxes. Only the edges around a site are taken apart into segments."""

    def __init__(self, network: RoadNetwork, max_snap_m: float, near_m: float) -> None:
        self.max_snap_m, self._near_m = max_snap_m, near_m
        self._lines, self._chainage_mm = network.roads.lines, network.chainage_mm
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
        start_mm, end_mm = self._chainage_mm[start[best]], self._chainage_mm[start[best] + 1]
        chainage_mm = start_mm + np.rint(fraction[best] * (end_mm - start_mm)).astype(np.int64)
        handicap_m = self._near_m * (self._snap[edge[best]] == Snap.RELUCTANTLY)
        return Candidates(edge[best], chainage_mm, access_m[best], access_m[best] + handicap_m)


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
        int(found.chainage_mm[best]),
        float(found.access_m[best]),
        float(found.access_m[nearest]) if is_passed_over else None,
    )


@dataclass
class _Obstacles:
    """What keeps a site from the `main` part of the network: each fault, with its remedy."""

    network: RoadNetwork
    part: Ints
    main: int
    index: EdgeIndex

    def with_closure(
        self, site: Site, found: Candidates, entrance: Entrance, near_m: float
    ) -> Entrance:
        """A straight leg may stand in for `near_m` of closed road, but never for a weak bridge."""
        is_cut_off = entrance.passed_over_m is not None
        within_m = entrance.access_m + (1 if is_cut_off else -_NEARER_M)
        closure = (
            self._closures.nearest(*position(site), within_m=within_m) if within_m > 0 else None
        )
        if closure is None:
            return entrance
        roads = self.network.roads
        line = self.network.edges.line[found.edge[found.score_m.argmin()]]
        is_public = not roads.kinds[roads.lines.kind[line]].site_only
        if (
            is_cut_off
            and found.access_m.min() + _NEARER_M < entrance.access_m
            and closure.is_weak_bridge(leads_to_public_road=is_public)
            and closure in self._ends(site, found)
        ):
            return entrance._replace(closure=closure, has_road=False)
        has_road = entrance.access_m - closure.away_m <= near_m
        return entrance._replace(closure=closure, has_road=has_road)

    def blocked(self, site: Site, found: Candidates, entrance: Entrance) -> tuple[str, str]:
        assert entrance.closure
        return (
            f"is {entrance.access_m:,.0f} m from the roads that the truck can reach, because the "
            f"nearer {entrance.closure.name} is closed to it",
            f"Move it to where the truck stops, or check the --profile. {_OR_NO_ROAD}",
        )

    def island(self, site: Site, found: Candidates, entrance: Entrance) -> tuple[str, str]:
        if self.part[entrance.edge] == NO_PART:
            fault = "is by a one-way road that a truck cannot both reach and leave"
        else:
            fault = "is on an island: its roads do not lead to and from the other sites"
        if ends := [closure.name for closure in self._ends(site, found)]:
            verb = "is" if len(ends) == 1 else "are"
            fault += f", and end at {' and '.join(ends)}, which {verb} closed to the truck"
        return fault, (
            "Move it to a connected road; or connect the roads with --bridge-gaps, a wider "
            f"--margin, or a --profile that allows ferries. {_OR_NO_ROAD}"
        )

    def stranded(self, site: Site, found: Candidates, entrance: Entrance) -> tuple[str, str]:
        (lon, lat), index, extent = position(site), self.index, self.network.roads.extent
        if extent and (
            _fits_only_swapped(site, extent) or index.nearest_m(lat, lon) < index.max_snap_m
        ):
            return _SWAPPED, "Swap them back."
        nearest_m = index.nearest_m(lon, lat)
        if np.isinf(nearest_m):
            return "has only tunnels and ferries around it", "Give roads that reach it."
        closure = self._closures.nearest(lon, lat, within_m=index.max_snap_m)
        return (
            f"is {nearest_m:,.0f} m from the nearest road for the truck, "
            f"beyond --max-snap {index.max_snap_m:g}"
            + (f", and the nearer {closure.name} is closed to it" if closure else ""),
            "Check its position, or raise --max-snap.",
        )

    @cached_property
    def _closures(self) -> Closures:
        return Closures(self.network.roads)

    def _ends(self, site: Site, found: Candidates) -> list[Closure]:
        """The closures at which the roads around the site's nearest one end."""
        own = self.part[found.edge[found.score_m.argmin()]]
        if own == NO_PART:
            return []
        return self._closures.around(*position(site), self._nodes(own), self._nodes(self.main))

    def _nodes(self, part: int) -> Ints:
        lines = self.network.roads.lines
        return lines.rows(np.unique(self.network.edges.line[self.part == part])).node


def _fits_only_swapped(site: Site, extent: Box) -> bool:
    lon, lat = position(site)
    around = Box.around([extent.west, extent.east], [extent.south, extent.north], 10_000)
    return bool(around.meets(lat, lon, lat, lon) and not around.meets(lon, lat, lon, lat))


def _error(
    faults: list[tuple[Site, tuple[str, str]]], count: int, kind: type[InputError] = InputError
) -> InputError:
    """`faults` are the first of `count`."""
    named = [f"site {quoted(site.id)} {fault}" for site, (fault, _) in faults]
    problem = listed(named + [""] * (count - len(named)), len(named), separator="; ")
    return kind(problem, mend=" ".join(dict.fromkeys(mend for _, (_, mend) in faults)))
