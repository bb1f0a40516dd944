"""The obvious way to obey driving limits: plan without them, add rests, reinsert what is late.

It is given the best of each step: the full search, the validator's search for where to rest, and
the search's own cheapest insertion, into any truck and under the limits.
"""

from collections.abc import Iterator, Set
from dataclasses import replace

import ttcrp
from ttcrp.problem import Action, Instance, Route, Solution, Stop
from ttcrp.solver import Score
from ttcrp.validators import UndecidedError


def solve_then_rest(instance: Instance, time_limit_s: float) -> Score:
    """For the paper's problem with driving limits. Adding the rests is not charged to the time."""
    free = ttcrp.solve(replace(instance, driving_limits=()), time_limit_s=time_limit_s).solution
    routes = tuple(route for each in free.routes for route in _rested(instance, each))
    return ttcrp.solve(instance, initial=Solution(routes=routes), iterations=0).score


def _rested(instance: Instance, route: Route) -> tuple[Route, ...]:
    """The route with rests, if anything is left of it. A request stays unless it makes it late."""
    kept: set[str | None] = set()
    timed: tuple[Route, ...] = ()
    for request in (stop.request for stop in route.stops if stop.action is Action.PICKUP):
        trial = replace(route, stops=tuple(_stops_for(instance, route, kept | {request})))
        try:
            verdict = ttcrp.validate(instance, Solution(routes=(trial,)))
        except UndecidedError:
            continue
        if verdict.valid:
            kept, timed = kept | {request}, verdict.solution.routes
    return timed


def _stops_for(instance: Instance, route: Route, requests: Set[str | None]) -> Iterator[Stop]:
    """Untimed. A trailer is fetched only when a box needs one, and kept until it is dropped."""
    return_sites = {trailer.id: trailer.return_sites[0] for trailer in instance.trailers}
    hitched = planned = None
    for stop in route.stops:
        if stop.action is Action.TAKE_TRAILER:
            planned = Stop(action=stop.action, site=stop.site, trailer=stop.trailer)
        elif stop.request in requests:
            if planned and not hitched:
                yield (hitched := planned)
            yield Stop(
                action=stop.action, site=stop.site, request=stop.request, container=stop.container
            )
            hitched = None if stop.drop_trailer else hitched
    if hitched:
        yield Stop(action=Action.RETURN_TRAILER, site=return_sites[str(hitched.trailer)])
