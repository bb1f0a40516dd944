from dataclasses import replace

import pytest

from tests.builders import instance, plan, request
from tests.solver.timing.brute_force import best_merit, merit
from tests.solver.timing.timed_plans import timed_plan
from ttcrp.formats.notes import InputWarning
from ttcrp.problem import Action, CalendarSpan, DrivingLimit, Link
from ttcrp.solver.job import Past
from ttcrp.solver.timing import scheduled
from ttcrp.validators import validate

RULES = [
    {},
    {"hours": True},
    {"limits": 1},
    {"limits": 3, "hours": True},
    {"links": True},
    {"hours": True, "releases": True},
    {"limits": 2, "hours": True, "links": True, "releases": True},
    {"limits": 2, "duty": True, "hours": True},
    {"limits": 1, "calendar": True},
    {"limits": 2, "duty": True, "calendar": True, "hours": True, "links": True, "releases": True},
]


def passed(problem, solution):
    verdict = validate(problem, solution)
    assert not verdict.violations
    return verdict.solution


def order_of(solution):
    return [[(s.action, s.site, s.request) for s in route.stops] for route in solution.routes]


@pytest.mark.parametrize("rules", RULES, ids=str)
def test_a_valid_plan_stays_valid_and_no_truck_leaves_sooner_or_ends_later(rules):
    for seed in range(60):
        problem, before = timed_plan(seed, trucks=3, requests=3, **rules)
        after = passed(problem, scheduled(problem, passed(problem, before)))
        assert order_of(after) == order_of(before)
        for old, new in zip(before.routes, after.routes, strict=True):
            assert new.stops[0].departure_s >= old.stops[0].start_s
            assert new.stops[-1].start_s <= old.stops[-1].start_s


@pytest.mark.parametrize("rules", RULES[:4], ids=str)
def test_no_other_times_leave_later_or_wait_less_with_a_load(rules):
    for seed in range(25):
        problem, before = timed_plan(seed, **rules)
        (route,) = scheduled(problem, before).routes
        assert merit(problem, route)[:2] == best_merit(problem, before.routes[0])[:2], seed


@pytest.mark.parametrize("rules", RULES, ids=str)
def test_what_has_begun_keeps_its_times_and_its_drivers_hours(rules):
    for seed in range(40):
        problem, before = timed_plan(seed, trucks=2, requests=3, **rules)
        before, done = passed(problem, before), 2 + seed % 8
        begun = {route.truck: done for route in before.routes}
        after = passed(problem, scheduled(problem, before, Past.of(problem, before, 0, begun)))
        for old, new in zip(before.routes, after.routes, strict=True):
            assert new.stops[: done - 1] == old.stops[: done - 1]
            assert replace(new.stops[done - 1], departure_s=None) == replace(
                old.stops[done - 1], departure_s=None
            )


def starts_s(problem, *routes):
    after = passed(problem, scheduled(problem, passed(problem, plan(*routes))))
    return [[stop.start_s for stop in route.stops] for route in after.routes], after


@pytest.mark.parametrize("limits", [[], [DrivingLimit(drive_s=400, pause_s=50)]])
def test_a_truck_does_not_set_off_for_an_order_that_is_not_yet_known(limits):
    second = request("R2", known_from_s=500, delivery=(1000, None))
    problem = instance(request("R1", pickup=(0, 100)), second, driving_limits=limits)
    route = "T1: take M1, pickup R1, delivery R1, pickup R2, delivery R2, return"
    (starts,), after = starts_s(problem, route)
    assert (after.routes[0].stops[3].departure_s, starts[4]) == (500, 890)


def test_a_truck_that_must_wait_does_so_before_it_loads():
    problem = instance(request("R1", pickup=(0, 100)), request("R2", delivery=(1000, None)))
    route = "T1: take M1, pickup R1, delivery R1, pickup R2, delivery R2, return"
    assert starts_s(problem, route)[0] == [[0, 0, 100, 210, 890, 1000, 1110, 1110]]


def test_a_rest_is_taken_at_a_site_where_it_costs_nothing():
    limits = [DrivingLimit(drive_s=250, pause_s=50)]
    _, after = starts_s(
        instance(request("R1"), driving_limits=limits),
        "T1: take M1, pickup R1, delivery R1, return pauses_s=270-320",
    )
    stops = after.routes[0].stops
    assert not any(stop.pauses_s for stop in stops)
    pickup, delivery = (stop for stop in stops if stop.action in (Action.PICKUP, Action.DELIVERY))
    assert (delivery.start_s - pickup.start_s, stops[-1].start_s) == (110, 370)


def test_a_truck_leaves_late_because_the_one_that_takes_over_its_box_can():
    problem = instance(
        request("R1"),
        request("R2", "IE", follows=Link(request="R1", wait_s=50), delivery=(1000, None)),
        request("R3", pickup=(2000, None)),
    )
    first = "T1: take M1, pickup R1, delivery R1, pickup R3, delivery R3, return"
    (one, two), _ = starts_s(problem, first, "T2: take M2, pickup R2, delivery R2, return")
    assert (one[0], one[3], two[2]) == (620, 830, 890)


def test_routes_that_there_is_no_time_for_keep_their_valid_times():
    problem, before = timed_plan(3, trucks=3, limits=2)
    with pytest.warns(InputWarning, match="3 routes"):
        assert scheduled(problem, before, time_limit_s=-1) == before


def test_the_rest_before_a_duty_is_drawn_out_so_that_the_duty_holds_no_waiting():
    """R2 and the way home take 320 s, which one duty holds only if the driver wakes up late."""
    limits = [DrivingLimit(drive_s=300, pause_s=600, duty_s=330)]
    first = request("R1", pickup=(0, 100), delivery=(260, 260))
    problem = instance(first, request("R2", pickup=(1200, None)), driving_limits=limits)
    route = "T1: take M1, pickup R1, delivery R1 departure_s=1100, pickup R2, delivery R2, return"
    (starts,), after = starts_s(problem, route)
    assert (after.routes[0].stops[3].departure_s, starts[-1]) == (1100, 1420)


def test_a_truck_waits_for_midnight_at_a_site_and_not_on_the_road():
    limits = [DrivingLimit(drive_s=250, per=CalendarSpan.DAY)]
    problem = instance(request("R1", delivery=(0, 210)), driving_limits=limits)
    route = "T1: take M1, pickup R1, delivery R1, return pauses_s=270-86400"
    stops = starts_s(problem, route)[1].routes[0].stops
    assert (stops[3].departure_s, stops[4].pauses_s, stops[4].start_s) == (86_350, (), 86_450)
