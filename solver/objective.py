"""What makes one solution better than another."""

from dataclasses import dataclass
from typing import NamedTuple

from ttcrp.problem import InputError, Instance

CRITERIA = ("unserved", "trucks", "travel")
DEFAULT_OBJECTIVE = ",".join(CRITERIA)


class Score(NamedTuple):
    """A solution's three criteria. Travel is in the unit of the instance's `travel_measure`."""

    unserved: int
    trucks: int
    travel: int


@dataclass(frozen=True)
class Objective:
    """Weighted sums of the criteria, compared one after another. Each level holds the weights."""

    levels: tuple[Score, ...]

    def key(self, score: Score) -> tuple[int, ...]:
        """Sorts scores from best to worst."""
        return tuple(
            sum(weight * value for weight, value in zip(level, score, strict=True))
            for level in self.levels
        )


def parse_objective(text: str, instance: Instance) -> Objective:
    """Reads criteria in their order of rank, such as "unserved,travel", or "weighted" for F."""
    names = [name.strip().lower() for name in text.split(",")]
    if names == ["weighted"]:
        truck_cost = len(instance.requests) * instance.longest_travel
        return Objective((Score(unserved=3 * truck_cost, trucks=truck_cost, travel=1),))
    if len(set(names)) < len(names) or not set(names) <= set(CRITERIA):
        raise InputError(
            f"{text!r} is not an objective",
            place="objective",
            mend=f"Give 'weighted', or one to three of {', '.join(CRITERIA)}, joined by commas.",
        )
    return Objective(tuple(Score(*(int(name == each) for each in CRITERIA)) for name in names))
