"""How near the lower bounds come to the best-known solutions, of a set or of the published 25."""

import argparse
import time
from collections.abc import Iterator
from statistics import mean

from benchmarks.published import (
    TABLE_4,
    print_header,
    print_row,
    read_published,
    reference_scores,
)
from ttcrp.datasets.catalog import DEFAULT_SET
from ttcrp.problem import Instance
from ttcrp.sets.finding import open_set
from ttcrp.solver import Score
from ttcrp.solver.bounds import BoundProver, lower_bounds

FROM_REQUESTS = 70


def best_known(options: argparse.Namespace) -> Iterator[tuple[str, Instance, Score]]:
    if options.published:
        known = reference_scores("prototype_best")
        yield from ((n, read_published(n), known[n]) for n in options.instances or TABLE_4)
        return
    found = open_set(options.set)
    rows = found.best_known()
    for name in options.instances or rows:
        instance = found.read_instance(found.manifest.entry(name))
        if options.instances or len(instance.requests) >= FROM_REQUESTS:
            yield name, instance, Score(*rows[name].score)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", help=f"default: all from {FROM_REQUESTS} requests")
    parser.add_argument("--set", default=DEFAULT_SET, help="a name or a folder")
    parser.add_argument("--published", action="store_true", help="the paper's, and not a set")
    parser.add_argument("--quick", action="store_true", help="only the bounds that solve reports")
    options = parser.parse_args()
    titles = "unserved", "bound", "trucks", "quick bound", "bound", "travel", "bound", "CPU s"
    print_header(["instance", *titles])
    results = []
    for name, instance, best in best_known(options):
        began = time.process_time()
        bounds = quick = BoundProver(instance).bounds(best.unserved)
        if not options.quick:
            began = time.process_time()
            bounds = lower_bounds(instance, unserved=best.unserved, trucks=best.trucks)
        spent = f"{time.process_time() - began:.2f}"
        travel = f"{best.travel:,}", "none" if bounds.travel is None else f"{bounds.travel:,}"
        trucks = best.trucks, quick.trucks, bounds.trucks
        print_row([name, best.unserved, bounds.unserved, *trucks, *travel, spent])
        results.append((best, bounds))
    proved = sum(best[:2] == bounds[:2] for best, bounds in results)
    print(f"\nUnserved and trucks are both proved on {proved} of {len(results)}.")
    for column in ("trucks",) if options.quick else ("trucks", "travel"):
        shares = [(getattr(b, column) or 0) / max(getattr(a, column), 1) for a, b in results]
        print(f"The bound on {column}: {mean(shares):.0%} of the best, {min(shares):.0%} at least.")


if __name__ == "__main__":
    main()
