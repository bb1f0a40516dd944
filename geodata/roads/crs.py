"""Coordinates in any system, as WGS 84 degrees."""

from typing import Any

import numpy as np
import pyproj

from ttcrp.geodata.earth import Floats
from ttcrp.problem.errors import InputError


def to_degrees(x: Floats, y: Floats, crs: Any) -> tuple[Floats, Floats]:
    """Longitudes and latitudes. With no `crs`, the coordinates must be those already."""
    lon, lat = x, y
    if crs is not None:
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
