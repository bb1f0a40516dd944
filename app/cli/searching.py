"""A search as the terminal sees it: progress, Ctrl-C and the summary."""

import signal
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ttcrp.buffering import check_buffer
from ttcrp.cli.terminal import progress, say
from ttcrp.preparing import get_ready
from ttcrp.problem import ContainerStock, Instance, TravelMeasure
from ttcrp.replanning.start import Start
from ttcrp.solver import Algorithm, Improvement, Result, Status
from ttcrp.solver.objective import DEFAULT_OBJECTIVE
from ttcrp.solving import solve
from ttcrp.validators import validate

_REQUESTS_LISTED = 20
_ENDINGS = {
    Status.OPTIMAL: "proved optimal",
    Status.TIME_LIMIT: "time limit reached",
    Status.ITERATION_LIMIT: "iteration limit reached",
    Status.INTERRUPTED: "interrupted",
}


def search(
    instance: Instance,
    *,
    algorithm: Algorithm = Algorithm.LNS,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    workers: int = 1,
    container_stock: ContainerStock = ContainerStock.LIMITED,
    objective: str = DEFAULT_OBJECTIVE,
    buffer: float = 0.0,
    initial: Start | None = None,
    **options: Any,
) -> Result:
    """`ttcrp.solve`, for a person who is watching."""
    check_buffer(buffer)
    # Before the signals are taken over, so that Ctrl-C ends the compiling.
    get_ready(
        instance,
        algorithm=algorithm,
        time_limit_s=time_limit_s,
        iterations=iterations,
        workers=workers,
        container_stock=container_stock,
        objective=objective,
        replanning=bool(initial and initial.past),
    )
    with _stop_signals() as should_stop, progress(f"Solving {instance.name}") as update:

        def show(improvement: Improvement, _: object) -> None:
            unserved, trucks, travel = improvement.score
            update(f"{unserved} unserved, {trucks} trucks, {travel_text(instance, travel)}")

        return solve(
            instance,
            algorithm=algorithm,
            time_limit_s=time_limit_s,
            iterations=iterations,
            workers=workers,
            container_stock=container_stock,
            objective=objective,
            buffer=buffer,
            initial=initial,
            on_best=show,
            should_stop=should_stop,
            **options,
        )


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
    verdict = validate(instance, result.solution)
    duty_h, waiting_h = verdict.duty_s / 3600, verdict.waiting_s / 3600
    say(f"  on duty   {duty_h:,.1f} h, of which waiting {waiting_h:,.1f} h")
    effort = f"{result.iterations:,} iterations in {result.runtime_s:.1f} s"
    say(f"  search    {_ENDINGS[result.status]}, {effort}")
    by_reason = defaultdict(list)
    for request, reason in result.unserved_reasons.items():
        by_reason[reason].append(request)
    for reason, requests in by_reason.items():
        more = len(requests) - _REQUESTS_LISTED
        listed = ", ".join(requests[:_REQUESTS_LISTED]) + (f" and {more} more" if more > 0 else "")
        say(f"  not served, {reason}: {listed}")


def travel_text(instance: Instance, amount: int) -> str:
    return f"{amount:,} {'s' if instance.travel_measure is TravelMeasure.TIME else 'm'}"


@contextmanager
def _stop_signals() -> Iterator[Callable[[], bool]]:
    """Yields whether Ctrl-C or SIGTERM has come. Neither ends the process meanwhile."""
    asked = threading.Event()
    signals = (signal.SIGINT, signal.SIGTERM)
    previous = [signal.signal(number, lambda *_: asked.set()) for number in signals]
    try:
        yield asked.is_set
    finally:
        for number, handler in zip(signals, previous, strict=True):
            signal.signal(number, handler)
