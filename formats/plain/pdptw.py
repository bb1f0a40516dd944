"""Li and Lim's and Sartori and Buriol's pickup and delivery files, as a case of our problem.

Each vehicle is a truck and a trailer at the depot, each request a 20ft box with a weight, and the
capacity a payload. The trailers have room for every box. Sites are named by their nodes' numbers.
"""

import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from ttcrp.formats.matrices import SharedNumbers
from ttcrp.formats.plain.solutions import figure_named
from ttcrp.problem import (
    Action,
    InputError,
    Instance,
    Matrix,
    Request,
    RequestKind,
    Route,
    Site,
    SiteKind,
    Size,
    Solution,
    Stop,
    Trailer,
    TravelMeasure,
    Truck,
    Visit,
)
from ttcrp.problem.features import WORKING_DAY_FEATURES
from ttcrp.problem.limits import MAX_SITES, MAX_TRUCKS, MIB, check_count
from ttcrp.problem.spelling import quoted

Tours = list[list[int]]
"""For each vehicle that is used, the numbers of the nodes that it visits, without the depot."""

_DEPOT = "0"
# With this scale, and rounding to the nearest, every record stays feasible. With 100 some do not.
_EUCLIDEAN_SCALE = 1000
_MINUTE_S = 60
_LI_AND_LIM = re.compile(rb"\s*\d+[ \t]+\d+[ \t]+[\d.]+\s*\n\s*0(?:[ \t]+[-\d.]+){8}\s")
_SARTORI_AND_BURIOL = re.compile(rb"(?m)^\s*NODES\s*$")


class Node(NamedTuple):
    """Node 0 is the depot. A pickup names its `delivery`, and a delivery its `pickup`."""

    x: float
    y: float
    demand: int
    earliest: int
    latest: int
    service: int
    pickup: int
    delivery: int


