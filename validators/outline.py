"""The shape of a route, which its actions alone decide."""

from collections.abc import Iterator
from dataclasses import replace

from ttcrp.problem import Action, Route, Stop
from ttcrp.validators.catalogue import CARGO_ACTIONS


def is_used(route: Route) -> bool:
    return any(stop.action not in (Action.START, Action.END) for stop in route.stops)


def framed(route: Route) -> Route:
    """The route with its start and end stops, which a solution may leave out."""
    stops = tuple(route.stops)
    if not stops or stops[0].action is not Action.START:
        stops = (Stop(action=Action.START), *stops)
    if stops[-1].action is not Action.END:
        stops = (*stops, Stop(action=Action.END))
    return replace(route, stops=stops)


def spells(route: Route) -> Iterator[list[int]]:
    """The numbers of the stops made with each trailer, from taking it to returning or dropping."""
    spell: list[int] = []
    for number, stop in enumerate(route.stops):
        if spell and (stop.action is Action.TAKE_TRAILER or number == len(route.stops) - 1):
            yield spell
            spell = []
        if spell or stop.action is Action.TAKE_TRAILER:
            spell.append(number)
        if spell and stop.action is Action.RETURN_TRAILER:
            yield spell
            spell = []


def hauls(route: Route) -> list[list[int]] | None:
    """The numbers of the pickups and deliveries from each empty trailer to the next.

    None if the route delivers more, or less, than it has picked up.
    """
    found: list[list[int]] = []
    boxes = 0
    for number, stop in enumerate(route.stops):
        if stop.action in CARGO_ACTIONS:
            if boxes == 0:
                found.append([])
            found[-1].append(number)
            boxes += 1 if stop.action is Action.PICKUP else -1
            if boxes < 0:
                return None
    return None if boxes else found
