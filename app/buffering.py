"""Planning with slack: search as if all took longer, and keep that timetable for the true times."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from ttcrp.problem import (
    NO_ROAD,
    InputError,
    Instance,
    Period,
    Route,
    Solution,
    Stop,
    TravelMeasure,
    Visit,
)
from ttcrp.problem.limits import MAX_DURATION_S


def check_buffer(buffer: float) -> None:
    if not 0 <= buffer <= 1:
        mend = "Give a share from 0 to 1, such as 0.1 for 10%."
        raise InputError(f"{buffer} is not usable", place="buffer", mend=mend)


def padded(instance: Instance, buffer: float) -> Instance:
    """The instance with each drive and service longer by the share `buffer`, at the same travel."""
    check_buffer(buffer)
    if not buffer:
        return instance

    def longer(length_s: int) -> int:
        if length_s == NO_ROAD:
            return NO_ROAD
        return min(length_s + math.floor(length_s * buffer + 0.5), MAX_DURATION_S)

    def slower(visit: Visit) -> Visit:
        return replace(visit, service_s=longer(visit.service_s))

    return replace(
        instance,
        duration_s=tuple(tuple(map(longer, row)) for row in instance.duration_s),
        distance_m=instance.travel,
        travel_measure=TravelMeasure.DISTANCE,
        trailer_pickup_s=longer(instance.trailer_pickup_s),
        trailer_return_s=longer(instance.trailer_return_s),
        requests=tuple(
            replace(request, pickup=slower(request.pickup), delivery=slower(request.delivery))
            for request in instance.requests
        ),
    )


def unpadded(instance: Instance, solution: Solution, begun: Mapping[str, int]) -> Solution:
    """A fully timed solution of the padded instance, as one of `instance`.

    Starts and departures stay. The truck arrives sooner, and the slack shows as waiting.
    Each truck's first stops that have `begun` state the true times already.
    """
    routes = []
    for route in solution.routes:
        kept = begun.get(route.truck, 1)
        legs = pairwise(route.stops[kept - 1 :])
        stops = [_reached_sooner(instance, before, stop) for before, stop in legs]
        routes.append(Route(truck=route.truck, stops=(*route.stops[:kept], *stops)))
    return Solution(routes=tuple(routes))


def _reached_sooner(instance: Instance, before: Stop, stop: Stop) -> Stop:
    """A pause that would begin after the true arrival is taken at the site."""
    index, pauses_s = instance.site_index, list[Period]()
    drive_s = instance.duration_s[index[str(before.site)]][index[str(stop.site)]]
    arrival_s = (before.departure_s or 0) + drive_s
    for since_s, until_s in stop.pauses_s:
        if since_s < arrival_s:
            pauses_s.append((since_s, until_s))
            arrival_s += until_s - since_s
    return replace(stop, arrival_s=arrival_s, pauses_s=tuple(pauses_s))
