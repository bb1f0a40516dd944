"""The oracle itself: against hand-made cases, and against a search of every second."""

import random
from dataclasses import replace

import pytest

from tests.builders import empty, instance, request, trailer, truck
from tests.exhaustive import best_plan, cheapest, cheapest_plan, optimum
from tests.exhaustive.clocks import Timekeeper
from tests.tiny import tiny_operations
from tests.tiny_days import tiny_day
from tests.tiny_operations import RULES
from tests.validators.random_operations import without_times
from ttcrp.problem import CalendarSpan, Costs, DrivingLimit, Feature, Link, Solution, SpeedProfile
from ttcrp.validators import validate

MIDNIGHT_S = 86_400
FIRST_S = MIDNIGHT_S - 15


def end_second_by_second(limits, stops):
    """Each second a truck drives, waits or serves. Gives the first at which all is done."""
    fresh = ((0, 0, 0),) * len(limits)
    trucks = {(0, stops[0][0], None, fresh)}

    def after(counts, doing):
        """The counts of driving, standstill and duty a second later, if all are within limits."""
        new = []
        for limit, (driven, still, duty) in zip(limits, counts, strict=True):
            rests = doing == "wait" or (doing == "serve" and limit.service_counts)
            driven += doing == "drive"
            still = still + 1 if rests and not limit.per and (driven or duty) else 0
            duty += bool(limit.duty_s and (duty or not rests))
            if driven > limit.drive_s or (duty > (limit.duty_s or 0) and not rests):
                return None
            is_fresh = now + 1 == MIDNIGHT_S if limit.per else still >= limit.pause_s
            new.append((0, 0, 0) if is_fresh else (driven, still, duty))
        return tuple(new)

    for now in range(FIRST_S, FIRST_S + 200):
        following, unseen = set(), list(trucks)
        while unseen:
            n, to_drive, to_serve, counts = unseen.pop()
            _, earliest, latest, service, hours = stops[n]
            if to_serve == 0:
                if n + 1 == len(stops):
                    return now
                unseen.append((n + 1, stops[n + 1][0], None, counts))
            elif to_serve:
                following.add((n, 0, to_serve - 1, after(counts, "serve")))
            elif now <= latest:
                following.add((n, to_drive, None, after(counts, "wait")))
                if to_drive:
                    following.add((n, to_drive - 1, None, after(counts, "drive")))
                if not to_drive and now >= earliest and any(a <= now <= b for a, b in hours):
                    unseen.append((n, 0, service, counts))
        trucks = {each for each in following if each[-1] is not None}
    return None


def test_the_few_schedules_that_are_tried_end_as_early_as_any():
    rng, ends = random.Random(0), []
    for _ in range(300):
        limits = [
            DrivingLimit(
                drive_s=(drive_s := rng.randint(2, 7)),
                pause_s=rng.randint(1, 6),
                duty_s=rng.choice((None, drive_s + rng.randint(0, 6))),
                service_counts=rng.random() < 0.5,
            )
            for _ in range(rng.randint(1, 2))
        ]
        limits += [DrivingLimit(drive_s=rng.randint(4, 9), per=CalendarSpan.DAY)] * rng.randint(
            0, 1
        )
        stops = []
        for n in range(4):
            opens = FIRST_S + rng.randint(0, 9 * n + 6)
            hours = rng.choice(
                (((0, 10**6),), tuple((a, a + 2) for a in range(FIRST_S, FIRST_S + 99, 7)))
            )
            drive, service = rng.randint(0, 5), rng.choice((0, 1, 3))
            stops.append((drive, opens, FIRST_S + 9 * n + rng.randint(6, 16), service, hours))
        timekeeper = Timekeeper(limits, horizon_s=FIRST_S + 50)
        clocks = {timekeeper.rested(FIRST_S)}
        for drive, *stop in stops:
            road = ((100 * drive, ()),) if drive else ()
            clocks = {done for clock in clocks for done, _ in timekeeper.serve(clock, road, *stop)}
        ends.append(min((clock.now_s for clock in clocks), default=None))
        assert ends[-1] == end_second_by_second(limits, stops), (limits, stops)
    assert 30 < ends.count(None) < 270


