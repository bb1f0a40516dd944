"""`ttcrp orders`: from a planner's tables to an instance, and from a plan back to a spreadsheet."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ttcrp.cli.options import (
    ContainerStockOption,
    DateOrderOption,
    DecimalOption,
    EncodingOption,
    ForceOption,
    InstanceArgument,
    RegionOption,
)
from ttcrp.cli.reading_orders import OrdersArgument, read_and_tell, with_order_options
from ttcrp.cli.terminal import say, warn
from ttcrp.formats.tables import TableOptions
from ttcrp.formats.vocabulary import Language
from ttcrp.problem import ContainerStock

if TYPE_CHECKING:
    from ttcrp.orders.options import OrderOptions

orders_app = typer.Typer(
    help="Plan your own orders: fill in a template, build an instance, export the plan.",
    epilog="In turn: `ttcrp orders template -o orders.xlsx`, "
    "`ttcrp orders build orders.xlsx -o week.json`, `ttcrp solve week.json -o plan.json`, "
    "`ttcrp orders export week.json plan.json -o plan.xlsx`. "
    "`ttcrp plan` does the last three in one step.",
    no_args_is_help=True,
)


@orders_app.command()
def template(
    output: Annotated[
        Path,
        typer.Option("--output", "-o", help="A workbook (.xlsx), or a folder for CSV files."),
    ] = Path("orders.xlsx"),
    region: RegionOption = None,
    force: Annotated[
        bool, typer.Option("--force", "--overwrite", help="Replace a template that was filled in.")
    ] = False,
    language: Annotated[
        Language, typer.Option(case_sensitive=False, help="English or Vietnamese.")
    ] = Language.ENGLISH,
) -> None:
    """Write tables of requests, trucks, trailers and empties to fill in, with example rows."""
    from ttcrp.orders import write_orders_template

    write_orders_template(output, region=region, language=language, force=force)
    region_option = f" --region {region}" if region else ""
    say(f"Wrote {output}. Replace its example rows with your own, then run:")
    say(f"  ttcrp plan {output}{region_option} -o plan")


@orders_app.command()
@with_order_options
def build(
    orders: OrdersArgument,
    output: Annotated[Path, typer.Option("--output", "-o", help="The instance file to write.")],
    name: Annotated[
        str | None, typer.Option(help="The instance's name.", show_default="the output's name")
    ] = None,
    force: ForceOption = False,
    *,
    options: "OrderOptions",
) -> None:
    """Build an instance for `ttcrp solve` from filled-in tables, and say how they were read."""
    from ttcrp.formats import write_instance
    from ttcrp.formats.outputs import FileKind, Holds, check_output

    check_output(output, FileKind.JSON, holds=Holds.INSTANCE, inputs=orders, force=force)
    instance = read_and_tell(orders, replace(options, name=name or output.stem)).instance
    write_instance(instance, output, force=force)
    say(
        f"Wrote {output}: requests {len(instance.requests)}, trucks {len(instance.trucks)}, "
        f"trailers {len(instance.trailers)}, empties {len(instance.containers)}, "
        f"return depots {len(instance.return_depots)}. Next:"
    )
    say(f"  ttcrp solve {output} -o plan.json --schedule steady --slack 15%")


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
    language: Annotated[
        Language, typer.Option(case_sensitive=False, help="The language of the drivers' sheets.")
    ] = Language.ENGLISH,
    encoding: EncodingOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
    force: ForceOption = False,
) -> None:
    """Export a plan as a spreadsheet with a stop list for each truck. An invalid plan exits 1."""
    from ttcrp.formats import read_solution
    from ttcrp.formats.outputs import FileKind, Holds, check_output
    from ttcrp.loading import read_instance
    from ttcrp.orders.sheets.plan import InvalidPlanError, write_plan

    kinds, inputs = (FileKind.XLSX, FileKind.CSV), (instance, solution)
    check_output(output, *kinds, holds=Holds.SOLUTION, inputs=inputs, force=force)
    problem = read_instance(instance)
    plan = read_solution(solution, problem, options=TableOptions(encoding, date_order, decimal))
    try:
        verdict = write_plan(
            problem, plan, output, container_stock=container_stock, language=language, force=force
        )
    except InvalidPlanError as error:
        warn(f"error: {error.in_file(solution)}", style="red")
        raise typer.Exit(1) from None
    cost = f", cost {verdict.bill.money(verdict.cost)}" if verdict.bill else ""
    say(f"Wrote {output}: trucks {verdict.trucks}, unserved requests {verdict.unserved}{cost}.")
