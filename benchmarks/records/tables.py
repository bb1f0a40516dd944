"""The results beside the records, as Markdown tables. A cell is vehicles / travel."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean

from benchmarks.published import print_header, print_row
from benchmarks.records import scoring
from benchmarks.records.files import Record
from benchmarks.records.runs import Outcome, Run

_Pair = tuple[Record, Outcome]


def print_instances(outcomes: Mapping[Run, Outcome], records: Mapping[str, Record]) -> None:
    solvers = list(dict.fromkeys(run.solver for run in outcomes))
    rows: dict[tuple[str, int], dict[str, Outcome]] = defaultdict(dict)
    for run, outcome in outcomes.items():
        rows[run.instance, run.seed][run.solver] = outcome
    print_header(["instance", "seed", "record", *(t for s in solvers for t in (s, "gap"))])
    for (name, seed), row in rows.items():
        record = records[name]
        cells = (cell for solver in solvers for cell in _cells(record, row[solver]))
        print_row([name, seed, f"{record.vehicles} / {record.travel:,.2f}", *cells])
    for peer in solvers[1:]:
        count = sum(_rank(row[solvers[0]]) <= _rank(row[peer]) for row in rows.values())
        print(f"\n{solvers[0]} is at least as good as {peer} in {count} of {len(rows)} runs")


def print_totals(outcomes: Mapping[Run, Outcome], records: Mapping[str, Record]) -> None:
    """Totals are means over the seeds. Both sides of one leave out the runs that failed."""
    groups: dict[tuple[str, str], list[_Pair]] = defaultdict(list)
    for run, outcome in outcomes.items():
        groups[records[run.instance].group, run.solver].append((records[run.instance], outcome))
    seeds = len({run.seed for run in outcomes})
    titles = "set, solver, instances, s a run, record, result, gap where fleets are equal"
    print_header([*titles.split(", "), "runs with an equal fleet", "at the record", "failed"])
    for (group, solver), runs in groups.items():
        passed = [(record, outcome) for record, outcome in runs if not outcome.fault]
        equal = [pair for pair in passed if pair[0].vehicles == pair[1].vehicles]
        print_row(
            [
                group,
                solver,
                len(runs) // seeds,
                f"{fmean(outcome.seconds for _, outcome in runs):.1f}",
                _total([record for record, _ in passed], seeds),
                _total([outcome for _, outcome in passed], seeds),
                _gap(equal) if equal else "",
                len(equal),
                sum(
                    outcome.travel <= record.travel + scoring.TOLERANCE for record, outcome in equal
                ),
                len(runs) - len(passed),
            ]
        )


def _cells(record: Record, outcome: Outcome) -> tuple[str, str]:
    if outcome.fault:
        return "failed", outcome.fault
    extra = outcome.vehicles - record.vehicles
    gap = f"fleet {extra:+}" if extra else _gap([(record, outcome)])
    return f"{outcome.vehicles} / {outcome.travel:,.2f}", gap


def _rank(outcome: Outcome) -> tuple[bool, int, float]:
    return bool(outcome.fault), outcome.vehicles, round(outcome.travel, 2)


def _total(results: Sequence[Record | Outcome], seeds: int) -> str:
    vehicles, travel = sum(r.vehicles for r in results), sum(r.travel for r in results)
    return f"{round(vehicles / seeds, 1):g} / {travel / seeds:,.0f}"


def _gap(pairs: Sequence[_Pair]) -> str:
    ratio = sum(outcome.travel for _, outcome in pairs) / sum(record.travel for record, _ in pairs)
    return f"{ratio - 1:+z.2%}"
