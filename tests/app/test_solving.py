import math
import signal
from pathlib import Path

import pytest

import ttcrp
from tests.builders import instance as built, plan, request
from ttcrp.problem import Costs, Link
from ttcrp.solver import Algorithm, SolveInterrupted, Status, UnservedReason

WAITS_LOADED = Path(__file__).parent / "waits-loaded.json"


def times(result):
    return [
        result.solution.clock.to_text(stop.start_s)[5:16]
        for stop in result.solution.routes[0].stops
    ]


@pytest.mark.parametrize("algorithm", Algorithm)
def test_a_truck_leaves_when_it_is_needed_and_not_two_days_before(algorithm):
    result = ttcrp.solve(ttcrp.read_instance(WAITS_LOADED), algorithm=algorithm, iterations=5)
    clock = ("09:00", "09:00", "09:30", "10:00", "10:30", "10:30")
    assert times(result) == [f"01-03 {time}" for time in clock]


def test_the_earliest_schedule_has_the_same_stops_and_end():
    instance = ttcrp.read_instance(WAITS_LOADED)
    result = ttcrp.solve(instance, iterations=5, schedule="earliest")
    assert times(result)[2:] == ["01-01 00:30", "01-03 10:00", "01-03 10:30", "01-03 10:30"]
    assert result.score == ttcrp.solve(instance, iterations=5).score
    with pytest.raises(ttcrp.InputError, match="compact, earliest"):
        ttcrp.solve(instance, schedule="late")


def test_ctrl_c_raises_and_carries_the_best_result_as_the_validator_passed_it():
    instance = ttcrp.read_instance("N-20-0")
    with pytest.raises(KeyboardInterrupt) as caught:
        ttcrp.solve(
            instance, time_limit_s=3600, on_best=lambda *_: signal.raise_signal(signal.SIGINT)
        )
    assert isinstance(caught.value, SolveInterrupted)
    result = caught.value.result
    assert result.status is Status.INTERRUPTED
    assert result.score.unserved < 20
    assert ttcrp.validate(instance, result.solution).solution == result.solution


@pytest.mark.parametrize("schedule", ["compact", "earliest"])
def test_a_valid_initial_solution_is_returned_if_the_search_cannot_load_it(monkeypatch, schedule):
    instance = ttcrp.read_instance("N-20-0")
    good, told = ttcrp.solve(instance, iterations=500), []
    assert good.score < ttcrp.solve(instance, iterations=0).score
    monkeypatch.setattr("ttcrp.solver.routing.parallel.load_solution", lambda *_: None)
    result = ttcrp.solve(
        instance,
        initial=good.solution,
        iterations=0,
        schedule=schedule,
        on_best=lambda improvement, _: told.append(improvement),
    )
    assert result.score == result.trace[-1].score == good.score
    assert ttcrp.validate(instance, result.solution).valid
    assert not told


def test_two_legs_that_are_handed_over_in_the_same_second_stay_served():
    first = request("R1", delivery=(200, 200), service_s=0)
    second = request("R2", "IE", pickup=(200, 200), service_s=0, follows=Link(request="R1"))
    routes = (f"T{n}: take M{n}, pickup R{n}, delivery R{n}, return" for n in (1, 2))
    result = ttcrp.solve(built(first, second), initial=plan(*routes), iterations=0)
    assert (result.score.unserved, result.unserved_reasons) == (0, {})


@pytest.mark.parametrize(
    ("call", "variants"),
    [
        (lambda: ttcrp.solve(built(request("R1")), iterations=0), {False}),
        (lambda: ttcrp.solve(built(request("R1"), payload_kg=1), iterations=0), {True}),
        (lambda: ttcrp.solve(built(request("R1")), now_s=0, iterations=0), {True}),
        (lambda: ttcrp.simulate(built(request("R1", known_from_s=5)), iterations=0), {False, True}),
    ],
    ids=["paper", "rules", "re-plan", "simulation"],
)
def test_compiling_is_announced_for_each_variant_that_is_used(monkeypatch, caplog, call, variants):
    announced = set()

    def compile_anew(_, *, instance, replanning, on_compile):
        announced.add(replanning or bool(instance.features))
        on_compile()

    monkeypatch.setattr("ttcrp.solving.running.prepare", compile_anew)
    call()
    assert announced == variants
    assert "Compiling the search" in caplog.text


@pytest.mark.parametrize(
    "options", [{"algorithm": "milp"}, {"buffer": 0.5}, {"objective": "weighted"}]
)
def test_a_request_with_no_road_is_unserved_for_that_reason(options):
    cut_off = {(site, "W2"): math.inf for site in ("D1", "D2", "P1", "P2", "W1")}
    problem = built(request("A"), request("B", sites=("P1", "W2")), drives_s=cut_off)
    result = ttcrp.solve(problem, iterations=20, **options)
    assert (result.score, result.bounds[:2]) == ((1, 1, 3000), (1, 1))
    assert result.unserved_reasons == {"B": UnservedReason.NO_ROAD}


def test_sites_that_nothing_uses_change_nothing():
    requests = request("R1", sites=("P2", "W2")), request("R2", "OE")
    few = built(*requests)
    many = built(*requests, sites=" ".join(f"W{n}" for n in range(505, 0, -1)) + " D1 D2 P1 P2")
    assert ttcrp.solve(many, iterations=20).score == ttcrp.solve(few, iterations=20).score


def test_a_result_shows_itself_and_its_trace():
    result = ttcrp.solve(built(request("<R1>", delivery=(0, 5)), request("R2")), iterations=5)
    assert "1 (lower bound 1)" in result._repr_html_()
    assert "&lt;R1&gt;" in result._repr_html_()
    assert tuple(result.trace_frame().iloc[-1][["unserved", "trucks", "travel"]]) == result.score


def test_an_instance_with_costs_is_solved_by_its_bill():
    dear = request("A", outsource_cost=2), request("B", outsource_cost=10**6)
    problem = built(*dear, costs=Costs(currency="VND", per_km=10, per_hour=360))
    result = ttcrp.solve(problem, iterations=50)
    assert result.cost == ttcrp.validate(problem, result.solution).cost == 30 + 32 + 2
    assert result.unserved_details == {
        "A": "subcontracting is cheaper: a truck of its own would drive 3.0 km; "
        "a subcontractor asks 2 VND"
    }
    assert ttcrp.solve(problem, iterations=50, objective="unserved").score.unserved == 0


def test_slack_costs_a_truck_but_no_order():
    tight, roomy = (
        [request(name, size=40, pickup=(at_s + s, at_s + s)) for name, s in (("A", 0), ("B", 230))]
        for at_s in (100, 600)
    )
    for requests, options, score in (
        (roomy, {}, (0, 1)),
        (roomy, {"slack": 0.15}, (0, 2)),
        (tight, {"buffer": 0.15}, (1, 1)),
    ):
        assert ttcrp.solve(built(*requests), iterations=50, **options).score[:2] == score
    assert ttcrp.solve(built(*tight), iterations=50, slack=0.15).score.unserved == 0
