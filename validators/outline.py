"""The shape of routes: the stops that frame them, their outings, and the stops of one trailer."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from ttcrp.problem import Action, Route, Stop
from ttcrp.validators.catalogue import YARD_ACTIONS, Catalogue

Position = tuple[int, int]
"""The index of a route, and the number of a stop on it."""


def is_used(route: Route) -> bool:
    return any(stop.action not in YARD_ACTIONS for stop in route.stops)


def framed(route: Route) -> Route:
    """The route with its start and end stops, which a solution may leave out."""
    stops = tuple(route.stops)
    if not stops or stops[0].action is not Action.START:
        stops = (Stop(action=Action.START), *stops)
    if stops[-1].action is not Action.END:
        stops = (*stops, Stop(action=Action.END))
    return replace(route, stops=stops)


def outings(stops: Sequence[Stop]) -> list[tuple[int, int]]:
    """The numbers of the first and the last stop of each. To stay at a yard is no outing."""
    last = len(stops) - 1
    parks = (number for number in range(1, last) if stops[number].action is Action.PARK)
    pairs = pairwise((0, *parks, last))
    return [(a, b) for a, b in pairs if b > a + 1 or not is_stay(stops[a], stops[b])]


def is_stay(stop: Stop, after: Stop) -> bool:
    """Whether the truck stays off duty at one yard from a stop to the next."""
    return stop.site == after.site and stop.action in YARD_ACTIONS and after.action in YARD_ACTIONS


def trailer_trips(routes: Sequence[Route], catalogue: Catalogue) -> list[list[Position]]:
    """The stops that one truck makes with one trailer, from hitching it until the next."""
    found: list[list[Position]] = []
    for index, route in enumerate(routes):
        is_pulling = False
        for number, stop in enumerate(route.stops[:-1]):
            if catalogue.hitches(stop):
                found.append([])
                is_pulling = True
            if is_pulling and stop.action is not Action.PARK:
                found[-1].append((index, number))
                is_pulling = stop.action is not Action.RETURN_TRAILER
    return found


def trailer_journeys(routes: Sequence[Route], catalogue: Catalogue) -> list[list[Position]]:
    """The stops of each trailer: a trip that drops a first leg goes on with its second leg's."""
    journeys, second_trips = [], {}
    for trip in trailer_trips(routes, catalogue):
        request = catalogue.request_at(stop_at(routes, trip[0]))
        if request and request.follows:
            second_trips[request.follows.request] = trip
        else:
            journeys.append(trip)
    for journey in journeys if second_trips else ():
        while trip_after := second_trips.pop(stop_at(routes, journey[-1]).request or "", None):
            journey.extend(trip_after)
    return journeys + list(second_trips.values())


def stop_at(routes: Sequence[Route], position: Position) -> Stop:
    return routes[position[0]].stops[position[1]]


def with_stops(routes: Sequence[Route], changed: Mapping[Position, Stop]) -> list[Route]:
    """The routes with other stops at some positions."""
    stops = [list(route.stops) for route in routes]
    for (index, number), stop in changed.items():
        stops[index][number] = stop
    return [replace(route, stops=tuple(new)) for route, new in zip(routes, stops, strict=True)]
