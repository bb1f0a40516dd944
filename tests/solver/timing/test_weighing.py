"""Schedules under prices, shifts and speeds, and the steady one."""

from dataclasses import replace
from functools import cache

import pytest

from tests.builders import instance, plan, request, truck
from tests.solver.timing.test_schedules import passed
from tests.solver.timing.timed_plans import timed_plan
from ttcrp.problem import DRIVING_PRESETS, Action, Costs, Link, SpeedProfile, Zone
from ttcrp.solver.hours import OFF_DUTY, visit_at
from ttcrp.solver.job import Past
from ttcrp.solver.timing import scheduled
from ttcrp.solver.ways import Ways
from ttcrp.validators import validate

HOUR, DAY = 3600, 86_400
ALL = {"money": True, "shifts": True, "speeds": True, "hours": True}
RULES = [
    {"money": True, "hours": True},
    {"money": True, "shifts": True},
    {"money": True, "speeds": True},
    {"shifts": True, "speeds": True, "limits": 2},
    {"limits": 2, "links": True, "releases": True},
    ALL | {"links": True, "releases": True},
    ALL | {"limits": 2, "duty": True, "calendar": True, "links": True, "releases": True},
]


def work_of(solution):
    return [
        [(stop.action, stop.site, stop.request) for stop in route.stops if stop.action != "park"]
        for route in solution.routes
    ]


@pytest.mark.parametrize("rules", RULES, ids=lambda rules: "+".join(rules))
def test_a_valid_plan_stays_valid_keeps_its_past_and_gets_no_dearer(rules):
    for seed in range(16):
        problem, before = timed_plan(seed, trucks=2, requests=2, **rules)
        before, done = passed(problem, before), seed % 6 + 2 if seed % 3 else 0
        past = Past.of(problem, before, 0, {route.truck: done for route in before.routes if done})
        is_steady, detours = seed % 4 == 0, seed % 2 == 1
        after = scheduled(problem, before, past, steady=is_steady, detours=detours)
        old, new = validate(problem, before), validate(problem, after)
        assert not new.violations, seed
        assert work_of(after) == work_of(before)
        assert is_steady or new.cost <= old.cost, seed
        assert detours or new.travel == old.travel, seed
        for was, now in zip(before.routes, after.routes, strict=True):
            assert now.stops[: max(done - 1, 0)] == was.stops[: max(done - 1, 0)]


def least_for_time(problem, route, horizon_s):
    """By trying every second at which the truck could leave its yard, with the parks as given."""
    ways, requests = Ways(problem), {each.id: each for each in problem.requests}
    shifts_s = problem.trucks[0].shifts_s or [(0, horizon_s)]
    free_s = problem.trailers[0].available_from_s or 0

    @cache
    def from_yard(first, ready_s):
        if first + 1 == len(route.stops):
            return 0
        costs = [outing(first, leaves_s) for leaves_s in range(ready_s, horizon_s)]
        return min(costs, default=float("inf"))

    @cache
    def outing(first, leaves_s):
        time_s, cost = leaves_s, 0
        for number in range(first + 1, len(route.stops)):
            before, stop = route.stops[number - 1 : number + 1]
            time_s = ways.between(before.site, stop.site).arrival_s(time_s)
            if stop.action in OFF_DUTY:
                if not any(a <= leaves_s and time_s <= b for a, b in shifts_s):
                    return float("inf")
                paid = problem.costs.per_hour // HOUR * (time_s - leaves_s)
                return cost + paid + from_yard(number, time_s)
            visit, site = visit_at(stop, problem, requests), problem.site_index[stop.site]
            time_s = max(time_s, visit.earliest_s or 0, free_s)
            hours = problem.sites[site].open_s or [(0, horizon_s)]
            time_s = next((max(time_s, a) for a, b in hours if time_s <= b), horizon_s + 1)
            if time_s > (horizon_s if visit.latest_s is None else visit.latest_s):
                return float("inf")
            if visit.due_s is not None:
                cost += visit.per_late_hour // HOUR * max(time_s - visit.due_s, 0)
            time_s += visit.service_s
        raise AssertionError("the route has no end")

    return from_yard(0, 0)


@pytest.mark.parametrize("rules", [*RULES[:3], ALL], ids=lambda rules: "+".join(rules))
def test_no_other_times_are_cheaper(rules):
    for seed in range(12):
        problem, before = timed_plan(seed, **rules)
        after = scheduled(problem, before, detours=True)
        bill, given = validate(problem, after).bill, validate(problem, before).bill
        for route, other in ((after.routes[0], bill), (before.routes[0], given)):
            fixed = other.cost - other["time"].amount - other["lateness"].amount
            assert bill.cost <= fixed + least_for_time(problem, route, 160), seed


