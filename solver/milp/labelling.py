"""Compiled searches for routes, which take labels in order of time. All sums are whole numbers.

`cheapest_routes` runs backwards from the trucks' ends. The labels that it settles then tell
`routes_within`, which runs forwards, how cheaply a partial route can be finished.
"""

from typing import NamedTuple

import numpy as np

from ttcrp.solver.bounds.drives import Ints
from ttcrp.solver.compiling.jit import Record, Records, entry_point, inlined
from ttcrp.solver.compiling.records import record_type
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.milp.labels import (
    ANY_TRAILER,
    LABEL,
    NO_PARENT,
    NO_REQUEST,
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
WORD = 64

_MOST_COST = 2**60
_SETTLED = record_type(time_s=np.int64, cost=np.int64, least_cost=np.int64, label=np.int64)
_SHELF = record_type(least_cost=np.int64, first=np.int32, past=np.int32, limit=np.int32)
_FAVOURITE = record_type(time_s=np.int64, cost=np.int64, label=np.int64)
_SCRAMBLER = 0x2545F4914F6CDD1D


class Recall(NamedTuple):
    """Which requests a route remembers having served, and so may not serve again, as rows of bits.

    After a request it keeps only that request's `neighbours` in mind. The rows of `in_reach`, for
    each site and each span of 2 ** `span_bits` seconds from `from_s`, have those that it could
    still get to.
    """

    neighbours: Ints
    in_reach: Ints
    from_s: int
    span_bits: int
    spans: int


class Detours(NamedTuple):
    """`legs[a, b]` is the most by which any leg from site b exceeds the same leg from site a."""

    legs: Records
    site_of_shelf: Ints


class Workspace(NamedTuple):
    """Settled labels lie on a shelf for each state and trailer. A full one moves to a larger one.

    A node's favourite is the cheapest label that it has queued. With one column of shelves, a
    route forgets its trailer as soon as it has a box.
    """

    labels: Records
    memories: Ints
    queue: Records
    settled: Records
    shelves: Records
    favourites: Records

    @classmethod
    def of(cls, *, labels: int, words: int, nodes: int, columns: int) -> "Workspace":
        def records(shape: int | tuple[int, int], dtype: np.dtype[np.void]) -> Records:
            return np.empty(shape, dtype).view(np.recarray)

        return cls(
            records(labels, LABEL),
            np.empty((labels, words), dtype=np.int64),
            records(labels, QUEUED),
            records(2 * labels, _SETTLED),
            records((nodes, columns), _SHELF),
            records((nodes, columns), _FAVOURITE),
        )

    @staticmethod
    def bytes_per_label(words: int) -> int:
        return LABEL.itemsize + 8 * words + QUEUED.itemsize + 2 * _SETTLED.itemsize

    def clear(self) -> None:
        self.shelves[:] = NO_COST, 0, 0, 0
        self.favourites[:] = -NO_COST, NO_COST, NO_PARENT


@entry_point
def cheapest_routes(
    graph: LabellingGraph,
    search: Search,
    recall: Recall,
    detours: Detours,
    exact: bool,
    space: Workspace,
    stop: Ints,
) -> int:
    """Fills the labels and returns their count.

    If `exact`, no valid route from a source to a goal costs less than that goal's cheapest label.
    Otherwise an earlier and cheaper label ousts another, whatever it has served.
    """
    graph, search, space = by_reference(graph), by_reference(search), by_reference(space)
    recall, detours = by_reference(recall), by_reference(detours)
    labels, queue = space.labels, space.queue
    count = queued = seed(graph, search, labels, queue)
    _forget(space, count)
    stored, spare = 0, NO_PARENT
    while queued:
        queued -= 1
        parent = pop(queue, queued)
        label = labels[parent]
        node, column = graph.nodes[label.node], _column(space, label)
        shelf, reach = space.shelves[node.shelf, column], _reach(recall, node, label)
        if _is_ousted(space, recall, shelf, parent, reach, 0, 0, 0, exact):
            # Most labels end here, so their places are used again. `parent` links the spare ones.
            if space.favourites[label.node, column].label != parent:
                label.parent, spare = spare, parent
            continue
        is_full = count + node.past_next - node.first_next > len(labels)
        is_full |= stored + 2 * (shelf.past - shelf.first) + 1 > len(space.settled)
        if is_full or abs(label.cost) > _MOST_COST or stop[0]:
            return GAVE_UP
        is_needed = not _has_better_peer(space, recall, detours, search, node, parent, exact)
        stored = _settle(label, parent, shelf, space.settled, stored)
        for n in range(node.first_next, node.past_next if is_needed else 0):
            to, child = graph.nodes[n], labels[count]
            if to.closes_s < label.time_s:
                break
            if _recalls(space, parent, to.claims) or not extend(graph, search, label, n, child):
                continue
            child.parent = parent
            if to.first_next == to.past_next:
                # Whole routes are all kept, and need no turn.
                count += not is_dead_end(search, label, to)
            elif _is_new(space, recall, to, count, exact):
                count, queued, spare = _enqueue(space, recall, to, count, queued, spare, exact)
    return count


@entry_point
def routes_within(
    graph: LabellingGraph, search: Search, limit: int, space: Workspace, seen: Ints, stop: Ints
) -> int:
    """Fills the labels and returns their count. The shelves must hold an exact backward search.

    For each route that costs up to `limit`, one that takes the same things and is no longer is
    among them. Memories are one word, and hold all that a route has served. `seen` is a hash table:
    zeros, a power of two of them, more than there are labels.
    """
    graph, search, space = by_reference(graph), by_reference(search), by_reference(space)
    labels, queue, taken = space.labels, space.queue, space.memories
    # The backward labels are about to be overwritten, and only their memories are still needed.
    for state in range(len(space.shelves)):
        for column in range(space.shelves.shape[1]):
            for n in range(space.shelves[state, column].first, space.shelves[state, column].past):
                space.settled[n].label = taken[space.settled[n].label, 0]
    count = queued = seed(graph, search, labels, queue)
    _forget(space, count)
    while queued:
        queued -= 1
        parent = pop(queue, queued)
        label = labels[parent]
        node, slot = graph.nodes[label.node], _slot(space, parent, seen)
        if seen[slot] and labels[seen[slot] - 1].travel <= label.travel:
            continue
        is_full = count + node.past_next - node.first_next > len(labels)
        if is_full or abs(label.cost) > _MOST_COST or stop[0]:
            return GAVE_UP
        seen[slot], served = parent + 1, taken[parent, 0]
        for n in range(node.first_next, node.past_next):
            to, child = graph.nodes[n], labels[count]
            in_stock = to.pile & ~label.piles
            if _recalls(space, parent, to.claims) or (to.pile and not in_stock):
                continue
            if is_dead_end(search, label, to) or not extend(graph, search, label, n, child):
                continue
            left, start_s = limit - child.cost + search.node_cost[n], child.time_s - to.service_s
            if _can_finish(
                space, space.shelves[to.shelf, label.trailer], start_s, served, left
            ) or (_can_finish(space, space.shelves[to.shelf, ANY_TRAILER], start_s, served, left)):
                child.parent, child.piles = parent, label.piles | (in_stock & -in_stock)
                taken[count, 0] = served if to.claims == NO_REQUEST else served | _bit(to.claims)
                push(queue, queued, child, count)
                count, queued = count + 1, queued + 1
    return count


@inlined
def _is_new(space: Workspace, recall: Recall, to: Record, number: int, exact: bool) -> bool:
    """Gives a child its memory, unless its node's favourite or a settled label is as good."""
    child = space.labels[number]
    if space.shelves.shape[1] == 1 and to.trailer_after == SAME_TRAILER:
        child.trailer = ANY_TRAILER
    favourite = space.favourites[child.node, _column(space, child)]
    is_second = favourite.cost <= child.cost and favourite.time_s <= child.time_s
    if is_second and not exact:
        return False
    reach, shelf = _reach(recall, to, child), space.shelves[to.shelf, _column(space, child)]
    _remember(space, recall, child.parent, number, to.completes, reach)
    if is_second and _is_as_free(space, recall, favourite.label, number, reach, 0):
        return False
    return not _is_ousted(space, recall, shelf, number, reach, 0, 0, 0, exact)


@inlined
def _enqueue(
    space: Workspace, recall: Recall, to: Record, count: int, queued: int, spare: int, exact: bool
) -> tuple[int, int, int]:
    """Finds a place for the child that lies at `count`, and returns the three numbers anew.

    Many labels wait for the same window to open, and then the best so far takes the last one's.
    """
    child = space.labels[count]
    favourite, reach = (
        space.favourites[child.node, _column(space, child)],
        _reach(recall, to, child),
    )
    is_first = child.cost < favourite.cost
    replaces = is_first and favourite.time_s == child.time_s > space.labels[child.parent].time_s
    if replaces and exact:
        replaces = _is_as_free(space, recall, count, favourite.label, reach, 0)
    if replaces:
        place = favourite.label
    elif spare != NO_PARENT:
        place, spare = spare, space.labels[spare].parent
    else:
        place, count = count, count + 1
    space.labels[place] = child
    _remember(space, recall, child.parent, place, to.completes, reach)
    if is_first:
        favourite.time_s, favourite.cost, favourite.label = child.time_s, child.cost, place
    if not replaces:
        push(space.queue, queued, child, place)
    return count, queued + (not replaces), spare


@inlined
def _column(space: Workspace, label: Record) -> int:
    return int(label.trailer * (space.shelves.shape[1] > 1))


@inlined
def _forget(space: Workspace, count: int) -> None:
    for label in range(count):
        for word in range(space.memories.shape[1]):
            space.memories[label, word] = 0


@inlined
def _bit(request: int) -> int:
    return np.int64(1) << (request % WORD)  # type: ignore[return-value]


@inlined
def _recalls(space: Workspace, label: int, request: int) -> bool:
    return bool(request != NO_REQUEST and space.memories[label, request // WORD] & _bit(request))


@inlined
def _reach(recall: Recall, node: Record, label: Record) -> int:
    span = min(max(label.time_s - recall.from_s, 0) >> recall.span_bits, recall.spans - 1)
    return int(node.site * recall.spans + span)


@inlined
def _remember(
    space: Workspace, recall: Recall, parent: int, child: int, request: int, reach: int
) -> None:
    for word in range(space.memories.shape[1]):
        bits = space.memories[parent, word]
        if request != NO_REQUEST:
            bits &= recall.neighbours[request, word]
            if word == request // WORD:
                bits |= _bit(request)
        space.memories[child, word] = bits & recall.in_reach[reach, word]


@inlined
def _is_as_free(
    space: Workspace, recall: Recall, one: int, other: int, reach: int, more_strain_s: int
) -> bool:
    """Whether one label is as rested as the other, and may serve whatever that still can."""
    if space.labels[one].strain_s + more_strain_s > space.labels[other].strain_s:
        return False
    for word in range(space.memories.shape[1]):
        if space.memories[one, word] & recall.in_reach[reach, word] & ~space.memories[other, word]:
            return False
    return True


@inlined
def _is_ousted(
    space: Workspace,
    recall: Recall,
    shelf: Record,
    label: int,
    reach: int,
    more_cost: int,
    more_s: int,
    more_strain_s: int,
    exact: bool,
) -> bool:
    """Whether a label on the shelf is as good, even with so much more cost, time and strain."""
    cost, time_s = space.labels[label].cost - more_cost, space.labels[label].time_s - more_s
    if shelf.least_cost > cost:
        return False
    for n in range(shelf.past - 1, shelf.first - 1, -1):
        entry = space.settled[n]
        if entry.least_cost > cost:
            return False
        if (entry.cost <= cost and entry.time_s <= time_s) and (
            not exact or _is_as_free(space, recall, entry.label, label, reach, more_strain_s)
        ):
            return True
    return False


@inlined
def _has_better_peer(
    space: Workspace,
    recall: Recall,
    detours: Detours,
    search: Search,
    node: Record,
    label: int,
    exact: bool,
) -> bool:
    """Whether a label with the same load at another site is as good, wherever the next stop is."""
    column = _column(space, space.labels[label])
    reach = _reach(recall, node, space.labels[label])
    for peer in range(node.first_peer, node.past_peer):
        shelf = space.shelves[peer, column]
        if shelf.least_cost <= space.labels[label].cost:
            more = detours.legs[node.site, detours.site_of_shelf[peer]]
            cost = search.travel_cost * more.travel
            if _is_ousted(
                space, recall, shelf, label, reach, cost, more.drive_s, more.strain_s, exact
            ):
                return True
    return False


@inlined
def _settle(label: Record, number: int, shelf: Record, settled: Records, stored: int) -> int:
    """Shelves a label, and returns how much of `settled` is given out."""
    if shelf.past == shelf.limit:
        size = shelf.past - shelf.first
        for n in range(size):
            settled[stored + n] = settled[shelf.first + n]
        shelf.first, shelf.past, shelf.limit = stored, stored + size, stored + 2 * size + 1
        stored = shelf.limit
    entry = settled[shelf.past]
    shelf.past, shelf.least_cost = shelf.past + 1, min(shelf.least_cost, label.cost)
    entry.time_s, entry.cost, entry.label = label.time_s, label.cost, number
    entry.least_cost = shelf.least_cost
    return stored


@inlined
def _can_finish(space: Workspace, shelf: Record, start_s: int, served: int, left: int) -> bool:
    """Here a settled entry's `label` holds its memory."""
    if shelf.least_cost > left:
        return False
    for n in range(shelf.first, shelf.past):
        entry = space.settled[n]
        if start_s > -entry.time_s:
            return False
        if entry.cost <= left and not entry.label & served:
            return True
    return False


@inlined
def _slot(space: Workspace, number: int, seen: Ints) -> int:
    """Where the table keeps the shortest settled label in the same state, or would keep it."""
    label, taken, code = space.labels[number], space.memories[number, 0], 0
    for part in (taken, label.piles, np.int64(label.node) * WORD + label.trailer):
        code = (code + part) * _SCRAMBLER
        code ^= code >> 32
    slot = code & (len(seen) - 1)
    while seen[slot]:
        other = space.labels[seen[slot] - 1]
        same_things = space.memories[seen[slot] - 1, 0] == taken and other.piles == label.piles
        if same_things and other.node == label.node and other.trailer == label.trailer:
            break
        slot = (slot + 1) & (len(seen) - 1)
    return slot
