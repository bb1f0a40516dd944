"""Tiny instances with equipment, shifts, money and speeds, each drawn so that it often binds."""

import random
from dataclasses import replace

from tests.tiny import eased, tiny_instance
from tests.tiny_operations import MINUTE_S, TICK_S, USUAL_RULES, retimed, ticks_s, with_features
from ttcrp.problem import NO_ROAD, Costs, Feature, SpeedProfile, Zone

HOUR_S = 60 * MINUTE_S
SPEEDS = {Feature.SPEED_PROFILES, Feature.ZONES}
OTHER_RULES = (*USUAL_RULES, Feature.RELEASES, Feature.NO_ROADS, Feature.DUTY_LIMITS)


def tiny_day(seed, *, requests=None, features=None):
    """One with the given features, or else a random few of `DAY_RULES` and of the older rules.

    Unless `requests` says how many, it has 2 to 4. One in five has legs that are far longer than a
    way round, so that a park can be a shortcut.
    """
    rng = random.Random(f"day {seed}")
    features = _some_features(rng) if features is None else set(features)
    count = requests or rng.choice(_counts(features))
    plain = tiny_instance(seed, requests=count, metric=rng.random() < 0.8)
    instance = replace(plain, name=f"day-{seed}", requests=[eased(rng, r) for r in plain.requests])
    instance = with_features(instance, rng, features)
    for feature, add in _ADDERS.items():
        if feature in features:
            instance = add(instance, rng)
    pays_hours = bool(instance.costs and instance.costs.per_hour)
    if pays_hours:
        instance = _with_first_legs_due(instance)
    if (
        pays_hours
        or Feature.DUTY_LIMITS in features
        or (features & SPEEDS and instance.driving_limits)
    ):
        return _coarse(instance)
    return _with_odd_speeds(instance, rng)


def _some_features(rng):
    share = rng.choice((0.15, 0.3, 0.3, 0.7))
    new = {rng.choice(DAY_RULES)} | {rule for rule in DAY_RULES if rng.random() < share}
    if rng.random() < 0.5 or new & {Feature.DUE_TIMES, Feature.OUTSOURCING}:
        new.add(Feature.COSTS)
    old = {rule for rule in OTHER_RULES if rng.random() < share / 3}
    if Feature.COSTS in new and new & SPEEDS:
        old.discard(Feature.DUTY_LIMITS)  # the three together take the exhaustive search minutes
    return new | old


def _counts(features):
    """The fewer requests, the more of what makes the exhaustive search slow."""
    is_limited = bool(features & {Feature.DRIVING_LIMITS, Feature.DUTY_LIMITS})
    has_speeds = bool(features & SPEEDS)
    if Feature.COSTS not in features:
        return (2, 3) if is_limited and has_speeds else (3, 3, 4, 4)
    return (2,) if is_limited else (2, 3, 3) if has_speeds else (3, 3, 3, 4)


def _first_s(instance):
    return min(truck.available_from_s for truck in instance.trucks)


def _with_weights(instance, rng):
    if Feature.WEIGHTS in instance.features:
        return instance
    tonnes = (4, 10, 10, 15, 15, 20, 26)
    requests = [replace(r, weight_kg=1000 * rng.choice(tonnes)) for r in instance.requests]
    return replace(instance, requests=requests)


def _payload_kg(rng):
    return rng.choice((None, 14_999, 20_000, 25_000, 30_000, 40_000))


def _unlike_trailers(instance, rng):
    trailers = [
        replace(t, units=rng.choice((None, None, 1, 2, 3)), payload_kg=_payload_kg(rng))
        for t in instance.trailers
    ]
    return replace(_with_weights(instance, rng), trailers=trailers)


def _booked_trailers(instance, rng):
    trailers = [
        replace(t, available_from_s=_first_s(instance) + rng.randint(20, 240) * MINUTE_S)
        if rng.random() < 0.6
        else t
        for t in instance.trailers
    ]
    return replace(instance, trailers=trailers)


def _truck_payloads(instance, rng):
    trucks = [replace(truck, payload_kg=_payload_kg(rng)) for truck in instance.trucks]
    return replace(_with_weights(instance, rng), trucks=trucks)


def _shifts(instance, rng):
    def with_shifts(truck):
        from_s, shifts = truck.available_from_s + rng.choice((0, 0, 40)) * MINUTE_S, []
        for _ in range(rng.choice((1, 2, 2, 3))):
            shifts.append((from_s, from_s + rng.choice((120, 180, 180, 300)) * MINUTE_S))
            from_s = shifts[-1][1] + rng.choice((20, 40, 100)) * MINUTE_S
        until_s = truck.available_until_s and max(truck.available_until_s, shifts[-1][1])
        return replace(truck, shifts_s=tuple(shifts), available_until_s=until_s)

    trucks = [with_shifts(t) if rng.random() < 0.8 else t for t in instance.trucks]
    return replace(instance, trucks=trucks)


def _assignments(instance, rng):
    names = [truck.id for truck in instance.trucks]
    requests = [
        replace(r, trucks=tuple(rng.sample(names, rng.randint(1, max(len(names) - 1, 1)))))
        if rng.random() < 0.5
        else r
        for r in instance.requests
    ]
    return replace(instance, requests=requests)


