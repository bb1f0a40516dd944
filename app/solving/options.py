"""The keywords of `solve` as one object, which is checked when it is made."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from ttcrp.problem import InputError
from ttcrp.solver.job import SearchOptions, chosen
from ttcrp.solver.objective import DEFAULT_OBJECTIVE
from ttcrp.solver.timing import Schedule


@dataclass(frozen=True, kw_only=True)
class Options(SearchOptions):
    """Besides those of the search, the ones that are seen to on the way to it and back."""

    objective: str = DEFAULT_OBJECTIVE
    schedule: Schedule = Schedule.COMPACT
    buffer: float = 0.0

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "Options":
        """From the arguments of a function that has some of these keywords, and others."""
        return cls(**{f.name: arguments[f.name] for f in fields(cls) if f.name in arguments})

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "schedule", chosen(Schedule, self.schedule, "schedule"))
        if not 0 <= self.buffer <= 1:
            mend = "Give a share from 0 to 1, such as 0.1 for 10%."
            raise InputError(f"{self.buffer} is not usable", place="buffer", mend=mend)
