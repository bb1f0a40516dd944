"""Each test breaks a valid plan in one way, and expects that rule and no other."""

from dataclasses import replace

import pytest

from tests.builders import empty, instance, plan, request, trailer, truck
from ttcrp.problem import Claims, InputError, ReturnDepot, Size, Solution, TravelMeasure
from ttcrp.validators import validate

WORLD = instance(
    request("A", pickup=(150, 300)),
    request("B"),
    request("C"),
    request("BIG", size=40),
    request("DROP", drop=True),
    request("OE1", "OE"),
    request("OE2", "OE"),
    request("IE", "IE", size=40),
    trucks=[truck("T1"), truck("T2", ends=["D1", "D2"]), truck("SHIFT", since=50, until=377)],
    trailers=[trailer("M1"), trailer("M2"), trailer("M3", "D2")],
    containers=[empty("C1"), empty("C2"), empty("C40", size=40), empty("FAR", "D2")],
    return_depots=[ReturnDepot(site="D1"), ReturnDepot(site="D2", sizes=(Size.FT20,))],
    trailer_pickup_s=5,
    trailer_return_s=2,
)


def job(stops, truck="T1", trailer="M1"):
    return f"{truck}: take {trailer}, {stops}, return"


def found(*routes, stock="limited", **fields):
    verdict = validate(WORLD, plan(*routes, **fields), container_stock=stock)
    assert verdict.valid == bool(verdict) == (not verdict.violations)
    return [(v.rule, v.truck, v.stop, v.amount) for v in verdict.violations]


B = "pickup B, delivery B"
OE1, OE2 = (f"pickup {name} container=C1, delivery {name}" for name in ("OE1", "OE2"))

VALID = {
    "nothing served": [],
    "start as the window opens": [job("pickup A start_s=150, delivery A")],
    "start as it closes, and end after": [job("pickup A start_s=300, delivery A")],
    "no second to spare": [job("pickup B arrival_s=105 start_s=105 departure_s=115, delivery B")],
    "first in, first out": [job("pickup B, pickup C, delivery B, delivery C")],
    "last in, first out": [job("pickup B, pickup C, delivery C, delivery B")],
    "a second trailer after a drop": [job(f"pickup DROP, delivery DROP, take M2, {B}")],
    "a second trailer after a return": [job(f"{B}, return, take M2, pickup C, delivery C")],
    "a drop ends the route": ["T1: take M1, pickup DROP, delivery DROP"],
    "a trailer that carries nothing": ["T1: take M1, return"],
    "home as the shift ends": [job(B, "SHIFT")],
    "the other end site": [job(B, "T2") + ", end @D2"],
    "an idle route beside a real one": ["T1: start, end", job(B)],
}

