import signal
from dataclasses import replace
from itertools import count
from threading import Timer

import highspy
import pytest

import ttcrp
from benchmarks.published import read_published, reference_scores
from tests.builders import instance, plan, request, trailer, truck
from tests.exhaustive import optimum, scores
from tests.tiny import tiny_instance
from ttcrp.problem import InputError
from ttcrp.solver import Score, SolveInterrupted
from ttcrp.solver.milp import (
    export_model,
    level,
    levels,
    pricing,
    route_search,
    solve_milp,
)
from ttcrp.solver.objective import DEFAULT_OBJECTIVE, parse_objective
from ttcrp.validators import validate

OBJECTIVES = (
    DEFAULT_OBJECTIVE,
    "weighted",
    DEFAULT_OBJECTIVE,
    "unserved,travel,trucks",
    DEFAULT_OBJECTIVE,
    "unserved",
    "trucks,unserved",
)


def solved(problem, *, stock="limited", objective=DEFAULT_OBJECTIVE, **options):
    """Solves, and has the validator confirm the solution and its score."""
    ranking = parse_objective(objective, problem)
    outcome = solve_milp(problem, container_stock=stock, objective=ranking, **options)
    verdict = validate(problem, outcome.solution, container_stock=stock)
    assert not verdict.violations
    assert (verdict.unserved, verdict.trucks, verdict.travel) == outcome.score
    return outcome


def assert_exact(problem, stock="limited", objective=DEFAULT_OBJECTIVE):
    _, score, status, bounds = solved(problem, stock=stock, objective=objective)
    key, everything = parse_objective(objective, problem).key, scores(problem, stock)
    assert (key(score), status) == (min(map(key, everything)), "optimal"), problem.name
    for unserved, trucks, travel in everything:
        assert unserved >= bounds.unserved
        assert unserved > score.unserved or trucks >= bounds.trucks
        assert unserved > score.unserved or trucks > score.trucks or travel >= (bounds.travel or 0)
    return score


@pytest.fixture(params=["routes", "arcs"])
def model(request, monkeypatch):
    """Leaves each model to prove the optimum without the other."""
    other = (
        (levels, "search_arcs") if request.param == "routes" else (route_search, "search_routes")
    )
    monkeypatch.setattr(*other, lambda _: None)
    return request.param


def test_it_agrees_with_exhaustive_search(model):
    for seed in range(42 if model == "routes" else 21):
        problem = tiny_instance(seed, requests=None if model == "routes" else 3)
        stock = "limited" if seed % 4 else "unlimited"
        assert_exact(problem, stock, OBJECTIVES[seed % len(OBJECTIVES)])


def test_an_empty_trailer_is_moved_where_that_is_a_short_cut(model):
    problem = instance(
        request("R1"),
        sites="D1 D2 D3 P1 W1",
        trailers=[trailer("M1", "D2", ["D3"]), trailer("M2", "D3", ["D1"])],
        drives_s={("D1", "D3"): 9000, ("W1", "D3"): 9000, ("P1", "D3"): 9000, ("D2", "P1"): 9000},
    )
    assert assert_exact(problem) == (0, 1, 5000)


def test_a_truck_fetches_a_second_trailer_after_a_drop(model):
    problem = instance(request("A", drop=True), request("B", drop=True), request("C", drop=True))
    assert assert_exact(problem) == (1, 1, 6000)


def test_requests_that_take_no_time_do_not_serve_one_another_in_a_circle(model):
    problem = instance(
        request("A", service_s=0),
        request("B", "OF", service_s=0),
        request("C", sites=("P2", "W2")),
        drives_s={("P1", "W1"): 0, ("W1", "P1"): 0},
    )
    assert assert_exact(problem) == (0, 1, 4000)


