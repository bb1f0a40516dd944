"""Loading or compiling an algorithm's kernels, by running them on the least possible instance."""

from dataclasses import replace
from functools import cache

from ttcrp.problem import ContainerStock, Instance, Site, SiteKind, Solution
from ttcrp.solver.job import Job
from ttcrp.solver.objective import DEFAULT_OBJECTIVE, parse_objective
from ttcrp.solver.routing.decoding import to_solution
from ttcrp.solver.routing.encoding import encode
from ttcrp.solver.routing.initial import load_solution
from ttcrp.solver.routing.model import Rules
from ttcrp.solver.routing.parallel import NewWorker
from ttcrp.solver.routing.plan import new_plan
from ttcrp.solver.routing.rng import new_rng


@cache
def warm_up(new_worker: NewWorker, variant: type[Rules]) -> None:
    """The kernels have a variant for each class of rules."""
    instance = Instance(
        name="nothing to do",
        sites=(Site(id="yard", kind=SiteKind.DEPOT),),
        distance_m=((0,),),
        duration_s=((0,),),
        trucks=(),
        trailers=(),
        containers=(),
        return_depots=(),
        requests=(),
    )
    objective = parse_objective(DEFAULT_OBJECTIVE, instance)
    job = Job(instance=instance, container_stock=ContainerStock.LIMITED, objective=objective)
    encoding = encode(instance, job.container_stock)
    encoding = replace(encoding, model=encoding.model._replace(rules=variant()))
    plan = new_plan(encoding.model, objective, new_rng(0, 0))
    load_solution(encoding, plan, Solution(routes=()))
    new_worker(job, plan).advance(0, 0.0)
    to_solution(encoding, plan.best)
