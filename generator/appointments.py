"""What a recipe changes in the windows once they are drawn: their time of day and their width."""

from collections.abc import Sequence

from ttcrp.generator.draft import Order, RequestDraft
from ttcrp.generator.geography import Geography
from ttcrp.generator.hours import DAY_S, daily_hours, draw_moment
from ttcrp.generator.recipe import Recipe, exact, from_hours
from ttcrp.generator.stream import Stream
from ttcrp.generator.windows import DELIVERY, IF, OF, PICKUP, Trip, Window, customer_end
from ttcrp.problem.parts import Period


def draw_appointment_hours(orders: Sequence[Order], recipe: Recipe, stream: Stream) -> None:
    if recipe.appointments:
        weights = {text: exact(weight) for text, weight in sorted(recipe.appointments.items())}
        for order, text in zip(orders, stream.apportioned(len(orders), weights), strict=True):
            for box in order:
                box.appointment_hours = daily_hours(text)


def move_into_hours(
    box: RequestDraft, geography: Geography, recipe: Recipe, stream: Stream
) -> None:
    """Moves both windows, so that the customer's opens in its appointment hours, if it has any,
    and does not lie wholly in the hours when the customer is closed."""
    opens_s, closes_s = box.windows[customer_end(box.kind)]
    if opens_s is None or closes_s is None:
        return
    site_hours = geography.hours.get(box.customer)
    periods: list[Period] = []
    if box.appointment_hours:
        periods = box.appointment_hours.between(recipe.first_opening_s, recipe.last_opening_s)
    elif site_hours and site_hours.next_s(opens_s) > closes_s:
        midnight_s = opens_s - opens_s % DAY_S
        periods = [(max(midnight_s, recipe.first_opening_s), midnight_s + DAY_S - 1)]
    if site_hours:
        periods = site_hours.within(periods) or periods
    if periods:
        by_s = draw_moment(periods, stream) - opens_s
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
