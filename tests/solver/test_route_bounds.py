"""The bounds from column generation, against exhaustive search and best-known solutions."""

import random
from dataclasses import replace
from itertools import count
from unittest.mock import patch

import numpy as np
import pytest

import ttcrp
from tests.builders import instance, plan, request, trailer, truck
from tests.exhaustive import best_plan, cheapest_plan
from tests.solver.test_bounds import assert_valid_bounds, fleet, held
from tests.solver.test_flow_bounds import busy_instance, pinned
from tests.solver.test_milp import OBJECTIVES, assert_exact, solved
from tests.tiny import DEPOTS, WAREHOUSES, tiny_instance, tiny_operations
from tests.tiny_days import tiny_day
from ttcrp.problem import ContainerStock, DrivingLimit, EmptyContainer, RequestKind, Size, Visit
from ttcrp.sets.finding import open_set
from ttcrp.solver import Score
from ttcrp.solver.bounds import lower_bounds
from ttcrp.solver.milp import (
    branching,
    column_generation,
    confirm_bounds,
    confirm_price,
    events,
    label_store,
    levels,
    pricing,
    prove_bounds,
    prove_price,
    route_search,
)
from ttcrp.solver.milp.cuts import Cuts
from ttcrp.solver.milp.deadline import Deadline
from ttcrp.solver.milp.events import Pairs, network_of
from ttcrp.solver.milp.labelling import NO_COST
from ttcrp.solver.milp.paths import paths_of, travels_of
from ttcrp.solver.milp.pricing import Costs, Effort, Pricer
from ttcrp.validators import validate


def bounded(problem, solution=None, **options):
    """The solution's score, by default an optimum's, and what is proved for it."""
    verdict = validate(problem, solution or best_plan(problem)[1])
    assert verdict.valid
    score = Score(verdict.unserved, verdict.trucks, verdict.travel)
    return score, prove_bounds(problem, verdict.solution, score, **options)


