"""Telling a model what has begun by now, so that only the rest is planned."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ttcrp.problem import Action, Solution, Stop
from ttcrp.problem.parts import CalendarSpan
from ttcrp.solver.hours import OFF_DUTY, Driver, Shift, Tally, visit_at
from ttcrp.solver.job import Past
from ttcrp.solver.routing import model as m
from ttcrp.solver.routing.bills import Totals
from ttcrp.solver.routing.encoding import Encoding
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
    model, totals = encoding.model, [Totals()]
    for number, truck in enumerate(encoding.instance.trucks):
        if stops := fixed.get(truck.id):
            model.trucks.fixed_stops[number] = len(stops)
            _note_requests(encoding, number, stops)
            model.trucks.ready_s[number] = max(_done_s(encoding, stops[-1]), past.now_s)
            model.drivers.ready_s[number] = model.trucks.ready_s[number]
            totals.append(_note_outings(encoding, number, stops))
            if driver := past.drivers.get(truck.id):
                _note_hours(encoding, number, driver)
    # A leg that is owed, because the other has begun, outweighs all requests that are not.
    everything = int(model.requests.legs.sum())
    for first, second in model.links[["first", "second"]].tolist():
        for leg, other in ((first, second), (second, first)):
            if model.requests.truck[leg] == m.NONE != model.requests.truck[other]:
                model.requests.worth[leg] = everything
    # So does a box that waits on the road, where a truck has broken down.
    ends = {stops[-1].site for stops in fixed.values() if stops[-1].action is Action.END}
    ends &= {site.id for site in encoding.instance.sites if site.estimated}
    for request in encoding.instance.requests:
        if request.pickup.site in ends:
            task = encoding.request_tasks[request.id, Action.PICKUP]
            model.requests.worth[model.tasks.request[task]] = everything
    horizon_s = max(model.horizon_s, int(model.trucks.ready_s.max(initial=0)) + model.cycle_s)
    model = model._replace(
        rules=m.Rules(*model.rules)._replace(past=True, rounds=False), horizon_s=horizon_s
    )
    return replace(encoding, model=model, past=Totals(*map(sum, zip(*totals, strict=True))))


def _note_outings(encoding: Encoding, number: int, stops: Sequence[Stop]) -> Totals:
    """Says whether a truck is out, and in which shift. Gives its totals until it is ready."""
    model, instance, truck = encoding.model, encoding.instance, encoding.model.trucks[number]
    distance_m = drive_s = out_s = outings = left_s = 0
    lateness = 0.0
    for before, stop in pairwise(stops):
        is_leaving = before.action in (Action.START, Action.PARK)
        left_s = int(before.departure_s or 0) if is_leaving else left_s
        if is_leaving and stop.action in OFF_DUTY and stop.site == before.site:
            continue
        origin, site = instance.site_index[str(before.site)], instance.site_index[str(stop.site)]
        distance_m += instance.distance_m[origin][site]
        drive_s, outings = drive_s + instance.duration_s[origin][site], outings + is_leaving
        if stop.action in OFF_DUTY:
            out_s += int(stop.arrival_s or stop.start_s or 0) - left_s
        elif stop.request:
            due = model.dues[encoding.request_tasks[stop.request, stop.action]]
            lateness += float(due.per_late_hour) * max(int(stop.start_s or 0) - int(due.due_s), 0)
    truck.is_out = stops[-1].action not in OFF_DUTY
    if truck.is_out:
        out_s += int(truck.ready_s) - left_s
        closes_s = model.shifts.closes_s[truck.first_shift : truck.end_shift - 1]
        truck.first_shift += closes_s.searchsorted(left_s)
    elif stops[-1].site in instance.trucks[number].end_sites:
        # It is home already, however late it is by now.
        model.tasks.closes_s[truck.end_task] = max(
            model.tasks.closes_s[truck.end_task], truck.ready_s
        )
    return Totals(distance_m, drive_s, out_s, outings, lateness)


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
