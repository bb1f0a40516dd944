"""Slack that is given up only for an order that could not be served otherwise."""

from collections.abc import Callable
from dataclasses import replace

from ttcrp.problem import InputError, Solution
from ttcrp.solver import Improvement, Result, SolveInterrupted, Status
from ttcrp.solver.job import Job
from ttcrp.solver.objective import parse_objective
from ttcrp.solver.timing.weights import HOUR_S, LONGEST_BREAK_S
from ttcrp.solving.buffering import padded, with_true_times

_SHARE_WITH_SLACK = 0.7  # of the time limit
_DELAYED_BEFORE_A_REST_S = 5 * HOUR_S  # the last drive and services of a day

Search = Callable[[Job], Result]


def searched_with_slack(job: Job, slack: float, search: Search) -> Result:
    """Searches with a buffer first, and then without one if that might serve more."""
    job = job.restarted()
    try:
        roomy = _with_buffer(job, slack, search)
    except InputError:  # what has begun leaves no room for it
        return search(job)
    if roomy.status is Status.INTERRUPTED or roomy.score.unserved <= min(job.prover.least_unserved):
        return roomy
    second = replace(job, on_best=None, time_limit_s=_share_s(job, 1 - _SHARE_WITH_SLACK))
    if not (job.initial and job.initial.routes):
        # Neither a truck nor a kilometre less is a reason to squeeze the other orders.
        served = max(len(job.instance.requests) - roomy.score.unserved, 1)
        is_priced = job.objective.by_cost
        second = replace(
            second,
            initial=roomy.solution,
            objective=job.objective
            if is_priced
            else parse_objective("unserved,travel", job.instance),
            move_price=(roomy.cost if is_priced else roomy.score.travel) / served,
        )
    try:
        tight = search(second)
    except SolveInterrupted:
        raise SolveInterrupted(roomy) from None
    best = tight if _left_out(tight) < _left_out(roomy) else roomy
    last = Improvement(job.elapsed_s, roomy.iterations + tight.iterations, best.score, best.price)
    trace = roomy.trace + (last,) * (best is tight)
    return replace(best, trace=trace, iterations=last.iteration, runtime_s=last.elapsed_s)


def _with_buffer(job: Job, buffer: float, search: Search) -> Result:
    """The answer has the true times, bounds and reasons."""
    longer = padded(job.instance, buffer, by_cost=job.objective.by_cost)
    # A rest keeps its length, so without room it would pass the evening's delay on to the morning.
    limits = (
        replace(each, pause_s=each.pause_s + round(buffer * _DELAYED_BEFORE_A_REST_S))
        if each.pause_s > LONGEST_BREAK_S
        else each
        for each in longer.driving_limits
    )
    longer = replace(longer, driving_limits=tuple(limits)) if longer.driving_limits else longer

    def on_true_times(solution: Solution) -> Solution:
        return with_true_times(job.instance, longer, solution, job.past)

    def tell(improvement: Improvement, solution: Callable[[], Solution]) -> None:
        if job.on_best:
            job.on_best(improvement, lambda: on_true_times(solution()))

    def true(found: Result) -> Result:
        return replace(
            found,
            solution=on_true_times(found.solution),
            bounds=job.prover.bounds(found.score.unserved),
            unserved_reasons=job.reasons(found.solution),
        )

    limit_s, on_best = _share_s(job, _SHARE_WITH_SLACK), job.on_best and tell
    try:
        first = replace(job, instance=longer, time_limit_s=limit_s, on_best=on_best, explains=False)
        return true(search(first))
    except SolveInterrupted as interrupt:
        raise SolveInterrupted(true(interrupt.result)) from None


def _share_s(job: Job, share: float) -> float | None:
    return job.time_limit_s and share * job.time_limit_s


def _left_out(result: Result) -> tuple[int, int]:
    return result.price.stranded if result.price else 0, result.score.unserved
