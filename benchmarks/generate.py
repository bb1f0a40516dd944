"""Times `ttcrp generate` as a whole process: at two sizes ten times apart, and on a large region.

python benchmarks/generate.py [--repeats N] [--requests N] [--sites N]
"""

import argparse
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

VARIANTS = {
    "paper": [],
    "published": ["--recipe", "published"],
    "paper, with a validated witness": ["--witness"],
    "operations": ["--recipe", "operations"],
    "fitted": ["--recipe", "fitted"],
    "paper, under the eu limits": ["--driving-limits", "eu"],
}


def process_s(requests: int, options: list[str], folder: Path) -> float:
    command = [sys.executable, "-m", "ttcrp", "generate", "--requests", str(requests)]
    started_s = time.perf_counter()
    subprocess.run([*command, *options, "-o", folder], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started_s


def median_s(requests: int, options: list[str], repeats: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        runs = (process_s(requests, options, Path(folder, str(run))) for run in range(repeats))
        return statistics.median(runs)


def write_large_region(count: int, folder: Path) -> None:
    """Random sites in a square of 200 km: 1% are ports and 4% depots."""
    import numpy as np

    from ttcrp.geodata import Region, write_region
    from ttcrp.problem import Site, SiteKind

    kinds = [SiteKind.PORT] + [SiteKind.DEPOT] * 4 + [SiteKind.WAREHOUSE] * 95
    sites = tuple(Site(id=f"S{number}", kind=kinds[number % 100]) for number in range(count))
    x_m, y_m = np.random.default_rng(0).integers(0, 200_000, (2, count))
    rows_m = [abs(x_m - x) + abs(y_m - y) for x, y in zip(x_m, y_m, strict=True)]
    numbers = np.arange(400_000).astype(object)  # equal entries share one int
    distance_m = tuple(tuple(numbers[row]) for row in rows_m)
    duration_s = tuple(tuple(numbers[row // 15]) for row in rows_m)
    region = Region(name="large", sites=sites, distance_m=distance_m, duration_s=duration_s)
    write_region(region, folder)


def on_a_large_region(sites: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        region, output = Path(name, "region"), Path(name, "set")
        write_large_region(sites, region)
        took_s = process_s(200, ["--region", str(region)], output)
        peak_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000
        file_mb = (output / "N-200-0.json").stat().st_size / 1e6
    print(f"200 requests on {sites:,} sites: {took_s:.1f} s and {peak_mb:,.0f} MB of memory")
    print(f"The instance's file has {file_mb:.1f} MB.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5, help="the median of this many is shown")
    parser.add_argument("--requests", type=int, default=2_000, help="the smaller size")
    parser.add_argument("--sites", type=int, help="only time 200 requests on so many sites")
    options = parser.parse_args()
    if options.sites:
        on_a_large_region(options.sites)
        return
    sizes = (options.requests, 10 * options.requests)
    print(f"| recipe | N = {sizes[0]:,} | N = {sizes[1]:,} | ratio |\n|---|---:|---:|---:|")
    for name, words in VARIANTS.items():
        small_s, large_s = (median_s(size, words, options.repeats) for size in sizes)
        print(f"| {name} | {small_s:.2f} s | {large_s:.2f} s | {large_s / small_s:.1f} |")


if __name__ == "__main__":
    main()
