"""Revealing an instance's orders in time to a policy, and keeping the plan as it is driven."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, cast

from ttcrp.online.policies import Policy, PolicyName, decide
from ttcrp.problem import ContainerStock, InputError, Instance, Request, Route, Solution, Stop
from ttcrp.solver import Price, Result, Score
from ttcrp.solver.job import chosen
from ttcrp.solving.homecoming import reopened
from ttcrp.solving.options import Options
from ttcrp.solving.past import past_of
from ttcrp.solving.running import ready_job, run
from ttcrp.solving.start import Start, score_of, start_from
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
    set off for one before its time. The costs are 0 without prices.
    """

    solution: Solution
    score: Score
    hindsight: Score | None
    decisions: tuple[Decision, ...]
    cost: int = 0
    hindsight_cost: int = 0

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
    objective: str | None = None,
    hindsight: bool = True,
    on_decision: Callable[[Decision], object] = lambda _: None,
) -> Simulation:
    """Plans at the outset, and again whenever an order's `known_from_s` comes.

    `policy` is "reoptimise", "insert", or a function as `ttcrp.online.Policy` describes it. The
    limits are those of `solve`, for each decision; with neither it takes 1 s. The plan with
    `hindsight` gets ten times as much, and starts from the plan as driven.
    """
    options = Options.among(locals())
    if time_limit_s is None and iterations is None:
        options = replace(options, time_limit_s=DEFAULT_DECISION_S)
    stock, times_s = options.container_stock, sorted(set(known_times_s(instance).values()))
    knowledge = Knowledge(instance)
    if isinstance(policy, str):
        policy = chosen(PolicyName, policy, "policy")
        # Both variants of the search are loaded now, or decisions would be charged for them.
        ready_job(knowledge.at(None), options, None)
        ready_job(instance, options, start_from(instance, None, stock, min(times_s, default=None)))

    plan: Solution | None = None
    last: Start | None = None
    seen: set[str] = set()
    decisions: list[Decision] = []
    for now_s in (None, *times_s):
        known, began_at = knowledge.at(now_s), time.perf_counter()
        if isinstance(policy, PolicyName):
            new = [r for r in known.requests if r.id not in seen]
            last = decide(policy, options, known, last and _with_new_orders(last, new), now_s)
            plan, score, seen = (
                last.solution,
                cast(Score, last.score),
                {r.id for r in known.requests},
            )
        else:
            verdict = _passed(known, policy(known, plan, now_s), now_s, stock)
            if plan is not None and now_s is not None:
                _check_past_is_kept(known, plan, verdict.solution, now_s)
            plan, score = verdict.solution, score_of(verdict)
        decisions.append(
            Decision(now_s, len(known.requests), score, time.perf_counter() - began_at)
        )
        on_decision(decisions[-1])
    driven = _passed(instance, cast(Solution, plan), now_s, stock)
    best = _with_hindsight(instance, options, driven.solution) if hindsight else None
    return Simulation(
        solution=driven.solution,
        score=score_of(driven),
        hindsight=best.score if best else None,
        decisions=tuple(decisions),
        cost=driven.cost,
        hindsight_cost=best.cost if best else 0,
    )


def known_times_s(instance: Instance) -> dict[str, int]:
    """When each late order is revealed. The two legs of a box come together, at the later time."""
    times_s = {r.id: r.known_from_s for r in instance.requests if r.known_from_s is not None}
    for request in instance.requests:
        legs = (request.id, request.follows.request) if request.follows else ()
        if stated_s := [times_s[leg] for leg in legs if leg in times_s]:
            times_s |= dict.fromkeys(legs, max(stated_s))
    return times_s


class Knowledge:
    """What a dispatcher knows of an instance at each time."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._times_s = instance, known_times_s(instance)
        # What is known states no `known_from_s`, since nothing can begin before now.
        self._requests = [replace(request, known_from_s=None) for request in instance.requests]

    def at(self, now_s: int | None) -> Instance:
        """Without the orders still to come, or the trailers under them. None is the outset."""
        hidden = {name for name, s in self._times_s.items() if now_s is None or s > now_s}
        under = {request.trailer for request in self._requests if request.id in hidden}
        return replace(
            self._instance,
            requests=tuple(request for request in self._requests if request.id not in hidden),
            trailers=tuple(each for each in self._instance.trailers if each.id not in under),
        )


def _with_new_orders(last: Start, new: Sequence[Request]) -> Start:
    score, asked = cast(Score, last.score), [each.outsource_cost for each in new]
    price = last.price and Price(
        last.price.stranded + asked.count(None), last.price.cost + sum(filter(None, asked))
    )
    return replace(last, score=score._replace(unserved=score.unserved + len(new)), price=price)


def _with_hindsight(instance: Instance, options: Options, driven: Solution) -> Result:
    options = replace(
        options,
        time_limit_s=options.time_limit_s and _DECISIONS_OF_HINDSIGHT * options.time_limit_s,
        iterations=options.iterations and _DECISIONS_OF_HINDSIGHT * options.iterations,
    )
    start = start_from(instance, driven, options.container_stock)
    return run(instance, options, start, ready_job(instance, options, start))


def _passed(known: Instance, plan: Solution, now_s: int | None, stock: ContainerStock) -> Verdict:
    routes = plan.on_clock(known.clock).routes
    verdict = validate(known, Solution(routes=routes), container_stock=stock)
    if not verdict.valid:
        raise _refusal(known, f"is invalid ({verdict.violations[0]})", now_s)
    return verdict


def _check_past_is_kept(known: Instance, old: Solution, new: Solution, now_s: int) -> None:
    """The new plan has the old one's past, and adds to it nothing before now."""
    # A truck that has gone home may go out again, as from a park.
    routes, past = {route.truck: route for route in new.routes}, past_of(known, old, now_s)
    opened, its_past = reopened(known, old, past)
    pasts = {route.truck: route.stops[: past.begun.get(route.truck, 0)] for route in old.routes}
    for was, parked in zip(old.routes, opened.routes, strict=True):
        if routes.get(was.truck) != was:
            pasts[was.truck] = parked.stops[: its_past.begun.get(was.truck, 0)]
    for truck in pasts | routes:
        done, route = pasts.get(truck, ()), routes.get(truck, Route(truck=truck, stops=()))
        if _but_for_leaving(route.stops[: len(done)]) != _but_for_leaving(done):
            raise _refusal(known, f"changes what {truck} has begun", now_s)
        last = max(len(done), 1) - 1
        if last + 1 < len(route.stops) and cast(int, route.stops[last].departure_s) < now_s:
            raise _refusal(known, f"has {truck} leave stop {last} in the past", now_s)


def _but_for_leaving(stops: tuple[Stop, ...]) -> list[Stop]:
    return [*stops[:-1], *(replace(last, departure_s=None) for last in stops[-1:])]


def _refusal(known: Instance, fault: str, now_s: int | None) -> InputError:
    when = "the outset" if now_s is None else known.clock.to_text(now_s)
    mend = "`ttcrp.solve(known, initial=plan, now_s=now_s)` gives one that is accepted."
    return InputError(f"its plan at {when} {fault}", place="policy", mend=mend)
