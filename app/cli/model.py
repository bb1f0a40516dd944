"""`ttcrp model`: the exact model as a file for other solvers."""

from pathlib import Path
from typing import Annotated

import typer

from ttcrp.cli.options import ContainerStockOption, InstanceArgument
from ttcrp.cli.terminal import say
from ttcrp.problem import ContainerStock
from ttcrp.solver.objective import DEFAULT_OBJECTIVE, parse_objective


def model(
    instance: InstanceArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Ends in .lp or .mps.")
    ],
    container_stock: ContainerStockOption = ContainerStock.LIMITED,
    objective: Annotated[
        str, typer.Option(metavar="CRITERIA", help="As for `ttcrp solve`.")
    ] = DEFAULT_OBJECTIVE,
) -> None:
    """Export the exact model as an LP or MPS file, for Gurobi or any other MILP solver."""
    from ttcrp.loading import read_instance
    from ttcrp.problem.atomic import check_distinct, check_writable
    from ttcrp.solver.milp import export_model

    problem = read_instance(instance)
    check_writable(output)
    check_distinct(output, [instance])
    ranking = parse_objective(objective, problem)
    weights = export_model(problem, output, container_stock=container_stock, objective=ranking)
    terms = (f"{weight} {name}" for name, weight in weights._asdict().items() if weight)
    say(f"Wrote {output}. It minimises {' + '.join(terms)}: solve it with a relative gap of 0.")
