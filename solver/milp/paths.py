"""Routes as paths through the network, and their translation from and to solutions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise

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
from ttcrp.solver.bounds.networks import NO_REQUEST
from ttcrp.solver.milp.events import NO_TRAILER_LOAD, NOT_STARTED_LOAD, Network, Pairs
from ttcrp.solver.objective import Score

Path = tuple[int, ...]
"""One truck's events, from its start to its end."""

Paths = tuple[Path, ...]


def events_of(paths: Iterable[Path]) -> Ints:
    return np.fromiter(chain.from_iterable(paths), dtype=np.int64)


def legs_of(network: Network, paths: Sequence[Path]) -> tuple[Ints, Ints, Ints]:
    """Columns: the number of the path, and the sites that it drives from and to."""
    events = events_of(paths)
    sites, begins = (
        network.events.site[events],
        network.events.load_before[events] == NOT_STARTED_LOAD,
    )
    heads = np.flatnonzero(~begins)
    return begins.cumsum()[heads] - 1, sites[heads - 1], sites[heads]


def travels_of(network: Network, paths: Sequence[Path]) -> Ints:
    (route, *leg), travels = legs_of(network, paths), np.zeros(len(paths), dtype=np.int64)
    np.add.at(travels, route, network.pairs.travel[tuple(leg)])
    return travels


def score_of(network: Network, paths: Paths) -> Score:
    served = network.served[events_of(paths)] != NO_REQUEST
    unserved = network.pairs.first_trailer - int(served.sum())
    return Score(unserved, len(paths), int(travels_of(network, paths).sum()))


def keeps_its_equipment(network: Network, path: Path) -> bool:
    """Whether it ends as the truck that it started as, and returns the trailers that it took."""
    pairs, events = network
    steps = events.step[list(path)]
    on_the_way = steps[1:-1]
    drops = events.load_after[list(path[1:-1])] == NO_TRAILER_LOAD
    changes = on_the_way[(on_the_way >= 2 * pairs.first_trailer) | drops].tolist()
    return bool(steps[-1] == steps[0] + 1) and all(
        step == taken + 1
        for taken, step in pairwise(changes)
        if taken % 2 == 0 and step >= 2 * pairs.first_trailer
    )


def paths_of(network: Network, solution: Solution) -> Paths:
    """The paths of a valid solution in which every stop is named."""
    pairs, events = network
    order = np.argsort(events.step, kind="stable")
    by_step = np.split(order, np.searchsorted(events.step[order], range(1, 2 * pairs.count)))
    paths = []
    for route in solution.routes:
        if all(stop.action in (Action.START, Action.PARK, Action.END) for stop in route.stops):
            continue
        path, load = [], NOT_STARTED_LOAD
        try:
            for step, site in _steps(pairs, route):
                like = by_step[step]
                found = like[(events.site[like] == site) & (events.load_before[like] == load)]
                path.append(int(found[0]))
                load = events.load_after[found[0]]
        except LookupError:
            raise InputError(
                "the route to start from breaks a rule or leaves a stop unnamed",
                place=f"truck {route.truck}",
                mend="Start from a solution as the validator completes it.",
            ) from None
        paths.append(tuple(path))
    return tuple(paths)


def _steps(pairs: Pairs, route: Route) -> Iterator[tuple[int, int]]:
    instance = pairs.instance
    requests = {request.id: pair for pair, request in enumerate(instance.requests)}
    trailer_kinds = enumerate(pairs.trailer_kinds, pairs.first_trailer)
    trailers = {trailer.id: pair for pair, kind in trailer_kinds for trailer in kind}
    truck_kinds = enumerate(pairs.truck_kinds, pairs.first_truck)
    trucks = {truck.id: pair for pair, kind in truck_kinds for truck in kind}
    for stop in route.stops:
        if stop.action is Action.PARK:
            continue
        closing = int(stop.action in (Action.DELIVERY, Action.RETURN_TRAILER, Action.END))
        if stop.action in (Action.PICKUP, Action.DELIVERY):
            step = pairs.pools.step_of(requests[stop.request or ""], closing)
        elif stop.action in (Action.TAKE_TRAILER, Action.RETURN_TRAILER):
            step = 2 * trailers[stop.trailer or ""] + closing
        else:
            step = 2 * trucks[route.truck] + closing
        yield step, instance.site_index[stop.site or ""]


def solution_of(network: Network, paths: Paths) -> Solution:
    """Names every stop, handing out like trucks, trailers and empties in their order."""
    pairs, events = network
    equipment = [iter([trailer.id for trailer in kind]) for kind in pairs.trailer_kinds]
    equipment += [iter([truck.id for truck in kind]) for kind in pairs.truck_kinds]
    empties: dict[tuple[str, Size], list[str]] = defaultdict(list)
    for container in reversed(pairs.instance.containers):
        empties[container.depot, container.size].append(container.id)
    routes = []
    for path in sorted(paths):
        visited, stops = events.select(np.array(path)), []
        in_hand: dict[int, str] = {}
        steps = pairs.pools.named(visited.step.tolist())
        for step, site in zip(steps, visited.site.tolist(), strict=True):
            if step >= 2 * pairs.first_trailer and step % 2 == 0:
                in_hand[step // 2] = next(equipment[step // 2 - pairs.first_trailer])
            site_id = pairs.instance.sites[site].id
            stops.append(_stop(pairs, step, site_id, in_hand.get(step // 2), empties))
        routes.append(Route(truck=in_hand[visited.step[0] // 2], stops=tuple(stops)))
    return Solution(routes=tuple(routes), instance_name=pairs.instance.name)


def _stop(
    pairs: Pairs,
    step: int,
    site: str,
    trailer: str | None,
    empties: dict[tuple[str, Size], list[str]],
) -> Stop:
    pair, closing = divmod(step, 2)
    if pair >= pairs.first_truck:
        return Stop(action=Action.END if closing else Action.START, site=site)
    if pair >= pairs.first_trailer:
        action = Action.RETURN_TRAILER if closing else Action.TAKE_TRAILER
        return Stop(action=action, site=site, trailer=trailer)
    request = pairs.instance.requests[pair]
    if closing:
        return Stop(action=Action.DELIVERY, site=site, request=request.id)
    from_stock = (
        request.kind == RequestKind.OUTBOUND_EMPTY and pairs.stock == ContainerStock.LIMITED
    )
    container = empties[site, request.size].pop() if from_stock else None
    return Stop(action=Action.PICKUP, site=site, request=request.id, container=container)
