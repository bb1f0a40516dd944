"""A solver in 40 lines: each truck in turn takes every request that the validator lets it.

    python own_solver.py [INSTANCE SOLUTION]

It knows the paper's problem only. enter_own_solver.py benchmarks it, and submits its solutions.
"""

import sys

import ttcrp
from ttcrp.problem import Action, Route, Solution, Stop


def solution_of(instance, requests_by_truck):
    """One box at a time. The validator works out the times, and the sites that are left out."""
    trailers, empties, routes = list(instance.trailers), list(instance.containers), []
    for truck, requests in requests_by_truck.items():
        stops, trailer = [], None
        for request in requests:
            if trailer is None and trailers:
                trailer = trailers.pop()
                stops.append(Stop(action=Action.TAKE_TRAILER, trailer=trailer.id))
            fitting = [box for box in empties if request.kind == "OE" and box.size == request.size]
            empty = empties.pop(empties.index(fitting[0])).id if fitting else None
            depots = [depot.site for depot in instance.return_depots if request.size in depot.sizes]
            site = request.delivery.site or depots[0]
            stops.append(Stop(action=Action.PICKUP, request=request.id, container=empty))
            stops.append(Stop(action=Action.DELIVERY, request=request.id, site=site))
            trailer = None if request.drop_trailer else trailer
        if trailer:
            stops.append(Stop(action=Action.RETURN_TRAILER, site=trailer.return_sites[0]))
        routes.append(Route(truck=truck, stops=tuple(stops)))
    return Solution(routes=tuple(routes))


def solve(instance):
    waiting = sorted(instance.requests, key=lambda r: r.pickup.latest_s or r.delivery.latest_s or 0)
    plan = {}
    for truck in instance.trucks:
        for request in list(waiting):
            longer = plan | {truck.id: [*plan.get(truck.id, []), request]}
            if ttcrp.validate(instance, solution_of(instance, longer)).valid:
                plan = longer
                waiting.remove(request)
    return solution_of(instance, plan)


if __name__ == "__main__":
    source, output = sys.argv[1:] or ("N-20-0", "plan.json")
    instance = ttcrp.read_instance(source)
    verdict = ttcrp.validate(instance, solve(instance))
    ttcrp.write_solution(verdict.solution, output, instance=instance)
    print(f"Valid: {verdict.valid}. {verdict.unserved} unserved, {verdict.trucks} trucks.")
