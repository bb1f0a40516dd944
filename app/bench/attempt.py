"""One run: solve, then let the validator say what it is worth."""

import sys
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from ttcrp import formats
from ttcrp.bench import watching
from ttcrp.bench.commands import filled, placeholders, setting_values, unpickled
from ttcrp.bench.records import (
    Command,
    Inputs,
    Outcome,
    Point,
    Run,
    RunSpec,
    RunStatus,
    unsuccessful,
)
from ttcrp.formats.plain.solutions import check_whole
from ttcrp.problem import InputError, Instance, Solution
from ttcrp.solver.objective import COST_OBJECTIVE
from ttcrp.validators import Verdict, validate

_OTHER_FILES = {
    "vrp_instance": ("instance.vrp", "vrp"),
    "published_instance": ("instance.txt", "published"),
}
_SHARED_SETTINGS = ("time_limit_s", "iterations", "workers", "container_stock", "objective")


def attempt(spec: RunSpec, inputs: Inputs, folder: Path) -> Outcome:
    """Makes the run, with `folder` for its scratch files."""
    (instance_file := folder / "instance.json").write_bytes(inputs.instance)
    instance = formats.read_instance(instance_file)
    keywords = {name: getattr(spec.settings, name) for name in _SHARED_SETTINGS}
    keywords["seed"] = spec.seed
    try:
        if spec.command is None:
            return _run_algorithm(spec, instance, keywords)
        if inputs.function:
            solver: watching.Watched = watching.Function(
                unpickled(inputs.function), instance, keywords
            )
        else:
            solver = _started_program(spec, spec.command, instance, instance_file)
        return _run_outside(spec, instance, solver)
    except InputError as error:
        return unsuccessful(spec, RunStatus.FAILED, str(error))


def _run_algorithm(spec: RunSpec, instance: Instance, keywords: dict[str, Any]) -> Outcome:
    from ttcrp.solver import Status
    from ttcrp.solving import solve

    result = solve(instance, algorithm=spec.algorithm, **keywords)
    if result.status is Status.INTERRUPTED:
        return unsuccessful(spec, RunStatus.FAILED, "a signal cut the search short")
    verdict = _verdict(spec, instance, result.solution)
    run = Run.of(
        verdict,
        **spec.names,
        runtime_s=round(result.runtime_s, 3),
        stopped_by=result.status.value,
        iterations=result.iterations,
        unserved_bound=result.bounds.unserved,
        trucks_bound=result.bounds.trucks,
        travel_bound=result.bounds.travel,
        trace=tuple((round(point.elapsed_s, 3), *point.score) for point in result.trace),
        prices=tuple(point.price for point in result.trace if point.price),
    )
    return Outcome(run, formats.solution_bytes(verdict.solution, instance=instance))


def _started_program(
    spec: RunSpec, command: Command, instance: Instance, instance_file: Path
) -> watching.Program:
    used, solution_file = placeholders(command), instance_file.with_name("solution.json")
    values: dict[str, object] = {
        "instance": instance_file,
        "solution": solution_file,
        "seed": spec.seed,
    }
    for word in used & _OTHER_FILES.keys():
        name, format = _OTHER_FILES[word]
        values[word] = instance_file.with_name(name)
        formats.write_instance(instance, instance_file.with_name(name), format=format)
    arguments = filled(command, values | setting_values(spec.settings))
    try:
        return watching.Program(arguments, instance, solution_file, prints="solution" not in used)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{command[0]} cannot be started: {reason}") from None


def _run_outside(spec: RunSpec, instance: Instance, solver: watching.Watched) -> Outcome:
    """The best valid solution that it offered in time counts, however it ended."""
    runtime_s, has_ended = solver.watch(spec.settings)
    offers, trace, prices = solver.offers(), list[Point](), list[tuple[int, int]]()
    best: tuple[Run, Verdict] | None = None
    rejected: list[Run] = []
    for offer in offers:
        try:
            verdict = _verdict(spec, instance, check_whole(offer.read(), instance))
        except InputError as error:
            rejected.append(unsuccessful(spec, RunStatus.FAILED, str(error)).run)
            continue
        run = Run.of(verdict, **spec.names, runtime_s=runtime_s)
        if not verdict.valid:
            rejected.append(replace(run, runtime_s=None))
        elif best is None or run.criteria < best[0].criteria:
            best = run, verdict
            trace.append((offer.elapsed_s, verdict.unserved, verdict.trucks, verdict.travel))
            prices.append((verdict.stranded, verdict.cost))
    if best is None:
        if solver.fault or (has_ended and not offers):
            return unsuccessful(spec, RunStatus.FAILED, solver.fault or "it wrote no solution")
        if rejected:
            return Outcome(rejected[-1])
        return unsuccessful(spec, RunStatus.TIMEOUT, f"it had no solution after {runtime_s:.1f} s")
    late_s = trace[0][0] - (spec.settings.cutoff_s or spec.settings.timeout_s)
    invalid = sum(run.status is RunStatus.INVALID for run in rejected)
    remarks = (
        late_s > watching.WRITING_S and f"its first solution came {late_s:.1f} s after the limit",
        invalid and f"{invalid} of its solutions broke a rule",
        solver.fault,
    )
    run = replace(
        best[0],
        stopped_by=None if has_ended else "time-limit",
        message="; ".join(remark for remark in remarks if remark) or None,
        trace=tuple(trace),
        prices=tuple(prices) if spec.settings.objective == COST_OBJECTIVE else (),
    )
    return Outcome(run, formats.solution_bytes(best[1].solution, instance=instance))


def _verdict(spec: RunSpec, instance: Instance, solution: Solution) -> Verdict:
    verdict = validate(instance, solution, container_stock=spec.settings.container_stock)
    if not verdict.valid:
        print(*verdict.lines(), sep="\n", file=sys.stderr, flush=True)
    return verdict
