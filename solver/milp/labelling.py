"""The compiled search for the cheapest routes. All sums are whole numbers.

It runs backwards from the trucks' ends, and takes labels in order of time.
"""

from typing import NamedTuple

import numpy as np

from ttcrp.solver.bounds.drives import Ints
from ttcrp.solver.bounds.networks import NO_REQUEST
from ttcrp.solver.compiling.jit import Record, Records, entry_point, inlined, kernel
from ttcrp.solver.compiling.records import record_type
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.milp.labels import (
    ANY_TRAILER,
    LABEL,
    NO_PARENT,
    QUEUED,
    SAME_TRAILER,
    LabellingGraph,
    Search,
    extend,
    is_dead_end,
    pop,
    push,
    seed,
)

GAVE_UP = -1
NO_COST = 2**62
MOST_COST = 2**60
WORD = 64

_NOT_OUSTED = -NO_COST
_SETTLED = record_type(time_s=np.int64, strain_s=np.int64, cost=np.int64, least_cost=np.int64)
_GATE = record_type(closes_s=np.int64, time_s=np.int64, cost=np.int64, site=np.int64)
_SHELF = record_type(
    least_cost=np.int64,
    first=np.int32,
    past=np.int32,
    limit=np.int32,
    site=np.int32,
)
_FAVOURITE = record_type(time_s=np.int64, cost=np.int64, label=np.int64)


class Recall(NamedTuple):
    """Which requests a route remembers having served, and so may not serve again, as rows of bits.

    After either stop of a request it keeps only that request's `neighbours` in mind. The rows of
    `in_reach`, for each span of 2 ** `span_bits` seconds from `from_s` and each site, have those
    that it could still get to.

    The words of a memory from `first_cut_word` on have the cuts of which the route has served one
    request. Each request has a row of the cuts that it `counts` in, and one of those that it
    `keeps` in mind. `tolls` has the price of any cuts, by the place and the value of their byte.
    """

    neighbours: Ints
    in_reach: Ints
    from_s: int
    span_bits: int
    spans: int
    sites: int
    first_cut_word: int
    counts: Ints
    keeps: Ints
    tolls: Ints


class Rigour(NamedTuple):
    """If `exact`, no valid route to a goal costs less than that goal's cheapest label.

    Otherwise an earlier label ousts another that is not cheaper by `slack`, whatever they have
    served. With `haste`, it does so even from another site, if it is ahead by that share of the
    drive between them.
    """

    exact: bool
    slack: int
    haste: float


EXACT = Rigour(exact=True, slack=0, haste=0.0)


class Workspace(NamedTuple):
    """Settled labels lie on a shelf for each trailer and state. A full one moves to a larger one.

    A node's favourite is the cheapest label that it has in the queue. Its gate turns away, at a
    glance, labels that arrive no sooner and no cheaper than one that was found to be of no use.
    With one row of shelves, a route forgets its trailer as soon as it has a box.
    """

    labels: Records
    memories: Ints
    queue: Records
    settled: Records
    settled_memories: Ints
    shelves: Records
    favourites: Records
    gates: Records

    @classmethod
    def of(cls, *, labels: int, words: int, nodes: int, trailers: int) -> "Workspace":
        def records(shape: int | tuple[int, int], dtype: np.dtype[np.void]) -> Records:
            return np.empty(shape, dtype).view(np.recarray)

        return cls(
            records(labels, LABEL),
            np.empty((labels, words), dtype=np.int64),
            records(labels, QUEUED),
            records(2 * labels, _SETTLED),
            np.empty((2 * labels, words), dtype=np.int64),
            *(records((trailers, nodes), each) for each in (_SHELF, _FAVOURITE, _GATE)),
        )

    def with_new_labels(self, labels: int) -> "Workspace":
        """For another search, which reads these shelves."""
        new = self.of(labels=labels, words=self.memories.shape[1], nodes=0, trailers=0)
        return self._replace(labels=new.labels, memories=new.memories, queue=new.queue)

    @staticmethod
    def bytes_per_label(words: int) -> int:
        return LABEL.itemsize + QUEUED.itemsize + 2 * _SETTLED.itemsize + 3 * 8 * words


