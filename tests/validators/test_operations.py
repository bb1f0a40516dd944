"""The rules of real operations. Each is broken alone, by one second or one kilogram."""

from dataclasses import replace

import pytest

from tests.builders import empty, instance, plan, request, trailer, truck
from tests.formats.samples import OPERATIONS, OPERATIONS_PLAN
from ttcrp.problem import DRIVING_PRESETS, DrivingLimit, InputError, Link, ReturnDepot, Solution
from ttcrp.validators import Duty, validate

HOUR = 3600


def found(world, *routes, stock="limited"):
    verdict = validate(world, plan(*routes), container_stock=stock)
    return [(v.rule, v.truck, v.stop, v.amount) for v in verdict.violations]


def job(stops, truck="T1", trailer="M1"):
    return f"{truck}: take {trailer}, {stops}, return"


def test_every_key_together():
    verdict = validate(OPERATIONS, OPERATIONS_PLAN)
    assert (verdict.violations, verdict.unserved) == ((), 0)
    assert validate(OPERATIONS, verdict.solution).solution == verdict.solution


THREE = job("pickup A, pickup B, pickup C, delivery A, delivery B, delivery C")


@pytest.mark.parametrize(("units", "expected"), [(4, []), (3, [("capacity", "T1", 4, 1)])])
def test_capacity(units, expected):
    world = instance(request("A"), request("B"), request("C", size=40), trailer_units=units)
    assert found(world, THREE) == expected


@pytest.mark.parametrize(
    ("payload_kg", "expected"), [(None, []), (30, []), (29, [("weight", "T1", 3, 1)])]
)
def test_weight(payload_kg, expected):
    boxes = (request(id, weight_kg=kg) for id, kg in zip("ABC", (10, 20, 9), strict=True))
    stops = "pickup A, pickup B, delivery A, pickup C, delivery B, delivery C"
    assert found(instance(*boxes, payload_kg=payload_kg), job(stops)) == expected


@pytest.mark.parametrize(
    ("start_s", "missed_s"),
    [(199, 1), (200, 0), (300, 0), (301, 1), (499, 1), (500, 0), (600, 0), (601, 1)],
)
def test_opening_hours(start_s, missed_s):
    world = instance(request("A"), open_s={"P1": ((200, 300), (500, 600))})
    expected = [("opening-hours", "T1", 2, missed_s)] if missed_s else []
    assert found(world, job(f"pickup A start_s={start_s}, delivery A")) == expected


def test_opening_hours_bind_trailer_stops_of_no_length_but_not_start_and_end():
    world = instance(open_s={"D1": ((10, 20),)})
    route = "T1: start start_s=0, take M1 start_s={}, return start_s={}, end start_s=99"
    assert found(world, route.format(10, 20)) == []
    assert found(world, route.format(9, 20)) == [("opening-hours", "T1", 1, 1)]
    assert found(world, route.format(10, 21)) == [("opening-hours", "T1", 2, 1)]


def test_derived_start_waits_for_the_next_period():
    world = instance(request("A"), open_s={"P1": ((0, 99), (500, 600)), "W1": ((0, 609),)})
    assert found(world, job("pickup A, delivery A")) == [("opening-hours", "T1", 3, 1)]


LINES = instance(
    request("ANY", "OE"),
    request("OE", "OE", line="X"),
    request("IE", "IE", line="X"),
    request("FREE", "IE"),
    request("OE@D2", "OE", ("D2", "W1")),
    request("IE@D1", "IE", ("W1", "D1")),
    containers=[empty("CX", line="X"), empty("C"), empty("CY", "D2", line="Y")],
    return_depots=[ReturnDepot(site="D1", lines=("Y",)), ReturnDepot(site="D2", lines=("X",))],
)


@pytest.mark.parametrize(
    ("stops", "expected"),
    [
        ("pickup OE container=CX, delivery OE", []),
        ("pickup OE container=C, delivery OE", [("line", 2)]),
        ("pickup OE @D2, delivery OE", [("line", 2)]),
        ("pickup ANY container=CY, delivery ANY", []),
        ("pickup ANY @D1, pickup OE, delivery ANY, delivery OE", []),
        ("pickup ANY container=CX, pickup OE @D1, delivery ANY, delivery OE", [("line", 3)]),
        ("pickup IE, delivery IE", []),
        ("pickup IE, delivery IE @D1", [("line", 3)]),
        ("pickup FREE, delivery FREE @D1", []),
        ("pickup OE@D2, delivery OE@D2, pickup IE@D1, delivery IE@D1", []),
        ("pickup OE@D2 container=C, delivery OE@D2", [("site", 2)]),
        ("pickup OE@D2 @D2 container=C, delivery OE@D2", [("site", 2)]),
        ("pickup IE@D1, delivery IE@D1 @D2", [("site", 3)]),
    ],
)
def test_lines_and_named_depots(stops, expected):
    assert [(rule, stop) for rule, _, stop, _ in found(LINES, job(stops))] == expected


