"""Stops that name no request, trailer or container."""

import random

import pytest

from tests.builders import empty, instance, plan, request, trailer
from ttcrp.problem import Claims
from ttcrp.validators import UndecidedError, validate
from ttcrp.validators.naming.requests import RequestSearch

TRIP = "pickup @P1, delivery @W1"


@pytest.fixture(autouse=True, params=["first fit, then exact", "exact alone"])
def _search(request, monkeypatch):
    if request.param == "exact alone":
        monkeypatch.setattr(RequestSearch, "guess", lambda self: None)


def route(*stops):
    return f"T1: take, {', '.join(stops)}, return"


def timed_trip(start_s):
    return f"pickup @P1 start_s={start_s}, delivery @W1 start_s={start_s + 110}"


def names(verdict, field="request", action="pickup"):
    assert verdict.violations == ()
    stops = (stop for each in verdict.solution.routes for stop in each.stops)
    return [getattr(stop, field) for stop in stops if stop.action == action]


def faults(verdict):
    return [(violation.rule, violation.stop, violation.amount) for violation in verdict.violations]


def test_most_urgent_first_would_reject_this_valid_plan():
    world = instance(request("A", pickup=(0, 600)), request("B", delivery=(0, 300)))
    assert names(validate(world, plan(route(timed_trip(100), timed_trip(500))))) == ["B", "A"]


def test_derived_times_depend_on_the_names():
    world = instance(request("SLOW", pickup=(0, 400), service_s=500), request("B", pickup=(0, 500)))
    assert names(validate(world, plan(route(TRIP, TRIP)))) == ["B", "SLOW"]


def test_shared_trailer_leaves_the_40ft_box_for_the_trip_alone():
    world = instance(request("BIG", size=40), request("A"), request("B"))
    verdict = validate(world, plan(route("pickup @P1", TRIP, "delivery @W1", TRIP)))
    assert names(verdict) == ["A", "B", "BIG"]


def test_stock_decides_the_size():
    world = instance(
        request("SMALL", "OE"),
        request("BIG", "OE", size=40),
        containers=[empty("C40", "D1", 40), empty("C20", "D2")],
    )
    verdict = validate(world, plan(route("pickup @D1, delivery @W1, pickup @D2, delivery @W1")))
    assert (names(verdict), names(verdict, "container")) == (["BIG", "SMALL"], ["C40", "C20"])


def test_container_that_one_stop_names_is_not_lent_to_the_others():
    world = instance(request("A", "OE"), request("B", "OE"), containers=[empty("C1"), empty("C2")])
    stops = "pickup @D1, pickup @D1, delivery @W1 container=C1, delivery @W1"
    assert sorted(names(validate(world, plan(route(stops))), "container")) == ["C1", "C2"]


def test_missing_return_shows_which_delivery_drops():
    world = instance(request("DROP", drop=True), request("A"))
    assert names(validate(world, plan(f"T1: take, {TRIP}, {TRIP}"))) == ["A", "DROP"]


def test_trailers_are_matched_to_their_return_sites():
    fleet = [
        trailer("ANY", returns=["D1", "D2"]),
        trailer("HOME"),
        trailer("SPARE", returns=["P2"]),
    ]
    world = instance(request("DROP", drop=True), trailers=fleet)
    verdict = validate(world, plan(f"T1: take, {TRIP}, take, return @D1, take, return @D2"))
    assert names(verdict, "trailer", "take_trailer") == ["SPARE", "HOME", "ANY"]
    one_too_many = plan("T1: take, return @D2, take, return @D2")
    assert faults(validate(world, one_too_many)) == [("site", 4, None)]


def test_more_trailers_than_the_depot_holds():
    verdict = validate(instance(), plan("T1: take, return, take, return, take, return"))
    assert faults(verdict) == [("trailer", 5, None)]


def test_unserved_list_settles_which_look_alike_is_served():
    world = instance(request("A"), request("B"))
    assert names(validate(world, plan(route(TRIP), claims=Claims(unserved_requests=("A",))))) == [
        "B"
    ]


def test_nearest_miss_is_the_least_over_all_namings():
    world = instance(request("A", pickup=(0, 600)), request("B", pickup=(0, 95)))
    verdict = validate(world, plan(route(timed_trip(100), timed_trip(500))))
    assert faults(verdict) == [("time-window", 2, 5)]
    assert verdict.violations[0].message.startswith("T1, stop 2, port P1: 5 s late")


@pytest.mark.parametrize(
    ("stops", "expected"),
    [
        (f"{TRIP}, {TRIP}", [("duplicate", 4, None), ("duplicate", 5, None)]),
        ("pickup @P1, delivery @W2", [("site", 3, None), ("pairing", 2, None)]),
        ("pickup @P1", [("pairing", 2, None)]),
        (f"delivery @W1, {TRIP}", [("pairing", 2, None)]),
    ],
)
def test_stops_that_nothing_explains_are_named(stops, expected):
    assert faults(validate(instance(request("A")), plan(route(stops)))) == expected


def test_plan_for_another_instance_is_suspected():
    verdict = validate(instance(request("A", "OF")), plan(route(TRIP, TRIP)))
    assert "probably made for another instance" in verdict.notes[0]


@pytest.mark.parametrize("spare", [0, -1])
def test_long_chain_of_identical_boxes(spare):
    """Two are always aboard: there are 2**59 pairings, and 60! namings of each."""
    world = instance(*(request(f"R{number}") for number in range(60 + spare)))
    verdict = validate(world, plan(route("pickup @P1", *[TRIP] * 59, "delivery @W1")))
    assert {violation.rule for violation in verdict.violations} == (
        {"duplicate"} if spare else set()
    )


@pytest.mark.parametrize("late_s", [0, 1])
def test_many_overlapping_windows_with_one_too_few(late_s):
    """Any first choice looks fine, and only the last stop shows the fault."""
    closings_s = [100 + 220 * max(number, 20) for number in range(40)]
    closings_s[-1] -= late_s
    requests = [request(f"R{n}", pickup=(n, closes)) for n, closes in enumerate(closings_s)]
    random.Random(0).shuffle(requests)
    trips = [timed_trip(100 + 220 * number) for number in range(40)]
    verdict = validate(instance(*requests), plan(route(*trips)))
    assert faults(verdict) == [("time-window", 80, 1)] * late_s


def test_explanation_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr("ttcrp.validators.naming.requests._LONGEST_EXPLAINING_S", 0)
    verdict = validate(instance(request("A", pickup=(0, 99))), plan(route(TRIP)))
    assert faults(verdict) == [("time-window", 2, 1)]
    assert "cut short" in verdict.notes[-1]


def test_search_that_would_not_fit_in_memory_is_no_verdict(monkeypatch):
    monkeypatch.setattr("ttcrp.validators.naming.cargo._MOST_CANDIDATES", 1)
    with pytest.raises(UndecidedError, match="limit of size"):
        validate(instance(request("A")), plan(route(TRIP)))


def test_running_out_of_time_is_no_verdict():
    with pytest.raises(UndecidedError, match="undecided"):
        validate(instance(request("A")), plan(route(TRIP)), time_limit_s=-1)
