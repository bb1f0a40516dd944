from dataclasses import replace

import pytest

import ttcrp
from tests.builders import instance, plan, request, trailer
from ttcrp.online.simulation import Knowledge
from ttcrp.problem import DRIVING_PRESETS, Link


def late_orders(preset):
    return ttcrp.generate(20, recipe={"preset": preset, "share_late_orders": 0.5})


def before(solution, time_s):
    """Every service and every departure before that time."""
    return {
        (route.truck, number, stop.site, stop.request, stop.trailer, stop.container, event, at_s)
        for route in solution.routes
        for number, stop in enumerate(route.stops)
        for event, at_s in (("start", stop.start_s), ("leave", stop.departure_s))
        if at_s < time_s
        and (event == "start" or any(s.site != stop.site for s in route.stops[number + 1 :][:1]))
    }


@pytest.mark.parametrize("preset", ["paper", "operations"])
@pytest.mark.parametrize("policy", ["insert", "reoptimise"])
def test_the_past_is_the_same_whatever_comes_later(preset, policy):
    problem = late_orders(preset)
    times_s = sorted({each.known_from_s for each in problem.requests} - {None})
    cut_s = times_s[-2]
    so_far = Knowledge(problem).at(cut_s - 1)
    kept = {each.id for each in so_far.requests}
    fewer = replace(so_far, requests=[each for each in problem.requests if each.id in kept])
    whole, cut = (
        ttcrp.simulate(each, policy=policy, iterations=100, hindsight=False)
        for each in (problem, fewer)
    )
    assert len(before(whole.solution, cut_s)) > 20
    assert before(whole.solution, cut_s) == before(cut.solution, cut_s)
    assert whole.solution.routes != cut.solution.routes


def test_the_plan_as_driven_is_valid_and_no_better_than_hindsight():
    problem = late_orders("paper")
    run = ttcrp.simulate(problem, iterations=100)
    verdict = ttcrp.validate(problem, run.solution)
    assert verdict.valid
    assert run.hindsight <= run.score == (verdict.unserved, verdict.trucks, verdict.travel)
    assert run.decisions[0].requests < run.decisions[-1].requests == 20


def test_a_truck_stays_out_for_as_long_as_another_has_work():
    problem = instance(
        request("R1", pickup=(0, 100)),
        request("R2", "IF", ("P2", "W2"), pickup=(0, 100), delivery=(5000, None), drop=True),
        request("R3", "OF", known_from_s=1000, pickup=(0, 1000)),
    )
    assert ttcrp.simulate(problem, iterations=50, hindsight=False).score.unserved == 0


def test_nothing_of_an_order_shows_before_both_its_legs_are_known():
    problem = instance(
        request("R1", trailer="M9", known_from_s=10),
        request("R2", "IE", follows=Link(request="R1"), known_from_s=20),
        trailers=[trailer("M1"), trailer("M9", "P1", ["D1"])],
    )
    assert Knowledge(problem).at(19) == instance(trailers=[trailer("M1")])
    assert len(Knowledge(problem).at(20).requests) == 2


TWO_ORDERS = instance(request("R1"), request("R2", known_from_s=150))


def test_a_callers_policy_sees_only_what_is_known():
    seen = []

    def policy(known, earlier, now_s):
        seen.append(([each.id for each in known.requests], now_s))
        return ttcrp.solve(known, initial=earlier, now_s=now_s, iterations=20).solution

    assert ttcrp.simulate(TWO_ORDERS, policy=policy, hindsight=False).score.unserved == 0
    assert seen == [(["R1"], None), (["R1", "R2"], 150)]


@pytest.mark.parametrize(
    ("later", "message"),
    [
        (["T2: take M1, pickup R1, delivery R1, return"], "changes what T1 has begun"),
        (["T1: take M1, pickup R1, delivery R1"], "is invalid"),
        (
            [f"T{n}: take M{n}, pickup R{n}, delivery R{n}, return" for n in (1, 2)],
            "T2 leave stop 0 in the past",
        ),
    ],
)
def test_a_policy_cannot_rewrite_the_past(later, message):
    def policy(known, earlier, now_s):
        return plan(*later) if earlier else plan("T1: take M1, pickup R1, delivery R1, return")

    with pytest.raises(ttcrp.InputError, match=message):
        ttcrp.simulate(TWO_ORDERS, policy=policy, hindsight=False)


@pytest.mark.parametrize("preset", DRIVING_PRESETS)
def test_the_plan_as_driven_keeps_the_law(preset):
    problem = replace(late_orders("operations"), driving_limits=DRIVING_PRESETS[preset])
    run = ttcrp.simulate(problem, iterations=30, hindsight=False)
    assert ttcrp.validate(problem, run.solution).valid
    assert run.score == run.decisions[-1].score
