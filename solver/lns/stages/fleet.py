"""Fleet minimisation: the stages that serve more requests and drive fewer trucks, one at a time."""

import math
from collections.abc import Iterator

from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.stages.steering import Stage, Steering


def serve_more(steering: Steering) -> Stage:
    """Until the bound is met, or patience runs out."""
    while steering.may_serve_more:
        unserved = steering.best.unserved
        if steering.is_far_off:
            yield from _make_time(steering)
        else:
            steering.take(steering.plan.best)
            yield from serve_one_more(steering, steering.params.fleet_share)
        if steering.best.unserved >= unserved:
            break
    steering.take(steering.plan.best)


def serve_one_more(steering: Steering, last: float) -> Stage:
    trucks = len(steering.plan.model.trucks)
    yield from _reach(steering, steering.best.unserved - 1, trucks, last)


def _make_time(steering: Steering) -> Stage:
    """Anneals until one request more is served.

    Where many are left out, the trucks lack time rather than a fit, and a place for a hard request
    would cost those of two others.
    """
    unserved, deadline = steering.best.unserved, steering.progress + steering.params.patience
    steering.follow_objective()
    steering.is_divisible = True
    while steering.best.unserved >= unserved and steering.progress < deadline:
        steering.heat(tuning.FAR_OFF_HEAT * (1 - steering.progress) ** tuning.COOLING_POWER)
        yield
    steering.is_divisible = False


def drive_fewer(steering: Steering, *, is_retry: bool = False) -> Stage:
    """Empties the shortest route and finds its requests places in the rest, while that works.

    A retry empties any route, so as not to fail in the same way again.
    """
    least_price, last = 1.0, steering.params.fleet_share
    if steering.job.objective.by_cost:
        least_price = tuning.LEGS_A_TRUCK_WORTH_PURSUING * steering.control.typical_leg
        last *= tuning.PRICED_FLEET_SHARE
    while steering.prices.truck >= least_price and steering.progress < last:
        unserved, trucks, _ = steering.best
        routes = steering.may_empty
        if trucks <= steering.job.prover.bounds(unserved).trucks or not len(routes):
            return
        steering.give_up_unserved()
        # A route cannot always be emptied: others may need the trailers that it hands over.
        lengths = steering.plan.accepted.routes.length[routes]
        ranked = routes[lengths.argsort(kind="stable")]
        for route in steering.rng.permutation(routes) if is_retry else ranked:
            steering.empty(route)
            if steering.accepted.trucks < trucks:
                break
        yield from _reach(steering, unserved, trucks - 1, last)
        if steering.best[:2] == (unserved, trucks):
            return


def _reach(steering: Steering, unserved: int, trucks: int, last: float) -> Stage:
    """Pursues a goal until this worker or another gets there, or `last` of the budget is spent.

    The nearer it has come, the longer it waits to come nearer. It leaves the best plan accepted.
    """
    began, last = steering.progress, min(last, (1 + steering.progress) / 2)
    fair_trial = tuning.FAIR_TRIAL * steering.plan.model.request_count
    least_missing = math.inf
    for missing in pursue(steering, unserved, trucks):
        if missing < least_missing:
            least_missing, neared_at, neared_after = missing, steering.progress, steering.iterations
        has_had_trial = steering.iterations > neared_after + fair_trial
        distance = least_missing if has_had_trial else min(least_missing, tuning.MOST_MISSING)
        if steering.progress > min(neared_at + 2 * steering.params.patience / distance, last):
            break
        steering.is_divisible = True
        yield
    steering.is_divisible = False
    if steering.best[:2] <= (unserved, trucks):
        steering.last_goal_took = steering.progress - began
    steering.take(steering.plan.best)


def pursue(steering: Steering, unserved: int, trucks: int) -> Iterator[int]:
    """Sets the controls for each batch, and gives how many requests the accepted plan lacks.

    Absences are prices that have to be learnt, as in a subgradient method: in large steps at first,
    and then in ever smaller ones, since each also shakes the plan. A plan that has frozen short of
    the goal forgets half of them, and begins again.
    """
    steering.aim_at(unserved, trucks)
    least_missing, frozen_for = math.inf, 0.0
    while (missing := steering.accepted.unserved - unserved) > 0:
        steering.control.absence_step = steering.params.absence_penalty / (1 + steering.calm)
        before = steering.iterations
        yield missing
        sweeps = (steering.iterations - before) / steering.plan.model.request_count
        steering.calm += sweeps / tuning.CALMING
        if missing < least_missing:
            least_missing, frozen_for = missing, 0.0
        elif missing == least_missing:
            frozen_for += sweeps
        if frozen_for > tuning.FROZEN:
            steering.search.absences[:] /= 2
            steering.calm, least_missing = 0.0, math.inf
