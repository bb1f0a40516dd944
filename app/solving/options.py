"""The keywords of `solve` as one object, which is checked when it is made."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from ttcrp.problem import InputError
from ttcrp.solver.job import Algorithm, SearchOptions, chosen
from ttcrp.solver.timing import Schedule

USUAL_SLACK = 0.15
USUAL_MOVE_PRICE = 0.1


@dataclass(frozen=True, kw_only=True)
class Options(SearchOptions):
    """Besides those of the search, the ones that are seen to on the way to it and back."""

    objective: str | None = None
    schedule: Schedule = Schedule.COMPACT
    buffer: float = 0.0
    slack: float = 0.0
    move_price: float | None = None

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "Options":
        """From the arguments of a function that has some of these keywords, and others."""
        return cls(**{f.name: arguments[f.name] for f in fields(cls) if f.name in arguments})

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "schedule", chosen(Schedule, self.schedule, "schedule"))
        shares = {"buffer": self.buffer, "slack": self.slack, "move price": self.move_price or 0}
        for name, share in shares.items():
            if not 0 <= share <= 1:
                mend = "Give a share from 0 to 1, such as 0.1 for 10%."
                raise InputError(f"{share} is not usable", place=name, mend=mend)
        if self.algorithm is not Algorithm.LNS and (self.slack or self.move_price):
            place = "slack" if self.slack else "move price"
            raise InputError(f"{self.algorithm} has none", place=place, mend="Use lns.")
