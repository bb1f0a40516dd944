"""Bringing an instance into line with what has happened, so that a day can go on after a mishap."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import cast

from ttcrp.problem import (
    Action,
    ContainerStock,
    Costs,
    InputError,
    Instance,
    Period,
    Request,
    Site,
    Solution,
    Stop,
    Trailer,
    Truck,
    Visit,
)
from ttcrp.problem.clock import Clock
from ttcrp.problem.features import WORKING_DAY_FEATURES
from ttcrp.replanning.breakdowns import has_stopped, left_behind, with_breakdowns
from ttcrp.replanning.cancelling import with_stand_ins
from ttcrp.solver.hours import OFF_DUTY
from ttcrp.solver.job import chosen
from ttcrp.solver.timing import Schedule
from ttcrp.solving.options import Options
from ttcrp.solving.past import begun_stops, breakdowns_s, with_delays_passed_on
from ttcrp.solving.running import ready_job, run
from ttcrp.solving.start import check_nothing_is_lost, start_from
from ttcrp.validators import validate

_TRIAL_ITERATIONS = 200
_LONGEST_OVERTIME_S = 30 * 86_400
# Under these, what is late is as little late as it can be, and no truck parks unless it must.
_IN_A_HURRY = Costs(per_km=1, per_hour=60, per_outing=10**5, per_late_hour=10**6)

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
    or cancelled, stays as far as it has begun. A truck whose availability has ended during an
    outing stops where it was, and its trailer waits there. Driving limits are never changed.
    """
    stock = chosen(ContainerStock, container_stock, "container stock")
    notes: list[str] = []
    instance, stated = with_breakdowns(instance, _filled(instance, plan, stock), now_s, notes)
    instance, stated, on_stand_ins = with_stand_ins(instance, stated, now_s)
    notes += on_stand_ins
    delayed = with_delays_passed_on(instance, stated, now_s)
    begun = {r.truck: r.stops[: begun_stops(instance, r, now_s)] for r in delayed.routes}
    check_nothing_is_lost(instance, delayed, {t: len(stops) for t, stops in begun.items()}, now_s)
    instance = _widened(instance, begun, notes)
    instance = _widened(instance, _late_finish(instance, stated, begun, now_s, stock), notes)
    return Amendment(instance=instance, plan=stated.on_clock(instance.clock), notes=tuple(notes))


def has_breakdown(instance: Instance, plan: Solution, now_s: int, stock: ContainerStock) -> bool:
    """Whether a truck has dropped out, now or earlier, and the instance does not allow for it."""
    if has_stopped(instance, plan):
        return True
    may_have = any(t.available_until_s and t.available_until_s <= now_s for t in instance.trucks)
    return may_have and bool(breakdowns_s(instance, _filled(instance, plan, stock), now_s))


def _filled(instance: Instance, plan: Solution, stock: ContainerStock) -> Solution:
    routes = plan.on_clock(instance.clock).routes
    return validate(instance, Solution(routes=routes), container_stock=stock).solution


def _late_finish(
    instance: Instance, plan: Solution, begun: StopsByTruck, now_s: int, stock: ContainerStock
) -> StopsByTruck:
    """The soonest stops that finish what has begun, or none if that can be done in time."""

    def soonest(owed: Instance, iterations: int = 0) -> StopsByTruck:
        start = start_from(owed, plan, stock, now_s)
        options = Options(
            iterations=iterations, container_stock=stock, schedule=Schedule.EARLIEST, move_price=0
        )
        result = run(owed, options, start, ready_job(owed, options, start))
        return {route.truck: route.stops for route in result.solution.routes}

    def fetches_all(routes: StopsByTruck) -> bool:
        return waiting <= {stop.request for stops in routes.values() for stop in stops}

    waiting = left_behind(instance, plan)
    names = {stop.request for stops in begun.values() for stop in stops} | waiting
    legs = [{r.id, r.follows.request} for r in instance.requests if r.follows]
    names = names.union(*(both for both in legs if both & names))
    requests = [request for request in instance.requests if request.id in names]
    under_others = {r.trailer for r in instance.requests} - {r.trailer for r in requests}
    trailers = tuple(each for each in instance.trailers if each.id not in under_others)
    owed = replace(instance, requests=tuple(requests), trailers=trailers)
    iterations = _TRIAL_ITERATIONS * bool(waiting)
    with suppress(InputError):
        if fetches_all(soonest(owed, iterations)):
            return {}
    out = {truck for truck, stops in begun.items() if stops and stops[-1].action is not Action.END}
    longer = [_with_overtime(t, now_s) if t.id in out else t for t in instance.trucks]
    # Prices would let a park be a short cut where the instance itself does not.
    is_priced = bool(waiting or instance.features & WORKING_DAY_FEATURES)
    owed = replace(owed, trucks=tuple(longer), costs=_IN_A_HURRY if is_priced else None)
    if any(truck.shifts_s for truck in longer):
        with suppress(InputError):
            if fetches_all(routes := soonest(owed, _TRIAL_ITERATIONS)):
                return routes
    sites = tuple(_never_shut_for_good(site, now_s) for site in owed.sites)
    soft = tuple(_without_deadlines(request, is_priced=is_priced) for request in requests)
    return soonest(replace(owed, sites=sites, requests=soft), _TRIAL_ITERATIONS * is_priced)


