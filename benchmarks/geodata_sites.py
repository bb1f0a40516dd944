"""The error of `ttcrp region add` without roads, and the cost of `ttcrp region sites`.

    python -m benchmarks.geodata_sites [--region DIR] [--nodes N] [--customers N] [EXTRACT ...]

Each site of the region is left out in turn and added again by estimate. `--customers N` times a
region with so many more sites being estimated, written and read. Each extract gets sites proposed
and then a region built on them, as whole processes. "EXTRACT@LAT,LON" names a port.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.geodata import build, measure
from benchmarks.geodata_roads import SOUTH, WEST, Grid
from ttcrp.geodata import Region, add_sites
from ttcrp.loading import load_region

SHORT_M = 20_000


def without(region: Region, number: int) -> Region:
    distances, durations = (
        tuple(map(tuple, np.delete(np.delete(matrix, number, 0), number, 1).tolist()))
        for matrix in (region.distance_m, region.duration_s)
    )
    sites = region.sites[:number] + region.sites[number + 1 :]
    return replace(region, sites=sites, distance_m=distances, duration_s=durations)


def print_errors(region: Region) -> None:
    true, guesses = np.array(region.distance_m), []
    for number, site in enumerate(region.sites):
        guess = np.array(add_sites(without(region, number), [site]).distance_m)
        for ours, theirs in ((guess, true), (guess.T, true.T)):
            guesses.append(np.c_[ours[-1, :-1], np.delete(theirs[number], number)])
    guess_m, true_m = np.concatenate(guesses).T
    print(f"\n| {region.name} | drives | median error | p90 | median, km |\n|---|--:|--:|--:|--:|")
    for title, longest_m in {"all": np.inf, f"under {SHORT_M // 1000} km": SHORT_M}.items():
        kept = (true_m > 0) & (true_m < longest_m)
        if len(error_m := np.abs(guess_m - true_m)[kept]):
            median, p90 = np.percentile(error_m / true_m[kept], [50, 90])
            km = np.median(error_m) / 1000
            print(f"| {title} | {len(error_m):,} | {median:.1%} | {p90:.1%} | {km:.1f} |")


def print_costs(extracts: list[str], folder: Path) -> None:
    print("| extract | command | wall, s | CPU, s | peak memory, GB |\n|---|---|--:|--:|--:|")
    for roads, _, port in (extract.partition("@") for extract in extracts):
        options = ["--roads", roads, "-o", folder / "sites.csv", *([f"--port={port}"] * bool(port))]
        costs = {"sites": measure("ttcrp", "region", "sites", *options)}
        costs["build"] = build(folder, Path(roads), folder / "sites.csv")
        for command, cost in costs.items():
            figures = "{:.1f} | {:.1f} | {:.2f}".format(*cost) if cost else "failed | |"
            print(f"| {Path(roads).name} | {command} | {figures} |")


def print_large_region(customers: int, folder: Path) -> None:
    lat, lon = np.random.default_rng(0).uniform((20.6, 105.7), (21.3, 106.9), (customers, 2)).T
    rows = (
        f"C{number},warehouse,{y:.5f},{x:.5f}\n"
        for number, (y, x) in enumerate(zip(lat, lon, strict=True))
    )
    (folder / "customers.csv").write_text("id,kind,lat,lon\n" + "".join(rows), encoding="utf-8")
    commands = {"add": ["--sites", folder / "customers.csv", "-o"], "show": []}
    print(f"| {customers:,} more sites | wall, s | CPU, s | peak memory, GB |\n|---|--:|--:|--:|")
    for command, options in commands.items():
        cost = measure("ttcrp", "region", command, *options, folder / "large")
        figures = "{:.1f} | {:.1f} | {:.2f}".format(*cost) if cost else "failed | |"
        print(f"| {command} | {figures} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extracts", nargs="*")
    parser.add_argument("--region", type=Path, help="default: the bundled one")
    parser.add_argument("--nodes", type=int, help="also try a generated extract of this size")
    parser.add_argument("--customers", type=int, help="4945 make the largest region")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        if options.nodes:
            grid = Path(folder, f"grid-{options.nodes}.osm.pbf")
            Grid(options.nodes, bends=4).write(grid, with_land=True)
            options.extracts.append(f"{grid}@{SOUTH + 0.01},{WEST + 0.01}")
        if options.extracts:
            print_costs(options.extracts, Path(folder))
        if options.customers:
            print_large_region(options.customers, Path(folder))
    print_errors(load_region(options.region))  # last, or its memory would count for the processes


if __name__ == "__main__":
    main()
