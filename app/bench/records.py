"""What a campaign sends to a worker, and what it gets back."""

import hashlib
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import TYPE_CHECKING, Any

import msgspec
from msgspec import Struct

from ttcrp.problem import ContainerStock
from ttcrp.problem.display import frame
from ttcrp.solver.objective import COST_OBJECTIVE, DEFAULT_OBJECTIVE, Price

if TYPE_CHECKING:
    from pandas import DataFrame

    from ttcrp.validators import Verdict

Command = tuple[str, ...]
Point = tuple[float, int, int, int]
"""The seconds after which a run had a new best solution, and its unserved, trucks and travel."""


class Settings(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """What all runs of a campaign share. Results under other settings cannot be compared.

    What an outside solver has after `cutoff_s` counts. With none, it has until `timeout_s`.
    """

    time_limit_s: float | None
    iterations: int | None
    workers: int
    container_stock: ContainerStock
    objective: str
    timeout_s: float
    ttcrp_version: str
    cutoff_s: float | None = None


class RunSpec(Struct, frozen=True, kw_only=True):
    """A run to be made. `command` is an outside solver's template; None for our algorithms.

    Stored runs are known by `key`, so a new field must be left out where it has its default.
    """

    instance: str
    fingerprint: str
    algorithm: str
    command: Command | None
    seed: int
    settings: Settings

    @property
    def key(self) -> str:
        """Differs between runs that differ in anything."""
        return hashlib.sha256(msgspec.json.encode(self)).hexdigest()[:16]

    @property
    def names(self) -> dict[str, Any]:
        """The fields of a `Run` that say which it is."""
        which = {"instance": self.instance, "algorithm": self.algorithm, "seed": self.seed}
        return which | {"objective": self.settings.objective}


class Inputs(Struct, frozen=True):
    """A run's instance as a native file, and its entrant if that is a pickled Python function."""

    instance: bytes
    function: bytes = b""


class RunStatus(StrEnum):
    """How a run ended. One that gave no readable solution has failed. `judge` found no file for one
    that is missing.
    """

    VALID = "valid"
    INVALID = "invalid"
    FAILED = "failed"
    TIMEOUT = "timeout"
    MISSING = "missing"


class Run(Struct, frozen=True, kw_only=True):
    """One row of the results. The figures are the validator's, and only a valid run has them.

    `runtime_s` is the search's own time, or the whole process's for an outside solver.
    `solution` is a file in the campaign's folder. `travel_unit` is that of `travel`,
    `travel_bound` and `weighted_cost`: "m" or "s". `trace` has a point for each improvement.
    Where there are prices, `cost` is the bill, and `stranded` counts the unserved requests with no
    `outsource_cost`. Under the objective "cost", `prices` has these two for each point.
    """

    instance: str
    algorithm: str
    seed: int
    status: RunStatus
    unserved: int | None = None
    trucks: int | None = None
    travel: int | None = None
    distance_m: int | None = None
    travel_s: int | None = None
    weighted_cost: int | None = None
    runtime_s: float | None = None
    stopped_by: str | None = None
    iterations: int | None = None
    unserved_bound: int | None = None
    trucks_bound: int | None = None
    travel_bound: int | None = None
    host: str | None = None
    solution: str | None = None
    message: str | None = None
    travel_unit: str | None = None
    objective: str = DEFAULT_OBJECTIVE
    trace: tuple[Point, ...] = ()
    stranded: int | None = None
    cost: int | None = None
    prices: tuple[tuple[int, int], ...] = ()

    def __repr__(self) -> str:
        figures = f": {self.unserved} unserved, {self.trucks} trucks, travel {self.travel}"
        figures += "" if self.cost is None else f", cost {self.cost}"
        which = f"{self.algorithm} on {self.instance}, seed {self.seed}"
        return f"<Run of {which}, {self.status}{figures * (self.status is RunStatus.VALID)}>"

    @classmethod
    def of(cls, verdict: "Verdict", **details: Any) -> "Run":
        """The row of a solution that the validator has seen."""
        if not verdict.valid:
            count = len(verdict.violations)
            more = f" (the first of {count:,} violations)" * (count > 1)
            return cls(
                status=RunStatus.INVALID, message=f"{verdict.violations[0]}{more}", **details
            )
        figures = ("unserved", "trucks", "travel", "distance_m", "travel_s", "weighted_cost")
        is_priced = verdict.cost > 0 or details.get("objective") == COST_OBJECTIVE
        stated = {name: getattr(verdict, name) for name in figures + Price._fields * is_priced}
        return cls(status=RunStatus.VALID, **stated, **details)

    @property
    def criteria(self) -> tuple[float, ...]:
        """A valid run's figures in the order of its objective: the least is the best."""
        return tuple(getattr(self, name) for name in criteria_of(self.objective))


def criteria_of(objective: str) -> list[str]:
    if objective == COST_OBJECTIVE:
        return list(Price._fields)
    return ["weighted_cost"] if objective == "weighted" else objective.split(",")


def table_of(kind: type[Struct], records: Iterable[Struct]) -> tuple[list[str], list[list[Any]]]:
    """A header, and a row for each record. A trace is too long for a cell."""
    header = [name for name in kind.__struct_fields__ if name not in ("trace", "prices")]
    return header, [[getattr(record, name) for name in header] for record in records]


def to_frame(records: Sequence[Struct]) -> "DataFrame":
    """Runs, summaries, comparisons or standings as a pandas frame, with a row for each."""
    header, rows = table_of(type(records[0]) if records else Run, records)
    return frame(msgspec.to_builtins(rows), header)


class Outcome(Struct, frozen=True):
    """A run with its solution file, if valid, and the end of what its process printed."""

    run: Run
    solution: bytes = b""
    log: bytes = b""


def unsuccessful(spec: RunSpec, status: RunStatus, message: str) -> Outcome:
    return Outcome(Run(**spec.names, status=status, message=message))
