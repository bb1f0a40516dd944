"""Equipment, shifts and speeds. Each rule is broken alone, by one second or one kilogram."""

from dataclasses import replace

import pytest

from tests.builders import instance, plan, request, trailer, truck
from tests.validators.test_operations import found, job
from ttcrp.problem import Costs, DrivingLimit, InputError, Link, SpeedProfile, Zone
from ttcrp.validators import Duty, validate

HOUR = 3600
ONE = "pickup A, delivery A"
BOTH = job("pickup A, pickup B, delivery A, delivery B")


def own(id="M1", depot="D1", **fields):
    return replace(trailer(id, depot, ["D1"]), **fields)


def on_shift(*shifts_s, ends=("D1",)):
    return [replace(truck("T1", ends=ends), shifts_s=shifts_s)]


def stops_of(world, *routes):
    verdict = validate(world, plan(*routes))
    assert verdict.violations == ()
    return verdict.solution.routes[0].stops


@pytest.mark.parametrize(("units", "expected"), [(3, []), (2, [("capacity", "T1", 3, 1)])])
def test_a_trailers_own_room_replaces_the_instances(units, expected):
    boxes = request("A"), request("B", size=40)
    assert (
        found(instance(*boxes, trailers=[own(units=units)], trailer_units=5 - units), BOTH)
        == expected
    )


@pytest.mark.parametrize(
    ("instance_kg", "trailer_kg", "truck_kg", "excess_kg"),
    [(1, 30, 30, 0), (99, 29, None, 1), (29, None, 99, 1), (None, 99, 29, 1), (None, 0, None, 30)],
)
def test_weight_by_the_trailer_and_the_truck(instance_kg, trailer_kg, truck_kg, excess_kg):
    world = instance(
        request("A", weight_kg=30),
        payload_kg=instance_kg,
        trailers=[own(payload_kg=trailer_kg)],
        trucks=[replace(truck("T1"), payload_kg=truck_kg)],
    )
    assert found(world, job(ONE)) == [("weight", "T1", 2, excess_kg)] * bool(excess_kg)


@pytest.mark.parametrize("loner", "AB")
def test_a_box_that_rides_alone_shares_with_none(loner):
    world = instance(*(request(id, alone=id == loner) for id in "AB"))
    assert found(world, BOTH) == [("capacity", "T1", 3, 1)]
    assert found(world, job(f"{ONE}, pickup B, delivery B")) == []


@pytest.mark.parametrize("early_s", [0, 1])
def test_a_booked_trailer_is_neither_taken_nor_fetched_sooner(early_s):
    expected, start = [("trailer", "T1", 1, 1)] * early_s, f"start_s={500 - early_s}"
    world = instance(request("A"), trailers=[own(available_from_s=500)])
    assert found(world, job(ONE, trailer=f"M1 {start}")) == expected
    world = instance(request("A", trailer="S"), trailers=[own("S", "P1", available_from_s=500)])
    assert found(world, f"T1: pickup A {start}, delivery A, return") == expected
    assert stops_of(world, f"T1: {ONE}, return")[1].start_s == 500


def test_assignment():
    world = instance(request("A", trucks=("T2",)))
    assert found(world, job(ONE, "T2")) == []
    assert found(world, job(ONE)) == [("assignment", "T1", 2, None)]


@pytest.mark.parametrize(
    ("shift_s", "expected"),
    [((50, 370), []), ((51, 370), [("shift", "T1", 0, 1)]), ((50, 369), [("shift", "T1", 5, 1)])],
)
def test_an_outing_lies_within_a_shift(shift_s, expected):
    world = instance(request("A"), trucks=on_shift((0, 10), shift_s, (900, 2000)))
    assert found(world, f"T1: start departure_s=50, take M1, {ONE}, return") == expected


def test_an_outing_cannot_run_on_into_a_shift_that_touches():
    world = instance(request("A"), trucks=on_shift((0, 319), (319, 400)))
    assert found(world, job(ONE)) == [("shift", "T1", 5, 1)]


def test_a_truck_parks_with_its_load_between_shifts_though_the_yard_is_closed():
    world = instance(
        request("A"), trucks=on_shift((0, 210), (1000, 1210)), open_s={"D1": [(0, 0), (1210, 1210)]}
    )
    verdict = validate(world, plan(job("pickup A, park, delivery A")))
    assert verdict.valid
    assert [(o.first_stop, o.departure_s, o.arrival_s) for o in verdict.outings] == [
        (0, 0, 210),
        (3, 1000, 1210),
    ]
    assert verdict.duties == (Duty(truck="T1", duty_s=420, waiting_s=0),)
    assert [rule for rule, *_ in found(world, job(ONE))] == ["shift"]


def test_a_park_is_at_a_yard_of_the_truck():
    world = instance(request("A"), trucks=[truck("T1", ends=["D2"])], costs=Costs())
    for site, expected in (("D1", []), ("D2", []), ("W2", [("shift", "T1", 3, None)])):
        assert found(world, job(f"pickup A, park @{site}, delivery A")) == expected
    with pytest.raises(InputError, match="this park names no site, and could be at 'D1' or 'D2'"):
        found(world, job("pickup A, park, delivery A"))


