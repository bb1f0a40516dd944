import random
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from benchmarks.published import TABLE_4, read_published, reference_scores
from tests.builders import empty, instance, request, trailer, truck
from tests.exhaustive import optimum, scores, servable_sets
from tests.tiny import tiny_instance, tiny_operations
from ttcrp.problem import ReturnDepot, Size
from ttcrp.solver.bounds import BoundProver, drives
from ttcrp.solver.bounds.matching import largest_matching
from ttcrp.solver.bounds.windows import Conditions, tightened_tasks


def fleet(size):
    return {
        "trucks": [truck(f"T{n}") for n in range(size)],
        "trailers": [trailer(f"M{n}") for n in range(size)],
    }


def held(id, since=1000, until=5000, **options):
    """A box that is aboard from one moment to another."""
    return request(id, pickup=(since - 50, since), delivery=(until, until + 50), **options)


def servable_alone(problem):
    conditions = Conditions.of(problem, "limited")
    return tightened_tasks(problem, conditions, drives.DriveTimes.direct(problem)).servable.tolist()


def assert_valid_bounds(problem, stock):
    prover = BoundProver(problem, stock)
    least_unserved = prover.least_unserved
    if hopeless := {problem.requests[n].id for n in np.flatnonzero(prover.out_of_reach)}:
        assert hopeless.isdisjoint(set().union(*servable_sets(problem, stock))), problem.name
    possible = scores(problem, stock)
    for unserved, trucks, _ in possible:
        assert least_unserved[min(trucks, len(least_unserved) - 1)] <= unserved, problem.name
    return min(possible)


@pytest.mark.parametrize("stock", ["limited", "unlimited"])
def test_no_solution_of_a_tiny_instance_beats_the_bounds(stock):
    for seed in range(50):
        assert_valid_bounds(tiny_instance(seed + 1000 * (stock == "limited")), stock)


def crowded_instance(seed):
    """Seven boxes that wait aboard between narrow windows, on a non-metric matrix."""
    rng, sites = random.Random(seed), ["D1", "P1", "P2", "W1", "W2"]
    requests = []
    for n in range(7):
        since = rng.randint(300, 2500)
        options = {"size": rng.choice((20, 20, 20, 40)), "drop": rng.random() < 0.1}
        ends = rng.choice(sites[1:3]), rng.choice(sites[3:])
        requests.append(held(f"R{n}", since, since + rng.randint(60, 1200), sites=ends, **options))
    drives_s = {pair: rng.choice((5, 40, 300)) for pair in permutations(sites, 2)}
    return instance(*requests, sites=" ".join(sites), drives_s=drives_s, **fleet(rng.randint(1, 2)))


def test_bounds_hold_and_are_often_tight_where_boxes_crowd_the_fleet():
    tight = 0
    for seed in range(30):
        problem = crowded_instance(seed)
        best = assert_valid_bounds(problem, "limited")
        tight += BoundProver(problem).bounds().unserved == best.unserved
    assert tight >= 10


def test_bounds_hold_where_sites_are_too_many_for_shortest_paths(monkeypatch):
    monkeypatch.setattr(drives, "_MAX_SITES_FOR_PATHS", 0)
    for seed in range(30):
        assert_valid_bounds(tiny_instance(seed, requests=3), "limited")


def test_no_solution_under_the_rules_of_operations_beats_the_bounds():
    for seed in range(40):
        problem = tiny_operations(1002 + seed, requests=3)
        problem = replace(problem, trucks=problem.trucks[:2])
        assert_valid_bounds(problem, "limited" if seed % 4 else "unlimited")


def test_direct_drives_agree_with_a_search_of_each_truck_and_trailer():
    answers = set()
    for seed in range(60):
        problem = tiny_instance(seed)
        expected = [
            any(
                any(servable_sets(replace(problem, requests=[alone], trucks=[a], trailers=[b])))
                for a, b in product(problem.trucks, problem.trailers)
            )
            for alone in problem.requests
        ]
        assert servable_alone(problem) == expected, seed
        answers.update(expected)
    assert answers == {True, False}