def _never_shut_for_good(site: Site, now_s: int) -> Site:
    if not site.open_s:
        return site
    *earlier, (from_s, to_s) = site.open_s
    return replace(site, open_s=(*earlier, (from_s, max(to_s, now_s) + _LONGEST_OVERTIME_S)))


def _with_overtime(truck: Truck, now_s: int) -> Truck:
    """The shift that began last goes on until the next, and so does the truck's availability."""
    shifts_s = list(truck.shifts_s or ())
    if count := sum(from_s <= now_s for from_s, _ in shifts_s):
        from_s, to_s = shifts_s[count - 1]
        next_s = shifts_s[count][0] if shifts_s[count:] else max(to_s, now_s) + _LONGEST_OVERTIME_S
        shifts_s[count - 1] = from_s, next_s - 1
    return replace(truck, available_until_s=None, shifts_s=tuple(shifts_s) or None)


def _without_deadlines(request: Request, *, is_priced: bool) -> Request:
    def soft(visit: Visit) -> Visit:
        if visit.latest_s is None:
            return visit
        due_s = visit.latest_s if is_priced else None
        return replace(visit, latest_s=None, due_s=due_s, per_late_hour=None)

    pickup, delivery = soft(request.pickup), soft(request.delivery)
    return replace(request, pickup=pickup, delivery=delivery, outsource_cost=None)


def _widened(instance: Instance, routes: StopsByTruck, notes: list[str]) -> Instance:
    """Just wide enough for these stops. Each change is added to `notes`."""
    requests = {request.id: request for request in instance.requests}
    sites = {site.id: site for site in instance.sites}
    trucks, clock = {truck.id: truck for truck in instance.trucks}, instance.clock
    trailers: dict[str | None, Trailer] = {trailer.id: trailer for trailer in instance.trailers}
    for truck, stop, start_s in _timed_stops(routes):
        if (trailer := trailers.get(stop.trailer)) and start_s < (trailer.available_from_s or 0):
            booking = trailer.available_from_s, None
            free_s, _ = _including(booking, start_s, f"the use of {trailer.id}", clock, notes)
            trailers[trailer.id] = replace(trailer, available_from_s=free_s)
        if stop.action in (Action.START, Action.END):
            trucks[truck] = _on_shift(trucks[truck], stop, clock, notes)
        elif stop.site in sites and stop.action is not Action.PARK:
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
            if request.trucks and truck not in request.trucks:
                notes.append(f"{request.id} stays on {truck}, which has begun it")
                request = replace(request, trucks=(*request.trucks, truck))
            requests[request.id] = replace(request, **{end: visit})
    for truck, stops in routes.items():
        for outing_s in _outings_s(stops) if trucks[truck].shifts_s else ():
            trucks[truck] = _with_shift(trucks[truck], outing_s, clock, notes)
    return replace(
        instance,
        requests=tuple(requests.values()),
        sites=tuple(sites.values()),
        trucks=tuple(trucks.values()),
        trailers=tuple(trailers.values()),
    )


def _timed_stops(routes: StopsByTruck) -> Iterator[tuple[str, Stop, int]]:
    for truck, stops in routes.items():
        yield from ((truck, stop, cast(int, stop.start_s)) for stop in stops)


def _outings_s(stops: Sequence[Stop]) -> Iterator[Period]:
    """The last may be under way."""
    yards = [n for n, stop in enumerate(stops) if stop.action in OFF_DUTY or n + 1 == len(stops)]
    for first, last in pairwise(yards):
        is_home = stops[last].action in OFF_DUTY
        if not (is_home and last == first + 1 and stops[first].site == stops[last].site):
            until_s = stops[last].arrival_s if is_home else stops[last].start_s
            yield cast(int, stops[first].departure_s), cast(int, until_s)


def _with_shift(truck: Truck, outing_s: Period, clock: Clock, notes: list[str]) -> Truck:
    shifts_s = truck.shifts_s or ()
    met_s = [each for each in shifts_s if each[0] <= outing_s[1] and outing_s[0] <= each[1]]
    moments_s = [moment_s for each in (outing_s, *met_s) for moment_s in each]
    from_s, to_s = shift_s = min(moments_s), max(*moments_s, min(moments_s) + 1)
    if shift_s in shifts_s:
        return truck
    span = f"from {clock.to_text(from_s)} to {clock.to_text(to_s)}"
    notes.append(f"{truck.id} is out beyond its shifts: allowed {span}")
    return replace(
        truck,
        shifts_s=tuple(sorted({*shifts_s, shift_s} - set(met_s))),
        available_from_s=min(truck.available_from_s, from_s),
        available_until_s=truck.available_until_s and max(truck.available_until_s, to_s),
    )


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
