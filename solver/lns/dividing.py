"""Several workers on one plan. Each changes only its own routes, so their gains add up."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.lns.focus import REQUESTS_IN_FOCUS
from ttcrp.solver.lns.steering import Steering
from ttcrp.solver.routing.plan import Routes, items_of, keep_only, snapshot

# With less than an iteration would look at, dividing loses more than it gains.
_LEAST_ROUTES_A_PART = 4
_LEAST_REQUESTS_A_PART = 0.75 * REQUESTS_IN_FOCUS


def parts_of(steering: Steering, workers: int) -> int:
    """Into how many parts the accepted plan can be divided. Links tie routes to each other."""
    model = steering.plan.model
    by_routes = steering.accepted.trucks // _LEAST_ROUTES_A_PART
    by_requests = int(model.request_count / _LEAST_REQUESTS_A_PART)
    return 1 if model.rules.links else max(1, min(workers, by_routes, by_requests))


def join(steerings: Sequence[Steering]) -> Routes:
    """Each part of the plan, as the worker has it that has done best on it."""
    ranked = sorted(steerings, key=lambda steering: steering.cost)
    longest = max(int(steering.plan.accepted.routes.length.max(initial=0)) for steering in ranked)
    joined = snapshot(ranked[0].plan.accepted, longest)
    is_joined = ranked[0].search.own_trucks.copy()
    for steering in ranked[1:]:
        own, routes = steering.search.own_trucks, steering.plan.accepted
        if not (own & is_joined).any():
            joined.stops[own], joined.routes[own] = routes.stops[own, :longest], routes.routes[own]
            is_joined |= own
    return joined


def divide(steerings: Sequence[Steering], routes: Routes) -> None:
    """Deals out a plan's routes, and its idle trucks, unserved requests, trailers and empties."""
    for steering in steerings:
        steering.take(routes)
    plan, rng = steerings[0].plan, steerings[0].rng
    parts = parts_of(steerings[0], len(steerings))
    drives, spare = plan.accepted.routes.drives, plan.accepted.available.copy()
    truck_parts = _dealt(np.argsort(drives + rng.random(len(drives))), parts)
    request_parts = rng.integers(parts, size=plan.model.request_count)
    pool_turns = rng.integers(parts, size=len(spare))
    for number, steering in enumerate(steerings):
        part, search, own = number % parts, steering.search, steering.plan
        search.own_trucks[:] = truck_parts == part
        keep_only(own.used, search.own_trucks)
        unserved = items_of(own.unserved)
        search.barred[unserved] |= request_parts[unserved] != part
        own.draft.available[:] = own.accepted.available[:] = (
            spare + (pool_turns + part) % parts
        ) // parts


def _dealt(order: NDArray[np.int64], parts: int) -> NDArray[np.int64]:
    """The part that each item falls to, when they are dealt in this order."""
    return np.argsort(order) % parts