def test_staying_at_a_yard_is_no_outing_and_uses_no_truck():
    world = instance(request("A"), trucks=[*on_shift((100, 420)), truck("T2")])
    route = f"T1: start departure_s=0, park, park, take M1, {ONE}, return, park, end start_s=9000"
    verdict = validate(world, plan(route, "T2: park"))
    assert (verdict.valid, verdict.trucks, len(verdict.outings), verdict.duty_s) == (
        True,
        1,
        1,
        320,
    )


def test_a_move_between_yards_is_an_outing():
    route = f"T1: take M1, {ONE}, return, park @D1, end @D2"
    assert found(instance(request("A"), trucks=on_shift((0, 420), ends=["D2"])), route) == []
    world = instance(request("A"), trucks=on_shift((0, 419), ends=["D2"]))
    assert found(world, route) == [("shift", "T1", 6, 1)]


@pytest.mark.parametrize(("direct_s", "expected"), [(200, []), (201, [("shift", "T1", 3, 10)])])
def test_a_park_is_no_shortcut_in_the_papers_problem(direct_s, expected):
    world = instance(request("A"), drives_s={("P1", "W1"): direct_s})
    route = job("pickup A, park, park, delivery A")
    assert found(world, route) == expected
    assert found(replace(world, costs=Costs()), route) == []


def at(hours, minutes=0):
    return hours * HOUR + minutes * 60


def rush_hour(*, zone=None, first_zone=None, **fields):
    """The leg from P1 to W1 takes an hour at full speed, and no other takes any time."""
    drives_s = {("D1", "P1"): 0, ("P1", "W1"): HOUR, ("W1", "D1"): 0}
    world = instance(request("A", service_s=0), drives_s=drives_s, **fields)
    zones = {"P1": first_zone, "W1": zone}
    profiles = [
        SpeedProfile(id="rush", steps=((at(7), 50),)),
        SpeedProfile(id="ban", steps=((at(6), 0), (at(21), 100))),
        SpeedProfile(id="odd", steps=((0, 70),)),
    ]
    sites = [replace(site, zone=zones.get(site.id)) for site in world.sites]
    return replace(world, sites=sites, speed_profiles=profiles)


BAN = Zone(profile="ban", inside_s=900)


@pytest.mark.parametrize(
    ("zones", "arrival_s"),
    [
        ({}, at(8)),
        ({"zone": BAN}, at(21, 15)),
        ({"first_zone": BAN}, at(22, 45)),
        ({"first_zone": Zone(profile="rush", inside_s=9999), "zone": BAN}, at(8)),
        # Each part ends on a whole second: 100 / 70 rounds up to 2, and 359,900 / 70 to 5,142.
        (
            {
                "first_zone": Zone(profile="odd", inside_s=1),
                "zone": Zone(profile="odd", inside_s=9999),
            },
            at(6, 30) + 5144,
        ),
    ],
)
def test_a_leg_takes_as_long_as_its_profiles_say(zones, arrival_s):
    world, route = rush_hour(**zones), job(f"pickup A departure_s={at(6, 30)}, delivery A {{}}")
    assert stops_of(world, route.format(""))[3].arrival_s == arrival_s
    assert found(world, route.format(f"arrival_s={arrival_s}")) == []
    assert found(world, route.format(f"arrival_s={arrival_s - 1}")) == [("travel-time", "T1", 3, 1)]
    assert validate(world, plan(route.format(""))).travel_s == HOUR


def test_each_leg_has_the_profile_of_its_index():
    world = replace(rush_hour(), profile_index=[[2] * 6] * 6)
    assert stops_of(world, job(ONE))[3].arrival_s == 5143


def test_a_pause_moves_the_drive_into_another_speed():
    route = job(f"pickup A departure_s={at(6)}, delivery A pauses_s={at(6, 30)}-{at(7)}")
    assert stops_of(rush_hour(), route)[3].arrival_s == at(8)


@pytest.mark.parametrize(
    ("zone", "limit", "excess_s"),
    [
        (None, DrivingLimit(drive_s=at(1, 30), pause_s=1), 0),
        (None, DrivingLimit(drive_s=at(1, 30) - 1, pause_s=1), 1),
        (BAN, DrivingLimit(drive_s=at(1), pause_s=at(13, 30)), 0),
        (BAN, DrivingLimit(drive_s=at(1), pause_s=at(13, 30) + 1), 900),
    ],
)
def test_a_slow_second_is_driving_and_one_at_no_speed_a_standstill(zone, limit, excess_s):
    route = job(f"pickup A departure_s={at(6, 30)}, delivery A start_s={at(22)}")
    expected = [("driving-time", "T1", 3, excess_s)] * bool(excess_s)
    assert found(rush_hour(zone=zone, driving_limits=[limit]), route) == expected


