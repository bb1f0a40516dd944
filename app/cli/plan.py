"""`ttcrp plan`."""

from pathlib import Path
from typing import Annotated

import typer

from ttcrp.cli.driving_limits import DrivingLimitsOption
from ttcrp.cli.options import DateOrderOption, DecimalOption, EncodingOption, RegionOption
from ttcrp.cli.reading_orders import (
    AppointmentOption,
    ColumnOption,
    HitchOption,
    LoadingOption,
    OrdersArgument,
    PayloadOption,
    ServiceOption,
    SheetOption,
    TrailerUnitsOption,
    UnhitchOption,
    read_and_tell,
)
from ttcrp.cli.terminal import say, warn
from ttcrp.formats.tables import TableOptions
from ttcrp.formats.vocabulary import Language

_FILES = ("instance.json", "plan.json", "plan.xlsx", "report.html")
_SEARCH = "The search"


def plan(
    orders: OrdersArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where the four files go.")
    ],
    region: RegionOption = None,
    language: Annotated[
        Language | None,
        typer.Option(
            case_sensitive=False,
            help="The language of the drivers' sheets.",
            show_default="that of the orders",
        ),
    ] = None,
    driving_limits: DrivingLimitsOption = None,
    payload_tonnes: PayloadOption = None,
    trailer_units: TrailerUnitsOption = None,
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
    service_minutes: ServiceOption = 15,
    hitch_minutes: HitchOption = 15,
    unhitch_minutes: UnhitchOption = 0,
    appointment_minutes: AppointmentOption = None,
    loading_minutes: LoadingOption = None,
    column: ColumnOption = None,
    sheet: SheetOption = None,
    encoding: EncodingOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
) -> None:
    """From your own orders to drivers' sheets and a report, in one step.

    Builds the instance, solves it and validates the plan. The folder gets plan.xlsx, report.html,
    and instance.json and plan.json for the other commands.
    """
    from ttcrp.cli.searching import search, summarise
    from ttcrp.formats import write_instance, write_solution
    from ttcrp.formats.atomic import check_distinct, check_writable
    from ttcrp.orders import write_plan
    from ttcrp.report import write_report

    check_writable(output, folder=True)
    instance_file, solution_file, workbook, report = files = [output / name for name in _FILES]
    for file in files:
        check_distinct(file, orders)
        check_writable(file)
    built = read_and_tell(
        orders,
        region=region,
        name=orders[0].resolve().stem,
        driving_limits=driving_limits,
        payload_tonnes=payload_tonnes,
        trailer_units=trailer_units,
        service_minutes=service_minutes,
        hitch_minutes=hitch_minutes,
        unhitch_minutes=unhitch_minutes,
        appointment_minutes=appointment_minutes,
        loading_minutes=loading_minutes,
        column=column,
        sheet=sheet,
        options=TableOptions(encoding, date_order, decimal),
    )
    instance = built.instance
    result = search(
        instance, time_limit_s=time_limit, iterations=iterations, seed=seed, workers=workers
    )
    write_instance(instance, instance_file)
    write_solution(result.solution, solution_file, instance=instance)
    write_plan(instance, result.solution, workbook, language=language or built.summary.language)
    write_report(instance, result.solution, report, region=built.region)
    summarise(instance, result)
    if unserved := result.score.unserved:
        warn(f"warning: not in the plan: {unserved:,} of {len(instance.requests):,} requests.")
    say(f"Wrote {workbook}, with a sheet for each driver, and {report}")
    say(f"Wrote {instance_file} and {solution_file}")
