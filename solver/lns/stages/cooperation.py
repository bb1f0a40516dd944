"""What workers learn from each other between two rounds, and how they decompose one plan.

In a decomposition each changes only its own routes, so their gains add up.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.lns.stages.annealing import Annealing
from ttcrp.solver.lns.stages.steering import Steering
from ttcrp.solver.routing.plan import Routes, items_of, keep_only, rank_of, snapshot


def synchronise(annealings: Sequence[Annealing]) -> None:
    steerings = [annealing.steering for annealing in annealings]
    is_divisible = all(steering.is_divisible for steering in steerings)
    is_divisible &= len({steering.goal for steering in steerings}) == 1
    if is_divisible and (steerings[0].is_divided or steerings[0].parts > 1):
        began = max(steering.annealing_began for steering in steerings)
        absences = np.max([steering.search.absences for steering in steerings], axis=0)
        for steering in steerings:
            steering.annealing_began, steering.search.absences[:] = began, absences
        divide(steerings, join(steerings))
    else:
        _pass_on(annealings)


def _pass_on(annealings: Sequence[Annealing]) -> None:
    """Shares a plan that serves more or drives fewer trucks, and the populations."""
    steerings = [annealing.steering for annealing in annealings]
    populations = [annealing.population for annealing in annealings]
    levels = steerings[0].plan.objective.tolist()
    leader = min(steerings, key=lambda steering: rank_of(levels, steering.plan.best))
    members = [member for population in populations for member in population.members]
    for steering, population in zip(steerings, populations, strict=True):
        if steering.is_divided or steering.standing(steering.best) != leader.standing(leader.best):
            steering.take(leader.plan.best)
        population.gather(members)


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
    parts = steerings[0].parts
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
        own.candidate.available[:] = own.accepted.available[:] = (
            spare + (pool_turns + part) % parts
        ) // parts


def _dealt(order: NDArray[np.int64], parts: int) -> NDArray[np.int64]:
    """The part that each item falls to, when they are dealt in this order."""
    return np.argsort(order) % parts
