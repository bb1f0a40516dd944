"""How a dispatcher answers a new order, and where trucks wait while more may come."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from typing import Protocol, cast

from ttcrp.problem import Action, Feature, Instance, Request, Route, Solution, Stop
from ttcrp.problem.features import MONEY_FEATURES
from ttcrp.solver.hours import NEVER, Driver, work_of
from ttcrp.solver.job import Past
from ttcrp.solver.timing import Schedule
from ttcrp.solver.timing.tasks import clipped, timed
from ttcrp.solving.buffering import with_true_times
from ttcrp.solving.homecoming import closed
from ttcrp.solving.options import Options
from ttcrp.solving.past import begun_stops, past_of
from ttcrp.solving.running import ready_job, run, searched
from ttcrp.solving.start import Start

# With these, a truck cannot be held back at will, and gets the compact schedule.
_PAID_OR_LIMITED_WAITS = {*MONEY_FEATURES, Feature.SHIFTS, Feature.SPEED_PROFILES}


class Policy(Protocol):
    """A function that `simulate` calls for a new plan whenever orders come in."""

    def __call__(self, known: Instance, plan: Solution | None, now_s: int | None, /) -> Solution:
        """A valid plan for the orders that are `known`, which keeps what `plan` has begun by now.

        At the outset, `plan` and `now_s` are None.
        """


class PolicyName(StrEnum):
    """Both search in full for the orders that are known from the outset."""

    REOPTIMISE = "reoptimise"
    INSERT = "insert"


def decide(
    name: PolicyName, options: Options, known: Instance, last: Start | None, now_s: int | None
) -> Start:
    """The next plan, with all its times. `last` has the one before, and its score as things stand.

    Where waiting is free it goes from search to search with no validation, which would take most
    of the time. The plan as driven holds the past of every decision, and is validated once.
    """
    if last and now_s is not None:
        last = replace(last, past=past_of(known, last.solution, now_s))
        if name is PolicyName.INSERT:
            options = replace(options, iterations=0)
    if known.features & _PAID_OR_LIMITED_WAITS:
        found = run(known, options, last, replace(ready_job(known, options, last), explains=False))
        return Start(found.solution, score=found.score, price=found.price)
    options = replace(options, schedule=Schedule.EARLIEST)
    job = replace(ready_job(known, options, last), explains=False)
    found = searched(job, last)
    if last and last.beats(found.score, found.price, job.objective):
        return last
    plan = with_true_times(known, known, found.solution, job.past)
    if last and last.past:
        plan = closed(plan, last.solution, last.past)
    plan = _held_back(known, plan, job.past or Past(now_s=-NEVER))
    return Start(plan, score=found.score, price=found.price)


def _held_back(instance: Instance, plan: Solution, past: Past) -> Solution:
    """Trucks wait before a drive and not after it, and go home only when all known work is done.

    A leg that has begun cannot be taken back. A route in which either would break a rule does
    without it.
    """
    requests: dict[str | None, Request] = {each.id: each for each in instance.requests}
    deliveries = (s for route in plan.routes for s in route.stops if s.action is Action.DELIVERY)
    done_s = max((cast(int, stop.start_s) for stop in deliveries), default=0)
    shift_ends_s = {truck.id: truck.available_until_s for truck in instance.trucks}
    rested, routes = Driver.rested(instance.driving_limits, instance.clock), []
    for route in plan.routes:
        stops, begun = route.stops, begun_stops(instance, route, past.now_s)
        driver = past.drivers.get(route.truck, rested)
        last = max(past.begun.get(route.truck, 0) - 1, 0)
        waiting = _waiting_first(stops, begun)
        if waiting != stops and _keeps_limits(driver, waiting[last:], instance, requests):
            stops = waiting
        later = _home_later(instance, stops, begun, done_s, shift_ends_s[route.truck])
        if later and _keeps_limits(driver, later[last:], instance, requests):
            stops = later
        routes.append(Route(truck=route.truck, stops=stops))
    return Solution(routes=tuple(routes))


def _waiting_first(route: Sequence[Stop], begun: int) -> tuple[Stop, ...]:
    stops = list(route)
    for number in range(max(begun, 1), len(stops)):
        if wait_s := cast(int, stops[number].start_s) - cast(int, stops[number].arrival_s):
            stops[number - 1] = _later(stops[number - 1], 0, 0, wait_s)
            stops[number] = _later(stops[number], wait_s, 0, 0)
    return tuple(stops)


def _home_later(
    instance: Instance, route: Sequence[Stop], begun: int, leaves_s: int, shift_ends_s: int | None
) -> tuple[Stop, ...] | None:
    """None if it cannot leave later, or would then find a site closed."""
    last = max((n for n, stop in enumerate(route) if stop.action is Action.DELIVERY), default=0)
    by_s = leaves_s - cast(int, route[last].departure_s)
    if shift_ends_s is not None:
        by_s = min(by_s, shift_ends_s - cast(int, route[-1].departure_s))
    if begun > last + 1 or by_s <= 0:
        return None
    home = [_later(stop, by_s, by_s, by_s) for stop in route[last + 1 :]]
    for stop in home[:-1]:
        hours, at_s = instance.sites[instance.site_index[str(stop.site)]].open_s, stop.start_s or 0
        if hours is not None and not clipped(hours, at_s, at_s):
            return None
    return (*route[:last], _later(route[last], 0, 0, by_s), *home)


def _later(stop: Stop, leg_s: int, start_s: int, departure_s: int) -> Stop:
    """With the leg that leads to it, its service and its departure each so much later."""
    return timed(
        stop,
        cast(int, stop.arrival_s) + leg_s,
        cast(int, stop.start_s) + start_s,
        cast(int, stop.departure_s) + departure_s,
        tuple((since_s + leg_s, until_s + leg_s) for since_s, until_s in stop.pauses_s),
    )


def _keeps_limits(
    driver: Driver,
    stops: Sequence[Stop],
    instance: Instance,
    requests: Mapping[str | None, Request],
) -> bool:
    """For a driver who has done the first of these stops."""
    if not driver.counts:
        return True
    for _, is_driving, from_s, to_s, _ in work_of(stops, instance, requests):
        if is_driving:
            driver, done_s, _ = driver.drive(from_s, to_s - from_s)
        else:
            done_s = driver.next_service_s(from_s, to_s - from_s) + to_s - from_s
            driver = driver.after_service(from_s, to_s)
        if done_s > to_s:
            return False
    return True
