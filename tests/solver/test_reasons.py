"""Each reason is given where it should be, and is true wherever it is given."""

import math
import re
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

from tests.builders import empty, instance, plan, request, trailer, truck
from tests.exhaustive import best_plan, servable_sets
from tests.tiny import tiny_operations
from ttcrp.formats.vocabulary import Language
from ttcrp.problem import Action, DrivingLimit, Link, ReturnDepot, SpeedProfile
from ttcrp.solver import UnservedReason as Why
from ttcrp.solver.reasons import explained, unserved_reasons
from ttcrp.validators import validate

CLASHING = [request(name, size=40, pickup=(200, 200)) for name in "AB"]
FAR_D2 = {pair: 900 for site in ("D1", "W1") for pair in ((site, "D2"), ("D2", site))}
ONE_EACH = {"trucks": [truck("T1")], "trailers": [trailer("M1")]}
LINE_DEPOTS = [ReturnDepot(site="D1", lines=("X",)), ReturnDepot(site="D2", lines=("Y",))]


def back(wait_s=0, **options):
    return request("back", "IE", follows=Link(request="A", wait_s=wait_s), **options)


def limited(deadline_s):
    """Neither leg needs a pause, but the two together do."""
    limits = [DrivingLimit(drive_s=150, pause_s=60)]
    return instance(request("A", delivery=(None, deadline_s)), driving_limits=limits)


def without_roads(pair, *requests):
    return instance(*requests, drives_s={tuple(pair.split()): math.inf})


def reasons_at_the_optimum(problem, stock="limited"):
    solution = best_plan(problem, stock)[1]
    return solution, unserved_reasons(problem, solution, stock)


@pytest.mark.parametrize(
    ("problem", "reasons"),
    [
        (instance(request("A", delivery=(0, 50))), [Why.WINDOWS]),
        (instance(request("A"), trucks=[truck("T1", until=319)]), [Why.SHIFT]),
        (instance(request("A"), open_s={"W1": ((0, 209),)}), [Why.OPENING_HOURS]),
        (limited(269), [Why.DRIVING_LIMITS]),
        (limited(270), []),
        (without_roads("P1 W1", request("A", delivery=(0, 50))), [Why.NO_ROAD]),
        (without_roads("W1 D1", request("A")), [Why.NO_ROAD]),
        (without_roads("W1 D1", request("A"), request("B", "OF")), []),
        (without_roads("P2 W2", request("A", delivery=(0, 50))), [Why.WINDOWS]),
        (instance(request("A", size=40), trailer_units=1), [Why.TOO_LONG]),
        (instance(request("A", weight_kg=11), payload_kg=10), [Why.TOO_HEAVY]),
        (instance(request("A", "OE", size=40)), [Why.NO_EMPTY]),
        (instance(request("A", "OE"), request("B", "OE")), [Why.NO_EMPTY]),
        (instance(request("A", "OE", line="X")), [Why.NO_EMPTY_OF_LINE]),
        (
            instance(
                *(request(name, "OE", line="X") for name in "AB"),
                containers=[empty("C1", line="X"), empty("C2")],
            ),
            [Why.NO_EMPTY_OF_LINE],
        ),
        (
            instance(
                *(request(name, "OE", ("D1", "W1")) for name in "AB"),
                containers=[empty("C1"), empty("C2", "D2")],
            ),
            [Why.NO_EMPTY_AT_DEPOT],
        ),
        (instance(request("A", "IE"), return_depots=()), [Why.NO_RETURN_DEPOT]),
        (
            instance(request("A", "IE", line="Z"), return_depots=LINE_DEPOTS),
            [Why.NO_RETURN_DEPOT_FOR_LINE],
        ),
        (
            instance(
                request("A", "IE", line="Y", delivery=(0, 500)),
                return_depots=LINE_DEPOTS,
                drives_s=FAR_D2,
            ),
            [Why.LINE_TOO_FAR],
        ),
        (
            instance(
                request("A", "IE", ("W1", "D2"), delivery=(0, 500)),
                return_depots=LINE_DEPOTS,
                drives_s=FAR_D2,
            ),
            [Why.NAMED_DEPOT_TOO_FAR],
        ),
        (instance(request("A"), back(weight_kg=2), payload_kg=1), [Why.OTHER_LEG, Why.TOO_HEAVY]),
        (instance(request("A", pickup=(0, 50)), back()), [Why.WINDOWS, Why.OTHER_LEG]),
        (instance(request("A"), back(500, pickup=(0, 719))), [Why.LEGS_CLASH] * 2),
        (instance(request("A"), trailers=()), [Why.NO_TRAILER]),
        (instance(request("A"), trucks=()), [Why.FLEET]),
        (instance(*CLASHING, trailers=[trailer("M1")]), [Why.NO_TRAILER]),
        (instance(*CLASHING, trucks=[truck("T1")]), [Why.FLEET]),
        # The idle truck comes too late, so a second trailer would not help.
        (
            instance(*CLASHING, **ONE_EACH | {"trucks": [truck("T1"), truck("T2", since=9000)]}),
            [Why.FLEET],
        ),
        (instance(*(request(name, drop=True) for name in "AB"), **ONE_EACH), [Why.NO_TRAILER]),
    ],
)
def test_an_unserved_request_gets_its_reason(problem, reasons):
    assert list(reasons_at_the_optimum(problem)[1].values()) == reasons


