"""Times for all routes at once, where boxes pass from one truck to another.

Routes are scheduled alone. If a second leg then starts too soon, either that pickup must be later
or its first leg's delivery earlier: the search tries both, depth first.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, cast

from ttcrp.problem import Action, Route
from ttcrp.problem.spelling import quoted
from ttcrp.validators.catalogue import Catalogue
from ttcrp.validators.handovers import Handover, Precedence
from ttcrp.validators.outline import Position, stop_at
from ttcrp.validators.rests.route import DeadEnd, RouteSearch, Window
from ttcrp.validators.verdict import UndecidedError


class _Branch(NamedTuple):
    """Routes scheduled within their windows, and the narrower windows to be tried.

    Only the route of the first of those no longer fits.
    """

    routes: list[Route]
    windows: list[list[Window]]
    narrowed: dict[Position, Window]


def with_rests(
    routes: Sequence[Route],
    earliest: Sequence[Route],
    precedence: Precedence,
    catalogue: Catalogue,
    deadline: float,
) -> list[Route]:
    """The routes with starts, departures and pauses. Raises UndecidedError if none are found.

    `earliest` is their earliest schedule, which breaks no rule but `driving-time`.
    """
    own: list[dict[int, Handover]] = [{} for _ in routes]
    for handover in precedence.handovers.values():
        if handover.delivery[0] == handover.pickup[0]:
            own[handover.pickup[0]][handover.delivery[1]] = handover
    searches = [RouteSearch(*pair, catalogue, deadline) for pair in zip(routes, own, strict=True)]
    windows = [_windows(*pair, catalogue) for pair in zip(routes, earliest, strict=True)]
    timed = []
    for search, own_windows in zip(searches, windows, strict=True):
        if isinstance(route := search.scheduled(own_windows), DeadEnd):
            raise _undecided(f"truck {quoted(route.truck)} reaches stop {route.stop} in time")
        timed.append(route)
    branches: list[_Branch] = []
    postpones = any(limit.duty_s for limit in catalogue.instance.driving_limits)
    while new_branches := _first_conflict(timed, windows, precedence, postpones):
        branches += new_branches
        timed, windows = _next_scheduled(branches, searches)
    return timed


def _windows(route: Route, earliest: Route, catalogue: Catalogue) -> list[Window]:
    windows = []
    for stop, soonest in zip(route.stops, earliest.stops, strict=True):
        from_s, until_s = cast(int, soonest.start_s), catalogue.visit_at(stop).latest_s
        if stop.start_s is not None:
            until_s = stop.start_s
        elif stop.action is Action.END:
            # The earliest schedule may have chosen another end site.
            from_s, until_s = stop.arrival_s or 0, catalogue.trucks[route.truck].available_until_s
        bounds_s = (until_s, stop.departure_s)
        windows.append(
            Window(from_s, min((s for s in bounds_s if s is not None), default=math.inf))
        )
    return windows


def _first_conflict(
    routes: list[Route], windows: list[list[Window]], precedence: Precedence, postpones: bool
) -> list[_Branch]:
    """The ways out of the first handover that fails. The last is to be tried first.

    A search that `postpones` duties delivers as late as it is let, so a second less is no step.
    """
    for delivery, pickup, lag_s in filter(None, map(precedence.handovers.get, precedence.order)):
        delivered_s = cast(int, stop_at(routes, delivery).start_s)
        if (needed_s := cast(int, stop_at(routes, pickup).start_s) - lag_s) >= delivered_s:
            continue
        opens_s = windows[delivery[0]][delivery[1]].from_s
        later = {pickup: windows[pickup[0]][pickup[1]]._replace(from_s=delivered_s + lag_s)}
        ways = [{delivery: Window(opens_s, delivered_s - 1)}, later]
        if postpones:
            ways = [
                {delivery: Window(opens_s, (needed_s + delivered_s) // 2)},
                later,
                later | {delivery: Window(opens_s, delivered_s)},
                {delivery: Window(opens_s, needed_s)},
            ]
        return [_Branch(routes, windows, narrowed) for narrowed in ways]
    return []


def _next_scheduled(
    branches: list[_Branch], searches: Sequence[RouteSearch]
) -> tuple[list[Route], list[list[Window]]]:
    """Takes branches off the stack until the route that one of them narrows can be scheduled."""
    while branches:
        routes, windows, narrowed = branches.pop()
        windows = list(windows)
        for (index, number), window in narrowed.items():
            windows[index] = [*windows[index][:number], window, *windows[index][number + 1 :]]
        index, _ = next(iter(narrowed))
        if not isinstance(route := searches[index].scheduled(windows[index]), DeadEnd):
            return [*routes[:index], route, *routes[index + 1 :]], windows
    raise _undecided("every box is ready for its second leg in time")


def _undecided(aim: str) -> UndecidedError:
    return UndecidedError(
        f"undecided: no times were found that keep the driving limits and at which {aim}",
        mend="Give the trucks less to do, or state the times and pauses to have them checked.",
    )
