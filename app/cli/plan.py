"""`ttcrp plan`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ttcrp.cli.options import ForceOption
from ttcrp.cli.reading_orders import OrdersArgument, read_and_tell, with_order_options
from ttcrp.cli.terminal import say, warn
from ttcrp.formats.vocabulary import Language

if TYPE_CHECKING:
    from ttcrp.orders.options import OrderOptions

_FILES = ("instance.json", "plan.json", "plan.xlsx", "report.html")
_SEARCH = "The search"


@with_order_options
def plan(
    orders: OrdersArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where the four files go.")
    ],
    language: Annotated[
        Language | None,
        typer.Option(
            case_sensitive=False,
            help="The language of the drivers' sheets.",
            show_default="that of the orders",
        ),
    ] = None,
    force: ForceOption = False,
    time_limit: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            help="Seconds to search.",
            show_default="10; none with --iterations",
            rich_help_panel=_SEARCH,
        ),
    ] = None,
    iterations: Annotated[
        int | None,
        typer.Option(metavar="N", help="Iterations for each worker.", rich_help_panel=_SEARCH),
    ] = None,
    seed: Annotated[
        int, typer.Option(metavar="N", help="Seed of the random choices.", rich_help_panel=_SEARCH)
    ] = 0,
    workers: Annotated[
        int, typer.Option(metavar="N", help="Cores to search on.", rich_help_panel=_SEARCH)
    ] = 1,
    *,
    options: "OrderOptions",
) -> None:
    """From your own orders to drivers' sheets and a report, in one step.

    Builds the instance, solves it and validates the plan. The folder gets plan.xlsx, report.html,
    and instance.json and plan.json for the other commands.
    """
    from ttcrp.cli.searching import search, summarise
    from ttcrp.formats import write_instance, write_solution
    from ttcrp.formats.outputs import OutputFolder
    from ttcrp.orders import write_plan
    from ttcrp.report import write_report

    folder = OutputFolder(output, "plan", _FILES, inputs=orders, force=force)
    folder.check()
    built = read_and_tell(orders, options)
    instance = built.instance
    result = search(
        instance, time_limit_s=time_limit, iterations=iterations, seed=seed, workers=workers
    )
    with folder.staged() as draft:
        instance_file, solution_file, workbook, report = (draft / name for name in _FILES)
        write_instance(instance, instance_file)
        write_solution(result.solution, solution_file, instance=instance)
        write_plan(instance, result.solution, workbook, language=language or built.language)
        write_report(instance, result.solution, report, region=built.region)
    instance_file, solution_file, workbook, report = (output / name for name in _FILES)
    summarise(instance, result)
    if unserved := result.score.unserved:
        warn(f"warning: not in the plan: {unserved:,} of {len(instance.requests):,} requests.")
    say(f"Wrote {workbook}, with a sheet for each driver, and {report}")
    say(f"Wrote {instance_file} and {solution_file}")
