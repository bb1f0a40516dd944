"""An instance's prices as the search's costs, which are whole numbers of a unit of its own.

Prices go up to 10^12, and the kernels add costs in 64 bits and compare them in doubles. So the
unit is as fine as the longest leg and the dearest plausible plan allow.
"""

from typing import Any, NamedTuple

import numpy as np

from ttcrp.problem import Instance, TravelMeasure
from ttcrp.problem.parts import NO_ROAD, Costs
from ttcrp.solver.compiling.jit import Record, Records
from ttcrp.solver.compiling.records import single, zeros
from ttcrp.solver.routing.model import NO_ROAD_S, ROAD, TARIFF

DEAREST_PLAN = 1e14
_DEAREST_LEG = 5e8
_HOUR_S = 3600
_PLAUSIBLY_LATE_H = 7 * 24
# Ties in money go to fewer trucks and then to less travel. These are the costs of the longest leg.
_TIE_BREAKING_LEG = 1e3
_TIE_BREAKING_TRUCK = 1e4
_FINEST_WITHOUT_LEGS = 1e7


class Tariff(NamedTuple):
    rates: Record  # of `model.TARIFF`
    per_money: float  # 0 unless the objective is "cost"


def roads_of(instance: Instance) -> Records:
    roads = zeros((len(instance.sites), len(instance.sites)), ROAD)
    roads.distance_m, roads.duration_s = instance.distance_m, instance.duration_s
    return roads


def travel_tariff(instance: Instance, move_price: float) -> Tariff:
    rates = single(TARIFF)
    rates[_travel_rate(instance)], rates.per_move = 1.0, round(min(move_price, _DEAREST_LEG))
    return Tariff(rates, 0.0)


def money_tariff(instance: Instance, roads: Records, times_s: Any, move_price: float) -> Tariff:
    costs, rates = instance.costs or Costs(), single(TARIFF)
    per_m, per_s = costs.per_km / 1000, costs.per_hour / _HOUR_S
    legs = per_m * roads.distance_m + per_s * times_s
    longest = float(legs.max(initial=0, where=roads.distance_m < NO_ROAD))
    dearest = _dearest_plan(instance, costs, longest + move_price)
    finest = _DEAREST_LEG / longest if longest else _FINEST_WITHOUT_LEGS
    per_money = min(finest, DEAREST_PLAN / max(dearest, 1))
    rates.per_m, rates.per_s = per_money * per_m, per_money * per_s
    rates.per_outing, rates.per_move = per_money * costs.per_outing, round(per_money * move_price)
    rates.per_truck = per_money * costs.per_truck + _TIE_BREAKING_TRUCK * (not longest)
    if not costs.per_km:
        rates[_travel_rate(instance)] = _TIE_BREAKING_LEG / max(instance.longest_travel, 1)
    return Tariff(rates, per_money)


def leg_costs(rates: Record, roads: Records, times_s: Any) -> Any:
    """What each leg costs at least, with its hours."""
    costs = rates.per_m * roads.distance_m + rates.per_matrix_s * roads.duration_s
    return np.where(times_s == NO_ROAD_S, NO_ROAD, costs + rates.per_s * times_s).astype(np.int32)


def _travel_rate(instance: Instance) -> str:
    return "per_matrix_s" if instance.travel_measure is TravelMeasure.TIME else "per_m"


def _dearest_plan(instance: Instance, costs: Costs, longest_leg: float) -> float:
    """In money, and roughly: every request on a truck of its own, far away, and a week late."""
    dawn_s = min((truck.available_from_s for truck in instance.trucks), default=0)
    alone = costs.per_truck + costs.per_outing + 6 * longest_leg
    total = 0.0
    for request in instance.requests:
        total += alone + (request.outsource_cost or 0) + costs.per_hour * _PLAUSIBLY_LATE_H
        for visit in (request.pickup, request.delivery):
            if visit.due_s is not None:
                late_h = _PLAUSIBLY_LATE_H + max(dawn_s - visit.due_s, 0) / _HOUR_S
                total += instance.per_late_hour(visit) * late_h
    return total
