"""Land and towns around a plan, cut from the bundled map of the world."""

import gzip
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate

from ttcrp.report.coast import with_coast
from ttcrp.report.mercator import WORLD, Points, beside, to_plane

CREDIT = "Land: Natural Earth. Towns: GeoNames, CC BY 4.0."

# The cut reaches this far from the plan's middle, so that a wide screen shows no edge of it.
_REACH_IN_PLANS, _LEAST_REACH = 2.5, 0.4
_FINEST_DETAIL = 1 / 4000
_MOST_TOWNS_NEAR, _MOST_TOWNS_FAR = 120, 80


class Town(NamedTuple):
    name: str
    position: Points
    population: int


@dataclass(frozen=True, kw_only=True)
class Basemap:
    """`land` is closed rings, of which holes run the other way. The largest towns come first."""

    corners: Points
    land: Sequence[Points]
    towns: Sequence[Town]


def basemap_around(corners: Points, coast: Sequence[Points] = ()) -> Basemap:
    """`corners` are the least and the greatest point of what the map must show.

    `coast` is lines with the land on their left, which replace the bundled coast near them.
    """
    middle, size = corners.mean(axis=0), float(np.ptp(corners, axis=0).max())
    reach = min(max(_REACH_IN_PLANS * size, _LEAST_REACH), WORLD)
    cut = np.array([middle - reach, middle + reach])
    land = _land(cut)
    if coast:
        land = with_coast(land, coast, cut)
    rings = shapely.get_rings(shapely.orient_polygons(shapely.get_parts(land)))
    return Basemap(
        corners=cut,
        land=[shapely.get_coordinates(ring) for ring in rings],
        towns=_towns(middle, size, reach),
    )


def _land(corners: Points) -> shapely.Geometry:
    pieces = []
    for turn in (-WORLD, 0, WORLD):
        cut = shapely.clip_by_rect(_world_land(), *(corners - (turn, 0)).flat)
        simple = shapely.simplify(shapely.get_parts(cut), np.ptp(corners[:, 0]) * _FINEST_DETAIL)
        pieces += [translate(piece, turn) for piece in simple]
    return shapely.make_valid(
        shapely.MultiPolygon(pieces), method="structure", keep_collapsed=False
    )


def _towns(middle: Points, size: float, reach: float) -> list[Town]:
    names, positions, thousands = _world_towns()
    positions = beside(positions, middle[0])
    away = np.abs(positions - middle).max(axis=1)
    near = np.flatnonzero(away <= 0.75 * size)[:_MOST_TOWNS_NEAR]
    far = np.flatnonzero((away > 0.75 * size) & (away <= reach))[:_MOST_TOWNS_FAR]
    return [Town(names[at], positions[at], 1000 * thousands[at]) for at in sorted([*near, *far])]


@cache
def _world_land() -> list[shapely.Polygon]:
    stored = _stored("land.json.gz")

    def ring(steps: list[list[int]]) -> Points:
        return to_plane(np.cumsum(steps, axis=1).T * stored["cell_degrees"] + stored["origin"])

    return [
        shapely.Polygon(ring(shell), [ring(hole) for hole in holes])
        for shell, *holes in stored["polygons"]
    ]


@cache
def _world_towns() -> tuple[list[str], Points, list[int]]:
    stored = _stored("towns.json.gz")
    order = np.argsort(np.negative(stored["thousands"]), kind="stable")
    positions = to_plane(np.column_stack([stored["lon"], stored["lat"]]))[order]
    return [stored["name"][at] for at in order], positions, [stored["thousands"][a] for a in order]


def _stored(name: str) -> Any:
    return json.loads(gzip.decompress(files(__package__).joinpath("assets", name).read_bytes()))
