"""A campaign's folder: its settings, and one file for each finished run."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

import msgspec
from msgspec import Struct
from msgspec.structs import asdict, replace

from ttcrp.bench.instances import About, travel_unit
from ttcrp.bench.records import Command, Outcome, Run, RunSpec, RunStatus, Settings
from ttcrp.bench.reports import CAMPAIGN_FILES, campaign_files
from ttcrp.formats.documents import convert, read_json
from ttcrp.formats.outputs import RECORD_FILE, OutputFolder, write_bytes
from ttcrp.problem import InputError
from ttcrp.problem.limits import check_version
from ttcrp.problem.spelling import quoted
from ttcrp.solver.objective import COST_OBJECTIVE

T = TypeVar("T")

CAMPAIGN_FILE = "campaign.json"

_VERSION = 2
"""It added the objective "cost". A campaign without it is written as 1."""
_NEW_FOLDER = "Results are never mixed: write to another folder"


class _Campaign(Struct, frozen=True, kw_only=True):
    """`instances` holds fingerprints; `algorithms` holds commands, and None for ours.

    `objectives` are those of the instances that do not have the one in the settings.
    """

    format: str = "ttcrp-campaign"
    version: int = 1
    settings: Settings
    instances: dict[str, str] = {}
    algorithms: dict[str, Command | None] = {}
    about: dict[str, About] = {}
    objectives: dict[str, str] = {}


class _StoredRun(Struct, frozen=True, kw_only=True):
    format: str = "ttcrp-run"
    version: int = 1
    job_key: str
    run: Run


class Store:
    """A campaign's folder. A campaign may gain instances, algorithms and seeds, but not change.

    Without `settings` it must exist already. Nothing is written before `begin`.
    """

    def __init__(self, folder: Path, settings: Settings | None = None) -> None:
        self.folder = folder
        self._campaign = self._read_campaign(settings)
        self._runs = dict(map(self._read_run, sorted(folder.glob("runs/*.json"))))
        self._outdated: list[RunSpec] = []

    def admit(
        self,
        fingerprints: Mapping[str, str],
        objectives: Mapping[str, str],
        about: Mapping[str, About],
        algorithms: Mapping[str, Command | None],
    ) -> None:
        """Lets these instances and algorithms join, unless their names stand for others."""
        self._refuse_other_instances(fingerprints)
        self._refuse_other_objectives(objectives)
        self._make_way_for(algorithms)
        shared = self._campaign.settings.objective
        self._campaign = replace(
            self._campaign,
            version=_VERSION if COST_OBJECTIVE in objectives.values() else self._campaign.version,
            objectives=self._campaign.objectives
            | {name: objective for name, objective in objectives.items() if objective != shared},
            instances=self._campaign.instances | dict(fingerprints),
            algorithms=self._campaign.algorithms | dict(algorithms),
            about=self._campaign.about | dict(about),
        )

    @property
    def about(self) -> Mapping[str, About]:
        return self._campaign.about

    def reports(self, *, force: bool) -> OutputFolder:
        """Where the tables go. A campaign that has no record of them wrote those that it has."""
        is_unrecorded = bool(self._runs) and not (self.folder / RECORD_FILE).exists()
        return OutputFolder(
            self.folder, "campaign", CAMPAIGN_FILES, force=force, is_ours=lambda _: is_unrecorded
        )

    def write_reports(self, baseline: str | None, *, force: bool) -> None:
        self.reports(force=force).write(campaign_files(self.runs(), self.about, baseline))

    def begin(self, ttcrp_version: str) -> None:
        """Gets ready for new runs, which only the version that made the others may add."""
        before = self._campaign.settings.ttcrp_version
        if before != ttcrp_version:
            raise InputError(
                f"this campaign was run with ttcrp {before}, so {ttcrp_version} cannot add runs",
                file=self.folder / CAMPAIGN_FILE,
                mend=f"{_NEW_FOLDER}. For the tables of its stored runs, give --tables-only.",
            )
        for spec in self._outdated:
            (self.folder / f"runs/{_stem(spec)}.json").unlink(missing_ok=True)
            (self.folder / f"logs/{_stem(spec)}.txt").unlink(missing_ok=True)
        _write(self.folder / CAMPAIGN_FILE, self._campaign)

    def spec(self, instance: str, algorithm: str, seed: int) -> RunSpec:
        return RunSpec(
            instance=instance,
            fingerprint=self._campaign.instances[instance],
            algorithm=algorithm,
            command=self._campaign.algorithms[algorithm],
            seed=seed,
            settings=replace(self._campaign.settings, objective=self._objective(instance)),
        )

    def _objective(self, instance: str) -> str:
        return self._campaign.objectives.get(instance, self._campaign.settings.objective)

    def finished(self, spec: RunSpec) -> Run | None:
        return self._runs.get(spec)

    def add(self, spec: RunSpec, outcome: Outcome) -> Run:
        """Stores an outcome. The run's file comes last, so that it vouches for the others."""
        stem, run = _stem(spec), _completed(outcome.run, spec)
        if outcome.solution:
            run = replace(run, solution=f"solutions/{stem}.json")
            write_bytes(self.folder / f"solutions/{stem}.json", outcome.solution)
        log = self.folder / f"logs/{stem}.txt"
        if outcome.log or log.exists():
            write_bytes(log, outcome.log)
        _write(self.folder / f"runs/{stem}.json", _StoredRun(job_key=spec.key, run=run))
        self._runs[spec] = run
        return run

    def runs(self) -> list[Run]:
        """All finished runs, with instances and algorithms in the order that they joined."""
        instances = {name: place for place, name in enumerate(self._campaign.instances)}
        algorithms = {name: place for place, name in enumerate(self._campaign.algorithms)}
        return sorted(
            self._runs.values(),
            key=lambda run: (instances[run.instance], algorithms[run.algorithm], run.seed),
        )

    def _read_campaign(self, settings: Settings | None) -> _Campaign:
        path = self.folder / CAMPAIGN_FILE
        if settings is None:
            if not path.exists():
                problem = f"this is not a campaign: it has no {CAMPAIGN_FILE}"
                mend = "Name a folder that `ttcrp bench` wrote."
                raise InputError(problem, file=self.folder, mend=mend)
            return _read(path, _Campaign)
        if not path.exists():
            return _Campaign(settings=settings)
        campaign = _read(path, _Campaign)
        if not any(self.folder.glob("runs/*.json")):  # a false start: there is nothing to mix with
            return _Campaign(settings=settings)
        before, now = asdict(campaign.settings), asdict(settings)
        del now["ttcrp_version"]  # any version may read the runs
        del now["cutoff_s"]  # it follows from the others, and new runs get the stored one
        changes = [f"{key} {before[key]}, not {now[key]}" for key in now if before[key] != now[key]]
        if changes:
            problem = f"this campaign was run with {'; '.join(changes)}"
            raise InputError(problem, file=path, mend=f"{_NEW_FOLDER}, or use its settings.")
        return campaign

    def _read_run(self, path: Path) -> tuple[RunSpec, Run]:
        try:
            stored = _read(path, _StoredRun)
        except InputError as error:
            mend = "Delete the file, and the run is made again."
            raise InputError(error.problem, file=path, place=error.place, mend=mend) from None
        run, campaign = stored.run, self._campaign
        if run.instance in campaign.instances and run.algorithm in campaign.algorithms:
            spec = self.spec(run.instance, run.algorithm, run.seed)
            if spec.key == stored.job_key:
                return spec, _completed(run, spec)
        raise InputError("this run belongs to another campaign", file=path, mend="Move it away.")

    def _refuse_other_instances(self, fingerprints: Mapping[str, str]) -> None:
        for name, fingerprint in fingerprints.items():
            if self._campaign.instances.get(name, fingerprint) != fingerprint:
                problem = f"this campaign has another instance named {quoted(name)}"
                raise InputError(problem, file=self.folder, mend=f"{_NEW_FOLDER}.")

    def _refuse_other_objectives(self, objectives: Mapping[str, str]) -> None:
        for name, objective in objectives.items():
            if name in self._campaign.instances and (before := self._objective(name)) != objective:
                problem = f"{quoted(name)} was run here with objective {before}, not {objective}"
                raise InputError(problem, file=self.folder, mend=f"{_NEW_FOLDER}.")

    def _make_way_for(self, algorithms: Mapping[str, Command | None]) -> None:
        """A command may be corrected for as long as it has no valid run; its failures then go."""
        known = self._campaign.algorithms
        changed = {name for name, new in algorithms.items() if known.get(name, new) != new}
        outdated = [spec for spec in self._runs if spec.algorithm in changed]
        for spec in outdated:
            if self._runs[spec].status is RunStatus.VALID:
                problem = f"this campaign ran another command as {quoted(spec.algorithm)}"
                raise InputError(problem, file=self.folder, mend=f"{_NEW_FOLDER}, or rename it.")
        for spec in outdated:
            del self._runs[spec]
        self._outdated += outdated


def _completed(run: Run, spec: RunSpec) -> Run:
    unit = travel_unit(spec.fingerprint)
    return replace(run, travel_unit=unit, objective=spec.settings.objective)


def _stem(spec: RunSpec) -> str:
    """A file name that is safe everywhere, whatever the names are. The key makes it unique."""
    words = (
        re.sub(r"[^A-Za-z0-9-]+", "-", str(word))[:40] for word in (spec.instance, spec.algorithm)
    )
    return f"{'_'.join(words)}_{spec.seed}_{spec.key[:10]}"


def _read(path: Path, type: type[T]) -> T:
    data = read_json(path)
    if isinstance(data, dict):
        check_version(data.get("version"), _VERSION, file=path)
    return convert(data, type, file=path)


def _write(path: Path, record: Struct) -> None:
    write_bytes(path, msgspec.json.format(msgspec.json.encode(record)) + b"\n")