@entry_point
def cheapest_routes(
    graph: LabellingGraph,
    search: Search,
    recall: Recall,
    rigour: Rigour,
    space: Workspace,
    stop: Ints,
) -> int:
    """Fills the labels and returns their count."""
    graph, search, space = by_reference(graph), by_reference(search), by_reference(space)
    recall, (exact, _, haste) = by_reference(recall), rigour
    labels, queue = space.labels, space.queue
    _clear(graph, space)
    count = queued = seed(graph, search, labels, queue)
    forget(space, count)
    stored, spare = 0, NO_PARENT
    while queued:
        queued -= 1
        parent = pop(queue, queued)
        label = labels[parent]
        node, trailer = graph.nodes[label.node], _trailer(space, label)
        shelf, reach = space.shelves[trailer, node.shelf], _reach(recall, node, label)
        if _ousting_cost(space, recall, shelf, parent, reach, rigour) != _NOT_OUSTED:
            # Most labels end here, so their places are used again. `parent` links the spare ones.
            if space.favourites[trailer, label.node].label != parent:
                label.parent, spare = spare, parent
            continue
        is_full = count + node.past_next - node.first_next > len(labels)
        is_full |= stored + 2 * (shelf.past - shelf.first) + 1 > len(space.settled)
        if is_full or abs(label.cost) > MOST_COST or stop[0]:
            return GAVE_UP
        is_needed = not (haste and _has_better_peer(graph, search, space, label, haste))
        stored, shelf.site = _settle(space, parent, shelf, stored), node.site
        site, time_s, cost, travel_cost = node.site, label.time_s, label.cost, search.travel_cost
        for arc in range(node.first_next, node.past_next if is_needed else 0):
            n = graph.successors[arc]
            gate = space.gates[trailer, n]
            if gate.closes_s < time_s:
                break
            leg = graph.legs[site, gate.site]
            is_late = time_s + leg.drive_s >= gate.time_s
            if is_late & (cost + travel_cost * leg.travel + leg.toll >= gate.cost):
                continue
            to, child = graph.nodes[n], labels[count]
            if recalls(space, parent, to.claims) or not extend(graph, search, label, n, child):
                continue
            child.parent = parent
            if to.first_next == to.past_next:
                # Whole routes are all kept, and need no turn.
                count += not is_dead_end(search, label, to)
            elif _is_new(space, recall, search, to, gate, count, rigour):
                count, queued, spare = _enqueue(space, recall, to, count, queued, spare, exact)
    return count


@inlined
def _is_new(
    space: Workspace,
    recall: Recall,
    search: Search,
    to: Record,
    gate: Record,
    number: int,
    rigour: Rigour,
) -> bool:
    """Gives a child its memory and its tolls, unless another label at its node is as good."""
    child, (exact, slack, _) = space.labels[number], rigour
    if len(space.shelves) == 1 and to.trailer_after == SAME_TRAILER:
        child.trailer = ANY_TRAILER
    trailer, reach = _trailer(space, child), _reach(recall, to, child)
    favourite, shelf = space.favourites[trailer, child.node], space.shelves[trailer, to.shelf]
    if not exact and favourite.cost - slack <= child.cost and favourite.time_s <= child.time_s:
        _bar(gate, to, favourite.time_s, favourite.cost - slack - search.node_cost[child.node])
        return False
    child.cost += _remember(space, recall, child.parent, number, to, reach)
    cost = _ousting_cost(space, recall, shelf, number, reach, rigour)
    if cost == _NOT_OUSTED:
        return not (
            favourite.cost <= child.cost
            and favourite.time_s <= child.time_s
            and _is_as_good(space, recall, favourite.label, number, reach)
        )
    if cost != NO_COST:
        _bar(gate, to, child.strain_s if exact else -NO_COST, cost - search.node_cost[child.node])
    return False


@inlined
def _bar(gate: Record, to: Record, time_s: int, cost: int) -> None:
    gate.time_s, gate.cost = time_s - to.service_s if time_s > to.opens_s else -NO_COST, cost


