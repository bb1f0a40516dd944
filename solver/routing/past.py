"""Telling a model what has begun by now, so that only the rest is planned."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ttcrp.problem import Action, Solution, Stop
from ttcrp.solver.job import Past
from ttcrp.solver.routing import model as m
from ttcrp.solver.routing.encoding import Encoding, rules_of


def fixed_routes(solution: Solution | None, past: Past | None) -> dict[str, tuple[Stop, ...]]:
    """The stops that stay as they are, of each truck that has left its start."""
    if solution is None or past is None:
        return {}
    counts = past.begun
    return {
        r.truck: r.stops[: counts[r.truck]]
        for r in solution.routes
        if min(counts.get(r.truck, 0), len(r.stops) - 1) > 1
    }


def with_past(encoding: Encoding, fixed: dict[str, tuple[Stop, ...]], now_s: int) -> Encoding:
    """Changes a new encoding's arrays in place, and switches the rule on."""
    model = encoding.model
    model.trucks.ready_s = model.trucks.ready_s.clip(min=now_s)
    for number, truck in enumerate(encoding.instance.trucks):
        if stops := fixed.get(truck.id):
            model.trucks.fixed_stops[number] = len(stops)
            _note_requests(encoding, number, stops)
            _note_hours(encoding, number, stops, now_s)
    # A leg that is owed, because the other has begun, outweighs all requests that are not.
    everything = int(model.requests.worth.sum())
    for first, second in model.links[["first", "second"]].tolist():
        for leg, other in ((first, second), (second, first)):
            if model.requests.truck[leg] == m.NONE != model.requests.truck[other]:
                model.requests.worth[leg] = everything
    return replace(encoding, model=model._replace(rules=rules_of(encoding.instance, has_past=True)))


def _note_requests(encoding: Encoding, truck: int, stops: Sequence[Stop]) -> None:
    model = encoding.model
    for stop in stops:
        if stop.request is None:
            continue
        task = model.tasks[encoding.request_tasks[stop.request, stop.action]]
        model.requests.truck[task.request] = truck
        if task.link != m.NONE and stop.action is Action.DELIVERY:
            model.links.earliest_s[task.link] = stop.start_s + model.links.lag_s[task.link]
        elif task.link != m.NONE:
            model.links.latest_s[task.link] = stop.start_s


def _note_hours(encoding: Encoding, truck: int, stops: Sequence[Stop], now_s: int) -> None:
    """Replays the stops at their stated times, up to the state of `driving.py` after the last."""
    instance, model = encoding.instance, encoding.model
    limits = model.limits.tolist()
    driven_s, rested_s = [0] * m.LIMITS, [0] * m.LIMITS

    def interrupt(from_s: int, to_s: int, *, is_driving: bool) -> None:
        for index, (_, pause_s, service_counts) in enumerate(limits):
            if to_s > from_s and (is_driving or not service_counts):
                driven_s[index] *= rested_s[index] > from_s
                driven_s[index] += (to_s - from_s) * is_driving
                rested_s[index] = to_s + pause_s

    ready_s = int(stops[0].start_s or 0)
    for before, stop in pairwise(stops):
        clock_s = ready_s if before.departure_s is None else before.departure_s
        origin, site = (instance.site_index[str(each.site)] for each in (before, stop))
        left_s = instance.duration_s[origin][site]
        for from_s, to_s in (*stop.pauses_s, (m.NEVER, m.NEVER)):
            stretch_s = min(from_s - clock_s, left_s)
            interrupt(clock_s, clock_s + stretch_s, is_driving=True)
            clock_s, left_s = to_s, left_s - stretch_s
        starts_s, (service_s, wait_s) = int(stop.start_s or 0), _service_and_wait_s(encoding, stop)
        interrupt(starts_s, starts_s + service_s, is_driving=False)
        ready_s = starts_s + service_s + wait_s
    model.trucks.ready_s[truck] = max(ready_s, now_s)
    model.trucks.driven_s[truck], model.trucks.rested_s[truck] = driven_s, rested_s


def _service_and_wait_s(encoding: Encoding, stop: Stop) -> tuple[int, int]:
    instance, model = encoding.instance, encoding.model
    if stop.request is None:
        services_s = {
            Action.TAKE_TRAILER: instance.trailer_pickup_s,
            Action.RETURN_TRAILER: instance.trailer_return_s,
        }
        return services_s.get(stop.action, 0), 0
    task = model.tasks[encoding.request_tasks[stop.request, stop.action]]
    wait_s = int(model.requests.wait_s[task.request]) if task.kind == m.STAY else 0
    return int(task.service_s) - wait_s, wait_s
