"""Requests for which there is no trailer, empty or depot: none at all, or none left."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ttcrp.problem import (
    Action,
    ContainerStock,
    Feature,
    Instance,
    Request,
    RequestKind,
    Solution,
    Truck,
)
from ttcrp.solver.bounds.depots import request_sites
from ttcrp.solver.bounds.links import final_drops
from ttcrp.solver.reasons.lateness import Trials
from ttcrp.solver.result import UnservedReason

Reasons = dict[str, UnservedReason]


def misfits(instance: Instance, stock: ContainerStock, unserved: Sequence[Request]) -> Reasons:
    """Boxes that no trailer carries, no depot supplies or no depot takes back."""
    names = [request.id for request in instance.requests]
    any_line = request_sites(instance, stock, lines=False, named_depots=False)
    by_size = dict(zip(names, any_line, strict=True))
    by_line = dict(zip(names, request_sites(instance, stock), strict=True))

    def reason(request: Request) -> UnservedReason | None:
        if request.size.units > most_units(instance, request):
            return UnservedReason.TOO_LONG
        if request.weight_kg > most_kg_of_trailers(instance, request):
            return UnservedReason.TOO_HEAVY
        if request.weight_kg > most_kg_of_trucks(instance, request):
            return UnservedReason.TOO_HEAVY_FOR_TRUCKS
        lacks = (
            UnservedReason.NO_EMPTY,
            UnservedReason.NO_RETURN_DEPOT,
            UnservedReason.NO_EMPTY_OF_LINE,
            UnservedReason.NO_RETURN_DEPOT_FOR_LINE,
        )
        choices = (*by_size[request.id], *by_line[request.id])
        return next((lack for lack, sites in zip(lacks, choices, strict=True) if not sites), None)

    return {request.id: found for request in unserved if (found := reason(request))}


def most_units(instance: Instance, request: Request) -> int:
    return max(units for units, _ in _trailers_for(instance, request))


def most_kg_of_trailers(instance: Instance, request: Request) -> float:
    """Among those that have room for it."""
    fitting = (kg for units, kg in _trailers_for(instance, request) if units >= request.size.units)
    return max(math.inf if kg is None else kg for kg in fitting)


def most_kg_of_trucks(instance: Instance, request: Request) -> float:
    admitted = (t for t in instance.trucks if request.trucks is None or t.id in request.trucks)
    return max(
        (math.inf if t.payload_kg is None else t.payload_kg for t in admitted), default=math.inf
    )


def _trailers_for(instance: Instance, request: Request) -> set[tuple[int, int | None]]:
    """The room and the payload of each that the box could be on."""
    is_unlike = Feature.UNLIKE_TRAILERS in instance.features
    trailers = (
        (t for t in instance.trailers if request.trailer in (None, t.id)) if is_unlike else ()
    )
    kinds = {(instance.units_of(each), instance.payload_kg_of(each)) for each in trailers}
    return kinds or {(instance.trailer_units, instance.payload_kg)}


def lacking_empties(
    instance: Instance, stock: ContainerStock, solution: Solution, unserved: Sequence[Request]
) -> Reasons:
    """Outbound empties for which the solution leaves nothing in stock."""
    if stock is ContainerStock.UNLIMITED:
        return {}
    taken = {stop.container for route in solution.routes for stop in route.stops}
    left = {
        (empty.size, line, depot)
        for empty in instance.containers
        if empty.id not in taken
        for line in (None, empty.line)
        for depot in (None, empty.depot)
    }
    # Counting also covers a solution that does not name the empties that it takes.
    wanting = [request for request in unserved if request.kind is RequestKind.OUTBOUND_EMPTY]
    spare = Counter(empty.size for empty in instance.containers)
    spare.subtract(r.size for r in instance.requests if r.kind is RequestKind.OUTBOUND_EMPTY)
    spare.update(request.size for request in wanting)
    reasons = {}
    for request in wanting:
        if spare[request.size] <= 0:
            reasons[request.id] = UnservedReason.NO_EMPTY
        elif (request.size, request.line, None) not in left:
            reasons[request.id] = UnservedReason.NO_EMPTY_OF_LINE
        elif (request.size, request.line, request.named_depot) not in left:
            reasons[request.id] = UnservedReason.NO_EMPTY_AT_DEPOT
    return reasons


def no_trailer_left(
    instance: Instance, solution: Solution, unserved: Sequence[Request], trials: Trials
) -> Reasons:
    """All trailers are taken, and a truck is free for the request or it is one drop too many."""
    stops = [stop for route in solution.routes for stop in route.stops]
    standing = sum(request.trailer is not None for request in instance.requests)
    if (
        sum(stop.action is Action.TAKE_TRAILER for stop in stops)
        < len(instance.trailers) - standing
    ):
        return {}
    needing = {request.id for request in unserved if not (request.trailer or request.follows)}
    drops = {instance.requests[n].id for n in final_drops(instance).nonzero()[0]}
    if not instance.trailers:
        blocked = needing
    else:
        blocked = needing & trials.in_reach_of(list(_free_trucks(instance, solution)))
        if len(drops - {request.id for request in unserved}) >= len(instance.trailers):
            blocked |= needing & drops
    return dict.fromkeys(blocked, UnservedReason.NO_TRAILER)


def _free_trucks(instance: Instance, solution: Solution) -> Iterator[Truck]:
    """The idle trucks, and those whose work ends with a drop, as from that place and time."""
    requests = {request.id: request for request in instance.requests}
    routes = {route.truck: route.stops for route in solution.routes}
    for truck in instance.trucks:
        work = [s for s in routes.get(truck.id, ()) if s.action not in (Action.START, Action.END)]
        if not work:
            yield truck
            continue
        last = work[-1]
        request = requests.get(last.request or "")
        is_placed = last.site in instance.site_index and last.action is Action.DELIVERY
        if (
            request
            and request.drop_trailer
            and is_placed
            and last.site
            and last.start_s is not None
        ):
            free_s = last.start_s + request.delivery.service_s
            yield replace(truck, start_site=last.site, available_from_s=free_s)
