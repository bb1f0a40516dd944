"""`ttcrp plan`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ttcrp.cli.options import ForceOption, share_option
from ttcrp.cli.reading_orders import OrdersArgument, read_and_tell, with_order_options
from ttcrp.cli.terminal import say, warn
from ttcrp.formats.vocabulary import Language
from ttcrp.problem import ContainerStock
from ttcrp.solver.timing import Schedule

if TYPE_CHECKING:
    from ttcrp.orders.options import OrderOptions

_AGAIN = "Planning again"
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
    slack: Annotated[
        float | None,
        share_option(
            "Leave room for drives and services that take this much longer, unless an order "
            "would then go unserved. By default 15%."
        ),
    ] = None,
    initial: Annotated[
        Path | None,
        typer.Option(
            metavar="PLAN",
            help="An earlier plan, or its folder. Its orders change trucks only for a real gain.",
            rich_help_panel=_AGAIN,
        ),
    ] = None,
    now: Annotated[
        str | None,
        typer.Option(
            metavar="TIME",
            help="Keep all that --initial has begun by this time, such as 2025-06-17T06:00.",
            rich_help_panel=_AGAIN,
        ),
    ] = None,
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
    from ttcrp.cli.replanning import read_start, say_changes
    from ttcrp.cli.searching import search, summarise
    from ttcrp.orders.planning import FILES, PlanFolder, plan_file
    from ttcrp.solving.options import USUAL_SLACK

    folder = PlanFolder(output, orders, force=force)
    built = read_and_tell(orders, options, now=now)
    instance, start = read_start(
        built.instance,
        initial and plan_file(initial),
        now,
        ContainerStock.LIMITED,
        amending=bool(initial and now),
    )
    result = search(
        instance,
        start,
        time_limit_s=time_limit,
        iterations=iterations,
        seed=seed,
        workers=workers,
        schedule=Schedule.STEADY,
        slack=USUAL_SLACK if slack is None else slack,
    )
    folder.write(built, instance, result.solution, language)
    summarise(instance, result)
    if initial and start:
        say_changes(start.stated or start.solution, result.solution)
    if stranded := result.price.stranded if result.price else result.score.unserved:
        warn(f"warning: not in the plan: {stranded:,} of {len(instance.requests):,} requests.")
    instance_file, solution_file, workbook, report = (output / name for name in FILES)
    say(f"Wrote {workbook}, with a sheet for each driver, and {report}")
    say(f"Wrote {instance_file} and {solution_file}")
