"""The naive simulator under the rules of real operations. Every time must be stated.

Drivers' hours are counted on a tachograph, which has a letter for each second.
"""

import re
from collections import Counter
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from tests.validators import naive
from tests.validators.naive import Driver, need


def simulate(instance, routes, stock):
    return naive.simulate(instance, routes, stock, Haulier(instance, stock, routes))


def longest_drive_s(tachograph, pause_s, service_counts):
    """The tachograph has "d" for driving, "s" for service and "." for any other second."""
    return max(part.count("d") for part in _shifts(tachograph, pause_s, service_counts))


def longest_duty_s(tachograph, pause_s, service_counts):
    return max(map(len, _shifts(tachograph, pause_s, service_counts)))


def _shifts(tachograph, pause_s, service_counts):
    still = ".s" if service_counts else "."
    return re.split(f"[{still}]{{{pause_s},}}", tachograph.strip(still))


def most_driven_s(tachograph, first_s, per, zone):
    """On one day, in one week or in two in a row, by the date of each second."""
    seconds = (first_s + n for n, letter in enumerate(tachograph) if letter == "d")
    days = Counter(datetime.fromtimestamp(s, ZoneInfo(zone or "UTC")).date() for s in seconds)
    weeks = Counter(day - timedelta(day.weekday()) for day in days.elements())
    two_weeks = (weeks[monday] + weeks[monday + timedelta(7)] for monday in weeks)
    return max(
        {"day": days.values(), "week": weeks.values(), "fortnight": two_weeks}[per], default=0
    )


class Haulier(Driver):
    def __init__(self, instance, stock, routes):
        super().__init__(instance, stock)
        self.stops = {(s.action, s.request): s for route in routes for s in route.stops}
        self.seconds = {r.follows.request: r for r in instance.requests if r.follows}
        self.tachograph, self.last, self.picked_up = "", None, ()

    def drive(self, stop, truck):
        if stop.action == "start":
            self.tachograph, self.picked_up = "", ()
            need(not stop.pauses_s)
        else:
            self.record_leg(stop)
        super().drive(stop, truck)
        if stop.action not in ("start", "park", "end"):
            periods = self.instance.sites[self.instance.site_index[stop.site]].open_s
            need(periods is None or any(a <= stop.start_s <= b for a, b in periods))
        if self.last and self.last.action == "delivery":
            second = self.seconds.get(self.last.request)
            if second and second.follows.stay:
                need((stop.action, stop.request) == ("pickup", second.id))
        service = "s" * self.service_s(stop)
        self.tachograph += "." * (stop.start_s - stop.arrival_s)
        self.tachograph += service.ljust(stop.departure_s - stop.start_s, ".")
        for limit in self.instance.driving_limits if stop.action == "end" else ():
            self.check(limit, stop.departure_s - len(self.tachograph))
        self.last = stop

    def check(self, limit, first_s):
        if limit.per:
            driven_s = most_driven_s(self.tachograph, first_s, limit.per, self.instance.time_zone)
            need(driven_s <= limit.drive_s)
            return
        pause = limit.pause_s, limit.service_counts
        need(longest_drive_s(self.tachograph, *pause) <= limit.drive_s)
        need(limit.duty_s is None or longest_duty_s(self.tachograph, *pause) <= limit.duty_s)

    def record_leg(self, stop):
        moments = [self.clock, *(s for pause in stop.pauses_s for s in pause), stop.arrival_s]
        need(moments == sorted(moments))
        index = self.instance.site_index
        to_go = self.instance.duration_s[index[self.here]][index[stop.site]]
        letters = []  # a leg may last a week, and to add each to the tachograph would copy it
        for second in range(self.clock, stop.arrival_s):
            drives = to_go > 0 and not any(a <= second < b for a, b in stop.pauses_s)
            letters.append("d" if drives else ".")
            to_go -= drives
        self.tachograph += "".join(letters)
        need(to_go == 0)

    def service_s(self, stop):
        if stop.request:
            return getattr(self.things[stop.request], stop.action).service_s
        hitch_s, unhitch_s = self.instance.trailer_pickup_s, self.instance.trailer_return_s
        return {"take_trailer": hitch_s, "return_trailer": unhitch_s}.get(stop.action, 0)

    def take_trailer(self, stop, truck):
        need(all(request.trailer != stop.trailer for request in self.instance.requests))
        return super().take_trailer(stop, truck)

    def pickup(self, stop, truck):
        request = self.things[stop.request]
        under = request.trailer
        if request.follows:
            first = self.things[request.follows.request]
            delivery = self.stops["delivery", first.id]
            need(
                stop.start_s >= delivery.start_s + first.delivery.service_s + request.follows.wait_s
            )
            under = delivery.trailer if first.drop_trailer else None
        if under:
            need(self.trailer is None)
            self.trailer = self.things[under]
        need(self.clock >= (request.known_from_s or 0))
        need(request.pickup.site in (None, stop.site))
        if request.kind == "OE" and request.line and self.stock == "limited":
            need(self.things[stop.container].line == request.line)
        visit = super().pickup(stop, truck)
        weight_kg = sum(self.things[name].weight_kg for name in self.load)
        payloads_kg = self.trailer.payload_kg, self.instance.payload_kg, weight_kg
        need(weight_kg <= next(kg for kg in payloads_kg if kg is not None))
        self.picked_up += (request.id,)
        return visit

    def delivery(self, stop, truck):
        request = self.things[stop.request]
        if second := self.seconds.get(request.id):
            need(("pickup", second.id) in self.stops and second.id not in self.picked_up)
        need(request.delivery.site in (None, stop.site))
        for depot in self.instance.return_depots:
            if request.kind == "IE" and request.line and depot.site == stop.site:
                need(depot.lines is None or request.line in depot.lines)
        return super().delivery(stop, truck)
