"""Solves random odd instances. The tests run it in a process with numba's checks switched on."""

import sys
from dataclasses import replace

import ttcrp
from tests.tiny import tiny_instance, tiny_operations
from tests.tiny_days import tiny_day
from ttcrp.problem import Feature
from ttcrp.solver.routing import encoding, model
from ttcrp.solver.routing.completing import complete


def odd_instances(count):
    for seed in range(count):
        tiny = tiny_instance(seed, requests=seed % 9)
        lacking = ("trucks", "trailers", "containers", "return_depots", None, None)[seed % 6]
        yield replace(tiny, **{lacking: ()}) if lacking and seed % 4 == 0 else tiny


def use_one_variant():
    """That for any rules holds all the code of the others, which need then not be compiled."""
    rules_of = encoding.rules_of
    encoding.rules_of = lambda *arguments: model.Rules(*rules_of(*arguments))


def solve_under_any_rules(count):
    instances = [tiny_operations(seed, requests=2 + seed % 7) for seed in range(count)]
    instances += [ttcrp.generate(30, recipe=recipe) for recipe in ("operations", "haulier")]
    rules = {Feature.DUTY_LIMITS, Feature.CALENDAR_LIMITS, Feature.NO_ROADS, Feature.OPENING_HOURS}
    instances[:count:3] = [tiny_operations(seed, features=rules) for seed in range(0, count, 3)]
    instances[1:count:3] = [tiny_day(seed, requests=2 + seed % 11) for seed in range(1, count, 3)]
    for seed, instance in enumerate(instances):
        plan = ttcrp.solve(instance, iterations=500, seed=seed).solution
        complete(instance, plan)
        moments_s = sorted(stop.start_s for route in plan.routes for stop in route.stops)
        for now_s in moments_s[seed % 5 :: 7]:
            ttcrp.solve(instance, initial=plan, now_s=now_s, iterations=200)
    return len(instances)


def solve_under_the_papers_rules(algorithm, count):
    solved = 0
    for seed, instance in enumerate(odd_instances(count)):
        iterations = 5 if algorithm == "ls" else 300
        if algorithm == "milp":
            instance = replace(instance, requests=instance.requests[:3])
        ttcrp.solve(instance, algorithm=algorithm, iterations=iterations, seed=seed)
        solved += 1
    return solved


if __name__ == "__main__":
    counts = dict(zip(sys.argv[1::2], map(int, sys.argv[2::2]), strict=True))
    if "operations" in counts:
        use_one_variant()
    for what, count in counts.items():
        if what == "operations":
            print(solve_under_any_rules(count))
        else:
            print(solve_under_the_papers_rules(what, count))
