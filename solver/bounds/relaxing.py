"""The features under which the bounds hold, and the figures by which they relax an instance.

A new feature is in neither set until it has been checked, and till then all bounds are trivial.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ttcrp.problem import Feature, Instance, Site
from ttcrp.problem.features import DESCRIPTIVE_FEATURES, MONEY_FEATURES, WORKING_DAY_FEATURES
from ttcrp.problem.parts import Period
from ttcrp.solver.bounds.depots import rows

RESTRICTIONS = frozenset(
    {
        *DESCRIPTIVE_FEATURES,
        *(Feature.DRIVING_LIMITS, Feature.DUTY_LIMITS, Feature.CALENDAR_LIMITS),
        *(Feature.PAYLOAD, Feature.NO_ROADS, Feature.OPENING_HOURS, Feature.RELEASES),
        *(Feature.LINES, Feature.NAMED_DEPOTS),
    }
)
"""These only forbid, so a bound that ignores them still holds."""

EXTENSIONS = frozenset(
    {
        *MONEY_FEATURES,
        *(Feature.TRAILER_UNITS, Feature.STANDING_TRAILERS, Feature.LINKS),
        *(Feature.UNLIKE_TRAILERS, Feature.BOOKED_TRAILERS, Feature.TRUCK_PAYLOADS),
        *(Feature.SHIFTS, Feature.ASSIGNMENTS, Feature.ALONE),
        *(Feature.SPEED_PROFILES, Feature.ZONES),
    }
)
"""These allow more than the paper's rules: room, speed, ways to get a trailer, or a park as a
short cut."""

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def can_be_bounded(instance: Instance) -> bool:
    return instance.features <= RESTRICTIONS | EXTENSIONS


def most_units(instance: Instance) -> int:
    return max(map(instance.units_of, instance.trailers), default=instance.trailer_units)


def most_payload_kg(instance: Instance) -> int | None:
    """What the strongest truck may pull on the strongest trailer. None is no limit."""
    of_trailers = [*map(instance.payload_kg_of, instance.trailers)] or [instance.payload_kg]
    of_trucks = [truck.payload_kg for truck in instance.trucks] or [None]
    limited = (each for each in (of_trailers, of_trucks) if None not in each)
    return min((max(kg or 0 for kg in each) for each in limited), default=None)


def able_trucks(instance: Instance) -> Flags:
    """By request and truck: whether it is admitted, may pull the box, and has a trailer for it."""
    requests, trucks = instance.requests, instance.trucks
    if not instance.features & WORKING_DAY_FEATURES:
        return np.ones((len(requests), 1), dtype=np.bool_)  # One column stands for all.
    able = np.ones((len(requests), len(trucks)), dtype=np.bool_)
    limits = {t.id: (instance.units_of(t), instance.payload_kg_of(t)) for t in instance.trailers}
    kinds = set(limits.values())
    for row, request in zip(able, requests, strict=True):
        row[:] = any(
            request.size.units <= units and (kg is None or request.weight_kg <= kg)
            for units, kg in ([limits[request.trailer]] if request.trailer else kinds)
        )
        if request.trucks:
            row &= [truck.id in request.trucks for truck in trucks]
    pulls_kg = np.array([np.inf if t.payload_kg is None else t.payload_kg for t in trucks])
    able &= np.array([request.weight_kg for request in requests])[:, None] <= pulls_kg
    return able


def at_top_speed(instance: Instance, drives_s: Ints) -> Ints:
    """Each leg as if all of it were driven at the highest speed that any of its parts ever has."""
    if not instance.speed_profiles:
        return drives_s
    first_s = min((truck.available_from_s for truck in instance.trucks), default=0)
    top = {}
    for profile in instance.speed_profiles:
        at_first = [100, *(percent for from_s, percent in profile.steps if from_s <= first_s)][-1]
        later = (percent for from_s, percent in profile.steps if from_s > first_s)
        top[profile.id] = max([at_first, *later])
    own = np.array([*top.values()])[np.array(instance.profile_index or 0)]
    zones = np.array([top[site.zone.profile] if site.zone else 0 for site in instance.sites])
    fastest_s: Ints = -(-100 * drives_s // np.maximum(own, np.maximum.outer(zones, zones)))
    return fastest_s


def by_way_of_parks(instance: Instance, legs: Ints) -> Ints:
    """The least from one stop to the next, if the truck may park at any yards in between."""
    if instance.features & WORKING_DAY_FEATURES:
        yards = (site for t in instance.trucks for site in (t.start_site, *t.end_sites))
        for yard in rows(instance, yards):
            legs = np.minimum(legs, legs[:, yard, None] + legs[yard])
    return legs


def sites_in_shifts(instance: Instance) -> tuple[Site, ...]:
    """The sites, open only while some truck has a shift."""
    if not instance.trucks or not all(truck.shifts_s for truck in instance.trucks):
        return instance.sites
    manned: list[Period] = []
    for from_s, to_s in sorted({shift for t in instance.trucks for shift in t.shifts_s or ()}):
        if manned and from_s <= manned[-1][1]:
            manned[-1] = manned[-1][0], max(manned[-1][1], to_s)
        else:
            manned.append((from_s, to_s))
    cut = {hours: _common(hours, manned) for hours in {site.open_s for site in instance.sites}}
    return tuple(replace(site, open_s=cut[site.open_s]) for site in instance.sites)


def _common(hours: tuple[Period, ...] | None, shifts: list[Period]) -> tuple[Period, ...]:
    if hours is None:
        return tuple(shifts)
    both = ((max(a[0], b[0]), min(a[1], b[1])) for a in hours for b in shifts)
    return tuple(period for period in both if period[0] <= period[1])
