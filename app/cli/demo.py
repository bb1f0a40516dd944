"""`ttcrp demo`."""

from pathlib import Path
from typing import Annotated

import typer

from ttcrp.cli.terminal import say

_REQUESTS = 100


def demo(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="Where the three files go.")
    ] = Path("ttcrp-demo"),
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds to search.")] = 5,
) -> None:
    """Generate N-100-0, solve it, validate the solution and draw it. Needs no network."""
    from ttcrp.cli.searching import search, summarise
    from ttcrp.formats import read_instance, read_solution, write_instance, write_solution
    from ttcrp.formats.atomic import check_writable
    from ttcrp.generating import generate
    from ttcrp.report import write_report
    from ttcrp.validators import validate

    check_writable(output, folder=True)
    instance = generate(_REQUESTS)
    instance_file, solution_file, report_file = (
        output / f"{instance.name}{ending}" for ending in (".json", ".solution.json", ".html")
    )
    drops = sum(request.drop_trailer for request in instance.requests)
    say(
        f"Generated {instance.name}: {len(instance.requests)} requests ({drops} drop their "
        f"trailer) among {len(instance.sites)} sites in North Vietnam."
    )
    result = search(instance, time_limit_s=time_limit)
    write_instance(instance, instance_file)
    write_solution(result.solution, solution_file, instance=instance)
    summarise(instance, result)

    stored = read_instance(instance_file)
    verdict = validate(stored, read_solution(solution_file, stored))
    say(
        f"The validator reads the files back: {len(verdict.violations)} violations, "
        f"{verdict.distance_m / 1000:,.0f} km, {verdict.travel_s / 3600:,.0f} h of driving."
    )
    write_report(instance, result.solution, report_file)
    say(f"Wrote {instance_file} and {solution_file}")
    say(f"Open {report_file} in a browser to see the plan.")
    if not verdict.valid:
        raise typer.Exit(1)
