"""An instance's speed profiles and zones as arrays. `traffic.py` drives by them.

A step of a profile has two *marks*: the moment at which it begins, and the work that a truck would
have done by then had it always been driving. A drive goes from a moment to its work, adds its own,
and goes back to a moment. Either mark leads to its step through a table of equal buckets, so that
the length of a profile costs nothing.
"""

import math
from bisect import bisect_right
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.problem import Instance
from ttcrp.problem.parts import NO_ROAD, SpeedProfile
from ttcrp.solver.compiling.jit import Records
from ttcrp.solver.compiling.records import from_rows, record_type, zeros

TIME, WORK = range(2)
WORK_PER_S = 100
"""Of a leg's `duration_s`. A second at some percent does that much work."""
FAR_S = 2**38
"""Further from 1970 than any real moment, and near enough that doubles divide its work exactly."""
UNTIMED = -1
"""The profile of a leg that takes no time, or has no road."""

_BUCKETS_PER_STEP = 4
_STEPS_LOOKED_AHEAD = 8
_ENDLESS_S = 2**50

LEG = record_type(duration_s=np.int32, profile=np.int32)
ZONE = record_type(inside_s=np.int32, profile=np.int32)
STEP = record_type(
    marks=(np.int64, 2),
    percent=np.int64,
    s_per_work=np.float64,
    halts_s=np.int64,  # when the next step at 0% begins
)
# A profile's buckets for one kind of mark. Each spans 2**shift, and the first ends at `origin`.
SCALE = record_type(origin=np.int64, shift=np.int64, first_bucket=np.int64, last_bucket=np.int64)


class Traffic(NamedTuple):
    legs: Records
    zones: Records  # by site
    steps: Records  # of each profile, between one from -FAR_S and one that never begins
    scales: Records  # by profile and kind of mark
    buckets: NDArray[np.int32]  # the step in which each begins


def traffic_of(instance: Instance) -> Traffic:
    """Its arrays are empty without profiles."""
    steps = [_steps(profile) for profile in instance.speed_profiles]
    scales, buckets, first_step = [], list[int](), 0
    for each in steps:
        for marks in each.marks[:-1].T:
            origin, last = int(marks[min(1, len(marks) - 1)]), int(marks[-1])
            shift = ((last - origin) // (_BUCKETS_PER_STEP * len(marks))).bit_length()
            begins = np.arange(origin, last + (2 << shift), 1 << shift)
            scales.append((origin, shift, len(buckets), len(buckets) + len(begins) - 1))
            buckets += [first_step, *(first_step + marks.searchsorted(begins, "right") - 1)]
        first_step += len(each)
    return Traffic(
        legs=_legs(instance),
        zones=_zones(instance),
        steps=np.concatenate([zeros(0, STEP), *steps], dtype=STEP).view(np.recarray),
        scales=from_rows(scales, SCALE).reshape(-1, 2),
        buckets=np.array(buckets, np.int32),
    )


def least_durations_s(instance: Instance) -> NDArray[np.int32]:
    """What each leg takes at the top speeds that a truck can meet. NO_ROAD stays as it is."""
    if not instance.speed_profiles:
        return np.array(instance.duration_s, np.int32)
    dawn_s = min((truck.available_from_s for truck in instance.trucks), default=0)
    top = np.array([_top_percent(profile, dawn_s) for profile in instance.speed_profiles])
    legs, zones = _legs(instance), _zones(instance)
    whole_s = legs.duration_s.astype(np.int64)
    first_s = np.minimum(whole_s, zones.inside_s[:, None])
    last_s = np.minimum(whole_s - first_s, zones.inside_s)
    least_s = -(-WORK_PER_S * (whole_s - first_s - last_s) // top[legs.profile])
    least_s -= -WORK_PER_S * first_s // top[zones.profile][:, None]
    least_s -= -WORK_PER_S * last_s // top[zones.profile]
    least_s = np.where(whole_s == NO_ROAD, NO_ROAD, np.minimum(least_s, NO_ROAD - 1))
    return least_s.astype(np.int32)


def span_of_speeds_s(instance: Instance, from_s: int) -> int:
    """How long after a moment the profiles bring a speed that is new, within their next steps.

    Where days repeat, that is less than a day.
    """
    span_s = 0
    for profile in instance.speed_profiles:
        first = bisect_right(profile.steps, (from_s, math.inf))
        ahead = profile.steps[first : first + _STEPS_LOOKED_AHEAD]
        begins_s = {percent: moment_s for moment_s, percent in reversed(ahead)}
        span_s = max(span_s, max(begins_s.values(), default=from_s) - from_s)
    return span_s


def _top_percent(profile: SpeedProfile, dawn_s: int) -> int:
    past = [percent for from_s, percent in profile.steps if from_s <= dawn_s]
    return max([100, *past][-1:] + [percent for _, percent in profile.steps[len(past) :]])


def _steps(profile: SpeedProfile) -> Records:
    rows = np.array([(-FAR_S, 100), *profile.steps, (_ENDLESS_S, 0)], np.int64)
    steps = zeros(len(rows), STEP)
    steps.marks[:, TIME], steps.percent = rows.T
    steps.marks[1:, WORK] = np.cumsum(np.diff(rows[:, 0]) * rows[:-1, 1])
    steps.s_per_work = 1 / np.maximum(steps.percent, 1)
    halts_s = np.where(rows[:, 1] == 0, rows[:, 0], _ENDLESS_S)
    steps.halts_s = np.minimum.accumulate(halts_s[::-1])[::-1]
    return steps


def _legs(instance: Instance) -> Records:
    count = len(instance.sites) if instance.speed_profiles else 0
    legs = zeros((count, count), LEG)
    if count:
        legs.duration_s, legs.profile = instance.duration_s, instance.profile_index or 0
        legs.profile[(legs.duration_s == 0) | (legs.duration_s == NO_ROAD)] = UNTIMED
    return legs


def _zones(instance: Instance) -> Records:
    numbers = {profile.id: number for number, profile in enumerate(instance.speed_profiles)}
    zones = (site.zone for site in instance.sites if numbers)
    return from_rows([(z.inside_s, numbers[z.profile]) if z else (0, 0) for z in zones], ZONE)
