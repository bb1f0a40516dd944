"""On which instances of `working-days` do lateness, subcontracting and traffic decide the plan?

Each is planned once as it is, and once without each of the three. Every plan is then judged on the
true instance. One of the three decides if the plan made without it breaks a rule, strands more
requests, or is dearer by more than the largest difference that another seed makes.
"""

import argparse
from dataclasses import replace
from itertools import product
from pathlib import Path
from statistics import median
from typing import NamedTuple

import ttcrp
from benchmarks.published import print_header, print_row
from benchmarks.resuming import measured, read_results
from benchmarks.traffic import at_constant_speed, driven
from ttcrp.problem import Instance, Solution, Visit
from ttcrp.sets.finding import open_set


def _never_late(instance: Instance) -> Instance:
    def hard(visit: Visit) -> Visit:
        return replace(visit, latest_s=visit.due_s or visit.latest_s, due_s=None)

    requests = [
        replace(r, pickup=hard(r.pickup), delivery=hard(r.delivery)) for r in instance.requests
    ]
    return replace(instance, requests=requests)


def _serving_all(instance: Instance) -> Instance:
    return replace(instance, requests=[replace(r, outsource_cost=None) for r in instance.requests])


_NOISE = "with another seed"
_VIEWS = {
    "as it is": lambda instance: instance,
    _NOISE: lambda instance: instance,
    "never late": _never_late,
    "serving all that it can": _serving_all,
    "at constant speed": at_constant_speed,
}


class Run(NamedTuple):
    instance: str
    view: str
    iterations: int


class Outcome(NamedTuple):
    is_invalid: bool
    stranded: int
    cost: int


def main() -> None:
    options = _parser().parse_args()
    entries = open_set("working-days").manifest.entries
    names = [entry.name for entry in entries if entry.requests <= options.requests]
    runs = [Run(name, view, options.iterations) for name, view in product(names, _VIEWS)]
    outcomes = read_results(options.results, Run, Outcome)
    missing = [run for run in runs if run not in outcomes]
    outcomes |= measured(missing, measure, options.jobs, options.results)

    true, again, *others = ([outcomes[r] for r in runs if r.view == view] for view in _VIEWS)
    margin = max(map(abs, _extra_costs(again, true)))
    titles = "breaks a rule", "else strands more", f"else over {margin:.1%} dearer"
    print_header([f"planned, of {len(names)}", *titles, "median cost", "most"])
    for view, its in zip(list(_VIEWS)[2:], others, strict=True):
        extras = _extra_costs(its, true)
        faults = [
            (own.is_invalid, own.stranded > best.stranded, extra > margin, True).index(True)
            for own, best, extra in zip(its, true, extras, strict=True)
        ]
        shares = f"{median(extras):+.1%}", f"{max(extras):+.1%}"
        print_row([view, *map(faults.count, range(len(titles))), *shares])


def _extra_costs(its: list[Outcome], true: list[Outcome]) -> list[float]:
    return [own.cost / best.cost - 1 for own, best in zip(its, true, strict=True)]


def measure(run: Run) -> Outcome:
    real = ttcrp.read_instance(run.instance)
    seen, seed = _VIEWS[run.view](real), int(run.view == _NOISE)
    plan = Solution(routes=ttcrp.solve(seen, iterations=run.iterations, seed=seed).solution.routes)
    verdict = ttcrp.validate(real, plan) if seen.speed_profiles else driven(real, plan)
    return Outcome(not verdict.valid, verdict.stranded, verdict.cost)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.deciding", description=__doc__)
    parser.add_argument("--requests", type=int, default=100, help="of an instance, at most (100)")
    parser.add_argument("--iterations", type=int, default=2_000, help="of a search (2,000)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time (1)")
    parser.add_argument("--results", type=Path, help="a file to add to, and to resume from")
    return parser


if __name__ == "__main__":
    main()
