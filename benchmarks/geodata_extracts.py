"""The real extracts of the outside data, and random sites on them."""

import os
import random
from pathlib import Path

import numpy as np

from ttcrp.geodata.earth import Box
from ttcrp.geodata.network.edges import RoadNetwork, contract
from ttcrp.geodata.network.restrictions import binding_restrictions
from ttcrp.geodata.network.routing import strong_parts
from ttcrp.geodata.network.tracks import with_tracks_closed
from ttcrp.geodata.roads.source import read_roads
from ttcrp.geodata.rules.profile import read_profile
from ttcrp.geodata.rules.tags import Snap
from ttcrp.geodata.settings import Settings, silent
from ttcrp.problem import Site, SiteKind

EXTRACTS = Path(os.environ.get("TTCRP_DATA", "../shared/data"), "osm")
PROFILE = read_profile()


def network_of(extract: Path) -> RoadNetwork:
    roads = read_roads(extract, Box(-180, -90, 180, 90), PROFILE, Settings(), silent)
    return contract(with_tracks_closed(roads, [], PROFILE))


def draw_sites(network: RoadNetwork, count: int) -> list[Site]:
    """At the middles of ordinary public roads, in the largest part of the network."""
    part, edges = strong_parts(network, binding_restrictions(network)), network.edges
    is_usable = (part == np.bincount(part[part >= 0]).argmax()) & ~network.column("site_only")
    is_usable &= (network.column("snap") == Snap.FREELY) & (edges.end_mm - edges.start_mm > 20_000)
    drawn = random.Random(0).sample(np.flatnonzero(is_usable).tolist(), count)
    lon, lat = network.points_at((edges.start_mm[drawn] + edges.end_mm[drawn]) // 2)
    return [
        Site(id=f"S{number}", kind=SiteKind.WAREHOUSE, lon=round(x, 7), lat=round(y, 7))
        for number, (x, y) in enumerate(zip(lon.tolist(), lat.tolist(), strict=True))
    ]