@inlined
def _enqueue(
    space: Workspace, recall: Recall, to: Record, count: int, queued: int, spare: int, exact: bool
) -> tuple[int, int, int]:
    """Finds a place for the child that lies at `count`, and returns the three numbers anew.

    Many labels wait for the same window to open, and then the best so far takes the last one's.
    """
    child = space.labels[count]
    favourite = space.favourites[_trailer(space, child), child.node]
    is_queued = favourite.time_s > space.labels[child.parent].time_s
    is_first = child.cost < favourite.cost or not is_queued
    replaces = is_first and is_queued and favourite.time_s == child.time_s
    if replaces and exact:
        replaces = _is_as_good(space, recall, count, favourite.label, _reach(recall, to, child))
    if replaces:
        place = favourite.label
    elif spare != NO_PARENT:
        place, spare = spare, space.labels[spare].parent
    else:
        place = count
    space.labels[place] = child
    for word in range(space.memories.shape[1]):
        space.memories[place, word] = space.memories[count, word]
    if is_first:
        favourite.time_s, favourite.cost, favourite.label = child.time_s, child.cost, place
    if not replaces:
        push(space.queue, queued, child, place)
    return count + (place == count), queued + (not replaces), spare


@inlined
def _trailer(space: Workspace, label: Record) -> int:
    return int(label.trailer * (len(space.shelves) > 1))


@kernel
def _clear(graph: LabellingGraph, space: Workspace) -> None:
    for trailer in range(len(space.shelves)):
        for n in range(len(graph.nodes)):
            shelf, gate = space.shelves[trailer, n], space.gates[trailer, n]
            shelf.least_cost, shelf.first, shelf.past, shelf.limit = NO_COST, 0, 0, 0
            gate.closes_s, gate.site = graph.nodes[n].closes_s, graph.nodes[n].site
            gate.time_s = gate.cost = NO_COST
            favourite = space.favourites[trailer, n]
            favourite.time_s, favourite.cost, favourite.label = -NO_COST, NO_COST, NO_PARENT


@inlined
def forget(space: Workspace, count: int) -> None:
    for label in range(count):
        for word in range(space.memories.shape[1]):
            space.memories[label, word] = 0


@inlined
def bit_of(request: int) -> int:
    return np.int64(1) << (request % WORD)  # type: ignore[return-value]