def test_the_completed_plan_states_a_wait_at_the_zones_edge_as_a_pause():
    world = rush_hour(zone=BAN)
    verdict = validate(world, plan(job(f"pickup A departure_s={at(6, 30)}, delivery A")))
    assert verdict.solution.routes[0].stops[3].pauses_s == ((at(7, 30), at(21)),)
    assert validate(world, verdict.solution).solution == verdict.solution


def test_without_times_a_truck_stands_through_a_jam_to_keep_a_limit():
    limit = DrivingLimit(drive_s=HOUR, pause_s=at(20))
    world = rush_hour(driving_limits=[limit], trucks=[truck("T1", since=at(6, 30), until=at(10))])
    jam = SpeedProfile(id="jam", steps=((at(7), 50), (at(9), 100)))
    assert stops_of(replace(world, speed_profiles=[jam]), job(ONE))[3].arrival_s == at(9, 30)


def test_without_times_an_outing_moves_to_a_shift_that_holds_it():
    world = instance(request("A"), trucks=on_shift((0, 319), (1000, 1319), (2000, 2320)))
    assert stops_of(world, job(ONE))[0].departure_s == 2000
    hurried = replace(world, requests=[request("A", pickup=(None, 900))])
    assert found(hurried, job(ONE)) == [("shift", "T1", 5, 1)]


def test_without_times_a_later_shift_holds_up_the_truck_that_fetches_the_box():
    def broken(due_s):
        second = request("B", "IE", pickup=(None, due_s), follows=Link(request="A"))
        world = instance(
            request("A"), second, trucks=[*on_shift((0, 319), (1000, 1320)), truck("T2")]
        )
        return found(world, job(ONE), job("pickup B, delivery B", "T2", "M2"))

    assert (broken(1220), broken(1219)) == ([], [("time-window", "T2", 2, 1)])


def test_without_times_a_rest_makes_an_outing_wait_for_a_longer_shift():
    limits = [DrivingLimit(drive_s=200, pause_s=50)]
    world = instance(request("A"), trucks=on_shift((0, 369), (1000, 1370)), driving_limits=limits)
    assert stops_of(world, job(ONE))[-1].arrival_s == 1370


def test_the_end_site_is_one_that_is_reached_within_the_shift():
    world = instance(
        request("A"), trailers=[trailer("M1", returns=["W1"])], drives_s={("W1", "D1"): 101}
    )
    distance_m = [[0 if to == 0 else m for to, m in enumerate(row)] for row in world.distance_m]
    for until_s, site in ((321, "D1"), (320, "D2")):
        trucks = on_shift((0, until_s), ends=["D1", "D2"])
        assert (
            stops_of(replace(world, trucks=trucks, distance_m=distance_m), job(ONE))[-1].site
            == site
        )


def test_unnamed_trailers_go_to_the_loads_that_need_them():
    boxes = request("A", weight_kg=10), request("B", size=40), request("C")
    kinds = [
        own("strong", payload_kg=10),
        own("long", payload_kg=9),
        own("short", units=1, payload_kg=9),
    ]
    route = "T1: " + ", ".join(f"take, pickup {id}, delivery {id}, return" for id in "CBA")
    stops = stops_of(instance(*boxes, trailers=kinds), route)
    assert [stop.trailer for stop in stops[1:-1:4]] == ["short", "long", "strong"]


@pytest.mark.parametrize(("free_s", "expected"), [(400, []), (401, ["time-window"])])
def test_an_unnamed_trailer_that_is_booked_goes_to_the_truck_that_can_wait(free_s, expected):
    boxes = request("A", pickup=(None, 500)), request("B", pickup=(None, 100))
    world = instance(*boxes, trailers=[own(), own("M2", available_from_s=free_s)])
    routes = "T1: take, pickup A, delivery A, return", "T2: take, pickup B, delivery B, return"
    assert [rule for rule, *_ in found(world, *routes)] == expected


def test_a_dropped_trailer_keeps_its_name_past_a_park():
    second = request("B", "IE", follows=Link(request="A"))
    world = instance(request("A", drop=True), second, trailers=[own(), own("M2", units=1)])
    stops = stops_of(world, f"T1: take @D1, {ONE}, park, pickup B, delivery B, return")
    assert stops[5].trailer == stops[1].trailer


def test_unnamed_requests_go_to_their_trucks_and_ride_alone():
    boxes = request("A", alone=True), request("B", trucks=("T2",)), request("C"), request("D")
    pair = job("pickup @P1, pickup @P1, delivery @W1, delivery @W1")
    assert {stop.request for stop in stops_of(instance(*boxes), pair)[2:4]} == {"C", "D"}
    assert [rule for rule, *_ in found(instance(*boxes[:3]), pair)] in (
        ["capacity"],
        ["assignment"],
    )


def test_unnamed_requests_are_tried_until_one_fits_the_shift():
    boxes = request("A", service_s=11, pickup=(None, 200)), request("B")
    route = job("pickup @P1, delivery @W1")
    assert stops_of(instance(*boxes, trucks=on_shift((0, 320))), route)[2].request == "B"
    assert {rule for rule, *_ in found(instance(*boxes, trucks=on_shift((0, 319))), route)} == {
        "shift"
    }