BROKEN = {
    "unknown-id": {
        "truck": ([job(B, "T9")], ("T9", None, None)),
        "idle truck": (["T9: start, end"], ("T9", None, None)),
        "trailer": ([job(B, trailer="M9")], ("T1", 1, None)),
        "site": ([job("pickup B @P9, delivery B")], ("T1", 2, None)),
        "container": ([job("pickup OE1 container=C9, delivery OE1")], ("T1", 2, None)),
        "request": ([job(f"pickup Z, {B}")], ("T1", 2, None)),
    },
    "truck": {
        "two routes": ([job(B), job("pickup C, delivery C", trailer="M2")], ("T1", 0, None)),
        "wrong start": ([f"T1: start @D2, take M1, {B}, return"], ("T1", 0, None)),
        "wrong end": ([job(B) + ", end @D2"], ("T1", 5, None)),
        "end in the middle": ([job(f"end, {B}")], ("T1", 2, None)),
        "a second early": ([f"SHIFT: start start_s=49, take M1, {B}, return"], ("SHIFT", 0, 1)),
        "a second late": ([job("pickup B start_s=156, delivery B", "SHIFT")], ("SHIFT", 5, 1)),
    },
    "site": {
        "pickup": ([job("pickup B @P2, delivery B")], ("T1", 2, None)),
        "delivery": ([job("pickup B, delivery B @W2")], ("T1", 3, None)),
        "trailer taken": ([job(B, trailer="M1 @D2")], ("T1", 1, None)),
        "trailer returned": ([job(B) + " @D2"], ("T1", 4, None)),
        "empty taken": ([job("pickup OE1 @D1 container=FAR, delivery OE1")], ("T1", 2, None)),
        "empty from no depot": ([job("pickup OE1 @P1, delivery OE1")], ("T1", 2, None)),
        "size not taken back": ([job("pickup IE, delivery IE @D2")], ("T1", 3, None)),
    },
    "travel-time": {
        "drive": ([job("pickup B arrival_s=104, delivery B")], ("T1", 2, 1)),
        "drive, with only a start": ([job("pickup B start_s=104, delivery B")], ("T1", 2, 1)),
        "start first": ([job("pickup B arrival_s=110 start_s=109, delivery B")], ("T1", 2, 1)),
        "service": ([job("pickup B departure_s=114, delivery B")], ("T1", 2, 1)),
        "hitching": ([job(B, trailer="M1 departure_s=4")], ("T1", 1, 1)),
        "unhitching": ([job(B) + " departure_s=326"], ("T1", 4, 1)),
    },
    "time-window": {
        "a second early": ([job("pickup A start_s=149, delivery A")], ("T1", 2, 1)),
        "a second late": ([job("pickup A start_s=301, delivery A")], ("T1", 2, 1)),
        "late by derived times": ([job(f"{B}, pickup A, delivery A")], ("T1", 4, 25)),
    },
    "pairing": {
        "no pickup": ([job("delivery B")], ("T1", 2, None)),
        "another box delivered": ([job(f"{OE1} container=C2")], ("T1", 3, None)),
        "another kind": ([job("pickup B request_kind=OF, delivery B")], ("T1", 2, None)),
    },
    "trailer": {
        "none": ([f"T1: {B}"], ("T1", 1, None)),
        "two at once": ([job(f"take M2, {B}")], ("T1", 2, None)),
        "shared": ([job(B), job("pickup C, delivery C", "T2")], ("T2", 1, None)),
        "taken again": ([job(f"return, take M1, {B}")], ("T1", 3, None)),
        "returned loaded": (["T1: take M1, pickup B, return, delivery B"], ("T1", 3, 1)),
        "kept": ([f"T1: take M1, {B}"], ("T1", 4, None)),
        "returned twice": ([job(f"{B}, return") + " @D1"], ("T1", 5, None)),
        "another returned": ([job(B) + " M2"], ("T1", 4, None)),
    },
    "capacity": {
        "40ft joins 20ft": ([job("pickup B, pickup BIG, delivery B, delivery BIG")], ("T1", 3, 1)),
        "20ft joins 40ft": ([job(f"pickup BIG, {B}, delivery BIG")], ("T1", 3, 1)),
        "three": ([job(f"pickup A, pickup C, {B}, delivery A, delivery C")], ("T1", 4, 1)),
    },
    "drop": {
        "second box aboard": (
            ["T1: take M1, pickup B, pickup DROP, delivery DROP, delivery B"],
            ("T1", 4, 1),
        ),
        "not dropped": ([job("pickup DROP, delivery DROP drop_trailer=no")], ("T1", 3, None)),
        "not asked for": ([f"T1: take M1, {B} drop_trailer=yes"], ("T1", 3, None)),
        "at a pickup": ([job("pickup B drop_trailer=yes, delivery B")], ("T1", 2, None)),
        "returned after all": ([job("pickup DROP, delivery DROP")], ("T1", 4, None)),
    },
    "container-stock": {
        "shared": ([job(OE1), job(OE2, "T2", "M2")], ("T2", 2, 1)),
        "wrong size": ([job("pickup OE1 container=C40, delivery OE1")], ("T1", 2, None)),
        "depot runs out": (
            [job("pickup OE1 @D2, pickup OE2 @D2, delivery OE1, delivery OE2")],
            ("T1", 3, 1),
        ),
    },
}


@pytest.mark.parametrize("name", VALID)
def test_valid(name):
    assert found(*VALID[name]) == []


@pytest.mark.parametrize(("rule", "name"), [(r, name) for r in BROKEN for name in BROKEN[r]])
def test_one_fault_gives_one_violation(rule, name):
    routes, where = BROKEN[rule][name]
    assert found(*routes) == [(rule, *where)]


@pytest.mark.parametrize("name", BROKEN["container-stock"])
def test_unlimited_stock_lifts_the_stock_rule(name):
    assert found(*BROKEN["container-stock"][name][0], stock="unlimited") == []


def test_unlimited_stock_lifts_no_other_rule():
    routes, where = BROKEN["site"]["empty from no depot"]
    assert found(*routes, stock="unlimited") == [("site", *where)]


def test_returned_empties_add_no_stock():
    world = instance(request("IN", "IE"), request("OUT", "OE"), containers=[])
    verdict = validate(world, plan(job("pickup IN, delivery IN, pickup OUT @D1, delivery OUT")))
    assert [violation.rule for violation in verdict.violations] == ["container-stock"]


def test_pickup_on_one_truck_and_delivery_on_another():
    assert found(job("pickup B"), job("delivery B", "T2", "M2")) == [
        ("pairing", "T1", 2, None),
        ("pairing", "T2", 2, None),
        ("trailer", "T1", 3, 1),
    ]


def test_delivery_before_its_pickup():
    assert found(job("delivery B, pickup B"))[:2] == [("pairing", "T1", n, None) for n in (2, 3)]


