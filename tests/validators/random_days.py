"""Tiny random cases with equipment, shifts, money and speeds, drawn tightly around a timed plan."""

import random
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from tests import builders
from tests.validators.naive_days import drives_a_second, parts_of
from tests.validators.random_operations import Maker
from tests.validators.random_plans import DEPOTS, SITES, spoilt_routes
from ttcrp.problem import Costs, SpeedProfile, Zone


def random_case(seed, *, spoil=True, links=True):
    """An instance, routes and a stock rule. Without `spoil` the routes are valid."""
    rng = random.Random(seed)
    maker = DayMaker(rng, rng.choice([0, 0.02, 0.04]) if spoil else 0, links)
    routes = [maker.route(f"T{number}") for number in range(rng.choice([1, 2, 3]))]
    instance = maker.instance()
    if spoil and rng.random() < 0.3:
        routes = spoilt_routes(routes, instance, rng)
    return instance, routes, rng.choice(["limited", "limited", "unlimited"])


class DayMaker(Maker):
    """Without `links`, there are no second legs and no boxes on trailers."""

    def __init__(self, rng, chance_of_fault, links):
        super().__init__(rng, chance_of_fault)
        self.has_links, self.shared = links, set()
        self.most = defaultdict(lambda: (1, 0))
        self.steps = [self.profile() for _ in range(3)] if rng.random() < 0.6 else []
        self.index = {(a, b): rng.randrange(3) for a in SITES for b in SITES}
        self.zones = {s: (rng.randint(1, 8), rng.randrange(3)) for s in SITES if rng.random() < 0.4}

    def profile(self):
        moments_s = sorted(self.rng.sample(range(self.first_s, self.first_s + 250), 10))
        speeds = [self.rng.choice([0, 30, 50, 70, 100, 100, 130, 400]) for _ in moments_s[1:]]
        return tuple(zip(moments_s, [*speeds, 90], strict=True))

    def drive(self, site):
        if not self.steps:
            return super().drive(site)
        ends = (self.zones.get(end) for end in (self.site, site))
        zones = [zone and (zone[0], self.steps[zone[1]]) for zone in ends]
        own = self.steps[self.index[self.site, site]]
        parts, pauses_s = parts_of(self.drives_s.get((self.site, site), 0), own, *zones), []
        while parts:
            if self.rng.random() < 0.05:
                pause_s = self.rng.choice([2, 5, 12])
                pauses_s.append((self.clock, self.clock + pause_s + self.fault()))
                self.clock, self.tachograph = self.clock + pause_s, self.tachograph + "." * pause_s
            self.tachograph += "d" if drives_a_second(parts, self.clock) else "."
            self.clock += 1
        self.legs.add((self.site, site))
        self.site = site
        return tuple(pauses_s)

    def add(self, action, site, service_s=0, ready_s=0, **names):
        while action != "start" and self.rng.random() < 0.15:
            super().add("park", self.rng.choice(DEPOTS))
        return super().add(action, site, service_s, ready_s, **names)

    def route(self, name):
        self.truck = name
        route = super().route(name)
        yards = {stop.site for stop in route.stops if stop.action == "park" and not self.fault()}
        self.trucks[-1] = replace(
            truck := self.trucks[-1],
            end_sites=tuple(sorted({*truck.end_sites, *yards - {truck.start_site}})),
            payload_kg=self.sometimes(max(self.most[name][1] - self.fault(), 0)),
            shifts_s=self.shifts(route, truck) if self.rng.random() < 0.7 else None,
        )
        return route

    def shifts(self, route, truck):
        """One around each outing, or around two, and perhaps one that is not needed."""
        shifts = []
        yards = [(n, s) for n, s in enumerate(route.stops) if s.action in ("start", "park", "end")]
        for (n, first), (m, last) in pairwise(yards):
            if m > n + 1 or first.site != last.site:
                from_s = (
                    shifts.pop()[0] if shifts and self.rng.random() < 0.2 else first.departure_s
                )
                shifts.append((from_s + self.fault(), last.arrival_s))
        shifts = [(a, max(a, b - self.fault())) for a, b in shifts]
        if shifts[0][0] > truck.available_from_s and self.rng.random() < 0.5:
            shifts.insert(0, (truck.available_from_s, shifts[0][0] - 1))
        if truck.available_until_s is None and self.rng.random() < 0.5:
            shifts.append((shifts[-1][1] + 20, shifts[-1][1] + 300))
        is_sound = all(a[1] <= b[0] for a, b in pairwise(shifts)) and shifts[-1][1] <= (
            truck.available_until_s or shifts[-1][1]
        )
        return tuple(shifts) if is_sound else None

    def first_leg(self, *, dropped):
        return super().first_leg(dropped=dropped) if self.has_links else None

    def starts_loaded(self):
        return self.has_links and super().starts_loaded()

    def pickup(self, first=None, kind=None, **fields):
        super().pickup(first, kind, **fields)
        name = self.aboard[-1]["request"]
        job, (feet, weight_kg) = self.requests[name], self.loads[-1]
        if self.stops[-2].action == "park" and "follows" in job and not self.fault():
            job["follows"] = replace(job["follows"], stay=False)
        job["trucks"] = self.sometimes(("T0",) if self.fault() else tuple({self.truck: 0, "T0": 0}))
        if len(self.aboard) > 1:
            self.shared.update(box["request"] for box in self.aboard)
        for holder in (self.truck, self.trailer):
            self.most[holder] = tuple(map(max, self.most[holder], (feet // 20, weight_kg)))
        trailer = self.trailers[self.trailer]
        if trailer.available_from_s is None and not first:
            taken = next(s for s in self.stops if s.trailer == self.trailer or s is self.stops[-1])
            if taken.action == "take_trailer" or "trailer" in fields:
                free_s = self.sometimes(taken.start_s + self.fault())
                self.trailers[self.trailer] = replace(trailer, available_from_s=free_s)

    def priced(self, request):
        def with_due(visit):
            due_s = self.sometimes((visit.latest_s or self.first_s + 80) - self.rng.randint(0, 40))
            return replace(visit, due_s=due_s, per_late_hour=self.rng.choice([None, 0, 7001]))

        return replace(
            request,
            pickup=with_due(request.pickup),
            delivery=with_due(request.delivery),
            alone=self.rng.random() < 0.5 and bool(request.id not in self.shared or self.fault()),
            outsource_cost=self.sometimes(self.rng.randint(0, 900)),
        )

    def instance(self):
        rng, plain = self.rng, super().instance()
        trailers = [
            replace(
                trailer,
                units=self.sometimes(max(self.most[trailer.id][0] - self.fault(), 1)),
                payload_kg=self.sometimes(max(self.most[trailer.id][1] - self.fault(), 0)),
            )
            for trailer in plain.trailers
        ]
        speeds = self.steps and {
            "speed_profiles": [SpeedProfile(id=f"V{n}", steps=s) for n, s in enumerate(self.steps)],
            "profile_index": [[self.index[a, b] for b in SITES] for a in SITES],
            "sites": [
                replace(site, zone=zone and Zone(profile=f"V{zone[1]}", inside_s=zone[0]))
                for site, zone in ((site, self.zones.get(site.id)) for site in plain.sites)
            ],
        }
        prices = {
            name: rng.choice([0, 333, 5003]) for name in ("per_km", "per_truck", "per_outing")
        }
        return replace(
            plain,
            trailers=rng.sample(trailers, len(trailers)),
            requests=[self.priced(r) for r in (*plain.requests, builders.request("R99", size=40))],
            costs=Costs(per_hour=rng.choice([0, 9001]), per_late_hour=4003, **prices),
            **speeds or {},
        )
