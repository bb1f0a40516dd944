"""Solves a haulier's real days, beside a plain plan of an outing for each order, and a longer run.

Every plan passes the validator, and the figures are the validator's.
"""

import argparse
import csv
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import ttcrp
from benchmarks.published import outside_folder, print_header, print_row
from benchmarks.resuming import measured, read_results


class Run(NamedTuple):
    day: str
    seed: int
    time_limit_s: float


class Outcome(NamedTuple):
    cost: int
    subcontracted: int


def main() -> None:
    options = _parser().parse_args()
    with (outside_folder("haulier") / "yardstick.csv").open(encoding="utf-8") as file:
        plain = {row["instance"]: row for row in csv.DictReader(file)}
    seeds, limits_s = range(options.seeds), options.time_limits
    runs = [Run(day, seed, limit_s) for limit_s, day, seed in product(limits_s, plain, seeds)]
    outcomes = read_results(options.results, Run, Outcome)
    missing = [run for run in runs if run not in outcomes]
    outcomes |= measured(missing, measure, options.jobs, options.results)

    titles = (f"{limit_s:g} s" for limit_s in limits_s)
    print_header(["day", "plain plan", *titles, "saved", "over the longest run", "subcontracted"])
    rows = {}
    for day, row in plain.items():
        costs = (fmean(outcomes[Run(day, s, each)].cost for s in seeds) for each in limits_s)
        left = fmean(outcomes[Run(day, seed, limits_s[0])].subcontracted for seed in seeds)
        rows[day] = left, int(row["cost"]), *costs
    rows["total"] = tuple(map(sum, zip(*rows.values(), strict=True)))
    for day, (left, yardstick, *means) in rows.items():
        shares = f"{1 - means[0] / yardstick:.1%}", f"{means[0] / means[-1] - 1:z.2%}"
        print_row([day, *(f"{cost:,.0f}" for cost in (yardstick, *means)), *shares, f"{left:g}"])


def measure(run: Run) -> Outcome:
    instance = ttcrp.read_instance(outside_folder("haulier") / f"{run.day}.json")
    result = ttcrp.solve(instance, time_limit_s=run.time_limit_s, seed=run.seed, workers=1)
    verdict = ttcrp.validate(instance, result.solution)
    if not verdict.valid or verdict.stranded:
        raise RuntimeError(f"{run} gave {verdict}")
    return Outcome(verdict.cost, verdict.unserved)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.haulier", description=__doc__)
    parser.add_argument(
        "--time-limits", nargs="+", type=float, default=[3.0, 60.0], help="ascending seconds (3 60)"
    )
    parser.add_argument("--seeds", type=int, default=1, help="runs to average (1)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time (1)")
    parser.add_argument("--results", type=Path, help="a file to add to, and to resume from")
    return parser


if __name__ == "__main__":
    main()
