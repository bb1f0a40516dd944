"""The stages that serve more requests and drive fewer trucks, one at a time."""

from ttcrp.solver.lns.steering import Stage, Steering

# Shares of the budget. A goal that has been missed by only one request gets more patience.
_PATIENCE = 0.15
_PATIENCE_WHEN_CLOSE = 0.4
_LAST_SQUEEZE = 0.7
_LAST_RATIONING = 0.55
_FAR_OFF = 5  # requests from a goal or a bound: too many to find places for one at a time
_HARSH_ITERATIONS = 60  # for each request, after which a squeeze that is far off turns gentle


def serve_more(steering: Steering) -> Stage:
    """Until the bound is met, or patience runs out."""
    prices, trucks = steering.prices, len(steering.plan.model.trucks)
    if prices.unserved <= max(prices.truck, 1):
        return
    while (excess := _above_bound(steering)) > 0:
        unserved, is_far_off = steering.best.unserved, excess >= _FAR_OFF
        last = _PATIENCE if is_far_off else _LAST_SQUEEZE
        yield from _pursue(steering, unserved - 1, trucks, last)
        if steering.best.unserved >= unserved:
            if is_far_off:
                yield from _ration(steering)
            return


def _above_bound(steering: Steering) -> int:
    return steering.best.unserved - steering.job.prover.bounds().unserved


def _ration(steering: Steering) -> Stage:
    """Cools with a modest price on each request left out, so that the easy ones are served.

    Where much must be left out, a place for a hard request costs those of two others.
    """
    began = steering.progress
    steering.squeeze_gently()
    while steering.progress < _LAST_RATIONING and _above_bound(steering) > 0:
        steering.ration((_LAST_RATIONING - steering.progress) / (_LAST_RATIONING - began))
        yield
    steering.take(steering.plan.best)


def drive_fewer(steering: Steering) -> Stage:
    """Empties the shortest route and squeezes its requests into the rest, while that works."""
    while steering.prices.truck >= 1 and steering.progress <= _LAST_SQUEEZE:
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
        yield from _pursue(steering, unserved, trucks - 1, _LAST_SQUEEZE)
        if steering.best[:2] == (unserved, trucks):
            return


def _pursue(steering: Steering, unserved: int, trucks: int, last: float) -> Stage:
    """Squeezes until this worker or another gets there, or `last` of the budget is spent.

    It leaves the best plan accepted.
    """
    steering.squeeze(unserved, trucks)
    began, is_gentle = steering.progress, False
    reviewed_at = steering.iterations + _HARSH_ITERATIONS * steering.plan.model.request_count
    least_missing = steering.plan.model.request_count
    while steering.best[:2] > (unserved, trucks):
        yield
        if (missing := steering.accepted.unserved - unserved) < least_missing:
            least_missing, began = missing, steering.progress if is_gentle else began
        patience = _PATIENCE_WHEN_CLOSE if least_missing <= 1 else _PATIENCE
        if missing <= 0 or steering.progress > min(began + patience, last):
            break
        if not is_gentle and steering.iterations >= reviewed_at and least_missing >= _FAR_OFF:
            steering.squeeze_gently()
            is_gentle, began = True, steering.progress
    steering.take(steering.plan.best)