def test_trucks_and_trailers_do_not_swap_their_destinations(model):
    problem = instance(
        request("A", sites=("P1", "W2"), pickup=(100, 100), size=40),
        request("B", sites=("P2", "W1"), pickup=(100, 100), size=40),
        trucks=[truck("T1", "D1"), truck("T2", "D2")],
        trailers=[trailer("M1", "D1"), trailer("M2", "D2")],
        drives_s={("D1", "P2"): 900, ("D2", "P1"): 900, ("W2", "D1"): 150, ("W1", "D2"): 150},
    )
    assert assert_exact(problem) == (0, 2, 7000)


@pytest.mark.parametrize(("deadline_s", "unserved"), [(429, 1), (430, 0)])
def test_one_second_counts_in_a_horizon_of_decades(model, deadline_s, unserved):
    problem = instance(
        request("A", size=40, delivery=(None, deadline_s)),
        request("B", size=40, delivery=(None, deadline_s)),
        request("C", pickup=(10**9, None)),
        trucks=[truck("T1")],
    )
    assert assert_exact(problem).unserved == unserved


@pytest.mark.parametrize("lacking", ["trucks", "trailers", "requests"])
def test_an_instance_may_lack_things(lacking):
    assert_exact(replace(instance(request("R1")), **{lacking: ()}))


def test_the_compact_model_takes_over_when_labels_run_out(monkeypatch):
    monkeypatch.setattr(pricing, "cheapest_routes", lambda *_: pricing.GAVE_UP)
    assert_exact(tiny_instance(3, requests=3))


@pytest.mark.parametrize(
    ("options", "status"),
    [({"time_limit_s": 0}, "time-limit"), ({"should_stop": lambda: True}, "interrupted")],
)
def test_a_stopped_search_keeps_its_start_and_claims_no_proof(options, status):
    problem = instance(request("A"), request("B"))
    wasteful = plan(
        "T1: take M1, pickup A, delivery A, return M1",
        "T2: take M2, pickup B, delivery B, return M2",
    )
    start = validate(problem, wasteful).solution, Score(0, 2, 6000)
    outcome = solved(problem, start=start, **options)
    assert (outcome.score, outcome.status) == ((0, 2, 6000), status)
    assert outcome.bounds == (0, 1, None)
    assert solved(problem, start=start)[1:] == ((0, 1, 3000), "optimal", (0, 1, 3000))


def test_bounds_hold_wherever_the_search_is_stopped():
    problem = tiny_instance(7)
    best = optimum(problem)
    for patience in range(0, 60, 4):
        asked = count()
        _, score, status, bounds = solved(problem, should_stop=lambda: next(asked) > patience)  # noqa: B023
        assert status == "interrupted" or score == best
        assert bounds.unserved <= best.unserved
        assert score[:2] != best[:2] or (bounds.travel or 0) <= best.travel


def test_a_large_model_is_solved_in_a_process_of_its_own(monkeypatch):
    monkeypatch.setattr(route_search, "search_routes", lambda _: None)
    monkeypatch.setattr(level, "_MAX_CHOICES_IN_PROCESS", 0)
    monkeypatch.setattr(level, "run_highs", None)
    assert_exact(
        instance(request("A"), request("B", "OE"), request("C", "IE")), "limited", "weighted"
    )


def test_workers_do_not_change_the_answer():
    problem = tiny_instance(22)
    assert solved(problem, workers=2)[1:] == solved(problem, workers=1)[1:]


def test_a_start_that_breaks_a_rule_is_refused():
    problem = instance(request("A"))
    bare = plan("T1: start @D1, pickup A @P1, delivery A @W1, end @D1")
    with pytest.raises(InputError, match="truck T1"):
        solved(problem, start=(bare, Score(0, 1, 3000)))


@pytest.mark.parametrize("requests", [300, 5000])
def test_too_large_a_model_is_not_exported(requests, tmp_path):
    with pytest.raises(InputError, match=f"{requests:,} requests is too large.*lns"):
        export_model(instance(*(request(f"R{n}") for n in range(requests))), tmp_path / "model.lp")


