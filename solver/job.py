"""One call of `solve`: what is asked for, and how much may be spent on it."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from ttcrp.problem import ContainerStock, InputError, Instance, Request, Solution
from ttcrp.solver.hours import Driver, driver_after
from ttcrp.solver.lns.params import SolveParams
from ttcrp.solver.objective import Objective
from ttcrp.solver.result import Improvement, UnservedReason

if TYPE_CHECKING:
    from ttcrp.solver.bounds import BoundProver

OnBest = Callable[[Improvement, Callable[[], Solution]], object]
"""Called with each improvement, and a function that gives its solution."""

Choice = TypeVar("Choice", bound=StrEnum)

DEFAULT_TIME_LIMIT_S = 10.0
DEFAULT_EXACT_TIME_LIMIT_S = 300.0
MOST_WORKERS = 256


class Algorithm(StrEnum):
    """`lns` finds the best solutions, `ls` and `has` are the paper's, and `milp` proves optima."""

    LNS = "lns"
    LS = "ls"
    HAS = "has"
    MILP = "milp"


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """The keywords of `ttcrp.solve` that reach the search. A choice may be given by its name."""

    algorithm: Algorithm = Algorithm.LNS
    time_limit_s: float | None = None
    iterations: int | None = None
    seed: int = 0
    workers: int = 1
    container_stock: ContainerStock = ContainerStock.LIMITED
    params: SolveParams = field(default_factory=SolveParams)
    on_best: OnBest | None = None
    should_stop: Callable[[], bool] = lambda: False

    def __post_init__(self) -> None:
        check_limits(self.time_limit_s, self.iterations, self.workers)
        stock = chosen(ContainerStock, self.container_stock, "container stock")
        object.__setattr__(self, "container_stock", stock)
        object.__setattr__(self, "algorithm", chosen(Algorithm, self.algorithm, "algorithm"))
        if not isinstance(self.params, SolveParams):
            mend = "Give a ttcrp.solver.SolveParams."
            raise InputError(f"{self.params!r} is not usable", place="params", mend=mend)
        if self.algorithm in (Algorithm.LS, Algorithm.HAS) and self.params != SolveParams():
            raise InputError(f"{self.algorithm} has none", place="params", mend="Use lns.")

    def job(
        self,
        instance: Instance,
        objective: Objective,
        initial: Solution | None,
        past: "Past | None",
    ) -> "Job":
        """With the time limit of a solve that is given none."""
        options = {each.name: getattr(self, each.name) for each in fields(SearchOptions)}
        if self.time_limit_s is None and self.algorithm is Algorithm.MILP:
            options["time_limit_s"] = DEFAULT_EXACT_TIME_LIMIT_S
        elif self.time_limit_s is None and self.iterations is None:
            options["time_limit_s"] = DEFAULT_TIME_LIMIT_S
        return Job(instance=instance, objective=objective, initial=initial, past=past, **options)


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
class Job(SearchOptions):
    """`initial` names everything at every stop. Without `explains`, no reasons are worked out.

    `move_price` is charged for each request that leaves its truck in `initial`: in money under the
    objective "cost", and else in travel. It steers `lns`, and is in no score or price. A job
    that `will_replan` runs on the kernels for planning again, so that no others are compiled.
    """

    instance: Instance
    objective: Objective
    initial: Solution | None = None
    past: Past | None = None
    move_price: float = 0.0
    will_replan: bool = False
    explains: bool = True
    started_at: float = field(default_factory=time.perf_counter)

    def restarted(self) -> "Job":
        """The same job, with its clock started now."""
        return replace(self, started_at=time.perf_counter())

    @property
    def is_replanning(self) -> bool:
        return bool(self.will_replan or self.past or self.move_price)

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

        if not self.explains:
            return {}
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


def chosen(choices: type[Choice], name: str, what: str) -> Choice:
    try:
        return choices(str(name).lower())
    except ValueError:
        mend = f"Choose from {', '.join(choices)}."
        raise InputError(f"{name!r} is unknown", place=what, mend=mend) from None
