"""One call of `solve`: what is asked for, and how much may be spent on it."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from ttcrp.problem import ContainerStock, InputError, Instance, Request, Solution
from ttcrp.solver.hours import Driver, driver_after
from ttcrp.solver.objective import Objective
from ttcrp.solver.result import Improvement, UnservedReason

if TYPE_CHECKING:
    from ttcrp.solver.bounds import BoundProver

OnBest = Callable[[Improvement, Callable[[], Solution]], object]
"""Called with each improvement, and a function that gives its solution."""

MOST_WORKERS = 256


@dataclass(frozen=True, kw_only=True)
class Past:
    """What can no longer be changed in the initial solution.

    `begun` counts each truck's first stops that stay as they are, with their stated times. The
    truck leaves the last of them no sooner than `now_s`. `drivers` has its hours after that stop,
    by the true times even if the search plans with longer ones.
    """

    now_s: int
    begun: Mapping[str, int] = field(default_factory=dict)
    drivers: Mapping[str, Driver] = field(default_factory=dict)

    @classmethod
    def of(cls, instance: Instance, plan: Solution, now_s: int, begun: Mapping[str, int]) -> "Past":
        if not instance.driving_limits:
            return cls(now_s=now_s, begun=begun)
        requests: dict[str | None, Request] = {each.id: each for each in instance.requests}
        drivers = {
            route.truck: driver_after(route.stops[: begun[route.truck]], instance, requests)
            for route in plan.routes
            if route.truck in begun
        }
        return cls(now_s=now_s, begun=begun, drivers=drivers)


@dataclass(frozen=True, kw_only=True)
class Job:
    instance: Instance
    container_stock: ContainerStock
    objective: Objective
    time_limit_s: float | None = None
    iterations: int | None = None
    seed: int = 0
    workers: int = 1
    initial: Solution | None = None
    past: Past | None = None
    on_best: OnBest | None = None
    should_stop: Callable[[], bool] = lambda: False
    started_at: float = field(default_factory=time.perf_counter)

    def restarted(self) -> "Job":
        """The same job, with its clock started now."""
        return replace(self, started_at=time.perf_counter())

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self.started_at

    @property
    def remaining_s(self) -> float:
        return math.inf if self.time_limit_s is None else self.time_limit_s - self.elapsed_s

    @cached_property
    def prover(self) -> "BoundProver":
        from ttcrp.solver.bounds import BoundProver

        return BoundProver(self.instance, self.container_stock)

    def reasons(self, solution: Solution) -> dict[str, UnservedReason]:
        from ttcrp.solver.reasons import unserved_reasons

        now_s = self.past.now_s if self.past else None
        return unserved_reasons(self.instance, solution, self.container_stock, now_s)

    def progress(self, iterations_done: int) -> float:
        """The share of the budget that is spent.

        With both limits the clock has a say only once it is clearly the nearer, so that a generous
        time limit leaves a run repeatable.
        """
        by_clock = self.elapsed_s / self.time_limit_s if self.time_limit_s else 0.0
        if self.iterations is None:
            return by_clock
        by_count = iterations_done / self.iterations if self.iterations else 0.0
        return max(by_count, 2 * by_clock - 1)


def check_limits(time_limit_s: float | None, iterations: int | None, workers: int) -> None:
    if time_limit_s is not None and not 0 < time_limit_s < math.inf:
        mend = "Give a number of seconds above 0."
        raise InputError(f"{time_limit_s} is not usable", place="time limit", mend=mend)
    if iterations is not None and iterations < 0:
        raise InputError(f"{iterations} is negative", place="iterations", mend="Give 0 or more.")
    if not 1 <= workers <= MOST_WORKERS:
        mend = f"Give 1 to {MOST_WORKERS}."
        raise InputError(f"{workers} is not usable", place="workers", mend=mend)
