"""Fleet minimisation: the stages that serve more requests and drive fewer trucks, one at a time."""

from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.stages.steering import Stage, Steering


def serve_more(steering: Steering) -> Stage:
    """Until the bound is met, or patience runs out."""
    prices, trucks = steering.prices, len(steering.plan.model.trucks)
    if prices.unserved <= max(prices.truck, 1):
        return
    while (excess := _above_bound(steering)) > 0:
        unserved, is_far_off = steering.best.unserved, excess >= tuning.FAR_OFF
        last = steering.params.patience if is_far_off else steering.params.fleet_share
        yield from _pursue(steering, unserved - 1, trucks, last)
        if steering.best.unserved >= unserved:
            if is_far_off:
                yield from _collect_prizes(steering)
            return


def _above_bound(steering: Steering) -> int:
    return steering.best.unserved - steering.least_unserved


def _collect_prizes(steering: Steering) -> Stage:
    """Cools with a modest price on each request left out, so that the easy ones are served.

    Where much must be left out, a place for a hard request costs those of two others.
    """
    began, end = steering.progress, tuning.PRIZE_COLLECTING_END
    steering.soften_penalties()
    while steering.progress < end and _above_bound(steering) > 0:
        steering.collect_prizes((end - steering.progress) / (end - began))
        yield
    steering.take(steering.plan.best)


def drive_fewer(steering: Steering) -> Stage:
    """Empties the shortest route and finds its requests places in the rest, while that works."""
    least_price, last = 1.0, steering.params.fleet_share
    if steering.job.objective.by_cost:
        least_price = tuning.LEGS_A_TRUCK_WORTH_PURSUING * steering.control.typical_leg
        last *= tuning.PRICED_FLEET_SHARE
    while steering.prices.truck >= least_price and steering.progress <= last:
        unserved, trucks, _ = steering.best
        routes = steering.may_empty
        if trucks <= steering.job.prover.bounds(unserved).trucks or not len(routes):
            return
        steering.give_up_unserved()
        # A route cannot always be emptied: others may need the trailers that it hands over.
        for route in routes[steering.plan.accepted.routes.length[routes].argsort(kind="stable")]:
            steering.empty(route)
            if steering.accepted.trucks < trucks:
                break
        yield from _pursue(steering, unserved, trucks - 1, last)
        if steering.best[:2] == (unserved, trucks):
            return


def _pursue(steering: Steering, unserved: int, trucks: int, last: float) -> Stage:
    """Aims at a goal until this worker or another gets there, or `last` of the budget is spent.

    It leaves the best plan accepted.
    """
    steering.aim_at(unserved, trucks)
    began, is_soft = steering.progress, False
    reviewed_at = steering.iterations + tuning.HARSH_ITERATIONS * steering.plan.model.request_count
    least_missing = steering.plan.model.request_count
    while steering.best[:2] > (unserved, trucks):
        yield
        if (missing := steering.accepted.unserved - unserved) < least_missing:
            least_missing, began = missing, steering.progress if is_soft else began
        patience = max(steering.params.patience, tuning.PATIENCE_WHEN_CLOSE * (least_missing <= 1))
        if missing <= 0 or steering.progress > min(began + patience, last):
            break
        if not is_soft and steering.iterations >= reviewed_at and least_missing >= tuning.FAR_OFF:
            steering.soften_penalties()
            is_soft, began = True, steering.progress
    steering.take(steering.plan.best)
