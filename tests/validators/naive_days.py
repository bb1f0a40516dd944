"""The naive simulator under equipment, shifts, money and speeds. Every time must be stated.

A leg is driven second by second, and so are hours and lateness paid.
"""

from collections import Counter

from tests.validators import naive
from tests.validators.naive import need
from tests.validators.naive_operations import Haulier
from ttcrp.problem import Costs, Visit


def simulate(instance, routes, stock):
    """(unserved, trucks, distance, cost), or None if invalid."""
    routes = [r for r in routes if {s.action for s in r.stops} - {"start", "park", "end"}]
    figures = naive.simulate(instance, routes, stock, driver := Employee(instance, stock, routes))
    if figures is None:
        return None
    costs, meter = instance.costs or Costs(), driver.meter
    served = {stop.request for route in routes for stop in route.stops}
    return *figures, (
        costs.per_km * figures[2] // 1000
        + costs.per_hour * meter["seconds"] // 3600
        + costs.per_truck * len(routes)
        + costs.per_outing * meter["outings"]
        + meter["lateness"] // 3600
        + sum(r.outsource_cost or 0 for r in instance.requests if r.id not in served)
    )


def parts_of(duration_s, own, first_zone, last_zone):
    """The work and the steps of each part, given a zone as (inside_s, steps) or None."""
    labels = ["own"] * duration_s
    for second in range(duration_s):
        if first_zone and second < first_zone[0]:
            labels[second] = "first"
        elif last_zone and second >= duration_s - last_zone[0]:
            labels[second] = "last"
    steps = {"first": first_zone and first_zone[1], "own": own, "last": last_zone and last_zone[1]}
    return [[100 * labels.count(label), steps[label]] for label in steps if label in labels]


def drives_a_second(parts, second):
    """Takes that second's work off the first part. False if the truck stands."""
    percent = [100, *(percent for from_s, percent in parts[0][1] if from_s <= second)][-1]
    parts[0][0] -= percent
    if parts[0][0] <= 0:
        del parts[0]
    return percent > 0


class Employee(Haulier):
    def __init__(self, instance, stock, routes):
        super().__init__(instance, stock, routes)
        self.meter, self.left_yard = Counter(), None

    def drive(self, stop, truck):
        before = self.last
        super().drive(stop, truck)
        if stop.action in ("park", "end") and (
            before is not self.left_yard or before.site != stop.site
        ):
            seconds = range(self.left_yard.departure_s, stop.arrival_s)
            self.meter.update(outings=1, seconds=len(seconds))
            shifts = truck.shifts_s
            need(not shifts or any(a <= seconds.start and seconds.stop <= b for a, b in shifts))
        if stop.action in ("start", "park"):
            self.left_yard = stop
        if stop.action in ("pickup", "delivery"):
            visit = getattr(self.things[stop.request], stop.action)
            prices = visit.per_late_hour, (self.instance.costs or Costs()).per_late_hour
            for _ in range(visit.due_s or stop.start_s, stop.start_s):
                self.meter["lateness"] += next(price for price in prices if price is not None)

    def duration_s(self, here, there):
        return 0  # the tachograph has checked it

    def record_leg(self, stop):
        moments = [self.clock, *(s for pause in stop.pauses_s for s in pause), stop.arrival_s]
        need(moments == sorted(moments))
        instance = self.instance
        a, b = instance.site_index[self.here], instance.site_index[stop.site]
        steps = {profile.id: profile.steps for profile in instance.speed_profiles}
        own = [*steps.values(), ()][instance.profile_index[a][b] if instance.profile_index else 0]
        zones = (
            z and (z.inside_s, steps[z.profile]) for z in (instance.sites[n].zone for n in (a, b))
        )
        need(instance.duration_s[a][b] < 10_000)  # or else there is no road
        parts = parts_of(instance.duration_s[a][b], own, *zones)
        for second in range(self.clock, stop.arrival_s):
            is_paused = any(a <= second < b for a, b in stop.pauses_s)
            self.tachograph += (
                "d" if parts and not is_paused and drives_a_second(parts, second) else "."
            )
        need(not parts)

    def park(self, stop, truck):
        need(stop.site in (truck.start_site, *truck.end_sites))
        return Visit()

    def take_trailer(self, stop, truck):
        need(stop.start_s >= (self.things[stop.trailer].available_from_s or 0))
        return super().take_trailer(stop, truck)

    def pickup(self, stop, truck):
        visit, request = super().pickup(stop, truck), self.things[stop.request]
        boxes = [self.things[name] for name in self.load]
        need(stop.start_s >= (self.trailer.available_from_s or 0))
        need(request.trucks is None or truck.id in request.trucks)
        need(len(boxes) == 1 or not any(box.alone for box in boxes))
        need(truck.payload_kg is None or sum(box.weight_kg for box in boxes) <= truck.payload_kg)
        return visit
