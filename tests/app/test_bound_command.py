import json

import pytest

import ttcrp
from tests.app.test_solve_command import run  # noqa: F401
from tests.builders import instance, plan, request


@pytest.fixture
def bound(run, tmp_path):  # noqa: F811
    """Bounds a plan that uses two trucks where one would do."""
    problem = instance(request("A"), request("B"))
    ttcrp.write_instance(problem, tmp_path / "two.json")
    routes = (f"T{n}: take M{n}, pickup {r}, delivery {r}, return M{n}" for n, r in ("1A", "2B"))
    solution = ttcrp.validate(problem, plan(*routes)).solution
    ttcrp.write_solution(solution, tmp_path / "plan.json", instance=problem)
    return lambda options="", of="two.json": run(f"bound {of} plan.json {options}")


def test_it_prints_each_bound_beside_the_solution(bound):
    status, text = bound("--workers 2")
    assert status == 0
    assert "trucks    1 (the solution has 2)" in text
    assert "3,000 m (the solution has 6,000 m, gap 50.00%)" in text


def test_json_has_the_three_bounds(bound):
    found = json.loads(bound("--json --time-limit 30")[1])
    assert (found["unserved"], found["trucks"], found["travel"]) == (0, 1, 3000)
    assert found["solution"] == {"unserved": 0, "trucks": 2, "travel": 6000}


def test_with_no_time_it_still_answers(bound):
    found = json.loads(bound("--json --time-limit 0.000001")[1])
    assert (found["trucks"], found["travel"], found["status"]) == (1, 0, "time-limit")


def test_a_solution_of_another_instance_is_refused(bound):
    status, text = bound(of="N-4-0")
    assert status == 2
    assert "plan.json" in text
