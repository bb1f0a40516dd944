"""What a re-plan and a decision take, and both policies on the set `online` against hindsight."""

import argparse
import time
from dataclasses import replace
from itertools import product
from statistics import median

import ttcrp
from benchmarks.published import print_header, print_row, score_cell
from ttcrp.problem import DRIVING_PRESETS
from ttcrp.solver import Score

INSTANCES = (*(f"OL-50-{n}" for n in range(3)), *(f"OL-100-{n}" for n in range(6)), "OL-200-0")
_NEW_ORDERS = 10
_DECISIONS_TIMED = 15


def replan() -> None:
    """N-200-0 gains its last orders a third of the way through a plan that lacked them."""
    instance = ttcrp.read_instance("N-200-0")
    by_deadline = sorted(
        instance.requests, key=lambda r: r.pickup.latest_s or r.delivery.latest_s or 0
    )
    earlier = replace(instance, requests=tuple(by_deadline[:-_NEW_ORDERS]))
    plan = ttcrp.solve(earlier, time_limit_s=2).solution
    starts_s = sorted(stop.start_s or 0 for route in plan.routes for stop in route.stops)
    now_s = starts_s[len(starts_s) // 3]
    ttcrp.solve(instance, initial=plan, now_s=now_s, iterations=0)  # loads the code
    print_header(["re-plan of N-200-0", "seconds in all", "unserved / trucks / km"])
    for title, limit_s, iterations in (("inserting", None, 0), ("0.8 s of search", 0.8, None)):
        began_at = time.perf_counter()
        result = ttcrp.solve(
            instance, initial=plan, now_s=now_s, time_limit_s=limit_s, iterations=iterations
        )
        print_row([title, f"{time.perf_counter() - began_at:.2f}", _cell(result.score)])


def overhead(sizes: list[int]) -> None:
    """Decisions with next to no search, late in a day on which 60% of the orders come in."""
    print_header(["requests", "driving limits", "seconds a decision"])
    for size, preset in product(sizes, (None, "eu")):
        instance = ttcrp.generate(size, recipe={"preset": "paper", "share_late_orders": 0.6})
        times_s = sorted({r.known_from_s for r in instance.requests if r.known_from_s})
        sample_s = times_s[2 * len(times_s) // 3 :][:_DECISIONS_TIMED]
        requests = [
            r if r.known_from_s in sample_s else replace(r, known_from_s=None)
            for r in instance.requests
        ]
        limits = DRIVING_PRESETS[preset] if preset else ()
        instance = replace(instance, requests=requests, driving_limits=limits)
        run = ttcrp.simulate(instance, iterations=10, hindsight=False)
        print_row([size, preset or "none", f"{median(d.runtime_s for d in run.decisions[1:]):.2f}"])


def policies(names: list[str], iterations: int) -> None:
    print_header(["unserved / trucks / km", "insert", "reoptimise", "hindsight"])
    rows = []
    for name in names:
        instance = ttcrp.read_instance(name)
        inserted = ttcrp.simulate(instance, policy="insert", iterations=iterations, hindsight=False)
        run = ttcrp.simulate(instance, iterations=iterations)
        rows.append((inserted.score, run.score, run.hindsight or run.score))
        print_row([name, *map(_cell, rows[-1])])
    totals = (Score(*map(sum, zip(*column, strict=True))) for column in zip(*rows, strict=True))
    print_row(["total", *map(_cell, totals)])
    print(f"\nreoptimise beats insert on {sum(row[1] < row[0] for row in rows)} of {len(rows)}")


def _cell(score: Score) -> str:
    return score_cell(score.unserved, score.trucks, score.travel / 1000)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.online", description=__doc__)
    parser.add_argument("instances", nargs="*", default=list(INSTANCES))
    parser.add_argument("--iterations", type=int, default=3000, help="for each decision (3000)")
    parser.add_argument("--only", choices=("replan", "overhead", "policies"), help="one part")
    options = parser.parse_args()
    if options.only in (None, "replan"):
        replan()
        print()
    if options.only in (None, "overhead"):
        overhead([100, 300, 1000])
        print()
    if options.only in (None, "policies"):
        policies(options.instances, options.iterations)


if __name__ == "__main__":
    main()
