"""What a campaign sends to a worker, and what it gets back."""

import hashlib
from enum import StrEnum

import msgspec
from msgspec import Struct

from ttcrp.problem import ContainerStock

Command = tuple[str, ...]


class Settings(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """What all runs of a campaign share. Results under other settings cannot be compared."""

    time_limit_s: float | None
    iterations: int | None
    workers: int
    container_stock: ContainerStock
    objective: str
    timeout_s: float
    ttcrp_version: str


class RunSpec(Struct, frozen=True, kw_only=True):
    """A run to be made. `command` is an outside solver's template; None for our algorithms.

    Stored runs are known by `key`, so a new field here or in `Settings` would disown them all.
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


class RunStatus(StrEnum):
    """How a run ended. One that gave no readable solution has failed."""

    VALID = "valid"
    INVALID = "invalid"
    FAILED = "failed"
    TIMEOUT = "timeout"


class Run(Struct, frozen=True, kw_only=True):
    """One row of the results. The figures are the validator's, and only a valid run has them.

    `runtime_s` is the search's own time, or the whole process's for an outside solver.
    `solution` is a file in the campaign's folder. `travel_unit` is that of `travel`,
    `travel_bound` and `weighted_cost`: "m" or "s".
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


class Outcome(Struct, frozen=True):
    """A run with its solution file, if valid, and the end of what its process printed."""

    run: Run
    solution: bytes = b""
    log: bytes = b""


def unsuccessful(spec: RunSpec, status: RunStatus, message: str) -> Outcome:
    return Outcome(
        Run(
            instance=spec.instance,
            algorithm=spec.algorithm,
            seed=spec.seed,
            status=status,
            message=message,
        )
    )
