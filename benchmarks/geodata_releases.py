"""Times `ttcrp region build` beside another installation of ttcrp, such as an earlier release.

    python -m benchmarks.geodata_releases OTHER/.venv/bin/python [EXTRACT ...]

Each figure is the median of whole processes that take turns. A first run of each, which is not
counted, fills Python's cache of compiled modules, as installing a package does.
"""

import argparse
import os
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.geodata import Cost, measure
from benchmarks.geodata_extracts import EXTRACTS, draw_sites, network_of
from ttcrp.geodata.sites.lists import sites_csv_bytes

SITES = 30


def compared(extract: Path, other: Path, folder: Path, runs: int) -> list[Cost]:
    """The median cost of the other installation, and of this one."""
    sites = folder / "sites.csv"
    sites.write_bytes(sites_csv_bytes(draw_sites(network_of(extract), SITES)))
    costs: list[list[Cost]] = [[], []]
    for _ in range(runs + 1):
        for number, python in enumerate((other, sys.executable)):
            options = ("--sites", sites, "--roads", extract, "-o", folder / f"region-{number}")
            cost = measure("ttcrp", "region", "build", *options, python=python)
            if cost is None:
                sys.exit(f"{python} failed on {extract}")
            costs[number].append(cost)
    return [Cost(*map(median, zip(*timed[1:], strict=True))) for timed in costs]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the Python that has the other ttcrp")
    parser.add_argument("extracts", type=Path, nargs="*", help=f"default: all in {EXTRACTS}")
    parser.add_argument("--runs", type=int, default=5, help="timed runs of each")
    options = parser.parse_args()
    print("| extract | the other, s | this, s | ratio | ratio of CPU time |")
    print("|---|--:|--:|--:|--:|")
    with TemporaryDirectory() as scratch:
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = scratch
        for extract in options.extracts or sorted(EXTRACTS.glob("*.osm*")):
            other, own = compared(extract, options.other, Path(scratch), options.runs)
            figures = (other.wall_s, own.wall_s, own.wall_s / other.wall_s, own.cpu_s / other.cpu_s)
            print(f"| {extract.name} |", *(f"{figure:.2f} |" for figure in figures), flush=True)


if __name__ == "__main__":
    main()
