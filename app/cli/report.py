"""`ttcrp report`: a page or a figure that shows an instance and a solution."""

from pathlib import Path
from typing import Annotated

import typer

from ttcrp.cli.exits import EXIT_INVALID
from ttcrp.cli.options import (
    ContainerStockOption,
    DateOrderOption,
    DecimalOption,
    EncodingOption,
    ForceOption,
    InstanceArgument,
)
from ttcrp.cli.terminal import progress, say
from ttcrp.formats.tables import TableOptions
from ttcrp.problem import ContainerStock
from ttcrp.problem.spelling import counted
from ttcrp.report.style import Panels


def report(
    instance: InstanceArgument,
    solution: Annotated[
        Path | None,
        typer.Argument(
            metavar="[SOLUTION]",
            help="A solution in any format, valid or not. Without one: the instance.",
        ),
    ] = None,
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="A page (.html), a figure (.png or .svg), or sites and routes (.geojson).",
        ),
    ] = Path("report.html"),
    region: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="The instance's region, from `ttcrp region build`: for its roads and its coast.",
        ),
    ] = None,
    panels: Annotated[
        Panels, typer.Option(case_sensitive=False, help="What to draw.")
    ] = Panels.BOTH,
    truck: Annotated[str | None, typer.Option(metavar="ID", help="A truck to highlight.")] = None,
    container_stock: ContainerStockOption = ContainerStock.LIMITED,
    encoding: EncodingOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
    force: ForceOption = False,
) -> None:
    """Draw a plan: its verdict, a map and each truck's timeline, in one file that works offline.

    An invalid solution is drawn too, with its violations marked, and the exit status is then 1.
    """
    from ttcrp.formats import read_solution
    from ttcrp.formats.outputs import Holds, check_output
    from ttcrp.loading import read_instance
    from ttcrp.report import KINDS, write_report

    check_output(output, *KINDS, holds=Holds.REPORT, inputs=[instance, solution], force=force)
    options = TableOptions(encoding, date_order, decimal)
    with progress("Drawing"):
        problem = read_instance(instance)
        verdict = write_report(
            problem,
            None if solution is None else read_solution(solution, problem, options=options),
            output,
            container_stock=container_stock,
            region=region,
            panels=panels,
            truck=truck,
            force=force,
        )
    say(f"Wrote {output}")
    if verdict is not None and not verdict.valid:
        say(f"The solution is invalid: {counted(len(verdict.violations), 'violation')}.")
        raise typer.Exit(EXIT_INVALID)
