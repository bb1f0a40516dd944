"""PyVRP on the peers' model."""

import math
import time
import warnings
from collections.abc import Iterable

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning

from benchmarks.peers.model import PRICED_SHIFTS, PeerModel, Tours
from ttcrp.problem.features import DESCRIPTIVE_FEATURES, require_support

# Costs are in units of the longest leg, so that they suit metres and seconds alike.
_TRUCK_COST = 20
_PRIZE = 100
_MAX_PENALTY = 0.1
# One penalty range serves load and lateness, so a unit of load must weigh like hours.
_LOAD_SCALE = 10_000
_SOLUTIONS_BETWEEN_UPDATES = 50
_NEIGHBOURS = 200
_SHARE_OF_TIME_A_FLEET = 0.1
_SHARE_OF_TIME_FOR_FLEETS = 0.7


def solve_with_pyvrp(model: PeerModel, *, time_limit_s: float, seed: int) -> Tours:
    """A fixed cost alone seldom makes PyVRP give up a vehicle, so its fleet is cut down for it.

    While that succeeds, the shortest tour's rig is taken away. The time left improves the best.
    With prices its objective is ours, and one run has all the time.
    """
    features, supported = model.instance.features, DESCRIPTIVE_FEATURES | PRICED_SHIFTS
    require_support(features, supported, by="our model for PyVRP", mend="Use VROOM.")
    began_s = time.monotonic()

    def run(rigs: Iterable[int], start: Tours, until_s: float) -> Tours:
        return _run(model, sorted(rigs), start, min(until_s, began_s + time_limit_s), seed)

    if model.instance.costs:
        return run(range(len(model.rigs)), {}, math.inf)
    slice_s = _SHARE_OF_TIME_A_FLEET * time_limit_s
    best = run(range(len(model.rigs)), {}, began_s + slice_s)
    while len(best) > 1 and time.monotonic() < began_s + _SHARE_OF_TIME_FOR_FLEETS * time_limit_s:
        kept = dict(sorted(best.items(), key=lambda item: len(item[1]))[1:])
        tours = run(kept, kept, time.monotonic() + slice_s)
        if model.rank(tours) >= model.rank(best):
            break
        best = tours
    serves_all = -model.rank(best)[0] == 2 * len(model.shipments)
    last = run(best if best and serves_all else range(len(model.rigs)), best, math.inf)
    return min(best, last, key=model.rank)


def _run(model: PeerModel, rigs: list[int], start: Tours, until_s: float, seed: int) -> Tours:
    data = _problem_data(model, rigs)
    kinds = pyvrp.ActivityType.PICKUP, pyvrp.ActivityType.DELIVERY
    routes = [
        pyvrp.Route(data, [pyvrp.Activity(kinds[end], n) for n, end in tour], rigs.index(rig))
        for rig, tour in start.items()
    ]
    params = pyvrp.SolveParams(
        penalty=pyvrp.PenaltyParams(
            solutions_between_updates=_SOLUTIONS_BETWEEN_UPDATES,
            max_penalty=_MAX_PENALTY * int(model.travel.max()),
        ),
        neighbourhood=pyvrp.search.NeighbourhoodParams(num_neighbours=_NEIGHBOURS),
    )

    def stop(cost: float) -> bool:
        return time.monotonic() > until_s

    with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
        initial = pyvrp.Solution(data, routes) if routes else None
        result = pyvrp.solve(data, stop, seed, False, params=params, initial_solution=initial)
    # If it found nothing feasible, it is credited with those of its routes that are.
    return {
        rigs[route.vehicle_type()]: [
            (stop.idx, stop.is_delivery()) for stop in route if stop.is_shipment()
        ]
        for route in result.best.routes()
        if route.is_feasible()
    }


def _problem_data(model: PeerModel, rigs: list[int]) -> pyvrp.ProblemData:
    longest_leg = int(model.travel.max())
    per_outing, per_m, per_s = round(_TRUCK_COST * longest_leg), 1, 0
    if prices := model.instance.costs:
        per_outing, per_m, per_s = prices.per_outing, prices.per_km // 1000, prices.per_hour // 3600
    vehicles = []
    for rig in rigs:
        from_s, until_s = model.window_s(*model.rigs[rig].hours_s)
        vehicles.append(
            pyvrp.VehicleType(
                capacity=[2 * _LOAD_SCALE],
                start_depot=rig,
                end_depot=rig,
                fixed_cost=per_outing,
                unit_distance_cost=per_m,
                unit_duration_cost=per_s,
                tw_early=from_s,
                tw_late=until_s,
            )
        )
    shipments = [
        pyvrp.Shipment(
            model.instance.site_index[origin],
            model.instance.site_index[destination],
            *model.window_s(request.pickup.earliest_s, request.pickup.latest_s),
            request.pickup.service_s,
            *model.window_s(request.delivery.earliest_s, request.delivery.latest_s),
            request.delivery.service_s,
            amount=[request.size.units * _LOAD_SCALE],
            prize=request.outsource_cost or round(_PRIZE * longest_leg),
            required=False,
        )
        for request, origin, destination, _ in model.shipments
    ]
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in model.travel],
        clients=[],
        depots=[pyvrp.Depot(model.home(rig)) for rig in range(len(model.rigs))],
        vehicle_types=vehicles,
        distance_matrices=[model.travel],
        duration_matrices=[model.duration_s],
        shipments=shipments,
    )
