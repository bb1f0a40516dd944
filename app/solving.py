"""Solving, with the validator's word on whatever goes in and comes out."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, cast

from ttcrp import solver
from ttcrp.buffering import padded, unpadded
from ttcrp.formats.notes import note
from ttcrp.preparing import get_ready
from ttcrp.problem import ContainerStock, InputError, Instance, Solution
from ttcrp.replanning.start import REMEDY_FOR_THE_PAST, Start, impossible_past, start_from
from ttcrp.solver import Algorithm, Improvement, Result, Score, SolveInterrupted
from ttcrp.solver.algorithms import chosen, default_time_limit_s
from ttcrp.solver.job import OnBest, Past, check_limits
from ttcrp.solver.objective import DEFAULT_OBJECTIVE, Objective, parse_objective
from ttcrp.solver.timing import Schedule, compacted
from ttcrp.validators import Rule, validate

# Kept back from the time limit, for placing the rests of a compact schedule.
_RESTING_S_PER_REQUEST = 3e-4


def solve(
    instance: Instance,
    *,
    algorithm: Algorithm | str = Algorithm.LNS,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int = 1,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
    objective: str = DEFAULT_OBJECTIVE,
    schedule: Schedule | str = Schedule.COMPACT,
    buffer: float = 0.0,
    initial: Solution | Start | None = None,
    now_s: int | None = None,
    on_best: OnBest | None = None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Result:
    """Searches for the best solution, and returns it once the validator has passed it.

    The search ends at `time_limit_s`, or after `iterations` in each of the `workers`; with neither
    it takes 10 s (`milp`: 300 s at most). The same seed, workers and iterations give the same
    solution. The first call on a machine compiles the search, outside the time limit, and says so
    through the logger "ttcrp".

    `objective` ranks criteria, as in "unserved,travel", or is "weighted" for the paper's F.
    Under the `schedule` "compact", a truck leaves as late as it can without ending later, and waits
    empty rather than loaded. Under "earliest", it does everything as soon as it can.
    With a `buffer` of 0.1, the plan holds even if every drive and service takes 10% longer. The
    score is by the true times; bounds, status and reasons speak of plans with that much slack.
    `initial` is a solution to start from. If it is valid, the result is never worse, unless it
    needs slack for a buffer. If the instance has changed since, what no longer fits is planned
    anew. With `now_s`, all that it has begun by then is kept, and InputError names the windows
    that this makes impossible; `ttcrp.amend` widens them.
    `on_best(improvement, solution)` is told of improvements, some 50 times a second at most, and
    calling `solution()` gives the plan. `should_stop()` is asked as often, and ends the search
    with the best solution so far.

    Ctrl-C raises `ttcrp.solver.SolveInterrupted`, a KeyboardInterrupt whose `result` is the best.
    """
    stock = chosen(ContainerStock, container_stock, "container stock")
    searched = padded(instance, buffer)
    schedule = chosen(Schedule, schedule, "schedule")
    check_limits(time_limit_s, iterations, workers)
    algorithm = chosen(Algorithm, algorithm, "algorithm")
    time_limit_s = time_limit_s or default_time_limit_s(algorithm, iterations)
    start = _start(instance, initial, stock, now_s)
    past = start.past if start else None
    if past and past.begun and buffer and instance.driving_limits:
        fault = "a re-plan cannot have one once drivers have hours behind them"
        raise InputError(fault, place="buffer", mend="Leave it out.")
    get_ready(
        instance,
        algorithm=algorithm,
        container_stock=stock,
        objective=objective,
        replanning=past is not None,
    )
    # An initial solution need not have the slack that a buffer asks for.
    floor = None if buffer else start
    ranking = parse_objective(objective, instance)
    finisher = _Finisher(instance, searched, stock, schedule, past, ranking, floor)

    def tell(improvement: Improvement, solution: Callable[[], Solution]) -> None:
        if on_best and not finisher.initial_beats(improvement.score):
            on_best(improvement, lambda: finisher.solution(solution(), improvement.score))

    found = None
    try:
        found = solver.solve(
            searched,
            algorithm=algorithm,
            time_limit_s=time_limit_s and time_limit_s - min(finisher.extra_s, time_limit_s / 4),
            iterations=iterations,
            seed=seed,
            workers=workers,
            container_stock=stock,
            objective=objective,
            initial=start.solution if start else None,
            past=past,
            on_best=on_best and tell,
            should_stop=should_stop,
        )
        return finisher.result(found)
    except InputError as error:
        if past:
            error.mend = "Make the buffer smaller. " * bool(buffer) + REMEDY_FOR_THE_PAST
        raise
    except KeyboardInterrupt as interrupt:
        if isinstance(interrupt, SolveInterrupted):
            found = interrupt.result
        if found is None:
            raise
        raise SolveInterrupted(finisher.result(found)) from None


def _start(
    instance: Instance, initial: Solution | Start | None, stock: ContainerStock, now_s: int | None
) -> Start | None:
    """A caller who has made the `Start` has also seen to its notes."""
    if isinstance(initial, Start) or (initial is None and now_s is None):
        return initial
    start = start_from(instance, initial, stock, now_s)
    for message in start.notes:
        note(message)
    return start


class _Finisher(NamedTuple):
    """Gives what a search has found its times, and has the validator pass it."""

    instance: Instance
    searched: Instance
    stock: ContainerStock
    schedule: Schedule
    past: Past | None
    objective: Objective
    initial: Start | None

    @property
    def extra_s(self) -> float:
        has_rests = self.schedule is Schedule.COMPACT and bool(self.instance.driving_limits)
        return has_rests * _RESTING_S_PER_REQUEST * len(self.instance.requests)

    def initial_beats(self, score: Score) -> bool:
        """It can, since the search drops a route whose valid times it does not find again."""
        own = self.initial.score if self.initial else None
        return own is not None and self.objective.key(own) < self.objective.key(score)

    def result(self, found: Result) -> Result:
        began_at = time.perf_counter()
        if self.initial and self.initial_beats(found.score):
            found = self._with_initial(found, self.initial)
        solution = self.solution(found.solution, found.score)
        runtime_s = found.runtime_s + time.perf_counter() - began_at
        return replace(found, solution=solution, runtime_s=runtime_s)

    def _with_initial(self, found: Result, initial: Start) -> Result:
        from ttcrp.solver.bounds import BoundProver
        from ttcrp.solver.reasons import unserved_reasons

        score = cast(Score, initial.score)
        return replace(
            found,
            solution=initial.solution,
            score=score,
            bounds=BoundProver(self.instance, self.stock).bounds(score.unserved),
            unserved_reasons=unserved_reasons(self.instance, initial.solution, self.stock),
            trace=(Improvement(0.0, 0, score),),
        )

    def solution(self, found: Solution, score: Score) -> Solution:
        if self.schedule is Schedule.COMPACT:
            if any(stop.start_s is None for route in found.routes for stop in route.stops):
                found = self._passed(self.searched, found, score)
            found = compacted(self.searched, found, self.past)
        if self.searched is not self.instance:
            # The past went without slack, so the verdict is not asked for, only its times.
            timed = validate(self.searched, found, container_stock=self.stock).solution
            found = unpadded(self.instance, timed, self.past.begun if self.past else {})
        return self._passed(self.instance, found, score)

    def _passed(self, instance: Instance, found: Solution, score: Score) -> Solution:
        verdict = validate(instance, found, container_stock=self.stock)
        if self.past and (owed := [v for v in verdict.violations if v.rule is Rule.LINK]):
            raise impossible_past(owed)
        recomputed = Score(verdict.unserved, verdict.trucks, verdict.travel)
        if not verdict.valid or recomputed != score:
            fault = verdict.violations[0] if verdict.violations else f"{recomputed}, not {score}"
            raise RuntimeError(f"the validator rejects the solver's plan, a bug in ttcrp: {fault}")
        return verdict.solution
