"""lns under equipment, shifts, money and speeds. Its own plan is validated, before any schedule."""

import pickle
from dataclasses import replace

import pytest

import ttcrp
from tests.builders import instance, plan, request, trailer, truck
from tests.exhaustive import cheapest
from tests.tiny_days import DAY_RULES, tiny_day
from ttcrp.problem import Action, ContainerStock, Costs, Feature, InputError, Link
from ttcrp.solver import Improvement, Price, Score, algorithms
from ttcrp.solver.job import Job
from ttcrp.solver.objective import parse_objective
from ttcrp.solving.start import start_from

HOUR_S = 3600
# A drive of 100 s costs 10, and so do 10 s of an outing.
PRICES = Costs(per_km=10, per_hour=HOUR_S)
ONE_TRUCK = [truck("T1")]


def searched(problem, *, iterations=300, objective=None, **options):
    """The verdict on the search's plan, which has the figures that the search gives for it."""
    objective = parse_objective(objective, problem)
    job = Job(instance=problem, objective=objective, iterations=iterations, **options)
    algorithms.prepare(instance=problem, replanning=job.is_replanning)
    result = algorithms.solve(replace(job, explains=False))
    verdict = ttcrp.validate(problem, result.solution)
    assert verdict.valid, verdict.violations
    assert result.score == (verdict.unserved, verdict.trucks, verdict.travel)
    price = (verdict.stranded, verdict.cost) if objective.by_cost else None
    # The finished plan follows speed profiles more closely than the search does.
    assert result.price == price or (problem.speed_profiles and price < result.price)
    return verdict


def stops_of(verdict, action):
    routes = verdict.solution.routes
    return [stop for route in routes for stop in route.stops if stop.action is action]


def trucks_of(verdict):
    return {s.request: r.truck for r in verdict.solution.routes for s in r.stops if s.request}


def due(box, due_s, per_late_hour):
    return replace(box, pickup=replace(box.pickup, due_s=due_s, per_late_hour=per_late_hour))


@pytest.mark.parametrize("rule", DAY_RULES)
def test_matches_exhaustive_search(rule):
    tiny = tiny_day(DAY_RULES.index(rule), requests=2, features={rule, Feature.COSTS})
    verdict = searched(tiny, iterations=3_000)
    assert (verdict.stranded, verdict.cost) == cheapest(tiny)


