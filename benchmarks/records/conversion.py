"""Pickup and delivery as a special case of our problem.

Each vehicle is a truck and a trailer at the depot, each request a 20ft box with a weight, and the
capacity a payload. The trailers have room for every box. Sites are named by their nodes' numbers.
"""

import numpy as np
from numpy.typing import NDArray

from benchmarks.records.files import Problem, Tours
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
    Trailer,
    Truck,
    Visit,
)

_DEPOT = "0"
# With this scale, and rounding to the nearest, every record stays feasible. With 100 some do not.
_EUCLIDEAN_SCALE = 1000


def scale(problem: Problem) -> int:
    """How many of our seconds, and metres, stand for one of the problem's units."""
    return _EUCLIDEAN_SCALE if problem.minutes is None else 60


def scaled_matrix(problem: Problem) -> NDArray[np.int64]:
    if problem.minutes is not None:
        return np.array(problem.minutes, dtype=np.int64) * scale(problem)
    points = np.array([complex(node.x, node.y) for node in problem.nodes])
    return np.rint(abs(points[:, None] - points) * scale(problem)).astype(np.int64)


def scaled_visit(problem: Problem, number: int) -> Visit:
    node, unit_s = problem.nodes[number], scale(problem)
    return Visit(
        site=str(number),
        earliest_s=node.earliest * unit_s,
        latest_s=node.latest * unit_s,
        service_s=node.service * unit_s,
    )


def to_instance(problem: Problem) -> Instance:
    matrix, hours = scaled_matrix(problem).tolist(), scaled_visit(problem, 0)
    fleet = range(problem.vehicles)
    return Instance(
        name=problem.name,
        sites=[Site(id=_DEPOT, kind=SiteKind.DEPOT)]
        + [
            Site(id=str(number), kind=SiteKind.PORT if node.delivery else SiteKind.WAREHOUSE)
            for number, node in enumerate(problem.nodes[1:], start=1)
        ],
        distance_m=matrix,
        duration_s=matrix,
        trucks=[
            Truck(
                id=f"T{number}",
                start_site=_DEPOT,
                end_sites=(_DEPOT,),
                available_from_s=hours.earliest_s,
                available_until_s=hours.latest_s,
            )
            for number in fleet
        ],
        trailers=[Trailer(id=f"M{n}", depot=_DEPOT, return_sites=(_DEPOT,)) for n in fleet],
        containers=(),
        return_depots=(),
        requests=[
            Request(
                id=f"R{pickup}",
                kind=RequestKind.INBOUND_FULL,
                size=Size.FT20,
                pickup=scaled_visit(problem, pickup),
                delivery=scaled_visit(problem, delivery),
                weight_kg=problem.nodes[pickup].demand,
            )
            for pickup, delivery in problem.pairs
        ],
        trailer_units=len(problem.pairs),
        payload_kg=problem.capacity,
    )


def to_solution(problem: Problem, tours: Tours) -> Solution:
    def stop(number: int) -> Stop:
        pickup = problem.nodes[number].pickup
        action = Action.DELIVERY if pickup else Action.PICKUP
        return Stop(action=action, site=str(number), request=f"R{pickup or number}")

    take = Stop(action=Action.TAKE_TRAILER, site=_DEPOT)
    leave = Stop(action=Action.RETURN_TRAILER, site=_DEPOT)
    return Solution(
        routes=tuple(
            Route(truck=f"T{number}", stops=(take, *map(stop, tour), leave))
            for number, tour in enumerate(tours)
        )
    )


def to_tours(solution: Solution) -> Tours:
    """A call at the depot to change trailers is left out, so the tours must be checked again."""
    return [[int(stop.site) for stop in route.stops if stop.request] for route in solution.routes]
