"""An instance as plain pickup and delivery with time windows, which is what the peers solve.

They know neither trailers nor a choice of depots, so those choices are made beforehand.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise, product
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from ttcrp.problem import (
    Action,
    ContainerStock,
    Feature,
    Instance,
    Period,
    Request,
    RequestKind,
    Route,
    Solution,
    Stop,
    Trailer,
    Truck,
    Visit,
)
from ttcrp.problem.features import DESCRIPTIVE_FEATURES, require_support
from ttcrp.solver.timing.tasks import clipped
from ttcrp.validators import validate

A = TypeVar("A")
B = TypeVar("B")

Tours = dict[int, list[tuple[int, bool]]]
"""A peer's answer: for each used rig, its stops as (shipment, whether this is its delivery)."""

PRICED_SHIFTS = {Feature.COSTS, Feature.OUTSOURCING, Feature.SHIFTS}
_TOO_LATE = 10**12
_EXPRESSIBLE = DESCRIPTIVE_FEATURES | PRICED_SHIFTS | {Feature.OPENING_HOURS, Feature.PAYLOAD}


class Rig(NamedTuple):
    """A truck with the one trailer that it pulls throughout, in one of its shifts if it has any."""

    truck: Truck
    trailer: Trailer
    shift_s: Period | None = None

    @property
    def hours_s(self) -> tuple[int, int | None]:
        return self.shift_s or (self.truck.available_from_s, self.truck.available_until_s)


class Shipment(NamedTuple):
    """A request with both of its sites settled."""

    request: Request
    origin: str
    destination: str
    container: str | None = None


@dataclass(frozen=True)
class PeerModel:
    """Locations are the sites and then one for each rig, where its tours start and end.

    Legs from a rig's location include fetching the trailer, and legs to it include returning the
    trailer by the shortest way, so a tour's travel and times are exactly those of the route.
    """

    instance: Instance
    rigs: list[Rig]
    shipments: list[Shipment]
    travel: NDArray[np.int64]
    duration_s: NDArray[np.int64]
    origin_s: int
    horizon_s: int

    def home(self, rig: int) -> int:
        return len(self.instance.sites) + rig

    def window_s(self, earliest_s: int | None, latest_s: int | None) -> tuple[int, int]:
        """Counted from the first shift's start, since the peers take no open or negative bound."""
        opens_s = 0 if earliest_s is None else max(earliest_s - self.origin_s, 0)
        closes_s = self.horizon_s if latest_s is None else latest_s - self.origin_s
        return opens_s, min(closes_s, self.horizon_s)

    def windows_s(self, shipment: int, delivers: bool) -> list[Period]:
        """The parts of a stop's window in which its site is open."""
        request = self.shipments[shipment].request
        visit = request.delivery if delivers else request.pickup
        periods = _periods(self.instance, self.site(shipment, delivers), visit, self.origin_s)
        return [self.window_s(*p) for p in periods if p[0] <= self.origin_s + self.horizon_s]

    def rank(self, tours: Tours) -> tuple[int, ...]:
        """Sorts answers from best to worst."""
        if self.instance.costs:
            return (validate(self.instance, solution_of(self, tours)).cost,)
        legs = (leg for rig, tour in tours.items() for leg in self._legs(rig, tour))
        travel = sum(int(self.travel[leg]) for leg in legs)
        return -sum(map(len, tours.values())), len(tours), travel

    def last_departure_s(self, rig: int, tour: list[tuple[int, bool]]) -> int:
        """The latest that keeps a tour on time, and so makes it as short as it can be."""
        *legs, way_home = self._legs(rig, tour)
        by_s = self.window_s(*self.rigs[rig].hours_s)[1] - self.duration_s[way_home]
        for (shipment, delivers), leg in zip(tour[::-1], legs[::-1], strict=True):
            request = self.shipments[shipment].request
            by_s -= (request.delivery if delivers else request.pickup).service_s
            windows_s = self.windows_s(shipment, delivers)
            by_s = max(min(by_s, closes_s) for opens_s, closes_s in windows_s if opens_s <= by_s)
            by_s -= self.duration_s[leg]
        return self.origin_s + int(by_s)

    def _legs(self, rig: int, tour: list[tuple[int, bool]]) -> Iterator[tuple[int, int]]:
        sites = (self.instance.site_index[self.site(*stop)] for stop in tour)
        return pairwise([self.home(rig), *sites, self.home(rig)])

    def site(self, shipment: int, delivers: bool) -> str:
        return self.shipments[shipment].destination if delivers else self.shipments[shipment].origin


