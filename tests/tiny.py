"""Seeded, odd instances that are small enough to search exhaustively."""

import random
from dataclasses import replace

from tests.tiny_operations import some_features, with_features
from ttcrp.problem import (
    EmptyContainer,
    Instance,
    Request,
    RequestKind,
    ReturnDepot,
    Site,
    SiteKind,
    Size,
    Trailer,
    TravelMeasure,
    Truck,
    Visit,
)

PORTS = ("P1", "P2")
WAREHOUSES = ("W1", "W2", "W3")
DEPOTS = ("D1", "D2", "D3")
SITES = (
    *(Site(id=site, kind=SiteKind.PORT) for site in PORTS),
    *(Site(id=site, kind=SiteKind.WAREHOUSE) for site in WAREHOUSES),
    *(Site(id=site, kind=SiteKind.DEPOT) for site in DEPOTS),
)
MINUTE_S = 60
DAWN_S = 1_560_297_600


def tiny_operations(seed, *, requests=None, features=None):
    """A tiny instance with the given rules of real operations, or else with a random few."""
    rng = random.Random(f"operations {seed}")
    features = some_features(rng) if features is None else features
    plain = tiny_instance(seed, requests=requests)
    # With these rules on top of the usual windows, a quarter of all instances would serve nothing.
    requests = [eased(rng, request) for request in plain.requests]
    return with_features(replace(plain, requests=requests), rng, features)


def eased(rng, request):
    def later(visit):
        more_s = rng.choice((0, 60, 120)) * MINUTE_S
        return replace(visit, latest_s=visit.latest_s and visit.latest_s + more_s)

    return replace(request, pickup=later(request.pickup), delivery=later(request.delivery))


def tiny_instance(seed, *, requests=None, metric=None):
    """The paper's rules, 1 to 3 trucks and, unless `requests` says how many, 2 to 5 requests."""
    rng = random.Random(seed)
    count = requests or rng.choice((2, 3, 3, 4, 4, 5))
    is_drawn_metric = rng.random() < 0.5
    metric = is_drawn_metric if metric is None else metric
    duration_s = _matrix(rng, metric=metric, unit=MINUTE_S)
    if rng.random() < 0.3:
        distance_m = _matrix(rng, metric=metric, unit=700)
    else:
        distance_m = tuple(tuple(11 * seconds for seconds in row) for row in duration_s)
    service_choices_s = (0,) if rng.random() < 0.25 else (0, 5 * MINUTE_S, 15 * MINUTE_S)
    trucks = rng.randint(1, 3)
    trailers = rng.choice((1, trucks, trucks, 3))
    horizon_s = rng.choice((20, 60, 100)) * count * MINUTE_S
    return Instance(
        name=f"tiny-{seed}",
        sites=SITES,
        distance_m=distance_m,
        duration_s=duration_s,
        trucks=tuple(_truck(rng, f"T{n}", horizon_s) for n in range(trucks)),
        trailers=tuple(_trailer(rng, f"M{n}") for n in range(trailers)),
        containers=tuple(
            EmptyContainer(id=f"C{n}", depot=rng.choice(DEPOTS), size=_size(rng))
            for n in range(rng.choice((0, 1, 2, 3, 3, 4)))
        ),
        return_depots=tuple(
            ReturnDepot(site=site, sizes=rng.choice(((*Size,), (*Size,), (_size(rng),))))
            for site in _some_depots(rng)
        ),
        requests=tuple(_request(rng, f"R{n}", horizon_s, service_choices_s) for n in range(count)),
        trailer_pickup_s=rng.choice(service_choices_s),
        trailer_return_s=rng.choice(service_choices_s),
        travel_measure=TravelMeasure.TIME if rng.random() < 0.2 else TravelMeasure.DISTANCE,
    )


def _matrix(rng, *, metric, unit):
    """City-block lengths, or arbitrary ones with some legs far longer than a way round."""
    if metric:
        points = [(rng.randint(0, 40), rng.randint(0, 40)) for _ in SITES]
        return tuple(tuple(unit * (abs(x - u) + abs(y - v)) for u, v in points) for x, y in points)
    return tuple(
        tuple(0 if a is b else rng.randint(0, unit * rng.choice((15, 60, 150))) for b in SITES)
        for a in SITES
    )


def _size(rng):
    return Size.FT20 if rng.random() < 0.7 else Size.FT40


def _some_depots(rng):
    return tuple(rng.sample(DEPOTS, rng.choice((1, 1, 2))))


def _truck(rng, name, horizon_s):
    from_s = DAWN_S + rng.choice((0, 0, rng.randint(0, horizon_s // 2)))
    shift_s = 120 * MINUTE_S + rng.randint(0, horizon_s + 120 * MINUTE_S)
    return Truck(
        id=name,
        start_site=rng.choice(DEPOTS),
        end_sites=_some_depots(rng),
        available_from_s=from_s,
        available_until_s=from_s + shift_s if rng.random() < 0.35 else None,
    )


def _trailer(rng, name):
    return Trailer(id=name, depot=rng.choice(DEPOTS), return_sites=_some_depots(rng))


def _request(rng, name, horizon_s, service_choices_s):
    kind = rng.choice(list(RequestKind))
    port, warehouse = rng.choice(PORTS), rng.choice(WAREHOUSES)
    customer = rng.choice((port, warehouse, warehouse))
    origin, destination = {
        RequestKind.INBOUND_FULL: (port, warehouse),
        RequestKind.OUTBOUND_FULL: (warehouse, port),
        RequestKind.INBOUND_EMPTY: (customer, None),
        RequestKind.OUTBOUND_EMPTY: (None, customer),
    }[kind]
    pickup_s = DAWN_S + 60 * MINUTE_S + rng.randint(0, horizon_s)
    delivery_s = pickup_s + rng.randint(30 * MINUTE_S, 120 * MINUTE_S)
    return Request(
        id=name,
        kind=kind,
        size=_size(rng),
        pickup=_visit(rng, origin, pickup_s, service_choices_s),
        delivery=_visit(rng, destination, delivery_s, service_choices_s),
        drop_trailer=rng.random() < 0.25,
    )


def _visit(rng, site, opens_s, service_choices_s):
    width_s = rng.choice((0, 15, 40, 90, 240)) * MINUTE_S
    return Visit(
        site=site,
        earliest_s=opens_s if rng.random() < 0.75 else None,
        latest_s=opens_s + width_s if rng.random() < 0.75 else None,
        service_s=rng.choice(service_choices_s),
    )
