import json
from dataclasses import replace

import pytest

import ttcrp
from tests.app.test_solve_command import run  # noqa: F401
from tests.builders import instance, plan, request
from ttcrp.problem import Costs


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


def test_with_costs_only_the_least_bill_is_called_optimal(run, tmp_path):  # noqa: F811
    """One truck serves both in the least travel, but a subcontractor would take B for less."""
    problem = instance(request("A"), replace(request("B", size=40), outsource_cost=7))
    problem = replace(problem, costs=Costs(currency="VND", per_km=1000, per_truck=50))
    ttcrp.write_instance(problem, tmp_path / "priced.json")
    found = {}
    for name, rest in (("both", "pickup B, delivery B, "), ("one", "")):
        solution = plan(f"T1: take M1, pickup A, delivery A, {rest}return M1")
        solution = ttcrp.validate(problem, solution).solution
        ttcrp.write_solution(solution, tmp_path / f"{name}.json", instance=problem)
        found[name] = json.loads(run(f"bound priced.json {name}.json --json")[1])
    assert found["both"]["travel"] == found["both"]["solution"]["travel"]
    assert found["both"]["cost"] == found["one"]["cost"] == found["one"]["solution"]["cost"] == 3057
    assert (found["both"]["status"], found["one"]["status"]) == ("iteration-limit", "optimal")
    assert (
        "cost      3,057 VND (the solution has 5,050 VND" in run("bound priced.json both.json")[1]
    )
