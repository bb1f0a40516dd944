"""The figures that characterise an instance: counts, and features that bear on how hard it is.

All are whole numbers from exact arithmetic, so that they are the same on any machine. Manifests
store them and `ttcrp sets check` recomputes them: a changed definition needs a new key.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ttcrp.datasets.hauls import Haul, hauls, have_partners
from ttcrp.problem import Instance, Request, RequestKind, SiteKind, Size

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


FEATURES = (
    Statistic(
        "window_min",
        "window",
        "min",
        "The median width of a request's narrowest window, among those that open and close.",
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
        "That work as a share of the trucks' time. A shift with no end counts until the last "
        "window closes. Rests are not taken off.",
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
    requests, moves = instance.requests, hauls(instance)
    work_s = sum(haul.work_s for haul in moves)
    distance_m = sum(instance.distance_m[haul.origin][haul.destination] for haul in moves)
    widths_s = sorted(width for width in map(_window_s, requests) if width is not None)
    partnered = have_partners(instance, moves, most=_MOST_BOXES_SAMPLED)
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
    full_m = sum(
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
        "full_km": full_m // 1000,
    }


def _window_s(request: Request) -> int | None:
    widths_s = (
        visit.latest_s - visit.earliest_s
        for visit in (request.pickup, request.delivery)
        if visit.earliest_s is not None and visit.latest_s is not None
    )
    return min(widths_s, default=None)


def _tightness_ppm(haul: Haul) -> int:
    width_s = _window_s(haul.request)
    if width_s is None:
        return 0
    return _MILLION * haul.work_s // (haul.work_s + width_s) if width_s else _MILLION


def _truck_time_s(instance: Instance) -> int:
    """0 if it has no end."""
    visits = [visit for each in instance.requests for visit in (each.pickup, each.delivery)]
    last_s = max((visit.latest_s for visit in visits if visit.latest_s is not None), default=None)
    total_s = 0
    for truck in instance.trucks:
        end_s = last_s if truck.available_until_s is None else truck.available_until_s
        if end_s is None:
            return 0
        total_s += max(0, end_s - truck.available_from_s)
    return total_s


def _busiest_percent(
    instance: Instance, moves: Sequence[Haul], kind: SiteKind, count: int
) -> int | None:
    ends = (site for haul in moves for site in (haul.origin, haul.destination))
    calls = Counter(site for site in ends if instance.sites[site].kind == kind)
    return _percent(sum(number for _, number in calls.most_common(count)), calls.total())


def _percent(part: int, whole: int) -> int | None:
    return _ratio(100 * part, whole)


def _ratio(dividend: int, divisor: int) -> int | None:
    """To the nearest whole number; None if there is nothing to divide by."""
    return (2 * dividend + divisor) // (2 * divisor) if divisor else None
