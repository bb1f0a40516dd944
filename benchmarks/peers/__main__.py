"""Runs ttcrp, VROOM and PyVRP at equal time on one thread each, and validates every answer."""

import argparse
import time
from dataclasses import replace
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.peers.model import peer_model, solution_of
from benchmarks.published import TABLE_4, print_header, print_row, read_published, score_cell
from benchmarks.resuming import measured, read_results
from ttcrp.generating import generate
from ttcrp.problem import ContainerStock, Costs, Instance, Solution, Trailer
from ttcrp.solving import solve
from ttcrp.validators import validate

SOLVERS = ("ttcrp", "vroom", "pyvrp")
GENERATED = tuple(f"G-{size}-{index}" for size in (20, 70, 100, 150, 200) for index in range(2))
WITH_HOURS = tuple(name.replace("G", "H") for name in GENERATED)
PRICED = tuple(name.replace("G", "P") for name in GENERATED)
GROUPS = {"published": TABLE_4, "generated": GENERATED, "hours": WITH_HOURS, "priced": PRICED}
RECIPES = {
    "G": {"share_drops": 0},
    "H": {
        "share_drops": 0,
        "port_hours": "05:00-23:00",
        "warehouse_hours": "06:00-20:00",
        "payload_kg": 30_000,
        "trucks_per_request": [0.25, 0.3],
    },
    "P": {"share_drops": 0, "horizon_h": 48, "trucks_per_request": [0.25, 0.3]},
}
# Assumptions, in VND. PyVRP needs whole prices for a metre and for a second.
_COSTS = Costs(currency="VND", per_km=12_000, per_hour=72_000, per_outing=100_000)
_OUTSOURCE_COST = 10_000_000
_HOUR_S = 3600


class Run(NamedTuple):
    instance: str
    solver: str
    seed: int
    time_limit_s: float
    stock: ContainerStock


class Outcome(NamedTuple):
    figures: tuple[int, ...]  # unserved, trucks and travel, or the cost alone
    seconds: float


def main() -> None:
    options = _parser().parse_args()
    outcomes = read_results(options.results, Run, Outcome)
    groups: dict[str, list[str]] = {}
    for name in (name for each in options.instances for name in GROUPS.get(each, [each])):
        groups.setdefault(name[:1], []).append(name)
    for kind, names in groups.items():
        solvers = options.solvers or (SOLVERS[:2] if kind == "H" else SOLVERS)
        runs = [
            Run(*choice, options.time_limit, options.container_stock)
            for choice in product(names, solvers, range(options.seeds))
        ]
        missing = [run for run in runs if run not in outcomes]
        outcomes |= measured(missing, measure, options.jobs, options.results)
        _print_table({run: outcomes[run] for run in runs})


def measure(run: Run) -> Outcome:
    instance = _load(run.instance)
    solution, seconds = (_ours if run.solver == "ttcrp" else _peer)(instance, run)
    verdict = validate(instance, solution, container_stock=run.stock)
    if not verdict.valid:
        raise RuntimeError(f"{run} is invalid: {verdict.violations[0]}")
    score = verdict.unserved, verdict.trucks, verdict.travel
    return Outcome((verdict.cost,) if instance.costs else score, seconds)


def with_prices_and_shifts(instance: Instance) -> Instance:
    """Each truck has a trailer at its yard, and 14 hours on each of three days, in three crews."""
    trucks, trailers = [], []
    for number, truck in enumerate(instance.trucks):
        yard, first_s = truck.start_site, truck.available_from_s + number % 3 * 8 * _HOUR_S
        begins_s = (first_s + day * 24 * _HOUR_S for day in range(3))
        shifts_s = tuple((each_s, each_s + 14 * _HOUR_S) for each_s in begins_s)
        trucks.append(replace(truck, end_sites=(yard,), shifts_s=shifts_s))
        trailers.append(Trailer(id=f"M{number}", depot=yard, return_sites=(yard,)))
    return replace(
        instance,
        trucks=tuple(trucks),
        trailers=tuple(trailers),
        requests=tuple(replace(r, outsource_cost=_OUTSOURCE_COST) for r in instance.requests),
        trailer_pickup_s=0,
        trailer_return_s=0,
        costs=_COSTS,
    )


def _load(name: str) -> Instance:
    if name[:1] not in RECIPES:
        return read_published(name)
    kind, requests, index = name.split("-")
    instance = generate(int(requests), index=int(index), recipe=RECIPES[kind])
    return with_prices_and_shifts(instance) if kind == "P" else instance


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
    """Each cell is unserved / trucks / travel, or the cost, as the mean over the seeds."""
    names = list(dict.fromkeys(run.instance for run in outcomes))
    solvers = list(dict.fromkeys(run.solver for run in outcomes))
    means = {}
    for cell in product(names, solvers):
        scores = [outcome.figures for run, outcome in outcomes.items() if run[:2] == cell]
        means[cell] = tuple(map(fmean, zip(*scores, strict=True)))
    print_header(["instance", *solvers])
    for name in names:
        print_row([name, *(_cell(*means[name, solver]) for solver in solvers)])
    totals = (zip(*(means[name, solver] for name in names), strict=True) for solver in solvers)
    print_row(["total", *(_cell(*map(sum, columns)) for columns in totals)])
    best = {name: min(means[name, solver] for solver in solvers) for name in names}
    print_row(["best or tied", *(sum(means[n, s] == best[n] for n in names) for s in solvers)])
    seconds = (fmean(o.seconds for run, o in outcomes.items() if run.solver == s) for s in solvers)
    print_row(["seconds a run", *(f"{mean:.1f}" for mean in seconds)])
    print()


def _cell(*figures: float) -> str:
    return score_cell(*figures) if len(figures) > 1 else f"{figures[0]:,.0f}"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers", description=__doc__)
    parser.add_argument(
        "instances",
        nargs="*",
        default=["published", "generated"],
        help="'published', 'generated' (default: both), 'hours', 'priced', "
        "or names such as N-100-0, G-100-0, H-100-0 and P-100-0",
    )
    parser.add_argument("--time-limit", type=float, default=10.0, help="seconds a run (10)")
    parser.add_argument("--seeds", type=int, default=1, help="runs of each solver an instance (1)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time (1)")
    parser.add_argument("--results", type=Path, help="a file to add to, and to resume from")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS)
    parser.add_argument(
        "--container-stock", type=ContainerStock, choices=list(ContainerStock), default="limited"
    )
    return parser


if __name__ == "__main__":
    main()