def test_unlimited_stock_lifts_the_line_of_an_oe_only():
    route = job("pickup OE container=CY, delivery OE, pickup IE, delivery IE @D1")
    assert found(LINES, route, stock="unlimited") == [("line", "T1", 5, None)]


STANDING = instance(
    request("S", "OF", trailer="MS"),
    request("A"),
    trailers=[trailer("M1"), trailer("MS", "W1", ["D2"])],
    trailer_pickup_s=7,
)


@pytest.mark.parametrize(
    ("stops", "expected"),
    [
        ("pickup S trailer=MS start_s=100, delivery S start_s=210, return", []),
        ("take M1, return, pickup S, pickup A, delivery S, delivery A, return @D2", []),
        ("take M1, pickup S, delivery S, return", [("trailer", 2)]),
        ("pickup S trailer=M1, delivery S, return", [("trailer", 1)]),
        ("pickup S, delivery S", [("trailer", 3)]),
        ("pickup S, delivery S, return @D1", [("site", 3)]),
        ("take MS, pickup A, delivery A, return", [("trailer", 1)]),
        ("take @W1, pickup A, delivery A, return @D2", [("trailer", 1)]),
    ],
)
def test_box_on_a_trailer(stops, expected):
    assert [(rule, stop) for rule, _, stop, _ in found(STANDING, f"T1: {stops}")] == expected


def two_legs(*others, drop=False, stay=False, **fields):
    second = request("B", "IE", follows=Link(request="A", wait_s=50, stay=stay))
    return instance(request("A", drop=drop), second, *others, **fields)


FIRST, SECOND = "pickup A, delivery A", "pickup B, delivery B"


@pytest.mark.parametrize(
    ("routes", "expected"),
    [
        ([], []),
        ([job(FIRST)], [("link", "T1", 3, None)]),
        ([job(SECOND)], [("link", "T1", 2, None)]),
        ([job(SECOND, "T2", "M2"), job(FIRST)], []),
        ([job("pickup B start_s=270, delivery B", "T2", "M2"), job(FIRST)], []),
        ([job("pickup B start_s=269, delivery B", "T2", "M2"), job(FIRST)], [("link", "T2", 2, 1)]),
        ([job(f"{SECOND}, {FIRST}")], [("link", "T1", 2, None)]),
    ],
)
def test_link(routes, expected):
    assert found(two_legs(), *routes) == expected


def test_stay():
    world = two_legs(request("C"), stay=True)
    assert found(world, job(f"pickup C, {FIRST}, {SECOND}, delivery C")) == []
    late = job(f"pickup C, {FIRST}, delivery C, {SECOND}")
    assert found(world, late) == [("link", "T1", 4, None)]
    assert found(world, job(FIRST), job(SECOND, "T2", "M2")) == [("link", "T1", 3, None)]


def test_links_in_a_cycle_are_invalid_even_if_they_take_no_time():
    legs = [request(first, sites=("W1", "W1"), service_s=0, drop=True) for first in "AC"] + [
        request(id, "IE", ("W1", "W1"), service_s=0, follows=Link(request=first))
        for id, first in ("BA", "DC")
    ]
    world = instance(*legs, return_depots=[ReturnDepot(site="W1")])
    routes = f"T1: pickup D, delivery D, {FIRST}", f"T2: {SECOND}, pickup C, delivery C"
    assert [rule for rule, *_ in found(world, *routes)] == ["link"]


@pytest.mark.parametrize(
    ("routes", "expected"),
    [
        ([f"T1: take M1, {FIRST}, {SECOND}, return"], []),
        ([f"T1: take M1, {FIRST}", f"T2: {SECOND}, return"], []),
        ([f"T1: take @D1, {FIRST}", f"T2: {SECOND}, return @D2"], []),
        ([f"T1: take @D1, {FIRST}", f"T2: {SECOND}, return M2"], []),
        ([f"T1: take M1, {FIRST}", f"T2: {SECOND}, return @D2"], [("site", "T2", 3, None)]),
        ([f"T1: take M1, {FIRST}", f"T2: {SECOND}, return M2"], [("trailer", "T2", 1, None)]),
        ([f"T1: take M1, {FIRST}", job(SECOND, "T2", "M2")], [("trailer", "T2", 2, None)]),
    ],
)
def test_second_leg_stands_on_the_dropped_trailer(routes, expected):
    world = two_legs(drop=True, trailers=[trailer("M1"), trailer("M2", returns=["D2"])])
    assert found(world, *routes) == expected


