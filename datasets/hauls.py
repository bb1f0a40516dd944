"""Requests as loaded drives between two known sites, from which an instance's features are told."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise, permutations
from typing import NamedTuple

from ttcrp.problem import Instance, Request, Size, Visit


class Haul(NamedTuple):
    """`origin` and `destination` index the matrices. `work_s` is the drive and both services."""

    request: Request
    origin: int
    destination: int
    work_s: int


def hauls(instance: Instance) -> list[Haul]:
    """Where the solver may choose a depot, the nearest container depot stands in."""
    index, duration_s = instance.site_index, instance.duration_s
    depots = [index[site] for site in instance.container_depots]

    @cache
    def ends(pickup: str | None, delivery: str | None) -> tuple[int, int]:
        origins = [index[pickup]] if pickup else depots or [index[delivery or ""]]
        destinations = [index[delivery]] if delivery else depots or origins
        return min((duration_s[a][b], (a, b)) for a in origins for b in destinations)[1]

    def haul(request: Request) -> Haul:
        a, b = ends(request.pickup.site, request.delivery.site)
        services_s = request.pickup.service_s + request.delivery.service_s
        return Haul(request, a, b, duration_s[a][b] + services_s)

    return list(map(haul, instance.requests))


def have_partners(instance: Instance, all_hauls: Sequence[Haul], *, most: int) -> list[bool]:
    """For at most `most` evenly spaced 20ft boxes, whether another could ride with it.

    The two must keep their windows and the payload, and drive less than they would loaded apart.
    """
    small = [haul for haul in all_hauls if haul.request.size is Size.FT20]
    lanes: dict[tuple[int, int], list[Haul]] = defaultdict(list)
    for haul in small if instance.trailer_units >= 2 else ():
        lanes[haul.origin, haul.destination].append(haul)

    def has_partner(haul: Haul) -> bool:
        return any(
            _can_share(instance, haul, other, order)
            for lane in lanes.values()
            for order in _shorter_orders(instance, haul, lane[0])
            for other in lane
        )

    return list(map(has_partner, small[:: math.ceil(len(small) / most) or 1]))


# Which of two hauls is picked up first and second, and then delivered first and second.
_Order = tuple[int, ...]
_ORDERS = [(*ups, *downs) for ups in permutations((0, 1)) for downs in permutations((0, 1))]


def _shorter_orders(instance: Instance, *pair: Haul) -> Iterator[_Order]:
    travel = instance.travel
    apart = sum(travel[haul.origin][haul.destination] for haul in pair)
    for order in _ORDERS:
        if sum(travel[a][b] for a, b in pairwise(_sites(pair, order))) < apart:
            yield order


def _sites(pair: Sequence[Haul], order: _Order) -> tuple[int, ...]:
    a, b, c, d = order
    return pair[a].origin, pair[b].origin, pair[c].destination, pair[d].destination


def _can_share(instance: Instance, haul: Haul, other: Haul, order: _Order) -> bool:
    pair = haul, other
    first_up, second_up, first_down, second_down = (pair[each].request for each in order)
    if haul is other or _are_one_box(first_up, second_up):
        return False
    if second_up.trailer is not None or first_down.drop_trailer:  # either needs the trailer alone
        return False
    payload_kg = instance.payload_kg
    if payload_kg is not None and first_up.weight_kg + second_up.weight_kg > payload_kg:
        return False
    visits = first_up.pickup, second_up.pickup, first_down.delivery, second_down.delivery
    return _is_on_time(instance, visits, _sites(pair, order))


def _are_one_box(a: Request, b: Request) -> bool:
    return any(leg.follows and leg.follows.request == other.id for leg, other in ((a, b), (b, a)))


def _is_on_time(instance: Instance, visits: Sequence[Visit], sites: Sequence[int]) -> bool:
    now_s, here = 0, sites[0]
    for visit, site in zip(visits, sites, strict=True):
        now_s = max(now_s + instance.duration_s[here][site], visit.earliest_s or 0)
        if visit.latest_s is not None and now_s > visit.latest_s:
            return False
        now_s, here = now_s + visit.service_s, site
    return True
