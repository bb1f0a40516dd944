"""`ttcrp bound`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ttcrp.cli.options import ContainerStockOption, InstanceArgument
from ttcrp.cli.solve import WorkersOption
from ttcrp.cli.terminal import progress, say
from ttcrp.problem import ContainerStock, InputError
from ttcrp.solver import Bounds, Score, Status

_ENDINGS = {
    Status.OPTIMAL: "the solution is optimal",
    Status.TIME_LIMIT: "time limit reached",
    Status.ITERATION_LIMIT: "more time would not raise the bounds",
    Status.INTERRUPTED: "interrupted",
}


def bound(
    instance: InstanceArgument,
    solution: Annotated[
        Path, typer.Argument(metavar="SOLUTION", help="A valid solution.", show_default=False)
    ],
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds to search.")] = 60,
    workers: WorkersOption = 1,
    container_stock: ContainerStockOption = ContainerStock.LIMITED,
    as_json: Annotated[bool, typer.Option("--json", help="Print one line of JSON.")] = False,
) -> None:
    """Prove how far a solution can be from the optimum, at most.

    Each lower bound holds among the solutions that are no worse than this one in the criteria
    before it. Ctrl-C ends the search and prints the bounds so far.
    """
    from ttcrp.cli.searching import stop_signals, travel_text
    from ttcrp.formats import read_solution
    from ttcrp.loading import read_instance
    from ttcrp.solver import milp
    from ttcrp.solver.compiling.jit import announcing_compilation
    from ttcrp.solver.job import check_limits
    from ttcrp.solving.running import announce_compiling, on_sites_in_use
    from ttcrp.solving.start import score_of
    from ttcrp.validators import validate

    check_limits(time_limit, None, workers)
    problem = read_instance(instance)
    verdict = validate(problem, read_solution(solution, problem), container_stock=container_stock)
    if not verdict.valid:
        raise InputError(
            f"the solution is invalid ({verdict.violations[0]})",
            file=solution,
            mend="`ttcrp validate` lists all that is wrong with it.",
        )
    score = score_of(verdict)
    with announcing_compilation(announce_compiling):
        milp.prepare()
    with stop_signals() as should_stop, progress(f"Bounding {problem.name}") as update:

        def show(bounds: Bounds) -> None:
            travel = f"{travel_text(problem, bounds.travel or 0)} (gap {_gap(score, bounds):.2%})"
            update(f"at least {bounds.unserved} unserved, {bounds.trucks} trucks, {travel}")

        bounds, status, _ = milp.prove_bounds(
            on_sites_in_use(problem, verdict.solution),
            verdict.solution,
            score,
            container_stock=container_stock,
            time_limit_s=time_limit,
            workers=workers,
            should_stop=should_stop,
            on_bounds=show,
        )
    if as_json:
        facts = {"travel_unit": problem.travel_measure.unit, "solution": score._asdict()}
        print(json.dumps(bounds._asdict() | facts | {"status": status}))
        return
    least, own = (travel_text(problem, each) for each in (bounds.travel or 0, score.travel))
    say(f"{problem.name}: lower bounds, {_ENDINGS[status]}", style="bold green")
    say(f"  unserved  {bounds.unserved} (the solution has {score.unserved})")
    say(f"  trucks    {bounds.trucks} (the solution has {score.trucks})")
    say(f"  travel    {least} (the solution has {own}, gap {_gap(score, bounds):.2%})")


def _gap(score: Score, bounds: Bounds) -> float:
    return (score.travel - (bounds.travel or 0)) / max(score.travel, 1)
