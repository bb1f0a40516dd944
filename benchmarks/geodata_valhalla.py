"""Our truck distances beside Valhalla's (costing "truck", shortest), on real extracts.

    pip install -e ".[valhalla]"
    python -m benchmarks.geodata_valhalla [EXTRACT ...]

Sites are drawn on the public roads. Both tools get the default truck's weight and size. A pair
whose distances differ by more than 10% is put down to the first cause that fits.
"""

import argparse
import json
import os
import random
import subprocess
import time
from collections import Counter
from itertools import pairwise, permutations
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import osmium
import valhalla
from valhalla.utils.decode_polyline import decode_polyline

from ttcrp.geodata import Region, build_region
from ttcrp.geodata.earth import Box, distance_m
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
NIGHT = "2027-06-01 03:00"
LARGE = 1.1
RELAXATIONS = {
    "ignore_restrictions": "it applies a limit or a turn restriction that we do not",
    "ignore_access": "it closes a road or a gate that we leave open",
}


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


class Valhalla:
    def __init__(self, extract: Path, folder: Path) -> None:
        """Builds its tiles, which takes `build_s`. It reads only PBF, sorted by id."""
        pbf, config_file = folder / "roads.osm.pbf", folder / "valhalla.json"
        merger = osmium.MergeInputReader()
        merger.add_file(str(extract))
        with osmium.SimpleWriter(pbf) as writer:
            merger.apply(writer)
        config = valhalla.get_config(tile_extract="", tile_dir=folder)
        config["mjolnir"] |= {"concurrency": 1, "hierarchy": False, "shortcuts": False}
        config_file.write_text(json.dumps(config), encoding="utf-8")
        builder = Path(valhalla.__file__).with_name("bin") / "valhalla_build_tiles"
        started = time.perf_counter()
        command = [builder, "-c", config_file, pbf]  # It leaves a log where it runs.
        subprocess.run(command, check=True, capture_output=True, cwd=folder)
        self.build_s = time.perf_counter() - started
        self._actor = valhalla.Actor(config_file)

    def matrix_m(self, sites: list[Site]) -> Any:
        """NaN where it finds no drive."""
        places = list(map(_location, sites))
        answer = self._actor.matrix({"sources": places, "targets": places, **_costing()})
        rows = answer["sources_to_targets"]
        return 1000 * np.array([[cell["distance"] for cell in row] for row in rows], float)

    def fastest(self, origin: Site, destination: Site) -> dict[str, Any] | None:
        """Its truck as it comes, but for the weight and size."""
        return self.route(origin, destination, shortest=False)

    def route(self, origin: Site, destination: Site, **options: bool) -> dict[str, Any] | None:
        request = {
            "locations": [_location(origin), _location(destination)],
            "directions_type": "none",
        }
        try:
            return dict(self._actor.route(request | _costing(**options))["trip"]["legs"][0])
        except RuntimeError:
            return None

    def ways_and_points(self, leg: dict[str, Any]) -> tuple[list[int], Any]:
        request = {"encoded_polyline": leg["shape"], "shape_match": "walk_or_snap"}
        edges = self._actor.trace_attributes(request | _costing())["edges"]
        return [edge["way_id"] for edge in edges], decode_polyline(leg["shape"])


def _location(site: Site) -> dict[str, Any]:
    return {"lat": site.lat, "lon": site.lon, "node_snap_tolerance": 0, "minimum_reachability": 0}


def _costing(**options: bool) -> dict[str, Any]:
    truck = PROFILE.vehicle
    size = {"height": truck.height_m, "width": truck.width_m, "length": truck.length_m}
    size |= {"weight": truck.weight_t, "axle_load": truck.axle_load_t}
    if options.get("shortest", True):
        size["low_class_penalty"] = 0  # or it shuns residential streets all the same
    return {"costing": "truck", "costing_options": {"truck": {"shortest": True, **size, **options}}}


def turns_round(points: Any) -> bool:
    """Whether a line goes back to the point that it has just left."""
    steps = [one for one, following in pairwise([*points, None]) if one != following]
    return any(one == other for one, other in zip(steps, steps[2:], strict=False))


