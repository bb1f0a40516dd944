"""The compact model's arcs, and windows narrowed until every arc lies on a timely path."""

from typing import NamedTuple

import numpy as np

from ttcrp.problem import NO_ROAD, ContainerStock, Instance
from ttcrp.solver.bounds.drives import NEVER_S, Flags, Ints, direct_drives_s
from ttcrp.solver.bounds.networks import TooLargeError, followers, spread
from ttcrp.solver.milp.events import (
    NOT_STARTED_LOAD,
    OFF_DUTY_LOAD,
    Events,
    Network,
    Pairs,
    network_of,
)

_ARCS_PER_EVENT = 10


class Arcs(NamedTuple):
    """Columns. `gap_s` is the tail's service and the drive."""

    tail: Ints
    head: Ints
    gap_s: Ints
    travel: Ints

    @property
    def size(self) -> int:
        return len(self.tail)

    def select(self, which: Ints | Flags) -> "Arcs":
        return Arcs(*(column[which] for column in self))

    def backwards(self) -> "Arcs":
        return self._replace(tail=self.head, head=self.tail)


class ArcNetwork(NamedTuple):
    pairs: Pairs
    events: Events
    arcs: Arcs

    @property
    def nodes(self) -> Network:
        return Network(self.pairs, self.events)

    def of_arcs(self, of_event: Ints, travel_weight: int) -> Ints:
        """An amount by arc, from one by event that is nothing at a truck's end."""
        amounts: Ints = of_event[self.arcs.tail] + travel_weight * self.arcs.travel
        return amounts

    @property
    def tail_step(self) -> Ints:
        return self.events.step[self.arcs.tail]

    @property
    def head_step(self) -> Ints:
        return self.events.step[self.arcs.head]

    @property
    def starts(self) -> Flags:
        """The arcs that leave a truck's start."""
        return self.tail_step >= 2 * self.pairs.first_truck

    @property
    def pickups(self) -> Flags:
        """The arcs that lead to a pickup."""
        return np.isin(self.head_step, np.arange(0, 2 * self.pairs.first_trailer, 2))


def arc_network(instance: Instance, stock: ContainerStock, *, max_arcs: int) -> ArcNetwork:
    """Raises TooLargeError before much work is done if there would be too many arcs."""
    pairs = Pairs.of(instance, stock, alike=False)
    # Any pair may follow any other on an empty trailer.
    if pairs.count**2 > max_arcs:
        raise TooLargeError
    events = network_of(pairs, max_events=max_arcs // _ARCS_PER_EVENT).events
    arcs = _arcs(pairs, events, max_arcs)
    events = events._replace(latest_s=events.latest_s.clip(max=_horizon_s(events, arcs)))
    while True:
        events = events._replace(earliest_s=_earliest_s(events, arcs))
        events = events._replace(latest_s=_latest_s(events, arcs))
        alive = events.earliest_s <= events.latest_s
        timely = events.earliest_s[arcs.tail] + arcs.gap_s <= events.latest_s[arcs.head]
        kept = timely & alive[arcs.tail] & alive[arcs.head]
        if kept.all():
            break
        arcs = arcs.select(kept)
    number = np.cumsum(alive) - 1
    arcs = arcs._replace(tail=number[arcs.tail], head=number[arcs.head])
    return ArcNetwork(pairs, events.select(alive), arcs)


def _arcs(pairs: Pairs, events: Events, max_arcs: int) -> Arcs:
    order = np.argsort(events.load_before, kind="stable")
    first, count = followers(events.load_before[order], events.load_after)
    if count.sum() > max_arcs:
        raise TooLargeError
    tail, place = spread(first, count)
    head = order[place]
    allowed = _may_follow(pairs, events.step[tail], events.step[head])
    tail, head = tail[allowed], head[allowed]
    leg = events.site[tail], events.site[head]
    drives_s = direct_drives_s(pairs.instance)
    arcs = Arcs(tail, head, events.service_s[tail] + drives_s[leg], pairs.travel[leg])
    return arcs.select(arcs.travel != NO_ROAD)


def _may_follow(pairs: Pairs, tail_step: Ints, head_step: Ints) -> Flags:
    """No pair reopens, no route is empty, and a trailer just taken is the one to be returned."""
    tail_pair, head_pair = tail_step // 2, head_step // 2
    reopens = (tail_pair == head_pair) & (head_step <= tail_step)
    idles = (tail_pair >= pairs.first_truck) & (head_pair >= pairs.first_truck)
    trailers = (np.minimum(tail_pair, head_pair) >= pairs.first_trailer) & (
        np.maximum(tail_pair, head_pair) < pairs.first_truck
    )
    returns_another = trailers & (tail_step % 2 == 0) & (tail_pair != head_pair)
    allowed: Flags = ~(reopens | idles | returns_another)
    return allowed


def _horizon_s(events: Events, arcs: Arcs) -> int:
    """No route that waits only when it must ends later than this."""
    longest_s = np.zeros(events.step.max(initial=0) + 1, dtype=np.int64)
    np.maximum.at(longest_s, events.step[arcs.head], arcs.gap_s)
    return int(events.earliest_s.max(initial=0) + longest_s.sum())


def _earliest_s(events: Events, arcs: Arcs) -> Ints:
    starts = events.load_before == NOT_STARTED_LOAD
    return _soonest_s(starts, events.earliest_s, events.latest_s, arcs)


def _latest_s(events: Events, arcs: Arcs) -> Ints:
    """The same sweep as for the earliest times, with time and arcs reversed."""
    ends = events.load_after == OFF_DUTY_LOAD
    return -_soonest_s(ends, -events.latest_s, -events.earliest_s, arcs.backwards())


def _soonest_s(sources: Flags, opens_s: Ints, closes_s: Ints, arcs: Arcs) -> Ints:
    """Bellman-Ford with waiting. What cannot be reached inside its window is never reached."""
    reached_s = np.where(sources, opens_s, NEVER_S)
    changed = sources
    while changed.any():
        tail, head, gap_s, _ = arcs.select(changed[arcs.tail])
        start_s = np.maximum(reached_s[tail] + gap_s, opens_s[head])
        in_time = start_s <= closes_s[head]
        before_s = reached_s.copy()
        np.minimum.at(reached_s, head[in_time], start_s[in_time])
        changed = reached_s < before_s
    return reached_s