@pytest.mark.parametrize(("deadline_s", "unserved"), [(820, 0), (819, 2)])
def test_a_second_truck_fetches_the_dropped_trailer_once_the_wait_is_over(deadline_s, unserved):
    problem = instance(
        request("full", drop=True),
        request("empty", "IE", pickup=(None, deadline_s), follows=Link(request="full", wait_s=600)),
        trucks=[truck("late", since=500), truck("early", until=400)],
        trailers=[trailer("M1")],
    )
    assert optimum(problem)[:2] == (unserved, 2 - unserved)


def test_two_trucks_may_each_wait_for_the_others_box():
    def order(name, customer, port):
        full = request(f"{name} full", "OF", (customer, port), size=40, follows=Link(request=name))
        return request(name, "OE", (f"D{name}", customer), size=40, delivery=(None, 150)), full

    # Each truck is in time for one empty only, and its way home is short from the other's port.
    far = [("D1", "D2"), ("D2", "D1")]
    for port, home in (("P1", "D1"), ("P2", "D2")):
        far += [(port, site) for site in (home, "W1", "W2", "P1", "P2") if site != port]
    problem = instance(
        *order("1", "W1", "P1"),
        *order("2", "W2", "P2"),
        trucks=[truck("T1", "D1"), truck("T2", "D2")],
        trailers=[trailer("M1", "D1"), trailer("M2", "D2")],
        containers=[empty("C1", "D1", 40), empty("C2", "D2", 40)],
        drives_s=dict.fromkeys(far, 5000),
    )
    assert optimum(problem) == (0, 2, 8000)


def test_a_box_on_a_trailer_needs_no_other_and_lends_it_to_no_one_before():
    problem = instance(
        request("standing", "OF", trailer="S", pickup=(1000, None)),
        request("plain"),
        trailers=[trailer("S", "W1", ["D1"])],
    )
    assert optimum(problem)[:2] == (0, 1)
    hurried = request("plain", pickup=(None, 900))
    assert optimum(replace(problem, requests=(problem.requests[0], hurried))).unserved == 1


def test_the_validator_finds_times_for_the_best_plans_under_duty_and_the_calendar():
    features = {Feature.DUTY_LIMITS, Feature.CALENDAR_LIMITS, Feature.NO_ROADS, Feature.TIME_ZONE}
    for seed in range(25):
        problem = tiny_operations(seed, requests=2, features=features)
        score, timed = best_plan(problem)
        untimed = tuple(without_times(route, random.Random(), 1) for route in timed.routes)
        for solution in (timed, Solution(routes=untimed)):
            verdict = validate(problem, solution)
            assert (verdict.violations, verdict.travel) == ((), score.travel), seed


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_of_the_random_instances_changes_some_optimum(rule):
    assert any(
        optimum(tiny_operations(seed, requests=3, features={rule}))
        != optimum(tiny_operations(seed, requests=3, features=()))
        for seed in range(60)
    )


def test_the_best_plans_of_days_are_valid_at_their_figures_and_no_dearer_than_without_times():
    for seed in range(4, 20):
        problem = tiny_day(seed, requests=2)
        best, timed = (cheapest_plan if problem.costs else best_plan)(problem)
        verdict = validate(problem, timed)
        score = verdict.unserved, verdict.trucks, verdict.travel
        assert verdict.violations == (), seed
        assert ((verdict.stranded, verdict.cost) if problem.costs else score) == best, seed
        untimed = tuple(without_times(route, random.Random(), 1) for route in timed.routes)
        filled_in = validate(problem, Solution(routes=untimed))
        assert (filled_in.valid, filled_in.cost >= verdict.cost) == (True, True), seed


@pytest.mark.parametrize(("per_outing", "cost"), [(0, 420), (500, 1420), (700, 1810)])
def test_a_truck_goes_home_to_wait_if_that_is_cheaper(per_outing, cost):
    box = request("A", pickup=(None, 100), delivery=(1000, None))
    problem = instance(box, costs=Costs(per_hour=3600, per_outing=per_outing))
    assert cheapest(problem) == (0, cost)


def test_the_cheapest_departure_may_lie_between_two_ticks():
    """The later it leaves the better, but the jam begins at 200, and the port closes at 300."""
    problem = instance(
        request("A", pickup=(None, 300), delivery=(1000, None), service_s=0),
        costs=Costs(per_hour=3600, per_outing=9000),
        speed_profiles=[SpeedProfile(id="jam", steps=((200, 50), (300, 100)))],
    )
    price, solution = cheapest_plan(problem)
    assert (price.cost, solution.routes[0].stops[0].departure_s) == (9950, 150)
