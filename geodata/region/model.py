"""A region: sites, the matrices between them, and where both came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ttcrp.geodata.region.paths import Point, RoadPaths
from ttcrp.problem import Matrix, Site

Coastline = tuple[tuple[Point, ...], ...]
"""Lines with the land on their left, as OpenStreetMap draws them."""


@dataclass(frozen=True, kw_only=True)
class Region:
    """Sites with whole metres and whole seconds between them; rows are origins.

    `provenance` (inputs, settings, counts) and `quality` (snap distances, detours, warnings) are
    plain data for people to read, and may gain keys in later releases. `coastline` is that of
    an OpenStreetMap extract, as (longitude, latitude) lines with the land on their left.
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

    def __repr__(self) -> str:
        return f"<Region {self.name!r}: {len(self.sites)} sites>"

    def path(self, origin: str, destination: str) -> tuple[Point, ...] | None:
        """The drive between two sites, named by id, as (longitude, latitude) points.

        None if the region holds no road geometry, or none for one of these sites.
        """
        return self.paths.between(origin, destination) if self.paths else None


def with_warnings(quality: Mapping[str, Any], warnings: Sequence[str]) -> dict[str, Any]:
    """`quality`, which may have been edited by hand, with more warnings."""
    before = quality.get("warnings")
    return {**quality, "warnings": [*(before if isinstance(before, list) else ()), *warnings]}
