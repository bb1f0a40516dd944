from dataclasses import replace

import pytest

import ttcrp
from tests.builders import instance, plan, request, trailer, truck
from tests.solver.timing.timed_plans import timed_plan
from ttcrp.formats.notes import InputWarning
from ttcrp.problem import DrivingLimit, Link, Solution
from ttcrp.replanning.changes import changes
from ttcrp.solver import UnservedReason
from ttcrp.solver.timing import scheduled
from ttcrp.solving.past import begun_stops, with_delays_passed_on

# Take at 0, pickup from 100 to 110, delivery from 210 to 220, home at 320.
ONE_TRIP = "T1: take M1, pickup R1, delivery R1, return"
TWO_TRIPS = "T1: take M1, pickup R1, delivery R1, pickup R2, delivery R2, return"


def timed(problem, *routes):
    return ttcrp.validate(problem, plan(*routes)).solution


def corrected(solution, number, **times):
    first, *others = solution.routes
    stops = list(first.stops)
    stops[number] = replace(stops[number], **times)
    return replace(solution, routes=(replace(first, stops=tuple(stops)), *others))


def replanned(problem, solution, now_s, **options):
    return ttcrp.solve(problem, initial=solution, now_s=now_s, iterations=200, **options)


@pytest.mark.parametrize(
    ("now_s", "count"), [(-1, 0), (0, 2), (1, 3), (110, 3), (111, 4), (221, 5), (320, 6)]
)
def test_a_stop_has_begun_once_the_truck_has_set_off_for_it(now_s, count):
    problem = instance(request("R1"))
    assert begun_stops(problem, timed(problem, ONE_TRIP).routes[0], now_s) == count


def test_a_truck_that_has_left_stays_in_the_plan_though_nothing_is_left_to_do():
    before = timed(
        instance(request("R1")),
        "T1: take M1 start_s=0 departure_s=50, pickup R1, delivery R1, return",
    )
    (route,) = replanned(instance(), before, 10).solution.routes
    assert [stop.action.value for stop in route.stops] == [
        "start",
        "take_trailer",
        "return_trailer",
        "end",
    ]


def test_one_corrected_time_delays_the_later_stops_and_the_truck_that_takes_the_box():
    second = request("R2", "IE", follows=Link(request="R1", wait_s=50))
    problem = instance(request("R1"), second, open_s={"W1": ((0, 300), (600, 900))})
    solution = timed(problem, ONE_TRIP, "T2: take M2, pickup R2, delivery R2, return")
    delayed = with_delays_passed_on(problem, corrected(solution, 2, start_s=400))
    assert [route.stops[n].start_s for route, n in zip(delayed.routes, (3, 2), strict=True)] == [
        600,
        660,
    ]
    assert ttcrp.validate(problem, Solution(routes=delayed.routes)).valid


