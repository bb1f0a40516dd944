"""lns under the rules of real operations. `ttcrp.solve` has the validator pass every plan."""

import random
from dataclasses import replace
from datetime import date

import pytest

import ttcrp
from tests.builders import empty, instance, request, trailer, truck
from tests.exhaustive import optimum
from tests.tiny import tiny_operations
from ttcrp.problem import (
    DRIVING_PRESETS,
    Action,
    CalendarSpan,
    DrivingLimit,
    Feature,
    InputError,
    Link,
    ReturnDepot,
)
from ttcrp.problem.clock import Clock
from ttcrp.solver import algorithms
from ttcrp.solver.job import Job
from ttcrp.solver.objective import DEFAULT_OBJECTIVE, parse_objective
from ttcrp.solver.routing.limits import binding_limits

HOUR_S = 3600


def solved(problem, iterations=2_000):
    return ttcrp.solve(problem, iterations=iterations, schedule="earliest")


def stops_of(result, action):
    routes = result.solution.routes
    return [
        (route.truck, stop) for route in routes for stop in route.stops if stop.action is action
    ]


@pytest.mark.parametrize("seed", range(60))
def test_matches_exhaustive_search(seed):
    tiny = tiny_operations(seed, requests=3)
    assert ttcrp.solve(tiny, iterations=5_000).score == optimum(tiny)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rule", [Feature.DUTY_LIMITS, Feature.CALENDAR_LIMITS, Feature.NO_ROADS])
def test_matches_exhaustive_search_under_duties_calendars_and_missing_roads(rule, seed):
    tiny = tiny_operations(seed, requests=2, features={rule, Feature.OPENING_HOURS})
    assert ttcrp.solve(tiny, iterations=3_000).score == optimum(tiny)


@pytest.mark.parametrize("seed", range(12))
def test_any_mix_of_rules_is_obeyed_and_searching_pays(seed):
    rng = random.Random(seed)
    off = {"driving_limits": None, "share_two_leg": 0, "trailer_units": 2}
    recipe = {key: value for key, value in off.items() if rng.random() < 0.3}
    recipe |= {"preset": rng.choice(["operations", "haulier"])}
    problem = ttcrp.generate(60, recipe=recipe, seed=seed)
    stock = rng.choice(["limited", "unlimited"])
    built = ttcrp.solve(problem, iterations=0, container_stock=stock).score
    searched = ttcrp.solve(problem, iterations=3_000, workers=1 + seed % 2, container_stock=stock)
    assert searched.score < built


def test_a_valid_plan_under_every_rule_is_loaded_whole():
    problem = ttcrp.generate(80, recipe="operations")
    first = ttcrp.solve(problem, iterations=3_000)
    objective = parse_objective(DEFAULT_OBJECTIVE, problem)
    job = Job(instance=problem, objective=objective, initial=first.solution, iterations=0)
    assert algorithms.solve(job).score <= first.score


@pytest.mark.parametrize(("payload_kg", "trips"), [(20_000, 1), (19_999, 2)])
def test_two_boxes_share_a_trailer_up_to_the_last_kilogram(payload_kg, trips):
    boxes = [request(name, weight_kg=10_000) for name in ("A", "B")]
    travel = solved(instance(*boxes, payload_kg=payload_kg)).score.travel
    assert travel == 1_000 * (1 + 2 * trips)


def test_a_wait_is_stretched_into_the_rest_that_keeps_a_deadline():
    """Resting when the limit is reached, on the way to W1, would be 3 hours late."""
    box = request("A", pickup=(9 * HOUR_S, None), delivery=(None, 15 * HOUR_S), service_s=60)
    problem = instance(
        box,
        drives_s={("D1", "P1"): 3 * HOUR_S, ("P1", "W1"): 3 * HOUR_S},
        driving_limits=[DrivingLimit(drive_s=4 * HOUR_S, pause_s=8 * HOUR_S)],
    )
    ((_, pickup),) = stops_of(solved(problem), Action.PICKUP)
    assert pickup.start_s == 11 * HOUR_S


def test_a_break_is_made_a_rest_where_both_would_be_due():
    limits = [DrivingLimit(drive_s=400, pause_s=50), DrivingLimit(drive_s=500, pause_s=1_000)]
    box = request("A", pickup=(None, 1_700), service_s=0)
    problem = instance(box, drives_s={("D1", "P1"): 700}, driving_limits=limits)
    ((_, pickup),) = stops_of(solved(problem), Action.PICKUP)
    assert pickup.pauses_s == ((400, 1_400),)


