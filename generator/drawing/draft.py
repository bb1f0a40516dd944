"""A request in the making, which each stage of the generator fills in."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ttcrp.generator.hours import RegularHours
from ttcrp.problem import EmptyContainer, Link, Request, RequestKind, Size, Trailer, Visit

IF, OF = RequestKind.INBOUND_FULL, RequestKind.OUTBOUND_FULL
IE, OE = RequestKind.INBOUND_EMPTY, RequestKind.OUTBOUND_EMPTY

PICKUP, DELIVERY = 0, 1
"""Places in the pairs that describe a request's two ends."""


class Window(NamedTuple):
    earliest_s: int | None = None
    latest_s: int | None = None

    def shifted(self, by_s: int) -> "Window":
        return Window(*(None if bound_s is None else bound_s + by_s for bound_s in self))

    def is_closed_at(self, moment_s: int) -> bool:
        return self.latest_s is not None and moment_s > self.latest_s


class Trip(NamedTuple):
    """When a truck can start the pickup, and then the delivery if it drives straight there."""

    pickup_s: int
    delivery_s: int


Windows = tuple[Window, Window]


def customer_end(kind: RequestKind) -> int:
    return DELIVERY if kind in (IF, OE) else PICKUP


class Ends(NamedTuple):
    """A request's two sites. None is a depot that the solver chooses."""

    pickup: str | None = None
    delivery: str | None = None


@dataclass(slots=True, eq=False)
class RequestDraft:
    """Besides what a request has:

    `at_port` marks an empty whose customer is a port, not a warehouse. `empty` is the container
    that is kept for an OE at its named depot. `appointment_hours` is when in the day the window at
    the customer may open.
    """

    id: str
    kind: RequestKind
    size: Size
    at_port: bool
    drop_trailer: bool
    services_s: tuple[int, int]
    ends: Ends = field(default_factory=Ends)
    windows: Windows = (Window(), Window())
    appointment_hours: RegularHours | None = None
    weight_kg: int = 0
    line: str | None = None
    empty: EmptyContainer | None = None
    trailer: Trailer | None = None
    follows: Link | None = None
    second_leg: "RequestDraft | None" = None
    known_from_s: int | None = None
    trucks: tuple[str, ...] | None = None
    alone: bool = False
    outsource_cost: int | None = None
    labels: dict[str, str] = field(default_factory=dict)

    @property
    def legs(self) -> "tuple[RequestDraft, ...]":
        return (self, self.second_leg) if self.second_leg else (self,)

    @property
    def customer(self) -> str:
        site = self.ends[customer_end(self.kind)]
        assert site is not None
        return site

    @property
    def first_site(self) -> str:
        """The pickup, or the customer if the depot is still to be chosen."""
        return self.ends.pickup or self.customer

    @property
    def heaviest_kg(self) -> int:
        return max(leg.weight_kg for leg in self.legs)

    def set_window(self, end: int, window: Window) -> None:
        self.windows = (self.windows[0], window) if end else (window, self.windows[1])

    def request(self, late_s: int) -> Request:
        """With `late_s`, the end of each window is a due time, which may be missed by so much."""
        pickup, delivery = (
            Visit(
                site=site,
                earliest_s=earliest_s,
                latest_s=None if latest_s is None else latest_s + late_s,
                due_s=latest_s if late_s else None,
                service_s=service_s,
            )
            for site, (earliest_s, latest_s), service_s in zip(
                self.ends, self.windows, self.services_s, strict=True
            )
        )
        return Request(
            id=self.id,
            kind=self.kind,
            size=self.size,
            pickup=pickup,
            delivery=delivery,
            drop_trailer=self.drop_trailer,
            weight_kg=self.weight_kg,
            line=self.line,
            trailer=self.trailer.id if self.trailer else None,
            follows=self.follows,
            known_from_s=self.known_from_s,
            trucks=self.trucks,
            alone=self.alone,
            outsource_cost=self.outsource_cost,
            labels=self.labels,
        )


Order = list[RequestDraft]
"""The boxes that a customer orders together, each given by its first or only leg."""


def legs_of(order: Order) -> list[RequestDraft]:
    return [leg for box in order for leg in box.legs]


def boxes_of(drafts: Iterable[RequestDraft]) -> list[RequestDraft]:
    """The first or only leg of each box."""
    return [draft for draft in drafts if not draft.follows]
