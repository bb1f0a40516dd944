"""Trucks and kilometres against punctuality for a few buffers, and the time that replays take."""

import argparse
import time
from itertools import product
from statistics import fmean

import ttcrp
from benchmarks.published import print_header, print_row

INSTANCES = tuple(f"N-200-{index}" for index in range(5))
BUFFERS = (0, 0.1, 0.2, 0.3)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.punctuality", description=__doc__)
    parser.add_argument("instances", nargs="*", default=INSTANCES)
    parser.add_argument("--time-limit", type=float, default=3.0, help="seconds a solve (3)")
    parser.add_argument("--schedules", nargs="+", default=["compact", "earliest"])
    options = parser.parse_args()
    instances = [ttcrp.read_instance(name) for name in options.instances]

    print(f"Means over {len(instances)} instances, each replayed 1,000 times\n")
    titles = ["unserved", "trucks", "km", "hours on duty", "late stops", "fragile stops"]
    print_header(["schedule", "buffer", *titles, "all on time"])
    slowest_s = 0.0
    for schedule, buffer in product(options.schedules, BUFFERS):
        rows = []
        for instance in instances:
            plan = ttcrp.solve(
                instance, time_limit_s=options.time_limit, buffer=buffer, schedule=schedule
            ).solution
            verdict, began_at = ttcrp.validate(instance, plan), time.perf_counter()
            found = ttcrp.stress(instance, plan)
            slowest_s = max(slowest_s, time.perf_counter() - began_at)
            costs = (verdict.unserved, verdict.trucks, verdict.distance_m / 1000)
            risks = (found.late_stops, len(found.fragile), found.chance)
            rows.append((*costs, verdict.duty_s / 3600, *risks))
        means = map(fmean, zip(*rows, strict=True))
        styles = (".1f", ".1f", ",.0f", ",.0f", ".1f", ".1f", ".0%")
        print_row([schedule, f"{buffer:.0%}", *map(format, means, styles)])
    print(f"\nslowest 1,000 replays: {slowest_s:.2f} s")


if __name__ == "__main__":
    main()