def peer_model(instance: Instance, stock: ContainerStock) -> PeerModel:
    if any(request.drop_trailer for request in instance.requests):
        raise ValueError(f"{instance.name} has trailer drops, which the peers cannot express")
    require_support(instance.features, _EXPRESSIBLE, by="the peers' model", mend="Leave them out.")
    yards = {site for each in instance.trailers for site in (each.depot, *each.return_sites)}
    if any(site.open_s is not None for site in instance.sites if site.id in yards):
        raise ValueError(f"{instance.name} has yards that close, which the peers cannot express")
    pairs = _cheapest_pairs(
        instance.trucks,
        instance.trailers,
        lambda truck, trailer: _idle_travel(instance, Rig(truck, trailer)),
    )
    rigs = [Rig(*pair, shift_s) for pair in pairs for shift_s in pair[0].shifts_s or [None]]
    if instance.costs and instance.costs.per_truck:
        raise ValueError(f"{instance.name} prices trucks, where the peers can price only outings")
    travel, duration_s = _matrices(instance, rigs)
    origin_s = min(truck.available_from_s for truck in instance.trucks)
    visits = [visit for r in instance.requests for visit in (r.pickup, r.delivery)]
    opens_s = [v.earliest_s or 0 for v in visits] + [rig.hours_s[0] for rig in rigs]
    opens_s += [site.open_s[-1][0] for site in instance.sites if site.open_s]
    work_s = sum(v.service_s for v in visits) + (len(visits) + 1) * int(duration_s.max())
    shipments = [s for s in _shipments(instance, stock) if _is_timely(instance, s, origin_s)]
    horizon_s = max(opens_s) - origin_s + work_s
    return PeerModel(instance, rigs, shipments, travel, duration_s, origin_s, horizon_s)


def solution_of(model: PeerModel, tours: Tours) -> Solution:
    """A truck with several tours parks between them, so it must have its trailer at its yard."""
    routes = []
    for (truck, trailer), rigs in groupby(sorted(tours), key=lambda rig: model.rigs[rig][:2]):
        stops: list[Stop] = []
        for rig in rigs:
            leaves_s = model.last_departure_s(rig, tours[rig]) if model.instance.costs else None
            action = Action.PARK if stops else Action.START
            stops.append(Stop(action=action, site=truck.start_site, departure_s=leaves_s))
            stops += (
                Stop(
                    action=Action.DELIVERY if delivers else Action.PICKUP,
                    site=model.site(shipment, delivers),
                    request=model.shipments[shipment].request.id,
                    container=None if delivers else model.shipments[shipment].container,
                )
                for shipment, delivers in tours[rig]
            )
        return_site, end_site = _way_home(model.instance, model.rigs[rig], str(stops[-1].site))
        stops.insert(1, Stop(action=Action.TAKE_TRAILER, site=trailer.depot, trailer=trailer.id))
        stops.append(Stop(action=Action.RETURN_TRAILER, site=return_site, trailer=trailer.id))
        stops.append(Stop(action=Action.END, site=end_site))
        routes.append(Route(truck=truck.id, stops=tuple(stops)))
    return Solution(routes=tuple(routes))


