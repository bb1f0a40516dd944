"""The course of one search: construct, serve more, drive fewer trucks, then anneal."""

from collections.abc import Sequence
from itertools import chain
from typing import Self

from ttcrp.solver.job import Job
from ttcrp.solver.lns.annealing import Annealing
from ttcrp.solver.lns.meeting import meet
from ttcrp.solver.lns.squeezing import drive_fewer, serve_more
from ttcrp.solver.lns.steering import Steering
from ttcrp.solver.routing.plan import Plan

_BATCH_ITERATIONS = 400
_LEAST_BATCHES = 200
_BLINK = 0.005
_SCANNED_SHARE = 0.3
# Added on tiny instances, times the probability of diversifying.
_EXTRA_BLINK = 0.2
_EXTRA_SHARE = 3.5


class Worker:
    def __init__(self, job: Job, plan: Plan) -> None:
        self.plan, self.is_built = plan, False
        self.steering = steering = Steering(job, plan)
        self.annealing = Annealing(steering)
        self.course = chain(serve_more(steering), drive_fewer(steering), self.annealing.run())
        self.batch = _BATCH_ITERATIONS
        if job.iterations is not None:
            self.batch = min(self.batch, 1 + job.iterations // _LEAST_BATCHES)
        steering.follow_objective()
        steering.control.scanned_share = 1.0
        if len(plan.model.trucks):
            requests = max(plan.model.request_count, 1)
            steering.control.diversify_probability = min(0.2, 10 / requests**2)

    def advance(self, most_iterations: int, progress: float) -> int:
        steering = self.steering
        if not self.is_built:
            self._build()
        elif most_iterations > 0:
            steering.progress = progress
            next(self.course)
            done: int = steering.iterate(steering.search, min(most_iterations, self.batch))
            steering.iterations += done
            return done
        return 0

    @classmethod
    def meet(cls, workers: Sequence[Self]) -> None:
        meet([worker.annealing for worker in workers])

    def _build(self) -> None:
        steering, control = self.steering, self.steering.control
        steering.iterate(steering.search, min(control.unbuilt, _BATCH_ITERATIONS))
        if control.unbuilt == 0:
            self.is_built, extra = True, control.diversify_probability
            self.plan.insertion.blink = _BLINK + _EXTRA_BLINK * extra
            control.scanned_share = _SCANNED_SHARE + _EXTRA_SHARE * extra
