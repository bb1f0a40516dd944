"""The course of one search: construct, serve more, drive fewer trucks, then anneal."""

from collections.abc import Sequence
from itertools import chain
from typing import Self

from ttcrp.solver.job import Job
from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.stages.annealing import Annealing
from ttcrp.solver.lns.stages.cooperation import synchronise
from ttcrp.solver.lns.stages.fleet import drive_fewer, serve_more
from ttcrp.solver.lns.stages.steering import Steering
from ttcrp.solver.routing.plan import Plan


class Worker:
    def __init__(self, job: Job, plan: Plan) -> None:
        self.plan, self.is_built = plan, False
        self.steering = steering = Steering(job, plan)
        self.annealing = Annealing(steering)
        self.course = chain(serve_more(steering), drive_fewer(steering), self.annealing.run())
        steering.follow_objective()
        steering.subsidise(1.0)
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
            done: int = steering.iterate(steering.search, min(most_iterations, steering.batch))
            steering.iterations += done
            return done
        return 0

    @classmethod
    def synchronise(cls, workers: Sequence[Self]) -> None:
        synchronise([worker.annealing for worker in workers])

    def _build(self) -> None:
        steering, control, params = self.steering, self.steering.control, self.steering.params
        steering.iterate(steering.search, min(control.unbuilt, tuning.BATCH_ITERATIONS))
        if control.unbuilt == 0:
            self.is_built, extra = True, control.diversify_probability
            self.plan.insertion.blink = params.blink_rate + tuning.EXTRA_BLINK_RATE * extra
            control.scanned_share = params.scanned_share + tuning.EXTRA_SCANNED_SHARE * extra
