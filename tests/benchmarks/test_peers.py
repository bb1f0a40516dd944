import importlib
from dataclasses import replace

import pytest

from benchmarks.peers.__main__ import RECIPES, with_prices_and_shifts
from benchmarks.peers.model import peer_model, solution_of
from tests.builders import instance, request
from tests.tiny import tiny_instance
from ttcrp import generate
from ttcrp.validators import validate


@pytest.mark.parametrize("peer", ["vroom", "pyvrp"])
def test_a_peers_answers_are_valid_and_cost_what_its_model_says(peer):
    pytest.importorskip(peer)
    solve = getattr(importlib.import_module(f"benchmarks.peers.with_{peer}"), f"solve_with_{peer}")
    served = 0
    for seed in range(20):
        tiny, stock = tiny_instance(seed), ("limited", "unlimited")[seed % 2]
        tiny = replace(tiny, requests=[replace(r, drop_trailer=False) for r in tiny.requests])
        model = peer_model(tiny, stock)
        tours = solve(model, time_limit_s=0.02, seed=seed)
        verdict = validate(tiny, solution_of(model, tours), container_stock=stock)
        assert not verdict.violations
        assert model.rank(tours)[1:] == (verdict.trucks, verdict.travel)
        served += len(tiny.requests) - verdict.unserved
    assert served >= 20


@pytest.mark.parametrize("peer", ["vroom", "pyvrp"])
def test_a_peer_keeps_to_shifts_and_parks_between_them(peer):
    pytest.importorskip(peer)
    solve = getattr(importlib.import_module(f"benchmarks.peers.with_{peer}"), f"solve_with_{peer}")
    problem = with_prices_and_shifts(generate(20, recipe=RECIPES["P"]))
    model = peer_model(problem, "limited")
    tours = solve(model, time_limit_s=0.2, seed=0)
    verdict = validate(problem, solution_of(model, tours))
    assert not verdict.violations
    assert len(tours) > verdict.trucks


def test_vroom_obeys_opening_hours_and_weights():
    pytest.importorskip("vroom")
    from benchmarks.peers.with_vroom import solve_with_vroom

    problem = generate(30, recipe=RECIPES["H"])
    model = peer_model(problem, "limited")
    verdict = validate(
        problem, solution_of(model, solve_with_vroom(model, time_limit_s=0.2, seed=0))
    )
    assert not verdict.violations
    assert verdict.unserved <= 3


def test_drops_are_refused():
    with pytest.raises(ValueError, match="cannot express"):
        peer_model(instance(request("R1", drop=True)), "limited")