def cause(peer: Valhalla, network: RoadNetwork, ends: tuple[Site, Site], ours_m: int) -> str:
    if (leg := peer.route(*ends)) is None:
        return "Valhalla's matrix has a drive that its router does not find"
    theirs_m = 1000 * leg["summary"]["length"]
    if 1 / LARGE <= theirs_m / ours_m <= LARGE:
        return "Valhalla's matrix differs from its own route, which agrees with ours"
    if theirs_m < ours_m:
        return f"Valhalla is shorter: {short_cut(network, *peer.ways_and_points(leg))}"
    for option, words in RELAXATIONS.items():
        relaxed = peer.route(*ends, **{option: True})
        if relaxed and 1000 * relaxed["summary"]["length"] <= LARGE * ours_m:
            return f"Valhalla is longer: {words}"
    return "Valhalla is longer: no cause found"


def short_cut(network: RoadNetwork, ways: list[int], points: Any) -> str:
    roads = network.roads
    if closed := roads.closed.kind[np.isin(roads.closed.way, ways)].tolist():
        key = roads.kinds[closed[0]].closed_by.partition("=")[0]
        return f"it ignores {key}" if key else "it takes a rough track"
    if not np.isin(ways, roads.lines.way).all():
        return "it uses a class of way that our truck does not"
    if roads.column("site_only")[np.isin(roads.lines.way, ways)].any():
        return "it cuts through a site-only road"
    gates = [node for node, kind in roads.node_kinds.items() if kind.access]
    vertex, (lon, lat) = np.isin(roads.lines.node, gates), np.array(points).T[:, :, None]
    if (distance_m(lon, lat, roads.lines.lon[vertex], roads.lines.lat[vertex]) < 0.5).any():
        return "it passes a barrier or a private gate"
    return "it turns round" if turns_round(points) else "no cause found"


def compare(extract: Path, count: int, causes: Counter[str]) -> None:
    network = network_of(extract)
    sites = draw_sites(network, count)
    started = time.perf_counter()
    region: Region = build_region(sites, extract)
    ours_s = time.perf_counter() - started
    at_night_m = build_region(sites, extract, at=NIGHT, with_paths=False).distance_m
    with TemporaryDirectory() as folder:
        peer = Valhalla(extract, Path(folder))
        started = time.perf_counter()
        theirs_m = peer.matrix_m(sites)
        theirs_s = peer.build_s + time.perf_counter() - started
        ratios, turning = [], 0
        for a, b in permutations(range(count), 2):
            ours_m = region.distance_m[a][b]
            turning += turns_round(region.path(sites[a].id, sites[b].id))
            ratios.append(ratio := ours_m / theirs_m[a, b])
            if ratio > LARGE >= at_night_m[a][b] / theirs_m[a, b]:
                causes["Valhalla is shorter: it passes a ban that binds at some times"] += 1
            elif ratio > LARGE or ratio < 1 / LARGE:
                causes[cause(peer, network, (sites[a], sites[b]), ours_m)] += 1
    spread = " | ".join(f"{one:.3f}" for one in np.nanpercentile(ratios, [10, 50, 90]))
    print(
        f"| {extract.name} | {len(ratios)} | {np.isnan(ratios).sum()} | {spread} | {turning} | "
        f"{region.quality['paths_turning_round']} | {ours_s:.2f} | {theirs_s:.2f} |",
        flush=True,
    )


def parsed_options(description: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("extracts", type=Path, nargs="*", help="default: the outside data's")
    parser.add_argument("--sites", type=int, default=30)
    options = parser.parse_args()
    options.extracts = options.extracts or sorted(EXTRACTS.glob("*.osm*"))
    if not options.extracts:
        parser.error(f"there are no extracts in {EXTRACTS}: name some, or set TTCRP_DATA")
    return options


def main() -> None:
    options = parsed_options(__doc__)
    print(f"Valhalla {valhalla.__version__}\n")
    print(
        "| extract | pairs | Valhalla finds none | ours over theirs: p10 | median | p90 "
        "| we turn round | of those, as a last resort | ours, s | Valhalla, s |"
    )
    print("|---|" + "--:|" * 9)
    causes: Counter[str] = Counter()
    for extract in options.extracts:
        compare(extract, options.sites, causes)
    print("\n| pairs more than 10% apart | cause |\n|--:|---|")
    for words, pairs in causes.most_common():
        print(f"| {pairs} | {words} |")


if __name__ == "__main__":
    main()
