"""The figures that characterise an instance: counts, and features that bear on how hard it is.

All are whole numbers from exact arithmetic, so that they are the same on any machine. Manifests
store them and `ttcrp sets check` recomputes them: a changed definition needs a new key.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise, permutations
from typing import NamedTuple

from ttcrp.problem import NO_ROAD, Instance, Request, RequestKind, SiteKind, Size, Trailer, Visit

_MOST_BOXES_SAMPLED = 200
_MILLION = 10**6


class Statistic(NamedTuple):
    key: str
    title: str
    unit: str
    meaning: str

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})"


class _Haul(NamedTuple):
    """A request as a loaded drive between two rows of the matrices. `work_s` has its services."""

    request: Request
    origin: int
    destination: int
    work_s: int


FEATURES = (
    Statistic(
        "window_min",
        "window",
        "min",
        "The median width of a request's narrowest window, among those that open and close. "
        "A due time counts as a closing.",
    ),
    Statistic(
        "tightness_pct",
        "tightness",
        "%",
        "The mean of work / (work + narrowest window), where a request's work is its loaded drive "
        "and its two services. It is 0 with no windows, and 100 with fixed appointments.",
    ),
    Statistic("haul_km", "haul", "km", "The mean length of a request's loaded drive."),
    Statistic(
        "work_per_truck_min",
        "work per truck",
        "min",
        "The work of all requests, shared among all trucks. Driving with no box is left out.",
    ),
    Statistic(
        "fleet_load_pct",
        "fleet load",
        "%",
        "That work as a share of the trucks' time. Their shifts, and a time with no end, count "
        "until the last window closes. Rests are not taken off.",
    ),
    Statistic(
        "pairable_pct",
        "pairable",
        "%",
        "The share of 20ft boxes that could ride with another, within their windows and the "
        f"payload, and so save driving. Of more than {_MOST_BOXES_SAMPLED} boxes, a sample.",
    ),
    Statistic(
        "imbalance_pct",
        "imbalance",
        "%",
        "The share of deliveries that no pickup at the same site matches. A truck must leave "
        "those with no box.",
    ),
    Statistic("top_port_pct", "top port", "%", "The busiest port's share of the calls at ports."),
    Statistic(
        "top_customers_pct",
        "top customers",
        "%",
        "The three busiest warehouses' share of the calls at warehouses.",
    ),
    Statistic(
        "trailer_supply_pct",
        "trailer supply",
        "%",
        "Trailers, as a share of one for each truck and one for each drop that no second leg "
        "collects. Below 100 they are scarce.",
    ),
    Statistic(
        "empty_supply_pct",
        "empty supply",
        "%",
        "Empty containers in stock, as a share of the requests for one. Below 100 they are scarce.",
    ),
)


def statistics(instance: Instance) -> dict[str, int]:
    """The counts, and then those of `FEATURES` that the instance has the means to define."""
    return _counts(instance) | features(instance)


def features(instance: Instance) -> dict[str, int]:
    requests, moves = instance.requests, _hauls(instance)
    work_s = sum(haul.work_s for haul in moves)
    distance_m = sum(instance.distance_m[haul.origin][haul.destination] for haul in moves)
    widths_s = sorted(width for width in map(_window_s, requests) if width is not None)
    partnered = _have_partners(instance, moves, most=_MOST_BOXES_SAMPLED)
    unmatched = Counter(haul.destination for haul in moves) - Counter(haul.origin for haul in moves)
    collected = {request.follows.request for request in requests if request.follows}
    drops = sum(request.drop_trailer and request.id not in collected for request in requests)
    empties_wanted = sum(request.kind is RequestKind.OUTBOUND_EMPTY for request in requests)
    values = {
        "window_min": _ratio(widths_s[len(widths_s) // 2], 60) if widths_s else None,
        "tightness_pct": _percent(sum(map(_tightness_ppm, moves)), _MILLION * len(moves)),
        "haul_km": _ratio(distance_m, 1000 * len(moves)),
        "work_per_truck_min": _ratio(work_s, 60 * len(instance.trucks)),
        "fleet_load_pct": _percent(work_s, _truck_time_s(instance)),
        "pairable_pct": _percent(sum(partnered), len(partnered)),
        "imbalance_pct": _percent(unmatched.total(), len(moves)),
        "top_port_pct": _busiest_percent(instance, moves, SiteKind.PORT, 1),
        "top_customers_pct": _busiest_percent(instance, moves, SiteKind.WAREHOUSE, 3),
        "trailer_supply_pct": _percent(len(instance.trailers), len(instance.trucks) + drops),
        "empty_supply_pct": _percent(len(instance.containers), empties_wanted),
    }
    return {key: value for key, value in values.items() if value is not None}


def _counts(instance: Instance) -> dict[str, int]:
    """`full_km` is what the full containers must travel."""
    kinds = Counter(request.kind for request in instance.requests)
    index = instance.site_index
    full_m = (
        instance.distance_m[index[request.pickup.site]][index[request.delivery.site]]
        for request in instance.requests
        if request.pickup.site and request.delivery.site and not request.named_depot
    )
    return {
        **{kind.value: kinds[kind] for kind in RequestKind},
        "40ft": sum(request.size is Size.FT40 for request in instance.requests),
        "drops": sum(request.drop_trailer for request in instance.requests),
        "trucks": len(instance.trucks),
        "trailers": len(instance.trailers),
        "empties": len(instance.containers),
        "full_km": sum(filter(NO_ROAD.__ne__, full_m)) // 1000,
    }


def _window_s(request: Request) -> int | None:
    widths_s = (
        max(0, closes_s - visit.earliest_s)
        for visit in (request.pickup, request.delivery)
        if visit.earliest_s is not None and (closes_s := _closes_s(visit)) is not None
    )
    return min(widths_s, default=None)


def _closes_s(visit: Visit) -> int | None:
    return min((s for s in (visit.due_s, visit.latest_s) if s is not None), default=None)


def _tightness_ppm(haul: _Haul) -> int:
    width_s = _window_s(haul.request)
    if width_s is None:
        return 0
    return _MILLION * haul.work_s // (haul.work_s + width_s) if width_s else _MILLION


def _truck_time_s(instance: Instance) -> int:
    """0 if it has no end."""
    visits = [visit for each in instance.requests for visit in (each.pickup, each.delivery)]
    last_s = max((s for s in map(_closes_s, visits) if s is not None), default=None)
    total_s = 0
    for truck in instance.trucks:
        end_s = last_s if truck.available_until_s is None else truck.available_until_s
        for from_s, to_s in truck.shifts_s or [(truck.available_from_s, end_s)]:
            if to_s is None:
                return 0
            if truck.shifts_s and last_s is not None:  # they run on for days after the work
                to_s = min(to_s, last_s)
            total_s += max(0, to_s - from_s)
    return total_s


def _busiest_percent(
    instance: Instance, moves: Sequence[_Haul], kind: SiteKind, count: int
) -> int | None:
    ends = (site for haul in moves for site in (haul.origin, haul.destination))
    calls = Counter(site for site in ends if instance.sites[site].kind == kind)
    return _percent(sum(number for _, number in calls.most_common(count)), calls.total())


def _percent(part: int, whole: int) -> int | None:
    return _ratio(100 * part, whole)


def _ratio(dividend: int, divisor: int) -> int | None:
    """To the nearest whole number; None if there is nothing to divide by."""
    return (2 * dividend + divisor) // (2 * divisor) if divisor else None


def _hauls(instance: Instance) -> list[_Haul]:
    """Where the solver may choose a depot, the nearest stands in. One with no road is left out."""
    index, duration_s = instance.site_index, instance.duration_s
    depots = [index[site] for site in instance.container_depots]

    @cache
    def ends(pickup: str | None, delivery: str | None) -> tuple[int, int] | None:
        origins = [index[pickup]] if pickup else depots or [index[delivery or ""]]
        destinations = [index[delivery]] if delivery else depots or origins
        pairs = ((duration_s[a][b], (a, b)) for a in origins for b in destinations)
        return min((pair for pair in pairs if pair[0] != NO_ROAD), default=(0, None))[1]

    def haul(request: Request, a: int, b: int) -> _Haul:
        services_s = request.pickup.service_s + request.delivery.service_s
        return _Haul(request, a, b, duration_s[a][b] + services_s)

    placed = ((each, ends(each.pickup.site, each.delivery.site)) for each in instance.requests)
    return [haul(request, *sites) for request, sites in placed if sites]


def _have_partners(instance: Instance, all_hauls: Sequence[_Haul], *, most: int) -> list[bool]:
    """For at most `most` evenly spaced 20ft boxes, whether another could ride with it.

    The two must keep their windows and the payload, and drive less than they would loaded apart.
    """
    small = [haul for haul in all_hauls if haul.request.size is Size.FT20]
    lanes: dict[tuple[int, int], list[_Haul]] = defaultdict(list)
    payload_kg = _payload_of_a_pair_kg(instance)
    for haul in small if payload_kg >= 0 else ():
        lanes[haul.origin, haul.destination].append(haul)

    def has_partner(haul: _Haul) -> bool:
        return any(
            haul.request.weight_kg + other.request.weight_kg <= payload_kg
            and _can_share(instance, haul, other, order)
            for lane in lanes.values()
            for order in _shorter_orders(instance, haul, lane[0])
            for other in lane
        )

    return list(map(has_partner, small[:: math.ceil(len(small) / most) or 1]))


def _payload_of_a_pair_kg(instance: Instance) -> float:
    """The most that the best truck and trailer carry as two boxes. Below 0, none has the room."""
    trailers = instance.trailers or [Trailer(id="", depot="", return_sites=())]
    roomy = [instance.payload_kg_of(t) for t in trailers if instance.units_of(t) >= 2]
    return min(
        max((math.inf if kg is None else kg for kg in payloads), default=-1)
        for payloads in (roomy, [truck.payload_kg for truck in instance.trucks] or [None])
    )


# Which of two hauls is picked up first and second, and then delivered first and second.
_Order = tuple[int, ...]
_ORDERS = [(*ups, *downs) for ups in permutations((0, 1)) for downs in permutations((0, 1))]


def _shorter_orders(instance: Instance, *pair: _Haul) -> Iterator[_Order]:
    travel = instance.travel
    apart = sum(travel[haul.origin][haul.destination] for haul in pair)
    for order in _ORDERS:
        legs = [travel[a][b] for a, b in pairwise(_sites(pair, order))]
        if NO_ROAD not in legs and sum(legs) < apart:
            yield order


def _sites(pair: Sequence[_Haul], order: _Order) -> tuple[int, ...]:
    a, b, c, d = order
    return pair[a].origin, pair[b].origin, pair[c].destination, pair[d].destination


def _can_share(instance: Instance, haul: _Haul, other: _Haul, order: _Order) -> bool:
    pair = haul, other
    first_up, second_up, first_down, second_down = (pair[each].request for each in order)
    if haul is other or _are_one_box(first_up, second_up):
        return False
    if second_up.trailer is not None or first_down.drop_trailer:  # either needs the trailer alone
        return False
    if first_up.alone or second_up.alone:
        return False
    if first_up.trucks and second_up.trucks and set(first_up.trucks).isdisjoint(second_up.trucks):
        return False
    visits = first_up.pickup, second_up.pickup, first_down.delivery, second_down.delivery
    return _is_on_time(instance, visits, _sites(pair, order))


def _are_one_box(a: Request, b: Request) -> bool:
    return any(leg.follows and leg.follows.request == other.id for leg, other in ((a, b), (b, a)))


def _is_on_time(instance: Instance, visits: Sequence[Visit], sites: Sequence[int]) -> bool:
    now_s, here = 0, sites[0]
    for visit, site in zip(visits, sites, strict=True):
        now_s = max(now_s + instance.duration_s[here][site], visit.earliest_s or 0)
        if (closes_s := _closes_s(visit)) is not None and now_s > closes_s:
            return False
        now_s, here = now_s + visit.service_s, site
    return True
