import math
from dataclasses import replace
from statistics import NormalDist

import pytest

import ttcrp
from tests.builders import instance, plan, request, truck
from tests.solver.timing.timed_plans import timed_plan
from ttcrp.problem import DrivingLimit, Link
from ttcrp.problem.parts import CalendarSpan
from ttcrp.solver.timing import scheduled
from ttcrp.solving.buffering import padded, with_true_times

QUIET = {"drive_noise": 0, "service_noise": 0, "day_noise": 0}
EVERY_RULE = {
    "trucks": 3,
    "requests": 3,
    "limits": 2,
    "hours": True,
    "links": True,
    "releases": True,
}
ONE_TRIP = "T1: take M1, pickup R1, delivery R1, return"


def chance_of_at_most(factor, spread):
    variance = math.log1p(spread**2)
    return NormalDist(-variance / 2, math.sqrt(variance)).cdf(math.log(factor))


def test_no_noise_gives_the_validators_times():
    for seed in range(40):
        days = dict.fromkeys(("shifts", "speeds", "money"), seed % 4 == 0)
        problem, stated = timed_plan(seed, **EVERY_RULE, **days)
        for solution in (stated, scheduled(problem, stated)):
            found = ttcrp.stress(problem, solution, replays=2, **QUIET)
            routes = ttcrp.validate(problem, solution).solution.routes
            starts_s = [stop.start_s for route in routes for stop in route.stops]
            assert [s.median_s for s in found.stops] == [s.p95_s for s in found.stops] == starts_s
            assert (found.chance, found.late_stops, found.fragile) == (1, 0, ())


def test_a_due_time_and_the_end_of_an_outings_shift_are_deadlines():
    first = request("R1")
    problem = instance(
        replace(first, pickup=replace(first.pickup, due_s=100, per_late_hour=3600)),
        trucks=[replace(truck("T1"), shifts_s=((0, 210), (1000, 2000)))],
    )
    parked = plan("T1: take M1, pickup R1, park @D1 departure_s=1000, delivery R1, return")
    found = ttcrp.stress(problem, parked, **QUIET | {"drive_noise": 0.1})
    half = pytest.approx(0.55, abs=0.06)
    assert found.on_time == {("T1", 2): half, ("T1", 3): half, ("T1", 6): 1}
    assert found.lateness_cost == pytest.approx(4, abs=0.6)


def test_the_chance_of_one_drive_is_that_of_its_distribution():
    problem = instance(request("R1", pickup=(0, 11_000)), drives_s={("D1", "P1"): 10_000})
    found = ttcrp.stress(problem, plan(ONE_TRIP), replays=20_000, **QUIET | {"drive_noise": 0.2})
    assert found.on_time == {("T1", 2): pytest.approx(chance_of_at_most(1.1, 0.2), abs=0.01)}
    assert [stop.stop.request for stop in found.fragile] == ["R1"]


def test_trucks_share_the_days_noise_and_not_their_own():
    problem = instance(request("R1", pickup=(0, 100)), request("R2", pickup=(0, 100)))
    both = plan(ONE_TRIP, "T2: take M2, pickup R2, delivery R2, return")
    for noise, power in (("day_noise", 1), ("drive_noise", 2)):
        found = ttcrp.stress(problem, both, replays=10_000, **QUIET | {noise: 0.3})
        assert found.chance == pytest.approx(found.on_time["T1", 2] ** power, abs=0.02)
        assert 0.5 < found.on_time["T1", 2] < 0.6


def slow(problem, solution):
    found = ttcrp.stress(problem, solution, **QUIET | {"drive_noise": 0.1})
    return {(stop.truck, stop.number): stop for stop in found.stops}


def test_a_drive_that_overruns_a_limit_forces_a_rest():
    problem = instance(request("R1"), driving_limits=[DrivingLimit(drive_s=305, pause_s=5000)])
    end = slow(problem, plan(ONE_TRIP))["T1", 5]
    assert end.median_s < 330
    assert end.p95_s > 5300