def test_an_empty_goes_to_the_depot_that_is_open_and_takes_its_line():
    depots = [
        ReturnDepot(site="D1", lines=("MSC",)),
        ReturnDepot(site="D2"),
        ReturnDepot(site="P2"),
    ]
    problem = instance(
        request("A", "IE", line="ONE", delivery=(None, 1_000)),
        return_depots=depots,
        open_s={"D2": ((2_000, 3_000),)},
        drives_s={("W1", "P2"): 500},
    )
    ((_, delivery),) = stops_of(solved(problem), Action.DELIVERY)
    assert delivery.site == "P2"


def test_an_order_of_no_line_leaves_the_only_empty_of_a_line():
    problem = instance(
        request("any", "OE", pickup=(None, 100)),
        request("theirs", "OE", line="ONE", pickup=(5_000, None)),
        containers=[empty("near", line="ONE"), empty("far", "D2")],
    )
    taken = {stop.request: stop.container for _, stop in stops_of(solved(problem), Action.PICKUP)}
    assert taken == {"any": "far", "theirs": "near"}


def test_another_truck_collects_the_dropped_trailer_and_takes_it_home():
    problem = instance(
        request("full", "IF", drop=True, pickup=(None, 500)),
        request("back", "IE", follows=Link(request="full", wait_s=5_000)),
        trucks=[truck("early", until=1_000), truck("late", since=4_000)],
        trailers=[trailer("M1", returns=["D2"])],
    )
    result = solved(problem)
    assert [
        (name, stop.site, stop.trailer) for name, stop in stops_of(result, Action.RETURN_TRAILER)
    ] == [("late", "D2", "M1")]
    assert stops_of(result, Action.PICKUP)[1][1].start_s == 220 + 5_000


@pytest.mark.parametrize("stay", [True, False])
def test_neither_leg_is_served_if_the_second_cannot_be(stay):
    link = Link(request="full", wait_s=1_000, stay=stay)
    legs = request("full", "IF"), request("back", "IE", follows=link, pickup=(None, 1_219))
    assert solved(instance(*legs)).score.unserved == 2
    in_time = replace(legs[1], pickup=replace(legs[1].pickup, latest_s=1_220))
    assert solved(instance(legs[0], in_time)).score.unserved == 0


def test_boxes_on_trailers_need_no_other_trailer():
    problem = instance(
        request("A", "OF", ("W1", "P1"), trailer="MA"),
        request("B", "OF", ("W2", "P1"), trailer="MB"),
        trailers=[trailer("MA", "W1", ["D1"]), trailer("MB", "W2", ["D2"])],
    )
    result = solved(problem)
    assert result.score[:2] == (0, 1)
    assert not stops_of(result, Action.TAKE_TRAILER)


def test_no_truck_sets_off_for_an_order_before_it_is_known():
    late = request("A", known_from_s=500)
    ((_, pickup),) = stops_of(solved(instance(late)), Action.PICKUP)
    assert pickup.start_s == 600


@pytest.mark.parametrize("algorithm", ["ls", "has"])
def test_the_other_algorithms_refuse_a_rule_by_name(algorithm):
    problem = instance(request("A"), driving_limits=[DrivingLimit(drive_s=400, pause_s=50)])
    with pytest.raises(InputError, match=f"{algorithm} does not support driving limits"):
        ttcrp.solve(problem, algorithm=algorithm, iterations=1)


EU, VIETNAM = DRIVING_PRESETS["eu"], DRIVING_PRESETS["vietnam"]
MONDAY_S = 4 * 24 * HOUR_S


@pytest.mark.parametrize(("late_s", "unserved"), [(0, 0), (1, 1)])
def test_a_truck_sets_off_as_late_as_its_duty_needs(late_s, unserved):
    """The window at 08:00 and the delivery leave no time for a rest, before or between them."""
    delivery_s = 21 * HOUR_S - 110 + late_s
    box = request("A", pickup=(8 * HOUR_S, 8 * HOUR_S), delivery=(delivery_s, delivery_s))
    limits = [DrivingLimit(drive_s=9 * HOUR_S, pause_s=13 * HOUR_S, duty_s=13 * HOUR_S)]
    result = solved(instance(box, driving_limits=limits), 0)
    assert result.score.unserved == unserved
    assert [route.stops[1].departure_s for route in result.solution.routes] == [
        8 * HOUR_S - 100
    ] * (1 - unserved)


