"""Telling a model what has begun by now, so that only the rest is planned."""

from collections.abc import Sequence
from dataclasses import replace

from ttcrp.problem import Action, Solution, Stop
from ttcrp.problem.parts import CalendarSpan
from ttcrp.solver.hours import Driver, Shift, Tally, visit_at
from ttcrp.solver.job import Past
from ttcrp.solver.routing import model as m
from ttcrp.solver.routing.encoding import Encoding, rules_of
from ttcrp.solver.routing.limits import binding_limits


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


def with_past(encoding: Encoding, fixed: dict[str, tuple[Stop, ...]], past: Past) -> Encoding:
    """Changes a new encoding's arrays in place, and switches the rule on."""
    model = encoding.model
    for number, truck in enumerate(encoding.instance.trucks):
        if stops := fixed.get(truck.id):
            model.trucks.fixed_stops[number] = len(stops)
            _note_requests(encoding, number, stops)
            model.trucks.ready_s[number] = max(_done_s(encoding, stops[-1]), past.now_s)
            if driver := past.drivers.get(truck.id):
                _note_hours(encoding, number, driver)
    # A leg that is owed, because the other has begun, outweighs all requests that are not.
    everything = int(model.requests.worth.sum())
    for first, second in model.links[["first", "second"]].tolist():
        for leg, other in ((first, second), (second, first)):
            if model.requests.truck[leg] == m.NONE != model.requests.truck[other]:
                model.requests.worth[leg] = everything
    return replace(encoding, model=model._replace(rules=rules_of(encoding.instance, has_past=True)))


def _note_requests(encoding: Encoding, truck: int, stops: Sequence[Stop]) -> None:
    model, links = encoding.model, encoding.model.links
    served = [stop for stop in stops if stop.request]
    tasks = model.tasks[[encoding.request_tasks[str(s.request), s.action] for s in served]]
    model.requests.truck[tasks.request] = truck
    for stop, link in zip(served, tasks.link.tolist(), strict=True):
        if link != m.NONE and stop.action is Action.DELIVERY:
            links.earliest_s[link] = stop.start_s + links.lag_s[link]
        elif link != m.NONE:
            links.latest_s[link] = stop.start_s


def _note_hours(encoding: Encoding, truck: int, driver: Driver) -> None:
    """Makes the truck's first label that of a driver with these hours. Its duties are fixed."""
    model, limits = encoding.model, binding_limits(encoding.instance)
    label, ready_s = model.drivers[truck], int(model.trucks.ready_s[truck])
    counts = [driver.counts[number] for number in limits]
    shifts = [count for count in counts if isinstance(count, Shift)]
    label.ready_s = ready_s
    for limit, shift in enumerate(shifts, start=m.LIMITS - len(shifts)):
        label.driven_s[limit] = min(shift.driven_s, shift.limit.drive_s)
        label.rested_s[limit], label.owed_s[limit] = (
            shift.rested_s,
            max(shift.rested_s - ready_s, 0),
        )
        if model.limits.duty_s[limit] < m.NEVER and shift.duty_ends_s < m.NEVER:
            label.duty_ends_s[limit] = shift.duty_ends_s
            label.duty_left_s[limit] = shift.duty_ends_s - ready_s
    for tally in (count.at(ready_s) for count in counts if isinstance(count, Tally)):
        label.span = model.spans.ends_s.searchsorted(ready_s, side="right")
        label[f"{tally.limit.per}_s"] = tally.driven_s + tally.before_s
        if tally.limit.per is CalendarSpan.FORTNIGHT:
            label.week_s = tally.driven_s


def _done_s(encoding: Encoding, stop: Stop) -> int:
    """When its service is over, and the wait of a stay."""
    if stop.request is None:
        return int(stop.start_s or 0) + visit_at(stop, encoding.instance, {}).service_s
    task = encoding.request_tasks[stop.request, stop.action]
    return int(stop.start_s or 0) + int(encoding.model.tasks.service_s[task])
