"""Running an algorithm's workers: the clock, the threads, and the record of improvements.

Each worker has a thread and a plan of its own. Those that cooperate synchronise at fixed shares
of the budget, so a run on `iterations` does not depend on thread timing.
"""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from queue import SimpleQueue
from typing import Any, Protocol, Self, runtime_checkable

from ttcrp.problem import Solution
from ttcrp.problem.features import WORKING_DAY_FEATURES
from ttcrp.solver.job import Job
from ttcrp.solver.objective import Price, Score
from ttcrp.solver.result import Improvement, Result, SolveInterrupted, Status, UnservedReason
from ttcrp.solver.routing.bills import price_of, score_with_outings, totals_of
from ttcrp.solver.routing.decoding import to_solution
from ttcrp.solver.routing.encoding import Pricing, encode
from ttcrp.solver.routing.initial import load_solution
from ttcrp.solver.routing.model import NEVER
from ttcrp.solver.routing.past import fixed_routes, with_past
from ttcrp.solver.routing.plan import Plan, Routes, new_plan, rank_of, score_of, snapshot
from ttcrp.solver.routing.rng import new_rng

# Between two synchronisations. Each copies whole plans, so past some size the rounds grow too.
_ROUND_S = 0.03
_ROUND_ITERATIONS = 2000
_ROUND_REQUESTS = 1000
_LEAST_ROUNDS = 20
_POLL_S = 0.02
# To try a park on every leg costs more than it gains, unless there are iterations to spare.
_MOST_REQUESTS_FOR_SHORTCUTS = 8
# Kept back from the time limit, for turning the plan into a solution and validating it.
_FINISHING_S_PER_REQUEST = 1.4e-4


class Worker(Protocol):
    """An algorithm's search on one plan, which is empty or holds the initial solution."""

    plan: Plan

    @property
    def is_built(self) -> bool:
        """Whether the first solution has been constructed."""

    def advance(self, most_iterations: int, progress: float) -> int:
        """Works for some milliseconds, or until `plan.halt` is raised. Gives the iterations done.

        Constructing counts as none. `progress` is the share of the budget that is spent.
        """


@runtime_checkable
class Cooperating(Protocol):
    """A worker that learns from the others. Any other kind makes independent runs."""

    @classmethod
    def synchronise(cls, workers: Sequence[Self]) -> None:
        """Called while all are at rest."""


NewWorker = Callable[[Job, Plan], Any]


def search(job: Job, new_worker: NewWorker) -> Result:
    return _ParallelSearch(job, new_worker).run()


def pricing_of(job: Job) -> Pricing:
    routes = job.initial.routes if job.initial and job.move_price > 0 else ()
    usual = {stop.request: route.truck for route in routes for stop in route.stops if stop.request}
    may_cut_short = bool(job.instance.features & WORKING_DAY_FEATURES)
    return Pricing(
        by_cost=job.objective.by_cost,
        shortcuts=may_cut_short and len(job.instance.requests) <= _MOST_REQUESTS_FOR_SHORTCUTS,
        replanning=job.is_replanning,
        move_price=job.move_price,
        usual_trucks=usual,
    )


