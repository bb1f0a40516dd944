"""A region's matrices, paths and records, measured on roads."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from os import PathLike
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from ttcrp.formats.documents import convert
from ttcrp.formats.text import StrPath
from ttcrp.geodata.building.quality import matrix_quality, road_quality
from ttcrp.geodata.earth import MM_PER_M, Box, geodesic_m
from ttcrp.geodata.network.edges import RoadNetwork, contract
from ttcrp.geodata.network.routing import Routes, route
from ttcrp.geodata.network.snapping import IslandError, no_roads_error, position
from ttcrp.geodata.network.times import TICKS_PER_S
from ttcrp.geodata.network.tracks import with_tracks_closed
from ttcrp.geodata.region.matrices import as_array, as_matrix, durations_s, straight_m
from ttcrp.geodata.region.model import OPENSTREETMAP_LICENCE, ROAD_RULES, Region, checksum
from ttcrp.geodata.roads.model import Roads
from ttcrp.geodata.roads.source import companions, read_roads
from ttcrp.geodata.rules.profile import Profile, profile_from
from ttcrp.geodata.settings import BY_ROAD, MARGIN_M, Progress, Settings
from ttcrp.geodata.traffic.model import Traffic
from ttcrp.problem import NO_ROAD, Site
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted

_ISLAND_MARGIN_TIMES = 4
_MOST_MARGIN_M = 500_000


@dataclass(kw_only=True)
class Survey:
    """Measuring between `sites` on `roads`. The fields are `build_region`'s arguments."""

    sites: tuple[Site, ...]
    roads: Any
    profile: Profile
    settings: Settings
    avoid: StrPath | None
    traffic: Traffic
    with_paths: bool
    progress: Progress
    with_names: bool = False

    def __post_init__(self) -> None:
        self._file = Path(self.roads) if isinstance(self.roads, str | PathLike) else None
        self._zones = _zones(self.avoid, self.traffic, self.sites)
        self._is_cut = False

    @classmethod
    def like(cls, region: Region, roads: Any, allowed: dict[str, bool], **others: Any) -> "Survey":
        """One under the settings and the profile that a region records, and what is `allowed`."""
        if unplaced := [site for site in region.sites if site.lat is None]:
            raise InputError(
                f"site {quoted(unplaced[0].id)} of the region has no position to measure from",
                mend="Give it lat and lon in the region's sites.csv, or leave out --roads.",
            )
        recorded = convert(region.provenance.get("settings", {}), dict[str, Any])
        return cls(
            roads=roads,
            profile=profile_from(region.provenance.get("profile")),
            settings=_settings(region, recorded | {key: True for key in allowed if allowed[key]}),
            traffic=region.traffic,
            **others,
        )

    def run(self, name: str) -> tuple[Region, RoadNetwork]:
        network, routes = self._routed()
        self.progress("Checking the matrices")
        # Rounding up keeps the triangle inequality, which rounding to the nearest would break.
        distance_m, has_road = -(-routes.length_mm // MM_PER_M), routes.has_road
        files = [self._file, *companions(self._file)] if self._file else []
        inputs = {"roads": [checksum(file) for file in files] or "a networkx graph"}
        counts = {"crossings_joined": 0, "gaps_bridged": 0} | dict(network.roads.counts)
        quality = road_quality(network, self.sites, routes)
        profile = _plain(self.profile)
        if self.settings.speed_kmh == BY_ROAD:
            assert routes.ticks is not None
            duration_s = least = -(-routes.ticks // TICKS_PER_S)
        else:
            duration_s, least = durations_s(distance_m, self.settings.speed_kmh), distance_m
            del profile["speeds"]
        quality |= matrix_quality(self.sites, distance_m, has_road, least)
        region = Region(
            name=name,
            sites=self.sites,
            distance_m=as_matrix(distance_m, has_road),
            duration_s=as_matrix(duration_s, has_road),
            licence=OPENSTREETMAP_LICENCE if network.roads.is_openstreetmap else None,
            provenance={
                "inputs": inputs | ({"avoid": checksum(self.avoid)} if self.avoid else {}),
                "settings": self.settings.recorded(),
                "counts": counts | routes.counts,
                "road_rules": _plain(ROAD_RULES),
                "profile": profile,
            },
            quality=quality,
            paths=routes.paths,
            coastline=network.roads.coastline,
            traffic=self.traffic,
        )
        return region, network

    def _routed(self) -> tuple[RoadNetwork, Routes]:
        """With the default margin, reads the roads again where a drive might swing beyond it."""
        if self.settings.margin_m != MARGIN_M:
            return self._within(self.settings.margin_m)
        # Half the sites' diagonal is enough for drives of up to 1.4 times the straight line.
        margin_m = max(MARGIN_M, float(geodesic_m(*_box(self.sites, 0))) / 2)
        try:
            network, routes = self._within(margin_m)
            if not self._is_cut or (needed_m := self._needed_m(routes, margin_m)) <= margin_m:
                return network, routes
            del network, routes
        except IslandError:
            if not self._is_cut:
                raise
            needed_m = _ISLAND_MARGIN_TIMES * margin_m
        return self._within(max(margin_m, min(needed_m, _MOST_MARGIN_M)))

    def _needed_m(self, routes: Routes, margin_m: float) -> float:
        """A drive that touches a margin m is at least hypot(2 m, the straight line) long."""
        if not routes.has_road.all():
            return _ISLAND_MARGIN_TIMES * margin_m
        rows = zip(routes.length_mm, straight_m(self.sites, self.sites), strict=True)
        return float(max(((mm / MM_PER_M) ** 2 - m**2).max() for mm, m in rows) ** 0.5 / 2)

    def _within(self, margin_m: float) -> tuple[RoadNetwork, Routes]:
        roads = self._read(margin_m)
        self.progress("Finding the junctions")
        network = contract(roads)
        return network, route(
            network,
            self.sites,
            self.settings,
            self.profile,
            avoid=self._zones,
            with_paths=self.with_paths,
            progress=self.progress,
        )

    def _read(self, margin_m: float) -> Roads:
        points = list(map(position, self.sites))
        box = _box(self.sites, max(margin_m, self.settings.max_snap_m))
        try:
            roads = read_roads(
                self._file or self.roads,
                box,
                self.profile,
                self.settings,
                self.progress,
                with_names=self.with_names,
            )
            if len(roads.lines.size):
                roads = with_tracks_closed(self._repaired(roads), points, self.profile)
            if not len(roads.lines.size):
                raise no_roads_error(self.sites, roads)
        except InputError as error:
            raise (error.in_file(self._file) if self._file else error) from None
        self._is_cut = bool(roads.counts.get("ways_beyond_the_margin"))
        return roads

    def _repaired(self, roads: Roads) -> Roads:
        asked = self.settings.join_crossings
        if not roads.has_topology if asked is None else asked:
            from ttcrp.geodata.roads.repair import join_crossings

            self.progress("Joining lines that cross")
            roads = join_crossings(roads)
        if self.settings.bridge_gaps_m:
            from ttcrp.geodata.roads.repair import bridge_gaps

            self.progress("Bridging gaps")
            roads = bridge_gaps(roads, self.settings.bridge_gaps_m)
        return roads


def _box(sites: Sequence[Site], margin_m: float) -> Box:
    return Box.around([site.lon for site in sites], [site.lat for site in sites], margin_m)


def _settings(region: Region, recorded: dict[str, Any]) -> Settings:
    """A region with its own times records no speed, so its new sites get its mean speed."""
    matrices = map(as_array, (region.distance_m, region.duration_s))
    metres, seconds = (one.sum(where=one != NO_ROAD, dtype=np.int64) for one in matrices)
    speed = {"speed_kmh": float(3.6 * metres / seconds)} if metres and seconds else {}
    names = {field.name for field in fields(Settings)}
    return convert(speed | {key: recorded[key] for key in names & recorded.keys()}, Settings)


def _zones(path: StrPath | None, traffic: Traffic, sites: Sequence[Site]) -> list[Any]:
    if not (path or traffic.zones):
        return []
    from ttcrp.geodata.roads.zones import closed_areas

    return closed_areas(path, traffic.zones, _box(sites, MARGIN_M))


def _plain(value: Any) -> Any:
    return msgspec.json.decode(msgspec.json.encode(value))
