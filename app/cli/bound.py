"""`ttcrp bound`."""

import json
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from ttcrp.cli.options import ContainerStockOption, InstanceArgument
from ttcrp.cli.solve import WorkersOption
from ttcrp.cli.terminal import progress, say
from ttcrp.problem import ContainerStock, InputError
from ttcrp.solver import Bounds, Status
from ttcrp.solver.objective import Price

_SHARE_FOR_COST = 0.75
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
    before it. An instance with costs also gets a bound on its cost, and only that can show a
    solution to be optimal. Ctrl-C ends the search and prints the bounds so far.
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
    score, price = score_of(verdict), Price(verdict.stranded, verdict.cost)
    arguments = on_sites_in_use(problem, verdict.solution), verdict.solution
    with announcing_compilation(announce_compiling):
        milp.prepare()
    with stop_signals() as should_stop, progress(f"Bounding {problem.name}") as update:

        def show(bounds: Bounds) -> None:
            least = bounds.travel or 0
            travel = f"{travel_text(problem, least)} (gap {_gap(score.travel, least)})"
            update(f"at least {bounds.unserved} unserved, {bounds.trucks} trucks, {travel}")

        def show_price(bounds: Price) -> None:
            update(f"at least {money(bounds.cost)} (gap {_gap(price.cost, bounds.cost)})")

        money, began_s, by_cost = verdict.bill.money, time.monotonic(), None
        options: dict[str, Any] = {
            "container_stock": container_stock,
            "workers": workers,
            "should_stop": should_stop,
        }
        if problem.costs:
            limit_s = _SHARE_FOR_COST * time_limit
            by_cost = milp.prove_price(
                *arguments, price, time_limit_s=limit_s, on_bounds=show_price, **options
            )
        limit_s = time_limit - (time.monotonic() - began_s)
        bounds, status, _ = milp.prove_bounds(
            *arguments, score, time_limit_s=limit_s, on_bounds=show, **options
        )
    found, own = bounds._asdict(), score._asdict()
    if by_cost:
        found, own = found | by_cost.bounds._asdict(), own | price._asdict()
        status = status if status is Status.INTERRUPTED else by_cost.status
    if as_json:
        facts = {"travel_unit": problem.travel_measure.unit, "solution": own, "status": status}
        print(json.dumps(found | facts))
        return

    def line(name: str, text: Callable[[int], str] | None = None) -> None:
        least, has = map(text or str, (found[name], own[name]))
        gap = f", gap {_gap(own[name], found[name])}" if text else ""
        say(f"  {name:9} {least} (the solution has {has}{gap})")

    say(f"{problem.name}: lower bounds, {_ENDINGS[status]}", style="bold green")
    if by_cost:
        line("stranded")
        line("cost", money)
        say("The bound on cost leaves out waiting, later outings and avoidable lateness.")
        say("Apart from the cost, each among plans no worse in those above it:")
    line("unserved")
    line("trucks")
    line("travel", partial(travel_text, problem))


def _gap(value: int, least: int) -> str:
    return f"{(value - least) / max(value, 1):.2%}"
