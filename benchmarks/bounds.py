"""How near the lower bounds come to the best-known solutions, of a set or of the published 25.

Time limits count CPU seconds. With --results, each instance's line is kept in that file, and a
later run leaves that instance out. With --renew, the search goes on from the bounds and multipliers
of the bundled table, and stores those that it raises.
"""

import argparse
import json
import math
import re
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import NamedTuple
from unittest.mock import patch

from msgspec.structs import replace

import ttcrp
from benchmarks.published import TABLE_4, print_header, print_row, read_published
from ttcrp.datasets.best_known import (
    BEST_KNOWN_FILE,
    BestKnown,
    best_known_bytes,
    read_rows,
    row_in,
)
from ttcrp.datasets.catalog import DEFAULT_SET, PUBLISHED_TABLE
from ttcrp.problem import Instance, Solution
from ttcrp.sets import proving
from ttcrp.sets.finding import InstanceSet, open_set
from ttcrp.solver import Bounds, Score, milp
from ttcrp.solver.bounds import BoundProver, lower_bounds
from ttcrp.solver.result import Multipliers
from ttcrp.solving.start import score_of

SEARCH_S = 2, 6, 20, 60
METHODS = {
    "quick": "only the bounds that solve reports",
    "flow": "those, and the flow bounds",
    "confirm": "those, and what the stored multipliers prove",
    "table": "what the bundled table states",
    "renew": "search on from the table, and raise it",
}


class Case(NamedTuple):
    """The files that `row` names lie in the folder of `found`.

    No plans of the published instances are kept, and their multipliers lie beside this script.
    """

    name: str
    instance: Instance
    row: BestKnown
    table: Path
    found: InstanceSet

    @property
    def best(self) -> Score:
        return Score(*self.row.score)


class Measured(NamedTuple):
    name: str
    best: Score
    quick_trucks: int
    bounds: Bounds
    cpu_s: float


def cases(options: argparse.Namespace) -> Iterator[Case]:
    found, (fewest, most) = open_set(options.set), options.requests
    beside = InstanceSet(Path(__file__).parent, found.manifest)
    for name in options.instances or (TABLE_4 if options.published else found.table()):
        if options.published:
            instance, table = read_published(name), PUBLISHED_TABLE
        else:
            instance = found.read_instance(found.manifest.entry(name))
            table = found.folder / BEST_KNOWN_FILE
        row = row_in(table, instance.fingerprint, instance.travel_measure.unit)
        if row and (options.instances or fewest <= len(instance.requests) <= most):
            yield Case(name, instance, row, table, beside if options.published else found)


def plan_of(case: Case) -> Solution:
    """Any plan with the best-known counts will do to start from."""
    if case.row.file:
        return case.found.read_plan(case.row, case.instance)
    plan = None
    for limit_s in SEARCH_S:
        result = ttcrp.solve(case.instance, time_limit_s=limit_s, initial=plan)
        if result.score[:2] == case.best[:2]:
            return result.solution
        plan = result.solution
    raise SystemExit(f"{case.name}: the search found {result.score}, and not {case.best}")


def measured(case: Case, options: argparse.Namespace) -> Measured:
    instance, best, method = case.instance, case.best, options.method
    stored = proving.read_multipliers(case.found, case.row)
    if method in ("search", "renew", "confirm"):
        milp.prepare()
    verdict = ttcrp.validate(instance, plan_of(case)) if method in ("search", "renew") else None
    began_s = time.process_time()
    bounds = quick = BoundProver(instance).bounds(best.unserved)
    if method == "table":
        bounds = Bounds(*case.row.bounds)
    if method in ("flow", "confirm"):
        bounds = lower_bounds(instance, unserved=best.unserved, trucks=best.trucks)
    if method == "confirm":
        bounds = milp.confirm_bounds(instance, best, bounds, stored)
    if verdict:
        start = {"known": Bounds(*case.row.bounds), "multipliers": stored}
        # The clock would not see the time of another process.
        in_process = patch("ttcrp.solver.milp.level._MAX_CHOICES_IN_PROCESS", math.inf)
        with patch("time.monotonic", time.process_time), in_process:
            bounds, _, multipliers = milp.prove_bounds(
                instance,
                verdict.solution,
                score_of(verdict),
                time_limit_s=options.time_limit,
                **(start if method == "renew" else {}),
            )
    cpu_s = round(time.process_time() - began_s, 1)
    if method == "renew":
        bounds = checkable(case, bounds, multipliers)
        store(case, bounds, proving.stronger(multipliers, bounds, case.row.bounds), stored)
    return Measured(case.name, best, quick.trucks, bounds, cpu_s)


def checkable(case: Case, found: Bounds, multipliers: list[Multipliers]) -> Bounds:
    """What branching adds has no multipliers, so the table takes it only where it is a proof."""
    triples = zip(found, case.best, case.row.bounds, strict=True)
    known = Bounds(*(new if new == best else old for new, best, old in triples))
    risen = proving.stronger(multipliers, found, known)
    return milp.confirm_bounds(case.instance, case.best, known, risen)


def store(case: Case, bounds: Bounds, new: list[Multipliers], old: list[Multipliers]) -> None:
    assert proving.reaches(case.best, bounds), f"{case.name}: {bounds} exceeds the best known"
    row = case.row.with_bounds(bounds)
    if new:
        file, content = proving.multipliers_file(row.instance, new, old)
        (case.found.folder / file).parent.mkdir(exist_ok=True)
        (case.found.folder / file).write_bytes(content)
        row = replace(row, multipliers=file)
    rows = [row if each == case.row else each for each in read_rows(case.table)]
    comments = [line for line in case.table.read_bytes().splitlines(True) if line.startswith(b"#")]
    case.table.write_bytes(b"".join(comments) + best_known_bytes(rows))


def results(options: argparse.Namespace) -> Iterator[Measured]:
    method = f"{options.method} {options.time_limit}"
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
    methods = parser.add_mutually_exclusive_group()
    for method, text in METHODS.items():
        methods.add_argument(
            f"--{method}", dest="method", action="store_const", const=method, help=text
        )
    parser.set_defaults(method="search")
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
