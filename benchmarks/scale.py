"""How the solver grows with the instance, what it takes to start, and how it keeps time."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import ttcrp
from benchmarks.published import print_header, print_row
from ttcrp.solver import Algorithm

ITERATIONS = 50_000


def whole_process(*arguments: object) -> tuple[float, float]:
    """Seconds and peak megabytes of `ttcrp solve`."""
    began_s = time.perf_counter()
    command = [sys.executable, "-m", "ttcrp", "solve", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed")
    return time.perf_counter() - began_s, usage.ru_maxrss / 1024


def start_up(folder: Path) -> None:
    print_header(["algorithm", "first run, s", "later runs add to the limit, s"])
    for algorithm in (Algorithm.LNS, Algorithm.LS, Algorithm.HAS):
        os.environ["NUMBA_CACHE_DIR"] = str(folder / algorithm)
        options = ("N-200-0", "--algorithm", algorithm, "--time-limit", 1, "-o", folder / "plan")
        first_s, *later_s = (whole_process(*options)[0] - 1 for _ in range(6))
        print_row([algorithm, f"{first_s:.1f}", f"{sorted(later_s)[2]:.2f}"])
    os.environ["NUMBA_CACHE_DIR"] = str(folder / Algorithm.LNS)


def growth(folder: Path) -> None:
    cases = list(product(("paper", "published"), (200, 2_000)))
    # Processes first: a child's peak memory starts from that of this script.
    processes = []
    for recipe, requests in cases:
        ttcrp.write_instance(ttcrp.generate(requests, recipe=recipe), folder / "instance")
        processes.append(
            whole_process(folder / "instance", "--time-limit", 2, "-o", folder / "plan")
        )
    titles = ["instance", "first solution, s", "µs an iteration", "a 2 s solve takes, s"]
    print_header([*titles, "as a process, s", "peak MB", "unserved", "trucks"])
    for (recipe, requests), (seconds, peak_mb) in zip(cases, processes, strict=True):
        instance = ttcrp.generate(requests, recipe=recipe)
        built_s = ttcrp.solve(instance, iterations=0).runtime_s
        searched_s = ttcrp.solve(instance, iterations=ITERATIONS).runtime_s - built_s
        result = ttcrp.solve(instance, time_limit_s=2)
        cells = [f"{built_s:.2f}", f"{1e6 * searched_s / ITERATIONS:.0f}"]
        cells += [f"{result.runtime_s:.2f}", f"{seconds:.1f}", f"{peak_mb:.0f}"]
        print_row([f"`{recipe}`, {requests:,} requests", *cells, *result.score[:2]])


def first_plans(folder: Path, sizes: list[int], recipe: str) -> None:
    """The whole command, with a time limit that the first plan overruns."""
    print_header(["requests", "seconds", "peak MB", "unserved", "trucks"])
    path, plan = folder / "instance.json", folder / "plan.json"
    for requests in sizes:
        # In a process of its own, since a child's peak memory starts from that of this script.
        write = f"ttcrp.write_instance(ttcrp.generate({requests}, recipe={recipe!r}), sys.argv[1])"
        subprocess.run([sys.executable, "-c", f"import sys, ttcrp; {write}", path], check=True)
        seconds, peak_mb = whole_process(path, "--time-limit", 0.1, "-o", plan)
        claims = ttcrp.read_solution(plan).claims
        print_row(
            [
                f"{requests:,}",
                f"{seconds:.1f}",
                f"{peak_mb:.0f}",
                claims.unserved,
                claims.trucks,
            ]
        )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scale", description=__doc__)
    parser.add_argument("--first-plans", nargs="+", type=int, help="only those, of these sizes")
    parser.add_argument("--recipe", default="paper", help="of those instances (paper)")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.first_plans:
            first_plans(Path(scratch), options.first_plans, options.recipe)
        else:
            start_up(Path(scratch))
            print()
            growth(Path(scratch))


if __name__ == "__main__":
    main()
