"""`ttcrp orders`: from a planner's tables to an instance, and from a plan back to a spreadsheet."""

from pathlib import Path
from typing import Annotated

import typer

from ttcrp.cli.options import (
    ContainerStockOption,
    DateOrderOption,
    DecimalOption,
    EncodingOption,
    InstanceArgument,
    RegionOption,
)
from ttcrp.cli.terminal import say, warn
from ttcrp.formats.tables import TableOptions
from ttcrp.problem import ContainerStock, InputError
from ttcrp.problem.limits import MAX_DURATION_S

_MOST_DOUBTS_SHOWN = 10

orders_app = typer.Typer(
    help="Plan your own orders: fill in a template, build an instance, export the plan.",
    epilog="In turn: `ttcrp orders template -o orders.xlsx`, "
    "`ttcrp orders build orders.xlsx -o week.json`, `ttcrp solve week.json -o plan.json`, "
    "`ttcrp orders export week.json plan.json -o plan.xlsx`.",
    no_args_is_help=True,
)


@orders_app.command()
def template(
    output: Annotated[
        Path,
        typer.Option("--output", "-o", help="A workbook (.xlsx), or a folder for CSV files."),
    ] = Path("orders.xlsx"),
    region: RegionOption = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace files that exist.")
    ] = False,
) -> None:
    """Write tables of requests, trucks, trailers and empties to fill in, with example rows."""
    from ttcrp.orders import write_orders_template

    write_orders_template(output, region=region, overwrite=overwrite)
    region_option = f" --region {region}" if region else ""
    say(f"Wrote {output}. Replace its example rows with your own, then run:")
    say(f"  ttcrp orders build {output}{region_option} -o instance.json")


@orders_app.command()
def build(
    orders: Annotated[
        list[Path],
        typer.Argument(
            help="A workbook, a folder of CSV files, or the files themselves. A sheet or file "
            "is known by its name: requests, trucks, trailers, empties, return_depots.",
        ),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The instance file to write.")],
    region: RegionOption = None,
    name: Annotated[
        str | None, typer.Option(help="The instance's name.", show_default="the output's name")
    ] = None,
    service_minutes: Annotated[
        float, typer.Option(help="The service time that a blank cell stands for.")
    ] = 15,
    hitch_minutes: Annotated[float, typer.Option(help="The time to take a trailer.")] = 15,
    unhitch_minutes: Annotated[float, typer.Option(help="The time to return a trailer.")] = 0,
    encoding: EncodingOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
) -> None:
    """Build an instance for `ttcrp solve` from filled-in tables."""
    from ttcrp.formats import write_instance
    from ttcrp.formats.atomic import check_distinct
    from ttcrp.orders.building import doubts, read_orders

    if output.suffix.lower() in (".xlsx", ".csv"):
        raise InputError("an instance is a JSON file", file=output, mend="End it in .json.")
    check_distinct(output, orders)
    instance = read_orders(
        orders,
        region=region,
        name=name or output.stem,
        service_s=_seconds(service_minutes, "--service-minutes"),
        trailer_pickup_s=_seconds(hitch_minutes, "--hitch-minutes"),
        trailer_return_s=_seconds(unhitch_minutes, "--unhitch-minutes"),
        options=TableOptions(encoding, date_order, decimal),
    )
    write_instance(instance, output)
    found = list(doubts(instance))
    for doubt in found[:_MOST_DOUBTS_SHOWN]:
        warn(f"warning: {doubt}")
    if len(found) > _MOST_DOUBTS_SHOWN:
        warn(f"warning: and {len(found) - _MOST_DOUBTS_SHOWN} more.")
    say(
        f"Wrote {output}: requests {len(instance.requests)}, trucks {len(instance.trucks)}, "
        f"trailers {len(instance.trailers)}, empties {len(instance.containers)}, "
        f"return depots {len(instance.return_depots)}. Next:"
    )
    say(f"  ttcrp solve {output} -o plan.json")


@orders_app.command()
def export(
    instance: InstanceArgument,
    solution: Annotated[Path, typer.Argument(help="A solution file, as `ttcrp solve` writes.")],
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            help="A workbook with a sheet for each truck (.xlsx), or one table of stops (.csv).",
        ),
    ] = Path("plan.xlsx"),
    container_stock: ContainerStockOption = ContainerStock.LIMITED,
    encoding: EncodingOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
) -> None:
    """Export a plan as a spreadsheet with a stop list for each truck. An invalid plan exits 1."""
    from ttcrp.formats import read_solution
    from ttcrp.formats.atomic import check_distinct
    from ttcrp.loading import read_instance
    from ttcrp.orders.export import InvalidPlanError, write_plan

    check_distinct(output, [instance, solution])
    problem = read_instance(instance)
    plan = read_solution(solution, problem, options=TableOptions(encoding, date_order, decimal))
    try:
        verdict = write_plan(problem, plan, output, container_stock=container_stock)
    except InvalidPlanError as error:
        warn(f"error: {error.in_file(solution)}", style="red")
        raise typer.Exit(1) from None
    say(f"Wrote {output}: trucks {verdict.trucks}, unserved requests {verdict.unserved}.")


def _seconds(minutes: float, option: str) -> int:
    if not 0 <= minutes * 60 <= MAX_DURATION_S:
        raise InputError(f"{option} is {minutes:g}", mend="Give a number of minutes, 0 or more.")
    return round(minutes * 60)
