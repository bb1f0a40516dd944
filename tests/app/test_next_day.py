"""From one day to the next: trucks that go out again or break down, and orders that stay put."""

from dataclasses import replace

import pytest

import ttcrp
from tests.app.test_replanning import ONE_TRIP, corrected, replanned, timed
from tests.builders import empty, instance, request, trailer, truck
from ttcrp.problem import Action, Costs, DrivingLimit, InputError, Link

pytestmark = pytest.mark.filterwarnings("ignore::ttcrp.formats.notes.InputWarning")


def actions(route):
    return " ".join(stop.action.split("_")[0] for stop in route.stops)


@pytest.mark.parametrize(
    ("trailers", "between"), [(["M1", "M2"], "return park take"), (["M1"], "park")]
)
def test_a_truck_that_has_gone_home_goes_out_again(trailers, between):
    fleet = {"trucks": [truck("T1")], "trailers": list(map(trailer, trailers))}
    monday = instance(request("R1"), **fleet)
    before = timed(monday, ONE_TRIP)
    assert replanned(monday, before, 5000).solution.routes == before.routes
    (route,) = replanned(
        instance(request("R1"), request("R2"), **fleet), before, 5000
    ).solution.routes
    assert actions(route) == f"start take pickup delivery {between} pickup delivery return end"
    assert next(s for s in route.stops if s.action is Action.PARK).departure_s >= 5000


def test_its_yard_is_no_short_cut_on_an_instance_of_the_papers():
    fields = {
        "trucks": [truck("T1")],
        "trailers": [trailer("M1"), trailer("M2", "D2", ["D1"])],
        "drives_s": {("W1", "D2"): 900},
    }
    before = timed(
        instance(request("R1", drop=True), **fields), "T1: take M1, pickup R1, delivery R1"
    )
    problem = instance(request("R1", drop=True), request("R2"), **fields)
    assert replanned(problem, before, 5000).score.unserved == 1


def broken(problem, at_s):
    return replace(problem, trucks=[truck("T1", until=at_s), truck("T2")])


def gone_on(problem, before, now_s):
    amended = ttcrp.amend(problem, before, now_s=now_s)
    return amended.instance, replanned(amended.instance, amended.plan, now_s)


def test_a_truck_that_breaks_down_stops_and_another_fetches_its_trailer_with_the_box():
    problem = instance(request("R1", delivery=(0, 250), trucks=("T1",)))
    before, problem = timed(problem, ONE_TRIP), broken(problem, 150)
    with pytest.raises(InputError, match="T1 drops out"):
        replanned(problem, before, 150)
    amended, result = gone_on(problem, before, 150)
    stopped, rescuer = result.solution.routes
    place = amended.site_index[stopped.stops[-1].site]
    assert (stopped.stops[-1].start_s, amended.distance_m[amended.site_index["P1"]][place]) == (
        150,
        400,
    )
    fetch, delivery = rescuer.stops[1:3]
    assert (fetch.site, fetch.request, fetch.trailer) == (stopped.stops[-1].site, "R1", "M1")
    assert (delivery.site, delivery.start_s) == ("W1", 150 + 140 + 60)
    # The next day's instance knows nothing of it.
    assert gone_on(problem, result.solution, 9000)[1].solution.routes == result.solution.routes


STAY = request("R2", "IE", follows=Link(request="R1", wait_s=100, stay=True))
BOTH = "T1: take M1, pickup R1, delivery R1, pickup R2, delivery R2, return"


@pytest.mark.parametrize(
    ("requests", "route"),
    [
        ([request("R1", "OE")], ONE_TRIP),
        ([request("R1"), STAY], BOTH),
        ([request("R1", drop=True), replace(STAY, follows=Link(request="R1"))], BOTH),
        (
            [request("R1"), request("R2")],
            "T1: take M1, pickup R1, pickup R2, delivery R1, delivery R2, return",
        ),
    ],
    ids=["empty", "stay", "drop", "two boxes"],
)
def test_every_box_arrives_whenever_its_truck_breaks_down(requests, route):
    problem = instance(*requests, containers=[empty("C1")])
    before = timed(problem, route)
    for at_s in range(5, before.routes[0].stops[-1].start_s, 70):
        result = gone_on(broken(problem, at_s), before, at_s)[1]
        assert result.score.unserved == 0, at_s
        own = next(each for each in result.solution.routes if each.truck == "T1")
        assert own.stops[-1].start_s <= at_s + 10


