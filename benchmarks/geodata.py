"""Times `ttcrp region build` on generated extracts, beside osmnx with networkx.

    python -m benchmarks.geodata --work-folder DIR

Each row is a whole process. The generated files are kept in the work folder and used again.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.geodata_roads import Grid

SITES = 55


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float
    peak_gb: float


def measure(*arguments: object) -> Cost | None:
    """The cost of `python -m` with these arguments; None if it fails, as when memory runs out."""
    started = time.perf_counter()
    command = [sys.executable, "-m", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    cost = Cost(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, peak_bytes / 1e9)
    return None if status else cost


def inputs(folder: Path, nodes: int, bends: int, sites: int, suffix: str) -> tuple[Path, Path]:
    grid = Grid(nodes, bends)
    roads_file = folder / f"grid-{nodes}-{bends}{suffix}"
    if not roads_file.exists():
        grid.write(roads_file)
    grid.write_sites(folder / "sites.csv", sites)
    return roads_file, folder / "sites.csv"


def warm_up(folder: Path, bends: int) -> None:
    """Has the search for large networks compiled, which happens once for an installation."""
    build(folder, *inputs(folder, 300_000, bends, 300, ".osm.pbf"))


def build(folder: Path, roads_file: Path, sites_file: Path, *more: str) -> Cost | None:
    options = ("--sites", sites_file, "--roads", roads_file, "-o", folder / "region")
    return measure("ttcrp", "region", "build", *options, *more)


def ours(folder: Path, nodes: int, bends: int, sites: int, suffix: str = ".osm.pbf") -> Cost | None:
    cost = build(folder, *inputs(folder, nodes, bends, sites, suffix))
    print_row(f"ttcrp, {suffix}", nodes, bends, sites, cost)
    return cost


def peer(folder: Path, nodes: int, bends: int) -> Cost | None:
    cost = measure("benchmarks.geodata_osmnx", *inputs(folder, nodes, bends, SITES, ".osm"))
    print_row("osmnx + networkx, .osm", nodes, bends, SITES, cost)
    return cost


def print_row(tool: str, nodes: int, bends: int, sites: int, cost: Cost | None) -> None:
    figures = "{:.1f} | {:.1f} | {:.2f}".format(*cost) if cost else "failed | |"
    junctions = Grid(nodes, bends).side ** 2
    print(f"| {tool} | {nodes:,} | {junctions:,} | {sites:,} | {figures} |", flush=True)


def run(folder: Path, options: argparse.Namespace) -> None:
    warm_up(folder, options.bends)
    print("| tool | nodes | junctions | sites | wall, s | CPU, s | peak memory, GB |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    sizes, bends = options.nodes, options.bends
    costs = {nodes: ours(folder, nodes, bends, SITES) for nodes in sizes}
    small, large = costs[sizes[0]], costs[sizes[-1]]
    ratios = {f"{sizes[-1]:,} nodes over {sizes[0]:,}": (large, small)} if len(sizes) > 1 else {}
    if options.many_sites:
        ours(folder, sizes[0], bends, options.many_sites)
    if options.dense_nodes:
        ours(folder, options.dense_nodes, 0, SITES)
    if nodes := options.peer_nodes:
        from_pbf = costs.get(nodes) or ours(folder, nodes, bends, SITES)
        from_xml = ours(folder, nodes, bends, SITES, ".osm")
        theirs = peer(folder, nodes, bends)
        ratios["osmnx over ttcrp on the PBF"] = theirs, from_pbf
        ratios["osmnx over ttcrp on the same XML"] = theirs, from_xml
    print()
    for name, (slow, fast) in ratios.items():
        if slow and fast:
            wall, cpu = slow.wall_s / fast.wall_s, slow.cpu_s / fast.cpu_s
            print(f"- {name}: {wall:.1f} times the wall time, {cpu:.1f} times the CPU time")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--work-folder", type=Path, help="where to keep the generated files (default: nowhere)")
    add("--nodes", type=int, nargs="+", default=[2_000_000, 20_000_000], help="sizes, ascending")
    add("--bends", type=int, default=4, help="nodes between neighbouring junctions")
    add("--many-sites", type=int, default=1000, help="sites on the smallest size; 0 skips it")
    add("--dense-nodes", type=int, default=2_000_000, help="a grid of junctions only; 0 skips it")
    add("--peer-nodes", type=int, default=2_000_000, help="the size for osmnx; 0 skips it")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        folder = options.work_folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        run(folder, options)


if __name__ == "__main__":
    main()
