"""Choosing an algorithm and running it. Each is imported only when it is asked for."""

import importlib
from collections.abc import Callable
from typing import TYPE_CHECKING

from ttcrp.problem import InputError, Instance
from ttcrp.problem.features import require_support
from ttcrp.solver.job import Algorithm, Job, chosen
from ttcrp.solver.result import Result

if TYPE_CHECKING:
    from ttcrp.solver.routing.parallel import NewWorker


def solve(job: Job) -> Result:
    """Runs a job that `check_job` has passed. Its clock starts now, so `prepare` comes first."""
    if job.algorithm is Algorithm.MILP:
        from ttcrp.solver.milp.warm_started import solve_warm_started

        return solve_warm_started(job.restarted())

    from ttcrp.solver.routing.parallel import search

    return search(job.restarted(), _new_worker(job.algorithm))


def check_job(job: Job) -> None:
    """Refuses what the algorithm cannot do, so that nobody waits for compiling to be refused."""
    if job.past and job.algorithm is not Algorithm.LNS:
        fault = f"the algorithm {job.algorithm} cannot keep what has begun"
        raise InputError(fault, mend="Use lns.")
    check_support(job.algorithm, job.instance)


def check_support(algorithm: Algorithm, instance: Instance) -> None:
    """Refuses, by name, what an instance uses and an algorithm does not support."""
    supported = importlib.import_module(f"ttcrp.solver.{algorithm}").SUPPORTED_FEATURES
    require_support(instance.features, supported, by=f"the algorithm {algorithm}", mend="Use lns.")


def prepare(
    algorithm: Algorithm | str = Algorithm.LNS,
    *,
    instance: Instance | None = None,
    replanning: bool = False,
    on_compile: Callable[[], None] = lambda: None,
) -> None:
    """Loads an algorithm's compiled code. `on_compile` is called if it must be compiled first.

    It has three variants, of which `instance` gets the least that holds its rules. `replanning`
    needs the one for any.
    """
    from ttcrp.solver.compiling.jit import announcing_compilation
    from ttcrp.solver.routing.encoding import rules_of
    from ttcrp.solver.routing.model import PaperRules, Rules
    from ttcrp.solver.routing.warm_up import warm_up

    algorithm = chosen(Algorithm, algorithm, "algorithm")
    if instance is not None:
        check_support(algorithm, instance)
    new_worker = _new_worker(Algorithm.LNS if algorithm is Algorithm.MILP else algorithm)
    variant: type[Rules] = PaperRules if instance is None else type(rules_of(instance))
    with announcing_compilation(on_compile):
        warm_up(new_worker, Rules if replanning else variant)
        if algorithm is Algorithm.MILP:
            from ttcrp.solver import milp

            milp.prepare()


def _new_worker(algorithm: Algorithm) -> "NewWorker":
    worker: NewWorker = importlib.import_module(f"ttcrp.solver.{algorithm}.worker").Worker
    return worker
