"""The stages of the search, and what its workers learn from each other."""

import dataclasses
import sys
from collections import namedtuple
from itertools import pairwise

import pytest

import ttcrp
from ttcrp.solver import SolveParams
from ttcrp.solver.compiling.jit import announcing_compilation
from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.stages import annealing, cooperation, fleet, steering
from ttcrp.solver.lns.stages.population import Member, Population
from ttcrp.solver.lns.stages.relaxation import Relaxation

Batch = namedtuple("Batch", "missing absence_step is_divided")


@pytest.fixture
def calls(monkeypatch):
    """Watches a function, and gives the list that grows by the arguments of each call."""

    def watch(owner, name):
        function, seen = getattr(owner, name), []
        monkeypatch.setattr(
            owner, name, lambda *given, **named: seen.append(given) or function(*given, **named)
        )
        return seen

    return watch


def member(cost, line, trucks=3):
    return Member(cost, line, routes=None, standing=(0, trucks))


def population_of(*members):
    population = Population()
    population.gather(members)
    return population


def lines(population):
    return [(member.cost, member.line) for member in population.members]


@pytest.mark.parametrize(
    ("child", "expected"),
    [
        (member(5, line=2), [(5, 2), (10, 1)]),
        (member(22, line=2), [(10, 1), (22, 2)]),
        (member(24, line=2), [(10, 1), (20, 2)]),
        (member(10, line=2), [(10, 1), (20, 2)]),
        (member(99, line=3), [(10, 1), (20, 2), (99, 3)]),
        (member(1, line=3, trucks=2), [(1, 3)]),
    ],
    ids=["better", "tolerated", "worse", "known", "founder", "smaller fleet"],
)
def test_a_plan_competes_with_its_own_ancestor(child, expected):
    population = population_of(member(10, line=1), member(20, line=2))
    population.offer(child, tolerance=3)
    assert lines(population) == expected


def test_iterations_to_spare_go_to_a_population(calls):
    offers, problem = calls(Population, "offer"), ttcrp.read_instance("VP-20-1")
    brief = ttcrp.solve(problem, iterations=8_000)
    assert len(offers) == 1
    long = ttcrp.solve(problem, iterations=400_000)
    assert len({child.line for _, child, *_ in offers}) > 3
    assert long.score <= brief.score


def test_workers_that_share_a_population_repeat_themselves(calls):
    offers, problem = calls(Population, "offer"), ttcrp.read_instance("VP-20-2")
    first, second = (ttcrp.solve(problem, iterations=250_000, workers=2) for _ in range(2))
    assert len(offers) > 20
    assert first.solution == second.solution


@pytest.mark.parametrize("name", ["VP-400-0", "VP-400-2", "VP-400-4"])
def test_workers_divide_a_large_plan_with_its_scarce_trailers_empties_and_trucks(calls, name):
    divisions, problem = calls(cooperation, "divide"), ttcrp.read_instance(name)
    first, second = (ttcrp.solve(problem, iterations=8_000, workers=3) for _ in range(2))
    assert divisions
    assert ttcrp.validate(problem, first.solution).valid
    assert first.solution == second.solution


def test_workers_take_the_largest_time_limit():
    problem, limit_s = ttcrp.read_instance("N-20-0"), sys.float_info.max
    result = ttcrp.solve(problem, time_limit_s=limit_s, workers=2, should_stop=lambda: True)
    assert result.status == "interrupted"


def test_the_gains_of_two_workers_add_up():
    problem = ttcrp.read_instance("N-1000-0")
    one, two = (
        ttcrp.solve(problem, iterations=15_000, workers=workers, objective="unserved,travel")
        for workers in (1, 2)
    )
    assert two.score.travel < 0.99 * one.score.travel


