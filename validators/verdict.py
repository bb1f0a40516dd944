"""What the validator says about a solution."""

from collections import Counter
from dataclasses import astuple, dataclass, field, fields
from enum import StrEnum
from html import escape
from typing import TYPE_CHECKING

from ttcrp.problem import InputError, Solution
from ttcrp.problem.display import frame, summary_html
from ttcrp.problem.spelling import counted
from ttcrp.validators.bill import Bill, LateStop, Outing

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_SHOWN = 20


class Rule(StrEnum):
    """The rules that a solution can break, by the names that verdicts use."""

    UNKNOWN_ID = "unknown-id"
    TRUCK = "truck"
    SITE = "site"
    ROAD = "road"
    TRAVEL_TIME = "travel-time"
    TIME_WINDOW = "time-window"
    PAIRING = "pairing"
    DUPLICATE = "duplicate"
    TRAILER = "trailer"
    CAPACITY = "capacity"
    DROP = "drop"
    CONTAINER_STOCK = "container-stock"
    WEIGHT = "weight"
    OPENING_HOURS = "opening-hours"
    LINE = "line"
    LINK = "link"
    DRIVING_TIME = "driving-time"
    RELEASE = "release"
    ASSIGNMENT = "assignment"
    SHIFT = "shift"
    CLAIM = "claim"


@dataclass(frozen=True, slots=True, kw_only=True)
class Violation:
    """One breach of one rule.

    `stop` counts along the truck's route from 0, its start, whether or not that was written.
    `amount` is the size of the breach, in the unit that `message` gives.
    """

    rule: Rule
    message: str
    truck: str | None = None
    stop: int | None = None
    amount: int | None = None

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Duty:
    """A truck is on duty from leaving its start until it reaches its end, but not while parked.

    `waiting_s` is the part of that with neither driving nor service, so pauses and rests count.
    """

    truck: str
    duty_s: int
    waiting_s: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Verdict:
    """All violations, and the figures recomputed from the routes.

    `travel` is `distance_m` or `travel_s`, as the instance's `travel_measure` says, and
    `weighted_cost` is the paper's F. `solution` holds the routes of the used trucks, with every id,
    site and time filled in that can be. `duties` has an entry for each of those routes. `notes`
    are remarks that break no rule.

    `cost` is the total of the `bill`, and 0 without prices. `stranded` counts the unserved requests
    that no subcontractor takes. `outings` and `late_stops` are those of all routes, in order.
    """

    violations: tuple[Violation, ...]
    unserved_requests: tuple[str, ...]
    trucks: int
    distance_m: int
    travel_s: int
    travel: int
    weighted_cost: int
    solution: Solution
    notes: tuple[str, ...] = ()
    duties: tuple[Duty, ...] = ()
    stranded: int = 0
    bill: Bill = field(default_factory=Bill)
    outings: tuple[Outing, ...] = ()
    late_stops: tuple[LateStop, ...] = ()

    @property
    def cost(self) -> int:
        return self.bill.cost

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def unserved(self) -> int:
        return len(self.unserved_requests)

    @property
    def duty_s(self) -> int:
        return sum(duty.duty_s for duty in self.duties)

    @property
    def waiting_s(self) -> int:
        return sum(duty.waiting_s for duty in self.duties)

    def lines(self) -> list[str]:
        """For people: the first violations, a count of the others, and the notes."""
        lines = list(map(str, self.violations[:_MOST_SHOWN]))
        if others := Counter(violation.rule for violation in self.violations[_MOST_SHOWN:]):
            counts = ", ".join(f"{rule} {count:,}" for rule, count in others.items())
            lines.append(f"and {others.total():,} more: {counts}")
        return lines + [f"note: {note}" for note in self.notes]

    def to_frame(self) -> "DataFrame":
        """A row for each violation, with the columns rule, message, truck, stop and amount."""
        table = frame(map(astuple, self.violations), [each.name for each in fields(Violation)])
        table["rule"] = table["rule"].map(str)
        return table.astype({"stop": "Int64", "amount": "Int64"})

    def _repr_html_(self) -> str:
        count = len(self.violations)
        title = f"Invalid: {counted(count, 'violation')}" if count else "Valid"
        figures = {
            "unserved": self.unserved,
            "trucks": self.trucks,
            "distance": f"{self.distance_m / 1000:,.1f} km",
            "driving": f"{self.travel_s / 3600:,.1f} h",
            "on duty": f"{self.duty_s / 3600:,.1f} h",
        }
        items = "".join(f"<li>{escape(line)}</li>" for line in self.lines())
        bill = self.bill._repr_html_() if self.bill else ""
        return summary_html(title, figures) + bill + (items and f"<ul>{items}</ul>")

    def __bool__(self) -> bool:
        return self.valid

    def __repr__(self) -> str:
        broken = ", ".join(dict.fromkeys(violation.rule for violation in self.violations))
        status = "valid" if self.valid else f"invalid ({broken})"
        figures = f"{self.unserved} unserved, {self.trucks} trucks, travel {self.travel}"
        cost = f", cost {self.bill.money(self.cost)}" if self.bill else ""
        return f"<Verdict {status}: {figures}{cost}>"


class UndecidedError(InputError):
    """A search for the names or times that a solution leaves out gave up. This is no verdict."""

    def __init__(
        self,
        problem: str,
        *,
        mend: str = "Name the requests at the stops, state their times, or raise --time-limit.",
    ) -> None:
        super().__init__(problem, mend=mend)
