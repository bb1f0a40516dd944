"""`ttcrp solve`."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ttcrp.cli.options import ContainerStockOption, ForceOption, InstanceArgument, share_option
from ttcrp.cli.sets import say_best_known
from ttcrp.cli.terminal import say
from ttcrp.formats import Format
from ttcrp.formats.outputs import FileKind
from ttcrp.problem import ContainerStock, InputError, Instance, Solution
from ttcrp.solver import Algorithm, Price, Result
from ttcrp.solver.objective import default_objective
from ttcrp.solver.timing import Schedule

OutputOption = Annotated[
    Path,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Where the solution goes. A name in .xlsx gets a workbook, with a sheet a truck.",
    ),
]
IterationsOption = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="Iterations for each worker. The same seed, workers and N give the same file.",
    ),
]
SeedOption = Annotated[int, typer.Option(metavar="N", help="Seed of the random choices.")]
WorkersOption = Annotated[int, typer.Option(metavar="N", help="Cores to search on.")]
FormatOption = Annotated[
    Format | None,
    typer.Option(
        case_sensitive=False,
        help="The solution's format.",
        show_default="csv or sol if FILE ends so, else json",
    ),
]
ObjectiveOption = Annotated[
    str | None,
    typer.Option(
        metavar="CRITERIA",
        help="One to three of unserved, trucks and travel in their order of rank, "
        "'weighted' for one sum of all three, the paper's weighted cost F, or 'cost' for the bill.",
        show_default="cost if the instance has costs, else unserved,trucks,travel",
    ),
]


def solve(
    instance: InstanceArgument,
    output: OutputOption,
    algorithm: Annotated[
        Algorithm,
        typer.Option(
            case_sensitive=False,
            help="lns: ruin and recreate, the strongest. ls, has: the paper's local search and its "
            "baseline. milp: proves small instances optimal, and strong lower bounds on others.",
        ),
    ] = Algorithm.LNS,
    time_limit: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            help="Seconds to search.",
            show_default="10; none with --iterations; 300 for milp",
        ),
    ] = None,
    iterations: IterationsOption = None,
    seed: SeedOption = 0,
    workers: WorkersOption = 1,
    container_stock: ContainerStockOption = ContainerStock.LIMITED,
    format: FormatOption = None,
    objective: ObjectiveOption = None,
    schedule: Annotated[
        Schedule | None,
        typer.Option(
            case_sensitive=False,
            help="compact: leave as late as possible without ending later, or at the cheapest "
            "times. earliest: do everything as soon as possible. steady: aim at the beginning of "
            "an appointment, leave room for delays, and rest at night.",
            show_default="compact; steady with --now, unless the instance has costs",
        ),
    ] = None,
    buffer: Annotated[
        float, share_option("Plan as if every drive and service took this much longer.")
    ] = 0.0,
    slack: Annotated[
        float, share_option("Like --buffer, but given up for an order that would be unserved.")
    ] = 0.0,
    initial: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A solution to start from. The instance may have changed since."
        ),
    ] = None,
    now: Annotated[
        str | None,
        typer.Option(
            metavar="TIME",
            help="Keep all that --initial has begun by this time, such as 2019-06-12T14:30, "
            "and plan the rest anew.",
        ),
    ] = None,
    move_price: Annotated[
        float | None,
        share_option(
            "What an order's move to another truck must save, as a share of a mean order's travel "
            "or cost: 10% with --now or a changed instance, else none."
        ),
    ] = None,
    amend: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="With --now: go on after a late stop, or with orders delivered or cancelled. The "
            "instance is changed to allow them and written to FILE, and the new plan is for it. "
            "After a breakdown that is done anyway, and FILE lies beside the plan.",
        ),
    ] = None,
    trace: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write each improvement to this CSV file.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one line of JSON in place of the summary.")
    ] = False,
    force: ForceOption = False,
) -> None:
    """Search for a solution, validate it and write it.

    Ctrl-C ends the search and writes the best solution so far.
    """
    from ttcrp.cli.replanning import read_start, say_changes
    from ttcrp.cli.searching import search, summarise
    from ttcrp.formats import write_instance
    from ttcrp.formats.outputs import Holds, check_output, write_output
    from ttcrp.formats.tables import csv_bytes
    from ttcrp.loading import read_instance, roads_remark
    from ttcrp.solver.result import TRACE_COLUMNS

    problem = read_instance(instance)
    # All that would be refused is refused before any search.
    solution_writer(problem, output, format, container_stock, instance, force)
    named = [path.resolve() for path in (output, trace, amend) if path]
    if twice := next((path for path in named if named.count(path) > 1), None):
        raise InputError("two outputs have this name", file=twice, mend="Give each its own.")
    if trace:
        check_output(
            trace, FileKind.CSV, holds=Holds.TRACE, inputs=[instance, initial], force=force
        )
    check_amended = partial(
        check_output, holds=Holds.INSTANCE, inputs=[instance, initial], force=force
    )
    if amend:
        check_amended(amend, FileKind.JSON)
    stated = problem
    problem, start = read_start(problem, initial, now, container_stock, amending=bool(amend))
    if problem is not stated and not amend:
        amend = output.with_name(f"{output.stem}-instance.json")
        check_amended(amend, FileKind.JSON)
    if schedule is None:
        schedule = Schedule.STEADY if now and not problem.costs else Schedule.COMPACT

    result = search(
        problem,
        start,
        algorithm=algorithm,
        time_limit_s=time_limit,
        iterations=iterations,
        seed=seed,
        workers=workers,
        container_stock=container_stock,
        objective=objective,
        schedule=schedule,
        buffer=buffer,
        slack=slack,
        move_price=move_price,
    )
    if amend:
        write_instance(problem, amend, force=force)
    solution_writer(problem, output, format, container_stock, instance, force)(result.solution)
    if trace:
        rows = [
            (round(point.elapsed_s, 3), point.iteration, *point.score, *(point.price or ()))
            for point in result.trace
        ]
        is_priced = any(point.price for point in result.trace)
        table = csv_bytes(TRACE_COLUMNS + Price._fields * is_priced, rows)
        write_output(trace, table, FileKind.CSV, holds=Holds.TRACE, force=force)
    if as_json:
        print(json.dumps({"solution": str(output)} | _record(result, amend)))
        return
    summarise(problem, result)
    is_usual = objective in (None, default_objective(problem)) and not (buffer or slack)
    if is_usual and container_stock is ContainerStock.LIMITED and not (start and start.is_replan):
        say_best_known(problem, (problem.costs and result.price) or result.score, instance)
    if buffer:
        say(f"  buffer    {100 * buffer:g}%; the bounds and reasons are for plans with this slack")
    if remark := roads_remark(problem):
        say(remark)
    if start and start.is_replan:
        say_changes(start.stated or start.solution, result.solution)
    say(f"Wrote {output}" + (f", a plan for the amended instance {amend}" if amend else ""))


def _record(result: Result, amended: Path | None) -> dict[str, object]:
    return {
        "amended_instance": amended and str(amended),
        "status": result.status,
        **result.score._asdict(),
        "cost": result.cost,
        "unserved_reasons": dict(result.unserved_details),
        "iterations": result.iterations,
        "runtime_s": round(result.runtime_s, 3),
    }


def solution_writer(
    instance: Instance,
    path: Path,
    format: Format | None,
    stock: ContainerStock,
    source: str,
    force: bool,
) -> Callable[[Solution], object]:
    """What writes a solution to `path`. All that it would refuse is refused now."""
    from ttcrp.formats import format_for, solution_bytes, write_solution
    from ttcrp.formats.outputs import Holds, check_output

    kinds = FileKind.JSON, FileKind.CSV, FileKind.XLSX
    kind = check_output(
        path, *kinds, default=FileKind.JSON, holds=Holds.SOLUTION, inputs=[source], force=force
    )
    if kind is FileKind.XLSX and format is None:
        from ttcrp.orders import write_plan

        return lambda solution: write_plan(
            instance, solution, path, container_stock=stock, force=force
        )
    solution_bytes(Solution(routes=()), instance=instance, format=format_for(path, format))
    return lambda solution: write_solution(
        solution, path, instance=instance, format=format, force=force
    )
