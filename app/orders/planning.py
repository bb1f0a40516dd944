"""From orders to a folder of drivers' sheets, for the first time or once the trucks are out."""

from collections.abc import Iterable
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Any

from ttcrp.formats import read_solution, write_instance, write_solution
from ttcrp.formats.notes import note
from ttcrp.formats.outputs import OutputFolder
from ttcrp.formats.text import StrPath
from ttcrp.formats.vocabulary import Language
from ttcrp.orders.options import OrderOptions
from ttcrp.orders.reading.building import Orders, build_orders, note_findings, read_orders
from ttcrp.orders.reading.sources import OrderSource, paths_of
from ttcrp.orders.sheets.plan import write_plan
from ttcrp.orders.sheets.workbook import Phrases
from ttcrp.problem import InputError, Instance, Solution
from ttcrp.replanning.amending import amend
from ttcrp.report import write_report
from ttcrp.solver import Result
from ttcrp.solver.timing import Schedule
from ttcrp.solving import solve
from ttcrp.solving.options import USUAL_SLACK

FILES = ("instance.json", "plan.json", "plan.xlsx", "report.html")


class PlanFolder:
    """Where a plan's files go, all at once. What would be refused is refused when it is made.

    The earlier plan may lie in it: that is replaced as any other is, so only if it is unchanged.
    """

    def __init__(self, path: StrPath, orders: Iterable[StrPath], *, force: bool) -> None:
        self._folder = OutputFolder(path, "plan", FILES, inputs=orders, force=force)
        self._folder.check()

    def write(
        self, orders: Orders, instance: Instance, solution: Solution, language: Language | None
    ) -> None:
        """`instance` is that of the orders, with any amendments."""
        with self._folder.staged() as draft:
            instance_file, solution_file, workbook, report = (draft / name for name in FILES)
            write_instance(instance, instance_file)
            write_solution(solution, solution_file, instance=instance)
            write_plan(instance, solution, workbook, language=language or orders.language)
            write_report(instance, solution, report, region=orders.region)


def plan(
    source: OrderSource,
    folder: StrPath,
    *,
    initial: StrPath | Solution | None = None,
    now: datetime | str | None = None,
    language: Language | str | None = None,
    force: bool = False,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int = 1,
    slack: float = USUAL_SLACK,
    **reading: Any,
) -> tuple[Instance, Result]:
    """Does what `ttcrp plan` does, and returns the instance and the result that it has written.

    Args:
        source: The orders, as for `read_orders`.
        folder: Gets plan.xlsx, report.html, instance.json and plan.json.
        initial: An earlier plan, or its file. Its orders change trucks only for a real gain.
        now: A local time. All that `initial` has begun by then is kept, and the instance is
            amended to allow it, as by `amend`.
        language: That of the drivers' sheets, "en" or "vi". The default is that of the orders.
        force: Whether to replace files that were edited, or that are not a plan's.
        time_limit_s: As for `solve`, and so are `iterations`, `seed`, `workers` and `slack`.
        **reading: The keywords of `read_orders`.
    """
    options = OrderOptions(**(read_orders.__kwdefaults__ or {}) | reading)
    language = None if language is None else Phrases(language).language
    output = PlanFolder(folder, paths_of(source), force=force)
    now = now.isoformat(timespec="seconds") if isinstance(now, datetime) else now
    orders = build_orders(source, options, now=now)
    note_findings(orders)
    instance, now_s = orders.instance, None
    if isinstance(initial, str | PathLike):
        initial = read_solution(plan_file(initial), instance)
    if now is not None:
        try:
            now_s = instance.clock.from_text(now)
        except ValueError as fault:
            raise InputError(f"{now!r} {fault}", place="now", mend="Give a local time.") from None
    if initial is not None and now_s is not None:
        amendment = amend(instance, initial, now_s=now_s)
        instance, initial = amendment.instance, amendment.plan
        for text in amendment.notes:
            note(f"Amended: {text}")
    result = solve(
        instance,
        initial=initial,
        now_s=now_s,
        time_limit_s=time_limit_s,
        iterations=iterations,
        seed=seed,
        workers=workers,
        schedule=Schedule.STEADY,
        slack=slack,
    )
    output.write(orders, instance, result.solution, language)
    return instance, result


def plan_file(initial: StrPath) -> Path:
    """A plan's folder stands for its workbook, which is where a planner corrects it."""
    return Path(initial, "plan.xlsx") if Path(initial).is_dir() else Path(initial)
