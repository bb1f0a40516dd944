"""The instances and their optimal solutions, which we do not ship, and the same in our terms.

Each customer is a request from the depot, each vehicle a truck and a trailer with room for all of
them, and a second of an outing costs 1.
"""

import gzip
import json
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from benchmarks.published import outside_folder
from ttcrp.formats.plain.pdptw import depot_fleet
from ttcrp.problem import (
    Action,
    Instance,
    Request,
    RequestKind,
    Route,
    Site,
    SiteKind,
    Size,
    Solution,
    Stop,
    Visit,
)
from ttcrp.problem.parts import Costs, SpeedProfile

Tours = list[list[int]]
"""For each vehicle that is used, the customers that it visits."""

SCALE = 1000
"""Our seconds to one of their units of time."""
# Their speeds are sixths, so with a speed of 1 at 60% all are whole percentages.
_PERCENT = 60
_DEPOT = "0"


class Problem(NamedTuple):
    """As published, but that node 0 is also the depot at which tours end."""

    name: str
    vehicles: int
    capacity: int
    demands: list[int]
    services: list[float]
    windows: list[tuple[float, float]]
    distances: list[list[float]]
    classes: list[list[int]]
    periods: list[tuple[float, float]]
    speeds: list[list[float]]  # by class and period


class Optimum(NamedTuple):
    duration: float
    tours: Tours
    departures: list[float]


def read_optima() -> dict[str, Optimum]:
    folder = outside_folder("time-dependent")
    return {
        each["instance_name"]: Optimum(
            each["value"],
            [route["path"][1:-1] for route in each["routes"]],
            [route["t0"] for route in each["routes"]],
        )
        for each in json.loads((folder / "solutions.json").read_bytes())
    }


def read_problem(name: str) -> Problem:
    path = outside_folder("time-dependent") / f"{name}.json.gz"
    data = json.loads(gzip.decompress(path.read_bytes()))

    def closed(matrix: list[list[Any]]) -> list[list[Any]]:
        return [[row[-1], *row[1:-1]] for row in matrix[:-1]]

    return Problem(
        name=name,
        vehicles=data["vehicle_count"],
        capacity=data["capacity"],
        demands=data["demands"][:-1],
        services=data["service_times"][:-1],
        windows=data["time_windows"][:-1],
        distances=closed(data["distances"]),
        classes=closed(data["clusters"]),
        periods=data["speed_zones"],
        speeds=[[round(6 * speed) / 6 for speed in row] for row in data["cluster_speeds"]],
    )


def to_instance(problem: Problem) -> Instance:
    nodes = range(len(problem.demands))
    windows_s = [(round(SCALE * opens), round(SCALE * closes)) for opens, closes in problem.windows]
    trucks, trailers = depot_fleet(problem.vehicles, *windows_s[0])
    steps_s = [round(SCALE * begins) for begins, _ in problem.periods]
    matrix: Any = np.rint(np.array(problem.distances) * SCALE * _PERCENT / 100).astype(int)
    return Instance(
        name=problem.name,
        sites=tuple(Site(id=str(n), kind=SiteKind("warehouse" if n else "depot")) for n in nodes),
        distance_m=matrix,
        duration_s=matrix,
        trucks=trucks,
        trailers=trailers,
        containers=(),
        return_depots=(),
        requests=tuple(
            Request(
                id=f"R{node}",
                kind=RequestKind.INBOUND_FULL,
                size=Size.FT20,
                pickup=Visit(site=_DEPOT),
                delivery=Visit(
                    site=str(node),
                    earliest_s=windows_s[node][0],
                    latest_s=windows_s[node][1],
                    service_s=round(SCALE * problem.services[node]),
                ),
                weight_kg=problem.demands[node],
            )
            for node in nodes[1:]
        ),
        trailer_units=len(nodes),
        payload_kg=problem.capacity,
        costs=Costs(per_hour=3600),
        speed_profiles=tuple(
            SpeedProfile(
                id=str(number),
                steps=tuple(zip(steps_s, (round(_PERCENT * s) for s in speeds), strict=True)),
            )
            for number, speeds in enumerate(problem.speeds)
        ),
        profile_index=tuple(map(tuple, problem.classes)),
    )


def to_solution(tours: Tours, departures_s: list[int]) -> Solution:
    return Solution(
        routes=tuple(
            Route(
                truck=f"T{number}",
                stops=(
                    Stop(action=Action.START, site=_DEPOT, departure_s=leaves_s),
                    Stop(action=Action.TAKE_TRAILER, site=_DEPOT, trailer=f"M{number}"),
                    *(Stop(action=Action.PICKUP, request=f"R{node}") for node in tour),
                    *(Stop(action=Action.DELIVERY, request=f"R{node}") for node in tour),
                    Stop(action=Action.RETURN_TRAILER, site=_DEPOT),
                ),
            )
            for number, (tour, leaves_s) in enumerate(zip(tours, departures_s, strict=True))
        )
    )


def to_tours(solution: Solution) -> Tours:
    """Each call at the depot begins another tour."""
    nodes = [int(str(stop.site)) for route in solution.routes for stop in route.stops]
    return [list(tour) for is_away, tour in groupby(nodes, key=bool) if is_away]
