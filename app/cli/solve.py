"""`ttcrp solve`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ttcrp.cli.options import ContainerStockOption, InstanceArgument
from ttcrp.cli.shares import share_option
from ttcrp.cli.terminal import say, warn
from ttcrp.formats import Format
from ttcrp.formats.file_kinds import FileKind
from ttcrp.problem import ContainerStock, InputError, Instance, Solution
from ttcrp.problem.clock import from_text
from ttcrp.solver import Algorithm
from ttcrp.solver.objective import DEFAULT_OBJECTIVE
from ttcrp.solver.timing import Schedule

if TYPE_CHECKING:
    from ttcrp.replanning.start import Start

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
        show_default="csv if FILE ends in .csv, else json",
    ),
]
ObjectiveOption = Annotated[
    str,
    typer.Option(
        metavar="CRITERIA",
        help="One to three of unserved, trucks and travel in their order of rank, "
        "or 'weighted' for the paper's F.",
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
            "baseline. milp: proves optimality, for up to about 20 requests.",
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
    objective: ObjectiveOption = DEFAULT_OBJECTIVE,
    schedule: Annotated[
        Schedule,
        typer.Option(
            case_sensitive=False,
            help="compact: leave as late as possible without ending later, and wait empty rather "
            "than loaded. earliest: do everything as soon as possible.",
        ),
    ] = Schedule.COMPACT,
    buffer: Annotated[
        float, share_option("Plan as if every drive and service took this much longer.")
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
    trace: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write each improvement to this CSV file.")
    ] = None,
) -> None:
    """Search for a solution, validate it and write it.

    Ctrl-C ends the search and writes the best solution so far.
    """
    from ttcrp.cli.searching import search, summarise
    from ttcrp.formats.atomic import check_distinct, check_output, write_output
    from ttcrp.formats.tables import csv_bytes
    from ttcrp.loading import read_instance

    problem = read_instance(instance)
    write = solution_writer(problem, output, format, container_stock)
    check_distinct(output, [instance])
    if trace:
        check_output(trace, FileKind.CSV)
        check_distinct(trace, [instance])
    if trace and trace.resolve() in (output.resolve(), initial and initial.resolve()):
        raise InputError("this is also a solution's file", file=trace, mend="Choose another name.")
    start = _read_start(initial, now, problem, container_stock)

    result = search(
        problem,
        algorithm=algorithm,
        time_limit_s=time_limit,
        iterations=iterations,
        seed=seed,
        workers=workers,
        container_stock=container_stock,
        objective=objective,
        schedule=schedule,
        buffer=buffer,
        initial=start,
    )
    write(result.solution)
    if trace:
        rows = [(round(at_s, 3), iteration, *score) for at_s, iteration, score in result.trace]
        header = ("elapsed_s", "iteration", "unserved", "trucks", "travel")
        write_output(trace, csv_bytes(header, rows), FileKind.CSV)
    summarise(problem, result)
    if buffer:
        say(f"  buffer    {100 * buffer:g}%; the bounds and reasons are for plans with this slack")
    if start and start.is_replan:
        _say_changes(start.solution, result.solution)
    say(f"Wrote {output}")


def solution_writer(
    instance: Instance, path: Path, format: Format | None, stock: ContainerStock
) -> Callable[[Solution], object]:
    """What writes a solution to `path`. All that it would refuse is refused now."""
    from ttcrp.formats import format_for, solution_bytes, write_solution
    from ttcrp.formats.atomic import check_output

    kind = check_output(path, FileKind.JSON, FileKind.CSV, FileKind.XLSX, default=FileKind.JSON)
    if kind is FileKind.XLSX and format is None:
        from ttcrp.orders import write_plan

        return lambda solution: write_plan(instance, solution, path, container_stock=stock)
    format = format_for(path, format)
    solution_bytes(Solution(routes=()), instance=instance, format=format)
    return lambda solution: write_solution(solution, path, instance=instance, format=format)


def _read_start(
    path: Path | None, now: str | None, instance: Instance, stock: ContainerStock
) -> "Start | None":
    from ttcrp.formats import read_solution
    from ttcrp.replanning.start import start_from

    try:
        now_s = None if now is None else from_text(now)
    except ValueError as fault:
        mend = "Write it as 2019-06-12T14:30."
        raise InputError(f"{now!r} {fault}", place="--now", mend=mend) from None
    if path is None:
        return None if now_s is None else start_from(instance, None, stock, now_s)
    try:
        start = start_from(instance, read_solution(path, instance), stock, now_s)
    except InputError as error:
        raise error.in_file(path) from None
    for note in start.notes:
        warn(f"note: {note}")
    return start


def _say_changes(before: Solution, after: Solution) -> None:
    from ttcrp.replanning.changes import changes

    changed = changes(before, after)
    same = sum(route.truck not in changed for route in after.routes)
    say(f"Trucks with changes: {len(changed):,}; without: {same:,}")
    for truck, words in changed.items():
        say(f"  {truck}: {words}")
