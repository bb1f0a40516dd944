"""What a solve gives back."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple, Self

from ttcrp.problem import Solution
from ttcrp.problem.display import frame, summary_html
from ttcrp.problem.spelling import listed
from ttcrp.solver.objective import Price, Score

if TYPE_CHECKING:
    from pandas import DataFrame


class Status(StrEnum):
    """Why the search ended. Only `optimal` is a proof."""

    OPTIMAL = "optimal"
    TIME_LIMIT = "time-limit"
    ITERATION_LIMIT = "iteration-limit"
    INTERRUPTED = "interrupted"


class UnservedReason(StrEnum):
    """Why a request was left out. Each value is what a message says."""

    WINDOWS = "its windows cannot be met even alone"
    NO_ROAD = "there is no road for a drive that it needs"
    TOO_LATE = "it is too late for it by now"
    SHIFT = "no truck can do it within its shift, even alone"
    OPENING_HOURS = "opening hours rule it out, even alone"
    DRIVING_LIMITS = "the pauses that driving limits ask for make it late, even alone"
    LINE_TOO_FAR = "no depot of its shipping line is near enough, even alone"
    NAMED_DEPOT_TOO_FAR = "its named depot is not near enough, even alone"
    LEGS_CLASH = "its two legs cannot both be in time"
    OTHER_LEG = "its other leg cannot be served"
    TOO_LONG = "it is too long for a trailer"
    TOO_HEAVY = "it is too heavy for a trailer"
    NO_EMPTY_OF_LINE = "no empty of its size and shipping line"
    NO_EMPTY_AT_DEPOT = "no empty left for it at its named depot"
    NO_RETURN_DEPOT_FOR_LINE = "no depot takes back its size and shipping line"
    NO_EMPTY = "no empty of its size"
    NO_RETURN_DEPOT = "no depot takes back its size"
    NO_TRAILER = "no trailer left"
    NO_ADMITTED_TRUCK = "none of the trucks that it admits can do it, even alone"
    TOO_HEAVY_FOR_TRUCKS = "it is too heavy for every truck that may serve it"
    TRAILERS_BOOKED = "no trailer for it is free in time"
    TRAFFIC = "the speeds at that hour make it late, even alone"
    OUTSOURCED = "subcontracting is cheaper"
    FLEET = "it did not fit the fleet"
    CUT_SHORT = "the search ended before its first solution was complete"


class _Point(NamedTuple):
    elapsed_s: float
    iteration: int
    score: Score


class Improvement(_Point):
    """A point of the convergence trace: a new best score, and when the search reported it.

    It unpacks as those three. Under the objective "cost" it has the plan's `price` beside them.
    """

    price: Price | None = None

    def __new__(
        cls, elapsed_s: float, iteration: int, score: Score, price: Price | None = None
    ) -> Self:
        point = super().__new__(cls, elapsed_s, iteration, score)
        point.price = price
        return point


TRACE_COLUMNS = ("elapsed_s", "iteration", *Score._fields)


class Bounds(NamedTuple):
    """Proved lower bounds, each among solutions that are no worse in the criteria before it."""

    unserved: int
    trucks: int
    travel: int | None = None


@dataclass(frozen=True, kw_only=True)
class Multipliers:
    """Prices on a level's rows, by block, and the relaxation of routes that they were found for."""

    weights: Score
    prices: dict[str, list[float]]
    neighbours: list[list[int]]
    apart: bool
    cuts: tuple[list[int], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best solution found, with what is known about it. `runtime_s` leaves compiling out.

    It has a `price` if its instance has prices. `unserved_details` words each of the
    `unserved_reasons` with its figures.
    """

    solution: Solution
    score: Score
    status: Status
    bounds: Bounds
    unserved_reasons: Mapping[str, UnservedReason]
    trace: tuple[Improvement, ...]
    iterations: int
    runtime_s: float
    price: Price | None = None
    unserved_details: Mapping[str, str] = field(default_factory=dict)

    @property
    def cost(self) -> int:
        """The total of the bill, which is 0 without prices."""
        return self.price.cost if self.price else 0

    def __repr__(self) -> str:
        figures = f"{self.score}, {self.price or self.bounds}"
        return f"<Result {self.status} after {self.runtime_s:.2f} s: {figures}>"

    def _repr_html_(self) -> str:
        facts: dict[str, object] = {
            name: value if bound is None else f"{value:,} (lower bound {bound:,})"
            for name, value, bound in zip(Score._fields, self.score, self.bounds, strict=True)
        }
        facts["cost"] = self.price and self.cost
        facts["search"] = f"{self.status}, {self.iterations:,} iterations in {self.runtime_s:.1f} s"
        facts |= {f"not served, {why}": listed(ids) for why, ids in self.by_reason().items()}
        return summary_html(f"Result for {self.solution.instance_name}", facts)

    def by_reason(self) -> dict[UnservedReason, list[str]]:
        """The ids of the unserved requests, for each reason that is given."""
        requests = defaultdict(list)
        for request, reason in self.unserved_reasons.items():
            requests[reason].append(request)
        return dict(requests)

    def trace_frame(self) -> "DataFrame":
        """A row for each improvement: when it came, its score, and its price if it has one."""
        is_priced = any(point.price for point in self.trace)
        rows = ((*point[:2], *point.score, *(point.price or ())) for point in self.trace)
        return frame(rows, TRACE_COLUMNS + Price._fields * is_priced)


class SolveInterrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `result` holds the best solution found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
