"""The course of one HAS search."""

from ttcrp.solver.compiling.jit import specialised
from ttcrp.solver.has.reinsertion import COOLING, TEMPERATURE, reinsert
from ttcrp.solver.job import Job
from ttcrp.solver.routing.greedy import construct
from ttcrp.solver.routing.plan import Plan, new_set

_BATCH_ITERATIONS = 100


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
