"""Limits on duty and by the calendar, pairs with no road, and local time: each by one second."""

from dataclasses import replace
from datetime import datetime

import pytest

from tests.builders import instance, plan, request, truck
from ttcrp.problem import NO_ROAD, CalendarSpan, Claims, Clock, DrivingLimit
from ttcrp.validators import validate

HOUR = 3600
BERLIN = "Europe/Berlin"


def one_leg(drive_s, *limits, service_s=0, **fields):
    drives_s = {("D1", "P1"): 0, ("P1", "W1"): drive_s, ("W1", "D1"): 0}
    box = request("A", service_s=service_s)
    return instance(box, drives_s=drives_s, driving_limits=limits, **fields)


def timed(pickup_s, delivery_s, pauses=""):
    return plan(
        f"T1: start start_s=0, take M1 start_s=0, pickup A start_s={pickup_s},"
        f" delivery A start_s={delivery_s} {pauses and 'pauses_s='}{pauses},"
        f" return start_s={delivery_s + 10}, end start_s={delivery_s + 10}"
    )


def found(world, solution):
    return [(v.rule, v.stop, v.amount) for v in validate(world, solution).violations]


@pytest.mark.parametrize(
    ("service_counts", "delivery_s", "pauses", "expected"),
    [
        (False, 1140, "", []),
        (False, 1141, "", [(3, 1)]),
        (False, 1209, "", [(3, 69)]),
        (False, 1210, "", []),
        (False, 1300, "1050-1091", [(3, 1)]),
        (False, 1300, "1050-1090", []),
        (False, 1400, "1050-1150", []),
        (True, 1209, "", []),
        (True, 1209, "1050-1100", []),
        (True, 1209, "1050-1101", [(3, 1)]),
    ],
)
def test_duty_runs_from_the_first_work_to_the_last(service_counts, delivery_s, pauses, expected):
    limit = DrivingLimit(drive_s=100, pause_s=100, duty_s=150, service_counts=service_counts)
    world = one_leg(100, limit, service_s=10)
    breaches = [("driving-time", *each) for each in expected]
    assert found(world, timed(1000, delivery_s, pauses)) == breaches


@pytest.mark.parametrize("zone", [None, BERLIN, "America/Havana", "Asia/Kathmandu"])
@pytest.mark.parametrize("day", [(2027, 3, 15), (2027, 3, 29), (2027, 11, 1), (2027, 11, 8)])
@pytest.mark.parametrize("per", [CalendarSpan.DAY, CalendarSpan.WEEK])
def test_a_leg_counts_into_the_span_of_each_second(zone, day, per):
    world = one_leg(200, DrivingLimit(drive_s=100, per=per), time_zone=zone)
    monday_s = world.clock.to_seconds(datetime(*day))
    assert found(world, timed(monday_s - 100, monday_s + 100)) == []
    for left_s in (monday_s - 101, monday_s - 99):
        assert found(world, timed(left_s, monday_s + 101)) == [("driving-time", 3, 1)]


@pytest.mark.parametrize(("day", "hours"), [((2027, 3, 28), 23), ((2027, 10, 31), 25)])
def test_a_day_on_which_the_clocks_change_is_not_24_hours(day, hours):
    world = one_leg(101, DrivingLimit(drive_s=100, per=CalendarSpan.DAY), time_zone=BERLIN)
    left_s = world.clock.to_seconds(datetime(*day))

    def resuming(after_s):
        return timed(left_s, left_s + 26 * HOUR, f"{left_s + 100}-{left_s + after_s}")

    assert found(world, resuming(hours * HOUR)) == []
    (breach,) = validate(world, resuming(hours * HOUR - 1)).violations
    assert breach.message.endswith(
        f"1 s too much driving on {datetime(*day).date()}: 1 min 41 s, of 1 min 40 s allowed"
    )


def test_every_two_weeks_in_a_row_are_a_fortnight():
    world = one_leg(101, DrivingLimit(drive_s=100, per=CalendarSpan.FORTNIGHT))
    for day in (1, 8):
        left_s = world.clock.to_seconds(datetime(2027, 2, day + 6, 12))
        free_s = world.clock.to_seconds(datetime(2027, 2, day + 14))
        assert found(world, timed(left_s, free_s + 51, f"{left_s + 50}-{free_s}")) == []
        too_soon = timed(left_s, free_s + 51, f"{left_s + 100}-{free_s - 1}")
        (breach,) = validate(world, too_soon).violations
        assert f"1 s too much driving in the two weeks from Monday 2027-02-0{day}" in breach.message


def test_a_plan_past_the_year_9999_is_still_counted():
    world = one_leg(101, DrivingLimit(drive_s=100, per=CalendarSpan.DAY), time_zone=BERLIN)
    assert found(world, timed(10**15, 10**15 + 101)) == [("driving-time", 3, 1)]


def without_road(*pairs, **fields):
    world = instance(request("A", delivery=(None, 500)), **fields)
    seconds = [list(row) for row in world.duration_s]
    for a, b in pairs:
        seconds[world.site_index[a]][world.site_index[b]] = NO_ROAD
    return replace(world, duration_s=seconds)


@pytest.mark.parametrize("stops", ["pickup A, delivery A", "pickup @P1, delivery @W1"])
def test_a_leg_with_no_road_is_the_one_violation(stops):
    route = f"T1: take M1, {stops}, return"
    verdict = validate(without_road(("P1", "W1")), plan(route, claims=Claims(distance_m=3000)))
    assert list(map(str, verdict.violations)) == [
        "road: T1, stop 3, warehouse W1: there is no road from P1 to W1"
    ]
    assert (verdict.distance_m, verdict.weighted_cost) == (2000, 3000)
    assert validate(without_road(("W1", "P1")), plan(route)).valid


@pytest.mark.parametrize("stops", ["pickup A, delivery A", "pickup @P1, delivery @W1"])
def test_an_open_end_is_one_that_a_road_leads_to(stops):
    world = without_road(("D1", "D2"), trucks=[truck("T1", ends=["D2", "P2"])])
    verdict = validate(world, plan(f"T1: take M1, {stops}, return"))
    assert (verdict.valid, verdict.solution.routes[0].stops[-1].site) == (True, "P2")


def test_local_times_are_read_and_shown_across_a_change_of_the_clocks():
    clock, wall = Clock(BERLIN), Clock()
    due = request("A", service_s=0, delivery=(None, clock.from_text("2027-03-28 03:30")))
    world = replace(one_leg(2 * HOUR, time_zone=BERLIN), requests=[due])
    left_s = wall.from_text("2027-03-28 01:15")
    local = plan(f"T1: take M1, pickup A start_s={left_s}, delivery A, return", clock=wall)
    verdict = validate(world, local)
    assert verdict.violations[0].message.endswith(
        "2,700 s late for the delivery of A, which closes at 2027-03-28 03:30:00"
    )
    assert verdict.solution.clock == clock
    assert clock.to_text(verdict.solution.routes[0].stops[3].start_s) == "2027-03-28 04:15:00"
