"""What a route's outings come to, and from that a plan's score and price."""

from typing import NamedTuple

from ttcrp.problem import Instance, TravelMeasure
from ttcrp.problem.parts import Costs
from ttcrp.solver.compiling.jit import Records, behind, switched
from ttcrp.solver.objective import Price, Score
from ttcrp.solver.routing.model import NONE, fixed_stops, late_cost, road_cost
from ttcrp.solver.routing.outings import is_home
from ttcrp.solver.routing.plan import Plan, Routes
from ttcrp.solver.routing.traffic import arrival_s

_DEAREST_ROUTE = 1e16
_MOST_PUT_OFF_S = 2**31 - 1
_HOUR_S = 3600


class Totals(NamedTuple):
    """As in `plan.TOTALS`."""

    distance_m: int = 0
    drive_s: int = 0
    out_s: int = 0
    outings: int = 0
    lateness: float = 0.0


@behind("outings")
def bill_route(plan: Plan, route: int, visits: Records) -> int:
    """Notes the totals of a route that drives, after its past, and gives its cost."""
    model, stops, totals = plan.model, plan.candidate.stops[route], plan.candidate.totals[route]
    length = plan.candidate.routes[route].length
    truck, first, wage = model.trucks[route], fixed_stops(model, route), model.tariff.per_s
    clear_totals(plan, route)
    if is_home(plan, route):
        return 0
    totals.outings, roads, late, busy = not truck.is_out, 0.0, 0.0, 0.0
    left_s = truck.ready_s
    if not truck.is_out:
        left_s = visits[first].left_s if visits[first].park == NONE else visits[first].to_park_s
    for position in range(first, length):
        stop, visit, origin = stops[position], visits[position], int(stops[position - 1].site)
        task, arc = model.tasks[stop.task], model.arcs[origin, stop.site]
        if visit.park != NONE:
            roads += _add_road(plan, route, origin, visit.park)
            totals.out_s, totals.outings = (
                totals.out_s + visit.parked_s - left_s,
                totals.outings + 1,
            )
            origin, left_s = visit.park, visit.left_s
        elif model.rules.traffic:
            slowed_s = arrival_s(model, origin, stop.site, visit.left_s) - visit.left_s - arc.time_s
            busy += wage * slowed_s
        roads += _add_road(plan, route, origin, stop.site)
        starts_s, due = visit.ready_s - task.service_s, model.dues[stop.task]
        late += late_cost(model, stop.task, starts_s)
        totals.lateness += due.per_late_hour * max(starts_s - due.due_s, 0)
        busy += arc.cost + wage * task.service_s * (task.request < model.request_count)
        stop.put_off_s = min(visit.ready_s - stop.departs_s, _MOST_PUT_OFF_S)
    totals.out_s += visits[length - 1].ready_s - left_s
    cost = roads + wage * totals.out_s + model.tariff.per_outing * totals.outings
    totals.leeway = max(cost - busy - model.tariff.per_outing * (not truck.is_out), 0.0)
    return int(min(cost + late, _DEAREST_ROUTE) + 0.5)


@switched
def clear_totals(plan: Plan, route: int) -> None:
    totals = plan.candidate.totals[route]
    totals.distance_m = totals.drive_s = totals.out_s = totals.outings = 0
    totals.lateness = totals.leeway = 0.0


@switched
def _add_road(plan: Plan, route: int, origin: int, site: int) -> float:
    totals, road = plan.candidate.totals[route], plan.model.roads[origin, site]
    totals.distance_m += road.distance_m
    totals.drive_s += road.duration_s
    return road_cost(plan.model, origin, site)


def totals_of(routes: Routes, past: Totals) -> Totals:
    sums = (routes.totals[name].sum().item() for name in Totals._fields)
    return Totals(*(first + second for first, second in zip(sums, past, strict=True)))


def score_with_outings(instance: Instance, routes: Routes, totals: Totals) -> Score:
    by_time = instance.travel_measure is TravelMeasure.TIME
    travel = totals.drive_s if by_time else totals.distance_m
    return Score(int(routes.score.unserved_legs), int(routes.score.trucks), travel)


def price_of(instance: Instance, routes: Routes, totals: Totals) -> Price:
    costs, score = instance.costs or Costs(), routes.score
    cost = costs.per_km * totals.distance_m // 1000 + costs.per_hour * totals.out_s // _HOUR_S
    cost += costs.per_truck * int(score.trucks) + costs.per_outing * totals.outings
    cost += int(totals.lateness) // _HOUR_S + int(score.outsource_cost)
    return Price(int(score.unserved), cost)