@pytest.mark.parametrize(
    ("limit", "zone", "home_s"),
    [
        (DrivingLimit(drive_s=325, pause_s=5000, duty_s=325), None, 5325),
        (DrivingLimit(drive_s=305, per=CalendarSpan.DAY), None, 24 * 3600),
        (DrivingLimit(drive_s=305, per=CalendarSpan.DAY), "America/Lima", 5 * 3600),
        (DrivingLimit(drive_s=305, per=CalendarSpan.WEEK), None, 4 * 24 * 3600),
    ],
)
def test_a_delay_that_runs_into_the_end_of_duty_or_of_the_days_hours_forces_the_rest(
    limit, zone, home_s
):
    problem = instance(request("R1"), driving_limits=[limit], time_zone=zone)
    stops = slow(problem, plan(ONE_TRIP))
    assert stops["T1", 5].median_s < 330
    assert home_s < stops["T1", 5].p95_s < home_s + 50
    assert stops["T1", 4].forced_rest == pytest.approx(0.37, abs=0.05)
    assert ttcrp.stress(problem, plan(ONE_TRIP), **QUIET).forced_rests == 0


def test_a_slow_drive_moves_the_place_of_a_planned_rest_and_adds_none():
    limits = [DrivingLimit(drive_s=1000, pause_s=5000)]
    problem = instance(request("R1"), drives_s={("D1", "P1"): 1200}, driving_limits=limits)
    stops = slow(problem, plan(ONE_TRIP))
    assert (stops["T1", 2].p95_s < 6500, stops["T1", 2].forced_rest) == (True, 0)


def test_a_truck_that_is_behind_does_not_cut_a_rest_that_it_needs():
    problem = instance(
        request("R1", delivery=(0, 5230)), driving_limits=[DrivingLimit(drive_s=250, pause_s=5000)]
    )
    solution = plan("T1: take M1, pickup R1 departure_s=5110, delivery R1, return")
    delivery = slow(problem, solution)["T1", 3]
    assert delivery.chance == pytest.approx(0.92, abs=0.03)  # two drives' delay, not one's


def test_a_truck_that_finds_the_site_closed_waits_for_it_to_open():
    problem = instance(request("R1"), open_s={"P1": ((0, 105), (9000, 9500))})
    pickup = slow(problem, plan(ONE_TRIP))["T1", 2]
    assert (pickup.median_s <= 105, pickup.p95_s, pickup.chance) == (True, 9000, 1)


def test_a_delay_passes_from_truck_to_truck_with_a_linked_box():
    second = request("R2", "IE", pickup=(0, 270), follows=Link(request="R1", wait_s=50))
    solution = plan("T2: take M2, pickup R2, delivery R2, return", ONE_TRIP)
    stops = slow(instance(request("R1"), second), solution)
    assert stops["T2", 2].chance == pytest.approx(0.52, abs=0.05)


def test_the_end_of_a_shift_is_a_deadline():
    problem = instance(request("R1"), trucks=[truck("T1", until=320)])
    assert slow(problem, plan(ONE_TRIP))["T1", 5].chance == pytest.approx(0.52, abs=0.05)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"replays": 0}, "replays"),
        ({"day_noise": 10}, "0.1 for 10%"),
        ({"drive_noise": math.nan}, "drive noise"),
    ],
)
def test_senseless_options_are_refused(options, message):
    with pytest.raises(ttcrp.InputError, match=message):
        ttcrp.stress(instance(request("R1")), plan(ONE_TRIP), **options)


def test_an_invalid_plan_is_refused():
    with pytest.raises(ttcrp.InputError, match="invalid even without noise"):
        ttcrp.stress(instance(request("R1", pickup=(0, 99))), plan(ONE_TRIP))


def test_a_timetable_for_slower_roads_holds_on_the_true_ones():
    for seed in range(60):
        slower, solution = timed_plan(seed, **EVERY_RULE)
        true = replace(slower, duration_s=[[s * 2 // 3 for s in row] for row in slower.duration_s])
        timed = ttcrp.validate(slower, scheduled(slower, solution)).solution
        assert not ttcrp.validate(true, with_true_times(true, slower, timed)).violations


@pytest.mark.parametrize("recipe", ["paper", "published"])
def test_a_buffer_makes_a_plan_more_punctual_and_is_judged_by_the_true_times(recipe):
    problem = ttcrp.generate(30, recipe=recipe)
    tight, loose = (ttcrp.solve(problem, iterations=300, buffer=share) for share in (0, 0.3))
    verdict = ttcrp.validate(problem, loose.solution)
    assert (verdict.valid, verdict.travel) == (True, loose.score.travel)
    assert padded(problem, 0.3).trailer_pickup_s == 1.3 * problem.trailer_pickup_s
    late = [ttcrp.stress(problem, each.solution).late_stops for each in (tight, loose)]
    assert late[1] < late[0] / 3
