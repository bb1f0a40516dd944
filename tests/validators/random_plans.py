"""Tiny random cases. The instance is built tightly around a valid plan, on so few sites that
requests look alike; then one or the other may be spoilt."""

import random
from dataclasses import replace

from tests import builders
from ttcrp.problem import Action, ReturnDepot, Route, Size, Stop

SITES = ["D1", "D2", "P1", "W1"]
DEPOTS = SITES[:2]
TIMES = ("arrival_s", "start_s", "departure_s")


def random_case(seed):
    """An instance, routes with every site and id, and a stock rule."""
    rng = random.Random(seed)
    maker = Maker(rng)
    routes = [maker.route(f"T{number}") for number in range(rng.choice([1, 1, 2]))]
    instance = maker.instance()
    kept = rng.choice([0, 0.3, 1])
    routes = [erased(route, rng, dict.fromkeys(TIMES, 1 - kept)) for route in routes]
    for _ in range(rng.choice([0, 1, 1, 2])):
        if rng.random() < 0.5:
            instance = spoilt_instance(instance, rng)
        else:
            routes = spoilt_routes(routes, instance, rng)
    return instance, routes, rng.choice(["limited", "limited", "unlimited"])


def erased(route, rng, chances):
    stops = (
        replace(stop, **{name: None for name, chance in chances.items() if rng.random() < chance})
        for stop in route.stops
    )
    return replace(route, stops=tuple(stops))


class Maker:
    def __init__(self, rng):
        self.rng = rng
        self.drives_s = {(a, b): rng.randint(1, 9) for a in SITES for b in SITES if a != b}
        self.kinds = rng.sample(["IF", "OF", "IE", "OE", "OE"], rng.choice([1, 2]))
        self.trucks, self.trailers, self.containers, self.requests = [], [], [], []
        self.hitch_s, self.unhitch_s = rng.randint(0, 2), rng.randint(0, 2)

    def add(self, action, site, service_s=0, **names):
        arrival_s = self.clock + self.drives_s.get((self.site, site), 0)
        start_s = arrival_s + self.rng.choice([0, 0, 0, 3])
        self.clock, self.site = start_s + service_s, site
        times = dict(zip(TIMES, (arrival_s, start_s, self.clock), strict=True))
        self.stops.append(Stop(action=Action(action), site=site, **names, **times))
        slack = [0, 1, 8, 30, None]
        before, after = self.rng.choice(slack), self.rng.choice(slack)
        return tuple(None if gap is None else start_s + gap for gap in (before and -before, after))

    def route(self, name):
        rng = self.rng
        self.clock, self.site, self.stops = 100, rng.choice(DEPOTS), []
        self.add("start", self.site)
        for _ in range(rng.choice([1, 1, 2])):
            self.spell()
        until = self.add("end", rng.choice(DEPOTS))[1]
        ends = {self.site, rng.choice(DEPOTS)}
        self.trucks.append(
            builders.truck(name, self.stops[0].site, sorted(ends), since=100, until=until)
        )
        return Route(truck=name, stops=tuple(self.stops))

    def spell(self):
        rng, name = self.rng, f"M{len(self.trailers)}"
        depot, home = rng.choice(DEPOTS), rng.choice(DEPOTS)
        self.trailers.append(builders.trailer(name, depot, sorted({home, rng.choice(DEPOTS)})))
        self.add("take_trailer", depot, self.hitch_s, trailer=name)
        aboard, left, dropped = [], min(rng.randint(1, 3), 4 - len(self.requests)), False
        while left or aboard:
            if (
                left
                and sum(job["size"] for job in aboard) < 40
                and (not aboard or rng.random() < 0.6)
            ):
                aboard.append(self.pickup(name, 20 if aboard else rng.choice([20, 20, 40])))
                left -= 1
            else:
                job = aboard.pop(rng.randrange(len(aboard)))
                dropped = not left and not aboard and rng.random() < 0.3
                self.deliver(name, job, dropped)
        if not dropped:
            self.add("return_trailer", home, self.unhitch_s, trailer=name)

    def pickup(self, trailer, size):
        rng = self.rng
        job = {"id": f"R{len(self.requests)}", "kind": rng.choice(self.kinds), "size": size}
        job |= {"service_s": rng.choice([1, 1, 3]), "index": len(self.requests), "container": None}
        self.requests.append(None)
        site = builders.USUAL_SITES[job["kind"]][0] or rng.choice(DEPOTS)
        if job["kind"] == "OE":
            job["container"] = f"C{len(self.containers)}"
            self.containers.append(builders.empty(job["container"], site, size))
        names = {"request": job["id"], "trailer": trailer, "container": job["container"]}
        return job | {"pickup": self.add("pickup", site, job["service_s"], **names)}

    def deliver(self, trailer, job, drop):
        site = builders.USUAL_SITES[job["kind"]][1] or ("D1" if job["size"] == 40 else "D2")
        index, container = job.pop("index"), job.pop("container")
        names = {"request": job["id"], "trailer": trailer, "container": container}
        window = self.add("delivery", site, job["service_s"], **names)
        self.requests[index] = builders.request(**job, delivery=window, drop=drop)

    def instance(self):
        rng = self.rng
        spare = replace(rng.choice(self.requests), id="R9", size=rng.choice(list(Size)))
        lists = {
            "requests": self.requests + [spare] * rng.randint(0, 1),
            "trailers": self.trailers + [builders.trailer("M9")] * rng.randint(0, 1),
            "containers": self.containers + [builders.empty("C9")] * rng.randint(0, 1),
        }
        return builders.instance(
            sites=" ".join(SITES),
            drives_s=self.drives_s,
            trucks=self.trucks,
            return_depots=[ReturnDepot(site="D1"), ReturnDepot(site="D2", sizes=(Size.FT20,))],
            trailer_pickup_s=self.hitch_s,
            trailer_return_s=self.unhitch_s,
            **{name: rng.sample(things, len(things)) for name, things in lists.items()},
        )


