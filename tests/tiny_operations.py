"""Puts the rules of real operations on a tiny instance, each drawn so that it often binds."""

from dataclasses import replace
from datetime import date
from functools import partial

from ttcrp.problem import (
    NO_ROAD,
    CalendarSpan,
    DrivingLimit,
    Feature,
    Link,
    RequestKind,
    Trailer,
    Visit,
)

MINUTE_S = 60
TICK_S = 20 * MINUTE_S
LINES = ("A", "B")
_TWO_LEGS = (
    (RequestKind.INBOUND_FULL, RequestKind.INBOUND_EMPTY),
    (RequestKind.OUTBOUND_EMPTY, RequestKind.OUTBOUND_FULL),
)


def with_features(instance, rng, features):
    """A feature is left out where the instance has nothing that it could apply to."""
    for feature, add in _ADDERS.items():
        if feature in features:
            instance = add(instance, rng)
    return instance


def some_features(rng):
    """From one to all of `USUAL_RULES`."""
    share = rng.choice((0.15, 0.4, 0.4, 0.8))
    return {rng.choice(USUAL_RULES)} | {rule for rule in USUAL_RULES if rng.random() < share}


def _links(instance, rng):
    requests = list(instance.requests)
    for n in range(0, len(requests) - 1, 2):
        if n == 0 or rng.random() < 0.5:
            requests[n : n + 2] = _two_legs(instance, rng, *requests[n : n + 2])
    rng.shuffle(requests)
    return replace(instance, requests=requests)


def _two_legs(instance, rng, first, second):
    port, customer = (
        rng.choice([site.id for site in instance.sites if site.kind == kind])
        for kind in ("port", "warehouse")
    )
    has_empty = any(empty.size == first.size for empty in instance.containers)
    kinds = rng.choice(_TWO_LEGS) if has_empty else _TWO_LEGS[0]
    origin, destination = (port, None) if kinds is _TWO_LEGS[0] else (None, port)
    manner = rng.choice(("stay", "drop", "drop", "lift off"))
    link = Link(request=first.id, wait_s=rng.choice((0, 20, 120)) * MINUTE_S, stay=manner == "stay")
    known_s = first.delivery.earliest_s or first.delivery.latest_s or first.pickup.earliest_s
    ready_s = (known_s or instance.trucks[0].available_from_s + 180 * MINUTE_S) + link.wait_s

    def around(visit, site, after_min):
        opens_s = ready_s + rng.randint(after_min - 30, after_min + 60) * MINUTE_S
        closes_s = opens_s + rng.choice((15, 60, 240)) * MINUTE_S
        return Visit(
            site=site,
            earliest_s=opens_s if rng.random() < 0.4 else None,
            latest_s=closes_s if rng.random() < 0.6 else None,
            service_s=visit.service_s,
        )

    return (
        replace(
            first,
            kind=kinds[0],
            pickup=replace(first.pickup, site=origin),
            delivery=replace(first.delivery, site=customer),
            drop_trailer=manner == "drop",
        ),
        replace(
            second,
            kind=kinds[1],
            size=first.size,
            pickup=around(second.pickup, customer, 20),
            delivery=around(second.delivery, destination, 100),
            follows=link,
        ),
    )


def _lines(instance, rng):
    return replace(
        instance,
        requests=[replace(r, line=rng.choice((*LINES, None))) for r in instance.requests],
        containers=[
            replace(c, line=rng.choice((*LINES, *LINES, None))) for c in instance.containers
        ],
        return_depots=[
            replace(depot, lines=rng.choice((None, LINES, LINES[:1], LINES[1:])))
            for depot in instance.return_depots
        ],
    )


def _named_depots(instance, rng):
    def named(request):
        if request.kind is RequestKind.OUTBOUND_EMPTY:
            empties = (c for c in instance.containers if request.line in (None, c.line))
            end, sites = "pickup", [c.depot for c in empties if c.size == request.size]
        elif request.kind is RequestKind.INBOUND_EMPTY:
            depots = (
                d for d in instance.return_depots if request.line in (None, *(d.lines or LINES))
            )
            end, sites = "delivery", [d.site for d in depots if request.size in d.sizes]
        else:
            return request
        if not sites or rng.random() < 0.25:
            return request
        return replace(request, **{end: replace(getattr(request, end), site=rng.choice(sites))})

    return replace(instance, requests=list(map(named, instance.requests)))


