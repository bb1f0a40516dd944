"""Times for all routes at once, where boxes pass from one truck to another.

Routes are scheduled alone. If a second leg then starts too soon, either that pickup must be later
or its first leg's delivery earlier: the search tries both, depth first.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, cast

from ttcrp.problem import Action, Route
from ttcrp.problem.spelling import quoted
from ttcrp.validators.catalogue import YARD_ACTIONS, Catalogue
from ttcrp.validators.handovers import Handover, Precedence
from ttcrp.validators.outline import Position, stop_at
from ttcrp.validators.rests.route import DeadEnd, RouteSearch, Window
from ttcrp.validators.timeline import earliest_schedule, latest_departures_s
from ttcrp.validators.verdict import UndecidedError

_PRECISION_S = 60  # of a departure that is put off around rests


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
    searches = _searches(routes, precedence, catalogue, deadline)
    windows = _all_windows(routes, earliest, precedence, catalogue)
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


def with_later_outings(
    routes: Sequence[Route],
    timed: Sequence[Route],
    paid: Sequence[Position],
    precedence: Precedence,
    catalogue: Catalogue,
    deadline: float,
) -> list[Route]:
    """The valid schedule `timed`, with each of the `paid` departures put off as far as is found.

    No outing ends later, nothing is later past its due time, and no other truck is held up.
    """
    earliest = earliest_schedule(routes, precedence, catalogue)
    windows = _all_windows(routes, earliest, precedence, catalogue)
    latest_s = latest_departures_s(routes, timed, precedence, catalogue)
    between_trucks = [h for h in precedence.handovers.values() if h.delivery[0] != h.pickup[0]]
    bounds_s = {h.delivery: cast(int, stop_at(timed, h.delivery).start_s) for h in between_trucks}
    for delivery, (index, number), lag_s in between_trucks:
        from_s = max(windows[index][number].from_s, bounds_s[delivery] + lag_s)
        windows[index][number] = windows[index][number]._replace(from_s=from_s)
    for index, number in precedence.order:
        stop, window = timed[index].stops[number], windows[index][number]
        until_s = min(window.until_s, bounds_s.get((index, number), math.inf))
        if number and stop.action in YARD_ACTIONS:
            until_s = min(until_s, max(cast(int, stop.arrival_s), window.from_s))
        elif (due_s := catalogue.visit_at(stop).due_s) is not None:
            until_s = min(until_s, max(due_s, cast(int, stop.start_s)))
        windows[index][number] = window._replace(until_s=until_s)
    searches, later = _searches(routes, precedence, catalogue, deadline), list(timed)
    with suppress(UndecidedError):  # the time is up, and the plan is valid as it is
        for index, number in paid:
            found = _left_later(
                searches[index], windows[index], later[index], number, latest_s[index, number]
            )
            later[index], leave_s = found, cast(int, found.stops[number].departure_s)
            windows[index][number] = windows[index][number]._replace(leave_s=leave_s)
    return later


def _left_later(
    search: RouteSearch, windows: Sequence[Window], timed: Route, number: int, latest_s: int
) -> Route:
    """The latest departure from that stop comes first, and then the rest by halving."""
    leave_s = latest_s
    while leave_s > (known_s := cast(int, timed.stops[number].departure_s)):
        held = [
            *windows[:number],
            windows[number]._replace(leave_s=leave_s),
            *windows[number + 1 :],
        ]
        if isinstance(found := search.scheduled(held, is_probe=True), Route):
            timed, known_s = found, cast(int, found.stops[number].departure_s)
        else:
            latest_s = leave_s
        if latest_s - known_s <= _PRECISION_S:
            break
        leave_s = (known_s + latest_s) // 2
    return timed


def _searches(
    routes: Sequence[Route], precedence: Precedence, catalogue: Catalogue, deadline: float
) -> list[RouteSearch]:
    own: list[dict[int, Handover]] = [{} for _ in routes]
    for handover in precedence.handovers.values():
        if handover.delivery[0] == handover.pickup[0]:
            own[handover.pickup[0]][handover.delivery[1]] = handover
    return [RouteSearch(*pair, catalogue, deadline) for pair in zip(routes, own, strict=True)]


def _all_windows(
    routes: Sequence[Route], earliest: Sequence[Route], precedence: Precedence, catalogue: Catalogue
) -> list[list[Window]]:
    windows = [_windows(*pair, catalogue) for pair in zip(routes, earliest, strict=True)]
    if catalogue.instance.speed_profiles:
        latest_s = latest_departures_s(routes, earliest, precedence, catalogue)
        for (index, number), moment_s in latest_s.items():
            windows[index][number] = windows[index][number]._replace(just_in_time_s=moment_s)
    return windows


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
        last_s = min((s for s in bounds_s if s is not None), default=math.inf)
        leaves_yard = stop.action in (Action.START, Action.PARK)
        windows.append(Window(from_s, last_s, cast(int, soonest.departure_s) if leaves_yard else 0))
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
        window = windows[delivery[0]][delivery[1]]
        later = {pickup: windows[pickup[0]][pickup[1]]._replace(from_s=delivered_s + lag_s)}
        ways = [{delivery: window._replace(until_s=delivered_s - 1)}, later]
        if postpones:
            ways = [
                {delivery: window._replace(until_s=(needed_s + delivered_s) // 2)},
                later,
                later | {delivery: window._replace(until_s=delivered_s)},
                {delivery: window._replace(until_s=needed_s)},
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
