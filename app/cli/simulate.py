"""`ttcrp simulate`."""

from typing import Annotated

import typer

from ttcrp.cli.options import ContainerStockOption, ForceOption, InstanceArgument
from ttcrp.cli.solve import (
    FormatOption,
    IterationsOption,
    ObjectiveOption,
    OutputOption,
    SeedOption,
    WorkersOption,
    solution_writer,
)
from ttcrp.cli.terminal import progress, say, warn
from ttcrp.online import PolicyName
from ttcrp.problem import ContainerStock


def simulate(
    instance: InstanceArgument,
    output: OutputOption,
    policy: Annotated[
        PolicyName,
        typer.Option(
            case_sensitive=False,
            help="reoptimise: plan anew all that has not begun. insert: only add the new orders.",
        ),
    ] = PolicyName.REOPTIMISE,
    time_limit: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="Seconds for each decision.", show_default="1; none with --iterations"
        ),
    ] = None,
    iterations: IterationsOption = None,
    seed: SeedOption = 0,
    workers: WorkersOption = 1,
    container_stock: ContainerStockOption = ContainerStock.LIMITED,
    format: FormatOption = None,
    objective: ObjectiveOption = None,
    hindsight: Annotated[
        bool, typer.Option(help="Compare with a plan that is made knowing every order.")
    ] = True,
    force: ForceOption = False,
) -> None:
    """Reveal each order at its `known_from`, plan again, and write the plan as driven."""
    from ttcrp import online
    from ttcrp.cli.searching import travel_text
    from ttcrp.cli.terminal import say_columns
    from ttcrp.loading import read_instance
    from ttcrp.online.simulation import known_times_s

    problem = read_instance(instance)
    write = solution_writer(problem, output, format, container_stock, instance, force)
    if not (late_s := known_times_s(problem)):
        warn("note: no request states known_from, so all are known from the outset")
    with progress(f"Simulating {problem.name}", total=1 + len(set(late_s.values()))) as update:
        run = online.simulate(
            problem,
            policy=policy,
            time_limit_s=time_limit,
            iterations=iterations,
            seed=seed,
            workers=workers,
            container_stock=container_stock,
            objective=objective,
            hindsight=hindsight,
            on_decision=lambda _: update(advance=1),
        )
    write(run.solution)

    say(f"{problem.name}: valid plan, as driven under the policy {policy}", style="bold green")
    slowest_s = max(decision.runtime_s for decision in run.decisions)
    say(
        f"{len(late_s):,} of {len(problem.requests):,} orders came late. "
        f"Decisions: {len(run.decisions):,}, the slowest in {slowest_s:.1f} s."
    )
    rows: list[list[str]] = [["", "unserved", "trucks", "travel", "cost"]]
    runs = ("as driven", run.score, run.cost), ("with hindsight", run.hindsight, run.hindsight_cost)
    for title, score, cost in runs:
        if score:
            rows.append(
                [title, *map(str, score[:2]), travel_text(problem, score.travel), f"{cost:,}"]
            )
    if best := run.hindsight:
        unserved, trucks, travel = (a - b for a, b in zip(run.score, best, strict=True))
        dearer = (run.cost - run.hindsight_cost) / max(run.hindsight_cost, 1)
        more = f"{travel / max(best.travel, 1):+.1%}", f"{dearer:+.1%}"
        rows.append(["cost of not knowing", f"{unserved:+}", f"{trucks:+}", *more])
    say_columns([row if run.cost else row[:-1] for row in rows])
    say(f"Wrote {output}")
