"""The times of `--speed road` beside those of Valhalla's truck, and what such a build costs.

    pip install -e ".[valhalla]"
    python -m benchmarks.geodata_speeds [EXTRACT ...]

Sites are drawn as in geodata_valhalla.py. Valhalla has its own defaults, but for the truck's weight
and size. A pair whose times differ by more than 25% is put down to the first cause that fits.
"""

import json
from collections import Counter
from itertools import pairwise, permutations, product
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks import geodata
from benchmarks.geodata_valhalla import (
    NIGHT,
    PROFILE,
    Valhalla,
    draw_sites,
    network_of,
    parsed_options,
    short_cut,
)
from ttcrp.geodata import Region, build_region, propose_sites
from ttcrp.geodata.earth import distance_m
from ttcrp.geodata.sites.lists import sites_csv_bytes
from ttcrp.problem import SiteKind

LARGE, OTHER_ROUTE = 1.25, 1.1
PAIRS_OF_BUILDS = 3
GRIDS = ((2_000_000, 55), (2_000_000, 500))  # nodes and sites
TIMED_BAN = "Valhalla passes a ban that binds at some times"
# Each is a change to our profile, under which we may agree with Valhalla.
TRIALS = {
    TIMED_BAN: {"at": NIGHT},
    "we slow down on setts and unpaved roads": {
        "speeds": {"surface_kmh": dict.fromkeys(PROFILE.speeds.surface_kmh, 1000)}
    },
    "we lose more at signals and turns": {"speeds": {"signal_s": 0, "turn_s": 0, "junction_s": 0}},
}


def compare_times(extract: Path, count: int, folder: Path, causes: Counter[str]) -> None:
    network = network_of(extract)
    sites, peer = draw_sites(network, count), Valhalla(extract, folder)

    def built(profile: object) -> Region:
        (folder / "profile.yaml").write_text(json.dumps(profile), encoding="utf-8")
        return build_region(sites, extract, speed_kmh="road", profile=folder / "profile.yaml")

    ours, ratios = built({}), []
    trials_s = {words: built(profile).duration_s for words, profile in TRIALS.items()}
    for a, b in permutations(range(count), 2):
        if (leg := peer.fastest(sites[a], sites[b])) is None:
            continue
        theirs_s, theirs_m = leg["summary"]["time"], 1000 * leg["summary"]["length"]
        ratios.append(ratio := ours.duration_s[a][b] / theirs_s)
        if ratio < 1 / LARGE:
            is_longer = theirs_m > OTHER_ROUTE * ours.distance_m[a][b]
            causes[f"Valhalla {'takes a longer way' if is_longer else 'drives more slowly'}"] += 1
        elif ratio > LARGE:
            found = [words for words in TRIALS if trials_s[words][a][b] <= LARGE * theirs_s]
            if TIMED_BAN not in found and ours.distance_m[a][b] > OTHER_ROUTE * theirs_m:
                found = [f"Valhalla is shorter: {short_cut(network, *peer.ways_and_points(leg))}"]
            causes[found[0] if found else "our speeds for the classes of road are lower"] += 1
    spread = " | ".join(f"{one:.2f}" for one in np.percentile(ratios, [10, 50, 90]))
    print(f"| {extract.name} | {len(ratios)} | {spread} |", flush=True)


def compare_builds(roads: Path, sites: Path, folder: Path) -> None:
    """Whole processes, taking turns."""
    pairs = [
        [geodata.build(folder, roads, sites, "--speed", speed).cpu_s for speed in ("40", "road")]
        for _ in range(PAIRS_OF_BUILDS)
    ]
    count = len(sites.read_bytes().splitlines()) - 1
    ratio = median(by_road / by_distance for by_distance, by_road in pairs)
    print(
        f"| {roads.name} | {count} | {median(s for s, _ in pairs):.1f} | {ratio:.2f} |", flush=True
    )


def residential_share(region: Region) -> float:
    """Of the distance from ports to warehouses. Each step of a path is one of a stored line."""
    is_residential = {
        frozenset(step): highway == "residential"
        for line, highway in zip(region.paths.lines(), region.paths.highways, strict=True)
        for step in pairwise(line)
    }
    ports, warehouses = (
        [site.id for site in region.sites if site.kind is kind]
        for kind in (SiteKind.PORT, SiteKind.WAREHOUSE)
    )
    steps = [step for ends in product(ports, warehouses) for step in pairwise(region.path(*ends))]
    steps_m = distance_m(*np.reshape(steps, (-1, 4)).T)
    return steps_m[[is_residential[frozenset(step)] for step in steps]].sum() / steps_m.sum()


def main() -> None:
    options, causes = parsed_options(__doc__), Counter[str]()
    print("| extract | drives | our time over Valhalla's: p10 | median | p90 |\n|---|" + "--:|" * 4)
    for extract in options.extracts:
        with TemporaryDirectory() as scratch:
            compare_times(extract, options.sites, Path(scratch), causes)
    print("\n| drives more than 25% apart | cause |\n|--:|---|")
    for words, pairs in causes.most_common():
        print(f"| {pairs} | {words} |", flush=True)

    for extract in (one for one in options.extracts if "baltimore" in one.name):
        sites = propose_sites(extract).sites
        for speed in (40, "road"):
            share = residential_share(build_region(sites, extract, speed_kmh=speed))
            print(f"\n{extract.name}, --speed {speed}: {share:.1%} on residential streets")

    print("\n| roads | sites | CPU by distance, s | by road, times that |\n|---|" + "--:|" * 3)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for extract in options.extracts:
            sites = draw_sites(network_of(extract), options.sites)
            (folder / "drawn.csv").write_bytes(sites_csv_bytes(sites))
            compare_builds(extract, folder / "drawn.csv", folder)
        geodata.warm_up(folder, bends=4)
        for nodes, count in GRIDS:
            compare_builds(*geodata.inputs(folder, nodes, 4, count, ".osm.pbf"), folder)


if __name__ == "__main__":
    main()
