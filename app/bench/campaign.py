"""Running a campaign, or what is left of it."""

import math
import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from importlib.metadata import version
from itertools import islice, product
from pathlib import Path
from typing import Any

from ttcrp import formats
from ttcrp.bench.cluster import run_on_cluster
from ttcrp.bench.commands import function_command, parse_command, pickled
from ttcrp.bench.instances import Sources, identity, named_instances, stored_text
from ttcrp.bench.leaderboard import Standing, standings
from ttcrp.bench.records import Command, Inputs, Outcome, Run, RunSpec, RunStatus, Settings
from ttcrp.bench.runner import run_locally, usable_cores
from ttcrp.bench.store import CAMPAIGN_FILE, Store
from ttcrp.formats.outputs import locked_folder
from ttcrp.formats.text import StrPath
from ttcrp.problem import ContainerStock, InputError, Instance
from ttcrp.problem.limits import MAX_DURATION_S, check_count
from ttcrp.problem.spelling import quoted, suggestion
from ttcrp.solver import prepare
from ttcrp.solver.job import DEFAULT_TIME_LIMIT_S, Algorithm, SearchOptions, chosen
from ttcrp.solver.objective import (
    COST_OBJECTIVE,
    DEFAULT_OBJECTIVE,
    default_objective,
    parse_objective,
)
from ttcrp.solving.running import announce_compiling

Solver = str | Sequence[str] | Callable[..., Any]

MAX_RUNS = 100_000
_TIMEOUT_WITHOUT_LIMIT_S = 3600