@inlined
def recalls(space: Workspace, label: int, request: int) -> bool:
    return bool(request != NO_REQUEST and space.memories[label, request // WORD] & bit_of(request))


@inlined
def _reach(recall: Recall, node: Record, label: Record) -> int:
    span = min(max(label.time_s - recall.from_s, 0) >> recall.span_bits, recall.spans - 1)
    return int(span * recall.sites + node.site)


@inlined
def _remember(
    space: Workspace, recall: Recall, parent: int, child: int, to: Record, reach: int
) -> int:
    """Returns the toll for the cuts of which the child serves a second request."""
    request, toll = to.completes, 0
    either = max(request, to.claims)
    for word in range(recall.first_cut_word):
        bits = space.memories[parent, word]
        if either != NO_REQUEST:
            bits &= recall.neighbours[either, word]
        if request != NO_REQUEST and word == request // WORD:
            bits |= bit_of(request)
        space.memories[child, word] = bits & recall.in_reach[reach, word]
    for word in range(recall.first_cut_word, space.memories.shape[1]):
        toll += hand_down_cuts(space, recall, parent, child, to.claims, word)
        space.memories[child, word] &= recall.in_reach[reach, word]
    return toll


@inlined
def hand_down_cuts(
    space: Workspace, recall: Recall, parent: int, child: int, delivered: int, word: int
) -> int:
    """Hands a word of cuts down, and returns the toll."""
    begun = space.memories[child, word] = space.memories[parent, word]
    if delivered == NO_REQUEST:
        return 0
    counts = recall.counts[delivered, word]
    space.memories[child, word] = begun & recall.keeps[delivered, word] ^ counts
    return _toll(recall, word, begun & counts)


@inlined
def _toll(recall: Recall, word: int, cuts: int) -> int:
    toll = 0
    for byte in range(8 if cuts else 0):
        toll += recall.tolls[8 * word + byte, (cuts >> 8 * byte) & 255]
    return toll


@inlined
def _handicap(
    space: Workspace, recall: Recall, memories: Ints, one: int, other: int, reach: int
) -> int:
    """The most that one of `memories` can cost a route, over that of the `other` label.

    That is NO_COST if it bars a request which the other could still serve, and else the tolls of
    the cuts that it alone has begun.
    """
    for word in range(recall.first_cut_word):
        if memories[one, word] & recall.in_reach[reach, word] & ~space.memories[other, word]:
            return NO_COST
    tolls = 0
    for word in range(recall.first_cut_word, memories.shape[1]):
        own = memories[one, word] & recall.in_reach[reach, word]
        tolls += _toll(recall, word, own & ~space.memories[other, word])
    return tolls


@inlined
def _is_as_good(space: Workspace, recall: Recall, one: int, other: int, reach: int) -> bool:
    """Of two labels at one node, the first of which is no later."""
    first, second = space.labels[one], space.labels[other]
    return bool(
        first.strain_s <= second.strain_s
        and _handicap(space, recall, space.memories, one, other, reach) <= second.cost - first.cost
    )


@inlined
def _ousting_cost(
    space: Workspace, recall: Recall, shelf: Record, number: int, reach: int, rigour: Rigour
) -> int:
    """Whether a label on the shelf, where none is later, is as good as this one.

    If so, it is the cost from which any label that is as late would be ousted, or else NO_COST.
    """
    label = space.labels[number]
    if shelf.least_cost - rigour.slack > label.cost:
        return _NOT_OUSTED
    if not rigour.exact:
        return int(shelf.least_cost - rigour.slack)
    for n in range(shelf.past - 1, shelf.first - 1, -1):
        entry = space.settled[n]
        if entry.least_cost > label.cost:
            break
        lead = label.cost - entry.cost
        if (lead >= 0 and entry.strain_s <= label.strain_s) and (
            _handicap(space, recall, space.settled_memories, n, number, reach) <= lead
        ):
            remembers = 0
            for word in range(space.memories.shape[1]):
                remembers |= space.settled_memories[n, word] & recall.in_reach[reach, word]
            return NO_COST if remembers else int(entry.cost)
    return _NOT_OUSTED


@inlined
def _has_better_peer(
    graph: LabellingGraph, search: Search, space: Workspace, label: Record, haste: float
) -> bool:
    node = graph.nodes[label.node]
    for peer in range(node.first_peer, node.past_peer):
        shelf = space.shelves[_trailer(space, label), peer]
        if shelf.least_cost <= label.cost:
            leg = graph.legs[shelf.site, node.site]
            cost = label.cost - haste * search.travel_cost * leg.travel
            for n in range(shelf.past - 1, shelf.first - 1, -1):
                if space.settled[n].cost > cost:
                    break
                if space.settled[n].time_s <= label.time_s - haste * leg.drive_s:
                    return True
    return False


@inlined
def _settle(space: Workspace, number: int, shelf: Record, stored: int) -> int:
    """Shelves a label, and returns how much of `settled` is given out."""
    label, settled, memories = space.labels[number], space.settled, space.settled_memories
    if shelf.past == shelf.limit:
        size = shelf.past - shelf.first
        for n in range(size):
            settled[stored + n] = settled[shelf.first + n]
            for word in range(memories.shape[1]):
                memories[stored + n, word] = memories[shelf.first + n, word]
        shelf.first, shelf.past, shelf.limit = stored, stored + size, stored + 2 * size + 1
        stored = shelf.limit
    for word in range(memories.shape[1]):
        memories[shelf.past, word] = space.memories[number, word]
    entry = settled[shelf.past]
    shelf.past, shelf.least_cost = shelf.past + 1, min(shelf.least_cost, label.cost)
    entry.time_s, entry.strain_s, entry.cost = label.time_s, label.strain_s, label.cost
    entry.least_cost = shelf.least_cost
    return stored