class _ParallelSearch:
    def __init__(self, job: Job, new_worker: NewWorker) -> None:
        if job.time_limit_s is not None:
            finishing_s = _FINISHING_S_PER_REQUEST * len(job.instance.requests)
            job = replace(
                job, time_limit_s=max(job.time_limit_s - finishing_s, job.time_limit_s / 2)
            )
        self.job = job
        now_s = job.past.now_s if job.past else 0
        self.encoding = encode(job.instance, job.container_stock, now_s, pricing_of(job))
        self.fixed = fixed_routes(job.initial, job.past)
        if job.past:
            self.encoding = with_past(self.encoding, self.fixed, job.past)
        self.workers: list[Worker] = [new_worker(job, self._plan(n)) for n in range(job.workers)]
        self.iterations = [0] * job.workers
        self.trace: list[Improvement] = []
        self.levels = self.workers[0].plan.objective.tolist()
        self.rank: tuple[float, ...] = (math.inf,)  # of the best plan that has been noted
        self.news: SimpleQueue[tuple[Improvement, Routes]] = SimpleQueue()
        self.lock = threading.Lock()
        self.status: Status | None = None

    def run(self) -> Result:
        team = [worker for worker in self.workers if isinstance(worker, Cooperating)]
        rounds, is_cancelled = self._rounds() if len(team) > 1 else 1, False
        with ThreadPoolExecutor(len(self.workers)) as threads:
            try:
                for number in range(1, rounds + 1):
                    self._run_until(threads, number / rounds)
                    if len(team) > 1:
                        team[0].synchronise(team)
                        self._note(self._best(), sum(self.iterations))
                        self._tell_news()
                    if self.status or self._is_optimal(self._best()):
                        break
            except KeyboardInterrupt:
                self.status, is_cancelled = Status.INTERRUPTED, True
            finally:
                self._halt()
        if is_cancelled:
            raise SolveInterrupted(self._result())
        return self._result()

    def _rounds(self) -> int:
        job = self.job
        if job.iterations is not None:
            rounds = min(job.iterations, NEVER) / _ROUND_ITERATIONS
        else:
            rounds = min(job.time_limit_s or 0, NEVER) / _ROUND_S
        growth = max(len(job.instance.requests) / _ROUND_REQUESTS, 1)
        return max(int(rounds / growth), _LEAST_ROUNDS)

    def _result(self) -> Result:
        job, best = self.job, self._best()
        solution, (score, price) = to_solution(self.encoding, best, self.fixed), self._figures(best)
        is_counted_out = job.iterations is not None and min(self.iterations) >= job.iterations
        status = self.status or (Status.ITERATION_LIMIT if is_counted_out else Status.TIME_LIMIT)
        return Result(
            solution=solution,
            score=score,
            status=Status.OPTIMAL if self._is_optimal(best) else status,
            bounds=job.prover.bounds(score.unserved),
            unserved_reasons=self._reasons(solution),
            trace=tuple(self.trace),
            iterations=sum(self.iterations),
            runtime_s=job.elapsed_s,
            price=price,
        )

    def _figures(self, routes: Routes) -> tuple[Score, Price | None]:
        instance, model = self.job.instance, self.encoding.model
        if not model.rules.outings:
            unserved, trucks, cost = score_of(routes)
            moves = int(routes.routes.moves.sum()) if model.rules.assignments else 0
            return Score(unserved, trucks, cost - moves * int(model.tariff.per_move)), None
        totals = totals_of(routes, self.encoding.past)
        price = price_of(instance, routes, totals) if self.job.objective.by_cost else None
        return score_with_outings(instance, routes, totals), price

    def _reasons(self, solution: Solution) -> dict[str, UnservedReason]:
        reasons = self.job.reasons(solution)
        if any(worker.is_built for worker in self.workers):
            return reasons
        return {
            request: UnservedReason.CUT_SHORT if reason is UnservedReason.FLEET else reason
            for request, reason in reasons.items()
        }

    def _plan(self, stream: int) -> Plan:
        job = self.job
        plan = new_plan(self.encoding.model, job.objective, new_rng(job.seed, stream))
        if job.initial:
            load_solution(self.encoding, plan, job.initial)
        return plan

    def _run_until(self, threads: ThreadPoolExecutor, share: float) -> None:
        """Watches the clock and calls the user's functions, all in the caller's thread."""
        running = {threads.submit(self._work, n, share) for n in range(len(self.workers))}
        while running:
            finished, running = wait(running, _POLL_S, FIRST_EXCEPTION)
            for future in finished:
                future.result()
            # The first plan is completed, however long that takes, unless the user asks to stop.
            is_late = self.job.remaining_s <= 0 and any(each.is_built for each in self.workers)
            if self.status is None and (is_late or self.job.should_stop()):
                self.status = Status.TIME_LIMIT if is_late else Status.INTERRUPTED
                self._halt()
            self._tell_news()

    def _tell_news(self) -> None:
        """Only the latest, so that a slow callback cannot fall behind."""
        news = [self.news.get() for _ in range(self.news.qsize())]
        if news and self.job.on_best:
            improvement, routes = news[-1]
            self.job.on_best(improvement, partial(to_solution, self.encoding, routes, self.fixed))

    def _work(self, number: int, share: float) -> None:
        job, worker = self.job, self.workers[number]
        last = NEVER if job.iterations is None else round(min(job.iterations, NEVER) * share)
        while True:
            done = self.iterations[number]
            progress = job.progress(done)
            self.iterations[number] += worker.advance(last - done, min(progress, 1.0))
            if worker.is_built or worker.plan.halt.raised:
                self._note(worker.plan.best, sum(self.iterations))
            if worker.plan.halt.raised or self._is_optimal(worker.plan.best):
                return
            is_late = job.iterations is None and progress >= share
            if worker.is_built and (self.iterations[number] >= last or is_late):
                return

    def _note(self, best: Routes, iteration: int) -> None:
        rank = rank_of(self.levels, best)
        with self.lock:
            if rank < self.rank:
                self.rank = rank
                self.trace.append(Improvement(self.job.elapsed_s, iteration, *self._figures(best)))
                if self.job.on_best:
                    self.news.put((self.trace[-1], snapshot(best)))

    def _halt(self) -> None:
        for worker in self.workers:
            worker.plan.halt.raised = True

    def _best(self) -> Routes:
        bests = (worker.plan.best for worker in self.workers)
        return min(bests, key=lambda best: rank_of(self.levels, best))

    def _is_optimal(self, best: Routes) -> bool:
        """Whether the bounds leave no better score, even with no travel at all."""
        key, least_unserved = self.job.objective.key, self.job.prover.least_unserved
        score = score_of(best)
        if self.job.objective.by_cost:
            return not any(score)
        if score.travel and any(level.travel for level in self.job.objective.levels):
            return False
        ideals = (Score(unserved, trucks, 0) for trucks, unserved in enumerate(least_unserved))
        return all(key(score) <= key(ideal) for ideal in ideals)