def _standing_trailers(instance, rng):
    requests, trailers = list(instance.requests), list(instance.trailers)
    returns = [trailer.return_sites for trailer in trailers]
    if rng.random() < 0.3:
        trailers.pop()
    able = [n for n, request in enumerate(requests) if request.pickup.site and not request.follows]
    for n in rng.sample(able, min(len(able), rng.choice((1, 1, 2)))):
        under = Trailer(id=f"S{n}", depot=requests[n].pickup.site, return_sites=rng.choice(returns))
        requests[n] = replace(requests[n], trailer=under.id)
        trailers.append(under)
    return replace(instance, requests=requests, trailers=trailers)


def _trailer_units(instance, rng):
    return replace(instance, trailer_units=rng.choice((1, 3, 3, 4, 4)))


def _payload(instance, rng):
    tonnes = (0, 4, 10, 10, 15, 15, 20, 20, 26)
    requests = [replace(r, weight_kg=1000 * rng.choice(tonnes)) for r in instance.requests]
    return replace(instance, requests=requests, payload_kg=rng.choice((24_999, 25_000, 30_000)))


def _opening_hours(instance, rng):
    first_s = min(truck.available_from_s for truck in instance.trucks)

    def periods():
        moment_s, found = first_s - rng.randint(0, 60) * MINUTE_S, []
        for _ in range(rng.choice((2, 4, 8, 8))):
            closes_s = moment_s + rng.choice((0, 30, 90, 90, 240)) * MINUTE_S
            found.append((moment_s, closes_s))
            moment_s = closes_s + rng.choice((10, 30, 90)) * MINUTE_S
        return tuple(found)

    sites = [replace(s, open_s=periods()) if rng.random() < 0.5 else s for s in instance.sites]
    return replace(instance, sites=sites)


def _driving_limits(instance, rng):
    """Short enough to bind within hours. A longer drive need not come with a longer pause."""
    minutes = (((30, 45, 60), (5, 15, 20)), ((60, 90, 120), (15, 40, 90)), ((150, 200), (60, 180)))
    limits = [
        DrivingLimit(
            drive_s=rng.choice(drives) * MINUTE_S,
            pause_s=rng.choice(pauses) * MINUTE_S,
            service_counts=rng.random() < 0.5,
        )
        for drives, pauses in rng.sample(minutes, rng.choice((1, 2, 2, 3)))
    ]
    return replace(instance, driving_limits=limits)


def _releases(instance, rng):
    first_s = min(truck.available_from_s for truck in instance.trucks)

    def late(request):
        due_s = request.pickup.latest_s or request.delivery.latest_s or first_s + 300 * MINUTE_S
        return replace(request, known_from_s=due_s - rng.choice((20, 45, 90, 180)) * MINUTE_S)

    requests = [late(r) if rng.random() < 0.6 else r for r in instance.requests]
    return replace(instance, requests=requests)


def _no_roads(instance, rng):
    share = rng.choice((0.1, 0.2, 0.3))
    duration_s = [
        [None if a != b and rng.random() < share else s for b, s in enumerate(row)]
        for a, row in enumerate(instance.duration_s)
    ]
    return replace(instance, duration_s=duration_s)


def _time_zone(instance, rng):
    """The clocks change some hours into the plan: at 02:00 or 03:00, or at midnight."""
    zone, change_s = rng.choice(
        (
            ("Europe/Berlin", 1_553_994_000),
            ("Europe/Berlin", 1_572_138_000),
            ("America/Santiago", 1_554_606_000),
            ("America/Santiago", 1_567_915_200),
        )
    )
    return _with_ahead(replace(instance, time_zone=zone), change_s, rng)


