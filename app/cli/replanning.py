"""The options --initial, --now and --amend of `ttcrp solve`."""

from dataclasses import replace
from pathlib import Path

from ttcrp.cli.terminal import say, warn
from ttcrp.formats import read_solution
from ttcrp.problem import ContainerStock, InputError, Instance, Solution
from ttcrp.problem.clock import Clock
from ttcrp.replanning.amending import amend, has_breakdown
from ttcrp.replanning.changes import changes
from ttcrp.solving.start import Start, start_from


def read_start(
    instance: Instance, path: Path | None, now: str | None, stock: ContainerStock, *, amending: bool
) -> tuple[Instance, Start | None]:
    """The instance to plan for, and where to start. Notes on either are printed.

    After a breakdown there is no other way on, so the instance is amended unasked.
    """
    now_s = None if now is None else _moment_s(now, instance.clock)
    if amending and (path is None or now_s is None):
        mend = "Give both, to say what has happened."
        raise InputError("it needs --initial and --now", place="--amend", mend=mend)
    if path is None:
        return instance, start_from(instance, None, stock, now_s)
    try:
        plan = read_solution(path, instance)
        is_broken = now_s is not None and has_breakdown(instance, plan, now_s, stock)
        unamended = plan.on_clock(instance.clock)
        if now_s is not None and (amending or is_broken):
            amendment = amend(instance, plan, now_s=now_s, container_stock=stock)
            instance, plan = amendment.instance, amendment.plan
            for note in amendment.notes:
                warn(f"amended: {note}")
        start = start_from(instance, plan, stock, now_s)
        if start and is_broken:  # the changes are to be told against what the drivers were given
            start = replace(start, stated=unamended)
    except InputError as error:
        raise error.in_file(path) from None
    for note in start.notes if start else ():
        warn(f"note: {note}")
    ends_s = [route.stops[-1].start_s or 0 for route in start.solution.routes] if start else []
    named = {s.request for route in start.solution.routes for s in route.stops} if start else set()
    has_news = any(request.id not in named for request in instance.requests)
    if now_s is not None and ends_s and max(ends_s) < now_s and not has_news:  # a mistyped time?
        warn(f"note: the whole plan was over at {instance.clock.to_text(max(ends_s))}")
    return instance, start


def say_changes(before: Solution, after: Solution) -> None:
    changed = changes(before, after)
    same = sum(route.truck not in changed for route in after.routes)
    say(f"Trucks with changes: {len(changed):,}; without: {same:,}")
    for truck, words in changed.items():
        say(f"  {truck}: {words}")


def _moment_s(now: str, clock: Clock) -> int:
    try:
        return clock.from_text(now)
    except ValueError as fault:
        mend = "Write it as 2019-06-12T14:30" + (", or add its offset." if clock.zone else ".")
        raise InputError(f"{now!r} {fault}", place="--now", mend=mend) from None
