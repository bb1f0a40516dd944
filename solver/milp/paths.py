"""Routes as paths through the network, and their translation from and to solutions."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ttcrp.problem import (
    Action,
    ContainerStock,
    InputError,
    RequestKind,
    Route,
    Size,
    Solution,
    Stop,
)
from ttcrp.solver.bounds.drives import Ints
from ttcrp.solver.milp.event_network import EventNetwork
from ttcrp.solver.milp.events import NO_BOX, Pairs
from ttcrp.solver.objective import Score

Path = tuple[int, ...]
"""One truck's arcs, from its start to its end."""

Paths = tuple[Path, ...]


def arcs_of(paths: Paths) -> Ints:
    return np.array([arc for path in paths for arc in path], dtype=np.int64)


def score_of(network: EventNetwork, paths: Paths) -> Score:
    arcs = arcs_of(paths)
    unserved = network.pairs.first_trailer - int(network.pickups[arcs].sum())
    return Score(unserved, len(paths), int(network.arcs.travel[arcs].sum()))


def is_timely(network: EventNetwork, path: Path) -> bool:
    """Checks the windows in whole seconds, free of any solver's tolerances."""
    _, events, arcs = network
    start_s = events.earliest_s[arcs.tail[path[0]]]
    for arc in path:
        start_s = max(start_s + arcs.gap_s[arc], events.earliest_s[arcs.head[arc]])
        if start_s > events.latest_s[arcs.head[arc]]:
            return False
    return True


def paths_of(network: EventNetwork, solution: Solution) -> Paths:
    """The paths of a valid solution in which every stop is named."""
    pairs, events, arcs = network
    names = zip(events.step.tolist(), events.site.tolist(), events.other_box.tolist(), strict=True)
    event_of = {name: event for event, name in enumerate(names)}

    def arc(tail: int, head: int) -> int:
        return int(np.flatnonzero((arcs.tail == tail) & (arcs.head == head))[0])

    paths = []
    for route in solution.routes:
        if any(stop.action not in (Action.START, Action.END) for stop in route.stops):
            try:
                visited = [event_of[name] for name in _event_names(pairs, route)]
                paths.append(tuple(arc(tail, head) for tail, head in pairwise(visited)))
            except LookupError:
                raise InputError(
                    "the route to start from breaks a rule or leaves a stop unnamed",
                    place=f"truck {route.truck}",
                    mend="Start from a solution as the validator completes it.",
                ) from None
    return tuple(paths)


def _event_names(pairs: Pairs, route: Route) -> Iterator[tuple[int, int, int]]:
    instance = pairs.instance
    requests = {request.id: pair for pair, request in enumerate(instance.requests)}
    trailers = {t.id: pair for pair, t in enumerate(instance.trailers, pairs.first_trailer)}
    kinds = enumerate(pairs.truck_kinds, pairs.first_truck)
    trucks = {truck.id: pair for pair, kind in kinds for truck in kind}
    aboard: set[int] = set()
    for stop in route.stops:
        other = NO_BOX
        if stop.action in (Action.PICKUP, Action.DELIVERY):
            pair = requests[stop.request or ""]
            other = min(aboard - {pair}, default=NO_BOX)
            aboard ^= {pair}
        elif stop.action in (Action.TAKE_TRAILER, Action.RETURN_TRAILER):
            pair = trailers[stop.trailer or ""]
        else:
            pair = trucks[route.truck]
        closing = stop.action in (Action.DELIVERY, Action.RETURN_TRAILER, Action.END)
        yield 2 * pair + closing, instance.site_index[stop.site or ""], other


def solution_of(network: EventNetwork, paths: Paths) -> Solution:
    """Names every stop, handing out like trucks and like empties in their order."""
    pairs, events, arcs = network
    trucks = [iter(kind) for kind in pairs.truck_kinds]
    empties: dict[tuple[str, Size], list[str]] = defaultdict(list)
    for container in reversed(pairs.instance.containers):
        empties[container.depot, container.size].append(container.id)
    routes = []
    for path in sorted(paths):
        visited = events.select(np.append(arcs.tail[path[0]], arcs.head[list(path)]))
        truck = next(trucks[visited.step[0] // 2 - pairs.first_truck])
        stops = (
            _stop(pairs, step, pairs.instance.sites[site].id, empties)
            for step, site in zip(visited.step.tolist(), visited.site.tolist(), strict=True)
        )
        routes.append(Route(truck=truck.id, stops=tuple(stops)))
    return Solution(routes=tuple(routes), instance_name=pairs.instance.name)


def _stop(pairs: Pairs, step: int, site: str, empties: dict[tuple[str, Size], list[str]]) -> Stop:
    pair, closing = divmod(step, 2)
    if pair >= pairs.first_truck:
        return Stop(action=Action.END if closing else Action.START, site=site)
    if pair >= pairs.first_trailer:
        action = Action.RETURN_TRAILER if closing else Action.TAKE_TRAILER
        trailer = pairs.instance.trailers[pair - pairs.first_trailer]
        return Stop(action=action, site=site, trailer=trailer.id)
    request = pairs.instance.requests[pair]
    if closing:
        return Stop(action=Action.DELIVERY, site=site, request=request.id)
    from_stock = (
        request.kind == RequestKind.OUTBOUND_EMPTY and pairs.stock == ContainerStock.LIMITED
    )
    container = empties[site, request.size].pop() if from_stock else None
    return Stop(action=Action.PICKUP, site=site, request=request.id, container=container)
