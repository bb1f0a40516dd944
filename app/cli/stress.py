"""`ttcrp stress`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ttcrp.cli.options import ContainerStockOption, ForceOption, InstanceArgument, share_option
from ttcrp.cli.terminal import say, say_columns
from ttcrp.problem import ContainerStock, InputError, Instance
from ttcrp.problem.spelling import counted

if TYPE_CHECKING:
    from ttcrp.punctuality import Punctuality, StopPunctuality

_STOPS_LISTED = 15
_HEADER = ("truck", "stop", "action", "site", "request", "planned", "deadline", "median", "p95")


def stress(
    instance: InstanceArgument,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A valid solution.")],
    replays: Annotated[int, typer.Option(metavar="N", help="How often to drive the plan.")] = 1000,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the random times.")] = 0,
    drive_noise: Annotated[
        float, share_option("Standard deviation of each drive, as a share of its length.")
    ] = 0.1,
    service_noise: Annotated[float, share_option("The same for each service.")] = 0.2,
    day_noise: Annotated[
        float, share_option("The same for a factor that all drives and services of a day share.")
    ] = 0.05,
    container_stock: ContainerStockOption = ContainerStock.LIMITED,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write every stop to this CSV file."),
    ] = None,
    report: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write an HTML report that marks the fragile stops."),
    ] = None,
    force: ForceOption = False,
) -> None:
    """Replay a plan with random drives and services, and tell which stops may be late.

    `ttcrp solve --schedule steady --slack 15%` makes plans that can take delays.
    """
    from ttcrp import punctuality
    from ttcrp.formats import read_solution
    from ttcrp.formats.outputs import FileKind, Holds, check_output, write_output
    from ttcrp.formats.tables import csv_bytes
    from ttcrp.loading import read_instance

    for path, kind, holds in (
        (output, FileKind.CSV, Holds.PUNCTUALITY),
        (report, FileKind.HTML, Holds.REPORT),
    ):
        if path:
            check_output(path, kind, holds=holds, inputs=[instance, plan], force=force)
    if output and report and output.resolve() == report.resolve():
        raise InputError("this is also the table's file", file=report, mend="Choose another name.")
    problem = read_instance(instance)
    solution = read_solution(plan, problem)
    try:
        found = punctuality.stress(
            problem,
            solution,
            replays=replays,
            seed=seed,
            drive_noise=drive_noise,
            service_noise=service_noise,
            day_noise=day_noise,
            container_stock=container_stock,
        )
    except InputError as error:
        raise (error if error.place else error.in_file(plan)) from None
    _summarise(plan, found, problem)
    if output:
        to_text = partial(problem.clock.to_iso, separator=" ")
        rows = [(*_cells(stop, to_text), stop.chance, stop.forced_rest) for stop in found.stops]
        table = csv_bytes((*_HEADER, "chance", "forced_rest"), rows)
        write_output(output, table, FileKind.CSV, holds=Holds.PUNCTUALITY, force=force)
        say(f"Wrote {output}")
    if report:
        from ttcrp.report import write_report

        write_report(
            problem,
            solution,
            report,
            container_stock=container_stock,
            on_time=found.on_time,
            force=force,
        )
        say(f"Wrote {report}")


def _summarise(plan: Path, found: "Punctuality", instance: Instance) -> None:
    from ttcrp.punctuality import FRAGILE_BELOW

    fragile = found.fragile
    but = f"{counted(found.planned_late, 'stop')} planned late; " * bool(found.planned_late)
    every = f"{but}every other stop" if but else "every stop"
    say(f"{plan}: {every} is on time in {found.chance:.1%} of {found.replays:,} replays")
    timed = f"{len(found.on_time):,} stops with a deadline"
    say(f"  late     {found.late_stops:.1f} of {timed}, on average")
    if found.lateness_cost:
        currency = instance.costs.currency if instance.costs else ""
        say(f"  lateness {f'{found.lateness_cost:,.0f} {currency}'.rstrip()}, on average")
    if instance.driving_limits:
        rests = f"{found.forced_rests:.1f} pauses or rests that the plan lacks"
        say(f"  forced   {rests}, on average, to keep the driving limits")
    say(f"  fragile  {len(fragile):,} on time in under {FRAGILE_BELOW:.0%} of the replays")
    if not fragile:
        return
    rows = [
        [
            *(str(cell or "") for cell in _cells(stop, instance.clock.to_text)[:-2]),
            f"{stop.chance:.1%}",
        ]
        for stop in fragile[:_STOPS_LISTED]
    ]
    say()
    say_columns([(*_HEADER[:-2], "on time"), *rows], text_columns=len(_HEADER) - 2)
    if len(fragile) > _STOPS_LISTED:
        say(f"and {len(fragile) - _STOPS_LISTED:,} more: --output lists every stop.")


def _cells(found: "StopPunctuality", to_text: Callable[[int], str]) -> tuple[object, ...]:
    stop = found.stop
    moments_s = stop.start_s, found.deadline_s, found.median_s, found.p95_s
    moments = (None if each is None else to_text(each) for each in moments_s)
    return found.truck, found.number, stop.action.value, stop.site, stop.request, *moments
