"""From a solution as stated to a verdict: complete it, then apply every rule."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ttcrp.problem import (
    Action,
    Claims,
    ContainerStock,
    Instance,
    Route,
    Solution,
)
from ttcrp.problem.solution import check_stops
from ttcrp.problem.spelling import listed, quoted
from ttcrp.validators.catalogue import CARGO_ACTIONS, Catalogue, is_anonymous
from ttcrp.validators.naming.containers import spread_containers, with_containers
from ttcrp.validators.naming.requests import RequestSearch
from ttcrp.validators.naming.sites import with_sites
from ttcrp.validators.naming.trailers import spread_trailers, with_trailers
from ttcrp.validators.outline import framed, is_used
from ttcrp.validators.replay import Replay
from ttcrp.validators.scheduling import Schedule
from ttcrp.validators.verdict import Rule, UndecidedError, Verdict, Violation

DEFAULT_TIME_LIMIT_S = 60.0
_CUT_SHORT = (
    "no naming of the stops satisfies the rules, but the search for the nearest miss was cut "
    "short: another naming may have fewer violations"
)


def validate(
    instance: Instance,
    solution: Solution,
    *,
    container_stock: ContainerStock | str = "limited",
    time_limit_s: float = DEFAULT_TIME_LIMIT_S,
) -> Verdict:
    """Checks every rule and recomputes every figure.

    A solution that leaves out times, or the ids of requests, trailers or containers, is valid if
    some way of filling them in is. InputError is raised for a stop whose site is left open, and
    UndecidedError if the search for request ids is not over within `time_limit_s`, or the search
    for times that keep the driving limits finds none.
    """
    check_stops(sum(max(len(route.stops), 1) for route in solution.routes), instance)
    catalogue = Catalogue(instance, container_stock)
    solution = solution.on_clock(instance.clock)
    routes = [framed(route) for route in solution.routes if is_used(route)]
    routes = spread_trailers([spread_containers(route) for route in routes], catalogue)
    routes, deadline = with_sites(routes, catalogue), time.monotonic() + time_limit_s
    judged = partial(_judged, solution, catalogue=catalogue, deadline=deadline)
    if not any(is_anonymous(stop) for route in routes for stop in route.stops):
        return judged(routes)
    unserved = solution.claims.unserved_requests or ()
    search = RequestSearch(routes, catalogue, unserved, time_limit_s=time_limit_s)
    return _best_naming(search, judged, solution.claims)


def _best_naming(
    search: RequestSearch, judged: Callable[[Sequence[Route]], Verdict], claims: Claims
) -> Verdict:
    if guess := search.guess():
        with suppress(UndecidedError):
            verdict = judged(guess)
            broken = {violation.rule for violation in verdict.violations}
            if not broken or (broken == {Rule.CONTAINER_STOCK} and search.stock_use_is_fixed()):
                return verdict
    misses: list[Verdict] = []
    doubt = None
    while (fitting := search.exact()) is not None:
        try:
            verdict = judged(fitting)
        except UndecidedError as error:
            doubt = error
            search.rule_out(())
            continue
        if search.knows_every_rule and Rule.TIME_WINDOW in {v.rule for v in verdict.violations}:
            raise UndecidedError("undecided: the times span too many years for an exact search")
        if verdict.valid or search.knows_every_rule or _is_past_naming(verdict, claims):
            return verdict
        misses = [min([*misses, verdict], key=_fault_count)]
        search.rule_out(verdict.violations)
    if doubt:
        raise doubt
    verdict = min(misses or map(judged, search.nearest_misses()), key=_fault_count)
    return replace(verdict, notes=(*verdict.notes, _CUT_SHORT)) if search.cut_short else verdict


def _is_past_naming(verdict: Verdict, claims: Claims) -> bool:
    """Whether it has a fault that no other naming of the requests can mend."""
    broken = {violation.rule for violation in verdict.violations}
    is_untrue = Rule.CLAIM in broken and claims.cost in (None, verdict.cost)
    return is_untrue or bool(broken & {Rule.UNKNOWN_ID, Rule.ROAD})


def _fault_count(verdict: Verdict) -> int:
    return len(verdict.violations)


def _judged(
    stated: Solution, named: Sequence[Route], *, catalogue: Catalogue, deadline: float
) -> Verdict:
    """Of routes whose requests are named."""
    routes = with_containers(with_trailers(named, catalogue), catalogue)
    routes = [_with_drops(route, catalogue) for route in routes]
    schedule = Schedule(stated, routes, catalogue, deadline=deadline)
    replay, found = schedule.replay, tuple(schedule.violations)
    instance = replay.catalogue.instance
    unserved = len(replay.unserved_requests)
    truck_cost = len(instance.requests) * instance.longest_travel
    return Verdict(
        violations=found,
        unserved_requests=replay.unserved_requests,
        trucks=replay.trucks,
        distance_m=replay.distance_m,
        travel_s=replay.travel_s,
        travel=replay.travel,
        weighted_cost=3 * truck_cost * unserved + truck_cost * replay.trucks + replay.travel,
        duties=tuple(replay.duties()),
        stranded=unserved - len(replay.outsource_costs),
        bill=replay.bill,
        outings=replay.outings,
        late_stops=replay.late_stops,
        notes=(
            *_doubts_of_instance(replay, found),
            *_estimated_sites(replay),
            *schedule.notes,
        ),
        solution=Solution(
            routes=replay.with_stands_stated(),
            claims=Claims(
                unserved=unserved,
                trucks=replay.trucks,
                distance_m=replay.distance_m,
                travel_s=replay.travel_s,
                cost=replay.bill.cost if replay.bill else None,
                unserved_requests=replay.unserved_requests,
            ),
            instance_name=instance.name,
            instance_fingerprint=instance.fingerprint,
            clock=instance.clock,
        ),
    )


def _with_drops(route: Route, catalogue: Catalogue) -> Route:
    """A delivery that does not say whether it drops the trailer does as its request asks."""
    stops = list(route.stops)
    for number, stop in enumerate(stops):
        request = catalogue.request_at(stop) if stop.action is Action.DELIVERY else None
        if request and request.drop_trailer and stop.drop_trailer is None:
            stops[number] = replace(stop, drop_trailer=True)
    return replace(route, stops=tuple(stops))


def _estimated_sites(replay: Replay) -> Iterator[str]:
    visited = {step.stop.site for step in replay.steps}
    if sites := [s.id for s in replay.catalogue.instance.sites if s.estimated and s.id in visited]:
        yield f"distances and times to and from {listed(sites)} are estimates"


def _doubts_of_instance(replay: Replay, found: Sequence[Violation]) -> Iterator[str]:
    """Without a fingerprint, a solution of another instance can only be suspected."""
    stated, instance = replay.stated, replay.catalogue.instance
    if stated.instance_fingerprint is not None:
        return
    if stated.instance_name not in (None, instance.name):
        names = f"{quoted(stated.instance_name)}, but this one is {quoted(instance.name)}"
        yield f"the solution names its instance as {names}"
    telling = (Rule.UNKNOWN_ID, Rule.SITE, Rule.PAIRING, Rule.TIME_WINDOW)
    misfits = {(each.truck, each.stop) for each in found if each.rule in telling}
    stops = [(step.truck, step.number) for step in replay.doing(*CARGO_ACTIONS)]
    if (count := sum(stop in misfits for stop in stops)) > max(len(stops) / 2, 2):
        yield (
            f"{count:,} of {len(stops):,} pickups and deliveries do not fit: "
            "the solution was probably made for another instance"
        )
