import dataclasses
import random

import pytest

import ttcrp
from tests.builders import empty, instance, request, trailer, truck
from tests.exhaustive import optimum
from tests.tiny import tiny_instance
from ttcrp.problem import Action
from ttcrp.solver.objective import parse_objective

TINY_ITERATIONS = 10_000


@pytest.mark.parametrize("seed", range(200))
def test_matches_exhaustive_search(seed):
    tiny = tiny_instance(seed)
    assert ttcrp.solve(tiny, iterations=TINY_ITERATIONS).score == optimum(tiny)


@pytest.mark.parametrize("seed", range(200, 215))
def test_matches_exhaustive_search_with_unlimited_stock(seed):
    tiny = tiny_instance(seed)
    result = ttcrp.solve(tiny, iterations=TINY_ITERATIONS, container_stock="unlimited")
    assert result.score == optimum(tiny, "unlimited")


@pytest.mark.parametrize(
    "ranking",
    ["weighted", "unserved", "trucks", "travel,unserved", "unserved,travel", "unserved,trucks"],
)
@pytest.mark.parametrize("seed", range(300, 306))
def test_matches_exhaustive_search_on_any_objective(ranking, seed):
    tiny = tiny_instance(seed)
    objective = parse_objective(ranking, tiny)
    result = ttcrp.solve(tiny, iterations=TINY_ITERATIONS, objective=ranking)
    assert objective.key(result.score) == objective.key(optimum(tiny, objective=objective))


def test_a_drop_is_followed_by_the_trailer_that_is_on_the_way():
    problem = instance(
        request("dropped", "IF", ("P1", "W1"), drop=True, delivery=(0, 400)),
        request("later", "OF", ("W2", "P2"), pickup=(1000, None)),
        trucks=(truck("T1"),),
        trailers=(trailer("M1"), trailer("M2"), trailer("near", "D2")),
        drives_s={("W1", "D2"): 10, ("D2", "W2"): 10, ("P2", "D2"): 10, ("D2", "D1"): 10},
    )
    (route,) = ttcrp.solve(problem, iterations=2_000).solution.routes
    taken = [stop.trailer for stop in route.stops if stop.action is Action.TAKE_TRAILER]
    assert taken == ["M1", "near"]


def test_stock_goes_to_as_many_requests_as_it_can():
    wanted = [request(f"R{number}", "OE") for number in range(3)]
    problem = instance(*wanted, containers=(empty("C1"), empty("C2", "D2"), empty("C3", size=40)))
    assert ttcrp.solve(problem, iterations=500).score.unserved == 1
    assert ttcrp.solve(problem, iterations=500, container_stock="unlimited").score.unserved == 0


def test_searching_takes_trucks_out_of_the_first_solution():
    problem = ttcrp.read_instance("N-100-0")
    built = ttcrp.solve(problem, iterations=0).score
    searched = ttcrp.solve(problem, iterations=10_000).score
    assert searched[:2] < built[:2]


def test_more_routes_than_one_iteration_looks_at():
    problem = ttcrp.generate(700, recipe="published")
    built = ttcrp.solve(problem, iterations=0).score
    searched = ttcrp.solve(problem, iterations=5_000).score
    assert searched.trucks > 32
    assert searched < built


def test_the_largest_matrix_entries_do_not_overflow():
    problem = instance(*(request(f"R{number}") for number in range(6)))
    sites = range(len(problem.sites))
    vast = tuple(tuple(10**9 * (a != b) for a in sites) for b in sites)
    problem = dataclasses.replace(problem, distance_m=vast, duration_s=vast)
    assert ttcrp.solve(problem, iterations=3_000).score == (0, 1, 7 * 10**9)


def test_reaches_the_optima_of_the_papers_table_3(outside_data):
    for file, travel in (("random_4reqs-MIP.txt", 280), ("random-6reqs-MIP.txt", 216)):
        problem = ttcrp.read_instance(outside_data / "published" / "mip" / file)
        assert ttcrp.solve(problem, iterations=TINY_ITERATIONS).score == (0, 1, travel)


def unlike_shifts(trailers, long_shifts, rng):
    """A box every 90 minutes for each trailer, and 100 trucks, of which few work over 8 hours."""
    boxes = [
        request(f"R{number}", size=40, pickup=(opens_s, opens_s + 3_600), service_s=0)
        for number in range(40 * trailers)
        for opens_s in [5_400 * (number // trailers)]
    ]
    trucks = [truck(f"T{n}", since=180 * n, until=180 * n + 28_800) for n in range(100)]
    for number in rng.sample(range(100), long_shifts):
        trucks[number] = truck(f"T{number}", since=72_000)
    legs = {(a, b): 1_800 for a in ("D1", "P1", "W1") for b in ("D1", "P1", "W1") if a != b}
    fleet = {"trucks": trucks, "trailers": [trailer(f"M{n}") for n in range(trailers)]}
    return instance(*boxes, sites="D1 P1 W1", drives_s=legs, **fleet)


@pytest.mark.parametrize(("trailers", "long_shifts"), [(1, 1), (2, 2), (3, 5)])
@pytest.mark.parametrize("seed", range(10))
def test_scarce_trailers_go_to_the_trucks_that_make_most_of_them(trailers, long_shifts, seed):
    problem = unlike_shifts(trailers, long_shifts, random.Random(seed))
    # Only the first 13 boxes of each trailer close before the long shifts can reach them.
    assert ttcrp.solve(problem, iterations=10_000, seed=seed).score.unserved <= 13 * trailers
