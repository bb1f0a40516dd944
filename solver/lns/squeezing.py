"""The stages that serve more requests and drive fewer trucks, one at a time."""

from ttcrp.solver.lns.steering import Stage, Steering

# Shares of the budget. A goal that has been missed by only one request gets more patience.
_PATIENCE = 0.15
_PATIENCE_WHEN_CLOSE = 0.4
_LAST_SQUEEZE = 0.7
# A squeeze turns gentle if so many requests are still missing after so many iterations for each.
_FAR_OFF = 5
_HARSH_ITERATIONS = 60


def serve_more(steering: Steering) -> Stage:
    """Until the bound is met, or patience runs out."""
    prices, trucks = steering.prices, len(steering.plan.model.trucks)
    is_wanted = prices.unserved > max(prices.truck, 1)
    while (
        is_wanted and (unserved := steering.best.unserved) > steering.job.prover.bounds().unserved
    ):
        yield from _pursue(steering, unserved - 1, trucks)
        if steering.best.unserved >= unserved:
            return


def drive_fewer(steering: Steering) -> Stage:
    """Empties the shortest route and squeezes its requests into the rest, while that works."""
    while steering.prices.truck >= 1 and steering.progress <= _LAST_SQUEEZE:
        unserved, trucks, _ = steering.best
        routes = steering.may_empty
        if trucks <= steering.job.prover.bounds(unserved).trucks or not len(routes):
            return
        steering.empty(routes[steering.plan.accepted.routes.length[routes].argmin()])
        yield from _pursue(steering, unserved, trucks - 1)
        if steering.best[:2] == (unserved, trucks):
            return


def _pursue(steering: Steering, unserved: int, trucks: int) -> Stage:
    """Squeezes until this worker or another gets further. Leaves a plan like the best accepted."""
    steering.squeeze(unserved, trucks)
    before, began, is_gentle = steering.best[:2], steering.progress, False
    reviewed_at = steering.iterations + _HARSH_ITERATIONS * steering.plan.model.request_count
    least_missing = steering.plan.model.request_count
    while steering.best[:2] == before:
        yield
        if (missing := steering.accepted.unserved - unserved) < least_missing:
            least_missing, began = missing, steering.progress if is_gentle else began
        patience = _PATIENCE_WHEN_CLOSE if least_missing <= 1 else _PATIENCE
        if missing <= 0 or steering.progress > min(began + patience, _LAST_SQUEEZE):
            break
        if not is_gentle and steering.iterations >= reviewed_at and least_missing >= _FAR_OFF:
            steering.squeeze_gently()
            is_gentle, began = True, steering.progress
    if steering.accepted[:2] != steering.best[:2]:
        steering.take(steering.plan.best)
