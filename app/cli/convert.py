"""`ttcrp convert`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ttcrp.cli.exits import EXIT_INVALID
from ttcrp.cli.options import (
    ContainerStockOption,
    DateOrderOption,
    DecimalOption,
    DrivingLimitsOption,
    EncodingOption,
    ForceOption,
    InstanceArgument,
    with_driving_limits,
)
from ttcrp.cli.terminal import say, warn
from ttcrp.formats import Format, format_for, read_solution, write_instance, write_solution
from ttcrp.formats.outputs import FileKind, Holds, check_output
from ttcrp.formats.plain.solutions import claim_for, is_bare
from ttcrp.problem import ContainerStock, InputError, Instance, Solution, TravelMeasure
from ttcrp.problem.errors import naming
from ttcrp.problem.tables import TableOptions

_INSTANCE_PANEL = "When converting an instance"
_KINDS = (FileKind.JSON, FileKind.CSV, FileKind.TEXT)
_DERIVED_AGAIN = {
    Format.CSV: "the totals, the unserved list and the instance's name",
    Format.PUBLISHED: "the ids of requests, trailers and containers at stops, and waiting times",
}


def convert(
    instance: InstanceArgument,
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="PATH",
            help="The file to write. An instance in CSV is a folder.",
            show_default=False,
        ),
    ],
    solution: Annotated[
        Path | None,
        typer.Argument(
            metavar="[SOLUTION]", help="Convert this solution, and not the instance itself."
        ),
    ] = None,
    format: Annotated[
        Format | None,
        typer.Option(
            "--format",
            case_sensitive=False,
            help="json is the native format. vrp and sol are the text files of an instance and "
            "of a solution, and published is the format of Nguyen and Pham.",
            show_default="by the ending of PATH, else json",
        ),
    ] = None,
    container_stock: ContainerStockOption = ContainerStock.LIMITED,
    omit_labels: Annotated[
        bool,
        typer.Option(
            "--omit-labels",
            help="Let the format leave out what changes no verdict or figure, such as the names "
            "and coordinates of sites. What is left out is listed.",
            rich_help_panel=_INSTANCE_PANEL,
        ),
    ] = False,
    travel_measure: Annotated[
        TravelMeasure | None,
        typer.Option(
            case_sensitive=False,
            help="Change what the objective sums. The published format knows only time.",
            rich_help_panel=_INSTANCE_PANEL,
        ),
    ] = None,
    driving_limits: DrivingLimitsOption = None,
    encoding: EncodingOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
    force: ForceOption = False,
) -> None:
    """Write an instance, or a solution of it, in another format.

    What the format cannot hold is refused by name. A solution is validated first, and is written
    with every id, site and time filled in; an invalid one is not written (exit status 1).

    A bare list of requests keeps its order, and gets its trailers, depots and times chosen.
    """
    from ttcrp.checker.verdicts import show_verdict
    from ttcrp.loading import load_instance
    from ttcrp.validators import validate

    holds = Holds.SOLUTION if solution else Holds.INSTANCE
    chosen = format_for(output, format, holds=holds)
    if solution or chosen is not Format.CSV:  # which is a folder
        inputs = [instance, solution]
        check_output(
            output, *_KINDS, default=FileKind.JSON, holds=holds, inputs=inputs, force=force
        )
    options = TableOptions(encoding, date_order, decimal)
    if solution and driving_limits is not None:
        mend = "Convert the instance with them, and validate the solution against that."
        raise InputError("a solution holds no driving limits", place="--driving-limits", mend=mend)
    problem = with_driving_limits(load_instance(instance, options), driving_limits)
    if travel_measure:
        problem = replace(problem, travel_measure=travel_measure)
    if solution is None:
        with naming(instance):
            left_out = write_instance(
                problem, output, format=format, omit_labels=omit_labels, force=force
            )
        if left_out:
            warn(f"left out: {', '.join(left_out)}")
    else:
        stated = read_solution(solution, problem, options=options)
        with naming(solution):
            if is_bare(stated, problem):
                stated = _completed(problem, stated, container_stock)
            verdict = validate(problem, stated, container_stock=container_stock)
        if not verdict.valid:
            show_verdict(str(solution), verdict, say)
            warn("nothing was written")
            raise typer.Exit(EXIT_INVALID)
        write_solution(verdict.solution, output, instance=problem, format=format, force=force)
        if chosen in _DERIVED_AGAIN:
            warn(f"note: the {chosen} format does not state {_DERIVED_AGAIN[chosen]}")
    warn(f"wrote {output}", style=None)


def _completed(instance: Instance, bare: Solution, container_stock: ContainerStock) -> Solution:
    """A list's cost is no claim about the stops that are added to it, but its instance is."""
    from ttcrp.solver.compiling.jit import announcing_compilation
    from ttcrp.solver.routing.completing import complete
    from ttcrp.solving.running import announce_compiling
    from ttcrp.validators import validate

    with announcing_compilation(announce_compiling):
        full = complete(instance, bare, container_stock)
    verdict = validate(instance, full, container_stock=container_stock)
    figure = claim_for("cost", instance)
    cost = getattr(bare.claims, figure)
    warn(
        f"chose trailers, depots and times: unserved {verdict.unserved:,}, "
        f"trucks {verdict.trucks:,}, travel {verdict.travel:,} {instance.travel_measure.unit}"
        + (f", cost {verdict.cost:,}" if instance.costs else "")
        + ("" if cost in (None, getattr(verdict, figure)) else f", where the list states {cost:,}"),
        style=None,
    )
    return replace(full, instance_fingerprint=bare.instance_fingerprint)
