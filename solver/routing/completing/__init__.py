"""Completing lists of stops: their order stays, and trailers, depots, empties and times are chosen.

Each route is a cheapest path of its own. Routes that want more of a pool than it has bid for it:
its price rises until enough of them go elsewhere. With shifts, parks or prices, `solver/timing`
has the last word on parks and times.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ttcrp.problem import (
    Action,
    ContainerStock,
    Feature,
    InputError,
    Instance,
    Route,
    Solution,
    Stop,
)
from ttcrp.problem.features import WORKING_DAY_FEATURES
from ttcrp.solver.compiling.records import zeros
from ttcrp.solver.objective import Objective
from ttcrp.solver.routing import model as m
from ttcrp.solver.routing.completing.fleet import Fleet
from ttcrp.solver.routing.completing.lists import Work, listed_work
from ttcrp.solver.routing.decoding import to_solution
from ttcrp.solver.routing.encoding import Encoding, Pricing, encode
from ttcrp.solver.routing.initial import load_routes
from ttcrp.solver.routing.plan import idle_routes, new_plan
from ttcrp.solver.routing.rng import new_rng
from ttcrp.solver.timing import scheduled, with_parks_timed

_MOST_BIDS = 300
_FIRST_BID = 0.002  # times the mean leg
_BID_GROWTH = 1.06
_PROHIBITIVE = 1e13
_POLISHING_ROUNDS = 3


def complete(
    instance: Instance,
    solution: Solution,
    container_stock: ContainerStock = ContainerStock.LIMITED,
) -> Solution:
    """Gives the routes all that they do not state, and their earliest times under every rule.

    Stated sites, trailers, empties and parks are kept, and stated times are not. With shifts or
    prices, parks may be added. With any of the three, the times are compact, or the cheapest.
    InputError names a stop that cannot be had.
    """
    encoding = encode(instance, container_stock, pricing=Pricing(by_cost=bool(instance.costs)))
    works = listed_work(encoding, solution)
    has_parks = any((work.steps.park != m.NONE).any() for work in works.values())
    is_parking = has_parks or Feature.SHIFTS in instance.features
    try:
        return _completed(encoding, works, is_parking=is_parking)
    except InputError:
        # A stop may be in reach only by a short cut through a yard.
        may_cut = instance.features & WORKING_DAY_FEATURES
        if may_cut and encoding.model.rules.trials and not is_parking:
            with suppress(InputError):
                return _completed(encoding, works, is_parking=True)
        raise


def _completed(encoding: Encoding, works: dict[int, Work], *, is_parking: bool) -> Solution:
    instance, rules = encoding.instance, encoding.model.rules
    if is_parking and any(rules):  # a path does not follow the driver's hours through a park
        model = encoding.model._replace(rules=rules._replace(trials=False, outings=False))
        encoding = replace(encoding, model=model)

    def completed(*, asks_for_trailers_first: bool) -> Solution:
        fleet = Fleet(encoding, works, asks_for_trailers_first=asks_for_trailers_first)
        fleet.settle()
        _bid(fleet)
        _polish(fleet)
        is_rough = is_parking or any(
            (path["park"] != m.NONE).any() for path in fleet.paths.values()
        )
        found = _named(fleet, is_rough=is_rough)
        if is_rough:
            return with_parks_timed(instance, replace(found, routes=tuple(_parked(fleet, found))))
        return scheduled(instance, found, detours=True) if instance.costs else found

    if rules.links and rules.hitches:
        with suppress(InputError):
            return completed(asks_for_trailers_first=True)
    return completed(asks_for_trailers_first=False)


def _parked(fleet: Fleet, solution: Solution) -> Iterator[Route]:
    """Each route with the parks of its path. Those of the list have no time yet."""
    sites = fleet.encoding.instance.sites
    for number, route in zip(sorted(fleet.paths), solution.routes, strict=True):
        path, stops = fleet.paths[number], [route.stops[0]]
        for node, stop in zip(path, route.stops[1:], strict=True):
            if node["park"] != m.NONE:
                start_s = None if node["is_listed"] else stop.start_s
                stops.append(Stop(action=Action.PARK, site=sites[node["park"]].id, start_s=start_s))
            stops.append(stop)
        yield replace(route, stops=tuple(stops))


def _named(fleet: Fleet, *, is_rough: bool) -> Solution:
    """The paths as a solution with no parks. Rough times take no account of the drives."""
    model, longest = fleet.encoding.model, max(map(len, fleet.paths.values()), default=1) + 1
    if is_rough:
        rules = model.rules._replace(trials=False, outings=False, traffic=False)
        model = model._replace(arcs=zeros(model.arcs.shape, m.ARC), rules=rules)
    routes = idle_routes(model, longest)
    routes.handovers[:] = fleet.handovers
    for route, path in fleet.paths.items():
        routes.routes.length[route] = len(path) + 1
        for field in ("task", "site", "pool"):
            routes.stops[field][route, 1 : len(path) + 1] = path[field]
    plan = new_plan(model, Objective(()), new_rng(0, 0), longest_route=longest)
    if (route := load_routes(plan, routes, False)) != m.NONE:
        raise fleet.works[route].error(-1, "no times are found that keep every rule")
    encoding = replace(fleet.encoding, model=model, pool_members=_members(fleet))
    return to_solution(encoding, plan.accepted)


def _bid(fleet: Fleet) -> None:
    """Raises the price of each pool that is overdrawn, until none is."""
    network, available, paths = fleet.network, fleet.available, fleet.paths
    travel = sum(path["fare"][-1] for path in paths.values())
    bid = _FIRST_BID * max(travel / max(sum(map(len, paths.values())), 1), 1)
    for _ in range(_MOST_BIDS):
        if available.min() >= 0:
            return
        network.prices[available < 0] += bid
        network.penalties[:], bid = bid, bid * _BID_GROWTH
        for route in list(paths):
            if available[paths[route]["pool"]].min() < 0:
                fleet.reroute(route)
        fleet.settle()
    for route in reversed(paths):
        for pool, step, _ in reversed(fleet.draws(route)):
            if available[pool] < 0:
                thing = "empty" if fleet.model.pools.return_task[pool] == m.NONE else "trailer"
                fault = f"other stops need every {thing} that it could have in time"
                raise fleet.works[route].error(step, fault)


def _polish(fleet: Fleet) -> None:
    """Lets each route have, free of charge, what the others have left."""
    fleet.network.prices[:], fleet.network.penalties[:] = 0.0, _PROHIBITIVE
    for route in list(fleet.paths) * _POLISHING_ROUNDS:
        old = fleet.lift(route)
        new = fleet.path(route)
        is_better = (
            new is not None
            and new["cost"][-1] < _PROHIBITIVE
            and new["fare"][-1] < old["fare"][-1]
            and fleet.dropped_trailers(route, new) == fleet.dropped_trailers(route, old)
        )
        fleet.put(route, new if is_better else old)


def _members(fleet: Fleet) -> list[list[str]]:
    """Each pool's trailers or empties in the order in which they are taken."""
    stated = {
        (int(work.steps.pool[step]), name)
        for work in fleet.works.values()
        for step, name in work.members.items()
    }
    free = [
        iter([name for name in names if (pool, name) not in stated])
        for pool, names in enumerate(fleet.encoding.pool_members)
    ]
    members: list[list[str]] = [[] for _ in free]
    for route in sorted(fleet.paths):
        for pool, step, is_step in fleet.draws(route):
            name = fleet.works[route].members.get(step) if is_step else None
            members[pool].append(name or next(free[pool]))
    return members