@pytest.mark.parametrize(("until_s", "reason"), [(640, Why.NO_TRAILER), (639, Why.FLEET)])
def test_a_truck_that_has_dropped_its_trailer_lacks_one_if_it_has_time_left(until_s, reason):
    problem = instance(
        request("A", drop=True),
        request("B"),
        **ONE_EACH | {"trucks": [truck("T1", until=until_s)]},
    )
    dropped = plan("T1: take M1, pickup A, delivery A @W1 start_s=210")
    assert unserved_reasons(problem, dropped, "limited") == {"B": reason}


def own(thing, **fields):
    return [replace(thing, **fields)]


SOON = request("A", delivery=(0, 300))
SLOW = [SpeedProfile(id="slow", steps=((0, 50),))]


@pytest.mark.parametrize(
    ("problem", "reason", "figures"),
    [
        (instance(request("A", delivery=(0, 90))), Why.WINDOWS, "W1.* 2.0 km.* 2 min after"),
        (
            instance(request("A", weight_kg=9), trailers=own(trailer("M1"), payload_kg=8)),
            Why.TOO_HEAVY,
            "9 kg, of 8",
        ),
        (
            instance(request("A", weight_kg=9), trucks=own(truck("T1"), payload_kg=7)),
            Why.TOO_HEAVY_FOR_TRUCKS,
            "9 kg, of 7",
        ),
        (
            instance(*own(SOON, trucks=("T2",)), trucks=[truck("T1"), truck("T2", since=120)]),
            Why.NO_ADMITTED_TRUCK,
            "admits T2.* 30 s after",
        ),
        (
            instance(SOON, trailers=own(trailer("M1"), available_from_s=600)),
            Why.TRAILERS_BOOKED,
            "M1 is free from 1970-01-01 00:10",
        ),
        (instance(SOON, speed_profiles=SLOW), Why.TRAFFIC, "2 min after"),
        (
            instance(SOON, trucks=own(truck("T1"), shifts_s=((0, 300), (5000, 6000)))),
            Why.SHIFT,
            "20 s after its shift ends",
        ),
    ],
)
def test_a_reason_gives_its_figures(problem, reason, figures):
    idle = plan()
    assert unserved_reasons(problem, idle, "limited") == {"A": reason}
    assert re.search(figures, explained(problem, idle, {"A": reason}, "limited")["A"])
    vietnamese = explained(problem, idle, {"A": reason}, "limited", language=Language.VIETNAMESE)
    assert not re.search(r"\b(it|the|at|is|of|min)\b", vietnamese["A"])


def test_an_order_that_did_not_fit_is_told_how_much_time_would_do():
    second = request("B", size=40, pickup=(100, 280))
    problem = instance(request("A", size=40, pickup=(100, 100)), second, trucks=[truck("T1")])
    one = validate(problem, plan("T1: take M1, pickup B, delivery B, return")).solution
    assert "40 s more would do" in explained(problem, one, {"A": Why.FLEET}, "limited")["A"]


def alone(problem, name):
    """The request and its other leg. Trailers under other boxes go with those boxes."""
    first = next(r.follows.request if r.follows else name for r in problem.requests if r.id == name)
    legs = [r for r in problem.requests if first in (r.id, r.follows and r.follows.request)]
    gone = {r.trailer for r in problem.requests if r not in legs}
    return replace(
        problem, requests=legs, trailers=[t for t in problem.trailers if t.id not in gone]
    )


