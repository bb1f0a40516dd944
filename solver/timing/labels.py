"""A label is one way to have come some way along a route: a chain of timed pieces of work.

A driver rests at a site, before a service or before driving on, or else on the road when a limit
is reached. Any other rest can be put off to one of these, as in Goel's truck driver scheduling.
Work is done as soon as it can be. What turns out to have been done too soon, because a box then
waits aboard or the duty runs out, is put off afterwards and timed again.
"""

from collections.abc import Callable
from typing import NamedTuple

from ttcrp.solver.hours import NEVER, Driver, Shift, Tally, Work


class Piece(NamedTuple):
    """The service of task number `task`, or unbroken driving towards it.

    It starts by `latest_s`, and at least `gap_s` after the piece before it has ended.
    """

    task: int
    is_driving: bool
    length_s: int
    latest_s: int
    gap_s: int = 0
    loads: bool = False
    unloads: bool = False


class Label(NamedTuple):
    """How things stand at `time_s`, when `piece` is over."""

    before: "Label | None"
    piece: Piece
    time_s: int
    driver: Driver
    loaded_s: int = 0  # with a box aboard
    paused_s: int = 0  # on the road
    pickup_s: int = NEVER  # when the present loaded stretch began
    slack_s: int = 0  # how much later it could begin

    @property
    def start_s(self) -> int:
        return self.time_s - self.piece.length_s

    def work(self) -> list[Work]:
        """The whole chain, from its first piece."""
        done: list[Work] = []
        label: Label | None = self
        while label:
            done.append(Work(label.piece.task, label.piece.is_driving, label.start_s, label.time_s))
            label = label.before
        return done[::-1]


def extended(label: Label, piece: Piece, start_s: int) -> Label:
    """With one more piece of work, which the limits must allow at that time."""
    _, last, time_s, driver, loaded_s, paused_s, pickup_s, slack_s = label
    end_s = start_s + piece.length_s
    if piece.is_driving:
        driver = driver.after_driving(start_s, end_s)
        paused_s += (start_s - time_s) * last.is_driving
    elif piece.length_s:
        driver = driver.after_service(start_s, end_s)
    if piece.loads:
        loaded_s, pickup_s, slack_s = loaded_s + piece.length_s, start_s, piece.latest_s - start_s
    elif pickup_s != NEVER:
        loaded_s, slack_s = loaded_s + end_s - time_s, min(slack_s, piece.latest_s - start_s)
    if piece.unloads:
        pickup_s, slack_s = NEVER, 0
    return Label(label, piece, end_s, driver, loaded_s, paused_s, pickup_s, slack_s)


def counted_s(count: Shift | Tally) -> int:
    """The driving that counts against a limit."""
    driven_s: int = count.driven_s + (count.before_s if type(count) is Tally else 0)
    return driven_s


def may_drive_s(driver: Driver, at_s: int, wanted_s: int) -> int:
    """How much of a drive the limits allow without a pause."""
    for count in driver.counts:
        allowed_s = count.may_drive_s(at_s)
        if allowed_s < wanted_s and type(count) is Tally:
            ends_s = count.renewed_s(at_s)
            if at_s + allowed_s == ends_s:
                later = Driver((count.after_driving(at_s, ends_s),))
                allowed_s += may_drive_s(later, ends_s, wanted_s - allowed_s)
        wanted_s = min(wanted_s, allowed_s)
    return max(wanted_s, 0)


def overrun(driver: Driver, piece: Piece, start_s: int) -> Shift | None:
    """The longest duty, if there is one, that would end before this piece of work does."""
    found = None
    for shift in driver.counts if piece.length_s else ():
        if (
            type(shift) is Shift
            and start_s + piece.length_s > shift.duty_ends_s
            and start_s < shift.rested_s
            and (piece.is_driving or not shift.limit.service_counts)
            and not (found and found.limit.pause_s > shift.limit.pause_s)
        ):
            found = shift
    return found


def is_allowed(driver: Driver, piece: Piece, start_s: int) -> bool:
    if piece.is_driving:
        return may_drive_s(driver, start_s, piece.length_s) == piece.length_s
    return not overrun(driver, piece, start_s)


def with_later_pickup(label: Label, until_s: int) -> Label:
    """The present loaded stretch begins as late as it can, if it is to get here by `until_s`."""
    return _put_off(label, lambda each: each.piece.loads, until_s)


def with_later_duty(label: Label, shift: Shift, until_s: int) -> Label:
    """The rest before the present duty is drawn out by the waiting that has followed it."""
    limit = shift.limit
    began_s = shift.duty_ends_s - (limit.duty_s or 0)
    return _put_off(label, lambda each: each.start_s <= began_s < each.time_s, until_s)


def _put_off(label: Label, is_first: Callable[[Label], bool], until_s: int) -> Label:
    """Moves one piece, and those after it no more than they must. Unchanged if a limit forbids."""
    chain, link = [], label
    while True:
        if link.before is None:
            return label
        chain.append(link)
        start_s = min(until_s - link.piece.length_s, link.piece.latest_s)
        if start_s <= link.start_s:
            return label
        if is_first(link):
            break
        link, until_s = link.before, start_s - link.piece.gap_s
    moved = link.before
    for old in reversed(chain):
        start_s = max(start_s, old.start_s, moved.time_s + old.piece.gap_s)
        if not is_allowed(moved.driver, old.piece, start_s):
            return label
        moved = extended(moved, old.piece, start_s)
    return moved