@pytest.mark.parametrize(
    ("take", "pickup", "expected"),
    [
        ("departure_s=50", "", []),
        ("departure_s=49", "start_s=500", [("release", "T1", 2, 1)]),
        ("start_s=0", "start_s=150", []),
        ("start_s=0", "start_s=149", [("release", "T1", 2, 1)]),
    ],
)
def test_release(take, pickup, expected):
    route = f"T1: take M1 {take}, pickup A {pickup}, delivery A, return"
    assert found(instance(request("A", known_from_s=50)), route) == expected


@pytest.mark.parametrize(("known_s", "expected"), [(50, []), (51, [("time-window", "T1", 2, 1)])])
def test_derived_departure_waits_for_the_order(known_s, expected):
    world = instance(request("A", pickup=(None, 150), known_from_s=known_s))
    assert found(world, job(FIRST)) == expected


def timed(pickup, delivery, back_s=10**6):
    return (
        f"T1: start start_s=0, take M1 start_s=0, pickup A {pickup}, delivery A {delivery},"
        f" return start_s={back_s}, end start_s={back_s}"
    )


@pytest.mark.parametrize(
    ("delivery", "missed_s"),
    [
        ("start_s=240 pauses_s=110-120+130-150", 0),
        ("start_s=239 pauses_s=110-120+130-150", 1),
        ("start_s=300 pauses_s=250-300", 0),
        ("start_s=300 pauses_s=250-301", 1),
        ("start_s=300 arrival_s=290 pauses_s=250-291", 1),
        ("start_s=300 pauses_s=109-120", 1),
        ("start_s=300 pauses_s=110-120+119-130", 1),
        ("start_s=300 pauses_s=120-119", 1),
    ],
)
def test_pauses_fit_their_leg(delivery, missed_s):
    expected = [("travel-time", "T1", 3, missed_s)] if missed_s else []
    assert found(instance(request("A")), timed("start_s=100", delivery)) == expected


@pytest.mark.parametrize("stops", [FIRST, "pickup @P1, delivery @W1"])
@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ("arrival_s=20", []),
        ("arrival_s=20 departure_s=50", []),
        ("arrival_s=20 start_s=20 departure_s=50", []),
        ("arrival_s=20 departure_s=49", [("truck", "T1", 0, 1)]),
        ("departure_s=49", [("truck", "T1", 0, 1)]),
    ],
)
def test_only_the_departure_from_the_start_needs_an_available_truck(start, expected, stops):
    world = instance(request("A"), trucks=[truck("T1", since=50)])
    assert found(world, f"T1: start {start}, take M1, {stops}, return") == expected


def test_start_has_no_leg_to_pause_on():
    route = "T1: start start_s=9 pauses_s=0-9, take M1, return"
    assert found(instance(), route) == [("travel-time", "T1", 0, None)]


@pytest.mark.parametrize(
    ("limit", "service_s", "pickup", "delivery", "excess_s"),
    [
        ((200, 30), 10, "start_s=100", "start_s=210", 0),
        ((199, 30), 10, "start_s=100", "start_s=210", 1),
        ((199, 30), 10, "start_s=130", "start_s=240", 0),
        ((199, 30), 10, "start_s=129", "start_s=239", 1),
        ((199, 30), 10, "start_s=100 departure_s=140", "start_s=240", 0),
        ((199, 30), 10, "start_s=120 departure_s=150", "start_s=250", 1),
        ((199, 30), 0, "start_s=115 departure_s=130", "start_s=230", 0),
        ((199, 30, True), 10, "start_s=110 departure_s=130", "start_s=230", 0),
        ((199, 30, True), 10, "start_s=110 departure_s=129", "start_s=229", 1),
        ((199, 30), 10, "start_s=100 departure_s=125", "start_s=240 pauses_s=125-140", 0),
        ((199, 30), 10, "start_s=100 departure_s=125", "start_s=300 pauses_s=126-142", 1),
        ((150, 30), 10, "start_s=100", "start_s=300 pauses_s=160-190", 0),
        ((150, 30), 10, "start_s=100", "start_s=300 pauses_s=161-191", 1),
        ((150, 30), 10, "start_s=100", "start_s=300 pauses_s=160-189", 50),
        ((150, 30), 10, "start_s=100", "start_s=300 pauses_s=160-170+170-190", 0),
        ((150, 30), 10, "start_s=100", "start_s=300", 50),
    ],
)
def test_driving_time(limit, service_s, pickup, delivery, excess_s):
    limit = DrivingLimit(**dict(zip(("drive_s", "pause_s", "service_counts"), limit, strict=False)))
    world = instance(
        request("A", service_s=service_s), drives_s={("W1", "D1"): 0}, driving_limits=[limit]
    )
    expected = [("driving-time", "T1", 3, excess_s)] if excess_s else []
    assert found(world, timed(pickup, delivery)) == expected


