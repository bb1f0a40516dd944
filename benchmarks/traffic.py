"""What speed profiles cost the search, and what it costs a haulier to plan without them."""

import argparse
import time
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

import ttcrp
from benchmarks.published import print_header, print_row
from benchmarks.resuming import measured, read_results
from ttcrp.problem import Action, Instance, Solution, Stop
from ttcrp.validators import Rule, Verdict

_PLANS = ("at constant speed, as planned", "the same, in traffic", "planned for the traffic")
_OFF_DUTY = (Action.START, Action.PARK)


class Run(NamedTuple):
    traffic: str
    requests: int
    replica: int
    iterations: int


class Outcome(NamedTuple):
    """For each of the plans, a row of the table. And an iteration without profiles, and with."""

    rows: list[list[int]]
    iterations_s: list[float]


def main() -> None:
    options = _parser().parse_args()
    choices = product(options.traffic, [options.requests], range(options.instances))
    runs = [Run(*choice, options.iterations) for choice in choices]
    outcomes = read_results(options.results, Run, Outcome)
    missing = [run for run in runs if run not in outcomes]
    outcomes |= measured(missing, measure, options.jobs, options.results)
    groups = {name: [outcomes[r] for r in runs if r.traffic == name] for name in options.traffic}
    titles = "stops", "late", "hours late", "past a hard limit", "outings past their shift", "cost"
    print_header(["traffic", "plan", *titles])
    for (name, its), (number, plan) in product(groups.items(), enumerate(_PLANS)):
        totals = map(sum, zip(*(each.rows[number] for each in its), strict=True))
        print_row([name, plan, *(f"{total:,}" for total in totals)])
    print()
    print_header(["traffic", "µs an iteration without", "with", "times"])
    for name, its in groups.items():
        plain_s, timed_s = map(sum, zip(*(each.iterations_s for each in its), strict=True))
        means = (f"{1e6 * total_s / len(its):.0f}" for total_s in (plain_s, timed_s))
        print_row([name, *means, f"{timed_s / plain_s:.1f}"])


def measure(run: Run) -> Outcome:
    recipe = {"preset": "working-days", "traffic": run.traffic}
    real = ttcrp.generate(run.requests, index=run.replica, recipe=recipe)
    plain = at_constant_speed(real)
    (naive, naive_s), (aware, aware_s) = (_solved(each, run.iterations) for each in (plain, real))
    verdicts = ttcrp.validate(plain, naive), driven(real, naive), ttcrp.validate(real, aware)
    return Outcome(list(map(_row, verdicts)), [naive_s, aware_s])


def at_constant_speed(instance: Instance) -> Instance:
    sites = tuple(replace(site, zone=None) for site in instance.sites)
    return replace(instance, sites=sites, speed_profiles=(), profile_index=None)


def driven(instance: Instance, plan: Solution) -> Verdict:
    """Each outing leaves as planned, or once the last is back, and does all as soon as it can."""

    def untimed(stop: Stop) -> Stop:
        is_off_duty = stop.action in _OFF_DUTY
        leaves_s = max(stop.departure_s or 0, stop.arrival_s or 0) if is_off_duty else None
        return replace(stop, arrival_s=None, start_s=None, departure_s=leaves_s, pauses_s=())

    last = None
    while True:
        routes = tuple(replace(r, stops=tuple(map(untimed, r.stops))) for r in plan.routes)
        verdict = ttcrp.validate(instance, Solution(routes=routes))
        if routes == last:
            return verdict
        plan, last = verdict.solution, routes


def _solved(instance: Instance, iterations: int) -> tuple[Solution, float]:
    """Also gives the processor time of an iteration."""
    ttcrp.solve(instance, iterations=0)
    began_s = time.process_time()
    ttcrp.solve(instance, iterations=0)
    built_s = time.process_time()
    result = ttcrp.solve(instance, iterations=iterations)
    searched_s = time.process_time() - built_s - (built_s - began_s)
    return result.solution, searched_s / result.iterations


def _row(verdict: Verdict) -> list[int]:
    rules = [violation.rule for violation in verdict.violations]
    return [
        sum(bool(stop.request) for route in verdict.solution.routes for stop in route.stops),
        len(verdict.late_stops),
        sum(stop.late_s for stop in verdict.late_stops) // 3600,
        rules.count(Rule.TIME_WINDOW) + rules.count(Rule.OPENING_HOURS),
        rules.count(Rule.SHIFT),
        verdict.cost,
    ]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.traffic", description=__doc__)
    parser.add_argument(
        "traffic",
        nargs="*",
        default=["rush-hours", "rush-hours + hanoi-ban"],
        help="as in a recipe",
    )
    parser.add_argument("--requests", type=int, default=100, help="of an instance (100)")
    parser.add_argument("--instances", type=int, default=5, help="of the preset working-days (5)")
    parser.add_argument("--iterations", type=int, default=10_000, help="of a search (10,000)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time (1)")
    parser.add_argument("--results", type=Path, help="a file to add to, and to resume from")
    return parser


if __name__ == "__main__":
    main()