def hours_of(problem, route, **options):
    after = passed(problem, scheduled(problem, passed(problem, plan(route)), **options))
    return [(s.action.value, s.start_s / HOUR) for s in after.routes[0].stops], after.routes[
        0
    ].stops


def appointment(name, day, **options):
    return request(
        name, delivery=(day * DAY + 8 * HOUR, day * DAY + 9 * HOUR), service_s=0, **options
    )


def roads_s(yard_s):
    """An hour between the port and the warehouse."""
    one_way = {("D1", "P1"): yard_s, ("P1", "W1"): HOUR, ("D1", "W1"): HOUR + yard_s}
    return one_way | {(b, a): length_s for (a, b), length_s in one_way.items()}


TWO_DAYS = "T1: take M1, pickup A, delivery A, pickup B, delivery B, return"


def test_a_steady_truck_aims_at_the_beginning_of_an_appointment_and_waits_in_its_yard():
    problem = instance(appointment("A", 0), appointment("B", 4), drives_s=roads_s(360))
    times, stops = hours_of(problem, TWO_DAYS, steady=True, detours=True)
    assert [hour for action, hour in times if action == "delivery"] == [8, 104]
    (park,) = (stop for stop in stops if stop.action is Action.PARK)
    assert park.start_s < 12 * HOUR < 102 * HOUR <= park.departure_s


@pytest.mark.parametrize(("yard_s", "detours"), [(360, False), (2 * HOUR, True)])
def test_a_night_in_the_yard_is_not_worth_every_detour(yard_s, detours):
    problem = instance(appointment("A", 0), appointment("B", 1), drives_s=roads_s(yard_s))
    assert "park" not in dict(hours_of(problem, TWO_DAYS, steady=True, detours=detours)[0])


def test_a_steady_truck_comes_early_to_an_appointment_with_no_room():
    exact = request("A", delivery=(9 * HOUR, 9 * HOUR), service_s=0)
    route = "T1: take M1, pickup A, delivery A, return"
    delivery = hours_of(instance(exact, drives_s=roads_s(0)), route, steady=True)[1][3]
    assert 10 * 60 < delivery.start_s - delivery.arrival_s < 30 * 60


def test_a_steady_driver_rests_at_night():
    free = [request(name, service_s=HOUR) for name in "ABCDEFG"]
    problem = instance(*free, drives_s=roads_s(0), driving_limits=DRIVING_PRESETS["vietnam"])
    work = ", ".join(f"pickup {each.id}, delivery {each.id}" for each in free)
    times, _ = hours_of(problem, f"T1: take M1, {work}, return", steady=True)
    assert all(6 <= hour % 24 <= 22 for _, hour in times)


def test_a_truck_waits_out_a_ban_in_its_yard_unless_that_makes_it_late():
    ban = SpeedProfile(id="ban", steps=((6 * HOUR, 0), (21 * HOUR, 100)))
    problem = instance(
        request("A", pickup=(6 * HOUR, None), service_s=0),
        drives_s=roads_s(0),
        costs=Costs(per_hour=60),
        speed_profiles=[SpeedProfile(id="free"), ban],
    )
    zone = Zone(profile="ban", inside_s=900)
    zoned = [replace(site, zone=zone if site.id == "W1" else None) for site in problem.sites]
    problem, route = replace(problem, sites=zoned), "T1: take M1, pickup A, delivery A, return"
    assert hours_of(problem, route, detours=True)[0][0] == ("start", 20.25)
    rushed = request("A", pickup=(6 * HOUR, 7 * HOUR), service_s=0)
    delivery = hours_of(replace(problem, requests=[rushed]), route)[1][3]
    assert delivery.start_s == 21.25 * HOUR
    assert delivery.pauses_s in ((), ((7.75 * HOUR, 21 * HOUR),))


def test_a_box_is_handed_over_later_if_that_saves_paid_waiting():
    problem = instance(
        request("R1"),
        request("R2", "IE", follows=Link(request="R1", wait_s=50)),
        request("R3", pickup=(2000, None)),
        trucks=[truck("T1"), truck("T2")],
        costs=Costs(per_hour=HOUR, per_outing=10**6),
    )
    first = "T1: take M1, pickup R1, delivery R1, pickup R3, delivery R3, return"
    before = passed(problem, plan(first, "T2: take M2, pickup R2, delivery R2, return"))
    after = scheduled(problem, before, detours=True)
    assert validate(problem, after).waiting_s == 0
