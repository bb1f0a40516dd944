"""`ttcrp validate`."""

from functools import partial
from typing import Annotated

import typer

from ttcrp.cli.options import (
    ContainerStockOption,
    DateOrderOption,
    DecimalOption,
    EncodingOption,
    InstanceArgument,
)
from ttcrp.cli.terminal import say, warn
from ttcrp.formats.tables import TableOptions
from ttcrp.problem import ContainerStock


def validate(
    instance: InstanceArgument,
    solutions: Annotated[
        list[str],
        typer.Argument(
            metavar="SOLUTION...",
            help="Native or published JSON, a .sol file, or a CSV or XLSX table of stops.",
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
    from ttcrp.checker.verdicts import judge_files
    from ttcrp.formats import read_solution
    from ttcrp.loading import load_instance

    options = TableOptions(encoding, date_order, decimal)
    status = judge_files(
        load_instance(instance, options),
        instance,
        solutions,
        partial(read_solution, options=options),
        container_stock=container_stock,
        time_limit_s=time_limit,
        as_json=as_json,
        say=say,
        warn=warn,
    )
    raise typer.Exit(status)
