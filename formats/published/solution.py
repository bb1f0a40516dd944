"""The solution format that Nguyen and Pham published. Its stops name no request or equipment."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from itertools import zip_longest
from typing import Any

import msgspec

from ttcrp.formats.documents import convert, json_bytes
from ttcrp.formats.fields import Id, moment_text, read_moment, solution_clock
from ttcrp.formats.published.instance_writer import SUPPORTED_FEATURES, truck_entry
from ttcrp.formats.published.requests import KEYS, read_request, request_entry
from ttcrp.problem import (
    Action,
    Claims,
    Clock,
    Instance,
    Request,
    RequestKind,
    Route,
    Solution,
    Stop,
)
from ttcrp.problem.errors import InputError
from ttcrp.problem.features import UnsupportedError, require_support
from ttcrp.problem.spelling import quoted, suggestion

ACTIONS: dict[str, tuple[Action, RequestKind | None]] = {
    "START_TRUCK": (Action.START, None),
    "PICKUP_MOOC": (Action.TAKE_TRAILER, None),
    **{keys.pickup.action: (Action.PICKUP, kind) for kind, keys in KEYS.items()},
    **{keys.delivery.action: (Action.DELIVERY, kind) for kind, keys in KEYS.items()},
    "DELIVERY_MOOC": (Action.RETURN_TRAILER, None),
    "END_TRUCK": (Action.END, None),
}
_ACTION_NAMES = {meaning: name for name, meaning in ACTIONS.items()}


class _Record(msgspec.Struct, rename="camel"):
    """Keys that repeat what the instance or the stops say are ignored."""


class _Node(_Record):
    location_code: Id
    action: str
    arrival_time: str | None = None
    departure_time: str | None = None


class _Truck(_Record):
    code: Id


class _Route(_Record):
    truck: _Truck
    nodes: list[_Node]


class _Statistics(_Record):
    total_requests: int | None = None
    total_rejected_requests: int | None = None
    total_distance: int | None = None
    number_trucks: int | None = None


class _File(_Record):
    truck_routes: list[_Route]
    statistic_information: _Statistics | None = None
    unscheduled_ex_empty_requests: list[dict[str, Any]] | None = None
    unscheduled_ex_laden_requests: list[dict[str, Any]] | None = None
    unscheduled_im_empty_requests: list[dict[str, Any]] | None = None
    unscheduled_im_laden_requests: list[dict[str, Any]] | None = None


def parse(document: dict[str, Any], instance: Instance | None) -> Solution:
    file = convert(document, _File)
    figures = file.statistic_information or _Statistics()
    has_lists = any(document.get(keys.unscheduled) is not None for keys in KEYS.values())
    nodes = (node for route in file.truck_routes for node in route.nodes)
    times = (time for node in nodes for time in (node.arrival_time, node.departure_time))
    clock = solution_clock(None, instance, times)
    return Solution(
        clock=clock,
        routes=tuple(
            Route(
                truck=str(route.truck.code),
                stops=tuple(_stops(route, f"truckRoutes[{index}]", clock)),
            )
            for index, route in enumerate(file.truck_routes)
        ),
        claims=Claims(
            requests=figures.total_requests,
            unserved=figures.total_rejected_requests,
            trucks=figures.number_trucks,
            travel_s=figures.total_distance,  # in seconds, despite its name
            unserved_requests=tuple(_unserved(document, instance))
            if instance and has_lists
            else None,
        ),
    )


def _stops(route: _Route, route_place: str, clock: Clock) -> Iterator[Stop]:
    for index, node in enumerate(route.nodes):
        place = f"{route_place}.nodes[{index}]"
        if node.action not in ACTIONS:
            problem = f"{quoted(node.action)} is not an action"
            raise InputError(problem, place=place, mend=suggestion(node.action, ACTIONS))
        action, kind = ACTIONS[node.action]
        yield Stop(
            action=action,
            site=str(node.location_code),
            request_kind=kind,
            start_s=read_moment(node.arrival_time, place, clock),  # of service, despite its name
            departure_s=read_moment(node.departure_time, place, clock),
        )


def _unserved(document: dict[str, Any], instance: Instance) -> Iterator[str]:
    """The lists hold copies of requests, without ids. A copy of none keeps its place as its id."""
    alike: dict[Hashable, dict[str, Request]] = defaultdict(dict)
    for request in instance.requests:
        alike[_likeness(request)][request.id] = request
    for kind, keys in KEYS.items():
        for position, entry in enumerate(document.get(keys.unscheduled) or ()):
            place = f"{keys.unscheduled}[{position}]"
            copy = read_request(entry, kind, str(entry.get("orderCode")), {}, place, instance.clock)
            originals = alike[_likeness(copy)]
            name = copy.id if copy.id in originals else _at_same_sites(copy, originals, instance)
            yield originals.pop(name).id if name else place


def _likeness(request: Request) -> Hashable:
    windows = ((visit.earliest_s, visit.latest_s) for visit in (request.pickup, request.delivery))
    return request.kind, request.size, request.drop_trailer, *windows


def _at_same_sites(
    copy: Request, originals: Mapping[str, Request], instance: Instance
) -> str | None:
    """A port's or warehouse's code need not be that of its site, and then it settles nothing."""
    for original in originals.values():
        ends = ((copy.pickup, original.pickup), (copy.delivery, original.delivery))
        if all(a.site == b.site or a.site not in instance.site_index for a, b in ends):
            return original.id
    return None


def encode(solution: Solution, instance: Instance) -> bytes:
    _refuse_features(solution, instance)
    requests = {request.id: request for request in instance.requests}
    trucks = {truck.id: truck for truck in instance.trucks}
    routes = []
    for route in solution.routes:
        if route.truck not in trucks:
            raise _not_held(f"truck {quoted(route.truck)}, which the instance lacks")
        routes.append((trucks[route.truck], list(_nodes(route, requests, instance))))
    travel_s = sum(node["travelTime"] for _, nodes in routes for node in nodes)
    served = {stop.request for route in solution.routes for stop in route.stops}
    unserved = [request for request in instance.requests if request.id not in served]
    document: dict[str, Any] = {
        "truckRoutes": [
            {"truck": truck_entry(t), "nbStops": len(nodes), "travelTime": travel_s, "nodes": nodes}
            for t, nodes in routes
        ]
    }
    for kind, keys in KEYS.items():
        entries = [request_entry(each, with_id=True) for each in unserved if each.kind is kind]
        document[keys.unscheduled] = entries
    document["statisticInformation"] = {
        "totalRequests": len(requests),
        "totalRejectedRequests": len(unserved),
        "totalDistance": float(travel_s),
        "numberTrucks": len(routes),
    }
    return json_bytes(document)


def _refuse_features(solution: Solution, instance: Instance) -> None:
    mend = "Write the solution as JSON or CSV."
    require_support(instance.features, SUPPORTED_FEATURES, by="the published format", mend=mend)
    if any(stop.pauses_s for route in solution.routes for stop in route.stops):
        raise UnsupportedError("the published format does not support pauses (pauses)", mend=mend)
    if any(stop.action is Action.PARK for route in solution.routes for stop in route.stops):
        raise UnsupportedError("the published format does not support parks (park)", mend=mend)


def _nodes(
    route: Route, requests: Mapping[str, Request], instance: Instance
) -> Iterator[dict[str, Any]]:
    sites = [instance.site_index.get(stop.site or "") for stop in route.stops]
    for number, (stop, site, after) in enumerate(zip_longest(route.stops, sites, sites[1:])):
        is_cargo = stop.action in (Action.PICKUP, Action.DELIVERY)
        request = requests.get(stop.request or "") if is_cargo else None
        where = f"stop {number} of {quoted(route.truck)}"
        if None in (site, stop.start_s, stop.departure_s) or (is_cargo and request is None):
            raise _not_held(f"{where}, whose site, request or times are not known")
        asked = bool(request and request.drop_trailer and stop.action is Action.DELIVERY)
        if stop.drop_trailer not in (None, asked):
            raise _not_held(f"{where}, whose drop_trailer is not that of its request")
        yield {
            "locationCode": stop.site,
            "action": _ACTION_NAMES[stop.action, request.kind if request else None],
            "arrivalTime": moment_text(stop.start_s, separator=" "),
            "departureTime": moment_text(stop.departure_s, separator=" "),
            "travelTime": 0 if site is None or after is None else instance.duration_s[site][after],
        }


def _not_held(what: str) -> InputError:
    return InputError(
        f"the published format cannot hold {what}",
        mend="Write the `solution` of a valid verdict, which has everything filled in.",
    )
