"""Completing bare lists. The validator judges what comes out."""

import random
from contextlib import suppress
from dataclasses import replace

import pytest

import ttcrp
from benchmarks.completing import bare
from tests.builders import empty, instance, plan, request, trailer, truck
from tests.tiny import tiny_operations
from tests.tiny_days import tiny_day
from ttcrp.problem import Action, DrivingLimit, InputError, Link
from ttcrp.solver.routing.completing import complete


def completed(problem, lists):
    verdict = ttcrp.validate(problem, complete(problem, lists))
    assert verdict.valid, verdict.violations
    assert bare(verdict.solution).routes == bare(lists).routes
    return verdict


def named(verdict, action, field):
    stops = (stop for route in verdict.solution.routes for stop in route.stops)
    return [getattr(stop, field) for stop in stops if stop.action is action]


@pytest.mark.parametrize("seed", range(40))
def test_the_lists_of_a_good_plan_are_completed_at_no_loss(seed):
    problem = tiny_operations(seed)
    found = ttcrp.solve(problem, iterations=300, schedule="earliest")
    assert completed(problem, bare(found.solution)).travel <= found.score.travel
    assert completed(problem, found.solution).travel == found.score.travel


@pytest.mark.parametrize("seed", range(20))
def test_a_shuffled_list_is_refused_or_comes_out_valid(seed):
    problem = tiny_operations(seed)
    lists = bare(ttcrp.solve(problem, iterations=0).solution)
    shuffle = random.Random(seed).sample
    routes = [replace(r, stops=tuple(shuffle(r.stops, len(r.stops)))) for r in lists.routes]
    with suppress(InputError):
        completed(problem, replace(lists, routes=tuple(routes)))


@pytest.mark.parametrize("seed", [*range(15), 249])  # 249 needs a short cut under driving limits
def test_lists_are_completed_under_equipment_shifts_money_and_speeds(seed):
    problem = tiny_day(seed)
    found = ttcrp.solve(problem, iterations=100)
    assert completed(problem, bare(found.solution)).unserved == found.score.unserved


def test_a_park_of_the_list_is_kept_and_another_is_added_where_a_shift_ends():
    problem = instance(
        *(request(name) for name in "ABC"),
        trucks=[replace(truck("T1"), shifts_s=((0, 700), (1000, 1400)))],
    )
    lists = plan("T1: pickup A, delivery A, park, pickup B, delivery B, pickup C, delivery C")
    stops = ttcrp.validate(problem, complete(problem, lists)).solution.routes[0].stops
    assert ttcrp.validate(problem, complete(problem, lists)).valid
    assert [stop.request or "park" for stop in stops[2:-2]] == [*"AA", "park", *"BB", "park", *"CC"]


def test_the_near_empty_goes_to_the_request_that_cannot_wait():
    problem = instance(
        request("A", "OE"),
        request("B", "OE", delivery=(None, 150)),
        containers=[empty("near"), empty("far", "D2")],
    )
    verdict = completed(problem, plan("T1: pickup A, delivery A", "T2: pickup B, delivery B"))
    assert named(verdict, Action.PICKUP, "container") == ["far", "near"]


def test_a_stated_trailer_and_empty_are_kept():
    problem = instance(request("A", "OE"), request("B"), containers=[empty("C1"), empty("C2")])
    lists = plan("T1: pickup B, delivery B", "T2: take M1, pickup A container=C2, delivery A")
    verdict = completed(problem, lists)
    assert named(verdict, Action.TAKE_TRAILER, "trailer") == ["M2", "M1"]
    assert named(verdict, Action.PICKUP, "container") == [None, "C2"]


def test_a_first_leg_drops_the_trailer_that_its_second_can_take_home_in_time():
    problem = instance(
        request("full", drop=True),
        request("back", "IE", follows=Link(request="full")),
        trucks=[truck("T1"), truck("T2", until=1_000)],
        trailers=[trailer("near", returns=["P2"]), trailer("far", "D2", ["D1"])],
        drives_s={("D1", "P2"): 900},
    )
    lists = plan("T1: pickup full, delivery full", "T2: pickup back, delivery back")
    assert named(completed(problem, lists), Action.TAKE_TRAILER, "trailer") == ["far"]


LIMITS = [DrivingLimit(drive_s=150, pause_s=1_000)]


@pytest.mark.parametrize(
    ("routes", "fields", "message"),
    [
        (["T1: delivery A, pickup A"], {}, r"stop 1 \(delivery of A\).*not aboard"),
        (["T1: pickup A"], {}, "stop 1 .*never delivers"),
        (["T1: pickup A, pickup B, delivery A, delivery B"], {}, "stop 2 .*3 units"),
        (["T1: pickup A, delivery A", "T2: pickup A, delivery A"], {}, "T2.*twice"),
        (["T9: pickup A, delivery A"], {}, "truck T9"),
        (["T1: pickup Z, delivery Z"], {}, "stop 1 .*no request"),
        (["T1: pickup A @P2, delivery A"], {}, "cannot use 'P2'"),
        (["T1: pickup B, delivery B, pickup A, delivery A"], {}, "stop 4 .*00:07:10.*00:05:00"),
        (["T1: pickup A, delivery A"], {"driving_limits": LIMITS}, "stop 2 .*driving limits"),
        (["T1: pickup A, park @D2, delivery A"], {}, "stop 2 .*no yard"),
        (["T1: pickup A, park, delivery A"], {}, "stop 3 .*its park"),
        (["T1: pickup A, delivery A"], {"trailers": []}, "stop 1 .*no trailer"),
        (
            ["T1: pickup A, delivery A", "T2: pickup B, delivery B"],
            {"trailers": [trailer("M1")]},
            "stop 1 .*every trailer",
        ),
    ],
)
def test_the_stop_that_cannot_be_had_is_named_with_the_reason(routes, fields, message):
    problem = instance(request("A", delivery=(None, 300)), request("B", size=40), **fields)
    with pytest.raises(InputError, match=message):
        complete(problem, plan(*routes))


def test_legs_that_wait_for_each_other_are_refused():
    legs = request("full"), request("back", "IE", follows=Link(request="full"))
    lists = plan("T1: pickup back, delivery back, pickup full, delivery full")
    with pytest.raises(InputError, match="wait for each other"):
        complete(instance(*legs), lists)
