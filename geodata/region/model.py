"""A region: sites, the matrices between them, and where both came from.

Its provenance names files without their folders, and holds no date.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ttcrp.formats.text import StrPath
from ttcrp.geodata.region.paths import Point, RoadPaths
from ttcrp.geodata.traffic.model import Traffic
from ttcrp.problem import NO_ROAD, Matrix, Site
from ttcrp.problem.display import summary_html
from ttcrp.problem.errors import InputError

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame

Coastline = tuple[tuple[Point, ...], ...]
"""Lines with the land on their left, as OpenStreetMap draws them."""
OPENSTREETMAP_LICENCE = (
    "Road data © OpenStreetMap contributors, under the Open Database License 1.0 (ODbL): "
    "https://www.openstreetmap.org/copyright"
)

ROAD_RULES = {
    "version": 3,
    "distances_may_differ_from_version_2_because": [
        "a road that is ever closed, or whose limit cannot be read, is site-only",
        "so is a road or gate outside its opening_hours, or a height restrictor of no height",
        "a turn that is ever banned is banned",
        "hours that never end, and limits on bogies, close a road",
        "motorcar=yes opens a road that motor_vehicle=no would close",
        "a rough track serves only for the last stretch to a site",
        "no path crosses a zone that is to be avoided",
        "the margin widens where a drive may swing beyond it",
    ],
}
"""How roads are read and driven. A region that records none was built under version 1."""


@dataclass(frozen=True, kw_only=True)
class Region:
    """Sites with whole metres and whole seconds between them; rows are origins.

    Both matrices hold `ttcrp.problem.NO_ROAD` for a pair that cannot be driven. Past 1,000 sites
    their rows are arrays that equal tuples.
    `provenance` (inputs, settings, counts) and `quality` (snap distances, detours, warnings) are
    plain data for people to read, and may gain keys in later releases. `coastline` is that of
    an OpenStreetMap extract, as (longitude, latitude) lines with the land on their left.
    `traffic` holds its speeds by the hour and its zones, which the matrices leave out.
    """

    name: str
    sites: tuple[Site, ...]
    distance_m: Matrix
    duration_s: Matrix
    licence: str | None = None
    provenance: Mapping[str, Any] = field(default_factory=dict)
    quality: Mapping[str, Any] = field(default_factory=dict)
    paths: RoadPaths | None = None
    coastline: Coastline = ()
    traffic: Traffic = field(default_factory=Traffic)

    def __repr__(self) -> str:
        return f"<Region {self.name!r}: {len(self.sites)} sites>"

    def _repr_html_(self) -> str:
        from ttcrp.geodata.region.summary import facts, heading, warnings

        said = {f"Warning {number}": one for number, one in enumerate(warnings(self), 1)}
        return summary_html(heading(self), facts(self) | said)

    @cached_property
    def site_index(self) -> Mapping[str, int]:
        """Each site's row and column in the matrices."""
        return {site.id: index for index, site in enumerate(self.sites)}

    def path(self, origin: str, destination: str) -> tuple[Point, ...] | None:
        """The drive between two sites, named by id, as (longitude, latitude) points.

        None if there is no road, or if the region holds no geometry for one of these sites.
        """
        row, column = self.site_index.get(origin), self.site_index.get(destination)
        if row is None or column is None or self.distance_m[row][column] == NO_ROAD:
            return None
        return self.paths.between(origin, destination) if self.paths else None

    def sites_frame(self) -> "GeoDataFrame":
        """The sites by id, as points in WGS 84. One without a position has no geometry."""
        from geopandas import GeoDataFrame
        from shapely import Point

        rows = [
            (site.id, site.kind.value, site.name, site.lat, site.lon, site.estimated)
            for site in self.sites
        ]
        points = [None if site.lat is None else Point(site.lon, site.lat) for site in self.sites]
        columns = ["id", "kind", "name", "lat", "lon", "estimated"]
        return GeoDataFrame(rows, columns=columns, geometry=points, crs=4326).set_index("id")

    def distance_frame(self) -> "DataFrame":
        """The metres from each site (row) to each (column), by id; NaN where there is no road."""
        return self._frame(self.distance_m)

    def duration_frame(self) -> "DataFrame":
        """The seconds, laid out as in `distance_frame`."""
        return self._frame(self.duration_s)

    def _frame(self, matrix: Matrix) -> "DataFrame":
        import numpy as np
        import pandas as pd

        ids = list(self.site_index)
        table = pd.DataFrame(np.array(matrix), pd.Index(ids, name="from"), pd.Index(ids, name="to"))
        lacks_road = table == NO_ROAD
        return table.mask(lacks_road) if lacks_road.any(axis=None) else table


def with_warnings(quality: Mapping[str, Any], warnings: Sequence[str]) -> dict[str, Any]:
    """`quality`, which may have been edited by hand, with more warnings."""
    before = quality.get("warnings")
    return {**quality, "warnings": [*(before if isinstance(before, list) else ()), *warnings]}


def with_credit(licence: str | None, credit: str | None) -> str | None:
    """A region's licence, with one more credit unless it has that already."""
    if not credit or credit in (licence or ""):
        return licence or None
    return f"{licence}; {credit}" if licence else credit


def checksum(path: StrPath, data: bytes | None = None) -> dict[str, Any]:
    """A file's name and SHA-256. Give `data` if its bytes were read already."""
    if data is not None:
        digest = hashlib.sha256(data)
    else:
        try:
            with Path(path).open("rb") as stream:
                digest = hashlib.file_digest(stream, "sha256")
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", file=path) from None
    return {"file": printable_name(Path(path).name), "sha256": digest.hexdigest()}


def printable_name(name: str) -> str:
    """A file's name may hold bytes that are no text."""
    return "".join(letter if letter.isprintable() else "?" for letter in name)
