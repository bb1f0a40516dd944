"""What is lost when the bundled best-known plans are cut down to bare lists and completed again."""

import argparse
import time
from collections import defaultdict

import ttcrp
from benchmarks.published import print_header, print_row
from ttcrp.datasets.catalog import instance_files, sets
from ttcrp.problem import Route, Solution, Stop
from ttcrp.problem.features import DESCRIPTIVE_FEATURES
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
    parser.add_argument("--paper", action="store_true", help="skip those with further rules")
    options = parser.parse_args()
    rows = defaultdict(list)
    for set_name, folder in sets().items():
        for name, path in instance_files(set_name).items():
            instance = ttcrp.read_instance(path)
            is_paper = instance.features <= DESCRIPTIVE_FEATURES
            plans = list(folder.glob(f"*/{name}.*"))
            if (
                not plans
                or len(instance.requests) > options.most_requests
                or options.paper > is_paper
            ):
                continue
            best = ttcrp.validate(instance, ttcrp.read_solution(plans[0], instance))
            began_s = time.process_time()
            try:
                completed = complete(instance, bare(best.solution))
            except ttcrp.InputError as error:
                print(f"{name} is not completed: {error}")
                continue
            seconds, verdict = time.process_time() - began_s, ttcrp.validate(instance, completed)
            if not verdict.valid:
                raise SystemExit(f"{name}: {verdict.violations[0]}")
            rules = "the paper's" if is_paper else "operations"
            rows[rules].append((best.travel, verdict.travel, seconds))
    print_header(["rules", "plans", "travel lost in all", "at worst", "longest, s"])
    for rules, own in rows.items():
        before, after, times_s = zip(*own, strict=True)
        worst = max(new / old - 1 for old, new, _ in own if old)
        lost = f"{sum(after) / sum(before) - 1:+.2%}", f"{worst:+.2%}"
        print_row([rules, len(own), *lost, f"{max(times_s):.1f}"])


if __name__ == "__main__":
    main()
