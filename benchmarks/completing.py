"""What is lost when the bundled best-known plans are cut down to bare lists and completed again."""

import argparse
import time
from collections import defaultdict

import ttcrp
from benchmarks.published import print_header, print_row
from ttcrp.datasets.catalog import sets
from ttcrp.problem import Route, Solution, Stop
from ttcrp.problem.features import DESCRIPTIVE_FEATURES
from ttcrp.sets.finding import open_set
from ttcrp.solver.routing.completing import complete


def bare(plan: Solution) -> Solution:
    """Only which request each truck picks up or delivers next."""
    routes = (
        Route(
            truck=route.truck,
            stops=tuple(Stop(action=s.action, request=s.request) for s in route.stops if s.request),
        )
        for route in plan.routes
    )
    return Solution(routes=tuple(routes))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.completing", description=__doc__)
    parser.add_argument("--most-requests", type=int, default=10**6, help="skip larger instances")
    parser.add_argument("sets", nargs="*", default=list(sets()), help="by default, all bundled")
    options = parser.parse_args()
    rows = defaultdict(list)
    for found in map(open_set, options.sets):
        for name, row in found.table().items():
            if (entry := found.manifest.entry(name)).requests > options.most_requests:
                continue
            instance = found.read_instance(entry)
            best = ttcrp.validate(instance, found.read_plan(row, instance))
            began_s = time.process_time()
            try:
                completed = complete(instance, bare(best.solution))
            except ttcrp.InputError as error:
                print(f"{name} is not completed: {error}")
                continue
            seconds, verdict = time.process_time() - began_s, ttcrp.validate(instance, completed)
            if not verdict.valid:
                raise SystemExit(f"{name}: {verdict.violations[0]}")
            if instance.costs:
                rows["priced"].append((best.cost, verdict.cost, seconds))
            else:
                rules = "operations" if instance.features - DESCRIPTIVE_FEATURES else "the paper's"
                rows[rules].append((best.travel, verdict.travel, seconds))
    print_header(["rules", "plans", "travel or cost lost in all", "at worst", "longest, s"])
    for rules, own in rows.items():
        before, after, times_s = zip(*own, strict=True)
        worst = max(new / old - 1 for old, new, _ in own if old)
        lost = f"{sum(after) / sum(before) - 1:+.2%}", f"{worst:+.2%}"
        print_row([rules, len(own), *lost, f"{max(times_s):.1f}"])


if __name__ == "__main__":
    main()
