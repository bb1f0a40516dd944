"""Accepting or undoing the candidate, at a cost that depends only on the routes it touched."""

from ttcrp.solver.compiling.jit import Record, inlined, kernel
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.plan import IndexSet, Plan, Routes


@inlined
def touch(plan: Plan, route: int) -> None:
    """To be called for each route that the candidate changes."""
    index_set.add(plan.touched, route)


@kernel
def commit(plan: Plan) -> None:
    """Accepts the candidate, and keeps it as the best plan if it is."""
    _copy_routes(plan, plan.candidate, plan.accepted, plan.touched)
    for place in range(index_set.count(plan.touched)):
        route = plan.touched.items[place]
        index_set.add(plan.unsaved, route)
        if plan.candidate.routes[route].drives:
            index_set.add(plan.used, route)
        else:
            index_set.discard(plan.used, route)
    for place in range(index_set.count(plan.pending)):
        index_set.add(plan.unserved, plan.pending.items[place])
    for place in range(index_set.count(plan.inserted)):
        index_set.discard(plan.unserved, plan.inserted.items[place])
    _close(plan)
    if compare(plan, plan.accepted.score, plan.best.score) < 0:
        _copy_routes(plan, plan.accepted, plan.best, plan.unsaved)
        index_set.clear(plan.unsaved)


@kernel
def roll_back(plan: Plan) -> None:
    _copy_routes(plan, plan.accepted, plan.candidate, plan.touched)
    _close(plan)


@kernel
def compare(plan: Plan, first: Record, second: Record) -> float:
    """Below zero if the first score is the better by the objective, zero if they are equal."""
    for level in range(len(plan.objective)):
        weights = plan.objective[level]
        difference = (
            weights.unserved * (first.unserved - second.unserved)
            + weights.trucks * (first.trucks - second.trucks)
            + weights.cost * (first.cost - second.cost + first.fees - second.fees)
        )
        if difference != 0:
            return float(difference)
    return 0.0


@inlined
def _close(plan: Plan) -> None:
    index_set.clear(plan.touched)
    index_set.clear(plan.pending)
    index_set.clear(plan.inserted)


@kernel
def _copy_routes(plan: Plan, source: Routes, target: Routes, routes: IndexSet) -> None:
    for place in range(index_set.count(routes)):
        route = routes.items[place]
        source_stops, target_stops = source.stops[route], target.stops[route]
        for position in range(source.routes[route].length):
            target_stops[position] = source_stops[position]
        target.routes[route] = source.routes[route]
        if plan.model.rules.outings:
            target.totals[route] = source.totals[route]
    source_pools, target_pools = source.available, target.available
    for pool in range(len(source_pools)):
        target_pools[pool] = source_pools[pool]
    for link in range(len(source.handovers)):
        target.handovers[link] = source.handovers[link]
    target.score.unserved = source.score.unserved
    target.score.trucks = source.score.trucks
    target.score.cost = source.score.cost
    if plan.model.rules.outings:
        target.score.fees = source.score.fees
        target.score.unserved_legs = source.score.unserved_legs
        target.score.outsource_cost = source.score.outsource_cost