def test_a_breakdown_at_the_end_of_duty_breaks_no_driving_limit():
    limits = [DrivingLimit(drive_s=240, pause_s=1000, duty_s=240)]
    problem = instance(request("R1"), driving_limits=limits, trailer_return_s=50)
    amended, result = gone_on(broken(problem, 230), timed(problem, ONE_TRIP), 230)
    assert ttcrp.validate(amended, result.solution).unserved == 0


def test_a_truck_at_its_yard_is_not_held_to_a_departure_that_would_be_too_late():
    problem = instance(request("R1"), trucks=[truck("T1", until=1000)])
    late = corrected(timed(problem, ONE_TRIP), 4, departure_s=2000)
    assert gone_on(problem, late, 500)[1].solution.routes[0].stops[-1].start_s <= 1000


def test_a_truck_that_has_only_changed_yards_may_lose_its_work():
    fields = {"trucks": [truck("T1", ends=["D2"])], "trailers": [trailer("M1", "D2")]}
    route = "T1: park @D2 departure_s=500, take M1, pickup R1, delivery R1, return"
    before = timed(instance(request("R1"), **fields), route)
    assert gone_on(instance(**fields), before, 200)[1].score == (0, 0, 0)


def test_a_parked_truck_waits_for_a_shift_that_has_been_put_off():
    def working(*shifts_s):
        trucks = [replace(truck("T1"), shifts_s=shifts_s)]
        return instance(request("R1"), request("R2"), trucks=trucks)

    route = "T1: take M1, pickup R1, delivery R1, park, pickup R2, delivery R2, return"
    before = timed(working((0, 400), (1000, 2000)), route)
    result = replanned(working((0, 400), (1100, 2000)), before, 500)
    assert [stop.departure_s for stop in result.solution.routes[0].stops][4] == 1100


def test_a_buffer_asks_nothing_of_a_handover_that_is_over():
    second = request("R2", "IE", pickup=(0, 270), follows=Link(request="R1", wait_s=50))
    problem = instance(request("R1"), second)
    before = timed(
        problem,
        "T1: take M1, pickup R1, delivery R1, return",
        "T2: take M2, pickup R2, delivery R2 @D1, return",
    )
    assert replanned(problem, before, 215, buffer=0.2).score.unserved == 0


def test_a_delay_past_the_end_of_a_shift_is_amended_as_overtime():
    shifts_s = ((0, 330), (9000, 9900))
    problem = instance(
        request("R1", delivery=(0, 400)), trucks=[replace(truck("T1"), shifts_s=shifts_s)]
    )
    late = corrected(timed(problem, ONE_TRIP), 2, start_s=200)
    with pytest.raises(InputError, match="--amend"):
        replanned(problem, late, 205)
    amended, result = gone_on(problem, late, 205)
    assert (amended.trucks[0].shifts_s, result.score.unserved) == (((0, 420), (9000, 9900)), 0)


@pytest.mark.parametrize("costs", [None, Costs(per_km=1000)])
@pytest.mark.parametrize(
    ("nearer_s", "move_price", "chosen"), [(99, None, "T1"), (99, 0, "T2"), (10, None, "T2")]
)
def test_an_order_changes_trucks_only_for_more_than_a_trifle(costs, nearer_s, move_price, chosen):
    problem = instance(
        request("R1", pickup=(5000, None)),
        trucks=[truck("T1"), truck("T2", "D2")],
        trailers=[trailer("M1"), trailer("M2", "D2")],
        drives_s={("D2", "P1"): nearer_s},
        costs=costs,
    )
    before = timed(problem, "T1: start departure_s=4900, take M1, pickup R1, delivery R1, return")
    (route,) = replanned(problem, before, 10, move_price=move_price).solution.routes
    assert route.truck == chosen