def run_campaign(
    instances: Sources,
    folder: StrPath,
    *,
    algorithms: Sequence[str] = ("lns",),
    solvers: Mapping[str, Solver] | None = None,
    seeds: Iterable[int] = (0,),
    time_limit_s: float | None = None,
    iterations: int | None = None,
    workers: int = 1,
    container_stock: ContainerStock | str = "limited",
    objective: str | None = None,
    timeout_s: float | None = None,
    baseline: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    retry_failed: bool = False,
    force: bool = False,
    on_run: Callable[[Run, int], None] = lambda run, runs_left: None,
) -> list[Run]:
    """Makes the runs that `folder` lacks, writes its tables, and returns all the runs in it.

    `instances` are instances, files, bundled names or sets, or a mapping from names to instances.
    `solvers` maps names to outside solvers: command templates, or Python functions. A function
    gets the instance, and those of `seed`, `time_limit_s`, `iterations`, `workers`,
    `container_stock` and `objective` that it names. It returns a solution, or yields several.
    What an outside solver has at `time_limit_s` counts, or at `timeout_s` if that is given.
    With no `objective`, each instance has its own: "cost" if it has costs.
    `jobs` runs are made at once on this machine, unless `scheduler` is a dask address.
    `on_run` is told of each new run once it is stored, and of how many are left.
    `force` replaces tables in `folder` that have been edited.
    """
    settings = _settings(time_limit_s, iterations, workers, container_stock, objective, timeout_s)
    commands = _commands(algorithms, solvers or {}, settings)
    functions = {
        stored_text(name): pickled(name, solver)
        for name, solver in (solvers or {}).items()
        if callable(solver)
    }
    found, seeds = named_instances(instances), list(dict.fromkeys(islice(seeds, MAX_RUNS + 1)))
    named = {name: each.instance for name, each in found.items()}
    own = {name: default_objective(instance) for name, instance in named.items()}
    objectives = own if objective is None else dict.fromkeys(named, settings.objective)
    about = {
        name: each.about.under(
            settings.container_stock, is_own_objective=objectives[name] == own[name]
        )
        for name, each in found.items()
    }
    _check_plan(named, commands, seeds, settings, baseline, jobs)
    fingerprints = {name: identity(instance) for name, instance in named.items()}

    def admitted() -> Store:
        store = Store(Path(folder), settings)
        store.admit(fingerprints, objectives, about, commands)
        store.reports(force=force).check()
        return store

    if not os.path.lexists(Path(folder, CAMPAIGN_FILE)):
        admitted()  # so that a folder of other files is refused before it gets a lock file
    with locked_folder(folder, wait_s=0):
        store = admitted()
        # Seeds come last, so that a campaign that is cut short has covered every instance.
        planned = (
            store.spec(name, each, seed) for seed, name, each in product(seeds, named, commands)
        )
        waiting = [spec for spec in planned if _is_due(store.finished(spec), retry_failed)]
        if waiting:
            store.begin(settings.ttcrp_version)
        needed = {spec.instance for spec in waiting}
        files = {name: formats.instance_bytes(named[name]) for name in needed}
        runs_left = iter(reversed(range(len(waiting))))

        def inputs_of(spec: RunSpec) -> Inputs:
            return Inputs(files[spec.instance], functions.get(spec.algorithm, b""))

        def keep(spec: RunSpec, outcome: Outcome) -> None:
            on_run(store.add(spec, outcome), next(runs_left))

        try:
            if waiting and scheduler is not None:
                run_on_cluster(waiting, inputs_of, keep, address=scheduler)
            else:
                _compile_once(waiting, named)
                run_locally(
                    waiting, inputs_of, keep, at_once=jobs or max(1, usable_cores() // workers)
                )
        finally:
            store.write_reports(baseline, force=force)
    return store.runs()


def read_campaign(folder: StrPath) -> list[Run]:
    """The runs stored in `folder`, by any version of ttcrp. The campaign may be under way."""
    return Store(Path(folder)).runs()


def campaign_standings(folder: StrPath) -> list[Standing]:
    """The leaderboard of the runs stored in `folder`: over all instances, and then by group."""
    store = Store(Path(folder))
    return standings(store.runs(), store.about)


def tabulate_campaign(
    folder: StrPath, *, baseline: str | None = None, force: bool = False
) -> list[Run]:
    """Writes the tables in `folder` again from its stored runs, and returns those.

    It makes no run, and needs neither the instances nor the version of ttcrp that made them.
    """
    _check_baseline(baseline, {run.algorithm for run in read_campaign(folder)})
    with locked_folder(folder, wait_s=0):
        store = Store(Path(folder))
        store.write_reports(baseline, force=force)
    return store.runs()


def _settings(
    time_limit_s: float | None,
    iterations: int | None,
    workers: int,
    container_stock: str,
    objective: str | None,
    timeout_s: float | None,
) -> Settings:
    if time_limit_s is None and iterations is None:
        time_limit_s = DEFAULT_TIME_LIMIT_S
    SearchOptions(time_limit_s=time_limit_s, iterations=iterations, workers=workers)  # checks them
    for place, seconds in (("time limit", time_limit_s), ("time-out", timeout_s)):
        if seconds is not None and not 0 < seconds <= MAX_DURATION_S:
            raise InputError(f"{seconds} is not between 0 and {MAX_DURATION_S:,} s", place=place)
    usual_timeout_s = 2 * time_limit_s + 10 if time_limit_s else _TIMEOUT_WITHOUT_LIMIT_S
    return Settings(
        time_limit_s=time_limit_s and float(time_limit_s),
        iterations=iterations,
        workers=workers,
        container_stock=chosen(ContainerStock, container_stock, "container stock"),
        objective=DEFAULT_OBJECTIVE if objective is None else "".join(objective.lower().split()),
        timeout_s=float(timeout_s or usual_timeout_s),
        ttcrp_version=version("ttcrp"),
        cutoff_s=None if timeout_s else time_limit_s and float(time_limit_s),
    )


def _commands(
    algorithms: Sequence[str], solvers: Mapping[str, Solver], settings: Settings
) -> dict[str, Command | None]:
    commands: dict[str, Command | None] = {}
    for name in [algorithms] if isinstance(algorithms, str) else algorithms:
        commands[chosen(Algorithm, name, "algorithm").value] = None
    for name, solver in solvers.items():
        if name.lower() in list(Algorithm) or not name.strip():
            raise InputError(f"{quoted(name)} cannot name an outside solver", mend="Rename it.")
        commands[stored_text(name)] = (
            function_command(solver) if callable(solver) else parse_command(name, solver, settings)
        )
    return commands


def _check_plan(
    instances: Mapping[str, Instance],
    commands: Mapping[str, Command | None],
    seeds: Sequence[int],
    settings: Settings,
    baseline: str | None,
    jobs: int | None,
) -> None:
    counts = (len(instances), len(commands), len(seeds))
    if 0 in counts:
        raise InputError("a campaign needs an instance, an algorithm and a seed")
    check_count(math.prod(counts), MAX_RUNS, "runs")
    if not all(0 <= number < 2**63 for number in (*seeds, settings.iterations or 0)):
        raise InputError("seeds and iterations must lie between 0 and 2^63")
    if jobs is not None and jobs < 1:
        raise InputError(f"{jobs} is below 1", place="jobs")
    _check_baseline(baseline, commands)
    for name, instance in instances.items():
        try:
            parse_objective(settings.objective, instance)
        except InputError as error:
            raise error.in_file(name) if settings.objective == COST_OBJECTIVE else error from None


def _check_baseline(baseline: str | None, algorithms: Collection[str]) -> None:
    if baseline is not None and baseline not in algorithms:
        mend = suggestion(baseline, algorithms)
        raise InputError(f"{quoted(baseline)} is not run here", place="baseline", mend=mend)


def _compile_once(specs: Sequence[RunSpec], instances: Mapping[str, Instance]) -> None:
    """Or the first runs would each compile the search at the same time, and in silence."""
    ours = (spec for spec in specs if spec.command is None)
    for algorithm, name in dict.fromkeys((spec.algorithm, spec.instance) for spec in ours):
        with suppress(InputError):  # the run itself records that it is refused
            prepare(algorithm, instance=instances[name], on_compile=announce_compiling)


def _is_due(stored: Run | None, retry_failed: bool) -> bool:
    return stored is None or (retry_failed and stored.status is not RunStatus.VALID)
