"""Solves the instances with proved optima, and prints how far above them each solver ends.

Our answers pass the validator. All are then checked and scored in doubles, by the problem's rules.
"""

import argparse
import math
import time
from fnmatch import fnmatch
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import ttcrp
from benchmarks.published import print_header, print_row
from benchmarks.resuming import measured, read_results
from benchmarks.time_dependent import scoring
from benchmarks.time_dependent.problems import (
    SCALE,
    Optimum,
    read_optima,
    read_problem,
    to_instance,
    to_solution,
    to_tours,
)

_TIME_LIMITS_S = {25: 10.0, 50: 10.0, 100: 60.0}
# Many of the optimal tours meet a deadline exactly, and each of our legs is rounded up.
_HEAD_START_S = 50
_AT_OPTIMUM = 1e-5


class Run(NamedTuple):
    instance: str
    solver: str
    seed: int
    time_limit_s: float


class Outcome(NamedTuple):
    duration: float
    cpu_s: float


def main() -> None:
    options, optima = _parser().parse_args(), read_optima()
    names = [name for name in optima if any(fnmatch(name, each) for each in options.instances)]
    if options.stated:
        _check_stated({name: optima[name] for name in names})
        return
    runs = [
        Run(name, solver, seed, options.time_limit or _TIME_LIMITS_S[_size(name)])
        for name, solver, seed in product(names, options.solvers, range(options.seeds))
    ]
    outcomes = read_results(options.results, Run, Outcome)
    missing = [run for run in runs if run not in outcomes]
    outcomes |= measured(missing, measure, options.jobs, options.results)
    print_header(["customers", "solver", "runs", "CPU s", "mean gap", "worst", "at the optimum"])
    for size, solver in product(sorted(set(map(_size, names))), options.solvers):
        its = [run for run in runs if (_size(run.instance), run.solver) == (size, solver)]
        gaps = [outcomes[run].duration / optima[run.instance].duration - 1 for run in its]
        cpu_s, (gap, worst) = (
            fmean(outcomes[r].cpu_s for r in its),
            max(zip(gaps, its, strict=True)),
        )
        cells = f"{cpu_s:.1f}", f"{fmean(gaps):z.3%}", f"{gap:z.2%} ({worst.instance})"
        print_row([size, solver, len(its), *cells, sum(each < _AT_OPTIMUM for each in gaps)])


def measure(run: Run) -> Outcome:
    """The duration is infinite if the answer breaks a rule in doubles, or leaves a customer out."""
    problem = read_problem(run.instance)
    if run.solver == "kayros":
        from benchmarks.time_dependent.with_kayros import search

        tours, cpu_s = search(problem, time_limit_s=run.time_limit_s, seed=run.seed)
    else:
        instance = to_instance(problem)
        ttcrp.solve(instance, iterations=0)
        began_s = time.process_time()
        result = ttcrp.solve(instance, time_limit_s=run.time_limit_s, seed=run.seed, workers=1)
        tours, cpu_s = to_tours(result.solution), time.process_time() - began_s
    return Outcome(scoring.duration(problem, tours), cpu_s)


def _check_stated(optima: dict[str, Optimum]) -> None:
    """Prints how many of the optimal solutions are valid, and how far off their figures are."""
    valid, by_us, in_doubles = 0, 0.0, 0.0
    for name, optimum in optima.items():
        problem = read_problem(name)
        departures_s = [max(math.floor(SCALE * t) - _HEAD_START_S, 0) for t in optimum.departures]
        verdict = ttcrp.validate(to_instance(problem), to_solution(optimum.tours, departures_s))
        valid += verdict.valid and not verdict.unserved
        by_us = max(by_us, abs(verdict.cost / SCALE / optimum.duration - 1))
        rescored = scoring.duration(problem, optimum.tours)
        in_doubles = max(in_doubles, abs(rescored / optimum.duration - 1))
    print_header(["solutions", "valid", "largest error of our cost", "and in doubles"])
    print_row([len(optima), valid, f"{by_us:.4%}", f"{in_doubles:.4%}"])


def _size(name: str) -> int:
    return int(name.partition("_")[2])


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.time_dependent", description=__doc__
    )
    parser.add_argument("instances", nargs="*", default=["*"], help="such as R101_25 or '*_50'")
    parser.add_argument("--stated", action="store_true", help="only check the optimal solutions")
    parser.add_argument("--solvers", nargs="+", choices=("ttcrp", "kayros"), default=["ttcrp"])
    parser.add_argument("--time-limit", type=float, help="seconds a run (10; 60 at 100 customers)")
    parser.add_argument("--seeds", type=int, default=1, help="runs of each solver an instance (1)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time (1)")
    parser.add_argument("--results", type=Path, help="a file to add to, and to resume from")
    return parser


if __name__ == "__main__":
    main()
