"""Land from a region's own coastline, which is far finer than the bundled map's.

An extract's coastline stops wherever the extract does, so it encloses nothing. A grid therefore
cuts the area into small faces. One that touches the coast is land if it lies to its left, as
OpenStreetMap draws it, and one that is merely near takes after the nearest that touches.
"""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from ttcrp.report.mercator import Points, km_per_unit

_GRID_LINES = 81
_REACH_KM = 5  # about as far as the bundled coast can be off
_FINEST_DETAIL = 1 / 15_000
_ASIDE = 1e-7  # about 2 cm

Shapes = NDArray[np.object_]


def with_coast(
    land: shapely.Geometry, coast: Sequence[Points], corners: Points
) -> shapely.Geometry:
    """`land` within `corners`, redrawn near the lines of `coast`."""
    lines = shapely.clip_by_rect(shapely.MultiLineString(list(coast)), *corners.flat)
    if lines.is_empty:
        return land
    reach = _REACH_KM / km_per_unit(corners[:, 1].mean())
    area = np.clip(np.reshape(lines.bounds, (2, 2)) + np.array([[-reach], [reach]]), *corners)
    lines = lines.simplify(np.ptp(area, axis=0).max() * _FINEST_DETAIL)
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
