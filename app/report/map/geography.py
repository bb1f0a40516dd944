"""Where sites and legs lie, on the plane of `mercator.py`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
import shapely

from ttcrp.itinerary import Itinerary
from ttcrp.problem import InputError, Instance, Site
from ttcrp.report.map.basemap import Basemap, basemap_around
from ttcrp.report.map.mercator import Points, beside, to_plane

if TYPE_CHECKING:
    from ttcrp.geodata import Region

Leg = tuple[str, str]

_SAME_PLACE_DEGREES = 1e-4
_LEAST_SIZE = 0.005  # about 800 m, for a map of one site
_FINEST_DETAIL = 1 / 20_000
_ARC_POINTS, _ARC_BULGE = 13, 0.07


@dataclass(frozen=True, kw_only=True)
class Geography:
    """`routes` holds each itinerary's legs, by the index of the step that they lead to.

    `roads` has the longitudes and latitudes of those legs whose road is known. `coast` is the
    region's own coastline, if it has one.
    """

    sites: Sequence[Site]
    positions: Mapping[str, Points]
    routes: Sequence[Mapping[int, Leg]]
    roads: Mapping[Leg, Sequence[tuple[float, float]]]
    coast: Sequence[Points]
    note: str
    region_credit: str
    also_in_view: Sequence[Points] = ()

    @cached_property
    def lines(self) -> dict[Leg, Points]:
        """Each leg as it is drawn: along its road, or else as an arc."""
        positions = np.array(list(self.positions.values()))
        tolerance = np.ptp(positions, axis=0).max() * _FINEST_DETAIL

        def line(leg: Leg) -> Points:
            origin, destination = (self.positions[site] for site in leg)
            if leg not in self.roads:
                return _arc(origin, destination)
            road = shapely.LineString(beside(to_plane(self.roads[leg]), origin[0]))
            return np.array(road.simplify(tolerance, preserve_topology=False).coords)

        return {leg: line(leg) for leg in _distinct(self.routes)}

    @cached_property
    def corners(self) -> Points:
        """The least and the greatest point of all sites and legs."""
        points = np.vstack([*self.positions.values(), *self.lines.values(), *self.also_in_view])
        low, high = points.min(axis=0), points.max(axis=0)
        lacking = np.maximum(_LEAST_SIZE - (high - low), 0)
        return np.array([low - lacking / 2, high + lacking / 2])

    @cached_property
    def basemap(self) -> Basemap:
        return basemap_around(self.corners, self.coast)


def geography_of(
    instance: Instance, trips: Sequence[Itinerary], region: "Region | None"
) -> Geography | None:
    """None if no site has coordinates."""
    degrees = _degrees(instance.sites)
    if not degrees:
        return None
    positions = to_plane(list(degrees.values()))
    routes = [_legs(trip, degrees) for trip in trips]
    legs = _distinct(routes)
    roads = _roads(legs, degrees, region) if region else {}
    notes = [_legs_note(len(roads), len(legs))]
    if unplaced := len(instance.sites) - len(degrees):
        notes.append(f"Sites left out for lack of coordinates: {unplaced:,}.")
    coast = [beside(to_plane(line), positions[0, 0]) for line in region.coastline] if region else []
    notes.append("The coast is the extract's, where it has one." if coast else "Coasts are rough.")
    licence = region.licence or "" if region and (roads or coast) else ""
    return Geography(
        sites=[site for site in instance.sites if site.id in degrees],
        positions=dict(zip(degrees, beside(positions, positions[0, 0]), strict=True)),
        routes=routes,
        roads=roads,
        coast=coast,
        note=" ".join(filter(None, notes)),
        region_credit="" if licence in (instance.comment or "") else licence,
    )


def _degrees(sites: Sequence[Site]) -> dict[str, tuple[float, float]]:
    return {s.id: (s.lon, s.lat) for s in sites if s.lon is not None and s.lat is not None}


def _legs(trip: Itinerary, degrees: Mapping[str, object]) -> dict[int, Leg]:
    placed = [
        (number, step.site.id)
        for number, step in enumerate(trip.steps)
        if step.site and step.site.id in degrees
    ]
    return {number: (a, b) for (_, a), (number, b) in pairwise(placed) if a != b}


def _distinct(routes: Sequence[Mapping[int, Leg]]) -> list[Leg]:
    """In order of origin, in which `Region.path` is quickest."""
    return sorted({leg for route in routes for leg in route.values()})


def _arc(origin: Points, destination: Points) -> Points:
    """It bends to the driver's right, so that the way there and the way back lie apart."""
    share = np.linspace(0, 1, _ARC_POINTS)[:, np.newaxis]
    east, south = ahead = destination - origin
    bulge = 4 * _ARC_BULGE * share * (1 - share) * np.array([-south, east])
    return np.asarray(origin + share * ahead + bulge, np.float64)


def _roads(
    legs: Sequence[Leg], degrees: Mapping[str, tuple[float, float]], region: "Region"
) -> dict[Leg, Sequence[tuple[float, float]]]:
    """Ids such as P1 are common to many regions, so a site must lie at the same place too."""
    shared = {
        site
        for site, point in _degrees(region.sites).items()
        if site in degrees and math.dist(point, degrees[site]) < _SAME_PLACE_DEGREES
    }
    if not shared:
        raise InputError(
            f"the region {region.name} has none of the instance's sites",
            mend="Name the region that the instance was made on, or leave out --region.",
        )
    return {leg: path for leg in legs if shared.issuperset(leg) and (path := region.path(*leg))}


def _legs_note(on_roads: int, legs: int) -> str:
    if legs == 0:
        return ""
    if on_roads == 0:
        return "Arcs join the stops; their lengths come from the instance's matrix."
    return "Legs follow the roads" + ("." if on_roads == legs else " where the region has them.")
