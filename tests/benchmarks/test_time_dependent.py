import math
from dataclasses import replace

import pytest

import ttcrp
from benchmarks.time_dependent import scoring
from benchmarks.time_dependent.problems import SCALE, Problem, to_instance, to_tours
from ttcrp.problem import RequestKind


def star(customers):
    """Pairs of neighbours, 100 from the depot and 200 from the rest. From 1,000 on all is fast."""
    nodes = range(customers + 1)

    def distance(a, b):
        return 0 if a == b else 100 if 0 in (a, b) else 10 if (a + 1) // 2 == (b + 1) // 2 else 200

    return Problem(
        name="star",
        vehicles=customers,
        capacity=2,
        demands=[0, *[1] * customers],
        services=[0, *[5] * customers],
        windows=[(0, 2000)] * len(nodes),
        distances=[[distance(a, b) for b in nodes] for a in nodes],
        classes=[[0] * len(nodes)] * len(nodes),
        periods=[(0, 1000), (1000, 2000)],
        speeds=[[0.5, 1]],
    )


def test_doubles_take_the_best_departure_and_refuse_what_breaks_a_rule():
    problem = star(2)
    assert scoring.duration(problem, [[1, 2]]) == pytest.approx(220)
    hurried = problem._replace(windows=[(0, 2000), (0, 1050), (0, 2000)])
    assert scoring.duration(hurried, [[1, 2]]) == pytest.approx(270)
    assert scoring.duration(problem, [[1]]) == math.inf
    assert scoring.duration(problem._replace(capacity=1), [[1, 2]]) == math.inf
    assert scoring.duration(hurried._replace(speeds=[[0.01, 1]]), [[1, 2]]) == math.inf


@pytest.mark.parametrize("to_the_depot", [False, True])
def test_lns_pairs_the_neighbours_and_waits_for_the_fast_hours(to_the_depot):
    problem = star(14)
    instance = to_instance(problem)
    if to_the_depot:
        kind = RequestKind.OUTBOUND_FULL
        back = [
            replace(r, kind=kind, pickup=r.delivery, delivery=r.pickup) for r in instance.requests
        ]
        instance = replace(instance, requests=back)
    result = ttcrp.solve(instance, iterations=500)
    assert result.cost == 7 * 220 * SCALE
    assert scoring.duration(problem, to_tours(result.solution)) == pytest.approx(7 * 220)
