"""The bounds that count empty running, against exhaustive search and best-known solutions."""

import random
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest

import ttcrp
from tests.builders import empty, instance, request, trailer, truck
from tests.exhaustive import best_plan, optimum, scores
from tests.tiny import tiny_instance, tiny_operations
from ttcrp.solver.bounds import BoundProver, lower_bounds
from ttcrp.solver.bounds.flow import FlowBounds, _best_profit, relaxation

SEEDS = 12


def busy_instance(seed):
    """Four requests with deadlines, some very short, on a non-metric matrix."""
    rng, sites = random.Random(seed), ["D1", "D2", "P1", "W1", "W2"]
    requests = []
    for n in range(4):
        kind, customer, since = (
            rng.choice(("IF", "OF", "IE", "OE")),
            rng.choice(sites[3:]),
            rng.randint(100, 700),
        )
        ends = {"IF": ("P1", customer), "OF": (customer, "P1"), "IE": (customer, None)}
        window = {
            "delivery" if kind == "OE" else "pickup": (since, since + rng.choice((0, 60, 200)))
        }
        options = {"size": rng.choice((20, 20, 20, 40)), "drop": rng.random() < 0.15}
        ends = ends.get(kind, (None, customer))
        requests.append(
            request(f"R{n}", kind, ends, service_s=rng.choice((0, 0, 30)), **window, **options)
        )
    return instance(
        *requests,
        sites=" ".join(sites),
        drives_s={pair: rng.choice((0, 5, 40, 90, 200)) for pair in permutations(sites, 2)},
        containers=[empty("C1"), empty("C2", "D2"), empty("C3", size=40)],
    )


def pinned(problem, solution):
    """The served requests, with windows that leave no second to hide an error of rounding."""
    stops = [stop for route in solution.routes for stop in route.stops]
    start_s = {(stop.request, stop.action): stop.start_s for stop in stops}

    def pin(request, end):
        visit, moment_s = getattr(request, end), start_s[request.id, end]
        if visit.site is None and visit.earliest_s is None:
            return visit
        return replace(visit, earliest_s=moment_s, latest_s=moment_s)

    served = [r for r in problem.requests if (r.id, "pickup") in start_s]
    requests = [replace(r, pickup=pin(r, "pickup"), delivery=pin(r, "delivery")) for r in served]
    return replace(problem, requests=requests)


@pytest.fixture(params=["fine", "coarse", "units"])
def first_seed(request, monkeypatch):
    """Each kind of network gets other instances."""
    if request.param == "coarse":
        monkeypatch.setattr(relaxation, "MOST_STEPS_PER_CARRY", 3)
        monkeypatch.setattr(relaxation, "FEWEST_STEPS_PER_CARRY", 1)
    if request.param == "units":
        monkeypatch.setattr(relaxation, "FEWEST_STEPS_PER_CARRY", 10**6)
    return 1000 * len(request.param)


def tiny_problems(first, count):
    for seed in range(first, first + count):
        yield from (tiny_instance(seed, requests=3), tiny_operations(seed, requests=2))
        yield busy_instance(seed)


def test_each_route_of_an_optimum_is_a_path_of_the_network(first_seed):
    reward, margins = 10**8, []
    for loose in tiny_problems(first_seed, SEEDS):
        solution = best_plan(loose)[1]
        problem = pinned(loose, solution)
        relaxed = FlowBounds(problem, "limited")._relaxation
        for route in solution.routes if relaxed else ():
            served = {stop.request for stop in route.stops}
            rewards = reward * np.array(
                [problem.requests[n].id in served for n in relaxed.requests]
            )
            rows = [problem.site_index[stop.site] for stop in route.stops]
            travel = sum(problem.travel[a][b] for a, b in pairwise(rows))
            best = _best_profit(relaxed, rewards.astype(float), travel_weight=1)
            margins.append(relaxed.paths_per_truck * (best + travel) - rewards @ relaxed.demand)
            assert margins[-1] >= 0, problem.name
    assert sum(margin < reward for margin in margins) > len(margins) / 5


def test_no_solution_of_a_tiny_instance_beats_the_bounds(first_seed):
    shares = []
    for problem in tiny_problems(first_seed, 2):
        possible, bounds = scores(problem), FlowBounds(problem, "limited")
        for unserved, trucks, travel in possible[:2]:
            least_unserved = bounds.least_unserved(np.arange(4), unserved=unserved)
            least_travel = bounds.least_travel(unserved=unserved, trucks=trucks)
            shares.append(least_travel / max(travel, 1))
            for other in possible:
                assert least_unserved[other.trucks] <= other.unserved, problem.name
                if other.unserved <= unserved and other.trucks <= trucks:
                    assert least_travel <= other.travel, problem.name
    assert max(shares) > 0.3


def test_the_way_back_counts_against_the_fleet():
    requests = [request(f"R{n}", size=40, pickup=(100, 5000), service_s=50) for n in range(30)]
    problem = instance(
        *requests,
        trucks=[truck(f"T{n}") for n in range(4)],
        trailers=[trailer(f"M{n}") for n in range(4)],
        drives_s={("W1", "P1"): 190},
    )
    # A round trip takes 390 s, so a truck makes 13.
    assert BoundProver(problem).bounds().trucks == 1
    assert lower_bounds(problem).trucks == 3


def test_travel_counts_the_way_to_the_next_box_and_to_the_next_trailer():
    first, second = ({"size": 40, "pickup": (since, since)} for since in (100, 900))
    problem = instance(
        request("A", drop=True, **first), request("B", **second), trucks=[truck("T1")]
    )
    assert 0.95 * 6000 < lower_bounds(problem).travel <= optimum(problem).travel == 6000


def test_requests_with_no_deadline_count_with_their_loaded_travel():
    assert lower_bounds(instance(request("A", size=40), request("B"))) == (0, 1, 1500)


@pytest.mark.parametrize("lacking", ["trucks", "trailers", "requests"])
def test_an_instance_may_lack_things(lacking):
    problem = replace(instance(request("R1")), **{lacking: ()})
    assert lower_bounds(problem) == (len(problem.requests), 0, 0)


def test_deadlines_decades_apart_only_weaken_the_bounds():
    problem = instance(request("A", pickup=(0, 500)), request("B", pickup=(10**9, 10**9)))
    assert 0 < lower_bounds(problem).travel <= optimum(problem).travel


def test_it_comes_near_a_proved_optimum_of_twenty_requests():
    bounds = lower_bounds(ttcrp.read_instance("N-20-0"), trucks=2)
    assert 0.75 * 2_303_892 < bounds.travel <= 2_303_892


def test_missing_roads_leave_the_bounds_sound_and_finite():
    for seed in range(6):
        problem, rng = busy_instance(seed), random.Random(seed)
        gaps = [
            [None if s and rng.random() < 0.2 else s for s in row] for row in problem.duration_s
        ]
        problem = replace(problem, duration_s=gaps)
        unserved, trucks, travel = optimum(problem)
        bounds = lower_bounds(problem, unserved=unserved, trucks=trucks)
        assert bounds.unserved <= unserved, seed
        assert bounds.trucks <= trucks, seed
        assert bounds.travel <= travel, seed