def spoilt_instance(instance, rng):
    field = rng.choice(["requests"] * 4 + ["trailers"] + ["containers"] * bool(instance.containers))
    things = list(getattr(instance, field))
    index = rng.randrange(len(things))
    thing, depot = things[index], rng.choice(DEPOTS)
    if field == "trailers":
        change = rng.choice([{"depot": depot}, {"return_sites": (depot,)}])
    elif field == "containers":
        change = rng.choice([{"depot": depot}, {"size": Size(60 - thing.size)}])
    else:
        end, opens_s = rng.choice(["pickup", "delivery"]), rng.randint(100, 150)
        visit = getattr(thing, end)
        moved = replace(visit, earliest_s=opens_s, latest_s=opens_s + rng.choice([3, 30]))
        slower = replace(visit, service_s=visit.service_s + 1)
        flips = [{"size": Size(60 - thing.size)}, {"drop_trailer": not thing.drop_trailer}]
        change = rng.choice([*flips, {end: moved}, {end: moved}, {end: slower}])
    things[index] = replace(thing, **change)
    return replace(instance, **{field: things})


def spoilt_routes(routes, instance, rng):
    lists = [list(route.stops) for route in routes]
    stops = rng.choice(lists)
    if len(stops) < 4:
        return routes
    index, other = rng.randrange(1, len(stops) - 1), rng.choice(lists)
    stop, how = stops[index], rng.choice(["delete", "move", "copy", "site", "time", "id", "id"])
    if how in ("delete", "move"):
        del stops[index]
    if how in ("move", "copy"):
        other.insert(rng.randrange(1, len(other)), stop)
    elif how == "site":
        stops[index] = replace(stop, site=rng.choice(SITES))
    elif how == "time" and getattr(stop, name := rng.choice(TIMES)):
        stops[index] = replace(stop, **{name: getattr(stop, name) + rng.choice([-1, 1])})
    elif how == "id" and getattr(stop, name := rng.choice(["request", "trailer", "container"])):
        stops[index] = replace(stop, **{name: rng.choice(getattr(instance, name + "s")).id})
    return [replace(route, stops=tuple(s)) for route, s in zip(routes, lists, strict=True)]
