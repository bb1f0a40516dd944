"""What comparing solvers costs: `ttcrp judge` on a bundled set, and a campaign's own overhead.

python -m benchmarks.judging --set varied --entrants 10
"""

import argparse
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import ttcrp
from benchmarks.published import print_header, print_row
from ttcrp.bench import read_campaign
from ttcrp.sets.finding import open_set

CAMPAIGN = ("N-20-0", "N-70-0", "N-100-0", "N-200-0", "--algorithm", "has,ls,lns")


def seconds_of(*arguments: object) -> float:
    began_s = time.perf_counter()
    command = [sys.executable, "-m", "ttcrp", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - began_s


def write_entries(name: str, folders: list[Path]) -> int:
    """Each entrant has the best-known plans with the routes in another order, in JSON or text."""
    found = open_set(name)
    table = found.table()
    for entry in found.manifest.entries:
        instance = found.read_instance(entry)
        best = found.read_plan(table[entry.name], instance)
        for turn, folder in enumerate(folders):
            plan = replace(best, routes=best.routes[turn:] + best.routes[:turn])
            path = folder / f"{entry.name}.{('json', 'sol')[turn % 2]}"
            ttcrp.write_solution(plan, path, instance=instance)
    return sum(entry.requests for entry in found.manifest.entries)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.judging", description=__doc__)
    parser.add_argument("--set", default="varied", help="a bundled set (varied)")
    parser.add_argument("--entrants", type=int, default=10, help="folders to judge (10)")
    parser.add_argument("--seeds", type=int, default=6, help="of 12 runs of 0.4 s each (6)")
    options = parser.parse_args()
    print_header(["what", "seconds", "remarks"])
    with tempfile.TemporaryDirectory() as scratch:
        folders = [Path(scratch, f"entrant-{number}") for number in range(options.entrants)]
        requests = write_entries(options.set, folders)
        judged_s = seconds_of("judge", options.set, *folders, "-o", Path(scratch, "board"))
        print_row(
            [f"judge {len(folders)} entrants", f"{judged_s:.1f}", f"{requests:,} requests each"]
        )
        limits = ("--seeds", options.seeds, "--time-limit", 0.4, "--jobs", 1)
        total_s = seconds_of("bench", *CAMPAIGN, *limits, "-o", Path(scratch, "campaign"))
        runs = read_campaign(Path(scratch, "campaign"))
        added_s = (total_s - sum(run.runtime_s or 0 for run in runs)) / len(runs)
        print_row(
            [f"{len(runs)} runs, one at a time", f"{total_s:.1f}", f"{added_s:.2f} s added to each"]
        )


if __name__ == "__main__":
    main()
