"""VROOM on the peers' model."""

import random
import time
from bisect import bisect
from datetime import timedelta
from itertools import cycle

import numpy as np
import vroom

from benchmarks.peers.model import PeerModel, Tours

# How long each exploration level takes, roughly, against level 0.
_EFFORTS = (1, 2, 4, 6, 12, 20)
_TRUCK_COST_IN_LEGS = 20
# Its sums have 32 bits, so prices are counted in coins of this many units.
_COIN = 100


def solve_with_vroom(model: PeerModel, *, time_limit_s: float, seed: int) -> Tours:
    """The best of several runs, each at the highest level that should end in half the time left.

    VROOM splits a time-out among its searches, so one run at a level too high is far worse. The
    runs shuffle the input and offer, in turn, one rig fewer than the best answer has, and all.
    """
    began_s, rng = time.monotonic(), random.Random(seed)
    rigs = list(range(len(model.rigs)))
    best = _run(model, rigs, rng, level=0, time_limit_s=time_limit_s)
    quickest_s = time.monotonic() - began_s
    for reduces in cycle((True, False)):
        left_s = began_s + time_limit_s - time.monotonic()
        if left_s < quickest_s / 2:
            break
        level = max(bisect(_EFFORTS, left_s / 2 / quickest_s) - 1, 0)
        offered = rng.sample(sorted(best), len(best) - 1) if reduces and len(best) > 1 else rigs
        tours = _run(model, offered, rng, level=level, time_limit_s=left_s)
        best = min(best, tours, key=model.rank)
    return best


def _run(
    model: PeerModel, rigs: list[int], rng: random.Random, *, level: int, time_limit_s: float
) -> Tours:
    problem = vroom.Input()
    problem.set_durations_matrix("car", model.duration_s.astype(np.uint32))
    leg_costs, fixed_cost = model.travel, _TRUCK_COST_IN_LEGS * int(model.travel.max())
    if prices := model.instance.costs:
        # It puts no price on waiting.
        leg_costs = prices.per_km * model.travel / 1000 + prices.per_hour * model.duration_s / 3600
        leg_costs, fixed_cost = leg_costs // _COIN, prices.per_outing // _COIN
    problem.set_costs_matrix("car", leg_costs.astype(np.uint32))
    costs = vroom.VehicleCosts(fixed=fixed_cost)
    payload_kg = model.instance.payload_kg
    capacity = [2] if payload_kg is None else [2, payload_kg]
    for rig in rng.sample(rigs, len(rigs)):
        home, shift = model.home(rig), vroom.TimeWindow(*model.window_s(*model.rigs[rig].hours_s))
        problem.add_vehicle(
            vroom.Vehicle(
                rig, start=home, end=home, capacity=capacity, time_window=shift, costs=costs
            )
        )
    for shipment in rng.sample(range(len(model.shipments)), len(model.shipments)):
        request = model.shipments[shipment].request
        load = vroom.Amount([request.size.units, request.weight_kg][: len(capacity)])
        problem.add_shipment(_step(model, shipment, False), _step(model, shipment, True), load)
    steps = problem.solve(level, 1, timedelta(seconds=time_limit_s)).routes
    tours: Tours = {}
    for step in steps.itertuples():
        if step.type in ("pickup", "delivery"):
            stop = int(step.id), step.type == "delivery"
            tours.setdefault(int(step.vehicle_id), []).append(stop)
    return tours


def _step(model: PeerModel, shipment: int, delivers: bool) -> vroom.ShipmentStep:
    request = model.shipments[shipment].request
    visit = request.delivery if delivers else request.pickup
    return vroom.ShipmentStep(
        shipment,
        model.instance.site_index[model.site(shipment, delivers)],
        default_service=visit.service_s,
        time_windows=[vroom.TimeWindow(*each) for each in model.windows_s(shipment, delivers)],
    )
