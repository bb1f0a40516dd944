"""VROOM on a pickup and delivery problem."""

import random
import time
from bisect import bisect
from datetime import timedelta
from itertools import cycle

import numpy as np
import vroom

from benchmarks.records.scoring import travel
from ttcrp.formats.plain.pdptw import Problem, Tours

# How long each exploration level takes, roughly, against level 0.
_EFFORTS = (1, 2, 4, 6, 12, 20)
_VEHICLE_COST_IN_LEGS = 20


def search(problem: Problem, *, time_limit_s: float, seed: int) -> Tours:
    """The best of several runs, each at the highest level that should end in half the time left.

    The runs shuffle the input and offer, in turn, one vehicle fewer than the best has, and all.
    """
    began_s, rng = time.monotonic(), random.Random(seed)

    def rank(tours: Tours) -> tuple[int, int, float]:
        return -sum(map(len, tours)), len(tours), travel(problem, tours)

    best = _run(problem, problem.vehicles, rng, 0, time_limit_s)
    quickest_s = time.monotonic() - began_s
    for reduces in cycle((False, True)):
        if (left_s := began_s + time_limit_s - time.monotonic()) < quickest_s / 2:
            break
        level = max(bisect(_EFFORTS, left_s / 2 / quickest_s) - 1, 0)
        vehicles = len(best) - 1 if reduces and len(best) > 1 else problem.vehicles
        best = min(best, _run(problem, vehicles, rng, level, left_s), key=rank)
    return best


def _run(problem: Problem, vehicles: int, rng: random.Random, level: int, limit_s: float) -> Tours:
    def window(node: int) -> vroom.TimeWindow:
        visit = problem.scaled_visit(node)
        return vroom.TimeWindow(visit.earliest_s, visit.latest_s)

    def step(node: int) -> vroom.ShipmentStep:
        service_s = problem.scaled_visit(node).service_s
        return vroom.ShipmentStep(
            node, node, default_service=service_s, time_windows=[window(node)]
        )

    matrix, model = np.array(problem.scaled_matrix(), np.uint32), vroom.Input()
    model.set_durations_matrix("car", matrix)
    costs = vroom.VehicleCosts(fixed=_VEHICLE_COST_IN_LEGS * int(matrix.max()))
    alike = {"capacity": [problem.capacity], "time_window": window(0), "costs": costs}
    model.add_vehicle([vroom.Vehicle(number, 0, 0, **alike) for number in range(vehicles)])
    for pickup, delivery in rng.sample(problem.pairs, len(problem.pairs)):
        model.add_shipment(
            step(pickup), step(delivery), vroom.Amount([problem.nodes[pickup].demand])
        )
    steps = model.solve(level, 1, timedelta(seconds=limit_s)).routes
    visits = steps[steps["type"].isin(["pickup", "delivery"])]
    return [list(map(int, tour["id"])) for _, tour in visits.groupby("vehicle_id")]