def test_a_fleet_far_too_small_serves_more_by_saving_time(calls):
    problem = ttcrp.read_instance("N-200-0")
    problem = dataclasses.replace(problem, trucks=problem.trucks[:3])
    attempts = calls(fleet, "serve_one_more")
    result = ttcrp.solve(problem, iterations=20_000)
    assert not attempts
    early = min(step.score.unserved for step in result.trace if step.iteration <= 1_000)
    assert result.score.unserved < early - 2


@pytest.fixture
def pursuits(monkeypatch):
    """Grows by a list for each pursuit, which has for each batch what it lacks and the controls."""
    pursue, seen = fleet.pursue, []

    def watched(steering, *goal):
        seen.append([])
        for missing in pursue(steering, *goal):
            step = float(steering.control.absence_step)
            seen[-1].append(Batch(missing, step, steering.is_divided))
            yield missing

    monkeypatch.setattr(fleet, "pursue", watched)
    return seen


def test_absences_grow_ever_more_slowly_until_a_frozen_plan_is_shaken(pursuits):
    ttcrp.solve(ttcrp.read_instance("VP-20-1"), iterations=100_000)
    steps = [batch.absence_step for batch in max(pursuits, key=len)]
    rises = [later for earlier, later in pairwise(steps) if later >= earlier]
    assert set(rises) == {SolveParams().absence_penalty}
    assert min(steps) < rises[0] / 10


def test_a_goal_that_stays_far_off_is_given_up_sooner(pursuits, monkeypatch):
    problem = ttcrp.read_instance("VO-100-2")
    for fair_trial in (10, 10**6):
        monkeypatch.setattr(tuning, "FAIR_TRIAL", fair_trial)
        ttcrp.solve(problem, iterations=20_000)
        pursuits.append(None)
    brief, long = (batches for batches, after in pairwise(pursuits) if after is None)
    assert min(batch.missing for batch in brief) > tuning.MOST_MISSING
    assert len(brief) < len(long)


def test_workers_divide_a_large_plan_to_save_trucks(pursuits):
    ttcrp.solve(ttcrp.read_instance("N-1000-0"), iterations=20_000, workers=2)
    saved = [batches for batches in pursuits[:-2] if any(batch.is_divided for batch in batches)]
    assert saved


def test_cycles_go_on_trying_to_serve_a_request_that_the_bound_leaves_room_for(calls):
    attempts = calls(annealing, "serve_one_more")
    result = ttcrp.solve(ttcrp.read_instance("VO-50-1"), iterations=120_000)
    assert result.score.unserved > result.bounds.unserved
    assert len(attempts) > 1


@pytest.fixture
def unserved_when_relaxed(monkeypatch):
    """Grows by the accepted plan's unserved requests, at each batch that may leave some out."""
    monkeypatch.setattr(tuning, "HIGH_STAKE", 1.0)
    relax, seen = steering.Steering.relax, []

    def watched(self, *prices):
        seen.append(self.accepted.unserved)
        relax(self, *prices)

    monkeypatch.setattr(steering.Steering, "relax", watched)
    return seen


@pytest.mark.parametrize("workers", [1, 2])
def test_a_hot_plan_leaves_requests_out_and_gets_them_back(unserved_when_relaxed, workers):
    result = ttcrp.solve(ttcrp.read_instance("N-500-0"), iterations=60_000, workers=workers)
    assert max(unserved_when_relaxed) > 0
    assert result.score.unserved == 0
    assert result.trace[-1].iteration > 0.9 * result.iterations


def test_a_plan_that_does_not_come_back_is_given_up_for_the_best(
    unserved_when_relaxed, monkeypatch
):
    monkeypatch.setattr(tuning, "RELAXED_PRICE", 0.01)
    monkeypatch.setattr(tuning, "RELAXED_ABSENCE_PENALTY", 0.0)
    monkeypatch.setattr(tuning, "SEVERITY_GAIN", 0)
    result = ttcrp.solve(ttcrp.read_instance("N-200-0"), iterations=40_000)
    assert unserved_when_relaxed[-1] > 10
    assert result.score.unserved == 0
    assert result.trace[-1].iteration > 0.8 * result.iterations


