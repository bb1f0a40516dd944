"""`ttcrp solve`."""

from pathlib import Path
from typing import Annotated

import typer

from ttcrp.cli.options import ContainerStockOption, InstanceArgument
from ttcrp.cli.terminal import say
from ttcrp.formats import Format
from ttcrp.problem import ContainerStock, InputError, Instance, Solution
from ttcrp.solver import Algorithm
from ttcrp.solver.objective import DEFAULT_OBJECTIVE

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
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Where the solution goes.")
    ],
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
    iterations: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Iterations for each worker. The same seed, workers and N give the same file.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the random choices.")] = 0,
    workers: Annotated[int, typer.Option(metavar="N", help="Cores to search on.")] = 1,
    container_stock: ContainerStockOption = ContainerStock.LIMITED,
    format: Annotated[
        Format | None,
        typer.Option(
            case_sensitive=False,
            help="The solution's format.",
            show_default="csv if FILE ends in .csv, else json",
        ),
    ] = None,
    objective: ObjectiveOption = DEFAULT_OBJECTIVE,
    initial: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A valid solution to start from.")
    ] = None,
    trace: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write each improvement to this CSV file.")
    ] = None,
) -> None:
    """Search for a solution, validate it and write it.

    Ctrl-C ends the search and writes the best solution so far.
    """
    from ttcrp.cli.searching import search, summarise
    from ttcrp.formats import solution_bytes, write_solution
    from ttcrp.formats.atomic import check_distinct, check_writable, write_bytes
    from ttcrp.formats.tables import csv_bytes
    from ttcrp.loading import read_instance

    problem = read_instance(instance)
    format = format or (Format.CSV if output.suffix.lower() == ".csv" else Format.JSON)
    for path in filter(None, (output, trace)):
        check_writable(path)
        check_distinct(path, [instance])
    if trace and trace.resolve() in (output.resolve(), initial and initial.resolve()):
        raise InputError("this is also a solution's file", file=trace, mend="Choose another name.")
    # Whatever the format cannot hold of this instance is refused before the search, not after.
    solution_bytes(Solution(routes=()), instance=problem, format=format)

    result = search(
        problem,
        algorithm=algorithm,
        time_limit_s=time_limit,
        iterations=iterations,
        seed=seed,
        workers=workers,
        container_stock=container_stock,
        objective=objective,
        initial=initial and _read_initial(initial, problem, container_stock),
    )
    write_solution(result.solution, output, instance=problem, format=format)
    if trace:
        rows = [(round(at_s, 3), iteration, *score) for at_s, iteration, score in result.trace]
        header = ("elapsed_s", "iteration", "unserved", "trucks", "travel")
        write_bytes(trace, csv_bytes(header, rows))
    summarise(problem, result)
    say(f"Wrote {output}")


def _read_initial(path: Path, instance: Instance, stock: ContainerStock) -> Solution:
    from ttcrp.formats import read_solution
    from ttcrp.solving import completed_initial

    try:
        return completed_initial(instance, read_solution(path, instance), stock)
    except InputError as error:
        raise error.in_file(path) from None
