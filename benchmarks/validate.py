"""Times the validator: as a process, on the 300 published solutions, and as plans grow.

    python -m benchmarks.validate [--repeats N] [--quick]

No other checker reads these files, so the yardstick for a process is Python parsing the same JSON.
`--quick` times only check.pyz and the pricing of routes, and needs no outside data.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from statistics import median

from benchmarks.published import print_header, print_row, published_folder, published_path
from ttcrp.checker.building import checker_bytes
from ttcrp.formats import read_instance, read_solution, write_instance, write_solution
from ttcrp.generating import generate
from ttcrp.problem import DRIVING_PRESETS, Instance, Solution
from ttcrp.solving import solve
from ttcrp.validators import RoutePricer, validate

SETS = Path(__file__).parents[1] / "datasets" / "sets"
PARSE_JSON = "import json, sys; [json.load(open(path, 'rb')) for path in sys.argv[1:]]"


def seconds(action: Callable[[], object], repeats: int) -> float:
    times_s = []
    for _ in range(repeats):
        began = time.perf_counter()
        action()
        times_s.append(time.perf_counter() - began)
    return median(times_s)


def python(*arguments: str | Path) -> None:
    done = subprocess.run([sys.executable, *arguments], capture_output=True, check=False)
    if done.returncode > 1 or done.stderr:
        sys.exit(done.stderr.decode())


def time_process(label: str, files: tuple[Path, Path], repeats: int) -> float:
    ours_s = seconds(partial(python, "-m", "ttcrp", "validate", *files), repeats)
    floor_s = seconds(partial(python, "-c", PARSE_JSON, *files), repeats)
    print_row([f"process, {label}", f"{ours_s:.2f}", f"parsing the JSON alone: {floor_s:.2f} s"])
    return ours_s


def time_published(stock: str, *, reread: bool) -> None:
    folder = published_folder()
    with (folder / "verdicts.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    read = read_instance if reread else cache(read_instance)
    valid = agreed = 0
    began = time.perf_counter()
    for row in rows:
        instance = read(folder / "instances" / row["instance"])
        solution = read_solution(folder / "solutions" / row["solution"], instance)
        verdict = validate(instance, solution, container_stock=stock)
        expected = row["windows_hold"] == "true" and (
            row["stock_holds"] == "true" or stock == "unlimited"
        )
        figures = [int(row[name]) for name in ("unserved", "trucks", "travel_s")]
        valid += verdict.valid
        agreed += [verdict.valid, verdict.unserved, verdict.trucks, verdict.travel_s] == [
            expected,
            *figures,
        ]
    label = f"API, {len(rows)} published files, stock {stock}" + ", instance read anew" * reread
    print_row([label, f"{time.perf_counter() - began:.1f}", f"{valid} valid, {agreed} as expected"])


def check_files(instance_path: Path, solution_path: Path) -> None:
    instance = read_instance(instance_path)
    if not validate(instance, read_solution(solution_path, instance)).valid:
        sys.exit(f"{solution_path} is not valid")


def without_times(solution: Solution) -> Solution:
    blank = partial(replace, arrival_s=None, start_s=None, departure_s=None)
    routes = (replace(route, stops=tuple(map(blank, route.stops))) for route in solution.routes)
    return replace(solution, routes=tuple(routes))


def written(instance: Instance, folder: Path) -> dict[str, tuple[Path, Path]]:
    """The files of an instance and of one solution, in each of three forms."""
    solution = solve(instance, iterations=200).solution
    write_instance(instance, instance_path := folder / "instance.json")
    forms = {
        "native": (solution, "json"),
        "CSV without times": (without_times(solution), "csv"),
        "anonymous": (solution, "published"),
    }
    for label, (form, format) in forms.items():
        write_solution(form, folder / label, instance=instance, format=format)
    return {label: (instance_path, folder / label) for label in forms}


def time_growth(folder: Path, repeats: int) -> None:
    small, large = (written(generate(count), folder / str(count)) for count in (200, 2000))
    time_process("200 requests, native", small["native"], repeats)
    time_process("2,000 requests, native", large["native"], repeats)
    for label in small:
        small_s = seconds(partial(check_files, *small[label]), repeats)
        large_s = seconds(partial(check_files, *large[label]), repeats)
        ratio = f"{large_s / small_s:.1f} times the {small_s:.3f} s of 200"
        print_row([f"API, 2,000 requests, {label}", f"{large_s:.2f}", ratio])


def best_known(name: str) -> tuple[Instance, Solution]:
    (path,) = SETS.glob(f"*/{name}.json.gz")
    instance = read_instance(path)
    return instance, read_solution(path.parent / "best-known" / path.name, instance)


def time_checker(name: str, folder: Path, repeats: int) -> None:
    (checker := folder / "check.pyz").write_bytes(checker_bytes())
    instance, solution = best_known(name)
    for suffixes in (("json", "plan.json"), ("vrp", "sol")):
        files = [folder / f"{name}.{suffix}" for suffix in suffixes]
        write_instance(instance, files[0])
        write_solution(solution, files[1], instance=instance)
        checker_s = seconds(partial(python, "-I", "-S", checker, *files), repeats)
        print_row(
            [
                f"check.pyz, {files[0].name}",
                f"{checker_s:.2f}",
                f"{len(instance.requests):,} requests",
            ]
        )


def time_pricing(name: str, repeats: int, preset: str | None = None) -> None:
    instance, solution = best_known(name)
    if preset:
        instance = replace(instance, driving_limits=DRIVING_PRESETS[preset])
    pricer, routes = RoutePricer(instance), [(r.truck, r.stops[1:-1]) for r in solution.routes]
    all_s = seconds(lambda: [pricer.price(*route) for route in routes], 1 + 4 * repeats)
    stops = sum(len(stops) for _, stops in routes)
    label = f"pricing a route of {name}, limits {preset or 'none'}"
    print_row([label, f"{all_s / len(routes):.6f}", f"{1e6 * all_s / stops:.1f} µs a stop"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5, help="runs to take the median of")
    parser.add_argument("--quick", action="store_true", help="only check.pyz and pricing")
    options = parser.parse_args()
    repeats = options.repeats
    print_header(["what", "seconds", "remarks"])
    with tempfile.TemporaryDirectory() as folder:
        for name in ("N-1000-0", "VO-1000-0"):
            time_checker(name, Path(folder), repeats)
    for preset in (None, *DRIVING_PRESETS):
        time_pricing("N-200-0", repeats, preset)
    if options.quick:
        return
    solution = published_folder() / "solutions" / "It-0-ALNS-random-200reqs-RealLoc-0.json"
    time_process("200 requests, published", (published_path("N-200-0"), solution), repeats)
    time_published("limited", reread=False)
    time_published("unlimited", reread=False)
    time_published("limited", reread=True)
    with tempfile.TemporaryDirectory() as folder:
        time_growth(Path(folder), repeats)


if __name__ == "__main__":
    main()