def test_rules_that_the_models_relax_get_bounds_but_no_export(tmp_path):
    problem = instance(request("A", weight_kg=9), request("B", weight_kg=9), payload_kg=10)
    with pytest.raises(InputError, match=r"does not support .*payload_kg.*lns"):
        export_model(problem, tmp_path / "model.lp")
    result = ttcrp.solve(problem, algorithm="milp", iterations=50)
    assert (result.score, result.bounds, result.status) == ((0, 1, 5000), (0, 1, 5000), "optimal")


@pytest.mark.parametrize("name", ["model.lp", "model.MPS"])
def test_an_exported_model_has_the_same_optimum(name, tmp_path):
    for seed in range(5):
        problem = tiny_instance(seed, requests=3)
        weights = export_model(problem, tmp_path / name)
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("mip_rel_gap", 0.0)
        assert highs.readModel(str(tmp_path / name)) == highspy.HighsStatus.kOk
        highs.run()
        expected = sum(w * value for w, value in zip(weights, optimum(problem), strict=True))
        assert highs.getObjectiveValue() == pytest.approx(expected, abs=0.5, rel=0)
    assert "arc_0: " in (tmp_path / name).read_text(encoding="ascii")


def test_export_refuses_other_names_and_empty_models(tmp_path):
    with pytest.raises(InputError, match=r"\.lp or \.mps"):
        export_model(instance(request("A")), tmp_path / "model.txt")
    with pytest.raises(InputError, match="no request can be served"):
        export_model(instance(request("A", delivery=(0, 1))), tmp_path / "model.lp")
    assert not list(tmp_path.iterdir())


@pytest.mark.usefixtures("outside_data")
@pytest.mark.parametrize("name", ["N-4-0", "N-6-0", "N-8-2", "N-8-3"])
def test_it_proves_the_known_optima_of_published_instances(name):
    known = {"N-4-0": (0, 1, 280), "N-6-0": (0, 1, 216)} | reference_scores("prototype_best")
    assert solved(read_published(name))[1:] == (known[name], "optimal", known[name])


def ctrl_c(*_):
    raise KeyboardInterrupt


def interrupted_solve(problem, **options):
    with pytest.raises(SolveInterrupted) as raised:
        ttcrp.solve(problem, algorithm="milp", **options)
    result = raised.value.result
    assert result.status == "interrupted"
    assert validate(problem, result.solution).valid
    return result


@pytest.mark.parametrize("phase", ["network_of", "search_arcs"])
def test_ctrl_c_before_any_proof_keeps_the_warm_start(phase, monkeypatch):
    monkeypatch.setattr(route_search, "search_routes", lambda _: None)
    monkeypatch.setattr(levels, phase, ctrl_c)
    assert interrupted_solve(instance(request("A"), request("B"))).score == (0, 1, 3000)


def test_ctrl_c_during_the_warm_start_keeps_its_best():
    problem = instance(request("A"), request("B"))
    assert interrupted_solve(problem, on_best=ctrl_c).score.unserved == 0


@pytest.mark.parametrize("choices_in_process", [0, 5000])
def test_a_real_ctrl_c_while_highs_runs_keeps_what_is_proved(choices_in_process, monkeypatch):
    def solve_until_signalled(*arguments, **options):
        timer = Timer(0.05, signal.raise_signal, [signal.SIGINT])
        timer.start()
        try:
            return solve(*arguments, **options)
        finally:
            timer.cancel()

    solve = level.Level.solve
    monkeypatch.setattr(route_search, "search_routes", lambda _: None)
    monkeypatch.setattr(level, "_MAX_CHOICES_IN_PROCESS", choices_in_process)
    monkeypatch.setattr(level.Level, "solve", solve_until_signalled)
    problem = instance(*(request(f"R{n}", ("IF", "OF")[n % 2]) for n in range(9)))
    result = interrupted_solve(problem, iterations=200, time_limit_s=30)
    assert result.score[:2] == result.bounds[:2] == (0, 1)
    assert (result.bounds.travel or 0) <= result.score.travel
