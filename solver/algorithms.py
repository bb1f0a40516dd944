"""Choosing an algorithm and running it. Each is imported only when it is asked for."""

import importlib
from collections.abc import Callable
from enum import StrEnum
from typing import TYPE_CHECKING, TypeVar

from ttcrp.problem import ContainerStock, InputError, Instance, Solution
from ttcrp.problem.features import require_support
from ttcrp.solver.job import Job, OnBest, Past, check_limits
from ttcrp.solver.objective import DEFAULT_OBJECTIVE, parse_objective
from ttcrp.solver.result import Result

if TYPE_CHECKING:
    from ttcrp.solver.routing.parallel import NewWorker

DEFAULT_TIME_LIMIT_S = 10.0
DEFAULT_EXACT_TIME_LIMIT_S = 300.0

Choice = TypeVar("Choice", bound=StrEnum)


class Algorithm(StrEnum):
    """`lns` finds the best solutions, `ls` and `has` are the paper's, and `milp` proves optima."""

    LNS = "lns"
    LS = "ls"
    HAS = "has"
    MILP = "milp"


def solve(
    instance: Instance,
    *,
    algorithm: Algorithm | str = Algorithm.LNS,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int = 1,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
    objective: str = DEFAULT_OBJECTIVE,
    initial: Solution | None = None,
    past: Past | None = None,
    on_best: OnBest | None = None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Result:
    """See `ttcrp.solve`. Here `initial` must name everything at every stop."""
    algorithm = chosen(Algorithm, algorithm, "algorithm")
    check_limits(time_limit_s, iterations, workers)
    check_support(algorithm, instance, replanning=past is not None)
    job = Job(
        instance=instance,
        container_stock=chosen(ContainerStock, container_stock, "container stock"),
        objective=parse_objective(objective, instance),
        time_limit_s=time_limit_s or default_time_limit_s(algorithm, iterations),
        iterations=iterations,
        seed=seed,
        workers=workers,
        initial=initial,
        past=past,
        on_best=on_best,
        should_stop=should_stop,
    )
    if algorithm is Algorithm.MILP:
        from ttcrp.solver.milp import check_size
        from ttcrp.solver.milp.warm_started import solve_warm_started

        check_size(instance, job.container_stock)
        prepare(algorithm, instance=instance)
        return solve_warm_started(job.restarted())

    from ttcrp.solver.routing.parallel import search

    prepare(algorithm, instance=instance, replanning=past is not None)
    return search(job.restarted(), _new_worker(algorithm))


def default_time_limit_s(algorithm: Algorithm, iterations: int | None) -> float | None:
    """The time limit of a solve that is given none."""
    if algorithm is Algorithm.MILP:
        return DEFAULT_EXACT_TIME_LIMIT_S
    return DEFAULT_TIME_LIMIT_S if iterations is None else None


def check_support(algorithm: Algorithm, instance: Instance, *, replanning: bool = False) -> None:
    """Refuses, by name, what an instance uses and an algorithm does not support."""
    if replanning and algorithm is not Algorithm.LNS:
        raise InputError(f"the algorithm {algorithm} cannot keep what has begun", mend="Use lns.")
    package = importlib.import_module(f"ttcrp.solver.{algorithm}")
    supported = package.SUPPORTED_FEATURES
    require_support(instance.features, supported, by=f"the algorithm {algorithm}", mend="Use lns.")


def prepare(
    algorithm: Algorithm | str = Algorithm.LNS,
    *,
    instance: Instance | None = None,
    replanning: bool = False,
    on_compile: Callable[[], None] = lambda: None,
) -> None:
    """Loads an algorithm's compiled code. `on_compile` is called if it must be compiled first.

    The rules of real operations have a variant of their own, loaded if `instance` uses any,
    or for `replanning`.
    """
    from ttcrp.solver.compiling.jit import announcing_compilation
    from ttcrp.solver.routing.encoding import rules_of
    from ttcrp.solver.routing.warm_up import warm_up

    algorithm = chosen(Algorithm, algorithm, "algorithm")
    if instance is not None:
        check_support(algorithm, instance)
    new_worker = _new_worker(Algorithm.LNS if algorithm is Algorithm.MILP else algorithm)
    beyond_the_paper = replanning or (instance is not None and any(rules_of(instance)))
    with announcing_compilation(on_compile):
        warm_up(new_worker, beyond_the_paper=beyond_the_paper)
        if algorithm is Algorithm.MILP:
            from ttcrp.solver import milp

            milp.prepare()


def chosen(choices: type[Choice], name: str, what: str) -> Choice:
    try:
        return choices(str(name).lower())
    except ValueError:
        mend = f"Choose from {', '.join(choices)}."
        raise InputError(f"{name!r} is unknown", place=what, mend=mend) from None


def _new_worker(algorithm: Algorithm) -> "NewWorker":
    worker: NewWorker = importlib.import_module(f"ttcrp.solver.{algorithm}.worker").Worker
    return worker
