"""What a vehicle can do with each load: the actions that change it, and the drives between them.

A vehicle is a truck with room for two boxes, or a single unit of a trailer's room.
"""

from typing import NamedTuple

import numpy as np

from ttcrp.solver.bounds.drives import Flags, Ints
from ttcrp.solver.bounds.flow.boxes import Actions, Boxes
from ttcrp.solver.bounds.flow.legs import Legs
from ttcrp.solver.bounds.networks import TooLargeError, followers, spread

EMPTY = 0
_NO_BOX = -1
_NO_TRAILER = -1


class Events(NamedTuple):
    """Columns: an action with one given other box aboard, or none. It links two states."""

    before: Ints
    after: Ints
    earliest_s: Ints
    latest_s: Ints
    serves: Ints


class States(NamedTuple):
    """Columns: a load at a site, and when the actions start that need it, or that leave it."""

    load: Ints
    site: Ints
    earliest_s: Ints
    latest_s: Ints
    service_s: Ints


class LoadGraph(NamedTuple):
    """A drive leads from a state `after` an action to one `before` the next. `gap_s` has both."""

    before: States
    events: Events
    after: States
    tail: Ints
    head: Ints
    gap_s: Ints
    travel: Ints

    @property
    def span_s(self) -> int:
        """The windows of drives, actions and waits. Over a time step, it counts the arcs."""
        before, events, after, tail, head, gap_s, _ = self
        from_s = np.maximum(after.earliest_s[tail] + gap_s, before.earliest_s[head])
        wait_until_s = after.latest_s.copy()
        np.maximum.at(wait_until_s, tail, before.latest_s[head])
        windows_s = (
            before.latest_s[head] - from_s,
            events.latest_s - events.earliest_s,
            wait_until_s - after.earliest_s,
            np.full(2, before.latest_s.max() - before.earliest_s.min()),
        )
        return sum(int(each_s.sum(dtype=np.float64)) for each_s in windows_s)


def load_graph(
    boxes: Boxes, actions: Actions, legs: Legs, shares: Flags | None, *, grain_s: int, at_most: int
) -> LoadGraph:
    """`shares` says which boxes may be aboard together. Services are told apart by `grain_s`."""
    action, other, earliest_s, latest_s = _companions(actions, legs, shares, at_most)
    box, delivers, site, _, _, service_s, drops, serves = (column[action] for column in actions)
    without = np.where(drops, _NO_TRAILER, other + 1)
    together = (np.minimum(box, other) + 1) * (len(boxes.units) + 1) + np.maximum(box, other) + 1
    loads = np.where(delivers, together, without), np.where(delivers, without, together)
    times_s = earliest_s, latest_s, service_s
    before, needs = _states(States(loads[0], site, *times_s), np.zeros_like(site))
    after, leaves = _states(States(loads[1], site, *times_s), service_s // grain_s)
    tail, head = _matching_loads(after.load.clip(min=EMPTY), before.load, at_most)
    leg = (after.load[tail] == _NO_TRAILER).astype(np.int64), after.site[tail], before.site[head]
    gap_s = after.service_s[tail] + legs.time_s[leg]
    timely = after.earliest_s[tail] + gap_s <= before.latest_s[head]
    drives = (column[timely] for column in (tail, head, gap_s, legs.travel[leg]))
    return LoadGraph(before, Events(needs, leaves, earliest_s, latest_s, serves), after, *drives)


def _companions(
    actions: Actions, legs: Legs, shares: Flags | None, at_most: int
) -> tuple[Ints, ...]:
    """Columns of an action, the other box that is aboard, and the window that this leaves."""
    everything = np.arange(len(actions.box))
    found = [(everything, np.full_like(everything, _NO_BOX), actions.earliest_s, actions.latest_s)]
    if shares is None:
        return found[0]
    time_s, count = legs.time_s[0], len(everything)
    for other in np.flatnonzero(shares.any(axis=0)):
        on, off = (np.flatnonzero((actions.box == other) & (actions.delivers == x)) for x in (0, 1))
        loaded_s = actions.earliest_s[on] + actions.service_s[on]
        from_s = (loaded_s[:, None] + time_s[actions.site[on]]).min(axis=0)[actions.site]
        by_s = (actions.latest_s[off] - time_s[:, actions.site[off]]).max(axis=1)[actions.site]
        from_s = np.maximum(actions.earliest_s, from_s)
        by_s = np.minimum(actions.latest_s, by_s - actions.service_s)
        fits = np.flatnonzero(shares[other, actions.box] & (actions.drops == 0) & (from_s <= by_s))
        found.append((fits, np.full_like(fits, other), from_s[fits], by_s[fits]))
        if (count := count + len(fits)) > at_most:
            raise TooLargeError
    return tuple(map(np.concatenate, zip(*found, strict=True)))


def _states(each: States, service_kind: Ints) -> tuple[States, Ints]:
    """The distinct states in order of load, and the number of each given one among them."""
    order = np.lexsort((service_kind, each.site, each.load))
    keys = np.array([each.load, each.site, service_kind])[:, order]
    is_new = np.append(True, (keys[:, 1:] != keys[:, :-1]).any(axis=0))
    first, number = np.flatnonzero(is_new), np.empty_like(order)
    number[order] = np.cumsum(is_new) - 1
    merges = np.minimum, np.minimum, np.minimum, np.maximum, np.minimum
    merged = (how.reduceat(column[order], first) for how, column in zip(merges, each, strict=True))
    return States(*merged), number


def _matching_loads(left: Ints, needed: Ints, at_most: int) -> tuple[Ints, Ints]:
    """All pairs of positions that hold the same load. Both columns are sorted."""
    first, count = followers(left, needed)
    if count.sum() > at_most:
        raise TooLargeError
    head, tail = spread(first, count)
    return tail, head
