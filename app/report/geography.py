"""Where sites and legs lie, in kilometres on a plane that touches the earth at their middle."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ttcrp.itinerary import Itinerary
from ttcrp.problem import InputError, Instance, Site

if TYPE_CHECKING:
    from ttcrp.geodata import Region

Points = NDArray[np.float64]
Leg = tuple[str, str]

_KM_PER_DEGREE = 111.2
_SAME_PLACE_DEGREES = 1e-4
_GAP = np.full((1, 2), np.nan)


@dataclass(frozen=True, kw_only=True)
class Geography:
    """`routes` holds a line for each itinerary, with a row of NaN between its legs."""

    sites: Sequence[Site]
    positions_km: Mapping[str, Points]
    routes: Sequence[Points]
    note: str


def geography_of(
    instance: Instance, trips: Sequence[Itinerary], region: "Region | None"
) -> Geography | None:
    """None if no site has coordinates."""
    degrees = _degrees(instance.sites)
    if not degrees:
        return None
    plane = _Plane(list(degrees.values()))
    legs_of_trips = [_legs(trip, degrees) for trip in trips]
    legs = sorted({leg for legs in legs_of_trips for leg in legs})  # by origin, for Region.path
    roads = _roads(legs, degrees, region) if region else {}
    lines = {leg: plane.km(roads.get(leg) or [degrees[site] for site in leg]) for leg in legs}
    notes = [_legs_note(len(roads), len(legs))]
    if unplaced := len(instance.sites) - len(degrees):
        notes.append(f"Sites left out for lack of coordinates: {unplaced:,}.")
    if region and roads and region.licence and region.licence not in (instance.comment or ""):
        notes.append(region.licence)
    return Geography(
        sites=[site for site in instance.sites if site.id in degrees],
        positions_km={site: plane.km(point) for site, point in degrees.items()},
        routes=[
            np.vstack([_GAP, *(part for leg in legs for part in (lines[leg], _GAP))])
            for legs in legs_of_trips
        ],
        note=" ".join(filter(None, notes)),
    )


class _Plane:
    def __init__(self, points: Sequence[tuple[float, float]]) -> None:
        self._first_lon = points[0][0]
        middle_lat = sum(lat for _, lat in points) / len(points)
        self._km_per_degree = _KM_PER_DEGREE * np.array([math.cos(math.radians(middle_lat)), 1])

    def km(self, lon_lat: ArrayLike) -> Points:
        degrees = np.array(lon_lat, np.float64)
        degrees[..., 0] = (degrees[..., 0] - self._first_lon + 180) % 360 - 180  # the date line
        return np.asarray(degrees * self._km_per_degree, np.float64)


def _degrees(sites: Sequence[Site]) -> dict[str, tuple[float, float]]:
    return {s.id: (s.lon, s.lat) for s in sites if s.lon is not None and s.lat is not None}


def _legs(trip: Itinerary, degrees: Mapping[str, object]) -> list[Leg]:
    sites = [step.site.id for step in trip.steps if step.site and step.site.id in degrees]
    return list(dict.fromkeys(leg for leg in pairwise(sites) if leg[0] != leg[1]))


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
        return "Legs are drawn straight; their lengths come from the instance's matrix."
    return "Legs follow the roads" + ("." if on_roads == legs else " where the region has them.")
