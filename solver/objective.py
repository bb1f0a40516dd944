"""What makes one solution better than another."""

from dataclasses import dataclass
from typing import NamedTuple

from ttcrp.problem import InputError, Instance
from ttcrp.problem.features import MONEY_FEATURES

CRITERIA = ("unserved", "trucks", "travel")
DEFAULT_OBJECTIVE = ",".join(CRITERIA)
COST_OBJECTIVE = "cost"


class Score(NamedTuple):
    """A solution's three criteria. Travel is in the unit of the instance's `travel_measure`."""

    unserved: int
    trucks: int
    travel: int


class Price(NamedTuple):
    """What "cost" ranks by: the unserved requests with no `outsource_cost`, then the bill."""

    stranded: int
    cost: int


@dataclass(frozen=True)
class Objective:
    """Weighted sums of the criteria, compared one after another. Each level holds the weights.

    With `by_cost` there are no levels, and plans are compared by their `Price`.
    """

    levels: tuple[Score, ...]
    by_cost: bool = False

    def key(self, score: Score, price: Price | None = None) -> tuple[int, ...]:
        """Sorts plans from best to worst."""
        if self.by_cost:
            if price is None:
                raise TypeError("the objective cost needs a plan's price")
            return price
        return tuple(
            sum(weight * value for weight, value in zip(level, score, strict=True))
            for level in self.levels
        )


def default_objective(instance: Instance) -> str:
    return DEFAULT_OBJECTIVE if instance.costs is None else COST_OBJECTIVE


def parse_objective(text: str | None, instance: Instance) -> Objective:
    """Reads criteria in their order of rank, as in "unserved,travel", or "weighted" or "cost"."""
    text = default_objective(instance) if text is None else text
    names = [name.strip().lower() for name in text.split(",")]
    if names == [COST_OBJECTIVE]:
        if not instance.features & MONEY_FEATURES:
            mend = "Give it costs, or choose another objective."
            raise InputError("the instance has no prices", place="objective", mend=mend)
        return Objective((), by_cost=True)
    if names == ["weighted"]:
        truck_cost = len(instance.requests) * instance.longest_travel
        return Objective((Score(unserved=3 * truck_cost, trucks=truck_cost, travel=1),))
    if len(set(names)) < len(names) or not set(names) <= set(CRITERIA):
        raise InputError(
            f"{text!r} is not an objective",
            place="objective",
            mend=f"Give 'cost', 'weighted', or one to three of {', '.join(CRITERIA)}, "
            "joined by commas.",
        )
    return Objective(tuple(Score(*(int(name == each) for each in CRITERIA)) for name in names))
