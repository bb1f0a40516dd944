"""The improvement loop: remove requests at random, insert them again, and keep what is no worse."""

from ttcrp.solver.routing import sets
from ttcrp.solver.routing.chance import below
from ttcrp.solver.routing.greedy import place_request
from ttcrp.solver.routing.jit import entry_point, inlined
from ttcrp.solver.routing.journal import commit, compare, roll_back
from ttcrp.solver.routing.plan import IndexSet, Plan
from ttcrp.solver.routing.reference import by_reference
from ttcrp.solver.routing.removal import loosen_stops, remove_loose, settle

TEMPERATURE = 200.0
COOLING = 0.995
_MOST_REMOVED = 15


@entry_point
def reinsert(whole_plan: Plan, whole_stack: IndexSet, most_iterations: int) -> int:
    plan, stack = by_reference(whole_plan), by_reference(whole_stack)
    iterations = 0
    while iterations < most_iterations and not plan.halt.raised:
        is_feasible = _remove_at_random(plan) and _insert_in_turn(plan, stack)
        if is_feasible and compare(plan, plan.draft.score, plan.accepted.score) <= 0:
            commit(plan)
        else:
            roll_back(plan)
        iterations += 1
    return iterations


@inlined
def _remove_at_random(plan: Plan) -> bool:
    for _ in range(1 + below(plan.generator, _MOST_REMOVED) if sets.count(plan.used) else 0):
        route = sets.any_member(plan.used, plan.generator)
        position = below(plan.generator, plan.draft.routes[route].length)
        loosen_stops(plan, route, position, position + 1)
        remove_loose(plan, route)
        if not settle(plan, route):
            return False
    return True


@inlined
def _insert_in_turn(plan: Plan, stack: IndexSet) -> bool:
    for place in range(min(sets.count(plan.unserved), _MOST_REMOVED)):
        sets.add(plan.loose, sets.draw(plan.unserved, place, plan.generator))
    temperature = TEMPERATURE
    for place in range(sets.count(plan.loose)):
        request = sets.draw(plan.loose, place, plan.generator)
        if not place_request(plan, stack, request, temperature):
            return False
        temperature *= COOLING
    return True
