"""Giving what a search has found its times, and having the validator pass it."""

import math
import time
from dataclasses import replace
from typing import NamedTuple, cast

from ttcrp.problem import Action, InputError, Instance, Solution
from ttcrp.problem.features import MONEY_FEATURES
from ttcrp.solver import Improvement, Price, Result, Score, UnservedReason
from ttcrp.solver.hours import OFF_DUTY
from ttcrp.solver.job import Job, Past
from ttcrp.solver.timing import Schedule, scheduled
from ttcrp.solving.buffering import with_true_times
from ttcrp.solving.homecoming import closed
from ttcrp.solving.options import Options
from ttcrp.solving.start import Start, impossible_past, price_of, score_of
from ttcrp.validators import Rule, Verdict, validate

_LEAST_TIMING_S = 5.0


class Finisher(NamedTuple):
    """`instance` is the user's, and the job's is the one that is searched."""

    instance: Instance
    options: Options
    job: Job
    start: Start | None

    def initial_beats(self, score: Score, price: Price | None) -> bool:
        """An initial solution need not have the slack that is asked for."""
        if self.start is None or self.options.buffer or self.options.slack:
            return False
        return self.start.beats(score, price, self.job.objective)

    def result(self, found: Result) -> Result:
        from ttcrp.solver.reasons import explained  # loads numpy, which `--help` does without

        began_at, job = time.perf_counter(), self.job
        try:
            verdict = self.verdict(found.solution, found.score)
        except InputError:  # it lacks a leg that is owed, which a valid initial solution has
            if not (self.start and self.start.score) or self.options.buffer:
                raise
            verdict = None
        if self.start and (verdict is None or self._is_beaten(verdict)):
            verdict = self._timed(self.start.solution, self.start.past)
            if self._is_beaten(verdict):
                verdict = self._passed(self.instance, self.start.solution)
            found = replace(
                found,
                bounds=job.prover.bounds(verdict.unserved),
                unserved_reasons=job.reasons(verdict.solution),
                trace=(Improvement(0.0, 0, score_of(verdict), price_of(verdict)),),
            )
        verdict = cast(Verdict, verdict)
        now_s, reasons = job.past.now_s if job.past else None, found.unserved_reasons
        if not job.objective.by_cost:
            reasons = {
                name: UnservedReason.FLEET if reason is UnservedReason.OUTSOURCED else reason
                for name, reason in reasons.items()
            }
        details = explained(job.instance, verdict.solution, reasons, job.container_stock, now_s)
        return replace(
            found,
            solution=verdict.solution,
            score=score_of(verdict),
            price=price_of(verdict) if verdict.bill else None,
            unserved_reasons=reasons,
            unserved_details=details,
            runtime_s=found.runtime_s + time.perf_counter() - began_at,
        )

    def verdict(self, found: Solution, score: Score) -> Verdict:
        """On what the search has found, once that has its times."""
        job = self.job
        if any(stop.start_s is None for route in found.routes for stop in route.stops):
            found = self._passed(job.instance, found).solution
        verdict = self._timed(found, job.past)
        recomputed = score_of(verdict)
        if self._detours:
            score = score._replace(travel=recomputed.travel)
        if job.past:  # a request that is owed counts for more
            score = score._replace(unserved=min(score.unserved, recomputed.unserved))
            if any(all(stop.action in OFF_DUTY for stop in route.stops) for route in found.routes):
                score = recomputed  # a truck that has only gone to another yard is not used
        if recomputed != score:
            raise _bug(f"{recomputed}, not {score}")
        return verdict

    def _is_beaten(self, verdict: Verdict) -> bool:
        return self.initial_beats(score_of(verdict), price_of(verdict))

    @property
    def _detours(self) -> bool:
        """Whether the schedule may change the travel, for the sake of a park."""
        if self.job.objective.by_cost:
            return True
        earlier = self.start.solution.routes if self.start else ()
        had_parks = any(stop.action is Action.PARK for route in earlier for stop in route.stops)
        is_steady = self.options.schedule is Schedule.STEADY and not self.options.buffer
        return is_steady and bool(self.options.slack or had_parks)

    def _timed(self, found: Solution, past: Past | None) -> Verdict:
        searched, schedule = self.job.instance, self.options.schedule
        if schedule is Schedule.EARLIEST:
            return self._on_true_times(found, past)
        timed = scheduled(
            searched,
            found,
            past,
            steady=schedule is Schedule.STEADY,
            detours=self._detours,
            time_limit_s=self._timing_limit_s(),
        )
        verdict = self._on_true_times(timed, past)
        if schedule is Schedule.COMPACT and searched.features & MONEY_FEATURES:
            # The schedule rounds no line of the bill, and so may lose by a unit or two.
            return min(verdict, self._on_true_times(found, past), key=price_of)
        return verdict

    def _on_true_times(self, found: Solution, past: Past | None) -> Verdict:
        if self.options.buffer:
            found = with_true_times(self.instance, self.job.instance, found, past)
        if self.start and self.start.past:
            found = closed(found, self.start.solution, self.start.past, self.start.late_trucks)
        return self._passed(self.instance, found)

    def _timing_limit_s(self) -> float:
        """As long again as the search may take. A run by iterations stays repeatable.

        Steady times get all that they need, since a route without them would be driven at night.
        """
        if self.options.schedule is Schedule.STEADY:
            return math.inf
        limit_s = self.options.time_limit_s or self.job.time_limit_s
        if limit_s is None or self.options.iterations is not None:
            return math.inf
        return max(limit_s, _LEAST_TIMING_S)

    def _passed(self, instance: Instance, found: Solution) -> Verdict:
        found = Solution(routes=found.routes)
        verdict = validate(instance, found, container_stock=self.job.container_stock)
        if self.job.past and (owed := [v for v in verdict.violations if v.rule is Rule.LINK]):
            raise impossible_past(owed)
        if not verdict.valid:
            raise _bug(verdict.violations[0])
        return verdict


def _bug(fault: object) -> RuntimeError:
    return RuntimeError(f"the validator rejects the solver's plan, a bug in ttcrp: {fault}")