@pytest.mark.parametrize("recipe", ["paper", "operations"])
@pytest.mark.parametrize("schedule", ["compact", "earliest"])
def test_a_replan_keeps_the_past_and_starts_nothing_before_now(recipe, schedule):
    problem = ttcrp.generate(30, recipe=recipe)
    old = ttcrp.solve(problem, iterations=0).solution
    starts_s = sorted(stop.start_s for route in old.routes for stop in route.stops)
    for now_s in (starts_s[5] + 60, starts_s[len(starts_s) // 2] + 60, starts_s[-1] + 60):
        result = replanned(problem, old, now_s, schedule=schedule)
        assert result.score.unserved <= old.claims.unserved
        pasts = [
            {
                (route.truck, number, replace(stop, departure_s=None))
                for route in solution.routes
                for number, stop in enumerate(route.stops)
                if stop.start_s < now_s or (number and stop.arrival_s < now_s)
            }
            for solution in (old, result.solution)
        ]
        assert {each for each in pasts[0] if each[2].start_s < now_s} <= pasts[1]
        assert {each for each in pasts[1] if each[2].start_s < now_s} <= pasts[0]


def test_a_driver_who_is_under_way_is_not_taken_for_rested():
    limits = {"driving_limits": [DrivingLimit(drive_s=300, pause_s=1000)], "trucks": [truck("T1")]}
    old = timed(instance(request("R1"), **limits), ONE_TRIP)
    soon = request("R2", "OF", ("W1", "P2"), delivery=(0, 340))
    too_far = request("R3", "IF", ("P2", "W2"), delivery=(0, 1000))
    result = replanned(instance(request("R1"), soon, too_far, **limits), old, 215)
    assert list(result.unserved_reasons) == ["R3"]


def test_an_order_that_a_delay_makes_late_is_named_and_goes_to_another_truck():
    problem = instance(request("R1", size=40), request("R2", pickup=(0, 520)))
    old = corrected(timed(problem, TWO_TRIPS), 2, start_s=400)
    with pytest.warns(InputWarning, match="100 s late for the pickup of R2"):
        new = replanned(problem, old, 405).solution
    assert changes(old, new) == {
        "T1": "loses R2 (to T2); its stops differ from stop 4 on",
        "T2": "is now used; gains R2 (from T1)",
    }


@pytest.mark.parametrize("now_s", [405, 450], ids=["aboard", "on its way"])
def test_a_window_that_the_past_makes_impossible_is_named(now_s):
    problem = instance(request("R1", delivery=(0, 300)))
    old = corrected(timed(problem, ONE_TRIP), 2, start_s=400)
    with pytest.raises(ttcrp.InputError, match="R1"):
        replanned(problem, old, now_s)


def test_what_has_begun_cannot_be_lost_but_the_rest_can():
    old = timed(instance(request("R1"), request("R2")), TWO_TRIPS)
    assert replanned(instance(request("R1")), old, 215).score == (0, 1, 3000)
    with pytest.raises(ttcrp.InputError, match="lost request R2"):
        replanned(instance(request("R1")), old, 221)
    with pytest.raises(ttcrp.InputError, match="lost truck T1"):
        replanned(instance(request("R1"), request("R2"), trucks=[truck("T2")]), old, 215)


def test_a_plan_for_a_changed_instance_is_a_start():
    problem = ttcrp.read_instance("N-20-0")
    old = ttcrp.solve(replace(problem, requests=problem.requests[:-2]), iterations=300).solution
    trucks = [each for each in problem.trucks if each.id != old.routes[0].truck]
    changed = replace(problem, requests=problem.requests[1:], trucks=trucks)
    with pytest.warns(InputWarning, match="planned anew"):
        result = ttcrp.solve(changed, initial=old, iterations=300)
    assert ttcrp.validate(changed, result.solution).valid
    assert result.score.unserved < 5


def test_a_delay_does_not_shorten_a_rest_that_follows_it():
    problem = instance(request("R1"), driving_limits=[DrivingLimit(drive_s=200, pause_s=1000)])
    old = timed(problem, "T1: take M1, pickup R1, delivery R1 start_s=1210, return")
    with pytest.warns(InputWarning, match="stop 3 is taken to start"):
        new = replanned(problem, corrected(old, 2, start_s=150), 1300).solution
    assert new.routes[0].stops[3].start_s == 1260


def test_an_order_whose_window_has_closed_by_now_is_unserved_for_that_reason():
    old = timed(instance(request("R1")), ONE_TRIP)
    problem = instance(request("R1"), request("R2", pickup=(0, 400)), request("R3"))
    assert replanned(problem, old, 500).unserved_reasons == {"R2": UnservedReason.TOO_LATE}


def test_a_buffer_gives_slack_to_what_lies_ahead_and_leaves_the_past():
    problem = instance(request("R1", delivery=(0, 240)))
    old = timed(problem, ONE_TRIP)
    stops = replanned(problem, old, 105, buffer=0.2).solution.routes[0].stops
    assert [stop.start_s for stop in stops[:4]] == [0, 0, 100, 232]
    with pytest.raises(ttcrp.InputError, match=r"R1.*buffer smaller"):
        replanned(problem, old, 105, buffer=0.5)


def test_a_buffer_counts_the_hours_behind_a_driver_at_their_true_length():
    """The past has 200 s of driving, or 240 s if padded. The way home is planned as 120 s."""
    limits = [DrivingLimit(drive_s=320, pause_s=1000)]
    problem = instance(request("R1"), driving_limits=limits)
    stops = replanned(problem, timed(problem, ONE_TRIP), 215, buffer=0.2).solution.routes[0].stops
    assert (stops[-2].arrival_s, stops[-1].start_s) == (322, 342)


@pytest.mark.filterwarnings("ignore::ttcrp.formats.notes.InputWarning")
@pytest.mark.parametrize("now_s", [205, 300, 2000])
def test_a_driver_whom_a_delay_takes_past_the_end_of_duty_rests(now_s):
    """The pickup ends at 200, and the duty at 250, half way to the delivery."""
    limits = [DrivingLimit(drive_s=250, pause_s=960, duty_s=250)]
    problem = instance(request("R1"), driving_limits=limits)
    old = timed(problem, "T1: take M1, pickup R1, delivery R1 departure_s=1180, return")
    new = replanned(problem, corrected(old, 2, start_s=190), now_s).solution
    assert new.routes[0].stops[3].pauses_s == ((250, 1210),)
    assert new.routes[0].stops[3].start_s == 1260


def test_a_plan_on_the_wall_clock_is_a_start_for_an_instance_in_a_zone():
    day_s, problem = 86_400, instance(request("R1"))
    on_wall = replace(problem, trucks=[truck("T1", since=day_s)])
    in_zone = replace(problem, trucks=[truck("T1", since=day_s - 3600)], time_zone="Europe/Berlin")
    now_s = in_zone.clock.from_text("1970-01-02T00:02")
    new = replanned(in_zone, timed(on_wall, ONE_TRIP), now_s).solution
    assert in_zone.clock.to_text(new.routes[0].stops[2].start_s) == "1970-01-02 00:01:40"


def amended_and_replanned(problem, old, now_s):
    amended = ttcrp.amend(problem, old, now_s=now_s)
    result = replanned(amended.instance, amended.plan, now_s)
    assert ttcrp.validate(amended.instance, result.solution).valid
    return amended, result


@pytest.mark.filterwarnings("ignore::ttcrp.formats.notes.InputWarning")
@pytest.mark.parametrize("now_s", [405, 450], ids=["aboard", "on its way"])
def test_amending_widens_what_has_begun_just_enough_and_nothing_else(now_s):
    problem = instance(
        request("R1", pickup=(0, 200), delivery=(0, 300)),
        request("R2", pickup=(0, 450)),
        trucks=[truck("T1", until=600)],
        open_s={"P1": ((0, 350), (1000, 2000))},
    )
    old = corrected(timed(problem, TWO_TRIPS), 2, start_s=400)
    amended, result = amended_and_replanned(problem, old, now_s)
    first, second = amended.instance.requests
    assert (first.pickup.latest_s, first.delivery.latest_s) == (400, 510)
    assert amended.instance.trucks[0].available_until_s == 620
    assert amended.instance.sites[2].open_s == ((0, 350), (400, 400), (1000, 2000))
    assert len(amended.notes) == 4
    assert second == problem.requests[1]
    assert list(result.unserved_reasons) == ["R2"]


def test_amending_changes_nothing_where_all_is_well():
    problem = instance(request("R1", delivery=(0, 210)), request("R2"))
    amended = ttcrp.amend(problem, timed(problem, TWO_TRIPS), now_s=105)
    assert (amended.instance, amended.notes) == (problem, ())


def test_amending_keeps_a_first_leg_whose_second_a_truck_has_set_off_for():
    second = request("R2", "IE", follows=Link(request="R1"))
    problem = instance(request("R1"), second, trucks=[truck("T1", since=50), truck("T2")])
    old = timed(problem, ONE_TRIP, "T2: take M2, pickup R2, delivery R2, return")
    assert amended_and_replanned(problem, old, 10)[1].score.unserved == 0


@pytest.mark.parametrize("on_trailer", [False, True])
def test_the_trip_towards_a_cancelled_order_stays_and_counts(on_trailer):
    if on_trailer:
        trailers = [trailer("M1"), trailer("S1", "P1", ["D1"])]
        problem = instance(request("R1", trailer="S1"), trailers=trailers)
        old = timed(problem, "T1: pickup R1, delivery R1, return @D1")
    else:
        old = timed(instance(request("R1")), ONE_TRIP)
    amended, result = amended_and_replanned(instance(), old, 50)
    assert [each.id for each in amended.instance.requests] == ["R1 (cancelled)"]
    assert result.score == (0, 1, 2000)
    again, later = amended_and_replanned(instance(), result.solution, 150)
    assert (again.instance, later.score) == (amended.instance, result.score)
    with pytest.raises(ttcrp.InputError, match="lost request R1, which T1 has aboard"):
        ttcrp.amend(instance(), old, now_s=100)


@pytest.mark.parametrize("now_s", [111, 215, 400])
def test_an_order_that_is_gone_once_it_is_delivered_stays_as_it_was_driven(now_s):
    old = timed(instance(request("R1"), request("R2")), TWO_TRIPS)
    with pytest.raises(ttcrp.InputError, match=r"lost request R1.*--amend actual\.json"):
        replanned(instance(request("R2")), old, now_s)
    _, result = amended_and_replanned(instance(request("R2")), old, now_s)
    assert result.solution.routes == old.routes


@pytest.mark.parametrize(
    ("seed", "rules"), [(54, {"hours": True}), (66, {"calendar": True, "links": True})]
)
def test_a_valid_plan_with_no_second_to_spare_can_be_planned_again(seed, rules):
    problem, old = timed_plan(seed, trucks=2, requests=3, limits=2, duty=True, **rules)
    old = scheduled(problem, ttcrp.validate(problem, old).solution)
    for now_s in {stop.start_s for route in old.routes for stop in route.stops}:
        assert ttcrp.solve(problem, initial=old, now_s=now_s, iterations=0).score.unserved == 0
