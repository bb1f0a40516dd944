import os
import random
from collections import Counter
from dataclasses import replace

from tests.validators import naive_days, naive_operations, random_days, random_operations
from tests.validators.naive import simulate, some_naming_is_valid
from tests.validators.random_plans import erased, random_case
from ttcrp.problem import Solution
from ttcrp.validators import Rule, UndecidedError, validate
from ttcrp.validators.naming.requests import RequestSearch

CASES = int(os.environ.get("TTCRP_RANDOM_PLANS", "300"))
RULES_OF_OPERATIONS = {"weight", "opening-hours", "line", "link", "driving-time", "release"}


def test_named_plans_get_the_simulators_verdict_and_figures():
    seen = Counter()
    for seed in range(2 * CASES):
        instance, routes, stock = random_case(seed)
        verdict = validate(instance, Solution(routes=tuple(routes)), container_stock=stock)
        figures = (verdict.unserved, verdict.trucks, verdict.distance_m)
        assert (figures if verdict.valid else None) == simulate(instance, routes, stock), seed
        seen.update({violation.rule for violation in verdict.violations} or {"valid"})
    assert seen["valid"] > CASES / 2
    assert set(Rule) - set(seen) == {
        Rule.UNKNOWN_ID,
        Rule.ROAD,
        Rule.CLAIM,
        Rule.ASSIGNMENT,
        Rule.SHIFT,
        *RULES_OF_OPERATIONS,
    }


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


def test_timed_operations_get_the_simulators_verdict_and_figures():
    broken_alone = Counter()
    for seed in range(2 * CASES):
        instance, routes, stock = random_operations.random_case(seed)
        verdict = validate(instance, Solution(routes=tuple(routes)), container_stock=stock)
        figures = (verdict.unserved, verdict.trucks, verdict.distance_m) if verdict else None
        assert figures == naive_operations.simulate(instance, routes, stock), seed
        if len(rules := {violation.rule for violation in verdict.violations} or {"valid"}) == 1:
            broken_alone.update(rules)
    assert broken_alone["valid"] > CASES / 2
    assert set(broken_alone) >= {*RULES_OF_OPERATIONS, "capacity", "road", "trailer", "travel-time"}


def test_valid_operations_stay_valid_without_their_times_and_equipment():
    rested = 0
    for seed in range(CASES):
        instance, routes, stock = random_operations.random_case(seed, spoil=False)
        rng = random.Random(seed)
        chance, ids = rng.choice([0.3, 0.7, 1, 1]), {"trailer": rng.random(), "container": 0.5}
        routes = [erased(random_operations.without_times(r, rng, chance), rng, ids) for r in routes]
        verdict = validate(instance, Solution(routes=tuple(routes)), container_stock=stock)
        assert verdict.violations == (), seed
        assert naive_operations.simulate(instance, verdict.solution.routes, stock), seed
        rested += any("rests were added" in note for note in verdict.notes)
    assert rested > CASES / 5


def test_untimed_operations_are_invalid_only_if_they_are_so_without_driving_limits():
    seen = Counter()
    for seed in range(CASES):
        instance, routes, stock = random_operations.random_case(seed)
        limits = [replace(each, pause_s=2 * each.pause_s) for each in instance.driving_limits]
        routes = [random_operations.without_times(r, random.Random(seed), 1) for r in routes]
        solution, strict = Solution(routes=tuple(routes)), replace(instance, driving_limits=limits)
        free = validate(replace(instance, driving_limits=()), solution, container_stock=stock)
        try:
            verdict = validate(strict, solution, container_stock=stock)
        except UndecidedError as error:
            seen[free.valid and "no times were found" in str(error) and "undecided"] += 1
            continue
        assert verdict.violations == free.violations, seed
        assert not verdict or naive_operations.simulate(strict, verdict.solution.routes, stock), (
            seed
        )
        seen["valid" if verdict else "invalid"] += 1
    assert set(seen) == {"valid", "invalid", "undecided"}


def test_timed_days_get_the_simulators_verdict_and_cost():
    broken_alone = Counter()
    for seed in range(CASES):
        instance, routes, stock = random_days.random_case(seed)
        verdict = validate(instance, Solution(routes=tuple(routes)), container_stock=stock)
        figures = (verdict.unserved, verdict.trucks, verdict.distance_m, verdict.cost)
        assert (figures if verdict else None) == naive_days.simulate(instance, routes, stock), seed
        if len(rules := {violation.rule for violation in verdict.violations} or {"valid"}) == 1:
            broken_alone.update(rules)
    assert broken_alone["valid"] > CASES / 3
    assert set(broken_alone) >= {"shift", "assignment", "weight", "trailer", "travel-time"}


def test_valid_days_are_never_invalid_without_their_times_and_ids():
    """They keep their limits to the second, so now and then no room for the rests is found."""
    undecided = 0
    for seed in range(CASES // 3):
        has_names, rng = seed % 5 > 0, random.Random(seed)
        instance, routes, stock = random_days.random_case(seed, spoil=False, links=has_names)
        ids = {"request": not has_names, "trailer": rng.choice([0.5, 1]), "container": 1}
        chance = rng.choice([0.3, 0.7, 1, 1])
        routes = [erased(random_operations.without_times(r, rng, chance), rng, ids) for r in routes]
        try:
            verdict = validate(instance, Solution(routes=tuple(routes)), container_stock=stock)
        except UndecidedError:
            assert instance.driving_limits, seed
            undecided += 1
            continue
        assert verdict.violations == (), seed
        assert naive_days.simulate(instance, verdict.solution.routes, stock)[3] == verdict.cost, (
            seed
        )
    assert undecided <= CASES / 75