@pytest.mark.parametrize("seed", range(24))
def test_any_mix_of_rules_is_obeyed_also_when_planning_again(seed):
    problem = tiny_day(seed, requests=(4, 9, 12)[seed % 3])
    first = searched(problem, iterations=30)
    again = searched(problem, iterations=0, initial=first.solution)
    assert (again.stranded, again.cost) <= (first.stranded, first.cost)
    moments_s = sorted(stop.start_s for route in first.solution.routes for stop in route.stops)
    for now_s in moments_s[len(moments_s) // 2 :][:1]:
        start = start_from(problem, first.solution, ContainerStock.LIMITED, now_s)
        searched(problem, iterations=30, initial=start.solution, past=start.past)


@pytest.mark.parametrize(("weight_kg", "taken"), [(20_000, "M1"), (20_001, "M2")])
def test_a_box_gets_the_nearest_trailer_that_carries_it(weight_kg, taken):
    trailers = [replace(trailer("M1"), payload_kg=20_000), trailer("M2", "D2", ["D1"])]
    verdict = searched(instance(request("A", weight_kg=weight_kg), trailers=trailers))
    assert [stop.trailer for stop in stops_of(verdict, Action.TAKE_TRAILER)] == [taken]


def test_a_trailer_is_dropped_only_if_it_can_carry_the_second_leg():
    out = request("A", "OE", drop=True)
    back = request("B", "OF", weight_kg=25_000, follows=Link(request="A"))
    trailers = [replace(trailer("M1"), payload_kg=20_000), trailer("M2", "D2")]
    verdict = searched(instance(out, back, trailers=trailers))
    assert verdict.unserved == 0


def test_a_truck_changes_its_trailer_for_a_box_that_is_too_long():
    boxes = request("A", pickup=(None, 100)), request("B", size=40, pickup=(1_000, None))
    trailers = [replace(trailer("M1"), units=1), replace(trailer("M2"), available_from_s=500)]
    verdict = searched(instance(*boxes, trucks=ONE_TRUCK, trailers=trailers))
    assert [stop.trailer for stop in stops_of(verdict, Action.TAKE_TRAILER)] == ["M1", "M2"]


@pytest.mark.parametrize(("alone", "legs"), [(False, 3), (True, 5)])
def test_a_box_that_rides_alone_needs_a_trip_of_its_own(alone, legs):
    boxes = request("A", alone=alone), request("B")
    assert searched(instance(*boxes, costs=Costs(per_km=1))).travel == 1_000 * legs


def test_only_a_truck_that_is_admitted_and_strong_enough_serves():
    trucks = [truck("T1"), replace(truck("T2"), payload_kg=9_999), truck("T3", "D2")]
    box = request("A", weight_kg=10_000, trucks=("T2", "T3"))
    assert trucks_of(searched(instance(box, trucks=trucks))) == {"A": "T3"}


def test_a_box_spends_the_night_at_the_yard_between_two_shifts():
    trucks = [replace(truck("T1"), shifts_s=((0, 210), (1_000, 1_210)))]
    verdict = searched(instance(request("A", pickup=(None, 100)), trucks=trucks))
    ((park,), (delivery,)) = stops_of(verdict, Action.PARK), stops_of(verdict, Action.DELIVERY)
    assert (park.start_s, park.departure_s, delivery.start_s) == (210, 1_000, 1_100)


def test_a_long_trip_waits_for_the_one_shift_that_holds_it():
    shifts_s = [(1_000 * day, 1_000 * day + 150) for day in range(40)] + [(50_000, 50_320)]
    trucks = [replace(truck("T1"), shifts_s=tuple(shifts_s))]
    assert searched(instance(request("A"), trucks=trucks)).unserved == 0


@pytest.mark.parametrize(("per_outing", "parks"), [(400, 1), (600, 0)])
def test_a_truck_goes_home_if_that_is_cheaper_than_waiting(per_outing, parks):
    """It would wait for 600 s, and going home takes 100 s more of driving."""
    boxes = request("A", pickup=(100, 100)), request("B", pickup=(920, 920))
    problem = instance(*boxes, trucks=ONE_TRUCK, costs=replace(PRICES, per_outing=per_outing))
    assert len(stops_of(searched(problem), Action.PARK)) == parks


@pytest.mark.parametrize(("per_late_hour", "pickup_s"), [(HOUR_S + 1, 150), (HOUR_S - 1, 390)])
def test_the_departure_weighs_waiting_against_lateness(per_late_hour, pickup_s):
    box = due(request("A", delivery=(500, None)), 150, per_late_hour)
    verdict = searched(instance(box, costs=replace(PRICES, per_outing=1_000)))
    assert [stop.start_s for stop in stops_of(verdict, Action.PICKUP)] == [pickup_s]


@pytest.mark.parametrize(("fee", "unserved"), [(684, 2), (686, 0)])
def test_work_is_subcontracted_unless_it_pays_together(fee, unserved):
    """Either box alone costs 1,350, and both together 1,370."""
    boxes = [request(name, outsource_cost=fee) for name in "AB"]
    assert searched(instance(*boxes, costs=replace(PRICES, per_truck=1_000))).unserved == unserved


def test_the_highest_prices_do_not_overflow():
    most = 10**12
    costs = Costs(per_km=most, per_hour=most, per_truck=most, per_outing=most)
    boxes = [due(request(name, pickup=(10**9, None)), 0, most) for name in "AB"]
    result = ttcrp.solve(instance(*boxes, costs=costs), iterations=300)
    assert (result.score.unserved, result.cost > 2 * most * 10**9 // HOUR_S) == (0, True)


def test_ties_in_money_go_to_fewer_trucks_and_less_travel():
    problem = instance(request("A"), request("B"), costs=Costs(per_late_hour=1))
    verdict = searched(problem)
    assert (verdict.trucks, verdict.travel) == (1, 3_000)


@pytest.mark.parametrize(("move_price", "serving"), [(999, "T1"), (1_001, "T2")])
def test_an_order_moves_to_another_truck_only_for_more_than_its_price(move_price, serving):
    problem = instance(request("A"), trucks=[truck("T1"), truck("T2", "D2", ["D1"])])
    earlier = ttcrp.validate(problem, plan("T2: take M1, pickup A, delivery A, return")).solution
    verdict = searched(problem, initial=earlier, move_price=move_price)
    assert trucks_of(verdict) == {"A": serving}


def test_the_trace_has_prices_and_still_unpacks_as_three():
    result = ttcrp.solve(instance(request("A"), costs=PRICES), iterations=50)
    assert (result.cost, result.trace[-1].price) == (350, Price(0, 350))
    assert list(result.trace_frame()["cost"])[-1] == 350
    point = pickle.loads(pickle.dumps(Improvement(0.5, 7, Score(0, 1, 2), Price(0, 9))))
    assert (*point, point.price) == (0.5, 7, (0, 1, 2), (0, 9))


@pytest.mark.parametrize("algorithm", ["ls", "has"])
def test_the_papers_methods_refuse_by_name(algorithm):
    with pytest.raises(InputError, match=r"does not support .*\(costs\)"):
        ttcrp.solve(instance(request("A"), costs=PRICES), algorithm=algorithm)
