"""On how many of the 25 published instances the lower bounds prove the fleet size."""

import argparse
import time

from benchmarks.published import (
    TABLE_4,
    print_header,
    print_row,
    read_published,
    reference_scores,
)
from ttcrp.solver.bounds import lower_bounds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=TABLE_4, help="default: all 25")
    options = parser.parse_args()
    known = reference_scores("prototype_best")
    print_header(["instance", "unserved", "bound", "trucks", "bound", "proved", "ms"])
    proved = 0
    for name in options.instances:
        instance, best = read_published(name), known[name]
        began = time.perf_counter()
        bounds = lower_bounds(instance, unserved=best.unserved)
        ms = round(1000 * (time.perf_counter() - began))
        tight = (bounds.unserved, bounds.trucks) == (best.unserved, best.trucks)
        proved += tight
        row = best.unserved, bounds.unserved, best.trucks, bounds.trucks
        print_row([name, *row, "yes" if tight else "no", ms])
    print(f"\nUnserved and trucks are both proved on {proved} of {len(options.instances)}.")


if __name__ == "__main__":
    main()
