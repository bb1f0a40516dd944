"""From a plan as its user gives it to the start of a search."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ttcrp.problem import Action, ContainerStock, InputError, Instance, Solution, Stop
from ttcrp.problem.spelling import listed
from ttcrp.solver.job import Past
from ttcrp.solver.objective import Objective, Price, Score
from ttcrp.solving.past import aboard, begun_stops, breakdowns_s, with_delays_passed_on
from ttcrp.validators import Rule, Verdict, Violation, validate

REMEDY_FOR_THE_PAST = (
    "Correct the plan's times, or go on late: --amend FILE widens the windows, opening hours and "
    "shifts as far as needed."
)

_REMEDY_FOR_LOST_ORDERS = (
    "If orders are delivered or cancelled, add --amend actual.json (in Python, call ttcrp.amend "
    "first): that instance keeps what was driven for them."
)
_MOST_LISTED = 10
_LATENESS = (Rule.TIME_WINDOW, Rule.OPENING_HOURS, Rule.SHIFT)
_AMENDABLE = (*_LATENESS, Rule.LINK, Rule.ASSIGNMENT)


@dataclass(frozen=True)
class Start:
    """An earlier plan with all filled in that can be, and what its user should know about it.

    It `is_replan` if it has a past, or may have been made for another state of the instance, and
    `is_in_use` if it surely is one. It has a `score` and a `price` if it is valid as it stands.
    With a past, `solution` has the delays passed on, and `stated` is the plan without.
    """

    solution: Solution
    past: Past | None = None
    is_replan: bool = False
    notes: tuple[str, ...] = ()
    score: Score | None = None
    stated: Solution | None = None
    price: Price | None = None
    is_in_use: bool = False
    mean_travel: float = 0.0  # for each request that it serves
    mean_cost: float = 0.0
    late_trucks: Collection[str | None] = ()  # if they went on as planned

    def beats(self, score: Score, price: Price | None, objective: Objective) -> bool:
        """It can, since the search drops a route whose valid times it does not find again."""
        key = objective.key
        return self.score is not None and key(self.score, self.price) < key(score, price)


def start_from(
    instance: Instance, plan: Solution | None, stock: ContainerStock, now_s: int | None = None
) -> Start | None:
    """Refuses a plan that is invalid for the instance it was made for, and a past that is.

    With `now_s` and no `plan`, no truck has left yet. With neither, there is no start.
    """
    if plan is None and now_s is None:
        return None
    plan = (plan or Solution(routes=())).on_clock(instance.clock)
    plan = plan if now_s is None else _with_empties_freed(instance, plan)
    verdict = validate(instance, Solution(routes=plan.routes), container_stock=stock)
    if now_s is not None:
        return _with_past(instance, verdict.solution, stock, now_s)
    is_changed = _was_for_another(instance, plan, verdict)
    if not is_changed and not verdict.valid:
        raise InputError(
            f"the initial solution is invalid ({verdict.violations[0]})",
            mend="`ttcrp validate` lists all that is wrong with it.",
        )
    notes = [f"what no longer fits is planned anew: {_listed(verdict.violations)}"]
    is_replan = is_changed or plan.instance_fingerprint is None
    start = Start(verdict.solution, None, is_replan, tuple(notes * (not verdict.valid)))
    return _with_figures(replace(start, is_in_use=is_changed), verdict)


def _with_figures(start: Start, verdict: Verdict) -> Start:
    stops = (stop for route in start.solution.routes for stop in route.stops)
    served = max(sum(stop.action is Action.PICKUP for stop in stops), 1)
    cost = sum(bill.cost for bill in verdict.bill.by_truck.values())
    start = replace(start, mean_travel=verdict.travel / served, mean_cost=cost / served)
    if not verdict.valid:
        return start
    return replace(start, score=score_of(verdict), price=price_of(verdict))


def _with_empties_freed(instance: Instance, plan: Solution) -> Solution:
    """Empties of a kind are all alike, so one that is gone with its order is found anew."""
    stock, requests = (
        {each.id for each in its} for its in (instance.containers, instance.requests)
    )

    def freed(stop: Stop) -> Stop:
        is_kept = not stop.container or (stop.container in stock and stop.request in requests)
        return stop if is_kept else replace(stop, container=None)

    routes = (replace(route, stops=tuple(map(freed, route.stops))) for route in plan.routes)
    return replace(plan, routes=tuple(routes))


def score_of(verdict: Verdict) -> Score:
    return Score(verdict.unserved, verdict.trucks, verdict.travel)


def price_of(verdict: Verdict) -> Price:
    return Price(verdict.stranded, verdict.cost)


def _was_for_another(instance: Instance, plan: Solution, verdict: Verdict) -> bool:
    """A table of stops has no fingerprint, but may name what the instance has lost."""
    if plan.instance_fingerprint is not None:
        return plan.instance_fingerprint != instance.fingerprint
    return any(violation.rule is Rule.UNKNOWN_ID for violation in verdict.violations)


def _with_past(instance: Instance, stated: Solution, stock: ContainerStock, now_s: int) -> Start:
    for truck, at_s in breakdowns_s(instance, stated, now_s).items():
        raise InputError(
            f"truck {truck} drops out at {instance.clock.to_text(at_s)}, away from its yard",
            mend="Call ttcrp.amend first: it stops the truck, and has its load fetched.",
        )
    plan = with_delays_passed_on(instance, Solution(routes=stated.routes), now_s)
    counts = {route.truck: begun_stops(instance, route, now_s) for route in plan.routes}
    begun = {truck: count for truck, count in counts.items() if count}
    check_nothing_is_lost(instance, plan, begun, now_s)
    verdict = validate(instance, plan, container_stock=stock)
    if broken := [each for each in verdict.violations if _is_past(each, begun)]:
        raise impossible_past(broken)
    notes = list(_moved_times(instance, stated, plan, begun))
    if late := [each for each in verdict.violations if each.rule in _LATENESS]:
        notes.append(f"the earlier plan would now be late: {_listed(late)}")
    past = Past.of(instance, plan, now_s, begun)
    start = Start(plan, past, True, tuple(notes), None, stated, is_in_use=True)
    trucks = {each.truck for each in verdict.violations if each.rule in (*_LATENESS, Rule.TRUCK)}
    return _with_figures(replace(start, late_trucks=trucks), verdict)


def impossible_past(violations: Sequence[Violation]) -> InputError:
    fault = f"no valid plan keeps what has begun: {_listed(violations)}"
    if all(violation.rule in _AMENDABLE for violation in violations):
        return InputError(fault, mend=REMEDY_FOR_THE_PAST)
    if all(violation.rule in (*_AMENDABLE, Rule.DRIVING_TIME) for violation in violations):
        mend = "Correct the plan's times. No plan that breaks a driving limit is written."
        return InputError(fault, mend=mend)
    return InputError(fault, mend="Correct the plan, or change the instance to allow what it did.")


def _is_past(violation: Violation, begun: Mapping[str, int]) -> bool:
    """A pickup or a first leg that has begun may yet get the stop that it lacks.

    And a truck that is still parked may yet leave later.
    """
    count = begun.get(violation.truck or "", 0)
    count -= violation.rule is Rule.SHIFT and "before its shift" in violation.message
    is_settled = violation.rule not in (Rule.PAIRING, Rule.LINK)
    return is_settled and violation.stop is not None and violation.stop < count


def check_nothing_is_lost(
    instance: Instance, plan: Solution, begun: Mapping[str, int], now_s: int
) -> None:
    trucks = {truck.id for truck in instance.trucks}
    requests = {None, *(request.id for request in instance.requests)}
    for route in plan.routes:
        done = route.stops[: begun.get(route.truck, 0)]
        if done and route.truck not in trucks:
            lost = f"truck {route.truck}, which has left"
            mend = "Keep it, with an available_until if it drops out, or correct the plan's times."
        elif loaded := sorted(map(str, aboard(_started(done, now_s)) - requests)):
            lost = f"request {listed(loaded)}, which {route.truck} has aboard"
            mend = "Keep it open until the plan has delivered it, or correct the plan's times."
        elif gone := dict.fromkeys(s.request for s in done if s.request not in requests):
            lost = f"request {listed(gone)}, which the route of {route.truck} has begun"
            mend = _REMEDY_FOR_LOST_ORDERS
        else:
            continue
        when = instance.clock.to_text(now_s)
        raise InputError(f"the instance has lost {lost} by {when}", mend=mend)


def _started(stops: Sequence[Stop], now_s: int) -> list[Stop]:
    """Without a pickup that the truck is only on its way to."""
    return [s for s in stops if s.action is Action.DELIVERY or (s.start_s or 0) <= now_s]


def _moved_times(
    instance: Instance, stated: Solution, plan: Solution, begun: Mapping[str, int]
) -> Iterator[str]:
    to_text = instance.clock.to_text
    for old, new in zip(stated.routes, plan.routes, strict=True):
        for number in range(begun.get(old.truck, 0)):
            was_s, start_s = old.stops[number].start_s, new.stops[number].start_s
            if was_s is not None and start_s is not None and was_s != start_s:
                yield (
                    f"{old.truck}, stop {number} is taken to start at {to_text(start_s)}, not "
                    f"{to_text(was_s)}, since what comes before it leaves no room"
                )
                break


def _listed(violations: Sequence[Violation]) -> str:
    return listed(violations, _MOST_LISTED, separator="; ")
