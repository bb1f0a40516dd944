import random
from collections import Counter
from datetime import timedelta

import numpy as np
import pytest

from ttcrp.problem import DrivingLimit
from ttcrp.problem.clock import WALL_CLOCK, Clock
from ttcrp.problem.parts import CalendarSpan
from ttcrp.solver.hours import Driver
from ttcrp.solver.ways import Way

HOUR = 3600
BERLIN = Clock("Europe/Berlin")
MONDAY = WALL_CLOCK.from_text("2027-03-22 00:00")
DAILY_REST = DrivingLimit(drive_s=9 * HOUR, pause_s=11 * HOUR, duty_s=13 * HOUR)


def per(span, hours):
    return DrivingLimit(drive_s=hours * HOUR, per=CalendarSpan(span))


def hours_of(pauses_s):
    return [((from_s - MONDAY) / HOUR, (to_s - MONDAY) / HOUR) for from_s, to_s in pauses_s]


def test_a_truck_stands_until_the_next_day_once_its_hours_are_driven():
    leg = Driver.rested([per("day", 10)], WALL_CLOCK).drive(MONDAY + 20 * HOUR, 16 * HOUR)
    assert hours_of(leg.pauses_s) == [(34, 48)]
    assert leg.arrival_s == MONDAY + 50 * HOUR


def test_a_fortnight_counts_the_week_before():
    driver = Driver.rested([per("week", 56), per("fortnight", 90)], WALL_CLOCK)
    assert hours_of(driver.drive(MONDAY, 91 * HOUR).pauses_s) == [(56, 168), (202, 336)]


def test_the_end_of_duty_forces_a_rest_on_the_road_and_before_a_service():
    driver = Driver.rested([DAILY_REST], WALL_CLOCK).after_service(MONDAY, MONDAY + 10 * HOUR)
    assert hours_of(driver.drive(MONDAY + 11 * HOUR, 3 * HOUR).pauses_s) == [(13, 24)]
    assert driver.next_service_s(MONDAY + 12 * HOUR, HOUR) == MONDAY + 12 * HOUR
    assert driver.next_service_s(MONDAY + 12 * HOUR, HOUR + 1) == MONDAY + 21 * HOUR


def test_the_day_on_which_the_clocks_go_forward_has_23_hours():
    sunday_s = BERLIN.from_text("2027-03-28 00:00")
    leg = Driver.rested([per("day", 10)], BERLIN).drive(sunday_s, 11 * HOUR)
    assert leg.pauses_s == ((sunday_s + 10 * HOUR, sunday_s + 23 * HOUR),)


def random_limits(rng):
    limits = [per(span, rng.randint(3, 60)) for span in CalendarSpan if rng.random() < 0.6]
    for _ in range(rng.randint(1, 3)):
        drive_s = rng.randint(2, 30) * HOUR
        limit = DrivingLimit(
            drive_s=drive_s,
            pause_s=rng.randint(1, 20) * HOUR,
            service_counts=rng.random() < 0.3,
            duty_s=rng.choice([None, drive_s + rng.randint(2, 20) * HOUR]),
        )
        limits.append(limit)
    return limits


def follow(limits, now_s, jobs):
    """Yields each leg, and when the service after it starts."""
    driver = Driver.rested(limits, BERLIN)
    for drive_s, wait_s, service_s in jobs:
        leg = driver.drive(now_s, drive_s)
        start_s = leg.driver.next_service_s(leg.arrival_s + wait_s, service_s)
        yield now_s, leg, start_s
        now_s = start_s + service_s
        driver = leg.driver.after_service(start_s, now_s)


def keeps(limit, driving, serving):
    """Counts hour by hour. Both are lists of the moments at which an hour of it begins."""
    if limit.per:
        days = [BERLIN.to_datetime(moment_s).date() for moment_s in driving]
        if limit.per != "day":
            days = [day - timedelta(day.weekday()) for day in days]
        if limit.per == "fortnight":
            days += [day + timedelta(7) for day in days]
        return all(hours * HOUR <= limit.drive_s for hours in Counter(days).values())
    shifts = []
    for moment_s in sorted(driving + serving * (not limit.service_counts)):
        if not shifts or moment_s - shifts[-1][-1] - HOUR >= limit.pause_s:
            shifts.append([])
        shifts[-1].append(moment_s)
    return all(
        len(set(shift) & set(driving)) * HOUR <= limit.drive_s
        and shift[-1] + HOUR - shift[0] <= (limit.duty_s or np.inf)
        for shift in shifts
    )


@pytest.mark.parametrize("seed", range(40))
def test_a_driver_keeps_all_limits_and_pauses_no_sooner_than_one_asks(seed):
    rng = random.Random(seed)
    limits = random_limits(rng)
    jobs = [[rng.randint(0, most) * HOUR for most in (20, 15, 2)] for _ in range(10)]
    driving, serving = [], []
    for (leaves_s, leg, start_s), job in zip(follow(limits, MONDAY, jobs), jobs, strict=True):
        for *stretch, _ in Way(job[0]).stretches(leaves_s, leg.pauses_s):
            driving += range(*stretch, HOUR)
        for hour_s in (s for from_s, to_s in leg.pauses_s for s in (from_s, to_s - HOUR)):
            sooner = [*(s for s in driving if s < hour_s), hour_s]
            assert not all(keeps(limit, sooner, serving) for limit in limits)
        serving += range(start_s, start_s + job[2], HOUR)
    assert all(keeps(limit, driving, serving) for limit in limits)


@pytest.mark.parametrize("seed", range(10))
def test_replays_at_once_have_the_times_of_each_alone(seed):
    limits = random_limits(random.Random(seed))
    jobs = np.random.default_rng(seed).integers(0, [[20], [15], [3]], (10, 3, 8)) * HOUR
    together = np.array([start_s for *_, start_s in follow(limits, np.full(8, MONDAY), jobs)])
    for replay in range(8):
        alone = [start_s for *_, start_s in follow(limits, MONDAY, jobs[..., replay].tolist())]
        assert together[:, replay].tolist() == alone
