"""What a truck may do next, whatever the time. Things go by their position in the instance."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ttcrp.problem import Action, Visit

NOTHING = frozenset()


class Rig(NamedTuple):
    """A truck between two actions. `bound_for` is the second leg that it must pick up next.

    It `is_idle` until its first work, and `is_off_duty` at its start and at a park.
    """

    truck: int
    site: str
    trailer: int | None = None
    aboard: frozenset = NOTHING
    bound_for: int | None = None
    is_idle: bool = False
    is_off_duty: bool = False


class Step(NamedTuple):
    """An action, the rig after it, and the requests, trailers and empties that it uses up."""

    action: Action
    visit: Visit
    rig: Rig
    takes: frozenset = NOTHING
    request: int | None = None
    trailer: int | None = None
    container: int | None = None


class Rules:
    def __init__(self, instance, container_stock):
        self.instance, self.container_stock = instance, container_stock
        requests = instance.requests
        position = {request.id: n for n, request in enumerate(requests)}
        self.first_leg = {
            n: position[r.follows.request] for n, r in enumerate(requests) if r.follows
        }
        self.second_leg = {first: second for second, first in self.first_leg.items()}
        trailers = {trailer.id: n for n, trailer in enumerate(instance.trailers)}
        self.standing = {n: trailers[r.trailer] for n, r in enumerate(requests) if r.trailer}
        self._holds = cache(self._holds)
        self.origins = [self._origins(request) for request in requests]
        self.destinations = [self._destinations(request) for request in requests]

    def steps(self, rig, taken, handed_over):
        """`handed_over` maps each second leg that may start to the trailer under it, if any."""
        if rig.bound_for is not None:
            yield from self._pickups(rig, rig.bound_for, taken, handed_over)
            return
        yield from self._trailer_changes(rig, taken)
        for n in range(len(self.instance.requests)):
            if n in rig.aboard:
                yield from self._deliveries(rig, n)
            else:
                yield from self._pickups(rig, n, taken, handed_over)

    def parks(self, rig):
        truck = self.instance.trucks[rig.truck]
        for site in dict.fromkeys((truck.start_site, *truck.end_sites)):
            if rig.bound_for is None and not (rig.is_off_duty and site == rig.site):
                yield Step(Action.PARK, Visit(), rig._replace(site=site, is_off_duty=True))

    def _trailer_changes(self, rig, taken):
        instance = self.instance
        if rig.trailer is None:
            for n, free in enumerate(instance.trailers):
                if ("trailer", n) not in taken and n not in self.standing.values():
                    hitched, takes = Rig(rig.truck, free.depot, n), frozenset({("trailer", n)})
                    hitch = Visit(
                        earliest_s=free.available_from_s, service_s=instance.trailer_pickup_s
                    )
                    yield Step(Action.TAKE_TRAILER, hitch, hitched, takes, trailer=n)
        elif not rig.aboard:
            unhitch = Visit(service_s=instance.trailer_return_s)
            for site in instance.trailers[rig.trailer].return_sites:
                yield Step(
                    Action.RETURN_TRAILER, unhitch, Rig(rig.truck, site), trailer=rig.trailer
                )

    def _pickups(self, rig, n, taken, handed_over):
        if ("request", n) in taken or (n in self.first_leg and n not in handed_over):
            return
        under = self.standing.get(n, handed_over.get(n))
        if (under is None) == (rig.trailer is None):
            return
        visit, trailer = self.instance.requests[n].pickup, rig.trailer if under is None else under
        if not self._holds(rig.truck, trailer, rig.aboard | {n}):
            return
        if under is not None and (free_s := self.instance.trailers[under].available_from_s):
            visit = replace(visit, earliest_s=max(free_s, visit.earliest_s or 0))
        for site, empty in self.origins[n]:
            if ("container", empty) not in taken:
                takes = (
                    {("request", n)} if empty is None else {("request", n), ("container", empty)}
                )
                loaded = Rig(rig.truck, site, trailer, rig.aboard | {n})
                yield Step(Action.PICKUP, visit, loaded, frozenset(takes), n, under, empty)

    def _deliveries(self, rig, n):
        request, second = self.instance.requests[n], self.second_leg.get(n)
        if request.drop_trailer and len(rig.aboard) > 1:
            return
        kept = None if request.drop_trailer else rig.trailer
        stays = second is not None and self.instance.requests[second].follows.stay
        for site in self.destinations[n]:
            unloaded = Rig(rig.truck, site, kept, rig.aboard - {n}, second if stays else None)
            yield Step(Action.DELIVERY, request.delivery, unloaded, request=n)

    def _holds(self, truck, trailer, aboard):
        instance = self.instance
        truck, trailer = instance.trucks[truck], instance.trailers[trailer]
        boxes = [instance.requests[n] for n in aboard]
        own_kg = instance.payload_kg if trailer.payload_kg is None else trailer.payload_kg
        weight_kg = sum(box.weight_kg for box in boxes)
        return (
            sum(box.size for box in boxes) <= 20 * (trailer.units or instance.trailer_units)
            and all(kg is None or weight_kg <= kg for kg in (own_kg, truck.payload_kg))
            and all(box.trucks is None or truck.id in box.trucks for box in boxes)
            and not (len(boxes) > 1 and any(box.alone for box in boxes))
        )

    def _origins(self, request):
        """Pairs of a site and the empty that is taken from its stock."""
        if request.kind != "OE":
            return [(request.pickup.site, None)]
        if self.container_stock == "unlimited":
            offers = [(site, None) for site in self.instance.container_depots]
        else:
            offers = [
                (empty.depot, n)
                for n, empty in enumerate(self.instance.containers)
                if empty.size == request.size and request.line in (None, empty.line)
            ]
        return [(site, empty) for site, empty in offers if request.pickup.site in (None, site)]

    def _destinations(self, request):
        if request.kind != "IE":
            return [request.delivery.site]
        return [
            depot.site
            for depot in self.instance.return_depots
            if request.size in depot.sizes
            and (request.line is None or depot.lines is None or request.line in depot.lines)
            and request.delivery.site in (None, depot.site)
        ]
