"""What `solve` promises, whichever the algorithm."""

import dataclasses

import pytest

import ttcrp
from tests.builders import instance, plan, request, trailer, truck
from tests.exhaustive import optimum
from tests.tiny import tiny_instance
from ttcrp import solver
from ttcrp.formats import solution_bytes
from ttcrp.solver import Status, UnservedReason

ITERATIONS = {"lns": 3_000, "has": 300, "ls": 15}
each_search = pytest.mark.parametrize("algorithm", ITERATIONS)


@pytest.fixture(scope="module")
def problem():
    return ttcrp.read_instance("N-20-0")


def solve(problem, algorithm="lns", **options):
    return ttcrp.solve(problem, algorithm=algorithm, iterations=ITERATIONS[algorithm], **options)


@each_search
@pytest.mark.parametrize("workers", [1, 2])
def test_the_same_seed_gives_the_same_bytes(problem, algorithm, workers):
    first, second = (solve(problem, algorithm, seed=5, workers=workers) for _ in range(2))
    assert solution_bytes(first.solution, instance=problem) == solution_bytes(
        second.solution, instance=problem
    )
    assert first.iterations == workers * ITERATIONS[algorithm]
    assert first.status is Status.ITERATION_LIMIT


def test_another_seed_gives_another_search(problem):
    assert len({ttcrp.solve(problem, iterations=50, seed=seed).score for seed in range(3)}) > 1


@each_search
def test_obeys_every_rule_and_never_beats_the_optimum(algorithm):
    for seed in range(400, 425):
        tiny = tiny_instance(seed)
        result = solve(tiny, algorithm)
        assert ttcrp.validate(tiny, result.solution).valid
        assert result.score >= optimum(tiny)


@each_search
def test_is_never_worse_than_its_initial_solution(problem, algorithm):
    good = solve(problem)
    again = ttcrp.solve(problem, algorithm=algorithm, iterations=2, initial=good.solution, seed=9)
    assert again.score <= good.score


def test_an_initial_solution_needs_no_names_or_times():
    result = ttcrp.solve(
        instance(request("R1", "OE"), request("R2")),
        initial=plan("T2: take M2, pickup R1 @D1, delivery R1, return"),
        iterations=0,
    )
    assert [route.truck for route in result.solution.routes] == ["T2"]
    assert result.score.unserved == 0


def test_an_invalid_initial_solution_is_refused():
    with pytest.raises(ttcrp.InputError, match="initial solution is invalid"):
        ttcrp.solve(instance(request("R1")), initial=plan("T1: pickup R1, delivery R1"))


def test_the_trace_and_the_callback_follow_the_improvements(problem):
    told = []
    result = solve(problem, on_best=lambda best, solution: told.append((best, solution())))
    scores = [improvement.score for improvement in result.trace]
    assert scores == sorted(set(scores), reverse=True)
    assert told[-1] == (result.trace[-1], result.solution)
    assert all(ttcrp.validate(problem, plan).travel == best.score.travel for best, plan in told)


@each_search
def test_stops_when_asked(problem, algorithm):
    told = []
    result = ttcrp.solve(
        problem,
        algorithm=algorithm,
        time_limit_s=3600,
        on_best=lambda best, _: told.append(best),
        should_stop=lambda: bool(told),
    )
    assert result.status is Status.INTERRUPTED
    assert result.score <= told[0].score


def test_an_error_in_the_callback_ends_the_search(problem):
    with pytest.raises(ZeroDivisionError):
        ttcrp.solve(problem, time_limit_s=3600, workers=2, on_best=lambda *_: 1 / 0)


@each_search
def test_the_clock_ends_a_run_with_endless_iterations(problem, algorithm):
    result = ttcrp.solve(problem, algorithm=algorithm, time_limit_s=0.1, iterations=10**30)
    assert result.status is Status.TIME_LIMIT


@pytest.mark.parametrize("algorithm", solver.Algorithm)
@pytest.mark.parametrize("lacking", ["requests", "trucks", "trailers"])
def test_with_nothing_to_do_it_is_optimal_at_once(algorithm, lacking):
    problem = dataclasses.replace(instance(request("R1")), **{lacking: ()})
    result = ttcrp.solve(problem, algorithm=algorithm, time_limit_s=3600)
    assert (result.score, result.status) == ((len(problem.requests), 0, 0), Status.OPTIMAL)


def test_milp_proves_its_warm_start_or_betters_it():
    tiny = tiny_instance(7)
    result = ttcrp.solve(tiny, algorithm="milp", iterations=0)
    assert (result.score, result.status) == (optimum(tiny), Status.OPTIMAL)
    assert result.trace[-1].score == result.score


CLASHING = [request(name, size=40, pickup=(200, 200)) for name in ("R1", "R2")]


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (instance(request("R1", delivery=(0, 50))), UnservedReason.WINDOWS),
        (instance(request("R1", "OE", size=40)), UnservedReason.NO_EMPTY),
        (instance(request("R1", "OE"), request("R2", "OE")), UnservedReason.NO_EMPTY),
        (instance(request("R1", "IE"), return_depots=()), UnservedReason.NO_RETURN_DEPOT),
        (instance(*CLASHING, trailers=(trailer("M1"),)), UnservedReason.NO_TRAILER),
        (instance(*CLASHING, trucks=(truck("T1"),)), UnservedReason.FLEET),
    ],
)
def test_an_unserved_request_gets_its_reason(problem, reason):
    assert list(solve(problem).unserved_reasons.values()) == [reason]


@pytest.mark.parametrize(
    "options",
    [
        {"algorithm": "tabu"},
        {"container_stock": "plenty"},
        {"objective": "travel,travel"},
        {"objective": "cost"},
        {"time_limit_s": 0},
        {"time_limit_s": float("nan")},
        {"iterations": -1},
        {"workers": 0},
        {"params": {"blink_rate": 0.1}},
        {"params": solver.SolveParams(blink_rate=0.1), "algorithm": "ls"},
    ],
)
def test_unusable_options_are_named(problem, options):
    with pytest.raises(ttcrp.InputError, match=next(iter(options)).split("_")[0]):
        ttcrp.solve(problem, **options)


def test_a_plan_that_the_validator_rejects_is_never_returned(problem, monkeypatch):
    good = solve(problem)
    twice = dataclasses.replace(good.solution, routes=good.solution.routes * 2)
    monkeypatch.setattr(solver, "solve", lambda *_, **__: dataclasses.replace(good, solution=twice))
    with pytest.raises(RuntimeError, match="validator rejects"):
        solve(problem)
