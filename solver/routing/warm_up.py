"""Loading or compiling an algorithm's kernels, by running them on the least possible instance."""

from functools import cache

from ttcrp.problem import ContainerStock, Instance, Site, SiteKind, Solution
from ttcrp.solver.job import Job
from ttcrp.solver.objective import DEFAULT_OBJECTIVE, parse_objective
from ttcrp.solver.routing.decoding import to_solution
from ttcrp.solver.routing.encoding import encode
from ttcrp.solver.routing.initial import load_solution
from ttcrp.solver.routing.parallel import NewWorker
from ttcrp.solver.routing.plan import new_plan
from ttcrp.solver.routing.rng import new_rng


@cache
def warm_up(new_worker: NewWorker, *, beyond_the_paper: bool) -> None:
    """There are two variants of the kernels: for the paper's rules alone, and for any."""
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
        payload_kg=1 if beyond_the_paper else None,
    )
    objective = parse_objective(DEFAULT_OBJECTIVE, instance)
    job = Job(instance=instance, container_stock=ContainerStock.LIMITED, objective=objective)
    encoding = encode(instance, job.container_stock)
    plan = new_plan(encoding.model, objective, new_rng(0, 0))
    load_solution(encoding, plan, Solution(routes=()))
    new_worker(job, plan).advance(0, 0.0)
    to_solution(encoding, plan.best)