def test_a_duty_that_is_put_off_past_midnight_counts_in_the_new_day():
    """Begun at 23:00 it would be too long, and all of it on Monday is too much for a day."""
    box = request("A", pickup=(MONDAY_S + 2 * HOUR_S,) * 2, delivery=(None, MONDAY_S + 5 * HOUR_S))
    duty = DrivingLimit(drive_s=5 * HOUR_S, pause_s=11 * HOUR_S, duty_s=5 * HOUR_S)
    unserved = [
        solved(
            instance(
                box,
                trucks=[truck("T1", since=MONDAY_S - 3 * HOUR_S)],
                drives_s={("D1", "P1"): HOUR_S, ("P1", "W1"): 2 * HOUR_S + 1800},
                driving_limits=[duty, DrivingLimit(drive_s=hours * HOUR_S, per=CalendarSpan.DAY)],
            )
        ).score.unserved
        for hours in (4, 2)
    ]
    assert unserved == [0, 1]


@pytest.mark.parametrize(("zone", "hours"), [(None, 24), ("Europe/Berlin", 23)])
def test_a_truck_that_has_driven_its_day_stands_until_local_midnight(zone, hours):
    dawn_s = Clock(zone).midnight_s(date(2027, 3, 28))
    problem = instance(
        request("A"),
        trucks=[truck("T1", since=dawn_s)],
        drives_s={("D1", "P1"): 3 * HOUR_S},
        driving_limits=[DrivingLimit(drive_s=2 * HOUR_S, per=CalendarSpan.DAY)],
        time_zone=zone,
    )
    ((_, pickup),) = stops_of(solved(problem, 0), Action.PICKUP)
    assert pickup.pauses_s == ((dawn_s + 2 * HOUR_S, dawn_s + hours * HOUR_S),)


@pytest.mark.parametrize("limits", [EU, VIETNAM])
def test_the_presets_are_kept_over_weeks_and_from_a_past(limits):
    far = {("P1", "W1"): 7 * HOUR_S, ("W1", "P1"): 6 * HOUR_S}
    boxes = [request(f"R{number}", size=40, service_s=HOUR_S) for number in range(12)]
    problem = instance(*boxes, drives_s=far, trucks=[truck("T1")], driving_limits=limits)
    first = solved(problem, 100)
    assert first.score.unserved == 0
    for now_s in range(10 * HOUR_S, 400 * HOUR_S, 67 * HOUR_S):
        again = ttcrp.solve(problem, initial=first.solution, now_s=now_s, iterations=20)
        assert again.score == first.score


def test_limits_that_no_shift_can_break_are_left_out():
    def binding(hours):
        problem = instance(trucks=[truck("T1", until=hours * HOUR_S)], driving_limits=EU)
        return [(number, bool(each.duty_s)) for number, each in binding_limits(problem).items()]

    assert binding(4) == []
    assert binding(13) == [(0, False), (1, False)]
    assert binding(100) == [(0, False), (1, True)]


@pytest.mark.parametrize("algorithm", ["lns", "ls", "has"])
def test_a_pair_with_no_road_is_not_driven_though_no_window_forbids_it(algorithm):
    no_road = {("P1", "W1"): None, ("W2", "D1"): None}
    boxes = request("A"), request("B", sites=("P2", "W2")), request("C", sites=("P2", "P2"))
    problem = instance(*boxes)
    ids = [site.id for site in problem.sites]
    duration_s = [[no_road.get((a, b), 100 * (a != b)) for b in ids] for a in ids]
    problem = replace(problem, duration_s=duration_s)
    assert ttcrp.solve(problem, algorithm=algorithm, iterations=200).score == (0, 1, 5_000)
    alone = replace(problem, requests=boxes[:1])
    assert ttcrp.solve(alone, algorithm=algorithm, iterations=200).score == (1, 0, 0)


@pytest.mark.parametrize("algorithm", ["lns", "ls", "has"])
def test_the_first_plan_is_completed_however_short_the_limit(algorithm):
    problem = ttcrp.generate(1_000, recipe="published")
    assert ttcrp.solve(problem, algorithm=algorithm, time_limit_s=1e-6).score.unserved < 10
