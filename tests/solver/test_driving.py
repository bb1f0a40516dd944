"""Driving limits inside the search, under traffic, shifts and prices, at the search's own times."""

import random
from dataclasses import replace

import pytest

from tests.builders import instance, request, trailer, truck
from tests.solver.test_traffic import with_traffic
from tests.tiny import tiny_operations
from ttcrp.problem import Action, Costs, DrivingLimit, Feature
from ttcrp.solver import algorithms
from ttcrp.solver.job import Job
from ttcrp.solver.objective import parse_objective
from ttcrp.validators import validate

HOUR_S = 3600
LIMITS = (Feature.DRIVING_LIMITS, Feature.DUTY_LIMITS, Feature.CALENDAR_LIMITS)
OTHERS = (Feature.OPENING_HOURS, Feature.LINKS, Feature.RELEASES, Feature.STANDING_TRAILERS)


def searched(problem, iterations=200):
    """The verdict on the search's plan, which no schedule has touched."""
    objective = parse_objective(None, problem)
    job = Job(instance=problem, objective=objective, iterations=iterations, explains=False)
    result = algorithms.solve(job)
    verdict = validate(problem, result.solution)
    assert not verdict.violations
    assert verdict.cost == result.cost or not problem.driving_limits
    return verdict


def mixed(seed):
    """A tiny instance with driving limits, and some of traffic, shifts, prices and bookings."""
    rng = random.Random(seed)
    features = {*rng.sample(LIMITS, rng.randint(1, 3)), *rng.sample(OTHERS, rng.randint(0, 2))}
    problem = tiny_operations(seed, requests=4, features=features)
    dawn_s = min(each.available_from_s for each in problem.trucks)

    def moments_s(count, from_s=dawn_s, span_s=30 * HOUR_S):
        return sorted(rng.sample(range(from_s, from_s + span_s), count))

    def soft(visit):
        return replace(visit, latest_s=None, due_s=visit.latest_s) if rng.random() < 0.7 else visit

    def in_shifts(each):
        bounds_s = moments_s(16, each.available_from_s, 60 * HOUR_S)
        shifts_s = tuple(zip(bounds_s[::2], bounds_s[1::2], strict=True))
        return replace(each, available_until_s=None, shifts_s=shifts_s)

    if rng.random() < 0.6:
        speeds = (0, 40, 70, 100, 130)
        profiles = [[(s, rng.choice(speeds)) for s in moments_s(12)] for _ in range(2)]
        profiles = [[*steps, (dawn_s + 30 * HOUR_S, 90)] for steps in profiles]
        problem = with_traffic(problem, profiles, {"W1": (1, 600), "D1": (1, rng.choice([0, 300]))})
    if rng.random() < 0.6:
        problem = replace(problem, trucks=map(in_shifts, problem.trucks))
    if rng.random() < 0.3:
        booked = [replace(each, available_from_s=moments_s(4)[0]) for each in problem.trailers]
        problem = replace(problem, trailers=booked)
    if rng.random() < 0.7:
        costs = Costs(per_km=10, per_hour=3600, per_outing=rng.choice([0, 900]), per_late_hour=7200)
        eased = [
            replace(r, pickup=soft(r.pickup), delivery=soft(r.delivery)) for r in problem.requests
        ]
        problem = replace(problem, costs=costs, requests=eased)
    return problem


def long_haul(*requests, **fields):
    """One truck, and an hour between any two sites."""
    sites = ("D1", "P1", "W1")
    drives_s = {(a, b): HOUR_S for a in sites for b in sites if a != b}
    fields = {"trucks": [truck("T1")], "trailers": [trailer("M1")]} | fields
    return instance(*requests, sites=" ".join(sites), drives_s=drives_s, **fields)


def pauses_s(verdict):
    return [pause for stop in verdict.solution.routes[0].stops for pause in stop.pauses_s]


@pytest.mark.parametrize("seed", range(40))
def test_any_mix_is_obeyed_at_the_price_that_the_search_reckons(seed):
    searched(mixed(seed), 50)


def test_slow_traffic_is_more_driving():
    limit = DrivingLimit(drive_s=4 * HOUR_S, pause_s=900)
    problem = long_haul(request("A", service_s=0), driving_limits=[limit])
    assert pauses_s(searched(problem)) == []
    assert pauses_s(searched(with_traffic(problem, [[(0, 60)]]))) == [(14_400, 15_300)]


@pytest.mark.parametrize("limits", [[], [DrivingLimit(drive_s=2 * HOUR_S, pause_s=3 * HOUR_S)]])
def test_the_wait_at_the_edge_of_a_zone_is_stated_and_is_a_rest(limits):
    problem = long_haul(
        request("A", service_s=0), driving_limits=limits, trucks=[truck("T1", until=23_400)]
    )
    problem = with_traffic(problem, [[], [(0, 0), (5 * HOUR_S, 100)]], {"W1": (1, 1_800)})
    job = Job(instance=problem, objective=parse_objective(None, problem), iterations=10)
    (route,) = algorithms.solve(job).solution.routes
    assert [pause for stop in route.stops for pause in stop.pauses_s] == [(5_400, 18_000)]


def test_a_truck_that_would_wait_lets_the_rush_pass_and_so_needs_no_rest():
    problem = long_haul(
        request("A", pickup=(6 * HOUR_S, 6 * HOUR_S), service_s=0),
        driving_limits=[DrivingLimit(drive_s=3 * HOUR_S, pause_s=11 * HOUR_S)],
        trucks=[truck("T1", until=8 * HOUR_S)],
    )
    assert searched(with_traffic(problem, [[(0, 50), (4 * HOUR_S, 100)]])).unserved == 0


@pytest.mark.parametrize(("per_outing", "outings"), [(1, 2), (20 * HOUR_S, 1)])
def test_a_long_rest_is_taken_at_the_yard_if_that_is_cheaper(per_outing, outings):
    problem = long_haul(
        *(request(name, size=40, service_s=0) for name in "AB"),
        driving_limits=[DrivingLimit(drive_s=3 * HOUR_S, pause_s=11 * HOUR_S)],
        costs=Costs(per_hour=3600, per_outing=per_outing),
    )
    verdict = searched(problem)
    assert (verdict.unserved, len(verdict.outings)) == (0, outings)
    assert verdict.cost == outings * per_outing + (6 if outings == 2 else 16) * HOUR_S


def test_an_outing_leaves_sooner_by_the_break_that_it_needs():
    problem = long_haul(
        request("A", delivery=(9 * HOUR_S, 9 * HOUR_S), service_s=0),
        driving_limits=[DrivingLimit(drive_s=5_400, pause_s=900)],
        costs=Costs(per_hour=3600, per_outing=1),
    )
    verdict = searched(problem)
    assert verdict.solution.routes[0].stops[0].departure_s == 7 * HOUR_S - 900
    assert verdict.cost == 3 * HOUR_S + 900 + 1


def test_a_shift_too_short_for_a_break_is_passed_over():
    shifts_s = ((0, 3 * HOUR_S + 899), (24 * HOUR_S, 27 * HOUR_S + 900))
    problem = long_haul(
        request("A", service_s=0),
        driving_limits=[DrivingLimit(drive_s=2 * HOUR_S, pause_s=900)],
        trucks=[replace(truck("T1"), shifts_s=shifts_s)],
    )
    stops = searched(problem).solution.routes[0].stops
    assert next(stop.start_s for stop in stops if stop.action is Action.PICKUP) == 25 * HOUR_S
