"""What a plan costs, line by line, and the one way in which that is shown."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any

from ttcrp.problem import Costs
from ttcrp.problem.display import frame

if TYPE_CHECKING:
    from pandas import DataFrame

_HOUR_S = 3600
_KM_M = 1000


@dataclass(frozen=True, slots=True, kw_only=True)
class Outing:
    """From the departure at the start or a park to the arrival at the next park or the end.

    `first_stop` and `last_stop` are the numbers of those two on the truck's route.
    """

    truck: str
    first_stop: int
    last_stop: int
    departure_s: int
    arrival_s: int

    @property
    def duty_s(self) -> int:
        return self.arrival_s - self.departure_s


@dataclass(frozen=True, slots=True, kw_only=True)
class LateStop:
    """A service that starts `late_s` after it is due."""

    truck: str
    stop: int
    request: str
    late_s: int
    per_late_hour: int

    @property
    def amount(self) -> int:
        """Rounded down by itself, which the bill's line is not."""
        return self.per_late_hour * self.late_s // _HOUR_S


@dataclass(frozen=True, slots=True, kw_only=True)
class BillLine:
    """`quantity` is in `unit`: "m", "s", or "" for a count. `amount` is in the bill's currency."""

    name: str
    quantity: int
    unit: str
    amount: int

    @property
    def quantity_text(self) -> str:
        """For people: "1,204.5 km", "31 h 05 min" or "3"."""
        if self.unit == "m":
            return f"{self.quantity / _KM_M:,.1f} km"
        if self.unit != "s":
            return f"{self.quantity:,}"
        if 0 < self.quantity < 60:
            return f"{self.quantity} s"
        hours, minutes = divmod((self.quantity + 30) // 60, 60)
        return f"{hours:,} h {minutes:02} min"


@dataclass(frozen=True, slots=True, kw_only=True)
class Bill:
    """The lines distance, time, trucks, outings, lateness and subcontracting; none without prices.

    `bill["time"]` is one line. `by_truck` has each used truck's own bill. Every line is rounded
    down on its own total, so the trucks' lines can add up to a little less than the plan's.
    """

    currency: str = ""
    lines: tuple[BillLine, ...] = ()
    by_truck: Mapping[str, "Bill"] = field(default_factory=dict, hash=False)

    @property
    def cost(self) -> int:
        return sum(line.amount for line in self.lines)

    def money(self, amount: int) -> str:
        """For people: "2,500,000 VND"."""
        return f"{amount:,} {self.currency}".rstrip()

    def to_text(self, *, trucks: bool = True) -> list[str]:
        """Lines to print: the plan's bill, and then a table of the trucks. None without prices."""
        if not self.lines:
            return []
        text = [f"cost {self.money(self.cost)}", *_padded(self._plan_rows())]
        if trucks and self.by_truck:
            unit = f", in {self.currency}" if self.currency else ""
            text += [f"by truck{unit}", *_padded(self._truck_rows())]
        return text

    def to_dict(self) -> dict[str, Any]:
        """For JSON: `currency`, `cost`, the `lines` by name, and the same `by_truck`."""
        own = {line.name: {"quantity": line.quantity, "amount": line.amount} for line in self.lines}
        trucks = {truck: bill.to_dict() for truck, bill in self.by_truck.items()}
        record = {"currency": self.currency, "cost": self.cost, "lines": own}
        return record | ({"by_truck": trucks} if trucks else {})

    def to_frame(self) -> "DataFrame":
        """A row for each line of the plan, where `truck` is missing, and then of each truck."""
        bills = ((None, self), *self.by_truck.items())
        rows = ((truck, *asdict(line).values()) for truck, bill in bills for line in bill.lines)
        return frame(rows, ("truck", "line", "quantity", "unit", "amount"))

    def _plan_rows(self) -> list[list[str]]:
        shown = [line for line in self.lines if line.amount] or self.lines
        return [[line.name, line.quantity_text, self.money(line.amount)] for line in shown]

    def _truck_rows(self) -> list[list[str]]:
        """With a column for each line on which some truck is charged."""
        bills = self.by_truck.values()
        names = [line.name for line in self.lines if any(b[line.name].amount for b in bills)]
        return [["truck", *names, "cost"]] + [
            [truck, *(f"{bill[name].amount:,}" for name in names), f"{bill.cost:,}"]
            for truck, bill in self.by_truck.items()
        ]

    def __getitem__(self, name: str) -> BillLine:
        return {line.name: line for line in self.lines}[name]

    def __bool__(self) -> bool:
        return bool(self.lines)

    def __str__(self) -> str:
        return "\n".join(self.to_text()) or "no prices"

    def __repr__(self) -> str:
        return f"<Bill of {self.money(self.cost)}>" if self.lines else "<Bill with no prices>"

    def _repr_html_(self) -> str:
        if not self.lines:
            return "<p>No prices</p>"
        plan = _html_table(f"Cost {self.money(self.cost)}", self._plan_rows())
        return plan + (_html_table("By truck", self._truck_rows()) if self.by_truck else "")


def bill_lines(
    costs: Costs,
    *,
    distance_m: int,
    trucks: int,
    outings: Sequence[Outing],
    late_stops: Sequence[LateStop],
    outsource_costs: Sequence[int] = (),
) -> tuple[BillLine, ...]:
    """Each is worked out on the total, and rounded down."""
    duty_s = sum(max(outing.duty_s, 0) for outing in outings)
    lateness = sum(stop.per_late_hour * stop.late_s for stop in late_stops)
    lines = (
        ("distance", distance_m, "m", costs.per_km * distance_m // _KM_M),
        ("time", duty_s, "s", costs.per_hour * duty_s // _HOUR_S),
        ("trucks", trucks, "", costs.per_truck * trucks),
        ("outings", len(outings), "", costs.per_outing * len(outings)),
        ("lateness", sum(stop.late_s for stop in late_stops), "s", lateness // _HOUR_S),
        ("subcontracting", len(outsource_costs), "", sum(outsource_costs)),
    )
    return tuple(
        BillLine(name=name, quantity=quantity, unit=unit, amount=amount)
        for name, quantity, unit, amount in lines
    )


def _padded(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *figures in rows:
        yield "  ".join(["", name.ljust(widths[0]), *map(str.rjust, figures, widths[1:])])


def _html_table(title: str, rows: Sequence[Sequence[str]]) -> str:
    left, right = ' style="text-align: left"', ' style="text-align: right"'
    body = "".join(
        f"<tr><th{left}>{escape(name)}</th>"
        + "".join(f"<td{right}>{escape(figure)}</td>" for figure in figures)
        + "</tr>"
        for name, *figures in rows
    )
    return f"<table><caption{left}><b>{escape(title)}</b></caption>{body}</table>"
