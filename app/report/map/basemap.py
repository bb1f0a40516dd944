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
from numpy.typing import NDArray
from shapely.affinity import translate

from ttcrp.report.map.mercator import WORLD, Points, beside, km_per_unit, to_plane

CREDIT = "Land: Natural Earth. Towns: GeoNames, CC BY 4.0."

# The cut reaches this far from the plan's middle, so that a wide screen shows no edge of it.
_REACH_IN_PLANS, _LEAST_REACH = 2.5, 0.4
_FINEST_DETAIL = 1 / 4000
_MOST_TOWNS_NEAR, _MOST_TOWNS_FAR = 120, 80

_GRID_LINES = 81
_REACH_KM = 5  # about as far as the bundled coast can be off
_FINEST_COAST = 1 / 15_000
_ASIDE = 1e-7  # about 2 cm

Shapes = NDArray[np.object_]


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
        land = _with_coast(land, coast, cut)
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
    return json.loads(gzip.decompress(files("ttcrp.report").joinpath("assets", name).read_bytes()))


def _with_coast(
    land: shapely.Geometry, coast: Sequence[Points], corners: Points
) -> shapely.Geometry:
    """`land` within `corners`, redrawn near the lines of a region's own, finer `coast`.

    An extract's coastline stops wherever the extract does, so it encloses nothing. A grid therefore
    cuts the area into small faces. One that touches the coast is land if it lies to its left, as
    OpenStreetMap draws it, and one that is merely near takes after the nearest that touches.
    """
    lines = shapely.clip_by_rect(shapely.MultiLineString(list(coast)), *corners.flat)
    if lines.is_empty:
        return land
    reach = _REACH_KM / km_per_unit(corners[:, 1].mean())
    area = np.clip(np.reshape(lines.bounds, (2, 2)) + np.array([[-reach], [reach]]), *corners)
    lines = lines.simplify(np.ptp(area, axis=0).max() * _FINEST_COAST)
    grid = _grid(area)
    faces = shapely.get_parts(shapely.polygonize([lines.union(grid)]))
    landward = _landward(faces, shapely.get_parts(lines.difference(grid)))
    touching, apart = np.flatnonzero(landward), np.flatnonzero(landward == 0)
    near, nearest = shapely.STRtree(faces[touching]).query_nearest(
        shapely.centroid(faces[apart]), max_distance=reach, all_matches=False
    )
    landward[apart[near]] = landward[touching[nearest]]
    redrawn = shapely.union_all(faces[landward != 0])
    return shapely.union_all([land.difference(redrawn), *faces[landward > 0]])


def _grid(corners: Points) -> shapely.MultiLineString:
    (west, north), (east, south) = corners
    downs = [[(x, north), (x, south)] for x in np.linspace(west, east, _GRID_LINES)]
    acrosses = [[(west, y), (east, y)] for y in np.linspace(north, south, _GRID_LINES)]
    return shapely.MultiLineString(downs + acrosses)


def _landward(faces: Shapes, lines: Shapes) -> NDArray[np.float64]:
    """For each face, the length of coast that has it on the left, less that on the right.

    The lines must be split where they cross the grid.
    """
    points, line_of = shapely.get_coordinates(lines, return_index=True)
    is_segment = line_of[1:] == line_of[:-1]
    starts, steps = points[:-1][is_segment], np.diff(points, axis=0)[is_segment]
    lengths = np.hypot(*steps.T)
    left = steps[:, ::-1] * (1, -1) / np.maximum(lengths, _ASIDE)[:, np.newaxis]
    tree = shapely.STRtree(faces)
    landward = np.zeros(len(faces))
    for side in (1, -1):
        probes = shapely.points(starts + steps / 2 + side * _ASIDE * left)
        segments, found = tree.query(probes, predicate="within")
        np.add.at(landward, found, side * lengths[segments])
    return landward
