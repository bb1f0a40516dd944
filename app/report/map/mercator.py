"""Web Mercator, the plane of Leaflet and OpenStreetMap, in which the figure is drawn too.

The unit is a pixel at zoom 0, where the world is 256 wide; y grows southwards. Each level of zoom
doubles the scale.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

Points = NDArray[np.float64]
"""A point, or rows of points."""

WORLD = 256
_EQUATOR_KM = 40_075
_LAST_LATITUDE = 85.05


def to_plane(lon_lat: ArrayLike) -> Points:
    lon, lat = np.asarray(lon_lat, np.float64).T
    north = np.arcsinh(np.tan(np.radians(np.clip(lat, -_LAST_LATITUDE, _LAST_LATITUDE))))
    return np.stack([WORLD * lon / 360, -WORLD * north / math.tau], axis=-1)


def to_degrees(points: ArrayLike) -> Points:
    """Longitudes and latitudes. A point east of the date line has a longitude above 180."""
    x, y = np.asarray(points, np.float64).T / WORLD
    return np.stack([x * 360, np.degrees(np.arctan(np.sinh(-y * math.tau)))], axis=-1)


def beside(points: Points, x: float) -> Points:
    """Moved by whole turns of the earth to lie near `x`, so that the date line splits no map."""
    moved = points.copy()
    moved[..., 0] -= np.round((points[..., 0] - x) / WORLD) * WORLD
    return moved


def km_per_unit(y: float) -> float:
    return _EQUATOR_KM / WORLD / math.cosh(y / WORLD * math.tau)
