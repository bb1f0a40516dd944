"""Plans as paths through the network, and their translation from and to solutions."""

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
from ttcrp.solver.milp.events import NO_BOX, Jobs
from ttcrp.solver.milp.network import Network
from ttcrp.solver.objective import Score

Path = tuple[int, ...]
"""One truck's arcs, from its start to its end."""

Plan = tuple[Path, ...]


def arcs_of(plan: Plan) -> Ints:
    return np.array([arc for path in plan for arc in path], dtype=np.int64)


def score_of(network: Network, plan: Plan) -> Score:
    arcs = arcs_of(plan)
    unserved = network.jobs.first_trailer - int(network.pickups[arcs].sum())
    return Score(unserved, len(plan), int(network.arcs.travel[arcs].sum()))


def is_timely(network: Network, path: Path) -> bool:
    """Checks the windows in whole seconds, free of any solver's tolerances."""
    _, events, arcs = network
    start_s = events.earliest_s[arcs.tail[path[0]]]
    for arc in path:
        start_s = max(start_s + arcs.gap_s[arc], events.earliest_s[arcs.head[arc]])
        if start_s > events.latest_s[arcs.head[arc]]:
            return False
    return True


def plan_of(network: Network, solution: Solution) -> Plan:
    """The paths of a valid solution in which every stop is named."""
    jobs, events, arcs = network
    names = zip(events.step.tolist(), events.site.tolist(), events.other_box.tolist(), strict=True)
    event_of = {name: event for event, name in enumerate(names)}

    def arc(tail: int, head: int) -> int:
        return int(np.flatnonzero((arcs.tail == tail) & (arcs.head == head))[0])

    plan = []
    for route in solution.routes:
        if any(stop.action not in (Action.START, Action.END) for stop in route.stops):
            try:
                visited = [event_of[name] for name in _event_names(jobs, route)]
                plan.append(tuple(arc(tail, head) for tail, head in pairwise(visited)))
            except LookupError:
                raise InputError(
                    "the route to start from breaks a rule or leaves a stop unnamed",
                    place=f"truck {route.truck}",
                    mend="Start from a solution as the validator completes it.",
                ) from None
    return tuple(plan)


def _event_names(jobs: Jobs, route: Route) -> Iterator[tuple[int, int, int]]:
    instance = jobs.instance
    requests = {request.id: job for job, request in enumerate(instance.requests)}
    trailers = {t.id: job for job, t in enumerate(instance.trailers, jobs.first_trailer)}
    kinds = enumerate(jobs.truck_kinds, jobs.first_truck)
    trucks = {truck.id: job for job, kind in kinds for truck in kind}
    aboard: set[int] = set()
    for stop in route.stops:
        other = NO_BOX
        if stop.action in (Action.PICKUP, Action.DELIVERY):
            job = requests[stop.request or ""]
            other = min(aboard - {job}, default=NO_BOX)
            aboard ^= {job}
        elif stop.action in (Action.TAKE_TRAILER, Action.RETURN_TRAILER):
            job = trailers[stop.trailer or ""]
        else:
            job = trucks[route.truck]
        closing = stop.action in (Action.DELIVERY, Action.RETURN_TRAILER, Action.END)
        yield 2 * job + closing, instance.site_index[stop.site or ""], other


def solution_of(network: Network, plan: Plan) -> Solution:
    """Names every stop, handing out like trucks and like empties in their order."""
    jobs, events, arcs = network
    trucks = [iter(kind) for kind in jobs.truck_kinds]
    empties: dict[tuple[str, Size], list[str]] = defaultdict(list)
    for container in reversed(jobs.instance.containers):
        empties[container.depot, container.size].append(container.id)
    routes = []
    for path in sorted(plan):
        visited = events.select(np.append(arcs.tail[path[0]], arcs.head[list(path)]))
        truck = next(trucks[visited.step[0] // 2 - jobs.first_truck])
        stops = (
            _stop(jobs, step, jobs.instance.sites[site].id, empties)
            for step, site in zip(visited.step.tolist(), visited.site.tolist(), strict=True)
        )
        routes.append(Route(truck=truck.id, stops=tuple(stops)))
    return Solution(routes=tuple(routes), instance_name=jobs.instance.name)


def _stop(jobs: Jobs, step: int, site: str, empties: dict[tuple[str, Size], list[str]]) -> Stop:
    job, closing = divmod(step, 2)
    if job >= jobs.first_truck:
        return Stop(action=Action.END if closing else Action.START, site=site)
    if job >= jobs.first_trailer:
        action = Action.RETURN_TRAILER if closing else Action.TAKE_TRAILER
        trailer = jobs.instance.trailers[job - jobs.first_trailer]
        return Stop(action=action, site=site, trailer=trailer.id)
    request = jobs.instance.requests[job]
    if closing:
        return Stop(action=Action.DELIVERY, site=site, request=request.id)
    from_stock = request.kind == RequestKind.OUTBOUND_EMPTY and jobs.stock == ContainerStock.LIMITED
    container = empties[site, request.size].pop() if from_stock else None
    return Stop(action=Action.PICKUP, site=site, request=request.id, container=container)
