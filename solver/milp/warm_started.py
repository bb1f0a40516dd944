"""The exact method as `solve` runs it: a short `lns` first, for a plan to beat."""

from dataclasses import replace

from ttcrp.solver.job import Job
from ttcrp.solver.lns.worker import Worker
from ttcrp.solver.milp.proofs import MilpInterrupted, MilpOutcome, solve_milp
from ttcrp.solver.result import Improvement, Result, SolveInterrupted, Status
from ttcrp.solver.routing.parallel import search

_ITERATIONS_PER_REQUEST = 2_000
_MOST_SHARE_OF_TIME = 0.25


def solve_warm_started(job: Job) -> Result:
    """`job.iterations`, if given, are those of the warm start."""
    iterations = _ITERATIONS_PER_REQUEST * len(job.instance.requests)
    warm_up = replace(
        job,
        iterations=iterations if job.iterations is None else job.iterations,
        time_limit_s=job.time_limit_s and job.time_limit_s * _MOST_SHARE_OF_TIME,
    )
    start = search(warm_up, Worker)
    if start.status is Status.INTERRUPTED:
        return start
    try:
        exact = solve_milp(
            job.instance,
            container_stock=job.container_stock,
            objective=job.objective,
            time_limit_s=job.time_limit_s and max(job.remaining_s, 1e-3),
            start=(start.solution, start.score),
            seed=job.seed,
            workers=job.workers,
            should_stop=job.should_stop,
        )
    except MilpInterrupted as interrupt:
        raise SolveInterrupted(_result(job, start, interrupt.outcome)) from None
    except KeyboardInterrupt:
        stopped = replace(start, status=Status.INTERRUPTED, runtime_s=job.elapsed_s)
        raise SolveInterrupted(stopped) from None
    return _result(job, start, exact)


def _result(job: Job, start: Result, exact: MilpOutcome) -> Result:
    trace = start.trace
    if exact.score != start.score:
        trace += (Improvement(job.elapsed_s, start.iterations, exact.score),)
        if job.on_best:
            job.on_best(trace[-1], lambda: exact.solution)
    return replace(
        start,
        **exact._asdict(),
        unserved_reasons=job.reasons(exact.solution),
        trace=trace,
        runtime_s=job.elapsed_s,
    )
