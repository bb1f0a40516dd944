"""Planning with slack: search as if all took longer, and keep that timetable for the true times."""

import math
from dataclasses import replace
from typing import cast

from ttcrp.problem import (
    NO_ROAD,
    Action,
    Instance,
    Request,
    Route,
    Site,
    Solution,
    TravelMeasure,
    Visit,
)
from ttcrp.problem.limits import MAX_DURATION_S
from ttcrp.solver.hours import visit_at
from ttcrp.solver.job import Past
from ttcrp.solver.timing.tasks import timed
from ttcrp.solver.ways import Ways


def padded(instance: Instance, buffer: float, *, by_cost: bool = False) -> Instance:
    """The instance with each drive and service longer by the share `buffer`.

    Its travel stays the same or, `by_cost`, its distances do.
    """
    if not buffer:
        return instance

    def longer(length_s: int) -> int:
        if length_s == NO_ROAD:
            return NO_ROAD
        return min(length_s + math.floor(length_s * buffer + 0.5), MAX_DURATION_S)

    def slower(visit: Visit) -> Visit:
        return replace(visit, service_s=longer(visit.service_s))

    def wider(site: Site) -> Site:
        zone = site.zone and replace(site.zone, inside_s=longer(site.zone.inside_s))
        return replace(site, zone=zone) if zone else site

    return replace(
        instance,
        sites=tuple(map(wider, instance.sites)),
        duration_s=tuple(tuple(map(longer, row)) for row in instance.duration_s),
        distance_m=instance.distance_m if by_cost else instance.travel,
        travel_measure=TravelMeasure.DISTANCE,
        trailer_pickup_s=longer(instance.trailer_pickup_s),
        trailer_return_s=longer(instance.trailer_return_s),
        requests=tuple(
            replace(request, pickup=slower(request.pickup), delivery=slower(request.delivery))
            for request in instance.requests
        ),
    )


def with_true_times(
    instance: Instance, searched: Instance, solution: Solution, past: Past | None = None
) -> Solution:
    """A solution of the padded instance that states its starts, with all its times in `instance`.

    Starts and departures stay. The truck arrives sooner, and the slack shows as waiting. It works
    only in seconds in which the padded plan does, so it keeps every driving limit that that keeps.
    """
    requests: dict[str | None, Request] = {each.id: each for each in searched.requests}
    available_s = {truck.id: truck.available_from_s for truck in instance.trucks}
    ways, routes = Ways(instance), []
    for route in solution.routes:
        kept = past.begun.get(route.truck, 0) if past else 0
        stops = list(route.stops[: max(kept - 1, 0)])
        for stop in route.stops[len(stops) :]:
            start_s = cast(int, stop.start_s)
            arrival_s = min(start_s, available_s[route.truck])  # stays so only at the start
            departure_s, pauses_s = stop.departure_s, stop.pauses_s
            if departure_s is None:
                departure_s = start_s + visit_at(stop, searched, requests).service_s
            if len(stops) < max(kept, 1) and stop.arrival_s is not None:
                arrival_s = stop.arrival_s
            elif stops:
                # A pause that would begin after the true arrival is taken at the site.
                way = ways.between(stops[-1].site, stop.site)
                arrival_s, pauses_s = way.driven(cast(int, stops[-1].departure_s), pauses_s)
                start_s = arrival_s if stop.action is Action.PARK else start_s
            stops.append(timed(stop, arrival_s, start_s, departure_s, pauses_s))
        routes.append(Route(truck=route.truck, stops=tuple(stops)))
    return Solution(routes=tuple(routes))
