"""Plans that leave out times, under driving limits."""

import pytest

from tests.builders import instance, plan, request
from ttcrp.problem import DRIVING_PRESETS, DrivingLimit, Link
from ttcrp.validators import UndecidedError, validate

HOUR = 3600
JOB = "T1: take M1, pickup A {}, delivery A {}, return"
UNTIMED = plan(JOB.format("", ""))


def long_haul(latest_s=None, **fields):
    drives_s = {("D1", "P1"): 0, ("P1", "W1"): 5 * HOUR, ("W1", "D1"): 0}
    box = request("A", service_s=0, delivery=(None, latest_s))
    return instance(
        box, drives_s=drives_s, **{"driving_limits": DRIVING_PRESETS["vietnam"]} | fields
    )


def test_a_pause_is_added_where_the_limit_is_reached():
    verdict = validate(long_haul(5 * HOUR + 900), UNTIMED)
    assert verdict.valid
    assert verdict.solution.routes[0].stops[3].pauses_s == ((4 * HOUR, 4 * HOUR + 900),)
    assert "rests were added" in verdict.notes[0]


@pytest.mark.parametrize("latest_s", [5 * HOUR, 5 * HOUR + 899])
def test_late_only_for_its_rests_is_undecided(latest_s):
    with pytest.raises(UndecidedError, match="truck 'T1' reaches stop 3 in time"):
        validate(long_haul(latest_s), UNTIMED)


def test_late_even_without_rests_is_invalid():
    verdict = validate(long_haul(5 * HOUR - 1), UNTIMED)
    assert [(each.rule, each.amount) for each in verdict.violations] == [("time-window", 1)]
    assert "leaves out the rests" in verdict.notes[0]


@pytest.mark.parametrize(
    "times",
    [
        ("start_s=0", f"start_s={9 * HOUR}"),
        ("arrival_s=0 departure_s=0", f"arrival_s={9 * HOUR} departure_s={9 * HOUR}"),
    ],
)
def test_no_pause_is_added_between_stops_with_times(times):
    violations = validate(long_haul(), plan(JOB.format(*times))).violations
    assert [(each.rule, each.amount) for each in violations] == [("driving-time", HOUR)]


def test_a_first_leg_hurries_for_another_truck():
    """Alone, T1 would rest before it delivers A, since it must wait there a little anyway."""

    def delivered_s(pickup_due_s):
        world = instance(
            request("A", delivery=(250, None)),
            request("B", "IE", pickup=(None, pickup_due_s), follows=Link(request="A")),
            driving_limits=[DrivingLimit(drive_s=200, pause_s=120)],
        )
        routes = JOB.format("", ""), "T2: take M2, pickup B, delivery B, return"
        return validate(world, plan(*routes)).solution.routes[0].stops[3].start_s

    assert (delivered_s(340), delivered_s(339), delivered_s(260)) == (330, 250, 250)


def test_the_search_has_limits():
    with pytest.raises(UndecidedError, match="ran out of time"):
        validate(long_haul(), UNTIMED, time_limit_s=-1)
    with pytest.raises(UndecidedError, match="are in seconds"):
        validate(long_haul(driving_limits=[DrivingLimit(drive_s=1, pause_s=1)]), UNTIMED)
