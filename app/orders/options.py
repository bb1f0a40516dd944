"""All that a planner can say of how orders are read: as options, or in the table of settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from os import PathLike
from typing import TYPE_CHECKING, Any

from ttcrp.formats import read_driving_limits
from ttcrp.formats.orders.findings import Slip
from ttcrp.formats.tables import TableOptions
from ttcrp.formats.text import StrPath
from ttcrp.problem import DrivingLimit, InputError
from ttcrp.problem.clock import Clock
from ttcrp.problem.spelling import quoted, suggestion

if TYPE_CHECKING:
    from ttcrp.geodata import Region, Traffic

SKIP = "skip"
"""What the planner calls a sheet, a column or a row that is to be left out."""


class Fate(StrEnum):
    """What becomes of a row that may or may not be meant."""

    PLAN = "plan"
    SKIP = SKIP


@dataclass(frozen=True, kw_only=True)
class OrderOptions:
    """The keywords of `read_orders`, which explains them. None leaves one to the settings."""

    region: "Region | StrPath | None"
    name: str | None
    service_s: int
    trailer_pickup_s: int
    trailer_return_s: int
    options: TableOptions
    driving_limits: StrPath | Sequence[DrivingLimit] | None
    payload_kg: int | None
    trailer_units: int | None
    appointment_s: int | None
    loading_s: int | None
    columns: Mapping[str, str] | None
    sheets: Mapping[str, str] | None
    statuses: Mapping[str, str] | None
    hidden_rows: str | None
    accept: Sequence[str]
    time_zone: str | None
    settings: Mapping[str, object] | None
    traffic: "StrPath | Traffic | Sequence[StrPath | Traffic] | None"

    def __post_init__(self) -> None:
        for fate in filter(None, (self.hidden_rows, *(self.statuses or {}).values())):
            _check_among(fate, Fate, "what to do with a row")
        if isinstance(self.accept, str):
            object.__setattr__(self, "accept", [self.accept])
        for slip in self.accept:
            _check_among(slip, Slip, "a slip to accept")
        Clock(self.time_zone)

    def limits(self) -> tuple[DrivingLimit, ...] | None:
        source = self.driving_limits
        if not isinstance(source, str | PathLike):
            return None if source is None else tuple(source)
        return read_driving_limits(source)

    def over(self, settings: Mapping[str, Any]) -> "OrderOptions":
        """These options, and the settings where they state none."""
        return replace(self, **{k: v for k, v in settings.items() if getattr(self, k, k) is None})


def _check_among(word: str, choices: type[StrEnum], role: str) -> None:
    if word not in list(choices):
        raise InputError(f"{quoted(word)} is not {role}", mend=suggestion(str(word), choices))
