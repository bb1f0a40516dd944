"""Late orders: those that are not known from the outset, but come in while the trucks are out."""

from collections.abc import Callable, Sequence

from ttcrp.generator.draft import Order, RequestDraft
from ttcrp.generator.recipe import Recipe, exact, from_hours
from ttcrp.generator.stream import Stream
from ttcrp.generator.windows import anchor_end

InGoodTime = Callable[[RequestDraft, int], int]
"""Given a box and when it would come in, that moment or a sooner one that lets it be served."""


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
        for leg in (leg for box in order for leg in box.legs):
            leg.known_from_s = known_from_s


def _opens_s(box: RequestDraft, recipe: Recipe) -> int:
    """A request that has only a deadline counts as opening one window's width before it."""
    opens_s = box.windows[anchor_end(box.kind, recipe)].earliest_s
    if opens_s is not None:
        return opens_s
    return min(due_s for _, due_s in box.windows if due_s is not None) - recipe.window_s