def _shipments(instance: Instance, stock: ContainerStock) -> Iterator[Shipment]:
    """Empties come from the stock that is nearest in all, and go back to the nearest depot."""

    def cost(shipment: Shipment) -> int:
        late = not _is_timely(instance, shipment, 0)
        return _along(instance, instance.travel, *shipment[1:3]) + _TOO_LATE * late

    from_stock = []
    for request in instance.requests:
        origins, destinations = [request.pickup.site or ""], [request.delivery.site or ""]
        if request.kind == RequestKind.INBOUND_EMPTY:
            destinations = [d.site for d in instance.return_depots if request.size in d.sizes]
        elif request.kind == RequestKind.OUTBOUND_EMPTY:
            if stock == ContainerStock.LIMITED:
                from_stock.append(request)
                continue
            origins = list(instance.container_depots)
        if choices := [Shipment(request, *sites) for sites in product(origins, destinations)]:
            yield min(choices, key=cost)
    for size in sorted({request.size for request in from_stock}):
        for request, empty in _cheapest_pairs(
            [request for request in from_stock if request.size == size],
            [empty for empty in instance.containers if empty.size == size],
            lambda request, empty: cost(
                Shipment(request, empty.depot, request.delivery.site or "")
            ),
        ):
            yield Shipment(request, empty.depot, request.delivery.site or "", empty.id)


def _is_timely(instance: Instance, shipment: Shipment, from_s: int) -> bool:
    request, origin, destination, _ = shipment
    if not (pickups := _periods(instance, origin, request.pickup, from_s)):
        return False
    drive_s = _along(instance, instance.duration_s, origin, destination)
    arrival_s = pickups[0][0] + request.pickup.service_s + drive_s
    return bool(_periods(instance, destination, request.delivery, arrival_s))


def _periods(instance: Instance, site: str, visit: Visit, from_s: int) -> Sequence[Period]:
    """When service may start, from `from_s` on."""
    hours = instance.sites[instance.site_index[site]].open_s or [(0, _TOO_LATE)]
    first_s = max(from_s, visit.earliest_s or 0)
    last_s = _TOO_LATE if visit.latest_s is None else visit.latest_s
    return clipped(hours, first_s, last_s) if first_s <= last_s else ()


def _matrices(instance: Instance, rigs: list[Rig]) -> list[NDArray[np.int64]]:
    count, matrices = len(instance.sites), []
    hitching_s = instance.trailer_pickup_s, instance.trailer_return_s
    for matrix, (take, leave) in ((instance.travel, (0, 0)), (instance.duration_s, hitching_s)):
        wider = np.pad(np.array(matrix, dtype=np.int64), (0, len(rigs)))
        for (home, rig), (n, site) in product(enumerate(rigs, count), enumerate(instance.sites)):
            way_out = rig.truck.start_site, rig.trailer.depot, site.id
            way_home = site.id, *_way_home(instance, rig, site.id)
            wider[home, n] = take + _along(instance, matrix, *way_out)
            wider[n, home] = leave + _along(instance, matrix, *way_home)
        matrices.append(wider)
    return matrices


def _way_home(instance: Instance, rig: Rig, site: str) -> tuple[str, str]:
    ways = product(rig.trailer.return_sites, rig.truck.end_sites)
    return min(ways, key=lambda way: _along(instance, instance.travel, site, *way))


def _idle_travel(instance: Instance, rig: Rig) -> int:
    depot = rig.trailer.depot
    sites = rig.truck.start_site, depot, *_way_home(instance, rig, depot)
    return _along(instance, instance.travel, *sites)


def _along(instance: Instance, matrix: Sequence[Sequence[int]], *sites: str) -> int:
    return sum(matrix[a][b] for a, b in pairwise(instance.site_index[site] for site in sites))


def _cheapest_pairs(
    left: Sequence[A], right: Sequence[B], cost: Callable[[A, B], int]
) -> list[tuple[A, B]]:
    costs = np.array([[cost(a, b) for b in right] for a in left]).reshape(len(left), len(right))
    return [(left[a], right[b]) for a, b in zip(*linear_sum_assignment(costs), strict=True)]