def is_servable(problem, stock):
    """A single request has one truck and one trailer, with no other as a short cut."""
    if len(problem.requests) > 1:
        return any(servable_sets(problem, stock))
    (own,) = (request.trailer for request in problem.requests)
    trailers = [t for t in problem.trailers if own in (None, t.id)]
    return any(
        any(servable_sets(replace(problem, trucks=[lorry], trailers=[pulled]), stock))
        for lorry, pulled in product(problem.trucks, trailers)
    )


def liftings(problem):
    """The instance with one more rule lifted each time, and the reason that blames that rule."""

    def anywhere(request):
        end = {"OE": "pickup", "IE": "delivery"}.get(request.kind)
        if end is None or request.trailer:
            return request
        return replace(request, **{end: replace(getattr(request, end), site=None)})

    changes = {
        Why.DRIVING_LIMITS: lambda p: {"driving_limits": ()},
        Why.OPENING_HOURS: lambda p: {"sites": [replace(s, open_s=None) for s in p.sites]},
        Why.NAMED_DEPOT_TOO_FAR: lambda p: {"requests": list(map(anywhere, p.requests))},
        Why.LINE_TOO_FAR: lambda p: {"requests": [replace(r, line=None) for r in p.requests]},
        Why.SHIFT: lambda p: {"trucks": [replace(t, available_until_s=None) for t in p.trucks]},
        Why.WINDOWS: lambda p: {},
    }
    for reason, change in changes.items():
        lifted = replace(problem, **change(problem))
        yield reason, problem, lifted
        problem = lifted


def check(problem, stock, solution, name, reason, tally):
    own = alone(problem, name)
    stops = [stop for route in solution.routes for stop in route.stops]
    if reason in (Why.NO_EMPTY, Why.NO_EMPTY_OF_LINE, Why.NO_EMPTY_AT_DEPOT):
        (wanted,) = (r for r in own.requests if r.id == name)
        left = [c for c in problem.containers if c.id not in {stop.container for stop in stops}]
        left = [c for c in left if c.size == wanted.size]
        left = [c for c in left if reason is Why.NO_EMPTY or wanted.line in (None, c.line)]
        assert not [
            c for c in left if reason is not Why.NO_EMPTY_AT_DEPOT or c.depot == wanted.pickup.site
        ]
    elif reason is Why.NO_TRAILER:
        taken = {stop.trailer for stop in stops if stop.action is Action.TAKE_TRAILER}
        assert {t.id for t in problem.trailers} <= taken | {r.trailer for r in problem.requests}
    elif reason is Why.FLEET:
        tally["unexplained"] += len(own.requests) == 1 and not is_servable(own, stock)
    elif reason is not Why.OTHER_LEG:
        assert not is_servable(own, stock)
        for blamed, before, after in liftings(own) if len(own.requests) == 1 else ():
            if blamed is reason:
                assert not is_servable(before, stock)
                tally["blamed"] += reason is not Why.WINDOWS
                if reason is Why.NAMED_DEPOT_TOO_FAR:
                    after = replace(after, requests=[replace(r, line=None) for r in after.requests])
                is_alone = reason is Why.WINDOWS or is_servable(after, stock)
                tally["not alone to blame"] += not is_alone


def test_every_reason_that_is_given_is_true():
    tally = Counter()
    for seed in range(26, 106):
        problem, stock = tiny_operations(seed, requests=3), "limited" if seed % 5 else "unlimited"
        problem = replace(problem, trucks=problem.trucks[:2])
        solution, reasons = reasons_at_the_optimum(problem, stock)
        for name, reason in reasons.items():
            tally[reason] += 1
            if reason is Why.OTHER_LEG:
                (other,) = (r.id for r in alone(problem, name).requests if r.id != name)
                assert reasons[other] not in (Why.OTHER_LEG, Why.FLEET), seed
            try:
                check(problem, stock, solution, name, reason, tally)
            except AssertionError as error:
                raise AssertionError(f"seed {seed}: {name}: {reason}") from error
    assert tally["not alone to blame"] == 0 < tally["blamed"]
    assert tally["unexplained"] <= tally[Why.FLEET] / 5
    assert sum(bool(tally[reason]) for reason in Why) >= 11
