"""The three kinds of move that the seven neighbourhoods are made of.

A move is a tuple of its kind and six numbers, and changes the candidate.
"""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.greedy import scan_truck
from ttcrp.solver.routing.insertion import insert
from ttcrp.solver.routing.journal import touch
from ttcrp.solver.routing.model import NEVER, NONE, RETURN, TAKE
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.removal import remove_marked, repair_route
from ttcrp.solver.routing.segments import swap_segments
from ttcrp.solver.routing.stops import copy_choice, release

Move = tuple[int, int, int, int, int, int, int]

TRADE, SWAP, REORDER = range(3)


@kernel
def make_move(plan: Plan, move: Move) -> bool:
    """False if the neighbour is infeasible."""
    kind, route, a, b, c, d, e = move
    if kind == TRADE:
        is_made = _trade(plan, route, a, b, c, d)
    elif kind == SWAP:
        is_made = swap_segments(plan, route, a, b, c, d, e)
    else:
        is_made = _reorder(plan, route, a, b, c, d > 0, e > 0)
    for place in range(index_set.count(plan.touched)):
        is_made = is_made and insert_trailers(plan, plan.touched.items[place])
    return is_made


@inlined
def _trade(plan: Plan, route: int, first: int, second: int, other: int, received: int) -> bool:
    """Gives two requests to the other route and receives one, each at its cheapest place.

    A request may be NONE. So may a route, which then stands for the unserved requests. What makes
    way for an unserved request may go to any route.
    """
    for request in (first, second, received):
        if request != NONE:
            index_set.add(plan.pending, request)
    for changed in (route, other):
        if changed != NONE:
            remove_marked(plan, changed)
            if not repair_route(plan, changed):
                return False
    if route == NONE:
        return _put(plan, first, other) and _put(plan, received, NONE)
    if received == NONE:
        return other == NONE or _put(plan, first, other)
    return _put(plan, received, route) and _put(plan, first, other) and _put(plan, second, other)


@kernel
def _put(plan: Plan, request: int, route: int) -> bool:
    """Into a route. With NONE, into any that has a place, or else it stays unserved."""
    if request == NONE:
        return True
    plan.insertion.cost, plan.insertion.route = NEVER, NONE
    for place in range(index_set.count(plan.used) if route == NONE else 1):
        scan_truck(plan, request, plan.used.items[place] if route == NONE else route)
    return route == NONE if plan.insertion.route == NONE else insert(plan, request)


@inlined
def _reorder(
    plan: Plan, route: int, first: int, middle: int, end: int, flip_first: bool, flip_second: bool
) -> bool:
    """Puts the stops from `middle` to `end` before those from `first`, either run reversed."""
    touch(plan, route)
    old, new = plan.accepted.stops[route], plan.candidate.stops[route]
    for offset in range(end - middle):
        copy_choice(old[end - 1 - offset if flip_second else middle + offset], new[first + offset])
    for offset in range(middle - first):
        source = old[middle - 1 - offset if flip_first else first + offset]
        copy_choice(source, new[first + end - middle + offset])
    return True


@kernel
def insert_trailers(plan: Plan, route: int) -> bool:
    """Algorithm 1: a route gets its trailers afresh, each from the depot with the least detour.

    False if the route is then infeasible.
    """
    stops, info = plan.candidate.stops[route], plan.candidate.routes[route]
    length = 1
    for position in range(1, info.length):
        if plan.model.tasks[stops[position].task].kind in (TAKE, RETURN):
            release(plan, stops[position])
        else:
            copy_choice(stops[position], stops[length])
            length += 1
    info.length = length
    return repair_route(plan, route)
