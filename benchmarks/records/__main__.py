"""Solves pickup and delivery instances, validates them, and prints the gap to each record."""

import argparse
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from pathlib import Path

from benchmarks.records import scoring, tables
from benchmarks.records.files import Record, read_records
from benchmarks.records.runs import Outcome, Run, measure
from benchmarks.resuming import measured, read_results
from ttcrp.formats.outputs import write_text
from ttcrp.formats.plain.pdptw import solution_text

TIME_LIMITS_S = {
    "li-lim-100": 10.0,
    "li-lim-200": 30.0,
    "sartori-buriol-100": 20.0,
    "sartori-buriol-400": 120.0,
    "li-lim-1000": 300.0,
}
# One of each of Li and Lim's six classes at 200 locations, and six from the four cities.
DOZEN = (
    *(f"{kind}_2_3" for kind in ("lc1", "lc2", "lr1", "lr2", "lrc1", "lrc2")),
    *(f"{city}-n100-1" for city in ("bar", "ber", "nyc", "poa")),
    *(f"{city}-n400-1" for city in ("bar", "nyc")),
)
PEERS = ("pyvrp", "vroom")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = _parser()
    options = parser.parse_args(arguments)
    if options.peers and (options.iterations or options.workers > 1):
        parser.error("peers run at equal time on one core: leave out --iterations and --workers")
    records = read_records()
    names = options.instances or (DOZEN if options.peers else TIME_LIMITS_S)
    if unknown := [name for name in names if name not in records and name not in TIME_LIMITS_S]:
        parser.error(f"{unknown[0]} is no instance, and none of {', '.join(TIME_LIMITS_S)}")
    runs = list(_runs(chosen(records, names, options.half), options))
    outcomes = _outcomes(runs, records, options)
    tables.print_instances(outcomes, records)
    print()
    tables.print_totals(outcomes, records)


def chosen(records: Mapping[str, Record], names: Sequence[str], half: str | None) -> list[Record]:
    """Of each four in a set, the first and last are for tuning, so both halves have every class."""
    found = []
    for group in TIME_LIMITS_S:
        for index, record in enumerate(r for r in records.values() if r.group == group):
            own_half = "tuning" if index % 4 in (0, 3) else "held-out"
            if (group in names or record.name in names) and half in (None, own_half):
                found.append(record)
    return found


def _runs(records: Sequence[Record], options: argparse.Namespace) -> Iterator[Run]:
    seeds = range(options.seed, options.seed + options.seeds)
    solvers = ["ttcrp", *PEERS] if options.peers else ["ttcrp"]
    for record, seed, solver in product(records, seeds, solvers):
        limit_s = options.time_limit or TIME_LIMITS_S[record.group] * options.time_factor
        limit_s = None if options.iterations else limit_s
        budget = limit_s, options.iterations, options.workers, options.until_record
        yield Run(record.name, solver, seed, *budget)


def _outcomes(
    runs: Sequence[Run], records: Mapping[str, Record], options: argparse.Namespace
) -> dict[Run, Outcome]:
    done = read_results(options.results, Run, Outcome)
    left = [run for run in runs if run not in done]
    for run, outcome in measured(left, partial(measure, records), options.jobs, options.results):
        done[run] = outcome
        keep_if_better(outcome, records[run.instance], options.keep)
    return {run: done[run] for run in runs}


def keep_if_better(outcome: Outcome, record: Record, folder: Path) -> None:
    to_beat = record.vehicles, record.travel + scoring.TOLERANCE
    if outcome.fault or (outcome.vehicles, outcome.travel) > to_beat:
        return
    problem = record.problem()
    is_whole = problem.minutes is not None
    if is_whole and (outcome.vehicles, outcome.travel) == (record.vehicles, record.travel):
        return
    if scoring.beats(problem, outcome.tours, record.tours()):
        cost = f"{outcome.travel:.{0 if is_whole else 2}f}"
        path = folder / f"{record.name}.{outcome.vehicles}_{cost}.txt"
        write_text(path, solution_text(record.name, outcome.tours))
        print(f"{path} beats the record, in exact arithmetic\n", flush=True)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.records", description=__doc__)
    add = parser.add_argument
    add("instances", nargs="*", help=f"names such as lc101, or sets: {', '.join(TIME_LIMITS_S)}")
    add("--half", choices=["tuning", "held-out"], help="only that half of each set")
    add("--peers", action="store_true", help="also PyVRP and VROOM, by default on a dozen")
    limit = parser.add_mutually_exclusive_group().add_argument
    limit("--time-limit", type=float, help="seconds a run (10 to 300, by the set)")
    limit("--time-factor", type=float, default=1.0, help="multiplies each set's own time limit")
    limit("--iterations", type=int, help="instead of a time limit")
    add("--until-record", action="store_true", help="end our run once it equals the record")
    add("--seed", type=int, default=0, help="the first seed (0)")
    add("--seeds", type=int, default=1, help="runs an instance (1)")
    add("--workers", type=int, default=1, help="of each run (1)")
    add("--jobs", type=int, default=1, help="runs at a time, each in a process (1)")
    add("--results", type=Path, help="a file of JSON lines; the runs in it are not made again")
    add("--keep", type=Path, default="new-records", help="the folder for what beats a record")
    return parser


if __name__ == "__main__":
    main()
