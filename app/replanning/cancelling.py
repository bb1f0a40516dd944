"""Orders that are cancelled while a truck is on its way to them.

A plan can show a drive only as the way to a stop, and the kilometres and the driver's hours must
count. So the trip stays, as a request that is picked up and delivered on the spot in no time.
"""

from dataclasses import replace
from typing import cast

from ttcrp.problem import Action, Instance, Request, RequestKind, Size, Solution, Stop
from ttcrp.problem.parts import Trailer, Visit
from ttcrp.solving.past import begun_stops, with_delays_passed_on

_MARK = " (cancelled)"


def with_wasted_trips(
    instance: Instance, plan: Solution, now_s: int
) -> tuple[Instance, Solution, list[str]]:
    """The instance and the plan with such a request for each trip, and a note of each.

    Those that the plan has from an earlier time are put back, should the instance lack them.
    """
    known = {request.id for request in instance.requests}
    routes, pickups, notes = [], [], []
    delayed_routes = with_delays_passed_on(instance, plan, now_s).routes
    for route, delayed in zip(plan.routes, delayed_routes, strict=True):
        stops, begun = list(route.stops), begun_stops(instance, delayed, now_s)
        for number, stop in enumerate(delayed.stops[:begun]):
            if stop.action is not Action.PICKUP or stop.request in known or not stop.request:
                continue
            if not stop.request.endswith(_MARK):
                if cast(int, stop.start_s) <= now_s:
                    continue
                stops[number : number + 1] = _call_in_vain(stops[number - 1], stop, now_s)
            pickups.append(stops[number])
            notes.append(
                f"the trip of {route.truck} to {stop.site} stays, as the request "
                f"'{stops[number].request}' with nothing to move"
            )
        routes.append(replace(route, stops=tuple(stops)))
    requests = (*instance.requests, *map(_stand_in, pickups))
    trailers = (*instance.trailers, *(_no_trailer(stop) for stop in pickups if _is_bare(stop)))
    amended = replace(instance, requests=requests, trailers=trailers)
    return amended, Solution(routes=tuple(routes)), notes


def _call_in_vain(before: Stop, pickup: Stop, now_s: int) -> tuple[Stop, Stop]:
    """A truck that came for a box on a trailer has none, so it takes and drops a stand-in."""
    name, at_s = f"{pickup.request}{_MARK}", cast(int, pickup.arrival_s)
    is_bare = before.action in (Action.START, Action.RETURN_TRAILER) or bool(before.drop_trailer)
    call = Stop(action=Action.PICKUP, site=pickup.site, request=name, arrival_s=at_s, start_s=at_s)
    return (
        replace(
            call, trailer=name if is_bare else None, departure_s=at_s, pauses_s=pickup.pauses_s
        ),
        replace(call, action=Action.DELIVERY, drop_trailer=is_bare, departure_s=max(at_s, now_s)),
    )


def _is_bare(pickup: Stop) -> bool:
    return pickup.trailer == pickup.request


def _stand_in(pickup: Stop) -> Request:
    visit = Visit(site=pickup.site, earliest_s=pickup.start_s, latest_s=pickup.start_s)
    return Request(
        id=str(pickup.request),
        kind=RequestKind.INBOUND_FULL,
        size=Size.FT20,
        pickup=visit,
        delivery=visit,
        trailer=pickup.trailer if _is_bare(pickup) else None,
        drop_trailer=_is_bare(pickup),
    )


def _no_trailer(pickup: Stop) -> Trailer:
    return Trailer(id=str(pickup.trailer), depot=str(pickup.site), return_sites=(str(pickup.site),))
