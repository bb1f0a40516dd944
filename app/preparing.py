"""Getting ready to search: refusing what cannot work, and only then loading or compiling."""

import logging

from ttcrp.problem import ContainerStock, Instance
from ttcrp.solver import Algorithm, prepare
from ttcrp.solver.algorithms import check_support
from ttcrp.solver.job import check_limits
from ttcrp.solver.objective import DEFAULT_OBJECTIVE, parse_objective


def announce_compiling() -> None:
    """On standard error, unless the program has set up its logging otherwise."""
    logging.getLogger("ttcrp").warning("Compiling the search, once: up to a minute.")


def get_ready(
    instance: Instance,
    *,
    algorithm: Algorithm = Algorithm.LNS,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    workers: int = 1,
    container_stock: ContainerStock = ContainerStock.LIMITED,
    objective: str = DEFAULT_OBJECTIVE,
    replanning: bool = False,
) -> None:
    """Checks the options and loads the search. Nobody waits for compiling to be refused."""
    check_limits(time_limit_s, iterations, workers)
    check_support(algorithm, instance, replanning=replanning)
    parse_objective(objective, instance)
    if algorithm is Algorithm.MILP:
        from ttcrp.solver.milp import check_size

        check_size(instance, container_stock)
    prepare(algorithm, instance=instance, replanning=replanning, on_compile=announce_compiling)
