"""From a plan to the solution that it stands for, at its earliest or its cheapest times."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType

import numpy as np

from ttcrp.problem import Action, Route, Solution, Stop
from ttcrp.solver.compiling.jit import Records
from ttcrp.solver.compiling.records import zeros
from ttcrp.solver.objective import Objective
from ttcrp.solver.routing import model as m
from ttcrp.solver.routing.encoding import Encoding
from ttcrp.solver.routing.initial import load_routes
from ttcrp.solver.routing.labels import PAUSE
from ttcrp.solver.routing.pieces import MOST_PIECES
from ttcrp.solver.routing.plan import VISIT, Plan, Routes, Timetable, new_plan
from ttcrp.solver.routing.rng import new_rng

# A finished plan can afford to follow its speed profiles more closely than the search does.
_FINE_PIECES = 96
_ACTIONS = {
    m.START: Action.START,
    m.TAKE: Action.TAKE_TRAILER,
    m.RETURN: Action.RETURN_TRAILER,
    m.END: Action.END,
}


def to_solution(
    encoding: Encoding, routes: Routes, fixed: Mapping[str, Sequence[Stop]] = MappingProxyType({})
) -> Solution:
    """`fixed` holds the first stops of trucks that have set off, which are kept as they are."""
    visits, pauses = _times(encoding.model, routes)
    decoder = _Decoder(encoding, fixed, pauses.tolist())
    stops_by_truck = {
        truck.id: decoder.route(stops[:length], times[:length], fixed.get(truck.id, ()))
        for truck, stops, times, (length, drives) in zip(
            encoding.instance.trucks,
            np.asarray(routes.stops),
            np.asarray(visits),
            routes.routes[["length", "drives"]].tolist(),
            strict=True,
        )
        if drives
    }
    _follow_trailers(encoding, list(stops_by_truck.values()))
    return Solution(
        instance_name=encoding.instance.name,
        routes=tuple(Route(truck=key, stops=tuple(stops)) for key, stops in stops_by_truck.items()),
    )


def _times(model: m.Model, routes: Routes) -> tuple[Records, Records]:
    longest = int(routes.routes.length.max(initial=0))
    if isinstance(model.rules, m.PaperRules):
        visits = zeros((len(routes.routes), longest), VISIT)
        visits.ready_s = routes.stops.departs_s[:, :longest]
        visits.left_s[:, 1:] = visits.ready_s[:, :-1]
        return visits, zeros(0, PAUSE)
    may_refine = model.rules.traffic and not model.rules.trials
    for pieces in (_FINE_PIECES, MOST_PIECES) if may_refine else (MOST_PIECES,):
        plan = _timed_plan(model, routes, pieces, pauses=int(routes.routes.length.sum()))
        if plan and plan.labels.trace.pauses > len(plan.labels.pauses):
            plan = _timed_plan(model, routes, pieces, pauses=plan.labels.trace.pauses)
        if plan:
            plan.timetable.visits.ready_s[:, 0] = model.trucks.ready_s
            return plan.timetable.visits, plan.labels.pauses
    raise AssertionError("the search has kept a plan that it cannot schedule")


def _timed_plan(model: m.Model, routes: Routes, pieces: int, *, pauses: int) -> Plan | None:
    """A plan of its own, since the search may be going on in the one that found these routes."""
    longest = int(routes.routes.length.max(initial=0))
    plan = new_plan(model, Objective(()), new_rng(0, 0), longest_route=longest, most_pieces=pieces)
    links = np.argsort(routes.handovers.at_s, kind="stable")
    if model.rules.outings and model.rules.trials:
        links = links[:0]  # with other times, the rests might be placed at a higher cost
    plan = plan._replace(
        timetable=Timetable(zeros(plan.candidate.stops.shape, VISIT), links),
        labels=plan.labels._replace(pauses=zeros(pauses, PAUSE)),
    )
    return plan if load_routes(plan, routes, False) == m.NONE else None


class _Decoder:
    def __init__(
        self, encoding: Encoding, fixed: Mapping[str, Sequence[Stop]], pauses: list[tuple[int, int]]
    ) -> None:
        self.instance, self.pauses = encoding.instance, pauses
        self.may_park = encoding.model.rules.outings
        self.requests = {task: key for key, task in encoding.request_tasks.items()}
        tasks = encoding.model.tasks
        self.kinds, self.busy_s = tasks.kind.tolist(), tasks.service_s.tolist()
        self.waits_s = (
            encoding.model.requests.wait_s[tasks.request] * (tasks.kind == m.STAY)
        ).tolist()
        trailers = {stop.trailer for stops in fixed.values() for stop in stops}
        empties = {stop.container for stops in fixed.values() for stop in stops}
        self.members: list[Iterator[str]] = [
            iter([each for each in ids if each not in (empties if task == m.NONE else trailers)])
            for ids, task in zip(
                encoding.pool_members, encoding.model.pools.return_task, strict=True
            )
        ]

    def route(self, stops: Records, visits: Records, fixed: Sequence[Stop]) -> list[Stop]:
        """Trailers are named only where they are taken from a pool."""
        decoded, times = list(fixed), visits.tolist()
        is_parked = visits["park"] != m.NONE if self.may_park else np.zeros(len(times), np.bool_)
        departures_s = np.where(is_parked, visits["to_park_s"], visits["left_s"]).tolist()
        if 0 < len(fixed) < len(times):
            decoded[-1] = replace(decoded[-1], departure_s=departures_s[len(fixed)])
        for position, (task, site, pool) in enumerate(stops[["task", "site", "pool"]].tolist()):
            if position < len(fixed):
                continue
            left_s, ready_s, first_pause, end_pause, park, _, parked_s = times[position]
            kind, pauses_s = self.kinds[task], sorted(self.pauses[first_pause:end_pause])
            if position and is_parked[position]:
                before_s = tuple(pause_s for pause_s in pauses_s if pause_s[1] <= parked_s)
                pauses_s, yard = pauses_s[len(before_s) :], self.instance.sites[park].id
                decoded.append(
                    Stop(
                        action=Action.PARK,
                        site=yard,
                        start_s=parked_s,
                        departure_s=left_s,
                        pauses_s=before_s,
                    )
                )
            request, action = self.requests.get(task) or (None, _ACTIONS[kind])
            taken = next(self.members[pool], None)
            leaves_s = departures_s[position + 1] if kind != m.END else ready_s
            stop = Stop(
                action=action,
                site=self.instance.sites[site].id,
                request=request,
                trailer=taken if kind == m.TAKE else None,
                container=taken if action is Action.PICKUP else None,
                drop_trailer=True if kind == m.DROP else None,
                start_s=leaves_s if kind == m.START else ready_s - self.busy_s[task],
                departure_s=leaves_s if leaves_s > ready_s - self.waits_s[task] else None,
                pauses_s=tuple(pauses_s),
            )
            decoded.append(stop)
        if decoded[-2].action is Action.PARK and decoded[-2].site == decoded[-1].site:
            # A truck that has gone home, and stays there.
            decoded[-2:] = [replace(decoded[-2], action=Action.END, departure_s=None)]
        return decoded


def _follow_trailers(encoding: Encoding, routes: list[list[Stop]]) -> None:
    """Names the trailer at each hitch and return. A second leg has to wait for its first."""
    requests = {request.id: request for request in encoding.instance.requests}
    dropped: dict[str | None, str | None] = {}
    waiting: dict[str | None, tuple[list[Stop], int]] = {}
    ready = [(stops, 0) for stops in routes]
    while ready:
        stops, first = ready.pop()
        trailer = None
        for position in range(first, len(stops)):
            stop = stops[position]
            request = requests.get(str(stop.request))
            if stop.action is Action.TAKE_TRAILER:
                trailer = stop.trailer
            elif stop.action is Action.RETURN_TRAILER:
                stops[position] = replace(stop, trailer=trailer)
            elif request and stop.action is Action.DELIVERY and request.drop_trailer:
                dropped[request.id] = trailer
                ready += [waiting.pop(request.id)] if request.id in waiting else []
            elif request and stop.action is Action.PICKUP:
                leg = request.follows.request if request.follows else None
                if leg and requests[leg].drop_trailer and leg not in dropped:
                    waiting[leg] = stops, position
                    break
                if standing := request.trailer or dropped.get(leg):
                    trailer, stops[position] = standing, replace(stop, trailer=standing)
