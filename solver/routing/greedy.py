"""Greedy insertion over a stack of trucks, with which both of the paper's methods begin."""

import math

from ttcrp.solver.compiling.jit import entry_point, kernel
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.insertion import insert, scan_route, supplies_digest
from ttcrp.solver.routing.journal import commit, compare, roll_back
from ttcrp.solver.routing.model import NEVER, NONE
from ttcrp.solver.routing.plan import IndexSet, Plan
from ttcrp.solver.routing.rng import uniform
from ttcrp.solver.routing.trips import scan_idle_truck

_TOP_TRUCKS = 256
_DEEPER_TRUCKS = 512


@entry_point
def construct(whole_plan: Plan, whole_stack: IndexSet, temperature: float, cooling: float) -> None:
    """Offers each unserved request to the trucks once, in a random order."""
    plan, stack = by_reference(whole_plan), by_reference(whole_stack)
    for place in range(index_set.count(plan.unserved)):
        index_set.draw(plan.unserved, place, plan.rng)
    # From the end, since serving a request moves only the set's last member.
    for place in range(index_set.count(plan.unserved) - 1, -1, -1):
        is_whole = place_request(plan, stack, plan.unserved.items[place], temperature)
        if is_whole and compare(plan, plan.candidate.score, plan.accepted.score) <= 0:
            commit(plan)
        else:
            roll_back(plan)
        temperature *= cooling
        if plan.halt.raised:
            return


@kernel
def place_request(plan: Plan, stack: IndexSet, request: int, temperature: float) -> bool:
    """Inserts a request if it fits anywhere. False if that has left the candidate infeasible.

    Driving trucks are tried from the top of the stack, and idle ones only if none of those will
    do. A truck's cheapest place displaces the one found so far if it is cheaper, or, if it is
    dearer by d, with the probability exp(-d / temperature). The chosen truck goes to the top.
    Of a very deep stack only a sample is tried, so that the time does not grow with its square.
    """
    best = plan.insertion
    best.route, chosen_cost = NONE, float(NEVER)
    trucks = index_set.count(stack)
    stride = 1 + max(trucks - _TOP_TRUCKS - 1, 0) // _DEEPER_TRUCKS
    for wants_driving in (True, False):
        place = 0
        while place < trucks:
            route = stack.items[place]
            place += (
                1 if place < _TOP_TRUCKS else stride - request % stride * (place == _TOP_TRUCKS)
            )
            if plan.candidate.routes[route].drives == wants_driving:
                best.cost = chosen_cost - temperature * math.log(1.0 - uniform(plan.rng))
                scan_truck(plan, request, route)
                chosen_cost = best.cost if best.route == route else chosen_cost
        if best.route != NONE:
            for place in range(stack.places[best.route] - 1, -1, -1):
                index_set.move_to(stack, best.route, place)
            return insert(plan, request)
    return True


@kernel
def scan_truck(plan: Plan, request: int, route: int) -> None:
    """Looks at every place in one truck's route, idle or not, for a cheaper insertion."""
    supplies = supplies_digest(plan, request)
    if supplies != 0 and plan.candidate.routes[route].drives:
        scan_route(plan, request, route, supplies, float(NEVER))
    elif supplies != 0:
        scan_idle_truck(plan, request, route, 0.0)
