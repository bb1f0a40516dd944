"""A search as the terminal sees it: progress, Ctrl-C and the summary."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from typing import Any

from ttcrp.cli.terminal import progress, say
from ttcrp.problem import ContainerStock, Instance, Request, Solution, TravelMeasure
from ttcrp.problem.spelling import listed
from ttcrp.solver import Improvement, Result, Status
from ttcrp.solver.hours import OFF_DUTY, visit_at
from ttcrp.solving.options import Options
from ttcrp.solving.running import ready_job, run
from ttcrp.solving.start import Start
from ttcrp.validators import validate

_REQUESTS_LISTED = 20
_ENDINGS = {
    Status.OPTIMAL: "proved optimal",
    Status.TIME_LIMIT: "time limit reached",
    Status.ITERATION_LIMIT: "iteration limit reached",
    Status.INTERRUPTED: "interrupted",
}


def search(instance: Instance, start: Start | None = None, **keywords: Any) -> Result:
    """`ttcrp.solve`, for a person who is watching."""
    options = Options(**keywords)
    # Before the signals are taken over, so that Ctrl-C ends the compiling.
    job = ready_job(instance, options, start)
    with stop_signals() as should_stop, progress(f"Solving {instance.name}") as update:

        def show(improvement: Improvement, _: object) -> None:
            unserved, trucks, travel = improvement.score
            cost = f", cost {improvement.price.cost:,}" if improvement.price else ""
            update(f"{unserved} unserved, {trucks} trucks, {travel_text(instance, travel)}{cost}")

        return run(instance, options, start, replace(job, on_best=show, should_stop=should_stop))


def summarise(instance: Instance, result: Result) -> None:
    score, bounds = result.score, result.bounds
    travel = travel_text(instance, score.travel)
    if bounds.travel is not None:
        gap = (score.travel - bounds.travel) / max(score.travel, 1)
        travel += f" (lower bound {travel_text(instance, bounds.travel)}, gap {gap:.2%})"
    say(f"{instance.name}: valid solution", style="bold green")
    say(f"  unserved  {score.unserved} of {len(instance.requests)} (lower bound {bounds.unserved})")
    say(f"  trucks    {score.trucks} of {len(instance.trucks)} (lower bound {bounds.trucks})")
    say(f"  travel    {travel}")
    duty_h, waiting_h = (each_s / 3600 for each_s in _duty_and_waiting_s(instance, result.solution))
    say(f"  on duty   {duty_h:,.1f} h, of which waiting {waiting_h:,.1f} h")
    effort = f"{result.iterations:,} iterations in {result.runtime_s:.1f} s"
    say(f"  search    {_ENDINGS[result.status]}, {effort}")
    if result.price:
        # The stock is no matter for the bill, and a valid plan is valid under an unlimited one.
        verdict = validate(instance, result.solution, container_stock=ContainerStock.UNLIMITED)
        for line in verdict.bill.to_text(trucks=score.trucks <= _REQUESTS_LISTED):
            say(f"  {line}")
    if len(result.unserved_details) <= _REQUESTS_LISTED:
        for request, details in result.unserved_details.items():
            say(f"  {request} is not served, {details}")
    else:
        for reason, requests in result.by_reason().items():
            say(f"  not served, {reason}: {listed(requests, _REQUESTS_LISTED)}")


def _duty_and_waiting_s(instance: Instance, solution: Solution) -> tuple[int, int]:
    """As the validator counts them, which would take seconds more on a large plan."""
    requests: dict[str | None, Request] = {each.id: each for each in instance.requests}
    duty_s = waiting_s = 0
    for before, stop in (leg for route in solution.routes for leg in pairwise(route.stops)):
        arrival_s = stop.arrival_s or 0
        stay_s = 0 if stop.action in OFF_DUTY else (stop.departure_s or 0) - arrival_s
        duty_s += arrival_s - (before.departure_s or 0) + stay_s
        waiting_s += stay_s - visit_at(stop, instance, requests).service_s
        waiting_s += sum(to_s - from_s for from_s, to_s in stop.pauses_s)
    return duty_s, waiting_s


def travel_text(instance: Instance, amount: int) -> str:
    return f"{amount:,} {'s' if instance.travel_measure is TravelMeasure.TIME else 'm'}"


@contextmanager
def stop_signals() -> Iterator[Callable[[], bool]]:
    """Yields whether Ctrl-C or SIGTERM has come. Neither ends the process meanwhile."""
    asked = threading.Event()
    signals = (signal.SIGINT, signal.SIGTERM)
    previous = [signal.signal(number, lambda *_: asked.set()) for number in signals]
    try:
        yield asked.is_set
    finally:
        for number, handler in zip(signals, previous, strict=True):
            signal.signal(number, handler)
