"""Orders that the instance has lost, as delivered or cancelled, after a truck set off for them.

A plan can show a drive only as the way to a stop, and the kilometres and the driver's hours must
count. So a stand-in takes the place of each. That of an order which was cancelled in time is picked
up and delivered on the spot in no time.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import mode
from typing import cast

from ttcrp.formats.orders.equipment import ASSUMED_EMPTY
from ttcrp.problem import Action, Instance, Link, Request, RequestKind, Route, Size, Solution, Stop
from ttcrp.problem.parts import EmptyContainer, Trailer, Visit
from ttcrp.problem.spelling import listed
from ttcrp.solving.past import aboard, begun_stops, has_no_trailer, with_delays_passed_on

_MARK = " (cancelled)"


def with_stand_ins(
    instance: Instance, plan: Solution, now_s: int
) -> tuple[Instance, Solution, list[str]]:
    """The instance and the plan with a stand-in for each such order, and notes on them.

    Those that the plan has from an earlier time are put back, should the instance lack them.
    """
    known = {None, *(request.id for request in instance.requests)}
    routes, lost, notes = [], set(), []
    delayed_routes = with_delays_passed_on(instance, plan, now_s).routes
    for route, delayed in zip(plan.routes, delayed_routes, strict=True):
        stops, begun = list(route.stops), begun_stops(instance, delayed, now_s)
        for number, stop in enumerate(delayed.stops[:begun]):
            if stop.action is not Action.PICKUP or stop.request in known:
                continue
            if cast(int, stop.start_s) > now_s and not str(stop.request).endswith(_MARK):
                stops[number : number + 1] = _call_in_vain(
                    _unparked(stops[:number])[-1], stop, now_s
                )
            elif stop.request in aboard(delayed.stops[:begun]):
                continue  # nothing tells how much room it leaves
            lost.add(name := str(stops[number].request))
            if name.endswith(_MARK):
                trip = f"the trip of {route.truck} to {stop.site}"
                notes.append(f"{trip} stays, as the request '{name}' with nothing to move")
        routes.append(replace(route, stops=tuple(stops)))
    if driven := sorted(name for name in lost if not name.endswith(_MARK)):
        notes.append(f"orders that are gone stay as they were driven: {listed(driven)}")
    return *_with_lost(instance, routes, lost), notes


def _call_in_vain(before: Stop, pickup: Stop, now_s: int) -> tuple[Stop, Stop]:
    """A truck that came for a box on a trailer has none, so it takes and drops a stand-in."""
    name, at_s = f"{pickup.request}{_MARK}", cast(int, pickup.arrival_s)
    is_bare = has_no_trailer(before)
    call = Stop(action=Action.PICKUP, site=pickup.site, request=name, arrival_s=at_s, start_s=at_s)
    return (
        replace(
            call, trailer=name if is_bare else None, departure_s=at_s, pauses_s=pickup.pauses_s
        ),
        replace(call, action=Action.DELIVERY, drop_trailer=is_bare, departure_s=max(at_s, now_s)),
    )


def _unparked(stops: Sequence[Stop]) -> list[Stop]:
    return [stop for stop in stops if stop.action is not Action.PARK]


def _with_lost(
    instance: Instance, routes: Sequence[Route], names: Collection[str]
) -> tuple[Instance, Solution]:
    """A stand-in is a full 20ft box, unless it keeps an empty from stock or hands a trailer on."""
    stock = {empty.id: empty for empty in instance.containers}
    trailers = {trailer.id: trailer for trailer in instance.trailers}
    visits = [visit for r in instance.requests for visit in (r.pickup, r.delivery)]
    usual_s = mode(visit.service_s for visit in visits or [Visit()])
    legs = (pair for route in routes for pair in pairwise(_unparked(route.stops)))
    steps = [pair for pair in legs if pair[1].request in names]
    ends = {str(s.request): s for _, s in steps if s.action is Action.DELIVERY}
    pickups = {str(s.request): s for _, s in steps if s.action is Action.PICKUP}
    under = {s.request: s.trailer for before, s in steps if has_no_trailer(before)}
    firsts, last_drops = {}, dict[str | None, str]()
    for _, stop in sorted(steps, key=lambda step: step[1].start_s or 0):
        if under.get(stop.request) in last_drops and stop.action is Action.PICKUP:
            firsts[str(stop.request)] = last_drops[stop.trailer]
        elif stop.drop_trailer:
            last_drops[stop.trailer] = str(stop.request)
    empties: dict[str | None, EmptyContainer] = {}
    for name, pickup in pickups.items():
        if (own := pickup.container or "") in stock and not own.startswith(ASSUMED_EMPTY):
            empties[name] = stock[own]
        elif name in firsts.values():
            own, site = f"{ASSUMED_EMPTY}{name}", str(pickup.site)
            empties[name] = stock[own] = EmptyContainer(id=own, depot=site, size=Size.FT20)
    requests = list(instance.requests)
    for name, pickup in (each for each in pickups.items() if each[0] in ends):
        first, site = firsts.get(name), str(pickup.site)
        empty, trailer = empties.get(first or name), None if first else under.get(name)
        if trailer:
            trailers.setdefault(trailer, Trailer(id=trailer, depot=site, return_sites=(site,)))
        kind = RequestKind.OUTBOUND_EMPTY if empty else RequestKind.INBOUND_FULL
        requests.append(
            Request(
                id=name,
                kind=RequestKind.OUTBOUND_FULL if first else kind,
                size=empty.size if empty else Size.FT20,
                pickup=_visit(pickup, usual_s),
                delivery=_visit(ends[name], usual_s),
                trailer=trailer,
                follows=Link(request=first) if first else None,
                drop_trailer=bool(ends[name].drop_trailer),
            )
        )

    def named(stop: Stop) -> Stop:
        empty = empties.get(stop.request)
        return (
            replace(stop, container=empty.id if empty else None) if stop.request in names else stop
        )

    parts = {"requests": requests, "trailers": trailers.values(), "containers": stock.values()}
    amended = replace(instance, **parts)  # type: ignore[arg-type]
    routes = [replace(route, stops=tuple(map(named, route.stops))) for route in routes]
    return amended, Solution(routes=tuple(routes))


def _visit(stop: Stop, usual_s: int) -> Visit:
    """A stop does not tell its service from the waiting after it."""
    if str(stop.request).endswith(_MARK):
        return Visit(site=stop.site, earliest_s=stop.start_s, latest_s=stop.start_s)
    stay_s = cast(int, stop.departure_s) - cast(int, stop.start_s)
    return Visit(site=stop.site, service_s=max(min(usual_s, stay_s), 0))
