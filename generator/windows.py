"""Time windows, in the manner of the paper's text or of its authors' files.

Each request has an anchor: the end whose window opens at a random moment of the horizon. The
other end's window is derived from it, so that the request can always be served.
"""

from typing import NamedTuple

from ttcrp.generator.recipe import Recipe, from_hours
from ttcrp.generator.stream import Stream
from ttcrp.problem import RequestKind

IF, OF = RequestKind.INBOUND_FULL, RequestKind.OUTBOUND_FULL
IE, OE = RequestKind.INBOUND_EMPTY, RequestKind.OUTBOUND_EMPTY

# Hours at the 0th, 10th, 50th, 90th and 100th percentile in the authors' instances.
_PERCENTS = (0, 10, 50, 90, 100)
_PUBLISHED_HORIZON_H = 132
_PICKUP_OPENS_H = (0, 21, 54, 94, _PUBLISHED_HORIZON_H)
_IE_DEADLINE_H = (12, 45, 83, 123, 175)
_AFTER_PICKUP_OPENS_H = {OE: (1, 4, 28, 47, 60), IF: (1, 7, 35, 61, 73), OF: (8, 15, 42, 68, 81)}


class Window(NamedTuple):
    earliest_s: int | None = None
    latest_s: int | None = None


class Trip(NamedTuple):
    """When a truck can start the pickup, and then the delivery if it drives straight there."""

    pickup_s: int
    delivery_s: int


Windows = tuple[Window, Window]


def anchor_s(kind: RequestKind, trip: Trip, recipe: Recipe) -> int:
    """The trip's moment at the anchor: the customer in the paper, the pickup in the files."""
    at_delivery = recipe.windows == "paper" and kind in (IF, OE)
    return trip.delivery_s if at_delivery else trip.pickup_s


def last_anchor_s(recipe: Recipe) -> int:
    """When the last window that may open at an anchor closes."""
    return recipe.last_opening_s + recipe.window_s


def draw_windows(kind: RequestKind, soonest: Trip, recipe: Recipe, stream: Stream, /) -> Windows:
    """Windows that can be met by a truck that can make the trip at `soonest` or later."""
    if recipe.windows == "published":
        return _published_windows(kind, soonest, recipe, stream)
    width_s, leg_s = recipe.window_s, soonest.delivery_s - soonest.pickup_s
    first_s = max(recipe.first_opening_s, anchor_s(kind, soonest, recipe) - width_s)
    opens_s = stream.between(first_s, recipe.last_opening_s)
    slack_s = stream.between(0, from_hours(recipe.port_slack_h))
    customer = _closed(opens_s, width_s)
    if kind is IF:
        floor_s = max(recipe.trucks_from_s, soonest.pickup_s - width_s)
        return _closed(max(opens_s - leg_s - slack_s, floor_s), width_s), customer
    if kind is OF:
        return customer, _closed(max(opens_s, soonest.pickup_s) + leg_s + slack_s, width_s)
    return (customer, Window()) if kind is IE else (Window(), customer)


def draw_windows_around(kind: RequestKind, trip: Trip, recipe: Recipe, stream: Stream) -> Windows:
    """Windows that hold the moments of a planned trip, each at a random place in them."""
    width_s = recipe.window_s

    def around(moment_s: int) -> Window:
        first_s = max(recipe.trucks_from_s, moment_s - width_s)
        return _closed(stream.between(first_s, moment_s), width_s)

    moment_s = anchor_s(kind, trip, recipe)
    first_s = max(recipe.first_opening_s, moment_s - width_s)
    anchor = _closed(stream.between(first_s, min(moment_s, recipe.last_opening_s)), width_s)
    if recipe.windows == "published":
        delivery_s = stream.between(trip.delivery_s - width_s, trip.delivery_s)
        if kind in (IF, OE):
            return anchor, _closed(delivery_s, width_s + recipe.service_s)
        due = Window(latest_s=delivery_s + width_s)
        return Window(anchor.earliest_s if kind is OF else None), due
    if kind in (IF, OE):
        return around(trip.pickup_s) if kind is IF else Window(), anchor
    return anchor, around(trip.delivery_s) if kind is OF else Window()


def _published_windows(kind: RequestKind, soonest: Trip, recipe: Recipe, stream: Stream) -> Windows:
    horizon_s = recipe.last_opening_s - recipe.first_opening_s

    def draw_s(hours: tuple[int, ...]) -> int:
        scaled_s = [each * horizon_s // _PUBLISHED_HORIZON_H for each in hours]
        return stream.from_quantiles(list(zip(_PERCENTS, scaled_s, strict=True)))

    if kind is IE:
        deadline_s = recipe.first_opening_s + draw_s(_IE_DEADLINE_H)
        return Window(), Window(latest_s=max(deadline_s, soonest.delivery_s))
    width_s = recipe.window_s
    opens_s = max(recipe.first_opening_s + draw_s(_PICKUP_OPENS_H), soonest.pickup_s - width_s)
    arrives_s = soonest.delivery_s + max(0, opens_s - soonest.pickup_s)
    later_s = opens_s + draw_s(_AFTER_PICKUP_OPENS_H[kind])
    if kind is OF:
        return Window(earliest_s=opens_s), Window(latest_s=max(later_s, arrives_s))
    delivery = _closed(max(later_s, arrives_s - width_s), width_s + recipe.service_s)
    return _closed(opens_s, width_s), delivery


def _closed(opens_s: int, width_s: int) -> Window:
    return Window(opens_s, opens_s + width_s)
