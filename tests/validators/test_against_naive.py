import os
import random
from collections import Counter
from dataclasses import replace

from tests.validators.naive import simulate, some_naming_is_valid
from tests.validators.random_plans import erased, random_case
from ttcrp.problem import Solution
from ttcrp.validators import Rule, validate
from ttcrp.validators.naming.requests import RequestSearch

CASES = int(os.environ.get("TTCRP_RANDOM_PLANS", "300"))


def test_named_plans_get_the_simulators_verdict_and_figures():
    seen = Counter()
    for seed in range(2 * CASES):
        instance, routes, stock = random_case(seed)
        verdict = validate(instance, Solution(routes=tuple(routes)), container_stock=stock)
        figures = (verdict.unserved, verdict.trucks, verdict.distance_m)
        assert (figures if verdict.valid else None) == simulate(instance, routes, stock), seed
        seen.update({violation.rule for violation in verdict.violations} or {"valid"})
    assert seen["valid"] > CASES / 2
    assert set(list(Rule)[:11]) - set(seen) == {Rule.UNKNOWN_ID}


def test_anonymous_plans_are_valid_exactly_if_some_naming_is(monkeypatch):
    seen = Counter()
    for seed in range(CASES):
        instance, routes, stock = random_case(seed)
        routes = anonymous(routes, instance, random.Random(seed))
        expected = some_naming_is_valid(instance, routes, stock)
        with monkeypatch.context() as patch:
            if seed % 2:  # first fit settles most valid cases, and would hide the exact search
                patch.setattr(RequestSearch, "guess", lambda self: None)
            verdict = validate(instance, Solution(routes=tuple(routes)), container_stock=stock)
        assert verdict.valid == expected, seed
        if expected:
            assert simulate(instance, verdict.solution.routes, stock), seed
        seen[expected] += 1
    assert min(seen[True], seen[False]) > CASES / 5


def anonymous(routes, instance, rng):
    if rng.random() < 0.3:
        kinds = {request.id: request.kind for request in instance.requests}
        routes = [
            replace(r, stops=tuple(replace(s, request_kind=kinds.get(s.request)) for s in r.stops))
            for r in routes
        ]
    chances = {name: rng.choice([0.7, 1, 1]) for name in ("request", "trailer", "container")}
    return [erased(route, rng, chances) for route in routes]
