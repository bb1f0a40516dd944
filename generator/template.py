"""A recipe as a file to edit, with each key explained."""

from datetime import datetime

import yaml

from ttcrp.generator.recipe import Recipe
from ttcrp.generator.recipe_files import recipe_data

_EXAMPLE_SIZES = [20, 100]
_EXPLANATIONS = {
    "version": "of the recipe format",
    "preset": "paper or published: gives the keys that are left out",
    "region": "a region folder, relative to this file; null is North Vietnam",
    "sizes": "numbers of requests, the X of N-X-Y",
    "replicas": "instances of each size",
    "replicas_by_size": "exceptions, such as {1000: 2}",
    "seed": "the same seed gives the same bytes",
    "mix": "weights of inbound and outbound, full and empty",
    "share_40ft": "of all requests",
    "share_drops": "of deliveries to warehouses",
    "share_empties_at_ports": "of IE and OE requests; the rest are at warehouses",
    "windows": "paper or published: which ends have windows, and how they are drawn",
    "start": "windows open from this moment...",
    "horizon_h": "...and for this long",
    "window_h": "the width of a window",
    "port_slack_h": "the most that a port's window lies beyond the drive from its warehouse's",
    "truck_lead_h": "trucks are available this long before the start",
    "service_min": "at each pickup and delivery",
    "trailer_pickup_min": "to hitch a trailer",
    "trailer_return_min": "to leave it at a depot",
    "trucks_per_request": "one ratio, or a range to draw from",
    "trucks_by_size": "exact counts that replace the ratio, such as {100: 12}",
    "trailers_per_truck": "trailers are this many for each truck...",
    "trailers_per_drop": "...and this many for each drop",
    "empties_per_oe": "empties in stock for each OE request of their size",
    "truck_ends": "home, or any depot",
    "trailer_returns": "home, or any depot",
    "travel_measure": "distance or time",
    "plant_witness": "true makes all requests servable together, and writes the proof",
}


def recipe_text(recipe: Recipe) -> str:
    data = recipe_data(recipe) | {"sizes": list(recipe.sizes) or _EXAMPLE_SIZES}
    lines = [
        f"{f'{key}: {_inline(value)}':<34}  # {_EXPLANATIONS[key]}\n" for key, value in data.items()
    ]
    return "".join(lines)


def _inline(value: object) -> str:
    if isinstance(value, datetime):
        return str(value)
    listed = yaml.safe_dump([value], default_flow_style=True, sort_keys=False, width=10**6)
    return listed.strip()[1:-1]
