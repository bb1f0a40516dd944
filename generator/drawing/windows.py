"""Time windows, in the manner of the paper's text or of its authors' files.

Each request has an anchor: the end whose window opens at a random moment of the horizon. The
other end's window is derived from it, so that the request can always be served.
"""

from collections.abc import Callable, Sequence

from ttcrp.generator.drawing.draft import (
    DELIVERY,
    IE,
    IF,
    OE,
    OF,
    PICKUP,
    Order,
    RequestDraft,
    Trip,
    Window,
    Windows,
    customer_end,
    legs_of,
)
from ttcrp.generator.geography import Geography
from ttcrp.generator.hours import DAY_S, RegularHours
from ttcrp.generator.recipes.recipe import Recipe, exact, from_hours
from ttcrp.generator.stream import Stream
from ttcrp.problem import RequestKind
from ttcrp.problem.parts import Period

# Hours at the 0th, 10th, 50th, 90th and 100th percentile in the authors' instances.
_PERCENTS = (0, 10, 50, 90, 100)
_PUBLISHED_HORIZON_H = 132
_PICKUP_OPENS_H = (0, 21, 54, 94, _PUBLISHED_HORIZON_H)
_IE_DEADLINE_H = (12, 45, 83, 123, 175)
_AFTER_PICKUP_OPENS_H = {OE: (1, 4, 28, 47, 60), IF: (1, 7, 35, 61, 73), OF: (8, 15, 42, 68, 81)}


InGoodTime = Callable[[RequestDraft, int], int]
"""Given a box and when it would come in, that moment or a sooner one that lets it be served."""


def anchor_end(kind: RequestKind, recipe: Recipe) -> int:
    """The customer's end in the paper, and the pickup in the authors' files."""
    return customer_end(kind) if recipe.windows == "paper" else PICKUP


def anchor_s(kind: RequestKind, trip: Trip, recipe: Recipe) -> int:
    return trip[anchor_end(kind, recipe)]


def draw_windows(kind: RequestKind, earliest: Trip, recipe: Recipe, stream: Stream) -> Windows:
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
    kind: RequestKind, trip: Trip, recipe: Recipe, stream: Stream, hours: RegularHours | None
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
    anchor = _closed(stream.moment_in(openings), width_s)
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


def draw_appointment_hours(orders: Sequence[Order], recipe: Recipe, stream: Stream) -> None:
    if recipe.appointments:
        weights = {text: exact(weight) for text, weight in sorted(recipe.appointments.items())}
        for order, text in zip(orders, stream.apportioned(len(orders), weights), strict=True):
            for box in order:
                box.appointment_hours = RegularHours(text)


def move_into_hours(
    box: RequestDraft, geography: Geography, recipe: Recipe, stream: Stream
) -> None:
    """Moves both windows, so that the customer's opens in its appointment hours, if it has any,
    and does not lie wholly in the hours when the customer is closed."""
    opens_s, closes_s = box.windows[customer_end(box.kind)]
    if opens_s is None or closes_s is None:
        return
    site_hours = geography.hours.get(box.customer)
    periods: Sequence[Period] = []
    if box.appointment_hours:
        periods = box.appointment_hours.between(recipe.first_opening_s, recipe.last_opening_s)
    elif site_hours and site_hours.next_s(opens_s) > closes_s:
        midnight_s = opens_s - opens_s % DAY_S
        periods = [(max(midnight_s, recipe.first_opening_s), midnight_s + DAY_S - 1)]
    if site_hours:
        periods = site_hours.within(periods) or periods
    if periods:
        by_s = stream.moment_in(periods) - opens_s
        box.windows = (box.windows[PICKUP].shifted(by_s), box.windows[DELIVERY].shifted(by_s))


def widen(orders: Sequence[Order], recipe: Recipe, stream: Stream) -> None:
    """Windows only grow, so whatever could be served still can."""
    spread_s, port_s = from_hours(recipe.window_spread_h), from_hours(recipe.port_extra_h)
    if not spread_s and not port_s:
        return
    for order in orders:
        extra_s = stream.between(0, spread_s)
        for box in order:
            box.windows = (
                _wider(box.windows[PICKUP], port_s * (box.kind is IF), extra_s),
                _wider(box.windows[DELIVERY], 0, extra_s + port_s * (box.kind is OF)),
            )


def set_second_leg_deadlines(box: RequestDraft, served: Trip, recipe: Recipe) -> None:
    """The link says when a second leg may start, so it needs only deadlines: to collect a box that
    was left behind, and to bring a full one to the port. Both leave room for the `served` trip."""
    leg = box.second_leg
    assert leg is not None
    assert leg.follows is not None
    arrives_s = box.windows[DELIVERY].latest_s or 0
    due_s = max(served.pickup_s, arrives_s + box.services_s[DELIVERY] + leg.follows.wait_s)
    if not leg.follows.stay:
        due_s += from_hours(recipe.collection_h)
    slack_s = recipe.window_s + from_hours(recipe.port_extra_h)
    cut_off_s = due_s + served.delivery_s - served.pickup_s + slack_s
    leg.windows = (
        Window() if leg.follows.stay else Window(latest_s=due_s),
        Window(latest_s=cut_off_s) if leg.kind is OF else Window(),
    )


def _wider(window: Window, sooner_s: int, later_s: int) -> Window:
    return Window(window.shifted(-sooner_s).earliest_s, window.shifted(later_s).latest_s)


def draw_releases(
    orders: Sequence[Order], in_good_time: InGoodTime, recipe: Recipe, stream: Stream
) -> None:
    """A late order comes in its notice before its window opens, or sooner if it has to."""
    for order in stream.share_of(orders, exact(recipe.share_late_orders)):
        notice_s = from_hours(recipe.notice_h)
        notice_s += stream.between(0, from_hours(recipe.notice_spread_h))
        known_from_s = min(_opens_s(box, recipe) for box in order) - notice_s
        for box in order:
            known_from_s = in_good_time(box, known_from_s)
        for leg in legs_of(order):
            leg.known_from_s = known_from_s


def _opens_s(box: RequestDraft, recipe: Recipe) -> int:
    """A request that has only a deadline counts as opening one window's width before it."""
    opens_s = box.windows[anchor_end(box.kind, recipe)].earliest_s
    if opens_s is not None:
        return opens_s
    return min(due_s for _, due_s in box.windows if due_s is not None) - recipe.window_s
