"""Runs ttcrp, VROOM and PyVRP at equal time on one thread each, and validates every answer."""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from statistics import fmean
from typing import NamedTuple

from benchmarks.peers.model import peer_model, solution_of
from benchmarks.published import TABLE_4, print_header, print_row, read_published, score_cell
from ttcrp.generating import generate
from ttcrp.problem import ContainerStock, Instance, Solution
from ttcrp.solver.objective import Score
from ttcrp.solving import solve
from ttcrp.validators import validate

SOLVERS = ("ttcrp", "vroom", "pyvrp")
GENERATED = tuple(f"G-{size}-{index}" for size in (20, 70, 100, 150, 200) for index in range(2))
WITH_HOURS = tuple(name.replace("G", "H") for name in GENERATED)
GROUPS = {"published": TABLE_4, "generated": GENERATED, "hours": WITH_HOURS}
RECIPES = {
    "G": {"share_drops": 0},
    "H": {
        "share_drops": 0,
        "port_hours": "05:00-23:00",
        "warehouse_hours": "06:00-20:00",
        "payload_kg": 30_000,
        "trucks_per_request": [0.25, 0.3],
    },
}


class Run(NamedTuple):
    instance: str
    solver: str
    seed: int
    time_limit_s: float
    stock: ContainerStock


class Outcome(NamedTuple):
    score: Score
    seconds: float


def main() -> None:
    options = _parser().parse_args()
    with ProcessPoolExecutor(options.jobs) as pool:
        groups = [GROUPS[name] for name in options.instances if name in GROUPS]
        if named := tuple(name for name in options.instances if name not in GROUPS):
            groups.append(named)
        for names in groups:
            has_hours = any(name.startswith("H-") for name in names)
            solvers = options.solvers or (SOLVERS[:2] if has_hours else SOLVERS)
            runs = [
                Run(*choice, options.time_limit, options.container_stock)
                for choice in product(names, solvers, range(options.seeds))
            ]
            _print_table(dict(zip(runs, pool.map(measure, runs), strict=True)))


def measure(run: Run) -> Outcome:
    instance = _load(run.instance)
    solution, seconds = (_ours if run.solver == "ttcrp" else _peer)(instance, run)
    verdict = validate(instance, solution, container_stock=run.stock)
    if not verdict.valid:
        raise RuntimeError(f"{run} is invalid: {verdict.violations[0]}")
    return Outcome(Score(verdict.unserved, verdict.trucks, verdict.travel), seconds)


def _load(name: str) -> Instance:
    if name[:1] not in RECIPES:
        return read_published(name)
    kind, requests, index = name.split("-")
    return generate(int(requests), index=int(index), recipe=RECIPES[kind])


def _ours(instance: Instance, run: Run) -> tuple[Solution, float]:
    result = solve(
        instance, time_limit_s=run.time_limit_s, seed=run.seed, container_stock=run.stock
    )
    return result.solution, result.runtime_s


def _peer(instance: Instance, run: Run) -> tuple[Solution, float]:
    """Imports and the choices made beforehand are not charged to the peer."""
    if run.solver == "vroom":
        from benchmarks.peers.with_vroom import solve_with_vroom as search
    else:
        from benchmarks.peers.with_pyvrp import solve_with_pyvrp as search
    model = peer_model(instance, run.stock)
    began_s = time.monotonic()
    tours = search(model, time_limit_s=run.time_limit_s, seed=run.seed)
    return solution_of(model, tours), time.monotonic() - began_s


def _print_table(outcomes: dict[Run, Outcome]) -> None:
    """Each cell is unserved / trucks / travel, as the mean over the seeds."""
    names = list(dict.fromkeys(run.instance for run in outcomes))
    solvers = list(dict.fromkeys(run.solver for run in outcomes))
    means = {}
    for cell in product(names, solvers):
        scores = [outcome.score for run, outcome in outcomes.items() if run[:2] == cell]
        means[cell] = tuple(map(fmean, zip(*scores, strict=True)))
    print_header(["instance", *solvers])
    for name in names:
        print_row([name, *(score_cell(*means[name, solver]) for solver in solvers)])
    totals = (zip(*(means[name, solver] for name in names), strict=True) for solver in solvers)
    print_row(["total", *(score_cell(*map(sum, columns)) for columns in totals)])
    best = {name: min(means[name, solver] for solver in solvers) for name in names}
    print_row(["best or tied", *(sum(means[n, s] == best[n] for n in names) for s in solvers)])
    seconds = (fmean(o.seconds for run, o in outcomes.items() if run.solver == s) for s in solvers)
    print_row(["seconds a run", *(f"{mean:.1f}" for mean in seconds)])
    print()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers", description=__doc__)
    parser.add_argument(
        "instances",
        nargs="*",
        default=["published", "generated"],
        help="'published', 'generated' (default: both), 'hours', "
        "or names such as N-100-0, G-100-0 and H-100-0",
    )
    parser.add_argument("--time-limit", type=float, default=10.0, help="seconds a run (10)")
    parser.add_argument("--seeds", type=int, default=1, help="runs of each solver an instance (1)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time (1)")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS)
    parser.add_argument(
        "--container-stock", type=ContainerStock, choices=list(ContainerStock), default="limited"
    )
    return parser


if __name__ == "__main__":
    main()