def assert_priced(problem, solution, rng):
    """With prices that favour its own events, no route of a plan costs less than is found."""
    network = network_of(Pairs.of(problem, ContainerStock.LIMITED))
    pairs, reward = network.pairs, 100 * (problem.longest_travel + 1)
    with Deadline(None, bool, workers=1) as deadline:
        pricer, count = Pricer(network, deadline), len(problem.requests)
        cuts = Cuts.of(count, [rng.sample(range(count), rng.randint(0, count)) for _ in range(9)])
        tolls = np.array([rng.randint(0, reward // 9) for _ in range(9)])
        pricer.count(cuts)
        for path in paths_of(network, validate(problem, solution).solution):
            of_event = np.where(network.served >= 0, 100 * reward, rng.randint(0, 9))
            of_event[list(path)] = -reward * (network.served[list(path)] >= 0)
            own = of_event[list(path)].sum() + travels_of(network, [path])[0]
            own += cuts.counts(network, [path])[0] @ tolls
            kind = network.events.step[path[0]] // 2 - pairs.first_truck
            for pricer.apart in (False, True)[: 1 + (len(problem.requests) < 9)]:
                [(cheapest, _)] = pricer.cheapest([Costs(of_event, 1, tolls)], Effort.EXACT)
                assert cheapest[kind] <= own < NO_COST, problem.name


def with_like_empties(problem, seed):
    """Most requests become empties that share their stop at a depot, and so form a pool."""
    rng = random.Random(f"pools {seed}")
    kind, end, other = rng.choice((("OE", "pickup", "delivery"), ("IE", "delivery", "pickup")))
    linked = {name for r in problem.requests if r.follows for name in (r.id, r.follows.request)}
    free = [r for r in problem.requests if not (r.id in linked or r.trailer)][: rng.choice((2, 9))]
    if not free:
        return problem
    stop = rng.choice((Visit(), replace(getattr(free[0], end), site=None)))
    alike = {"kind": RequestKind(kind), "size": Size.FT20, "line": None, "known_from_s": None}

    def pooled(r):
        own = replace(getattr(r, other), site=rng.choice(WAREHOUSES))
        return replace(r, **alike, **{end: stop, other: own}, weight_kg=free[0].weight_kg)

    more = [EmptyContainer(id=f"E{n}", depot=rng.choice(DEPOTS), size=Size.FT20) for n in (1, 2)]
    requests = [pooled(r) if r in free else r for r in problem.requests]
    return replace(problem, requests=requests, containers=(*problem.containers, *more))


def forced_branches(problem, stock, seed):
    """How often it branched on the way from no plan to the optimum, which it must find and prove.

    Tiny relaxations are mostly whole, so the first branches are on any counts, chosen at random.
    """
    rng, depth, made = np.random.default_rng(seed), 1 + seed % 3, []
    search, close_gap = route_search._RouteSearch, route_search._RouteSearch._close_gap

    def halves(level, bundle):
        amounts = bundle.amounts + rng.random(len(bundle.paths)) / max(len(bundle.paths), 1)
        counts = [*branching._fractional(level.network, bundle.paths, amounts)]
        if len(level.goal.branches) < depth and counts:
            made.append(counts[rng.integers(len(counts))][0])
            return [made[-1], made[-1].opposite()]
        return branching.halves(level, bundle)

    def close_deep_gap(self, level, generation):
        if len(level.goal.branches) >= depth + seed % 2:
            close_gap(self, level, generation)

    with (
        patch.object(route_search, "halves", halves),
        patch.object(search, "_close_gap", close_deep_gap),
    ):
        assert_exact(problem, stock, OBJECTIVES[seed % len(OBJECTIVES)])
    return len(made)


def relaxed_proof(problem, stock="limited"):
    """By column generation alone, which raises an error if a bound exceeds the optimum."""
    best, solution = best_plan(problem, stock)
    with patch.object(Pairs, "is_exact", False):
        solution = validate(problem, solution, container_stock=stock).solution
        return best, prove_bounds(problem, solution, best, container_stock=stock)


def day_proofs(problem):
    """Whether the bounds meet the optimum, and the least bill. Each checks that it is no higher."""
    assert_valid_bounds(problem, "limited")
    score, proof = relaxed_proof(problem)
    flow = lower_bounds(problem, unserved=score.unserved, trucks=score.trucks)
    assert all(least <= best for least, best in zip(flow, score, strict=True)), problem.name
    assert_priced(problem, best_plan(problem)[1], random.Random(0))
    if not problem.costs:
        return proof.bounds == score, None
    price, cheapest = cheapest_plan(problem)
    bounds, _, multipliers = prove_price(problem, validate(problem, cheapest).solution, price)
    assert all(least <= best for least, best in zip(bounds, price, strict=True)), problem.name
    assert confirm_price(problem, price, multipliers) == bounds, problem.name
    return proof.bounds == score, bounds.cost / price.cost if price.cost else 1


def test_no_optimum_of_a_working_day_beats_the_bounds():
    met, shares = zip(*(day_proofs(tiny_day(seed, requests=2)) for seed in range(10)), strict=True)
    assert np.mean(met) > 0.5
    assert np.mean([share for share in shares if share is not None]) > 0.7


def test_no_optimum_of_a_tiny_instance_beats_the_bounds(monkeypatch):
    monkeypatch.setattr(pricing, "_NEIGHBOURS", 1)
    met = []
    for seed in range(20):
        problem = tiny_operations(seed, requests=2) if seed % 3 else tiny_instance(seed, requests=3)
        problem = with_like_empties(problem, seed) if seed % 2 else problem
        score, proof = relaxed_proof(problem)
        assert confirm_bounds(problem, score, (0, 0, 0), proof.multipliers) == proof.bounds
        met.append(proof.bounds == score)
    assert sum(met) > 0.6 * len(met)


def test_pricing_sees_each_route_of_an_optimum_with_no_second_to_spare():
    for seed in range(28):
        loose = tiny_operations(100 + seed, requests=2) if seed % 4 else busy_instance(seed)
        solution = replace(best_plan(loose)[1], instance_fingerprint=None)
        assert_priced(pinned(loose, solution), solution, random.Random(seed))


@pytest.mark.parametrize("name", ["VO-20-0", "VO-50-0", "VO-50-4", "VP-50-2"])
def test_pricing_sees_each_route_of_a_best_known_plan(name):
    found, problem = open_set("varied"), ttcrp.read_instance(name)
    assert_priced(problem, found.read_plan(found.table()[name], problem), random.Random(0))


def test_any_multipliers_give_a_valid_bound():
    rng = random.Random(0)
    problem = tiny_operations(5, requests=3)
    score, proof = bounded(problem)
    [*_, honest] = proof.multipliers
    for size in (1, 1e3, 1e6, 1e300):
        prices = {n: [size * rng.uniform(-1, 1) for _ in row] for n, row in honest.prices.items()}
        forged = replace(honest, prices=prices, neighbours=[[-1, 10**6]])
        worse = score._replace(travel=2 * score.travel)
        assert confirm_bounds(problem, worse, (0, 0, 0), [forged]).travel <= score.travel


def test_a_bound_above_the_plan_in_hand_is_never_taken_for_a_proof():
    problem = tiny_operations(5, requests=3)
    score, proof = bounded(problem)
    with pytest.raises(RuntimeError, match="exceeds a valid plan"):
        confirm_bounds(problem, score._replace(travel=1), (0, 0, 0), proof.multipliers)


def test_rests_that_add_up_over_several_trips_count_against_the_fleet():
    problem = instance(
        *(request(f"R{n}", size=40, pickup=(100, 2000), service_s=0) for n in range(6)),
        trucks=[truck(f"T{n}") for n in range(2)],
        trailers=[trailer(f"M{n}") for n in range(2)],
        driving_limits=[DrivingLimit(drive_s=300, pause_s=500)],
    )
    result = ttcrp.solve(problem, iterations=200)
    assert (result.score.trucks, result.bounds.trucks) == (2, 1)
    assert bounded(problem, result.solution)[1].bounds.trucks == 2


def test_short_breaks_count_on_top_of_long_rests():
    def least_trucks(*limits):
        problem = instance(
            *(request(f"R{n}", size=40, pickup=(100, 3000), service_s=0) for n in range(6)),
            trucks=[truck(f"T{n}") for n in range(2)],
            trailers=[trailer(f"M{n}") for n in range(2)],
            driving_limits=limits,
        )
        return bounded(problem, ttcrp.solve(problem, iterations=200).solution)[1].bounds.trucks

    rest, pause = DrivingLimit(drive_s=300, pause_s=400), DrivingLimit(drive_s=100, pause_s=130)
    assert [least_trucks(rest), least_trucks(pause), least_trucks(rest, pause)] == [1, 1, 2]


def test_cuts_close_a_gap_that_half_routes_leave():
    """Any two of three boxes share a trailer, so three half routes would serve them all."""
    problem = instance(
        *(held(f"R{n}") for n in range(3)), **fleet(3), payload_kg=9, trailer_pickup_s=1
    )
    score, proof = relaxed_proof(problem)
    assert proof.bounds == score
    assert proof.multipliers[-1].cuts == ([0, 1, 2],)


def test_branching_closes_such_a_gap_too():
    problem = instance(*(held(f"R{n}") for n in range(3)), **fleet(3))
    best, solution = best_plan(problem)
    with (
        patch.object(column_generation, "MOST_CUTS", 0),
        patch.object(route_search._RouteSearch, "_close_gap"),
        patch.object(levels, "search_arcs"),
    ):
        assert bounded(problem, solution)[1].bounds == best
        with patch.object(route_search._RouteSearch, "_branch"):
            assert bounded(problem, solution)[1].bounds != best


def test_no_branch_loses_the_optimum():
    problems = {seed: with_like_empties(tiny_instance(seed, requests=3), seed) for seed in range(4)}
    assert sum(forced_branches(each, "limited", seed) for seed, each in problems.items()) > 4


def test_like_empties_are_aboard_by_number_and_named_again_in_the_plan():
    problem = instance(*(request(f"R{n}", "IE") for n in range(4)))
    pairs = Pairs.of(problem, ContainerStock.LIMITED)
    assert network_of(pairs).events.load_after.max() == 2
    assert assert_exact(problem).unserved == 0


def test_listing_goes_beyond_one_word_of_requests():
    """Only three can be served, and they come last."""
    too_late = [request(f"X{n}", delivery=(0, 1)) for n in range(63)]
    problem = instance(*too_late, *(held(f"R{n}") for n in range(3)), **fleet(3))
    with (
        patch.object(column_generation, "MOST_CUTS", 0),
        patch.object(route_search._RouteSearch, "_branch"),
        patch.object(levels, "search_arcs"),
    ):
        _, score, status, _ = solved(problem)
    assert (score.unserved, score.trucks, status) == (63, 2, "optimal")


def test_multipliers_still_bound_a_plan_that_serves_more():
    problem = instance(*(request(f"R{n}", size=40) for n in range(3)))
    worse = plan("T1: take M1, pickup R0, delivery R0, pickup R1, delivery R1, return M1")
    with patch.object(Pairs, "is_exact", False):
        _, (before, _, multipliers) = bounded(problem, worse)
    best = best_plan(problem)[0]
    assert 0 < before.travel <= confirm_bounds(problem, best, (0, 0, 0), multipliers).travel


def test_the_bounds_hold_and_never_fall_wherever_it_is_stopped():
    problem, told = tiny_instance(7, requests=4), []
    solution = best_plan(problem)[1]
    for patience in range(0, 90, 9):
        asked = count()
        options = {"should_stop": lambda: next(asked) > patience, "on_bounds": told.append}  # noqa: B023
        score, (bounds, status, _) = bounded(problem, solution, **options)
        assert status == "interrupted" or bounds == score
        travels = [each.travel or 0 for each in told]
        assert travels == sorted(travels)
        assert travels[-1] == bounds.travel <= score.travel
        told.clear()


@pytest.mark.parametrize("limit", [(events, "MAX_REQUESTS"), (label_store, "LABEL_BYTES")])
def test_too_little_room_only_weakens_the_bounds(limit, monkeypatch):
    monkeypatch.setattr(*limit, 0)
    problem = instance(request("A", weight_kg=9), request("B", weight_kg=9), payload_kg=10)
    score, (bounds, status, _) = bounded(problem)
    assert status == "iteration-limit"
    assert bounds[:2] == score[:2]
    assert bounds.travel < score.travel
