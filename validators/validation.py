"""From a solution as stated to a verdict: complete it, then apply every rule."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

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
from ttcrp.validators.handovers import Precedence
from ttcrp.validators.naming.containers import spread_containers, with_containers
from ttcrp.validators.naming.requests import RequestSearch
from ttcrp.validators.naming.sites import with_sites
from ttcrp.validators.naming.trailers import spread_trailers, with_trailers
from ttcrp.validators.outline import framed, is_used
from ttcrp.validators.replay import Replay
from ttcrp.validators.rests.route import stated_stints
from ttcrp.validators.rests.search import with_rests
from ttcrp.validators.rules import violations
from ttcrp.validators.timeline import earliest_schedule
from ttcrp.validators.verdict import Rule, UndecidedError, Verdict, Violation

DEFAULT_TIME_LIMIT_S = 60.0
_EARLIEST = "no times are stated, so the earliest schedule was checked"
_NO_PAUSES = (
    "no pauses are stated, so each leg is driven without a break from its departure; "
    "state them, or leave out the times to have them filled in"
)
_WITHOUT_RESTS = f"{_EARLIEST}; it leaves out the rests that the driving limits call for"
_RESTS_ADDED = "where no times are stated, rests were added to keep the driving limits"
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
    routes = with_trailers(with_sites(routes, catalogue), catalogue)
    if not any(is_anonymous(stop) for route in routes for stop in route.stops):
        return _judged(solution, routes, catalogue, time.monotonic() + time_limit_s)

    unserved = solution.claims.unserved_requests or ()
    search = RequestSearch(routes, catalogue, unserved, time_limit_s=time_limit_s)
    if guess := search.guess():
        verdict = _judged(solution, guess, catalogue)
        broken = {violation.rule for violation in verdict.violations}
        if not broken or (broken == {Rule.CONTAINER_STOCK} and search.stock_use_is_fixed()):
            return verdict
    if (fitting := search.exact()) is None:
        misses = [_judged(solution, named, catalogue) for named in search.nearest_misses()]
        verdict = min(misses, key=lambda miss: len(miss.violations))
        return _noted(verdict, _CUT_SHORT) if search.cut_short else verdict
    verdict = _judged(solution, fitting, catalogue)
    if any(violation.rule is Rule.TIME_WINDOW for violation in verdict.violations):
        raise UndecidedError("undecided: the times span too many years for an exact search")
    return verdict


def _judged(
    stated: Solution, named: Sequence[Route], catalogue: Catalogue, deadline: float = math.inf
) -> Verdict:
    """Judges the earliest schedule or, if that only lacks rests, one that has them."""
    routes = [_with_drops(route, catalogue) for route in with_containers(named, catalogue)]
    precedence = Precedence(routes, catalogue)

    def replayed(timed: Sequence[Route]) -> Replay:
        completed = earliest_schedule(timed, precedence, catalogue)
        return Replay(stated, completed, precedence.circular, catalogue)

    replay = replayed(routes)
    verdict = _verdict(replay)
    if not any(violation.rule is Rule.DRIVING_TIME for violation in verdict.violations):
        return _noted(verdict, _EARLIEST) if _states_no_times(stated) else verdict
    # Where times are left out there may be room for rests, so only the other breaches are proved.
    replay.stints = list(stated_stints(routes, replay))
    if not (verdict := _verdict(replay)).valid:
        if _states_no_times(stated):
            return _noted(verdict, _WITHOUT_RESTS)
        overdrives = any(violation.rule is Rule.DRIVING_TIME for violation in verdict.violations)
        pauses = any(stop.pauses_s for route in routes for stop in route.stops)
        return _noted(verdict, _NO_PAUSES) if overdrives and not pauses else verdict
    rested = with_rests(routes, replay.completed, precedence, catalogue, deadline)
    if not (verdict := _verdict(replayed(rested))).valid:
        raise UndecidedError(
            f"undecided: the times that were found break a rule ({verdict.violations[0]})",
            mend="State the times and pauses.",
        )
    return _noted(verdict, _RESTS_ADDED)


def _verdict(replay: Replay) -> Verdict:
    instance = replay.catalogue.instance
    found = tuple(violations(replay))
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


def _states_no_times(stated: Solution) -> bool:
    """It is said aloud, in case the times were there under a column that was not recognised."""
    stops = [stop for route in stated.routes for stop in route.stops]
    return {(stop.arrival_s, stop.start_s, stop.departure_s) for stop in stops} == {(None,) * 3}


def _noted(verdict: Verdict, note: str) -> Verdict:
    return replace(verdict, notes=(*verdict.notes, note))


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
