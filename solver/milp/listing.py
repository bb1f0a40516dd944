"""The compiled search that lists all routes within a reduced cost, under every rule.

It runs forwards. The labels that an exact pricing has settled tell how cheaply a route can finish.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.bounds.drives import Ints
from ttcrp.solver.bounds.networks import NO_REQUEST
from ttcrp.solver.compiling.jit import Record, entry_point, inlined
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.milp.labelling import (
    GAVE_UP,
    MOST_COST,
    WORD,
    Recall,
    Workspace,
    bit_of,
    forget,
    hand_down_cuts,
    recalls,
)
from ttcrp.solver.milp.labels import (
    ANY_TRAILER,
    LabellingGraph,
    Search,
    extend,
    is_dead_end,
    pop,
    push,
    seed,
)

Counts = NDArray[np.int16]

_NEEDLESS = -1
_SCRAMBLER = 0x2545F4914F6CDD1D


class Ledger(NamedTuple):
    """Sums of which less is never worse: trailers and scarce empties taken, and branches' rows.

    Each has a column `of_node`, and a row `of_leg`: two sites, and what a drive between them adds.
    A route may add `most` to it. `seen` is a hash table of the labels.
    """

    of_node: Counts
    of_leg: Ints
    most: Ints
    of_label: Counts
    seen: Ints

    @classmethod
    def of(cls, of_node: Counts, of_leg: Ints, most: Ints, labels: int) -> "Ledger":
        of_label = np.zeros((labels, len(most)), dtype=np.int16)
        return cls(
            of_node, of_leg, most, of_label, np.zeros(1 << labels.bit_length(), dtype=np.int64)
        )


@entry_point
def routes_within(
    graph: LabellingGraph,
    search: Search,
    recall: Recall,
    limit: int,
    space: Workspace,
    ledger: Ledger,
    stop: Ints,
) -> int:
    """Fills the labels and returns their count. The shelves must hold an exact backward search.

    For each route that costs up to `limit`, a useful one serves the same requests, has no higher
    sum in the ledger, and is no longer. A memory holds all that a route has served.
    """
    graph, search, space = by_reference(graph), by_reference(search), by_reference(space)
    recall, ledger = by_reference(recall), by_reference(ledger)
    labels, queue = space.labels, space.queue
    count = queued = seed(graph, search, labels, queue)
    forget(space, count)
    while queued:
        queued -= 1
        parent = pop(queue, queued)
        label = labels[parent]
        node, slot = graph.nodes[label.node], _slot(space, recall, ledger, parent)
        if slot == _NEEDLESS:
            continue
        is_full = count + node.past_next - node.first_next > len(labels)
        if is_full or abs(label.cost) > MOST_COST or stop[0]:
            return GAVE_UP
        ledger.seen[slot], label.is_useful = parent + 1, True
        for arc in range(node.first_next, node.past_next):
            n = graph.successors[arc]
            to, child = graph.nodes[n], labels[count]
            if to.closes_s < label.time_s:
                break
            if recalls(space, parent, to.claims) or is_dead_end(search, label, to):
                continue
            if not extend(graph, search, label, n, child):
                continue
            left, start_s = limit - child.cost + search.node_cost[n], child.time_s - to.service_s
            own, common = (
                space.shelves[label.trailer, to.shelf],
                space.shelves[ANY_TRAILER, to.shelf],
            )
            can_finish = _can_finish(space, recall, own, start_s, parent, left) or _can_finish(
                space, recall, common, start_s, parent, left
            )
            if can_finish and _enter(ledger, parent, count, n, node.site, to.site):
                child.parent = parent
                child.cost += _remember(space, recall, parent, count, to)
                push(queue, queued, child, count)
                count, queued = count + 1, queued + 1
    return count


@inlined
def _enter(ledger: Ledger, parent: int, child: int, node: int, tail: int, head: int) -> bool:
    """False if the child takes more than there is."""
    fits = True
    for n in range(len(ledger.most)):
        is_along = (ledger.of_leg[n, 0] == tail) & (ledger.of_leg[n, 1] == head)
        more = ledger.of_node[node, n] + is_along * ledger.of_leg[n, 2]
        ledger.of_label[child, n] = ledger.of_label[parent, n] + more
        fits &= ledger.of_label[child, n] <= ledger.most[n]
    return fits


@inlined
def _remember(space: Workspace, recall: Recall, parent: int, child: int, to: Record) -> int:
    """Returns the toll for the cuts of which the child serves a second request."""
    toll = 0
    for word in range(recall.first_cut_word):
        space.memories[child, word] = space.memories[parent, word]
    if to.claims != NO_REQUEST:
        space.memories[child, to.claims // WORD] |= bit_of(to.claims)
    for word in range(recall.first_cut_word, space.memories.shape[1]):
        toll += hand_down_cuts(space, recall, parent, child, to.completes, word)
    return toll


@inlined
def _can_finish(
    space: Workspace, recall: Recall, shelf: Record, start_s: int, label: int, left: int
) -> bool:
    if shelf.least_cost > left:
        return False
    for n in range(shelf.first, shelf.past):
        entry = space.settled[n]
        if start_s > -entry.time_s:
            return False
        if entry.cost <= left:
            twice = 0
            for word in range(recall.first_cut_word):
                twice |= space.settled_memories[n, word] & space.memories[label, word]
            if not twice:
                return True
    return False


@inlined
def _slot(space: Workspace, recall: Recall, ledger: Ledger, number: int) -> int:
    """A label's place in the table, unless one in the same state has taken and driven no more."""
    label, seen = space.labels[number], ledger.seen
    code = (np.int64(label.node) * WORD + label.trailer) * _SCRAMBLER
    for word in range(recall.first_cut_word):
        code = ((code ^ code >> 32) + space.memories[number, word]) * _SCRAMBLER
    slot, replaced = (code ^ code >> 32) & (len(seen) - 1), _NEEDLESS
    while seen[slot]:
        earlier = seen[slot] - 1
        other = space.labels[earlier]
        is_same = other.node == label.node and other.trailer == label.trailer
        for word in range(recall.first_cut_word):
            is_same &= space.memories[earlier, word] == space.memories[number, word]
        if is_same:
            took_more = took_less = False
            for n in range(len(ledger.most)):
                took_more |= ledger.of_label[earlier, n] > ledger.of_label[number, n]
                took_less |= ledger.of_label[earlier, n] < ledger.of_label[number, n]
            if other.travel <= label.travel and not took_more:
                return _NEEDLESS
            if not (took_more or took_less):
                replaced = slot
        slot = (slot + 1) & (len(seen) - 1)
    return int(slot if replaced == _NEEDLESS else replaced)