@pytest.mark.parametrize(("last_leg_s", "excess_s"), [(4 * HOUR, 0), (4 * HOUR + 1, 1)])
def test_services_are_breaks_but_no_daily_rest(last_leg_s, excess_s):
    world = instance(
        request("A", service_s=900),
        drives_s={("D1", "P1"): 3 * HOUR, ("P1", "W1"): 3 * HOUR, ("W1", "D1"): last_leg_s},
        driving_limits=DRIVING_PRESETS["vietnam"],
    )
    route = timed(f"start_s={3 * HOUR}", f"start_s={6 * HOUR + 900}")
    assert found(world, route) == [("driving-time", "T1", 4, 1)] * 3 * excess_s


def test_verdict_keeps_pauses_and_departures_and_counts_the_hours():
    route = timed("start_s=150 departure_s=170", "start_s=300 pauses_s=200-220", back_s=410)
    verdict = validate(instance(request("A")), plan(route))
    pickup, delivery = verdict.solution.routes[0].stops[2:4]
    assert (pickup.departure_s, delivery.pauses_s, delivery.arrival_s) == (170, ((200, 220),), 290)
    assert verdict.duties == (Duty(truck="T1", duty_s=410, waiting_s=90),)
    assert (verdict.duty_s, verdict.waiting_s) == (410, 90)


def test_anonymous_stops_are_refused_by_the_feature_that_needs_names():
    anonymous = plan(job("pickup @P1, delivery @W1"))
    assert validate(instance(request("A", weight_kg=5)), anonymous).valid
    with pytest.raises(InputError, match=r"stand on a trailer.*Name the request"):
        validate(instance(request("A", trailer="S"), trailers=[trailer("S", "P1")]), anonymous)


def test_estimated_sites_are_noted_if_visited():
    world = instance(request("A"))
    world = replace(world, sites=[replace(s, estimated=s.id[0] == "W") for s in world.sites])
    notes = validate(world, plan(job(FIRST))).notes
    assert "distances and times to and from W1 are estimates" in notes


def test_reprs_are_short():
    verdict = validate(instance(request("A")), plan(job("pickup A")))
    route = verdict.solution.routes[0]
    assert list(
        map(repr, (verdict, verdict.solution, route, plan(job(FIRST)).routes[0].stops[1]))
    ) == [
        "<Verdict invalid (pairing, trailer): 1 unserved, 1 trucks, travel 2000>",
        "<Solution of 'small': 1 routes, 5 stops>",
        "<Route of 'T1': 5 stops>",
        "<Stop pickup request=A>",
    ]


def test_a_verdict_shows_itself_in_a_notebook():
    world = instance(request("<A>", pickup=(None, 90)))
    verdict = validate(world, plan("T1: take M1, pickup <A>, delivery <A>"))
    table = verdict.to_frame()
    assert list(table["rule"]) == ["time-window", "trailer"]
    assert (table["amount"].sum(), list(table["stop"]), table["truck"][0]) == (10, [2, 4], "T1")
    assert "Invalid: 2 violations" in verdict._repr_html_()
    assert "the pickup of &lt;A&gt;" in verdict._repr_html_()
    assert list(validate(world, plan()).to_frame()) == list(table)


def test_far_more_stops_than_any_valid_plan_has_are_refused():
    route = plan(job(FIRST)).routes[0]
    flood = Solution(routes=(replace(route, stops=route.stops * 20_000),))
    with pytest.raises(InputError, match="more stops than the limit of 50,010"):
        validate(instance(request("A")), flood)


def test_messages_name_the_cause():
    box = request("A", pickup=(200, 300))
    world = instance(box, open_s={"P1": ((0, 150), (400, 900))})
    (late,) = validate(world, plan(job(FIRST))).violations
    assert late.message.endswith("and the site opens only at 1970-01-01 00:06:40")

    world = instance(
        request("A"), drives_s={("P1", "W1"): 16_200}, driving_limits=DRIVING_PRESETS["eu"]
    )
    verdict = validate(world, plan(timed("start_s=100", "start_s=20000")))
    assert verdict.violations[0].message.endswith(
        "too much driving: after 4 h 30 min the truck must stand for 45 min without service"
    )
    assert verdict.notes[0].startswith("no pauses are stated")
