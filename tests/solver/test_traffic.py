"""The search's kernels for speed profiles and zones, against driving second by second."""

import random
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from tests.builders import instance
from ttcrp.problem.parts import SpeedProfile, Zone
from ttcrp.solver.routing.model import NEVER
from ttcrp.solver.routing.speeds import least_durations_s, traffic_of
from ttcrp.solver.routing.traffic import arrival_s, latest_departure_s, next_change_s

HOUR_S = 3600


def model_of(problem):
    return SimpleNamespace(traffic=traffic_of(problem), rules=SimpleNamespace(traffic=True))


def with_traffic(problem, profiles, zones=None, index=None):
    """`profiles` are lists of steps, and `zones` map a site to its profile's place and its time."""
    zones = {id: Zone(profile=str(p), inside_s=s) for id, (p, s) in (zones or {}).items()}
    return replace(
        problem,
        speed_profiles=[SpeedProfile(id=str(n), steps=tuple(p)) for n, p in enumerate(profiles)],
        sites=[replace(site, zone=zones.get(site.id)) for site in problem.sites],
        profile_index=index,
    )


def random_steps(rng, last_s):
    moments = sorted(rng.sample(range(last_s), rng.choice([0, 1, 3, 30])))
    steps = [(moment, rng.choice([0, 0, 7, 50, 100, 133, 400])) for moment in moments]
    return [*steps, (rng.choice([last_s, 10**9]), 60)] if steps and steps[-1][1] else []


def crawled_s(parts, clock_s):
    for steps, duration_s in parts:
        work = 100 * duration_s
        while work > 0:
            work -= [100, *(percent for from_s, percent in steps if from_s <= clock_s)][-1]
            clock_s += 1
    return clock_s


def test_a_truck_slows_down_in_the_rush_and_waits_at_the_edge_of_a_zone():
    problem = instance(sites="D1 W1", drives_s={("D1", "W1"): HOUR_S})
    profiles = [[(7 * HOUR_S, 50)], [(6 * HOUR_S, 0), (21 * HOUR_S, 100)]]
    assert arrival_s(model_of(with_traffic(problem, profiles)), 0, 1, 23_400) == 8 * HOUR_S
    zoned = model_of(with_traffic(problem, profiles, {"W1": (1, 900)}))
    assert arrival_s(zoned, 0, 1, 23_400) == 21.25 * HOUR_S
    assert latest_departure_s(zoned, 0, 1, 21 * HOUR_S) == 5 * HOUR_S


@pytest.mark.parametrize("seed", range(40))
def test_arrivals_and_latest_departures_are_exact(seed):
    rng = random.Random(seed)
    profiles = [random_steps(rng, 200) for _ in range(3)]
    whole_s, own = rng.randint(1, 40), rng.randrange(3)
    left, entered = ((rng.randrange(3), rng.choice([0, 5, 25])) for _ in range(2))
    problem = instance(sites="D1 W1", drives_s={("D1", "W1"): whole_s})
    problem = with_traffic(problem, profiles, {"D1": left, "W1": entered}, [[0, own], [0, 0]])
    first_s = min(left[1], whole_s)
    last_s = min(entered[1], whole_s - first_s)
    parts = (left[0], first_s), (own, whole_s - first_s - last_s), (entered[0], last_s)
    parts, model = [(profiles[number], each_s) for number, each_s in parts], model_of(problem)
    for moment_s in rng.sample(range(250), 25):
        arrives_s = arrival_s(model, 0, 1, moment_s)
        assert arrives_s == crawled_s(parts, moment_s)
        assert arrives_s >= moment_s + least_durations_s(problem)[0, 1]
        leaves_s = latest_departure_s(model, 0, 1, moment_s)
        assert crawled_s(parts, leaves_s) <= moment_s < crawled_s(parts, leaves_s + 1)


@pytest.mark.parametrize("seed", range(10))
def test_between_two_changes_the_arrival_is_linear(seed):
    rng = random.Random(seed)
    profiles = [
        [
            *((s, rng.choice([0, 50, 80, 120])) for s in sorted(rng.sample(range(40_000), 8))),
            (40_000, 90),
        ]
        for _ in range(3)
    ]
    problem = instance(sites="D1 W1", drives_s={("D1", "W1"): 4_000})
    model = model_of(with_traffic(problem, profiles, {"D1": (1, seed % 2 * 900), "W1": (2, 700)}))
    changes_s = [0]
    while (change_s := next_change_s(model, 0, 1, changes_s[-1])) != NEVER:
        changes_s.append(change_s)
    assert len(changes_s) < 120
    arrivals_s = [arrival_s(model, 0, 1, each_s) for each_s in changes_s]
    for moment_s in rng.sample(range(changes_s[-1]), 200):
        straight_s = np.interp(moment_s, changes_s, arrivals_s)
        assert arrival_s(model, 0, 1, moment_s) == pytest.approx(straight_s, abs=10)
