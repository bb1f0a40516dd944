"""`ttcrp validate`."""

import json
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ttcrp.cli.options import (
    ContainerStockOption,
    DateOrderOption,
    DecimalOption,
    EncodingOption,
    InstanceArgument,
)
from ttcrp.cli.terminal import printable, say, warn
from ttcrp.formats.tables import TableOptions
from ttcrp.problem import ContainerStock, InputError, Instance

if TYPE_CHECKING:
    from ttcrp.validators import Verdict

EXIT_INVALID = 1
EXIT_NO_VERDICT = 2
_FIGURES = ("unserved", "trucks", "distance_m", "travel_s", "weighted_cost")
_HOURS = ("duty_s", "waiting_s")


def validate(
    instance: InstanceArgument,
    solutions: Annotated[
        list[str],
        typer.Argument(
            metavar="SOLUTION...",
            help="Native JSON, published JSON, or a CSV or XLSX table of stops.",
            show_default=False,
        ),
    ],
    container_stock: ContainerStockOption = ContainerStock.LIMITED,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one line of JSON for each solution.")
    ] = False,
    time_limit: Annotated[
        float,
        typer.Option(
            metavar="S",
            min=0,
            help="Seconds to search for the requests or the rests that a solution leaves out, "
            "before the answer is 'undecided'.",
        ),
    ] = 60,
    encoding: EncodingOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
) -> None:
    """Check solutions against every rule, and recompute their figures.

    The smallest solution is a CSV file with the columns truck, action, site and request, and a
    row for each stop in order. The actions are take_trailer, pickup, delivery and return_trailer.
    Times (the column start) are optional.

    Exit status: 0 all are valid; 1 one is invalid; 2 one is unusable or undecided.
    """
    from ttcrp import validators
    from ttcrp.formats import read_solution

    options = TableOptions(encoding, date_order, decimal)
    problem = open_instance(instance, options)
    records = []
    for path in solutions:
        try:
            solution = read_solution(path, problem, options=options)
            verdict = validators.validate(
                problem, solution, container_stock=container_stock, time_limit_s=time_limit
            )
        except InputError as error:
            undecided = isinstance(error, validators.UndecidedError)
            warn(f"error: {error.in_file(path)}", style="red")
            record = _no_verdict(path, "undecided" if undecided else "unusable", error)
        else:
            record = _record(path, verdict)
            if not as_json:
                show_verdict(path, verdict)
        if as_json:
            print(json.dumps(record), flush=True)
        records.append(record)
    if len(records) > 1 and not as_json:
        _show_summary(records)
    if any("error" in record for record in records):
        raise typer.Exit(EXIT_NO_VERDICT)
    if not all(record["valid"] for record in records):
        raise typer.Exit(EXIT_INVALID)


def open_instance(source: str, options: TableOptions) -> Instance:
    from ttcrp import formats, loading

    if os.path.lexists(source):
        return formats.read_instance(source, options=options)
    return loading.read_instance(source)


def _record(path: str, verdict: "Verdict") -> dict[str, Any]:
    fields = ("rule", "message", "truck", "stop", "amount")
    return {
        "solution": path,
        "valid": verdict.valid,
        "status": "valid" if verdict.valid else "invalid",
        **{figure: getattr(verdict, figure) for figure in (*_FIGURES, *_HOURS)},
        "unserved_requests": verdict.unserved_requests,
        "violations": [
            {field: value for field in fields if (value := getattr(violation, field)) is not None}
            for violation in verdict.violations
        ],
        "notes": verdict.notes,
    }


def _no_verdict(path: str, status: str, error: InputError) -> dict[str, Any]:
    return {
        "solution": path,
        "valid": None,
        "status": status,
        **dict.fromkeys((*_FIGURES, *_HOURS)),
        "violations": [],
        "error": str(error.in_file(path)),
    }


def show_verdict(path: str, verdict: "Verdict") -> None:
    count = len(verdict.violations)
    if verdict.valid:
        say(f"{path}: valid", style="bold green")
    else:
        say(f"{path}: invalid, {count:,} violation{'s' * (count > 1)}", style="bold red")
    say(
        f"  unserved {verdict.unserved:,}, trucks {verdict.trucks:,}, "
        f"distance {verdict.distance_m:,} m, travel {verdict.travel_s:,} s, "
        f"weighted cost F {verdict.weighted_cost:,}"
    )
    duty_h, waiting_h = verdict.duty_s / 3600, verdict.waiting_s / 3600
    say(f"  on duty {duty_h:,.1f} h, of which waiting {waiting_h:,.1f} h")
    for line in (*verdict.violations, *(f"note: {note}" for note in verdict.notes)):
        say(f"  {line}")


def _show_summary(records: Sequence[dict[str, Any]]) -> None:
    """Padded by hand: a table that fits itself to the terminal would cut file names short."""
    titles = "unserved", "trucks", "distance, m", "travel, s", "weighted cost F"
    rows = [["solution", "verdict", *titles, "broken"]]
    for record in records:
        figures = ["" if record[name] is None else f"{record[name]:,}" for name in _FIGURES]
        rules = dict.fromkeys(violation["rule"] for violation in record["violations"])
        rows.append([printable(record["solution"]), record["status"], *figures, ", ".join(rules)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    say()
    for row in rows:
        cells = zip(row, "<<>>>>><", widths, strict=True)
        line = "  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip()
        say(line, style="bold" if row is rows[0] else None)
    say(f"{sum(record['valid'] is True for record in records):,} of {len(records):,} valid")
