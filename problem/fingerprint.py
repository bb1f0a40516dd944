"""A short digest by which a solution names the instance that it was made for."""

import hashlib

import msgspec

from ttcrp.problem.instance import Instance
from ttcrp.problem.parts import Visit


def fingerprint(instance: Instance) -> str:
    """Sixteen hex digits that depend on all that the rules read, and on nothing else.

    Names, comments, coordinates, the kinds of sites and the order of lists do not count, so an
    instance keeps its fingerprint in every format. Stored solutions rely on this recipe: it must
    never change.
    """
    sites = sorted(instance.site_index)
    order = [instance.site_index[site] for site in sites]
    facts = [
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
    digest = hashlib.sha256(msgspec.json.encode(facts))
    for matrix in (instance.distance_m, instance.duration_s):
        for row in (matrix[index] for index in order):
            digest.update(msgspec.json.encode([row[index] for index in order]))
    return digest.hexdigest()[:16]


def _facts(visit: Visit) -> tuple[str | int | None, ...]:
    return visit.site, visit.earliest_s, visit.latest_s, visit.service_s
