"""Judging solution files, and what is printed about each. It needs the standard library alone."""

import json
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol

from ttcrp.formats.plain.solutions import check_whole
from ttcrp.problem import ContainerStock, InputError, Instance, Solution
from ttcrp.problem.spelling import counted
from ttcrp.validators import UndecidedError, Verdict, validate

EXIT_INVALID = 1
EXIT_NO_VERDICT = 2
_FIGURES = ("unserved", "trucks", "distance_m", "travel_s", "weighted_cost")
_HOURS = ("duty_s", "waiting_s")


class Printer(Protocol):
    def __call__(self, line: object, *, style: str | None = ...) -> None: ...


def judge_files(
    instance: Instance,
    instance_path: str,
    paths: Sequence[str],
    read_solution: Callable[[str, Instance], Solution],
    *,
    container_stock: ContainerStock | str,
    time_limit_s: float,
    as_json: bool,
    say: Printer,
    warn: Printer,
) -> int:
    """Prints each file's verdict, and returns the exit status."""
    records = []
    for path in paths:
        try:
            solution = check_whole(read_solution(path, instance), instance, (instance_path, path))
            verdict = validate(
                instance, solution, container_stock=container_stock, time_limit_s=time_limit_s
            )
        except InputError as error:
            warn(f"error: {error.in_file(path)}", style="red")
            records.append(_no_verdict(path, error))
        else:
            records.append(_record(path, verdict))
            if not as_json:
                show_verdict(path, verdict, say)
        if as_json:
            print(json.dumps(records[-1]), flush=True)
    if len(records) > 1 and not as_json:
        for number, line in enumerate(_summary(records)):
            say(line, style="bold" if number == 1 else None)
    if any("error" in record for record in records):
        return EXIT_NO_VERDICT
    return 0 if all(record["valid"] for record in records) else EXIT_INVALID


def show_verdict(path: str, verdict: Verdict, say: Printer) -> None:
    if verdict.valid:
        say(f"{path}: valid", style="bold green")
    else:
        say(f"{path}: invalid, {counted(len(verdict.violations), 'violation')}", style="bold red")
    say(
        f"  unserved {verdict.unserved:,}, trucks {verdict.trucks:,}, "
        f"distance {verdict.distance_m:,} m, travel {verdict.travel_s:,} s, "
        f"weighted cost F {verdict.weighted_cost:,}"
    )
    duty_h, waiting_h = verdict.duty_s / 3600, verdict.waiting_s / 3600
    say(f"  on duty {duty_h:,.1f} h, of which waiting {waiting_h:,.1f} h")
    for line in (*verdict.lines(), *verdict.bill.to_text()):
        say(f"  {line}")


def _record(path: str, verdict: Verdict) -> dict[str, Any]:
    fields = ("rule", "message", "truck", "stop", "amount")
    return {
        "solution": path,
        "valid": verdict.valid,
        "status": "valid" if verdict.valid else "invalid",
        **{figure: getattr(verdict, figure) for figure in (*_FIGURES, *_HOURS)},
        "cost": verdict.cost,
        "bill": verdict.bill.to_dict() if verdict.bill else None,
        "unserved_requests": verdict.unserved_requests,
        "violations": [
            {field: value for field in fields if (value := getattr(violation, field)) is not None}
            for violation in verdict.violations
        ],
        "notes": verdict.notes,
    }


def _no_verdict(path: str, error: InputError) -> dict[str, Any]:
    return {
        "solution": path,
        "valid": None,
        "status": "undecided" if isinstance(error, UndecidedError) else "unusable",
        **dict.fromkeys((*_FIGURES, *_HOURS, "cost", "bill")),
        "violations": [],
        "error": str(error.in_file(path)),
    }


def _summary(records: Sequence[dict[str, Any]]) -> Iterator[str]:
    """Padded by hand: a table that fits itself to the terminal would cut file names short."""
    titles = ["unserved", "trucks", "distance, m", "travel, s", "weighted cost F"]
    names = list(_FIGURES)
    if bill := next((record["bill"] for record in records if record["bill"]), None):
        titles[-1], names[-1] = f"cost, {bill['currency']}".rstrip(", "), "cost"
    rows = [["solution", "verdict", *titles, "broken"]]
    for record in records:
        figures = ["" if record[name] is None else f"{record[name]:,}" for name in names]
        rules = dict.fromkeys(violation["rule"] for violation in record["violations"])
        rows.append([record["solution"], record["status"], *figures, ", ".join(rules)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    yield ""
    for row in rows:
        cells = zip(row, "<<>>>>><", widths, strict=True)
        yield "  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip()
    yield f"{sum(record['valid'] is True for record in records):,} of {len(records):,} valid"