@dataclass(frozen=True, kw_only=True)
class Problem:
    """As published. Without a matrix of `minutes`, time and distance are both Euclidean."""

    name: str
    vehicles: int
    capacity: int
    nodes: list[Node]
    minutes: Matrix | None = None

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The pickup and the delivery of each request."""
        return [(number, node.delivery) for number, node in enumerate(self.nodes) if node.delivery]

    @property
    def scale(self) -> int:
        """How many of our seconds, and metres, stand for one of its units."""
        return _EUCLIDEAN_SCALE if self.minutes is None else _MINUTE_S

    def scaled_matrix(self) -> Matrix:
        points, shared, scale = [node[:2] for node in self.nodes], SharedNumbers(), self.scale
        rows = self.minutes or ([math.dist(a, b) for b in points] for a in points)
        return tuple(shared.row([round(entry * scale) for entry in row]) for row in rows)

    def scaled_visit(self, number: int) -> Visit:
        node = self.nodes[number]
        return Visit(
            site=str(number),
            earliest_s=node.earliest * self.scale,
            latest_s=node.latest * self.scale,
            service_s=node.service * self.scale,
        )


def recognises(text: bytes) -> bool:
    return bool(_LI_AND_LIM.match(text[:4096]) or _SARTORI_AND_BURIOL.search(text[:4096]))


def parse_problem(text: bytes, name: str) -> Problem:
    header: dict[str, str] = {}
    nodes: list[Node] = []
    minutes: list[tuple[int, ...]] | None = None
    shared = SharedNumbers()
    for place, words in _rows(text):
        try:
            if words == ["EDGES"]:
                minutes = []
            elif not words[0][0].isdigit() and len(header) < 100:
                key, _, value = " ".join(words).partition(":")
                header[key.strip()] = value.strip()
            elif not header:
                header["VEHICLES"], header["CAPACITY"], _ = words
            elif minutes is not None and len(words) == len(nodes):
                minutes.append(shared.row(list(map(int, words))))
            elif minutes is None and int(words[0]) == len(nodes):
                _, x, y, *rest = words
                nodes.append(Node(_coordinate(x), _coordinate(y), *map(int, rest)))
            else:
                raise ValueError
        except (ValueError, TypeError):
            row = f"node {len(nodes)}" if minutes is None else f"a row of {len(nodes)} times"
            problem = f"{quoted(' '.join(words))} is not {row}"
            raise InputError(problem, place=place, mend="Correct the line.") from None
        check_count(max(len(nodes), len(minutes or ())), MAX_SITES, "nodes")
    if not nodes or ("NODES" in header and len(minutes or ()) != len(nodes)):
        raise InputError("nodes or rows of EDGES are missing", mend="The file may be cut short.")
    _check_pairs(nodes)
    return Problem(
        name=name,
        # Sartori and Buriol's fleet has no limit, and one vehicle for each request is enough.
        vehicles=_stated({"VEHICLES": str(len(nodes) // 2)} | header, "VEHICLES"),
        capacity=_stated(header, "CAPACITY"),
        nodes=nodes,
        minutes=None if minutes is None else tuple(minutes),
    )


def _rows(text: bytes) -> Iterator[tuple[str, list[str]]]:
    stream = io.BytesIO(text)
    for number, line in enumerate(iter(lambda: stream.readline(MIB), b""), start=1):
        check_count(number, 10 * MAX_SITES, "lines")
        if words := line.decode(errors="replace").split():
            yield f"line {number}", words


def _coordinate(word: str) -> float:
    if not abs(value := float(word)) < 10**9:
        raise ValueError
    return value


def _stated(header: Mapping[str, str], key: str) -> int:
    if not re.fullmatch(r"\d{1,9}", header.get(key, "")):
        raise InputError(f"{key} is missing, or not a whole number", mend="Correct the header.")
    return int(header[key])


def _check_pairs(nodes: Sequence[Node]) -> None:
    for number, node in enumerate(nodes[1:], start=1):
        partner = node.pickup or node.delivery
        mirror = (-node.demand, 0, number) if node.pickup else (-node.demand, number, 0)
        if not (
            0 < partner < len(nodes) and (nodes[partner].demand, *nodes[partner][-2:]) == mirror
        ):
            problem = f"node {number} and its partner, node {partner}, do not make a pair"
            raise InputError(problem, mend="Correct them. The file may be cut short.")


def depot_fleet(
    vehicles: int, from_s: int, until_s: int | None
) -> tuple[tuple[Truck, ...], tuple[Trailer, ...]]:
    """Each vehicle is a truck and a trailer at the one depot."""
    truck = Truck(
        id="",
        start_site=_DEPOT,
        end_sites=(_DEPOT,),
        available_from_s=from_s,
        available_until_s=until_s,
    )
    return (
        tuple(replace(truck, id=f"T{n}") for n in range(vehicles)),
        tuple(Trailer(id=f"M{n}", depot=_DEPOT, return_sites=(_DEPOT,)) for n in range(vehicles)),
    )


def to_instance(problem: Problem) -> Instance:
    check_count(problem.vehicles, MAX_TRUCKS, "vehicles")
    matrix, hours = problem.scaled_matrix(), problem.scaled_visit(0)
    trucks, trailers = depot_fleet(problem.vehicles, hours.earliest_s or 0, hours.latest_s)
    is_on_roads = problem.minutes is not None
    return Instance(
        name=problem.name,
        sites=tuple(
            Site(
                id=str(number),
                kind=SiteKind("port" if node.delivery else "warehouse" if number else "depot"),
                lat=node.x if is_on_roads else None,
                lon=node.y if is_on_roads else None,
            )
            for number, node in enumerate(problem.nodes)
        ),
        distance_m=matrix,
        duration_s=matrix,
        trucks=trucks,
        trailers=trailers,
        containers=(),
        return_depots=(),
        requests=tuple(
            Request(
                id=f"R{pickup}",
                kind=RequestKind.INBOUND_FULL,
                size=Size.FT20,
                pickup=problem.scaled_visit(pickup),
                delivery=problem.scaled_visit(delivery),
                weight_kg=problem.nodes[pickup].demand,
            )
            for pickup, delivery in problem.pairs
        ),
        travel_measure=TravelMeasure.TIME if is_on_roads else TravelMeasure.DISTANCE,
        trailer_units=max(len(problem.pairs), 1),
        payload_kg=problem.capacity,
    )


def is_pdptw(instance: Instance) -> bool:
    """Whether `to_instance` made it, in whichever format it was kept since."""
    count = len(instance.requests)
    return (
        instance.site_index.keys() == set(map(str, range(2 * count + 1)))
        and not instance.features & WORKING_DAY_FEATURES  # which their files cannot state
        and [truck.id for truck in instance.trucks[:1]] == ["T0"]
        and all(request.id == f"R{request.pickup.site}" for request in instance.requests)
    )


def to_routes(instance: Instance, tours: Tours) -> tuple[Route, ...]:
    stops = {
        visit.site: Stop(action=action, site=visit.site, request=request.id)
        for request in instance.requests
        for action, visit in ((Action.PICKUP, request.pickup), (Action.DELIVERY, request.delivery))
    }
    return tuple(
        Route(
            truck=f"T{number}",
            stops=(
                Stop(action=Action.TAKE_TRAILER, site=_DEPOT, trailer=f"M{number}"),
                *(
                    stops.get(str(n)) or Stop(action=Action.PICKUP, request=f"#{n}")
                    for n in tour
                    if n
                ),
                Stop(action=Action.RETURN_TRAILER, site=_DEPOT),
            ),
        )
        for number, tour in enumerate(tours)
    )


def in_our_units(
    figures: Mapping[str, str], routes: Sequence[Route], instance: Instance
) -> dict[str, str]:
    """The figures of a file of tours, with its cost scaled, and freed of our rounding of legs."""
    scale = _MINUTE_S if instance.travel_measure is TravelMeasure.TIME else _EUCLIDEAN_SCALE
    visited = ([instance.site_index.get(s.site or "", 0) for s in route.stops] for route in routes)
    legs = [instance.travel[a][b] for sites in visited for a, b in pairwise(sites)]
    scaled = dict(figures)
    for key, value in figures.items():
        if figure_named(key) in ("cost", "travel", "distance_m") and re.fullmatch(
            r"\d{1,15}(\.\d*)?", value
        ):
            cost = round(float(value) * scale)
            slack = scale / 200 + (len(legs) / 2 if scale == _EUCLIDEAN_SCALE else 0)
            scaled[key] = str(sum(legs) if abs(cost - sum(legs)) <= slack else cost)
    return scaled


def to_tours(solution: Solution) -> Tours:
    """A call at the depot, to change trailers or to park, is left out."""
    stops = [[stop for stop in route.stops if stop.request] for route in solution.routes]
    if not all((stop.site or "").isdecimal() for its in stops for stop in its):
        mend = "Write the `solution` of a valid verdict, which has everything filled in."
        raise InputError("a tour cannot hold a stop with no site", mend=mend)
    return [[int(stop.site or 0) for stop in its] for its in stops if its]


def solution_text(name: str, tours: Tours) -> str:
    """As the keepers of the records want it: their checkers skip five lines, and read the rest."""
    header = (f"Instance name : {name}", "Authors : ttcrp", f"Date : {date.today()}")
    routes = (f"Route {n} : {' '.join(map(str, tour))}" for n, tour in enumerate(tours, start=1))
    return "\n".join([*header, "Reference : found with ttcrp", "Solution", *routes, ""])
