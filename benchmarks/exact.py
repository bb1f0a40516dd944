"""How long `milp` takes to prove optima, warm start included, and how far it gets otherwise."""

import argparse

from benchmarks.published import (
    EIGHT_REQUESTS,
    TABLE_3,
    TABLE_4,
    print_header,
    print_row,
    read_published,
)
from ttcrp.loading import read_instance
from ttcrp.solving import solve


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "instances",
        nargs="*",
        default=TABLE_3 + EIGHT_REQUESTS + TABLE_4[:5],
        help="default: the published instances of up to 20 requests",
    )
    parser.add_argument("--bundled", action="store_true", help="the names are bundled instances")
    parser.add_argument("--time-limit", type=float, default=60.0, help="seconds an instance (60)")
    parser.add_argument("--workers", type=int, default=1)
    options = parser.parse_args()
    print_header(["instance", "unserved", "trucks", "travel", "bounds", "status", "seconds"])
    for name in options.instances:
        instance = read_instance(name) if options.bundled else read_published(name)
        result = solve(
            instance, algorithm="milp", time_limit_s=options.time_limit, workers=options.workers
        )
        bounds = " / ".join("none" if bound is None else str(bound) for bound in result.bounds)
        print_row([name, *result.score, bounds, result.status, f"{result.runtime_s:.1f}"])


if __name__ == "__main__":
    main()
