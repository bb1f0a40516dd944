"""One run: solve, then let the validator say what it is worth."""

import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from ttcrp import formats
from ttcrp.bench.commands import filled, placeholders, setting_values
from ttcrp.bench.records import Command, Outcome, Run, RunSpec, RunStatus, unsuccessful
from ttcrp.problem import InputError, Instance, Solution
from ttcrp.solver import Status
from ttcrp.solving import solve
from ttcrp.validators import validate

INSTANCE_FILE = "instance.json"


def attempt(spec: RunSpec, folder: Path) -> Outcome:
    """Makes the run, on the instance file in the scratch `folder`."""
    instance = formats.read_instance(folder / INSTANCE_FILE)
    try:
        if spec.command is None:
            return _run_algorithm(spec, instance)
        return _run_command(spec, spec.command, instance, folder)
    except InputError as error:
        message = str(error).replace(str(folder / "solution.json"), "its solution")
        return unsuccessful(spec, RunStatus.FAILED, message)


def _run_algorithm(spec: RunSpec, instance: Instance) -> Outcome:
    settings = spec.settings
    result = solve(
        instance,
        algorithm=spec.algorithm,
        time_limit_s=settings.time_limit_s,
        iterations=settings.iterations,
        seed=spec.seed,
        workers=settings.workers,
        container_stock=settings.container_stock,
        objective=settings.objective,
    )
    if result.status is Status.INTERRUPTED:
        return unsuccessful(spec, RunStatus.FAILED, "a signal cut the search short")
    return _judged(
        spec,
        instance,
        result.solution,
        runtime_s=round(result.runtime_s, 3),
        stopped_by=result.status.value,
        iterations=result.iterations,
        unserved_bound=result.bounds.unserved,
        trucks_bound=result.bounds.trucks,
        travel_bound=result.bounds.travel,
    )


def _run_command(spec: RunSpec, command: Command, instance: Instance, folder: Path) -> Outcome:
    solution_file, published_file = folder / "solution.json", folder / "instance.txt"
    used, timeout_s = placeholders(command), spec.settings.timeout_s
    if "published_instance" in used:
        formats.write_instance(instance, published_file, format="published")
    values = {
        **setting_values(spec.settings),
        "instance": folder / INSTANCE_FILE,
        "published_instance": published_file,
        "solution": solution_file,
        "seed": spec.seed,
    }
    started_s = time.perf_counter()
    try:
        printed_file = None if "solution" in used else solution_file
        status = _call(filled(command, values), printed_file, timeout_s)
    except subprocess.TimeoutExpired:
        return unsuccessful(spec, RunStatus.TIMEOUT, f"it was stopped after {timeout_s:g} s")
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        return unsuccessful(spec, RunStatus.FAILED, f"{command[0]} cannot be started: {reason}")
    runtime_s = round(time.perf_counter() - started_s, 3)
    if status:
        return unsuccessful(spec, RunStatus.FAILED, f"it ended with exit status {status}")
    if not solution_file.exists():
        return unsuccessful(spec, RunStatus.FAILED, "it wrote no solution")
    return _judged(
        spec, instance, formats.read_solution(solution_file, instance), runtime_s=runtime_s
    )


def _call(arguments: list[str], printed_file: Path | None, timeout_s: float) -> int:
    if printed_file is None:
        return subprocess.call(arguments, stdin=subprocess.DEVNULL, timeout=timeout_s)
    with printed_file.open("wb") as printed:
        return subprocess.call(
            arguments, stdin=subprocess.DEVNULL, stdout=printed, timeout=timeout_s
        )


def _judged(spec: RunSpec, instance: Instance, solution: Solution, **details: Any) -> Outcome:
    verdict = validate(instance, solution, container_stock=spec.settings.container_stock)
    if not verdict.valid:
        faults = [str(violation) for violation in verdict.violations]
        print(*faults, sep="\n", file=sys.stderr, flush=True)
        more = f" (and {len(faults) - 1} more)" if len(faults) > 1 else ""
        return unsuccessful(spec, RunStatus.INVALID, faults[0] + more)
    run = Run(
        instance=spec.instance,
        algorithm=spec.algorithm,
        seed=spec.seed,
        status=RunStatus.VALID,
        unserved=verdict.unserved,
        trucks=verdict.trucks,
        travel=verdict.travel,
        distance_m=verdict.distance_m,
        travel_s=verdict.travel_s,
        weighted_cost=verdict.weighted_cost,
        **details,
    )
    return Outcome(run, formats.solution_bytes(verdict.solution, instance=instance))