@pytest.mark.parametrize(
    ("requests", "trucks"),
    [
        ([held("A"), held("B")], 1),
        ([held("A"), held("B"), held("C")], 2),
        ([held("A"), held("B", size=40)], 2),
        ([held("A", drop=True), held("B", drop=True)], 2),
        ([held("A"), held("B", sites=("P2", "W1"))], 2),
        # The first is off in time, but too far from the second.
        ([held("A", until=2000, size=40), held("B", since=2100, size=40)], 2),
        ([held("A", until=2000, size=40), held("B", since=2110, size=40)], 1),
    ],
)
def test_boxes_in_each_others_way_need_more_trucks(requests, trucks):
    problem = instance(*requests, **fleet(3))
    assert BoundProver(problem).bounds()[:2] == optimum(problem)[:2] == (0, trucks)


def test_separate_peaks_add_up():
    problem = instance(
        *(held(f"A{n}", 1000, 2000) for n in range(3)),
        *(held(f"B{n}", 3000, 4000) for n in range(3)),
        **fleet(1),
    )
    assert BoundProver(problem).bounds()[:2] == optimum(problem)[:2] == (2, 1)


def test_more_unserved_requests_allow_fewer_trucks():
    prover = BoundProver(instance(*(held(f"R{n}") for n in range(5)), **fleet(3)))
    assert [prover.bounds(unserved).trucks for unserved in range(6)] == [3, 2, 2, 1, 1, 0]


def test_work_in_wide_windows_counts_against_the_shifts():
    requests = [request(f"R{n}", size=40, delivery=(None, 9000)) for n in range(30)]
    trucks = [truck(f"T{n}", until=1300) for n in range(6)]
    problem = instance(*requests, **fleet(6) | {"trucks": trucks})
    # Each takes 120 s, between 100 s and 1,200 s: nine to a truck at most.
    assert BoundProver(problem).bounds().trucks == 4


def test_a_short_cut_through_another_requests_stop_is_not_ruled_out():
    problem = instance(
        request("far", delivery=(None, 400)),
        request("between", sites=("P2", "W2")),
        drives_s={("P1", "W1"): 5000},
    )
    assert servable_alone(problem) == [False, True]
    assert BoundProver(problem).bounds().unserved == optimum(problem).unserved == 0


def test_a_later_drop_spares_the_way_to_a_far_return_site():
    problem = instance(
        request("plain"),
        request("dropped", drop=True),
        trucks=[truck("T1", until=1000)],
        trailers=[trailer("M1", returns=["D2"])],
        drives_s={(site, "D2"): 5000 for site in ("D1", "P1", "P2", "W1", "W2")},
    )
    assert BoundProver(problem).bounds().unserved == optimum(problem).unserved == 0


def test_missing_equipment_leaves_requests_unserved():
    problem = instance(
        *(request(f"OE{n}", "OE") for n in range(3)),
        *(request(f"drop{n}", drop=True) for n in range(3)),
        request("IE", "IE", size=40),
        containers=[empty("C1")],
        return_depots=[ReturnDepot(site="D1", sizes=(Size.FT20,))],
    )
    assert BoundProver(problem).bounds().unserved == 2 + 1 + 1
    assert BoundProver(problem, "unlimited").bounds().unserved == 1 + 1


@pytest.mark.parametrize("lacking", ["trucks", "trailers", "requests"])
def test_an_instance_may_lack_things(lacking):
    problem = replace(instance(request("R1")), **{lacking: ()})
    assert BoundProver(problem).bounds()[:2] == (len(problem.requests), 0)


def test_matching_is_as_large_as_scipys_and_its_cover_is_a_cover():
    rng = np.random.default_rng(0)
    for density in (0.01, 0.03, 0.1, 0.5) * 5:
        edges = rng.random((70, 70)) < density
        size, rows, columns = largest_matching(edges)
        assert size == (maximum_bipartite_matching(csr_array(edges)) >= 0).sum()
        assert (~rows).sum() + (~columns).sum() == size
        assert not edges[rows][:, columns].any()


@pytest.mark.usefixtures("outside_data")
def test_the_bounds_prove_the_best_known_fleet_of_published_instances():
    for name, best in reference_scores("prototype_best").items():
        if name in TABLE_4[::2]:
            bounds = BoundProver(read_published(name)).bounds(best.unserved)
            assert bounds.trucks == best.trucks, name
            assert bounds.unserved <= best.unserved, name
