"""Positions, lengths and boxes on the WGS 84 ellipsoid, for whole arrays at once."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.problem.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]

MM_PER_M = 1000
_EQUATOR_DEGREE_M = 6_378_137 * np.pi / 180
_MEAN_DIAMETER_M = 2 * 6_371_009
_ECCENTRICITY_SQUARED = 0.00669437999014


def degree_m(lat: Any) -> tuple[Any, Any]:
    """The length of a degree of longitude, and of one of latitude, at a latitude."""
    cosine = np.cos(np.radians(lat))
    squash = 1 - _ECCENTRICITY_SQUARED * (1 - cosine**2)
    across = _EQUATOR_DEGREE_M / np.sqrt(squash)
    return across * cosine, across * (1 - _ECCENTRICITY_SQUARED) / squash


def distance_m(lon: Any, lat: Any, other_lon: Any, other_lat: Any) -> Floats:
    """Distances between near points: within 1 cm of the geodesic at 10 km, outside polar lands."""
    east_m, north_m = degree_m((lat + other_lat) / 2)
    across = np.abs(other_lon - lon)
    across = np.minimum(across, 360 - across)
    return np.asarray(np.hypot(across * east_m, (other_lat - lat) * north_m))


def geodesic_m(lon: Any, lat: Any, other_lon: Any, other_lat: Any) -> Floats:
    """Distances between any points: the chord, bent round the earth. Within 0.01% at 3,000 km."""
    ends = zip(_in_space(lon, lat), _in_space(other_lon, other_lat), strict=True)
    chord_m = np.sqrt(sum((one - other) ** 2 for one, other in ends))
    return np.asarray(_MEAN_DIAMETER_M * np.arcsin(np.minimum(chord_m / _MEAN_DIAMETER_M, 1)))


def _in_space(lon: Any, lat: Any) -> tuple[Any, Any, Any]:
    east, north = np.radians(lon), np.radians(lat)
    squash = 1 - _ECCENTRICITY_SQUARED * np.sin(north) ** 2
    radius_m = np.degrees(_EQUATOR_DEGREE_M) / np.sqrt(squash)
    across_m = radius_m * np.cos(north)
    up_m = radius_m * (1 - _ECCENTRICITY_SQUARED) * np.sin(north)
    return across_m * np.cos(east), across_m * np.sin(east), up_m


def nearest_fraction(x: Floats, y: Floats, dx: Floats, dy: Floats) -> Floats:
    """How far along each segment, from (x, y) by (dx, dy), lies its point nearest the origin."""
    return np.asarray(np.clip(-(x * dx + y * dy) / np.maximum(dx * dx + dy * dy, 1e-12), 0, 1))


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, lon: Any, lat: Any, margin_m: float = 0) -> "Box":
        """The smallest box that holds these points and all within `margin_m` of them."""
        up = margin_m / degree_m(0)[1]
        south, north = float(np.min(lat) - up), float(np.max(lat) + up)
        across = margin_m / degree_m(min(max(-south, north), 89.9))[0]
        return cls(float(np.min(lon) - across), south, float(np.max(lon) + across), north)

    def meets(self, west: Any, south: Any, east: Any, north: Any) -> Flags:
        """Which of these boxes overlap this one."""
        across = (west <= self.east) & (east >= self.west)
        return np.asarray(across & (south <= self.north) & (north >= self.south))


def to_degrees(x: Floats, y: Floats, crs: Any) -> tuple[Floats, Floats]:
    """Longitudes and latitudes. With no `crs`, the coordinates must be those already."""
    lon, lat = x, y
    if crs is not None:
        import pyproj

        try:
            transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        except pyproj.exceptions.ProjError:
            raise InputError(
                f"{str(crs)[:60]!r} is not a known coordinate system",
                mend="Name it like --crs EPSG:32648.",
            ) from None
        lon, lat = transformer.transform(x, y)
    outside = np.flatnonzero(~((np.abs(lon) <= 180) & (np.abs(lat) <= 90)))
    if len(outside):
        point = f"({x.flat[outside[0]]:.10g}, {y.flat[outside[0]]:.10g})"
        raise InputError(
            f"the point {point} is no longitude and latitude",
            mend="Check their order, or name the coordinate system, like --crs EPSG:32648.",
        )
    return lon, lat
