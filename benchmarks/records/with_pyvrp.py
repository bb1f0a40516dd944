"""PyVRP on a pickup and delivery problem, with one type of vehicle and every request required."""

import time
import warnings

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning

from ttcrp.formats.plain.pdptw import Problem, Tours

_VEHICLE_COST_IN_LEGS = 20
_SHARE_OF_TIME_A_FLEET = 0.15
_SHARE_OF_TIME_FOR_FLEETS = 0.6


def search(problem: Problem, *, time_limit_s: float, seed: int) -> Tours:
    """A fixed cost alone seldom makes PyVRP give up a vehicle, so its fleet is cut down for it.

    While that succeeds, the shortest tour is taken away. The time left improves the best.
    """
    began_s, data = time.monotonic(), _problem_data(problem)

    def run(vehicles: int, start: Tours, share: float) -> Tours:
        until_s = min(time.monotonic() + share * time_limit_s, began_s + time_limit_s)
        fleet = data.vehicle_type(0).replace(num_available=vehicles)
        return _run(problem, data.replace(vehicle_types=[fleet]), start, until_s, seed)

    best = run(problem.vehicles, [], _SHARE_OF_TIME_A_FLEET)
    while len(best) > 1 and time.monotonic() < began_s + _SHARE_OF_TIME_FOR_FLEETS * time_limit_s:
        if not (tours := run(len(best) - 1, sorted(best, key=len)[1:], _SHARE_OF_TIME_A_FLEET)):
            break
        best = tours
    return run(len(best) or problem.vehicles, best, 1) or best


def _run(
    problem: Problem, data: pyvrp.ProblemData, start: Tours, until_s: float, seed: int
) -> Tours:
    """No tours if it finds nothing feasible."""
    pairs, kinds = problem.pairs, (pyvrp.ActivityType.PICKUP, pyvrp.ActivityType.DELIVERY)
    activities = {
        node: pyvrp.Activity(kind, index)
        for index, pair in enumerate(pairs)
        for kind, node in zip(kinds, pair, strict=True)
    }
    routes = [pyvrp.Route(data, [activities[node] for node in tour], 0) for tour in start]
    with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
        result = pyvrp.solve(
            data,
            lambda cost: time.monotonic() > until_s,
            seed,
            collect_stats=False,
            initial_solution=pyvrp.Solution(data, routes) if routes else None,
        )
    return [
        [pairs[stop.idx][stop.is_delivery()] for stop in route if stop.is_shipment()]
        for route in (result.best.routes() if result.is_feasible() else [])
    ]


def _problem_data(problem: Problem) -> pyvrp.ProblemData:
    """Loads are scaled like times, because one range of penalties serves both."""
    matrix, hours = np.array(problem.scaled_matrix()), problem.scaled_visit(0)

    def times_s(node: int) -> tuple[int, int, int]:
        visit = problem.scaled_visit(node)
        return visit.earliest_s, visit.latest_s, visit.service_s

    fleet = pyvrp.VehicleType(
        num_available=problem.vehicles,
        capacity=[problem.capacity * problem.scale],
        fixed_cost=_VEHICLE_COST_IN_LEGS * int(matrix.max()),
        tw_early=hours.earliest_s,
        tw_late=hours.latest_s,
    )
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(node.x, node.y) for node in problem.nodes],
        clients=[],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[fleet],
        distance_matrices=[matrix],
        duration_matrices=[matrix],
        shipments=[
            pyvrp.Shipment(
                pickup,
                delivery,
                *times_s(pickup),
                *times_s(delivery),
                amount=[problem.nodes[pickup].demand * problem.scale],
            )
            for pickup, delivery in problem.pairs
        ],
    )
