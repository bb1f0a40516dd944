"""What the page's script needs to draw the map."""

import math
from collections.abc import Set
from typing import Any

import numpy as np

from ttcrp.itinerary import Itinerary
from ttcrp.report.content import Content
from ttcrp.report.map.geography import Geography
from ttcrp.report.map.mercator import Points, to_degrees
from ttcrp.report.map.placement import CITY_POPULATION, MARGIN_PX, layout_at, site_text
from ttcrp.report.style import MANY_TRUCKS, truck_colour
from ttcrp.report.wording import leg_tip, site_tip

TILE_SERVER = "https://tile.openstreetmap.org"

_NARROWEST_MAP_PX = 200
_DECIMALS = 5  # about 1 m
_ZOOM_STEP, _ZOOM_LEVELS = 0.5, 16


def map_data(content: Content, geography: Geography) -> dict[str, Any]:
    """Sites and lines are named by their indexes, and points are [latitude, longitude]."""
    times = content.times
    site_index = {site.id: index for index, site in enumerate(geography.sites)}
    line_index = {leg: index for index, leg in enumerate(geography.lines)}

    def route(trip: Itinerary, number: int) -> dict[str, Any]:
        stops = [
            (site_index.get(step.stop.site or ""), times.step_days(step)) for step in trip.steps
        ]
        legs = [
            {
                "step": step,
                "days": times.driving_days(trip.steps[step]),
                "line": line_index[leg],
                "isLoaded": bool(trip.steps[step - 1].load),
                "tip": leg_tip(trip.steps[step - 1], trip.steps[step]),
            }
            for step, leg in geography.routes[number].items()
        ]
        return {"truck": trip.truck, "colour": truck_colour(number), "stops": stops, "legs": legs}

    return places_data(geography, content.visited_sites(None)) | {
        "lines": [lat_lon(line) for line in geography.lines.values()],
        "routes": [route(trip, number) for number, trip in enumerate(content.trips)],
        "zoned": [index for index, site in enumerate(geography.sites) if site.zone],
        "rings": [
            (kind.name.lower(), *spot) for kind, spot, *_ in content.flags if spot and kind.has_ring
        ],
    }


def places_data(geography: Geography, visited: Set[str] = frozenset()) -> dict[str, Any]:
    """A map of land, towns and sites, with no routes."""
    basemap = geography.basemap
    return {
        "tiles": TILE_SERVER + "/{z}/{x}/{y}.png",
        "plan": lat_lon(geography.corners),
        "marginPx": MARGIN_PX,
        "cut": lat_lon(basemap.corners),
        "land": [lat_lon(ring) for ring in basemap.land],
        "towns": [
            (town.name, lat_lon(town.position), town.population >= CITY_POPULATION)
            for town in basemap.towns
        ],
        "sites": [
            {
                "id": site.id,
                "at": lat_lon(geography.positions[site.id]),
                "kind": site.kind,
                "labels": [site_text(site, has_name=has_name) for has_name in (False, True)],
                "tip": site_tip(site),
            }
            for site in geography.sites
        ],
        "layouts": _layouts(geography, visited),
        "routes": [],
        "manyTrucks": MANY_TRUCKS,
        "zoned": [],
        "rings": [],
    }


def _layouts(geography: Geography, visited: Set[str]) -> list[dict[str, Any]]:
    """From the zoom at which a phone shows the whole plan, inwards."""
    size = np.ptp(geography.corners, axis=0).max()
    first_zoom = math.floor(math.log2(_NARROWEST_MAP_PX / size))
    layouts = []
    for level in range(_ZOOM_LEVELS):
        zoom = first_zoom + level * _ZOOM_STEP
        layout = layout_at(geography, 2**zoom, visited=visited)
        layouts.append(
            {"zoom": zoom, "sites": layout.sites, "towns": layout.towns, "named": layout.has_names}
        )
    return layouts


def lat_lon(points: Points) -> Any:
    return to_degrees(points)[..., ::-1].round(_DECIMALS).tolist()
