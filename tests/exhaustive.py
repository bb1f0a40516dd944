"""The exact optimum of a tiny instance, by trying every action that the rules allow.

It shares nothing with the solver. Its one economy: of two ways to the same state, one that is
neither earlier nor shorter is forgotten.
"""

from collections import defaultdict
from typing import NamedTuple

from ttcrp.problem import Visit
from ttcrp.solver.objective import Score

NOTHING = frozenset()


class State(NamedTuple):
    """A truck between two actions. Requests and trailers go by their position in the instance."""

    site: str
    trailer: int | None = None
    aboard: frozenset = NOTHING
    # The requests, trailers and empties that this truck has denied to all others.
    taken: frozenset = NOTHING


def optimum(instance, container_stock="limited", objective=None):
    """The best score: by unserved, trucks and travel, or by the given `Objective`."""
    return min(scores(instance, container_stock), key=objective and objective.key)


def scores(instance, container_stock="limited"):
    """For each possible pair of unserved and trucks, the score with the least travel."""
    plans = {(NOTHING, 0): 0}
    for truck in instance.trucks:
        routes = shortest_routes(instance, truck, container_stock)
        for (taken, trucks), travel in list(plans.items()):
            for more, route_travel in routes.items():
                if taken.isdisjoint(more):
                    _keep_least(plans, (taken | more, trucks + 1), travel + route_travel)
    least = {}
    for (taken, trucks), travel in plans.items():
        served = sum(kind == "request" for kind, _ in taken)
        _keep_least(least, (len(instance.requests) - served, trucks), travel)
    return sorted(Score(*counts, travel) for counts, travel in least.items())


def shortest_routes(instance, truck, container_stock="limited"):
    """The least travel of `truck` for each set of things that a route can take."""
    routes = {}
    end = Visit(latest_s=truck.available_until_s)
    layer = {State(truck.start_site): [(truck.available_from_s, 0)]}
    while layer:
        following = defaultdict(list)
        for state, ways in layer.items():
            ways = _undominated(ways)
            if state.taken and state.trailer is None:
                for site in truck.end_sites:
                    for _, travel in _go(instance, ways, state.site, site, end):
                        _keep_least(routes, state.taken, travel)
            for visit, after in _actions(instance, state, container_stock):
                if onward := _go(instance, ways, state.site, after.site, visit):
                    following[after] += onward
        layer = following
    return routes


def _actions(instance, state, container_stock):
    """Each legal next action, as its window and service time, and the state that it leads to."""
    _, trailer, aboard, taken = state
    if trailer is None:
        hitch = Visit(service_s=instance.trailer_pickup_s)
        for n, free in enumerate(instance.trailers):
            if ("trailer", n) not in taken:
                yield hitch, State(free.depot, n, aboard, taken | {("trailer", n)})
        return
    if not aboard:
        for site in instance.trailers[trailer].return_sites:
            yield Visit(service_s=instance.trailer_return_s), State(site, None, aboard, taken)
    feet = sum(instance.requests[n].size for n in aboard)
    for n, request in enumerate(instance.requests):
        if ("request", n) not in taken and feet + request.size <= 40:
            for site, empty in _sources(instance, request, container_stock):
                if taken.isdisjoint(empty):
                    more = taken | {("request", n), *empty}
                    yield request.pickup, State(site, trailer, aboard | {n}, more)
        elif n in aboard and not (request.drop_trailer and len(aboard) > 1):
            kept = None if request.drop_trailer else trailer
            for site in _destinations(instance, request):
                yield request.delivery, State(site, kept, aboard - {n}, taken)


def _sources(instance, request, container_stock):
    if request.kind != "OE":
        return [(request.pickup.site, ())]
    if container_stock == "unlimited":
        return [(site, ()) for site in instance.container_depots]
    return [
        (container.depot, (("container", n),))
        for n, container in enumerate(instance.containers)
        if container.size == request.size
    ]


def _destinations(instance, request):
    if request.kind != "IE":
        return [request.delivery.site]
    return [depot.site for depot in instance.return_depots if request.size in depot.sizes]


def _go(instance, ways, origin, destination, visit):
    """The (departure, travel) pairs after driving on and serving `visit`, where it is in time."""
    a, b = instance.site_index[origin], instance.site_index[destination]
    onward = []
    for departure_s, travel in ways:
        start_s = departure_s + instance.duration_s[a][b]
        if visit.earliest_s is not None:
            start_s = max(start_s, visit.earliest_s)
        if visit.latest_s is None or start_s <= visit.latest_s:
            onward.append((start_s + visit.service_s, travel + instance.travel[a][b]))
    return onward


def _undominated(ways):
    kept = []
    for departure_s, travel in sorted(ways):
        if not kept or travel < kept[-1][1]:
            kept.append((departure_s, travel))
    return kept


def _keep_least(table, key, value):
    table[key] = min(value, table.get(key, value))