def test_request_served_twice():
    assert found(job(B), job(B, "T2", "M2")) == [("duplicate", "T2", n, None) for n in (2, 3)]


@pytest.mark.parametrize("rest", [f"take M1, {B}, return", B])
def test_dropped_trailer_used_again(rest):
    route = f"T1: take M1, pickup DROP, delivery DROP, {rest}"
    assert found(route) == [("trailer", "T1", 4, None), ("drop", "T1", 4, None)]


def test_every_violation_is_reported_with_its_place_in_words():
    verdict = validate(WORLD, plan(f"T1: take M1, {B}, pickup A, pickup BIG, delivery A @W2"))
    rules = [violation.rule for violation in verdict.violations]
    assert rules == ["site", "time-window", "pairing", "trailer", "capacity"]
    assert verdict.violations[1].message.startswith("T1, stop 4, port P1: 25 s late")


UNSERVED = ("A", "C", "BIG", "DROP", "OE1", "OE2", "IE")
TRUE = Claims(
    requests=8, unserved=7, trucks=1, distance_m=3000, travel_s=300, unserved_requests=UNSERVED
)


@pytest.mark.parametrize(
    "lie",
    [
        {"unserved": 6},
        {"trucks": 0},
        {"distance_m": 2999},
        {"travel_s": 301},
        {"unserved_requests": UNSERVED[1:]},
        {"unserved_requests": (*UNSERVED, "B")},
        {"unserved_requests": (*UNSERVED, "Z")},
        {"unserved_requests": (*UNSERVED, "A")},
    ],
)
def test_wrong_claim(lie):
    assert found(job(B), claims=TRUE) == []
    assert found(job(B), claims=replace(TRUE, **lie)) == [("claim", None, None, 1)]


def test_solution_of_another_instance_is_noticed():
    other = replace(WORLD, trailer_return_s=3).fingerprint
    assert found(job(B), instance_fingerprint=WORLD.fingerprint) == []
    assert found(job(B), instance_fingerprint=other) == [("claim", None, None, None)]
    assert found(job(B), claims=Claims(requests=9)) == [("claim", None, None, None)]
    renamed = validate(WORLD, plan(job(B), instance_name="other"))
    assert renamed.valid
    assert "'other'" in renamed.notes[0]


@pytest.mark.parametrize(
    ("measure", "travel", "longest"), [("distance", 3000, 1000), ("time", 300, 100)]
)
def test_figures(measure, travel, longest):
    world = replace(WORLD, travel_measure=TravelMeasure(measure))
    verdict = validate(world, plan(job(B), "T2: start, end @D2"))
    assert (verdict.unserved_requests, verdict.trucks, verdict.travel) == (UNSERVED, 1, travel)
    assert verdict.weighted_cost == 3 * 8 * longest * 7 + 8 * longest + travel


def test_completed_solution_has_the_earliest_schedule_and_is_its_own_completion():
    completed = validate(WORLD, plan(job("pickup A, delivery A"))).solution
    assert [(s.site, s.arrival_s, s.start_s, s.departure_s) for s in completed.routes[0].stops] == [
        ("D1", 0, 0, 0),
        ("D1", 0, 0, 5),
        ("P1", 105, 150, 160),
        ("W1", 260, 260, 270),
        ("D1", 370, 370, 372),
        ("D1", 372, 372, 372),
    ]
    again = validate(WORLD, completed)
    assert again.valid
    assert again.solution == completed


@pytest.mark.parametrize(("until", "end"), [(None, "D1"), (300, "D2")])
def test_open_end_is_the_nearest_site_that_is_reached_in_time(until, end):
    world = instance(
        request("R", drop=True),
        trucks=[truck("T1", ends=["D2", "D1"], until=until)],
        drives_s={("W1", "D2"): 50},
    )
    world = replace(world, distance_m=instance(drives_s={("W1", "D1"): 1}).distance_m)
    verdict = validate(world, plan("T1: take M1, pickup @P1, delivery @W1"))
    assert verdict.valid
    assert verdict.solution.routes[0].stops[-1].site == end


def test_site_that_is_left_to_choice_is_asked_for():
    with pytest.raises(InputError, match=r"'T1', stop 2: this pickup .* 'D1' or 'D2'"):
        validate(WORLD, plan(job("pickup OE1, delivery OE1")))


def test_actions_may_be_plain_text():
    (route,) = plan("T1: pickup B, delivery B").routes
    stops = [replace(stop, action=stop.action.value) for stop in route.stops]
    verdict = validate(WORLD, Solution(routes=[replace(route, stops=stops)]))
    assert [violation.rule for violation in verdict.violations] == ["trailer"]


def test_unknown_stock_rule_is_refused():
    with pytest.raises(InputError, match="'none' is not a choice"):
        validate(WORLD, plan(), container_stock="none")
