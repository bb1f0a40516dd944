"""Giving what a search has found its times, and having the validator pass it."""

import math
import time
from dataclasses import replace
from typing import NamedTuple, cast

from ttcrp.problem import Instance, Solution
from ttcrp.solver import Improvement, Result, Score
from ttcrp.solver.job import Job
from ttcrp.solver.timing import Schedule, compacted
from ttcrp.solving.buffering import with_true_times
from ttcrp.solving.options import Options
from ttcrp.solving.start import Start, impossible_past, score_of
from ttcrp.validators import Rule, validate

_LEAST_TIMING_S = 5.0


class Finisher(NamedTuple):
    """`instance` is the user's, and the job's is the one that is searched."""

    instance: Instance
    options: Options
    job: Job
    start: Start | None

    def initial_beats(self, score: Score) -> bool:
        """An initial solution need not have the slack that a buffer asks for."""
        return bool(
            self.start and not self.options.buffer and self.start.beats(score, self.job.objective)
        )

    def result(self, found: Result) -> Result:
        began_at = time.perf_counter()
        if self.start and self.initial_beats(found.score):
            score = cast(Score, self.start.score)
            found = replace(
                found,
                solution=self.start.solution,
                score=score,
                bounds=self.job.prover.bounds(score.unserved),
                unserved_reasons=self.job.reasons(self.start.solution),
                trace=(Improvement(0.0, 0, score),),
            )
        solution = self.solution(found.solution, found.score)
        runtime_s = found.runtime_s + time.perf_counter() - began_at
        return replace(found, solution=solution, runtime_s=runtime_s)

    def solution(self, found: Solution, score: Score) -> Solution:
        searched, past = self.job.instance, self.job.past
        if any(stop.start_s is None for route in found.routes for stop in route.stops):
            found = self._passed(searched, found, score)
        if self.options.schedule is Schedule.COMPACT:
            found = compacted(searched, found, past, time_limit_s=self._timing_limit_s())
        if self.options.buffer:
            found = with_true_times(self.instance, searched, found, past)
        return self._passed(self.instance, found, score)

    def _timing_limit_s(self) -> float:
        """As long again as the search may take. A run by iterations stays repeatable."""
        limit_s = self.options.time_limit_s or self.job.time_limit_s
        if limit_s is None or self.options.iterations is not None:
            return math.inf
        return max(limit_s, _LEAST_TIMING_S)

    def _passed(self, instance: Instance, found: Solution, score: Score) -> Solution:
        found = Solution(routes=found.routes)
        verdict = validate(instance, found, container_stock=self.job.container_stock)
        if self.job.past and (owed := [v for v in verdict.violations if v.rule is Rule.LINK]):
            raise impossible_past(owed)
        recomputed = score_of(verdict)
        if not verdict.valid or recomputed != score:
            fault = verdict.violations[0] if verdict.violations else f"{recomputed}, not {score}"
            raise RuntimeError(f"the validator rejects the solver's plan, a bug in ttcrp: {fault}")
        return verdict.solution
