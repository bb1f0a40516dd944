"""The options --initial, --now and --amend of `ttcrp solve`."""

from collections.abc import Sequence
from pathlib import Path

from ttcrp.cli.terminal import say, warn
from ttcrp.formats import read_solution
from ttcrp.formats.atomic import check_output
from ttcrp.formats.file_kinds import FileKind
from ttcrp.problem import ContainerStock, InputError, Instance, Solution
from ttcrp.problem.clock import from_text
from ttcrp.replanning.amending import amend
from ttcrp.replanning.changes import changes
from ttcrp.replanning.start import Start, start_from, too_late


def check_amended_output(path: Path, others: Sequence[str | Path | None]) -> None:
    """The instance as it was promised is never written over."""
    check_output(path, FileKind.JSON)
    if any(other and Path(other).resolve() == path.resolve() for other in others):
        raise InputError("the command has this file already", file=path, mend="Give a new name.")


def read_start(
    instance: Instance, path: Path | None, now: str | None, stock: ContainerStock, *, amending: bool
) -> tuple[Instance, Start | None]:
    """The instance to plan for, and where to start. Notes on either are printed."""
    now_s = None if now is None else _moment_s(now)
    if amending and (path is None or now_s is None):
        mend = "Give both, to say what has happened."
        raise InputError("it needs --initial and --now", place="--amend", mend=mend)
    if path is None:
        return instance, None if now_s is None else start_from(instance, None, stock, now_s)
    try:
        plan = read_solution(path, instance)
        if amending and now_s is not None:
            amendment = amend(instance, plan, now_s=now_s, container_stock=stock)
            instance, plan = amendment.instance, amendment.plan
            for note in amendment.notes:
                warn(f"amended: {note}")
        start = start_from(instance, plan, stock, now_s)
    except InputError as error:
        raise error.in_file(path) from None
    doubts = () if now_s is None else too_late(instance, start.solution, now_s)
    for note in (*start.notes, *doubts):
        warn(f"note: {note}")
    return instance, start


def say_changes(before: Solution, after: Solution) -> None:
    changed = changes(before, after)
    same = sum(route.truck not in changed for route in after.routes)
    say(f"Trucks with changes: {len(changed):,}; without: {same:,}")
    for truck, words in changed.items():
        say(f"  {truck}: {words}")


def _moment_s(now: str) -> int:
    try:
        return from_text(now)
    except ValueError as fault:
        mend = "Write it as 2019-06-12T14:30."
        raise InputError(f"{now!r} {fault}", place="--now", mend=mend) from None
