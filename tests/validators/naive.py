"""A second opinion that shares no code with the validator: drive the plan, stop at any fault."""

from copy import copy
from dataclasses import replace

from ttcrp.problem import NO_ROAD, Visit


class FaultError(Exception):
    pass


def need(condition):
    if not condition:
        raise FaultError


def simulate(instance, routes, stock, driver=None):
    """(unserved, trucks, distance) of routes with every stop, site and id; None if invalid."""
    driver = driver or Driver(instance, stock)
    for route in routes:
        for stop in route.stops:
            if not (driver := driver.after(stop, route.truck)):
                return None
    unserved = [request for request in instance.requests if request.id not in driver.used]
    return len(unserved), len(routes), driver.distance


def some_naming_is_valid(instance, routes, stock):
    """Tries every way to fill in the missing ids, and keeps each state that one can reach."""
    drivers = [Driver(instance, stock)]
    for route in routes:
        for stop in route.stops:
            namings = _namings(stop, instance)
            reached = (each.after(named, route.truck) for each in drivers for named in namings)
            drivers = {each.state(): each for each in reached if each}.values()
    return bool(drivers)


def _namings(stop, instance):
    if stop.action == "take_trailer" and stop.trailer is None:
        return [replace(stop, trailer=trailer.id) for trailer in instance.trailers]
    if stop.action not in ("pickup", "delivery"):
        return [stop]
    boxes = [None, *(box.id for box in instance.containers)]
    return [
        replace(stop, request=request.id, container=box)
        for request in instance.requests
        if stop.request in (None, request.id) and stop.request_kind in (None, request.kind)
        for box in (boxes if stop.action == "pickup" and not stop.container else [stop.container])
    ]


class Driver:
    def __init__(self, instance, stock):
        self.instance, self.stock = instance, stock
        things = instance.trucks + instance.trailers + instance.containers + instance.requests
        self.things = {thing.id: thing for thing in things}
        self.used, self.trailer, self.load = frozenset(), None, {}
        self.here, self.clock, self.distance = None, 0, 0

    def state(self):
        return self.used, self.trailer, frozenset(self.load.items()), self.clock

    def use(self, name):
        need(name not in self.used)
        self.used |= {name}
        return self.things[name]

    def after(self, stop, truck):
        """The driver after one more stop, or None if that stop breaks a rule."""
        driver = copy(self)
        driver.load = dict(self.load)
        try:
            driver.drive(stop, self.things[truck])
        except (FaultError, KeyError):
            return None
        return driver

    def drive(self, stop, truck):
        visit = getattr(self, stop.action)(stop, truck)
        here, there = self.instance.site_index[self.here], self.instance.site_index[stop.site]
        need(self.instance.duration_s[here][there] != NO_ROAD)
        clock = wait_for(stop.arrival_s, self.clock + self.duration_s(here, there))
        clock = wait_for(stop.start_s, max(clock, visit.earliest_s or 0))
        need(visit.latest_s is None or clock <= visit.latest_s)
        self.here, self.clock = stop.site, wait_for(stop.departure_s, clock + visit.service_s)
        self.distance += self.instance.distance_m[here][there]

    def duration_s(self, here, there):
        return self.instance.duration_s[here][there]

    def start(self, stop, truck):
        need(stop.site == self.use(truck.id).start_site)
        leaves = next((s for s in (stop.departure_s, stop.start_s) if s is not None), None)
        need(leaves is None or leaves >= truck.available_from_s)
        stated = [s for s in (stop.arrival_s, stop.start_s) if s is not None]
        self.here, self.clock = stop.site, min([truck.available_from_s, *stated])
        return Visit(earliest_s=truck.available_from_s if leaves is None else None)

    def end(self, stop, truck):
        need(self.trailer is None and stop.site in truck.end_sites)
        return Visit(latest_s=truck.available_until_s)

    def take_trailer(self, stop, truck):
        need(self.trailer is None)
        self.trailer = self.use(stop.trailer)
        need(stop.site == self.trailer.depot)
        return Visit(service_s=self.instance.trailer_pickup_s)

    def return_trailer(self, stop, truck):
        self.pulling(stop)
        need(not self.load and stop.site in self.trailer.return_sites)
        self.trailer = None
        return Visit(service_s=self.instance.trailer_return_s)

    def pickup(self, stop, truck):
        self.pulling(stop)
        request = self.use(stop.request)
        if request.kind != "OE":
            need(stop.site == request.pickup.site and stop.container is None)
        elif self.stock == "limited":
            container = self.use(stop.container)
            need((container.depot, container.size) == (stop.site, request.size))
        else:
            need(stop.site in self.instance.container_depots)
            need(stop.container is None or self.things[stop.container].depot == stop.site)
        self.load[request.id] = stop.container
        room = self.trailer.units or self.instance.trailer_units
        need(sum(self.things[name].size for name in self.load) <= 20 * room)
        return request.pickup

    def delivery(self, stop, truck):
        self.pulling(stop)
        need(stop.container in (None, self.load.pop(stop.request)))
        request = self.things[stop.request]
        depots = [
            depot.site for depot in self.instance.return_depots if request.size in depot.sizes
        ]
        need(stop.site in (depots if request.kind == "IE" else [request.delivery.site]))
        if request.drop_trailer:
            need(not self.load)
            self.trailer = None
        return request.delivery

    def pulling(self, stop):
        need(self.trailer and stop.trailer in (None, self.trailer.id))


def wait_for(stated, soonest):
    need(stated is None or stated >= soonest)
    return soonest if stated is None else stated
