"""The course of one HAS search."""

from ttcrp.solver.compiling.jit import entry_point, inlined, specialised
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.job import Job
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.greedy import construct, place_request
from ttcrp.solver.routing.journal import commit, compare, roll_back
from ttcrp.solver.routing.plan import IndexSet, Plan, new_set
from ttcrp.solver.routing.removal import mark_stops, remove_and_repair
from ttcrp.solver.routing.rng import below

_BATCH_ITERATIONS = 100
TEMPERATURE = 200.0
COOLING = 0.995
_MOST_REMOVED = 15


class Worker:
    def __init__(self, job: Job, plan: Plan) -> None:
        self.plan, self.is_built = plan, False
        self.stack = new_set(len(plan.model.trucks), full=True)
        self.reinsert = specialised(reinsert, plan, self.stack, 0)

    def advance(self, most_iterations: int, progress: float) -> int:
        if self.is_built:
            return self.reinsert(self.plan, self.stack, min(most_iterations, _BATCH_ITERATIONS))
        construct(self.plan, self.stack, TEMPERATURE, COOLING)
        self.is_built = not self.plan.halt.raised
        return 0


@entry_point
def reinsert(whole_plan: Plan, whole_stack: IndexSet, most_iterations: int) -> int:
    """Removes requests at random, inserts them again, and keeps what is no worse."""
    plan, stack = by_reference(whole_plan), by_reference(whole_stack)
    iterations = 0
    while iterations < most_iterations and not plan.halt.raised:
        is_feasible = _remove_at_random(plan) and _insert_in_turn(plan, stack)
        if is_feasible and compare(plan, plan.candidate.score, plan.accepted.score) <= 0:
            commit(plan)
        else:
            roll_back(plan)
        iterations += 1
    return iterations


@inlined
def _remove_at_random(plan: Plan) -> bool:
    for _ in range(1 + below(plan.rng, _MOST_REMOVED) if index_set.count(plan.used) else 0):
        route = index_set.any_member(plan.used, plan.rng)
        position = below(plan.rng, plan.candidate.routes[route].length)
        mark_stops(plan, route, position, position + 1)
        if not remove_and_repair(plan, route):
            return False
    return True


@inlined
def _insert_in_turn(plan: Plan, stack: IndexSet) -> bool:
    for place in range(min(index_set.count(plan.unserved), _MOST_REMOVED)):
        index_set.add(plan.pending, index_set.draw(plan.unserved, place, plan.rng))
    temperature = TEMPERATURE
    for place in range(index_set.count(plan.pending)):
        request = index_set.draw(plan.pending, place, plan.rng)
        if not place_request(plan, stack, request, temperature):
            return False
        temperature *= COOLING
    return True
