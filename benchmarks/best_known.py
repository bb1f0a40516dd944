"""Solves a set's instances and submits the results, with their bounds, to its best-known table.

A result replaces a row only if it is valid and better, and a bound only if it is stronger, so
this can be run again at any time:

    python benchmarks/best_known.py --time-limit 60 --seed 1 --jobs 2
    python benchmarks/best_known.py --algorithm milp N-4-0 N-6-0
"""

import argparse
from concurrent.futures import ProcessPoolExecutor, as_completed
from importlib.metadata import version
from pathlib import Path

from ttcrp.datasets.catalog import DEFAULT_SET
from ttcrp.datasets.manifest import Entry
from ttcrp.formats import read_solution
from ttcrp.problem import InputError, Solution
from ttcrp.sets.finding import InstanceSet, open_set
from ttcrp.sets.submitting import Bounds, submit
from ttcrp.solving import solve

CHECKOUT_SET = Path(__file__).parents[1] / "datasets" / "sets" / DEFAULT_SET


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("instances", nargs="*", metavar="NAME", help="default: all of the set")
    parser.add_argument("--set", type=Path, default=CHECKOUT_SET, metavar="DIR")
    parser.add_argument("--algorithm", default="lns")
    parser.add_argument("--time-limit", type=float, default=10, metavar="S", help="an instance")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="instances solved at once")
    parser.add_argument("--warm", action="store_true", help="start from the best-known solution")
    return parser.parse_args()


def solved(
    found: InstanceSet, entry: Entry, options: argparse.Namespace
) -> tuple[Solution, Bounds]:
    instance = found.read_instance(entry)
    best = found.best_known().get(entry.name) if options.warm else None
    result = solve(
        instance,
        algorithm=options.algorithm,
        time_limit_s=options.time_limit,
        seed=options.seed,
        initial=read_solution(found.folder / best.file, instance) if best else None,
    )
    return result.solution, result.bounds


def main() -> None:
    options = parse_arguments()
    found = open_set(options.set)
    entries = [found.manifest.entry(name) for name in options.instances] or found.manifest.entries
    credit = f"ttcrp {version('ttcrp')} {options.algorithm}"
    print(
        "| instance | unserved | trucks | travel | bounds | table |\n|---|---:|---:|---:|---|---|"
    )
    with ProcessPoolExecutor(options.jobs) as pool:
        names = {pool.submit(solved, found, entry, options): entry.name for entry in entries}
        for future in as_completed(names):
            try:
                solution, bounds = future.result()
            except InputError as error:  # such as a model too large for milp
                print(f"| {names[future]} | | | | | {error} |", flush=True)
                continue
            accepted, verdict, _ = submit(
                found, names[future], solution, credit=credit, bounds=bounds
            )
            cells = [names[future], verdict.unserved, verdict.trucks, verdict.travel, tuple(bounds)]
            print(
                "|", *(f"{cell} |" for cell in cells), "new |" if accepted else "kept |", flush=True
            )


if __name__ == "__main__":
    main()
