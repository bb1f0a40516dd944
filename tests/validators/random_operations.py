"""Tiny random cases under the rules of real operations, with every time stated.

The plan comes first. Each rule is then drawn so tightly around it that one second or one kilogram
less would break it, and now and then it is given that much less.
"""

import math
import random
from dataclasses import replace
from datetime import date

from tests import builders
from tests.validators.naive_operations import longest_drive_s, longest_duty_s, most_driven_s
from tests.validators.random_plans import DEPOTS, SITES, spoilt_routes
from ttcrp.problem import Action, CalendarSpan, Clock, DrivingLimit, Link, ReturnDepot, Route, Stop

SECOND_LEG_KINDS = {"IF": "IE", "OE": "OF"}


def random_case(seed, *, spoil=True):
    """An instance, routes and a stock rule. Without `spoil` the routes are valid."""
    rng = random.Random(seed)
    maker = Maker(rng, rng.choice([0, 0.03, 0.06]) if spoil else 0)
    routes = [maker.route(f"T{number}") for number in range(rng.choice([1, 2, 3]))]
    instance = maker.instance()
    if spoil and rng.random() < 0.3:
        routes = spoilt_routes(routes, instance, rng)
    return instance, routes, rng.choice(["limited", "limited", "unlimited"])


class Maker:
    def __init__(self, rng, chance_of_fault):
        self.rng, self.chance_of_fault = rng, chance_of_fault
        self.drives_s = {(a, b): rng.randint(1, 12) for a in SITES for b in SITES if a != b}
        self.hitch_s, self.unhitch_s = rng.randint(0, 2), rng.randint(0, 2)
        self.trucks, self.trailers, self.containers, self.requests = [], {}, [], {}
        self.starts_s = {site: [] for site in SITES}
        self.first_legs, self.tachographs, self.loads = [], [], [(1, 1)]
        self.legs, self.zone = set(), self.sometimes("Europe/Berlin")
        self.first_s = Clock(self.zone).midnight_s(date(2027, 3, 29)) - rng.randint(0, 100)

    def fault(self):
        return int(self.rng.random() < self.chance_of_fault)

    def sometimes(self, value):
        return self.rng.choice([value, None])

    def idle(self):
        idle_s = self.rng.choice([0, 0, 0, 0, 2, 5, 12])
        self.clock, self.tachograph = self.clock + idle_s, self.tachograph + "." * idle_s

    def drive(self, site):
        pauses_s = []
        for _ in range(self.drives_s.get((self.site, site), 0)):
            if self.rng.random() < 0.08:
                pause_s = self.rng.choice([2, 5, 12])
                pauses_s.append((self.clock + self.fault(), self.clock + pause_s + self.fault()))
                self.clock, self.tachograph = self.clock + pause_s, self.tachograph + "." * pause_s
            self.clock, self.tachograph = self.clock + 1, self.tachograph + "d"
        self.legs.add((self.site, site))
        self.site = site
        return tuple(pauses_s)

    def add(self, action, site, service_s=0, ready_s=0, **names):
        """Makes the next stop, and returns a window for it."""
        pauses_s, arrival_s = self.drive(site), self.clock
        self.idle()
        start_s = max(self.clock, ready_s)
        self.tachograph += "." * (start_s - self.clock) + "s" * service_s
        self.clock = start_s + service_s
        self.idle()
        times = {"arrival_s": arrival_s, "start_s": start_s, "departure_s": self.clock}
        self.stops.append(
            Stop(action=Action(action), site=site, pauses_s=pauses_s, **names, **times)
        )
        if action not in ("start", "park", "end"):
            self.starts_s[site].append(start_s)
        before, after = (self.rng.choice([0, 0, 3, 30]) for _ in range(2))
        return self.sometimes(start_s - before), self.sometimes(start_s + after)

    def route(self, name):
        rng = self.rng
        self.clock, self.site, self.stops, self.tachograph = (
            self.first_s,
            rng.choice(DEPOTS),
            [],
            "",
        )
        self.add("start", self.site)
        for _ in range(rng.choice([1, 2])):
            self.spell()
        until = self.add("end", rng.choice(DEPOTS))[1]
        ends = sorted({self.site, rng.choice(DEPOTS)})
        self.trucks.append(
            builders.truck(name, self.stops[0].site, ends, since=self.first_s, until=until)
        )
        self.tachographs.append(self.tachograph)
        return Route(truck=name, stops=tuple(self.stops))

    def spell(self):
        """From getting a trailer, in one of three ways, to returning or dropping it."""
        rng, self.aboard, self.trailer = self.rng, [], f"M{len(self.trailers)}"
        if first := self.first_leg(dropped=True):
            self.trailer = first["trailer"]
            self.pickup(first)
        else:
            is_loaded = self.starts_loaded()
            depot = "W1" if is_loaded else rng.choice(DEPOTS)
            self.trailers[self.trailer] = builders.trailer(
                self.trailer, depot, [rng.choice(DEPOTS)]
            )
            if is_loaded:
                self.pickup(kind=rng.choice(["IE", "OF"]), trailer=self.trailer)
            else:
                self.add("take_trailer", depot, self.hitch_s, trailer=self.trailer)
        left = rng.randint(1 - len(self.aboard), 2)
        while left or self.aboard:
            if left and (not self.aboard or rng.random() < 0.5):
                self.pickup(self.first_leg(dropped=False))
                left -= 1
            elif self.deliver(drop=not left and len(self.aboard) == 1 and rng.random() < 0.5):
                return
        (home,) = self.trailers[self.trailer].return_sites
        self.add("return_trailer", home, self.unhitch_s, trailer=self.trailer)

    def starts_loaded(self):
        return self.rng.random() < 0.25

    def first_leg(self, *, dropped):
        waiting = [first for first in self.first_legs if first["drop"] == dropped]
        if not waiting or self.rng.random() < 0.2:
            return None
        self.first_legs.remove(waiting[-1])
        return waiting[-1]

    def pickup(self, first=None, kind=None, **fields):
        rng, name, left_s = self.rng, f"R{len(self.requests)}", self.clock
        kind = SECOND_LEG_KINDS[first["kind"]] if first else kind or rng.choice(["IF", "OE", "IE"])
        size, line = first["size"] if first else rng.choice([20, 20, 40]), self.sometimes("X")
        site, container = builders.USUAL_SITES[kind][0] or rng.choice(DEPOTS), None
        named_site = site
        if kind == "OE":
            container, named_site = f"C{len(self.containers)}", self.sometimes(site)
            own_line = "Y" if not named_site and self.fault() else line or self.sometimes("Y")
            self.containers.append(builders.empty(container, site, size, own_line))
        is_next = first and first["stop"] is self.stops[-1]
        service_s, ready_s = rng.choice([0, 1, 5]), first["end_s"] if first else 0
        names = {"request": name, "trailer": self.trailer, "container": container}
        window = self.add("pickup", site, service_s, ready_s, **names)
        if first:
            wait_s = rng.choice([0, self.stops[-1].start_s - ready_s + self.fault()])
            stay = not first["drop"] and bool(is_next or self.fault()) and rng.random() < 0.7
            fields["follows"] = Link(request=first["id"], wait_s=wait_s, stay=stay)
        self.requests[name] = fields | {
            "id": name,
            "kind": kind,
            "size": size,
            "line": line,
            "sites": [named_site, None],
            "service_s": service_s,
            "pickup": window,
            "weight_kg": rng.randint(0, 9),
            "known_from_s": self.sometimes(left_s + self.fault()),
        }
        self.aboard.append(names)
        boxes = [self.requests[box["request"]] for box in self.aboard]
        self.loads.append([sum(box[key] for box in boxes) for key in ("size", "weight_kg")])

    def deliver(self, drop):
        names = self.aboard.pop(self.rng.randrange(len(self.aboard)))
        job = self.requests[names["request"]]
        site = job["sites"][1] = builders.USUAL_SITES[job["kind"]][1]
        if site is None:
            site = "D1" if job["line"] and not self.fault() else self.rng.choice(DEPOTS)
            job["sites"][1] = self.sometimes("D1" if site == "D1" or self.fault() else None)
        job |= {"delivery": self.add("delivery", site, job["service_s"], **names), "drop": drop}
        if job["kind"] in SECOND_LEG_KINDS:
            end_s = self.stops[-1].start_s + job["service_s"]
            self.first_legs.append(
                job | {"trailer": self.trailer, "stop": self.stops[-1], "end_s": end_s}
            )
        return drop

    def opening_hours(self, site):
        periods = []
        for start_s in sorted(set(self.starts_s[site])):
            if not periods or start_s > periods[-1][1]:
                from_s = start_s + self.fault()
                periods.append((from_s, from_s + self.rng.choice([0, 0, 4, 20])))
        return self.sometimes(tuple(periods) or None)

    def driving_limit(self):
        pause_s, counts = self.rng.choice([2, 4, 5, 7, 12, 14]), self.rng.random() < 0.5
        drive_s = max(longest_drive_s(each, pause_s, counts) for each in self.tachographs)
        drive_s = max(drive_s - self.fault(), 1)
        duty_s = max(longest_duty_s(each, pause_s, counts) for each in self.tachographs)
        duty_s = self.sometimes(max(duty_s - self.fault(), drive_s))
        return DrivingLimit(drive_s=drive_s, pause_s=pause_s, service_counts=counts, duty_s=duty_s)

    def calendar_limit(self, per):
        drive_s = max(most_driven_s(t, self.first_s, per, self.zone) for t in self.tachographs)
        return DrivingLimit(drive_s=max(drive_s - self.fault(), 1), per=per)

    def roads(self):
        """Some of those that are not driven are missing, and now and then one that is."""
        closed = [leg for leg in self.drives_s if leg not in self.legs and self.rng.random() < 0.5]
        closed += self.rng.sample(list(self.drives_s), self.fault())
        return self.drives_s | dict.fromkeys(closed, math.inf)

    def instance(self):
        feet, weight_kg = map(max, zip(*self.loads, strict=True))
        requests = [builders.request(**job) for job in self.requests.values()]
        return builders.instance(
            *self.rng.sample(requests, len(requests)),
            sites=" ".join(SITES),
            drives_s=self.roads(),
            time_zone=self.zone,
            open_s={site: self.opening_hours(site) for site in SITES},
            trucks=self.trucks,
            trailers=list(self.trailers.values()),
            containers=self.containers,
            return_depots=[ReturnDepot(site="D1"), ReturnDepot(site="D2", lines=("Y",))],
            trailer_pickup_s=self.hitch_s,
            trailer_return_s=self.unhitch_s,
            trailer_units=max(feet // 20 - self.fault(), 1),
            payload_kg=self.sometimes(max(weight_kg - self.fault(), 1)),
            driving_limits=[self.driving_limit() for _ in range(self.rng.randint(0, 3))]
            + [self.calendar_limit(per) for per in CalendarSpan if self.rng.random() < 0.25],
        )


def without_times(route, rng, chance):
    """Some stops lose their times, and the legs to and from them their pauses."""
    is_erased = [rng.random() < chance for _ in route.stops]
    is_erased[0] = is_erased[1]
    stops = list(route.stops)
    for number, stop in enumerate(stops):
        if is_erased[number]:
            stop = replace(stop, arrival_s=None, start_s=None, departure_s=None)
        if any(is_erased[max(number - 1, 0) : number + 1]):
            stop = replace(stop, pauses_s=())
        stops[number] = stop
    return replace(route, stops=tuple(stops))