def test_coolings_that_are_spoilt_are_ever_more_seldom_relaxed(monkeypatch):
    monkeypatch.setattr(tuning, "RELAXED_PRICE", 0.01)
    monkeypatch.setattr(tuning, "RELAXED_ABSENCE_PENALTY", 0.0)
    monkeypatch.setattr(tuning, "SEVERITY_GAIN", 0)
    restart, relaxed = Relaxation.restart, []
    monkeypatch.setattr(
        Relaxation,
        "restart",
        lambda self, *given: restart(self, *given) or relaxed.append(self.is_on),
    )
    params = SolveParams(patience=0.01)
    ttcrp.solve(ttcrp.read_instance("VP-20-1"), iterations=150_000, params=params)
    assert [number for number, is_on in enumerate(relaxed) if is_on][:4] == [0, 2, 6, 14]


def test_one_long_cooling_is_strict_if_the_last_truck_was_hard_to_save(
    unserved_when_relaxed, monkeypatch
):
    monkeypatch.setattr(tuning, "HIGH_STAKE", 0.1)
    monkeypatch.setattr(tuning, "HARD_GOAL_SHARE", 1e-9)
    ttcrp.solve(ttcrp.read_instance("N-500-0"), iterations=20_000)
    assert not unserved_when_relaxed


def test_plans_that_cease_to_gain_try_again_to_save_a_truck(calls):
    attempts = calls(annealing, "drive_fewer")
    ttcrp.solve(ttcrp.read_instance("VP-20-1"), iterations=100_000)
    assert len(attempts) > 1


@pytest.mark.parametrize(
    ("name", "objective"),
    [("N-4-0", "unserved,trucks,travel"), ("N-200-0", "unserved,travel,trucks")],
    ids=["the fleet is at its bound", "the fleet may grow"],
)
def test_a_plan_with_room_stays_strict(unserved_when_relaxed, name, objective):
    ttcrp.solve(ttcrp.read_instance(name), iterations=5_000, objective=objective)
    assert not unserved_when_relaxed


def test_a_route_that_cannot_be_emptied_does_not_end_the_work_on_the_fleet(monkeypatch):
    empty, tried = steering.Steering.empty, []

    def refuse_the_first(self, route):
        tried.append(route)
        if len(tried) > 1:
            empty(self, route)

    monkeypatch.setattr(steering.Steering, "empty", refuse_the_first)
    ttcrp.solve(ttcrp.read_instance("N-500-0"), iterations=5_000)
    assert len(set(tried)) > 2


@pytest.mark.parametrize("name", [field.name for field in dataclasses.fields(SolveParams)][:-1])
def test_each_parameter_changes_the_search_and_compiles_nothing(name):
    problem = ttcrp.read_instance("N-500-0")
    usual = ttcrp.solve(problem, iterations=1_500)
    value = getattr(SolveParams(), name)
    params = SolveParams(**{name: value // 2 if isinstance(value, int) else value / 10})
    with announcing_compilation(pytest.fail):
        assert ttcrp.solve(problem, iterations=1_500, params=params).solution != usual.solution


def test_a_population_of_one_has_one_line(calls):
    offers, params = calls(Population, "offer"), SolveParams(max_population=1)
    ttcrp.solve(ttcrp.read_instance("N-4-0"), iterations=130_000, params=params)
    assert len({child.line for _, child, *_ in offers[-10:]}) == 1


@pytest.mark.parametrize(
    "given", [{"blink_rate": 1.5}, {"max_strings": 0}, {"sample_size": 2.5}, {"patience": "x"}]
)
def test_a_parameter_out_of_range_is_refused_by_name(given):
    with pytest.raises(ttcrp.InputError, match=next(iter(given))):
        SolveParams(**given)
