"""Time windows, in the manner of the paper's text or of its authors' files.

Each request has an anchor: the end whose window opens at a random moment of the horizon. The
other end's window is derived from it, so that the request can always be served.
"""

from typing import NamedTuple

from ttcrp.generator.hours import DailyHours, draw_moment
from ttcrp.generator.recipe import Recipe, from_hours
from ttcrp.generator.stream import Stream
from ttcrp.problem import RequestKind

IF, OF = RequestKind.INBOUND_FULL, RequestKind.OUTBOUND_FULL
IE, OE = RequestKind.INBOUND_EMPTY, RequestKind.OUTBOUND_EMPTY

PICKUP, DELIVERY = 0, 1
"""Places in the pairs that describe a request's two ends."""

# Hours at the 0th, 10th, 50th, 90th and 100th percentile in the authors' instances.
_PERCENTS = (0, 10, 50, 90, 100)
_PUBLISHED_HORIZON_H = 132
_PICKUP_OPENS_H = (0, 21, 54, 94, _PUBLISHED_HORIZON_H)
_IE_DEADLINE_H = (12, 45, 83, 123, 175)
_AFTER_PICKUP_OPENS_H = {OE: (1, 4, 28, 47, 60), IF: (1, 7, 35, 61, 73), OF: (8, 15, 42, 68, 81)}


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


def anchor_end(kind: RequestKind, recipe: Recipe) -> int:
    """The customer's end in the paper, and the pickup in the authors' files."""
    return customer_end(kind) if recipe.windows == "paper" else PICKUP


def anchor_s(kind: RequestKind, trip: Trip, recipe: Recipe) -> int:
    return trip[anchor_end(kind, recipe)]


def draw_windows(kind: RequestKind, earliest: Trip, recipe: Recipe, stream: Stream, /) -> Windows:
    """Windows that can be met by a truck that can make the trip at `earliest` or later."""
    if recipe.windows == "published":
        return _published_windows(kind, earliest, recipe, stream)
    width_s, leg_s = recipe.window_s, earliest.delivery_s - earliest.pickup_s
    first_s = max(recipe.first_opening_s, anchor_s(kind, earliest, recipe) - width_s)
    opens_s = stream.between(first_s, recipe.last_opening_s)
    slack_s = stream.between(0, from_hours(recipe.port_slack_h))
    customer = _closed(opens_s, width_s)
    if kind is IF:
        floor_s = max(recipe.trucks_from_s, earliest.pickup_s - width_s)
        return _closed(max(opens_s - leg_s - slack_s, floor_s), width_s), customer
    if kind is OF:
        return customer, _closed(max(opens_s, earliest.pickup_s) + leg_s + slack_s, width_s)
    return (customer, Window()) if kind is IE else (Window(), customer)


def draw_windows_around(
    kind: RequestKind, trip: Trip, recipe: Recipe, stream: Stream, hours: DailyHours | None
) -> Windows:
    """Windows that hold the moments of a planned trip, each at a random place in them.

    The anchor's opens inside `hours`, if the trip allows it.
    """
    width_s = recipe.window_s

    def around(moment_s: int) -> Window:
        first_s = max(recipe.trucks_from_s, moment_s - width_s)
        return _closed(stream.between(first_s, moment_s), width_s)

    moment_s = anchor_s(kind, trip, recipe)
    openings = [
        (max(recipe.first_opening_s, moment_s - width_s), min(moment_s, recipe.last_opening_s))
    ]
    if hours:
        openings = hours.within(openings) or openings
    anchor = _closed(draw_moment(openings, stream), width_s)
    if recipe.windows == "published":
        delivery_s = stream.between(trip.delivery_s - width_s, trip.delivery_s)
        if kind in (IF, OE):
            return anchor, _closed(delivery_s, width_s + recipe.service_s)
        due = Window(latest_s=delivery_s + width_s)
        return Window(anchor.earliest_s if kind is OF else None), due
    if kind in (IF, OE):
        return around(trip.pickup_s) if kind is IF else Window(), anchor
    return anchor, around(trip.delivery_s) if kind is OF else Window()


def _published_windows(
    kind: RequestKind, earliest: Trip, recipe: Recipe, stream: Stream
) -> Windows:
    horizon_s = recipe.last_opening_s - recipe.first_opening_s

    def draw_s(hours: tuple[int, ...]) -> int:
        scaled_s = [each * horizon_s // _PUBLISHED_HORIZON_H for each in hours]
        return stream.from_quantiles(list(zip(_PERCENTS, scaled_s, strict=True)))

    if kind is IE:
        deadline_s = recipe.first_opening_s + draw_s(_IE_DEADLINE_H)
        return Window(), Window(latest_s=max(deadline_s, earliest.delivery_s))
    width_s = recipe.window_s
    opens_s = max(recipe.first_opening_s + draw_s(_PICKUP_OPENS_H), earliest.pickup_s - width_s)
    arrives_s = earliest.delivery_s + max(0, opens_s - earliest.pickup_s)
    later_s = opens_s + draw_s(_AFTER_PICKUP_OPENS_H[kind])
    if kind is OF:
        return Window(earliest_s=opens_s), Window(latest_s=max(later_s, arrives_s))
    delivery = _closed(max(later_s, arrives_s - width_s), width_s + recipe.service_s)
    return _closed(opens_s, width_s), delivery


def _closed(opens_s: int, width_s: int) -> Window:
    return Window(opens_s, opens_s + width_s)
