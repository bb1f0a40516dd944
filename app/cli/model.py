"""`ttcrp model`."""

from pathlib import Path
from typing import Annotated

import typer

from ttcrp.cli.options import ContainerStockOption, ForceOption, InstanceArgument
from ttcrp.cli.solve import ObjectiveOption
from ttcrp.cli.terminal import say
from ttcrp.problem import ContainerStock
from ttcrp.solver.objective import DEFAULT_OBJECTIVE, parse_objective


def model(
    instance: InstanceArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .lp or .mps file.")
    ],
    container_stock: ContainerStockOption = ContainerStock.LIMITED,
    objective: ObjectiveOption = DEFAULT_OBJECTIVE,
    force: ForceOption = False,
) -> None:
    """Write the exact model as an LP or MPS file, for Gurobi and other MILP solvers."""
    from ttcrp.formats.outputs import FileKind, Holds, check_output
    from ttcrp.loading import read_instance
    from ttcrp.solver.milp import export_model

    problem = read_instance(instance)
    check_output(
        output, FileKind.LP, FileKind.MPS, holds=Holds.MODEL, inputs=[instance], force=force
    )
    ranking = parse_objective(objective, problem)
    weights = export_model(
        problem, output, container_stock=container_stock, objective=ranking, force=force
    )
    terms = (f"{weight:,} x {name}" for name, weight in weights._asdict().items() if weight)
    say(f"Wrote {output}, which minimises {' + '.join(terms)}")
