"""The oracle itself: against hand-made cases, and against a search of every second."""

import random
from dataclasses import replace

import pytest

from tests.builders import empty, instance, request, trailer, truck
from tests.exhaustive import optimum
from tests.exhaustive.clocks import Timekeeper
from tests.tiny import tiny_operations
from tests.tiny_operations import RULES
from ttcrp.problem import DrivingLimit, Link


def end_second_by_second(limits, stops):
    """Each second a truck drives, waits or serves. Gives the first at which all is done."""
    fresh = ((0, 0),) * len(limits)
    trucks = {(0, stops[0][0], None, fresh)}

    def after(counts, doing):
        for limit, (driven, still) in zip(limits, counts, strict=True):
            rests = doing == "wait" or (doing == "serve" and limit.service_counts)
            still = still + 1 if rests else 0
            yield (0, 0) if still >= limit.pause_s else (driven + (doing == "drive"), still)

    for now in range(200):
        following, unseen = set(), list(trucks)
        while unseen:
            n, to_drive, to_serve, counts = unseen.pop()
            _, earliest, latest, service, hours = stops[n]
            if to_serve == 0:
                if n + 1 == len(stops):
                    return now
                unseen.append((n + 1, stops[n + 1][0], None, counts))
            elif to_serve:
                following.add((n, 0, to_serve - 1, tuple(after(counts, "serve"))))
            elif now <= latest:
                following.add((n, to_drive, None, tuple(after(counts, "wait"))))
                driven = tuple(after(counts, "drive"))
                if to_drive and all(
                    d <= x.drive_s for (d, _), x in zip(driven, limits, strict=True)
                ):
                    following.add((n, to_drive - 1, None, driven))
                if not to_drive and now >= earliest and any(a <= now <= b for a, b in hours):
                    unseen.append((n, 0, service, counts))
        trucks = following
    return None


def test_the_few_schedules_that_are_tried_end_as_early_as_any():
    rng, ends = random.Random(0), []
    for _ in range(300):
        limits = [
            DrivingLimit(
                drive_s=rng.randint(2, 7),
                pause_s=rng.randint(1, 6),
                service_counts=rng.random() < 0.5,
            )
            for _ in range(rng.randint(1, 3))
        ]
        stops = []
        for n in range(4):
            opens = rng.randint(0, 9 * n + 6)
            hours = rng.choice((((0, 99),), tuple((a, a + 2) for a in range(0, 99, 7))))
            drive, service = rng.randint(0, 5), rng.choice((0, 1, 3))
            stops.append((drive, opens, 9 * n + rng.randint(6, 16), service, hours))
        timekeeper = Timekeeper(limits)
        clocks = {timekeeper.rested(0)}
        for stop in stops:
            clocks = {done for clock in clocks for done, _ in timekeeper.serve(clock, *stop)}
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


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_of_the_random_instances_changes_some_optimum(rule):
    assert any(
        optimum(tiny_operations(seed, requests=3, features={rule}))
        != optimum(tiny_operations(seed, requests=3, features=()))
        for seed in range(60)
    )