def _calendar_limits(instance, rng):
    """A day ends some hours into the plan. With no time zone, so does a week."""
    limits = [
        DrivingLimit(drive_s=rng.choice((40, 80, 120, 120, 200)) * MINUTE_S, per=span)
        for span in rng.sample(list(CalendarSpan), rng.choice((1, 1, 2)))
    ]
    instance = replace(instance, driving_limits=(*instance.driving_limits, *limits))
    if instance.time_zone:
        return instance
    return _with_ahead(instance, instance.clock.midnight_s(date(2019, 6, 17)), rng)


def _duty_limits(instance, rng):
    """All times become whole ticks, since the exhaustive search tries each to begin a duty."""
    drive_s = rng.choice((3, 4, 6)) * TICK_S
    duty = DrivingLimit(
        drive_s=drive_s,
        pause_s=rng.choice((3, 5, 8)) * TICK_S,
        duty_s=drive_s + rng.choice((0, 1, 3, 5)) * TICK_S,
        service_counts=rng.random() < 0.2,
    )
    pausing = [limit for limit in instance.driving_limits if not limit.per][:2]
    others = [
        replace(
            limit,
            drive_s=ticks_s(limit.drive_s),
            pause_s=limit.pause_s and ticks_s(limit.pause_s + 600),
        )
        for limit in (*pausing, *(limit for limit in instance.driving_limits if limit.per))
    ]
    duration_s = [[s if s == NO_ROAD else ticks_s(s) for s in row] for row in instance.duration_s]
    coarse = replace(instance, driving_limits=(duty, *others), duration_s=duration_s)
    return retimed(coarse, ticks_s, ticks_s)


def ticks_s(seconds):
    return (seconds + TICK_S // 2) // TICK_S * TICK_S


def _with_ahead(instance, moment_s, rng):
    """Moved in time, so that the first truck is available a few hours before that moment."""
    first_s = min(truck.available_from_s for truck in instance.trucks)
    shift_s = moment_s - first_s - rng.choice((60, 120, 180, 300)) * MINUTE_S
    return retimed(instance, lambda s: s + shift_s, lambda s: s)


def retimed(instance, moment, length):
    def changed(thing, **changes):
        stated = {name: change for name, change in changes.items() if getattr(thing, name)}
        return replace(thing, **{name: new(getattr(thing, name)) for name, new in stated.items()})

    def each(**changes):
        return lambda things: [changed(thing, **changes) for thing in things]

    def periods(old):
        return tuple((moment(from_s), moment(to_s)) for from_s, to_s in old)

    visit = partial(changed, earliest_s=moment, latest_s=moment, due_s=moment, service_s=length)
    link = partial(changed, wait_s=length)
    return changed(
        instance,
        sites=each(open_s=periods, zone=partial(changed, inside_s=length)),
        trucks=each(available_from_s=moment, available_until_s=moment, shifts_s=periods),
        trailers=each(available_from_s=moment),
        requests=each(pickup=visit, delivery=visit, follows=link, known_from_s=moment),
        speed_profiles=each(steps=lambda steps: tuple((moment(s), n) for s, n in steps)),
        trailer_pickup_s=length,
        trailer_return_s=length,
    )


# In this order, since a depot must suit the line, and a second leg names no trailer.
_ADDERS = {
    Feature.LINKS: _links,
    Feature.LINES: _lines,
    Feature.NAMED_DEPOTS: _named_depots,
    Feature.STANDING_TRAILERS: _standing_trailers,
    Feature.TRAILER_UNITS: _trailer_units,
    Feature.PAYLOAD: _payload,
    Feature.OPENING_HOURS: _opening_hours,
    Feature.DRIVING_LIMITS: _driving_limits,
    Feature.RELEASES: _releases,
    Feature.NO_ROADS: _no_roads,
    Feature.TIME_ZONE: _time_zone,
    Feature.CALENDAR_LIMITS: _calendar_limits,
    Feature.DUTY_LIMITS: _duty_limits,
}
RULES = tuple(rule for rule in _ADDERS if rule is not Feature.TIME_ZONE)
# Late orders belong to the online problem. They and the rules after them come only when asked for.
USUAL_RULES = RULES[: RULES.index(Feature.RELEASES)]