def _alone(instance, rng):
    requests = [replace(r, alone=rng.random() < 0.5) for r in instance.requests]
    return replace(instance, requests=requests)


def _costs(instance, rng):
    """A metre and a second have whole prices, so that no line of a bill is rounded."""
    costs = Costs(
        currency="VND",
        per_km=rng.choice((0, 12_000, 12_000, 20_000)),
        per_hour=rng.choice((0, 72_000, 180_000, 540_000)),
        per_truck=rng.choice((0, 200_000, 1_000_000)),
        per_outing=rng.choice((0, 0, 50_000, 300_000)),
        per_late_hour=rng.choice((0, 108_000, 720_000)),
    )
    return replace(instance, costs=costs)


def _due_times(instance, rng):
    """Most deadlines become soft, and some keep a later hard one."""

    def soft(visit):
        if rng.random() < 0.3:
            return visit
        due_s = visit.latest_s or (visit.earliest_s or _first_s(instance)) + HOUR_S
        return replace(
            visit,
            due_s=due_s - rng.choice((0, 0, 40, 90)) * MINUTE_S,
            latest_s=rng.choice((None, None, due_s + HOUR_S)),
            per_late_hour=rng.choice((None, None, 36_000, 1_800_000)),
        )

    requests = [
        replace(r, pickup=soft(r.pickup), delivery=soft(r.delivery)) for r in instance.requests
    ]
    return replace(instance, requests=requests)


def _outsourcing(instance, rng):
    prices = (None, None, 300_000, 800_000, 1_500_000, 4_000_000)
    requests = [replace(r, outsource_cost=rng.choice(prices)) for r in instance.requests]
    return replace(instance, requests=requests)


def _speed_profiles(instance, rng):
    """One rush hour, in which some legs are at half speed, and a few are closed."""
    from_s = _first_s(instance) + rng.choice((40, 80, 120, 200)) * MINUTE_S
    to_s = from_s + rng.choice((60, 120, 180)) * MINUTE_S
    profiles = (
        SpeedProfile(id="town", steps=((from_s, 50), (to_s, 100))),
        SpeedProfile(id="country"),
        SpeedProfile(id="bridge", steps=((from_s, 0), (from_s + 40 * MINUTE_S, 100))),
    )
    index = [[rng.choice((0, 0, 0, 1, 2)) for _ in instance.sites] for _ in instance.sites]
    return replace(instance, speed_profiles=profiles, profile_index=rng.choice((None, index)))


def _zones(instance, rng):
    from_s = _first_s(instance) + rng.choice((0, 60, 120, 200)) * MINUTE_S
    ban = SpeedProfile(id="ban", steps=((from_s, 0), (from_s + rng.choice((1, 2)) * HOUR_S, 100)))
    sites = [
        replace(site, zone=Zone(profile="ban", inside_s=rng.choice((12, 20, 45)) * MINUTE_S))
        if rng.random() < 0.35
        else site
        for site in instance.sites
    ]
    profiles = instance.speed_profiles or (SpeedProfile(id="country"),)
    return replace(instance, sites=sites, speed_profiles=(*profiles, ban))


def _with_odd_speeds(instance, rng):
    """Where no tick is tried, any percentage will do, and legs end within a second."""
    profiles = [
        replace(p, steps=tuple((s, n and rng.choice((37, 50, 85, 100, 130))) for s, n in p.steps))
        for p in instance.speed_profiles
    ]
    return replace(instance, speed_profiles=profiles)


def _with_first_legs_due(instance):
    """It bounds how long a truck may stay at its yard for the box, and so the exhaustive search."""
    firsts = {r.follows.request for r in instance.requests if r.follows}
    due_s = _first_s(instance) + 6 * HOUR_S

    def bounded(visit):
        return replace(visit, latest_s=visit.latest_s or max(due_s, visit.earliest_s or 0))

    requests = [
        replace(r, delivery=bounded(r.delivery)) if r.id in firsts else r for r in instance.requests
    ]
    return replace(instance, requests=requests)


def _coarse(instance):
    """All times become whole ticks, since the exhaustive search tries to leave at each."""

    def up_s(seconds):
        return seconds if seconds == NO_ROAD else -(-seconds // TICK_S) * TICK_S

    limits = [
        replace(limit, drive_s=up_s(limit.drive_s), pause_s=up_s(limit.pause_s))
        for limit in instance.driving_limits
    ]
    duration_s = [list(map(up_s, row)) for row in instance.duration_s]
    return retimed(
        replace(instance, driving_limits=limits, duration_s=duration_s), ticks_s, ticks_s
    )


_ADDERS = {
    Feature.UNLIKE_TRAILERS: _unlike_trailers,
    Feature.BOOKED_TRAILERS: _booked_trailers,
    Feature.TRUCK_PAYLOADS: _truck_payloads,
    Feature.SHIFTS: _shifts,
    Feature.ASSIGNMENTS: _assignments,
    Feature.ALONE: _alone,
    Feature.COSTS: _costs,
    Feature.DUE_TIMES: _due_times,
    Feature.OUTSOURCING: _outsourcing,
    Feature.SPEED_PROFILES: _speed_profiles,
    Feature.ZONES: _zones,
}
DAY_RULES = tuple(_ADDERS)
