"""Solves a set's instances and submits the results, with their bounds, to its best-known table.

A result replaces a row only if it is valid and better, and a bound only if it is stronger, so
this can be run again at any time. If it is cut short, the same command resumes.

    python -m benchmarks.best_known --set varied --time-limit 120
    python -m benchmarks.best_known --warm --seed 1 N-100-2 N-1000-0
    python -m benchmarks.best_known --algorithm milp N-4-0 N-6-0
    python -m benchmarks.best_known --bounds-only
"""

import argparse
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

import ttcrp
from ttcrp.bench.local import usable_cores
from ttcrp.datasets.catalog import DEFAULT_SET
from ttcrp.datasets.manifest import Entry
from ttcrp.datasets.stored import checksum, member
from ttcrp.problem import InputError, Instance, Solution
from ttcrp.sets.finding import InstanceSet, open_set
from ttcrp.sets.submitting import submit

ROOT = Path(__file__).parents[1]
HEADER = "| instance | unserved | trucks | travel | bounds | solution |\n|---|--:|--:|--:|---|---|"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("instances", nargs="*", metavar="NAME", help="default: all of the set")
    parser.add_argument("--set", default=DEFAULT_SET, help="a folder, or a set of this checkout")
    parser.add_argument("--algorithm", default="lns")
    parser.add_argument("--time-limit", type=float, default=10, metavar="S", help="an instance")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=usable_cores(), help="instances at once")
    parser.add_argument("--warm", action="store_true", help="start from the best-known solution")
    parser.add_argument("--bounds-only", action="store_true", help="do not search")
    parser.add_argument(
        "--progress",
        type=Path,
        default=ROOT / "build" / "best-known",
        metavar="DIR",
        help="where an unfinished command notes what it has done",
    )
    return parser.parse_args()


def best_solution(found: InstanceSet, entry: Entry, instance: Instance) -> Solution | None:
    best = found.best_known().get(entry.name)
    return best and ttcrp.read_solution(member(found.folder, best.file), instance)


def renew(found: InstanceSet, entry: Entry, options: argparse.Namespace) -> str:
    """Renews one row of the set's table, and returns it as the cells of ours."""
    instance = found.read_instance(entry)
    is_new = False
    if not options.bounds_only:
        result = ttcrp.solve(
            instance,
            algorithm=options.algorithm,
            time_limit_s=options.time_limit,
            seed=options.seed,
            initial=best_solution(found, entry, instance) if options.warm else None,
        )
        credit = f"ttcrp {ttcrp.__version__} {options.algorithm}"
        submission = submit(found, entry.name, result.solution, credit=credit, bounds=result.bounds)
        is_new = submission.accepted
    if (solution := best_solution(found, entry, instance)) is None:
        return "| | | | none is known"
    # Bounds depend on the score that they are for, and the best may not be this search's.
    submit(found, entry.name, solution, credit="")
    best, unit = found.best_known()[entry.name], instance.travel_measure.unit
    cells = (best.unserved, best.trucks, f"{best.travel:,} {unit}", best.bounds)
    return " | ".join(map(str, (*cells, "new" if is_new else "kept")))


def progress_file(found: InstanceSet, options: argparse.Namespace) -> Path:
    """It lists the checksums of the instances that are done under these very options."""
    settings = vars(options) | {"set": found.folder.resolve(), "jobs": None}
    options.progress.mkdir(parents=True, exist_ok=True)
    return options.progress / checksum(repr(settings).encode())[:16]


def main() -> int:
    options = parse_arguments()
    in_checkout = ROOT / "datasets" / "sets" / options.set
    found = open_set(in_checkout if in_checkout.is_dir() else options.set)
    entries = [found.manifest.entry(name) for name in options.instances] or found.manifest.entries
    progress = progress_file(found, options)
    done = progress.read_text().split() if progress.exists() else []
    waiting = [entry for entry in entries if entry.sha256 not in done]
    if len(waiting) < len(entries):
        print(f"Resuming, with {len(waiting)} of {len(entries)} left.", file=sys.stderr)
    print(HEADER, flush=True)
    failures = 0
    pool = ProcessPoolExecutor(options.jobs)
    try:
        futures = {pool.submit(renew, found, entry, options): entry for entry in waiting}
        for future in as_completed(futures):
            entry = futures[future]
            try:
                cells = future.result()
            except (InputError, RuntimeError) as error:  # one fault must not cost hours of search
                cells, failures = f"| | | | {error}", failures + 1
            else:
                with progress.open("a") as notes:
                    print(entry.sha256, file=notes)
            print(f"| {entry.name} | {cells} |", flush=True)
    except KeyboardInterrupt:
        # Each worker has its next instance at hand already, and would go on to solve it.
        for worker in multiprocessing.active_children():
            worker.terminate()
        return 130
    finally:
        pool.shutdown(cancel_futures=True)
    if not failures:
        progress.unlink(missing_ok=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
