"""Revealing an instance's orders in time to a policy, and keeping the plan as it is driven."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, cast

from ttcrp.online.knowledge import known_at, known_times_s
from ttcrp.online.policies import Policy, PolicyName, built_in
from ttcrp.preparing import get_ready
from ttcrp.problem import ContainerStock, InputError, Instance, Route, Solution, Stop
from ttcrp.problem.clock import to_text
from ttcrp.replanning.past import begun_stops
from ttcrp.solver import Score
from ttcrp.solver.algorithms import chosen
from ttcrp.solver.job import check_limits
from ttcrp.solver.objective import DEFAULT_OBJECTIVE
from ttcrp.solving import solve
from ttcrp.validators import Verdict, validate

DEFAULT_DECISION_S = 1.0
_DECISIONS_OF_HINDSIGHT = 10


class Decision(NamedTuple):
    """The plan that was made when `requests` were known. `now_s` is None at the outset."""

    now_s: int | None
    requests: int
    score: Score
    runtime_s: float


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """The plan as driven, which the validator has passed, and the decisions that led to it.

    `hindsight` is the score of a plan made knowing every order, in which a truck still may not
    set off for one before its time.
    """

    solution: Solution
    score: Score
    hindsight: Score | None
    decisions: tuple[Decision, ...]

    def __repr__(self) -> str:
        return f"<Simulation of {len(self.decisions)} decisions: {self.score}>"


def simulate(
    instance: Instance,
    *,
    policy: PolicyName | str | Policy = PolicyName.REOPTIMISE,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int = 1,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
    objective: str = DEFAULT_OBJECTIVE,
    hindsight: bool = True,
    on_decision: Callable[[Decision], object] = lambda _: None,
) -> Simulation:
    """Plans at the outset, and again whenever an order's `known_from_s` comes.

    `policy` is "reoptimise", "insert", or a function as `ttcrp.online.Policy` describes it. The
    limits are those of `solve`, for each decision; with neither it takes 1 s. The plan with
    `hindsight` gets ten times as much, and starts from the plan as driven.
    """
    check_limits(time_limit_s, iterations, workers)
    stock = chosen(ContainerStock, container_stock, "container stock")
    if time_limit_s is None and iterations is None:
        time_limit_s = DEFAULT_DECISION_S
    search = {"seed": seed, "workers": workers, "objective": objective}
    if isinstance(policy, str):
        name = chosen(PolicyName, policy, "policy")
        # Both variants of the search are loaded now, or decisions would be charged for them.
        get_ready(known_at(instance, None), objective=objective)
        get_ready(instance, objective=objective, replanning=bool(known_times_s(instance)))
        policy = built_in(name, stock, time_limit_s=time_limit_s, iterations=iterations, **search)

    plan, decisions = None, []
    for now_s in (None, *sorted(set(known_times_s(instance).values()))):
        known, began_at = known_at(instance, now_s), time.perf_counter()
        verdict = _passed(known, policy(known, plan, now_s), now_s, stock)
        if plan is not None and now_s is not None:
            _check_past_is_kept(known, plan, verdict.solution, now_s)
        plan, runtime_s = verdict.solution, time.perf_counter() - began_at
        decisions.append(Decision(now_s, len(known.requests), _score(verdict), runtime_s))
        on_decision(decisions[-1])
    driven = _passed(instance, verdict.solution, now_s, stock)

    best = None
    if hindsight:
        best = solve(
            instance,
            time_limit_s=time_limit_s and _DECISIONS_OF_HINDSIGHT * time_limit_s,
            iterations=iterations and _DECISIONS_OF_HINDSIGHT * iterations,
            seed=seed,
            workers=workers,
            container_stock=stock,
            objective=objective,
            initial=driven.solution,
        ).score
    return Simulation(
        solution=driven.solution, score=_score(driven), hindsight=best, decisions=tuple(decisions)
    )


def _passed(known: Instance, plan: Solution, now_s: int | None, stock: ContainerStock) -> Verdict:
    verdict = validate(known, Solution(routes=plan.routes), container_stock=stock)
    if not verdict.valid:
        raise _refusal(f"is invalid ({verdict.violations[0]})", now_s)
    return verdict


def _check_past_is_kept(known: Instance, old: Solution, new: Solution, now_s: int) -> None:
    """The new plan has the old one's past, and adds to it nothing before now."""
    pasts = {route.truck: route.stops[: begun_stops(known, route, now_s)] for route in old.routes}
    routes = {route.truck: route for route in new.routes}
    for truck in pasts | routes:
        past, route = pasts.get(truck, ()), routes.get(truck, Route(truck=truck, stops=()))
        if _but_for_leaving(route.stops[: len(past)]) != _but_for_leaving(past):
            raise _refusal(f"changes what {truck} has begun", now_s)
        last = max(len(past), 1) - 1
        if last + 1 < len(route.stops) and cast(int, route.stops[last].departure_s) < now_s:
            raise _refusal(f"has {truck} leave stop {last} in the past", now_s)


def _but_for_leaving(stops: tuple[Stop, ...]) -> list[Stop]:
    return [*stops[:-1], *(replace(last, departure_s=None) for last in stops[-1:])]


def _refusal(fault: str, now_s: int | None) -> InputError:
    when = "the outset" if now_s is None else to_text(now_s)
    mend = "`ttcrp.solve(known, initial=plan, now_s=now_s)` gives one that is accepted."
    return InputError(f"its plan at {when} {fault}", place="policy", mend=mend)


def _score(verdict: Verdict) -> Score:
    return Score(verdict.unserved, verdict.trucks, verdict.travel)
