"""Bringing an instance into line with what has happened, so that a day can go on after a mishap."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import cast

from ttcrp.problem import Action, ContainerStock, InputError, Instance, Site, Solution, Stop, Truck
from ttcrp.problem.clock import Clock
from ttcrp.replanning.cancelling import with_stand_ins
from ttcrp.solver.job import chosen
from ttcrp.solver.timing import Schedule
from ttcrp.solving.options import Options
from ttcrp.solving.past import begun_stops, with_delays_passed_on
from ttcrp.solving.running import ready_job, run
from ttcrp.solving.start import check_nothing_is_lost, start_from
from ttcrp.validators import validate

StopsByTruck = Mapping[str, Sequence[Stop]]


@dataclass(frozen=True, kw_only=True)
class Amendment:
    """The instance and the plan to go on from, and a sentence for each change to the instance."""

    instance: Instance
    plan: Solution
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Amendment of {self.instance.name!r}: {len(self.notes)} changes>"


def amend(
    instance: Instance,
    plan: Solution,
    *,
    now_s: int,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
) -> Amendment:
    """Changes `instance` to allow what `plan` has begun by `now_s`, where `solve` would refuse it.

    Windows, opening hours and shifts are widened to the stops that have begun, and if need be to
    the soonest that the boxes aboard can arrive. An order that the instance has lost, as delivered
    or cancelled, stays as far as it has begun. Driving limits are never changed.
    """
    stock = chosen(ContainerStock, container_stock, "container stock")
    routes = plan.on_clock(instance.clock).routes
    stated = validate(instance, Solution(routes=routes), container_stock=stock).solution
    instance, stated, notes = with_stand_ins(instance, stated, now_s)
    delayed = with_delays_passed_on(instance, stated, now_s)
    begun = {r.truck: r.stops[: begun_stops(instance, r, now_s)] for r in delayed.routes}
    check_nothing_is_lost(instance, delayed, {t: len(stops) for t, stops in begun.items()}, now_s)
    instance = _widened(instance, begun, notes)
    instance = _widened(instance, _late_finish(instance, stated, begun, now_s, stock), notes)
    return Amendment(instance=instance, plan=stated.on_clock(instance.clock), notes=tuple(notes))


def _late_finish(
    instance: Instance, plan: Solution, begun: StopsByTruck, now_s: int, stock: ContainerStock
) -> StopsByTruck:
    """The soonest stops that finish what has begun, or none if that can be done in time."""

    def soonest(owed: Instance) -> StopsByTruck:
        start = start_from(owed, plan, stock, now_s)
        options = Options(iterations=0, container_stock=stock, schedule=Schedule.EARLIEST)
        result = run(owed, options, start, ready_job(owed, options, start))
        return {route.truck: route.stops for route in result.solution.routes}

    names = {stop.request for stops in begun.values() for stop in stops}
    legs = [{r.id, r.follows.request} for r in instance.requests if r.follows]
    names = names.union(*(both for both in legs if both & names))
    requests = [request for request in instance.requests if request.id in names]
    under_others = {r.trailer for r in instance.requests} - {r.trailer for r in requests}
    trailers = tuple(each for each in instance.trailers if each.id not in under_others)
    owed = replace(instance, requests=tuple(requests), trailers=trailers)
    try:
        soonest(owed)
    except InputError:
        return soonest(_without_deadlines(owed, begun))
    return {}


def _without_deadlines(instance: Instance, begun: StopsByTruck) -> Instance:
    return replace(
        instance,
        requests=tuple(
            replace(
                r,
                pickup=replace(r.pickup, latest_s=None),
                delivery=replace(r.delivery, latest_s=None),
            )
            for r in instance.requests
        ),
        trucks=tuple(
            replace(truck, available_until_s=None) if begun.get(truck.id) else truck
            for truck in instance.trucks
        ),
    )


def _widened(instance: Instance, routes: StopsByTruck, notes: list[str]) -> Instance:
    """Just wide enough for these stops. Each change is added to `notes`."""
    requests = {request.id: request for request in instance.requests}
    sites = {site.id: site for site in instance.sites}
    trucks, clock = {truck.id: truck for truck in instance.trucks}, instance.clock
    for truck, stop, start_s in _timed_stops(routes):
        if stop.action in (Action.START, Action.END):
            trucks[truck] = _on_shift(trucks[truck], stop, clock, notes)
        elif stop.site in sites:
            sites[stop.site] = _open_at(sites[stop.site], start_s, clock, notes)
        if stop.request in requests:
            end, request = stop.action.value, requests[stop.request]
            visit = getattr(request, end)
            window = _including(
                (visit.earliest_s, visit.latest_s),
                start_s,
                f"the {end} of {request.id}",
                clock,
                notes,
            )
            visit = replace(visit, earliest_s=window[0], latest_s=window[1])
            requests[request.id] = replace(request, **{end: visit})
    return replace(
        instance,
        requests=tuple(requests.values()),
        sites=tuple(sites.values()),
        trucks=tuple(trucks.values()),
    )


def _timed_stops(routes: StopsByTruck) -> Iterator[tuple[str, Stop, int]]:
    for truck, stops in routes.items():
        yield from ((truck, stop, cast(int, stop.start_s)) for stop in stops)


def _on_shift(truck: Truck, stop: Stop, clock: Clock, notes: list[str]) -> Truck:
    shift, what = (
        (truck.available_from_s, truck.available_until_s),
        f"the {stop.action} of {truck.id}",
    )
    from_s, until_s = _including(shift, cast(int, stop.start_s), what, clock, notes)
    return replace(truck, available_from_s=cast(int, from_s), available_until_s=until_s)


def _including(
    window: tuple[int | None, int | None], time_s: int, what: str, clock: Clock, notes: list[str]
) -> tuple[int | None, int | None]:
    (first_s, last_s), to_text = window, clock.to_text
    if first_s is not None and time_s < first_s:
        notes.append(f"{what} is early: allowed from {to_text(time_s)}, not {to_text(first_s)}")
        return time_s, last_s
    if last_s is not None and time_s > last_s:
        notes.append(f"{what} is late: allowed until {to_text(time_s)}, not {to_text(last_s)}")
        return first_s, time_s
    return window


def _open_at(site: Site, time_s: int, clock: Clock, notes: list[str]) -> Site:
    """Open for that second alone, so that no other stop can count on it."""
    if site.open_s is None or any(from_s <= time_s <= to_s for from_s, to_s in site.open_s):
        return site
    when = clock.to_text(time_s)
    notes.append(f"{site.id} has a stop outside its opening hours: allowed at {when}")
    return replace(site, open_s=tuple(sorted((*site.open_s, (time_s, time_s)))))
