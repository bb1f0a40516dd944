from dataclasses import replace
from datetime import date, datetime

import pytest

from tests.builders import instance, plan, request
from ttcrp.problem import NO_ROAD, Clock, Feature, InputError

BERLIN = Clock("Europe/Berlin")


def test_a_zone_counts_real_seconds_and_shows_local_times():
    arrives_s = BERLIN.from_text("2027-03-28 01:15") + 7200
    assert BERLIN.to_text(arrives_s) == "2027-03-28 04:15:00"
    assert BERLIN.to_iso(arrives_s) == "2027-03-28T04:15:00+02:00"
    assert BERLIN.from_text("2027-03-28T02:15Z") == arrives_s


@pytest.mark.parametrize(
    ("text", "fault"), [("2027-03-28 02:30", "does not exist"), ("2027-10-31 02:30", "comes twice")]
)
def test_a_local_time_must_come_exactly_once(text, fault):
    with pytest.raises(ValueError, match=fault):
        BERLIN.from_text(text)


def test_a_skipped_time_is_reached_when_the_clocks_jump():
    assert BERLIN.to_text(BERLIN.first_reached_s(datetime(2027, 3, 28, 2, 30))).endswith("03:00:00")
    santiago = Clock("America/Santiago")  # where midnight itself is skipped
    assert santiago.to_text(santiago.midnight_s(date(2025, 9, 7))) == "2025-09-07 01:00:00"


@pytest.mark.parametrize("zone", ["Mars/Olympus", "Europe", "", "../x", 7])
def test_an_unknown_zone_is_refused(zone):
    with pytest.raises(InputError, match="time zone"):
        instance(time_zone=zone)


def test_a_plan_in_local_times_moves_to_the_clock_of_its_zone():
    noon = "2027-03-28 12:00"
    local = plan(f"T1: take M1 start_s={Clock().from_text(noon)}", clock=Clock())
    assert local.on_clock(BERLIN).routes[0].stops[0].start_s == BERLIN.from_text(noon)
    assert local.on_clock(BERLIN).on_clock(Clock()) == local
    assert replace(local, clock=None).on_clock(BERLIN) == local


@pytest.mark.parametrize("none", [None, float("inf"), NO_ROAD])
def test_no_road_in_one_matrix_is_no_road_in_both(none):
    gap = instance(request("R"), sites="D1 P1 W1", distance_m=[[0, none, 5], [7, 0, 5], [5, 5, 0]])
    assert gap.distance_m[0][1] == gap.duration_s[0][1] == NO_ROAD
    assert (gap.duration_s[1][0], gap.longest_travel) == (100, 7)
    assert gap.features == {Feature.NO_ROADS}


def test_a_plan_with_a_local_time_that_is_skipped_is_refused():
    local = plan(f"T1: take M1 start_s={Clock().from_text('2027-03-28 02:30')}", clock=Clock())
    with pytest.raises(InputError, match="truck 'T1': 2027-03-28 02:30:00 does not exist"):
        local.on_clock(BERLIN)
