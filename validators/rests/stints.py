"""The parts of a route whose driving follows from the times that it states."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from ttcrp.problem import Route
from ttcrp.validators.catalogue import Catalogue
from ttcrp.validators.replay import Replay, Step


def timed_stops(route: Route, catalogue: Catalogue) -> list[bool]:
    """Whether each stop fixes when the truck leaves it. No rest is added between two that do.

    The start goes with the stop after it, unless a rested driver may gain by leaving later.
    """
    timed = [stop.start_s is not None or stop.departure_s is not None for stop in route.stops]
    if any(limit.duty_s or limit.per for limit in catalogue.instance.driving_limits):
        return timed
    return [timed[0] or timed[1], *timed[1:]]


def stated_stints(routes: Sequence[Route], replay: Replay) -> Iterator[list[Step]]:
    """The runs of timed stops. Too much driving in one is too much in every schedule.

    A service whose start is not stated might lie anywhere in its standstill, so it breaks none.
    """
    for route, steps in zip(routes, replay.routes, strict=True):
        stops = zip(timed_stops(route, replay.catalogue), route.stops, steps, strict=True)
        for is_timed, run in groupby(stops, key=lambda each: each[0]):
            if is_timed:
                yield [
                    replace(step, service_s=0) if stop.start_s is None else step
                    for _, stop, step in run
                ]
