"""A short digest by which a solution names the instance that it was made for."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Sequence
from itertools import chain, repeat
from operator import itemgetter
from typing import TYPE_CHECKING

from ttcrp.problem.parts import NO_ROAD, PRICES, TRAILER_UNITS, Visit

if TYPE_CHECKING:
    from ttcrp.problem.instance import Instance


def fingerprint_of(instance: Instance) -> str:
    """Sixteen hex digits that depend on all that the rules read, and on nothing else.

    Names, labels, comments, coordinates, the kinds of sites and the order of lists do not count, so
    an instance keeps its fingerprint in every format. Stored solutions rely on this recipe: it must
    never change for an instance that can be written today.
    """
    sites = sorted(instance.site_index)
    order = [instance.site_index[site] for site in sites]
    facts: list[object] = [
        sites,
        sorted(
            (t.id, t.start_site, sorted(set(t.end_sites)), t.available_from_s, t.available_until_s)
            for t in instance.trucks
        ),
        sorted((t.id, t.depot, sorted(set(t.return_sites))) for t in instance.trailers),
        sorted((c.id, c.depot, c.size) for c in instance.containers),
        sorted((d.site, sorted(set(d.sizes))) for d in instance.return_depots),
        sorted(
            (r.id, r.kind, r.size, r.drop_trailer, _facts(r.pickup), _facts(r.delivery))
            for r in instance.requests
        ),
        instance.trailer_pickup_s,
        instance.trailer_return_s,
    ]
    # Only the keys in use, so that a new key changes no fingerprint of an instance without it.
    operations = _facts_of_operations(instance) | _facts_of_working_days(instance)
    if in_use := {key: stated for key, stated in operations.items() if stated}:
        facts.append(in_use)
    digest = hashlib.sha256(_encoded(facts))
    in_order = itemgetter(*order) if len(order) > 1 else list
    rows = (matrix[at] for matrix in (instance.distance_m, instance.duration_s) for at in order)
    for row in chain(rows, _profiles_by_leg(instance, order)):
        digest.update(_encoded(in_order(row)))
    return digest.hexdigest()[:16]


def _encoded(facts: object) -> bytes:
    return json.dumps(facts, ensure_ascii=False, separators=(",", ":")).encode()


def _facts_of_operations(instance: Instance) -> dict[str, object]:
    requests, units, payload_kg = instance.requests, instance.trailer_units, instance.payload_kg
    limits = instance.driving_limits
    return {
        "trailer_units": [] if units == TRAILER_UNITS else [units],
        "payload_kg": [] if payload_kg is None else [payload_kg],
        "driving_limits": sorted(
            {(d.drive_s, d.pause_s, d.service_counts) for d in limits if not (d.per or d.duty_s)}
        ),
        "duty_limits": sorted(
            {(d.drive_s, d.pause_s, d.service_counts, d.duty_s) for d in limits if d.duty_s}
        ),
        "calendar_limits": sorted((d.per, d.drive_s) for d in limits if d.per),
        "time_zone": instance.time_zone,
        "open": sorted((s.id, s.open_s) for s in instance.sites if s.open_s),
        "weight_kg": sorted((r.id, r.weight_kg) for r in requests if r.weight_kg),
        "request_line": sorted((r.id, r.line) for r in requests if r.line),
        "container_line": sorted((c.id, c.line) for c in instance.containers if c.line),
        "lines": sorted((d.site, sorted(set(d.lines))) for d in instance.return_depots if d.lines),
        "trailer": sorted((r.id, r.trailer) for r in requests if r.trailer),
        "follows": sorted(
            (r.id, link.request, link.wait_s, link.stay) for r in requests if (link := r.follows)
        ),
        "known_from": sorted(
            (r.id, r.known_from_s) for r in requests if r.known_from_s is not None
        ),
    }


def _facts_of_working_days(instance: Instance) -> dict[str, object]:
    requests, costs, profiles = instance.requests, instance.costs, instance.speed_profiles
    return {
        "own_trailer": sorted(
            (t.id, *own)
            for t in instance.trailers
            if (own := (t.payload_kg, t.units, t.available_from_s)) != (None, None, None)
        ),
        "own_truck": sorted(
            (t.id, t.payload_kg, t.shifts_s)
            for t in instance.trucks
            if t.payload_kg is not None or t.shifts_s
        ),
        "trucks": sorted((r.id, sorted(set(r.trucks))) for r in requests if r.trucks),
        "alone": sorted(r.id for r in requests if r.alone),
        "outsource_cost": sorted(
            (r.id, r.outsource_cost) for r in requests if r.outsource_cost is not None
        ),
        "due": sorted(
            (r.id, end, visit.due_s, instance.per_late_hour(visit))
            for r in requests
            for end, visit in enumerate((r.pickup, r.delivery))
            if visit.due_s is not None
        ),
        "costs": costs and [getattr(costs, price) for price in PRICES],
        "speed_profiles": sorted((profile.id, profile.steps) for profile in profiles),
        "zone": sorted((s.id, s.zone.profile, s.zone.inside_s) for s in instance.sites if s.zone),
    }


def _profiles_by_leg(instance: Instance, origins: Sequence[int]) -> Iterator[Sequence[int]]:
    """Each leg's profile by the rank of its id, so that the order of their list does not count.

    Nor does the profile of a leg on which there is nothing to drive.
    """
    ids = [profile.id for profile in instance.speed_profiles]
    rank = list(map(sorted(ids).index, ids))
    for origin in origins if ids else ():
        places = instance.profile_index[origin] if instance.profile_index else repeat(0)
        legs = zip(places, instance.duration_s[origin], strict=False)
        yield [rank[place] if 0 < drive_s < NO_ROAD else 0 for place, drive_s in legs]


def _facts(visit: Visit) -> tuple[str | int | None, ...]:
    return visit.site, visit.earliest_s, visit.latest_s, visit.service_s
