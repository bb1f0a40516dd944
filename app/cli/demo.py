"""`ttcrp demo`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from ttcrp.cli.exits import EXIT_INVALID
from ttcrp.cli.options import ForceOption
from ttcrp.cli.terminal import say
from ttcrp.problem import Instance

_REQUESTS = 100
# Few enough requests that the report's timeline can be read whole.
_OPERATIONS_REQUESTS = 40
_OPERATIONS_RECIPE = {"preset": "operations", "prefix": "OPS", "driving_limits": "vietnam"}


def demo(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="Where the three files go.")
    ] = Path("ttcrp-demo"),
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds to search.")] = 5,
    operations: Annotated[
        bool,
        typer.Option(
            "--operations",
            help="Show the rules of real operations: drivers' hours, opening hours, weights, "
            "shipping lines and two-leg orders.",
        ),
    ] = False,
    force: ForceOption = False,
) -> None:
    """Generate N-100-0, solve it, validate the solution and draw it. Needs no network."""
    from ttcrp.cli.searching import search, summarise
    from ttcrp.formats import (
        instance_bytes,
        read_instance,
        read_solution,
        write_instance,
        write_solution,
    )
    from ttcrp.formats.outputs import OutputFolder
    from ttcrp.generating import generate
    from ttcrp.report import write_report
    from ttcrp.validators import validate

    instance = (
        generate(_OPERATIONS_REQUESTS, recipe=_OPERATIONS_RECIPE)
        if operations
        else generate(_REQUESTS)
    )
    names = [f"{instance.name}{ending}" for ending in (".json", ".solution.json", ".html")]
    instance_file, solution_file, report_file = (output / name for name in names)
    folder = OutputFolder(output, f"demo of {instance.name}", names[1:], force=force)
    folder.check()
    folder.check_files({instance_file.name: instance_bytes(instance)})
    drops = sum(request.drop_trailer for request in instance.requests)
    say(
        f"Generated {instance.name}: {len(instance.requests)} requests ({drops} drop their "
        f"trailer) among {len(instance.sites)} sites in North Vietnam."
    )
    for line in _rules(instance) if operations else ():
        say(f"  {line}")
    result = search(instance, time_limit_s=time_limit)
    with folder.staged() as draft:
        write_instance(instance, draft / instance_file.name)
        write_solution(result.solution, draft / solution_file.name, instance=instance)
        write_report(instance, result.solution, draft / report_file.name)
    summarise(instance, result)

    stored = read_instance(instance_file)
    verdict = validate(stored, read_solution(solution_file, stored))
    say(
        f"The validator reads the files back: {len(verdict.violations)} violations, "
        f"{verdict.distance_m / 1000:,.0f} km, {verdict.travel_s / 3600:,.0f} h of driving."
    )
    say(f"Wrote {instance_file} and {solution_file}")
    say(f"Open {report_file} in a browser to see the plan.")
    if not verdict.valid:
        raise typer.Exit(EXIT_INVALID)


def _rules(instance: Instance) -> Iterator[str]:
    requests = instance.requests
    for limit in instance.driving_limits:
        drive_h, pause_h = limit.drive_s / 3600, limit.pause_s / 3600
        if limit.per:
            yield f"drivers drive at most {drive_h:g} h in a {limit.per}"
        else:
            yield f"drivers pause for {pause_h:g} h after {drive_h:g} h of driving at most"
    yield f"{sum(site.open_s is not None for site in instance.sites)} sites close at night"
    yield f"a trailer holds {instance.trailer_units} boxes of 20ft, and {instance.payload_kg:,} kg"
    lines = {request.line for request in requests} - {None}
    named = sum(request.named_depot is not None for request in requests)
    yield f"boxes belong to {len(lines)} shipping lines, and {named} empties have a named depot"
    yield f"{sum(request.trailer is not None for request in requests)} boxes stand on a trailer"
    links = [request.follows for request in requests if request.follows]
    stays = sum(link.stay for link in links)
    yield f"{len(links)} orders have two legs, and for {stays} of them the truck waits in between"
