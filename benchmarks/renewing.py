"""Searches on from the best-known plans of sets, enters each better one, and counts the gains.

That renews a table, and with a new seed it shows how hard the table is to beat. `published` stands
for the paper's 25. We keep no plans of those, so their search always starts afresh.
"""

import argparse
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from msgspec.structs import replace

import ttcrp
from benchmarks.published import TABLE_4, print_header, print_row, read_published
from benchmarks.resuming import measured, read_results
from ttcrp.datasets import catalog
from ttcrp.datasets.best_known import FIGURES, Score, best_known_bytes, read_rows
from ttcrp.sets.filling import Job, renew_table
from ttcrp.sets.finding import open_set, shipped_best_known
from ttcrp.sets.proving import carried_from

PUBLISHED = "published"


class Run(NamedTuple):
    source: str
    instance: str
    time_limit_s: float
    seed: int
    warm: bool


class Outcome(NamedTuple):
    before: Score
    after: Score


def main() -> None:
    options = _parser().parse_args()
    fewest, most = options.requests
    runs = [
        Run(source, name, options.time_limit + options.per_request * n, options.seed, options.warm)
        for source in options.sets
        for name, n in _sizes(source).items()
        if fewest <= n <= most
    ]
    outcomes = read_results(options.results, Run, Outcome)
    missing = [run for run in runs if run not in outcomes]
    for run, outcome in measured(missing, measure, options.jobs, options.results):
        outcomes[run] = outcome
        if run.source == PUBLISHED and outcome.after < outcome.before:
            _enter_published(run.instance, outcome.after)

    print_header(["set", "instances", "serve more or save a truck", "else gain", "mean gain"])
    for source in options.sets:
        own = {run.instance: outcomes[run] for run in runs if run.source == source}
        leaps = [name for name, (old, new) in own.items() if new[:-1] != old[:-1]]
        gains = [1 - new[-1] / old[-1] for name, (old, new) in own.items() if name not in leaps]
        named = f"{len(leaps)}: {', '.join(leaps)}" if leaps else 0
        print_row([source, len(own), named, sum(map(bool, gains)), f"{fmean(gains or [0]):.2%}"])


def _sizes(source: str) -> dict[str, int]:
    if source == PUBLISHED:
        return {name: int(name.split("-")[1]) for name in TABLE_4}
    return {entry.name: entry.requests for entry in open_set(source).manifest.entries}


def measure(run: Run) -> Outcome:
    search = {"algorithm": "lns", "time_limit_s": run.time_limit_s, "seed": run.seed}
    if run.source == PUBLISHED:
        instance = read_published(run.instance)
        before = shipped_best_known(instance).score
        return Outcome(before, min(before, tuple(ttcrp.solve(instance, **search).score)))
    found = open_set(run.source)
    row = found.table()[run.instance]
    before = row.score
    if row.is_optimal:
        return Outcome(before, before)
    (renewed,) = renew_table(found, [run.instance], Job(search, run.warm, proof_s=0))
    if renewed.fault:
        raise RuntimeError(f"{run}: {renewed.fault}")
    return Outcome(before, renewed.row.score)


def _enter_published(name: str, score: Score) -> None:
    table, old = catalog.PUBLISHED_TABLE, shipped_best_known(read_published(name))
    figures = dict(zip(FIGURES, score, strict=True), credit=f"ttcrp {ttcrp.__version__} lns")
    rows = (
        replace(row, **figures).with_bounds(carried_from(row, score))
        if row.fingerprint == old.fingerprint
        else row
        for row in read_rows(table)
    )
    comments = [line for line in table.read_bytes().splitlines(True) if line.startswith(b"#")]
    table.write_bytes(b"".join(comments) + best_known_bytes(rows))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.renewing", description=__doc__)
    add = parser.add_argument
    add("sets", nargs="*", default=list(catalog.sets()), help="names or folders (all bundled)")
    add("--time-limit", type=float, default=10.0, help="seconds for each instance (10)")
    add("--per-request", type=float, default=0.0, help="more seconds for each of its requests (0)")
    add("--seed", type=int, required=True, help="a new one for each round")
    add("--afresh", dest="warm", action="store_false", help="do not start from the best known")
    add("--requests", nargs=2, type=int, default=(0, 10**6), metavar=("MIN", "MAX"))
    add("--jobs", type=int, default=1, help="runs at a time (1)")
    add("--results", type=Path, help="a file to add to, and to resume from")
    return parser


if __name__ == "__main__":
    main()
