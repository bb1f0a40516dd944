from dataclasses import replace

import pytest

from tests.builders import instance, plan, request, trailer
from ttcrp.itinerary import Activity, itineraries
from ttcrp.problem.parts import NO_ROAD, CalendarSpan, DrivingLimit, Link

HOUR_S = 3600
SHORT = DrivingLimit(drive_s=4 * HOUR_S, pause_s=900, service_counts=True)
DAILY = DrivingLimit(drive_s=10 * HOUR_S, pause_s=12 * HOUR_S)


def one_trip(*, pauses_s=(), pickup="start_s=100 departure_s=110", delivered_s=210, **fields):
    solution = plan(
        f"T1: start @D1 start_s=0 departure_s=0, pickup R1 @P1 {pickup},"
        f"delivery R1 @W1 start_s={delivered_s} departure_s={delivered_s + 10}"
    )
    (route,) = solution.routes
    stops = (*route.stops[:2], replace(route.stops[2], pauses_s=pauses_s))
    solution = replace(solution, routes=(replace(route, stops=stops),))
    return itineraries(instance(request("R1"), **fields), solution)[0]


def spans(step):
    return [(spell.activity, spell.start_s, spell.end_s) for spell in step.spells]


def test_a_pause_splits_the_drive_and_what_is_left_is_waiting():
    trip = one_trip(pauses_s=((150, 200),), delivered_s=300)
    assert spans(trip.steps[2]) == [
        ("driving", 110, 150),
        ("pause", 150, 200),
        ("driving", 200, 260),
        ("waiting", 260, 300),
        ("service", 300, 310),
    ]
    assert trip.time_s(Activity.WAITING, Activity.PAUSE) == 90


def test_a_wait_after_a_service_and_a_pause_that_follows_it_are_one_rest():
    left_s, rested_s = 110 + HOUR_S, 110 + 12 * HOUR_S
    for short_s, activities in ((0, ["rest", "rest"]), (1, ["waiting", "pause"])):
        trip = one_trip(
            pickup=f"start_s=100 departure_s={left_s}",
            pauses_s=((left_s, rested_s - short_s),),
            delivered_s=rested_s + 100,
            driving_limits=(DAILY, SHORT),
        )
        standstill = [trip.steps[1].spells[-1], trip.steps[2].spells[0]]
        assert [spell.activity for spell in standstill] == activities


@pytest.mark.parametrize(
    ("zone", "until_h", "allowed_s", "activity"),
    [
        (None, 24, 140, "rest"),
        (None, 24, 200, "pause"),
        (None, 5, 140, "pause"),
        ("America/Lima", 5, 140, "rest"),
    ],
)
def test_a_wait_for_the_next_days_hours_is_a_rest(zone, until_h, allowed_s, activity):
    trip = one_trip(
        pauses_s=((150, until_h * HOUR_S),),
        delivered_s=until_h * HOUR_S + 60,
        driving_limits=[DrivingLimit(drive_s=allowed_s, per=CalendarSpan.DAY)],
        time_zone=zone,
    )
    assert spans(trip.steps[2])[1] == (activity, 150, until_h * HOUR_S)


def test_a_leg_with_no_road_has_no_length():
    missing = [[NO_ROAD * ((a, b) == (2, 4)) or 100 * (a != b) for b in range(6)] for a in range(6)]
    trip = one_trip(duration_s=missing)
    assert [step.has_road for step in trip.steps] == [True, True, False]
    assert (trip.drive_s, trip.distance_m) == (100, 1000)


def test_service_is_part_of_a_pause_only_where_the_limit_lets_it():
    for limit in (SHORT, replace(SHORT, service_counts=False)):
        trip = one_trip(
            pickup="start_s=100 departure_s=1000", delivered_s=1100, driving_limits=(limit,)
        )
        assert trip.steps[1].spells[-1].resets == (limit if limit.service_counts else None)


def test_a_trailer_is_followed_from_under_a_box_through_a_drop_to_another_truck():
    first = replace(request("R1", drop=True), trailer="M3", weight_kg=9000)
    second = replace(request("R2", "IE"), follows=Link(request="R1"))
    problem = instance(first, second, trailers=[trailer("M3", "P1", ["D1"])])
    solution = plan("T2: pickup R2, delivery R2 @D1, return", "T1: pickup R1, delivery R1")
    fetching, bringing = itineraries(problem, solution)
    assert [(step.action, step.trailer, step.weight_kg) for step in bringing.steps] == [
        ("pickup with trailer", "M3", 9000),
        ("delivery, drop trailer", None, 0),
    ]
    assert [step.handled_trailer for step in fetching.steps] == ["M3", None, "M3"]
