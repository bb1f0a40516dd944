"""How near the lower bounds come to the best-known solutions, of a set or of the published 25.

With --results, each instance's line is kept in that file, and a later run goes on from there.
"""

import argparse
import json
import re
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import ttcrp
from benchmarks.published import TABLE_4, print_header, print_row, read_published
from ttcrp.datasets.best_known import shipped_row
from ttcrp.datasets.catalog import DEFAULT_SET
from ttcrp.problem import Instance, Solution
from ttcrp.sets.finding import open_set
from ttcrp.solver import Bounds, Score, milp
from ttcrp.solver.bounds import BoundProver, lower_bounds
from ttcrp.solving.start import score_of

SEARCH_S = 10


class Case(NamedTuple):
    """No plans of the published instances are kept."""

    name: str
    instance: Instance
    best: Score
    plan: Solution | None


class Measured(NamedTuple):
    name: str
    best: Score
    quick_trucks: int
    bounds: Bounds
    cpu_s: float


def cases(options: argparse.Namespace) -> Iterator[Case]:
    found = None if options.published else open_set(options.set)
    fewest, most = options.requests
    for name in options.instances or (found.table() if found else TABLE_4):
        instance = (
            found.read_instance(found.manifest.entry(name)) if found else read_published(name)
        )
        unit = instance.travel_measure.unit
        row = found.table()[name] if found else shipped_row(instance.fingerprint, unit)
        if row and (options.instances or fewest <= len(instance.requests) <= most):
            plan = found.read_plan(row, instance) if found else None
            yield Case(name, instance, Score(*row.score), plan)


def measured(case: Case, options: argparse.Namespace) -> Measured:
    name, instance, best, plan = case
    if not (options.quick or options.flow):
        milp.prepare()
        verdict = ttcrp.validate(
            instance, plan or ttcrp.solve(instance, time_limit_s=SEARCH_S).solution
        )
        if score_of(verdict)[:2] != best[:2]:
            raise SystemExit(f"{name}: the search found {score_of(verdict)}, and not {best}")
    began_s = time.process_time()
    bounds = quick = BoundProver(instance).bounds(best.unserved)
    if options.flow:
        bounds = lower_bounds(instance, unserved=best.unserved, trucks=best.trucks)
    elif not options.quick:
        bounds, *_ = milp.prove_bounds(
            instance, verdict.solution, score_of(verdict), time_limit_s=options.time_limit
        )
    return Measured(name, best, quick.trucks, bounds, round(time.process_time() - began_s, 1))


def results(options: argparse.Namespace) -> Iterator[Measured]:
    method = "quick" if options.quick else "flow" if options.flow else options.time_limit
    file, kept = options.results, {}
    for line in file.read_text(encoding="utf-8").splitlines() if file and file.exists() else ():
        key, (name, best, quick_trucks, bounds, cpu_s) = json.loads(line)
        kept[tuple(key)] = Measured(name, Score(*best), quick_trucks, Bounds(*bounds), cpu_s)
    for case in cases(options):
        if (key := (case.instance.fingerprint, method, *case.best)) not in kept:
            kept[key] = measured(case, options)
            if file:
                with file.open("a", encoding="utf-8") as stream:
                    print(json.dumps([key, kept[key]]), file=stream)
        yield kept[key]


def summarise(groups: dict[str, list[Measured]]) -> None:
    """Bounds as shares of the best known: their mean, and the least."""
    print()
    print_header(["group", "instances", "trucks", "travel", "fleet proved", "proved optimal"])
    for group, own in groups.items():
        shares = ([(m.bounds[n] or 0) / max(m.best[n], 1) for m in own] for n in (1, 2))
        texts = (f"{mean(each):.1%}, {min(each):.1%} at least" for each in shares)
        proved = sum(m.best[1] == m.bounds[1] for m in own), sum(m.best == m.bounds for m in own)
        print_row([group, len(own), *texts, *proved])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", help="default: all within --requests")
    parser.add_argument("--set", default=DEFAULT_SET, help="a name or a folder")
    parser.add_argument("--published", action="store_true", help="the paper's, and not a set")
    parser.add_argument("--requests", nargs=2, type=int, default=(70, 200), metavar=("MIN", "MAX"))
    parser.add_argument("--time-limit", type=float, default=600.0, help="seconds each (600)")
    parser.add_argument("--results", type=Path, metavar="FILE", help="lines of JSON")
    method = parser.add_mutually_exclusive_group()
    method.add_argument("--quick", action="store_true", help="only the bounds that solve reports")
    method.add_argument("--flow", action="store_true", help="those, and the flow bounds")
    titles = "unserved", "bound", "trucks", "quick bound", "bound", "travel", "bound", "CPU s"
    options, groups = parser.parse_args(), defaultdict(list)
    print_header(["instance", *titles])
    for each in results(options):
        name, best, quick_trucks, bounds, cpu_s = each
        travel = f"{best.travel:,}", "none" if bounds.travel is None else f"{bounds.travel:,}"
        trucks = best.trucks, quick_trucks, bounds.trucks
        print_row([name, best.unserved, bounds.unserved, *trucks, *travel, cpu_s])
        for group in dict.fromkeys((re.sub(r"-\d+$", "", name), name.split("-")[0])):
            groups[group].append(each)
    summarise(dict(sorted(groups.items())))


if __name__ == "__main__":
    main()
