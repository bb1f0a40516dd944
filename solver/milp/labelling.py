"""Compiled searches for routes, which take labels in order of time.

`cheapest_routes` runs backwards from a truck's end. The labels that it settles then tell
`routes_within`, which runs forwards, how cheaply a partial route can be finished.
"""

from typing import NamedTuple

import numpy as np

from ttcrp.solver.bounds.drives import Floats, Ints
from ttcrp.solver.compiling.jit import Record, Records, entry_point, inlined
from ttcrp.solver.milp.labels import (
    ANY_TRAILER,
    LABEL,
    QUEUED,
    LabellingGraph,
    extend,
    pop,
    push,
    seed,
)

GAVE_UP = -1

_SETTLED = np.dtype([("time_s", "i8"), ("cost", "f8"), ("taken", "i8")])
_SHELF = np.dtype([("first", "i8"), ("past", "i8"), ("limit", "i8"), ("least_cost", "f8")])
_SCRAMBLER = 0x2545F4914F6CDD1D


class Workspace(NamedTuple):
    """Settled labels lie on a shelf for each node and trailer. A full one moves to a larger one."""

    labels: Records
    queue: Records
    shelves: Records
    settled: Records

    @classmethod
    def of(cls, *, labels: int, nodes: int, trailers: int) -> "Workspace":
        shelves = np.empty((nodes, trailers + 1), dtype=_SHELF)
        settled = np.empty(4 * labels, dtype=_SETTLED)
        return cls(np.empty(labels, dtype=LABEL), np.empty(labels, dtype=QUEUED), shelves, settled)

    def clear(self) -> None:
        self.shelves[:] = 0, 0, 0, np.inf


@entry_point
def cheapest_routes(
    graph: LabellingGraph,
    reach_by_s: Ints,
    arc_cost: Floats,
    exact: bool,
    space: Workspace,
    stop: Ints,
) -> int:
    """Fills the labels and returns their count. If `exact`, a route of least cost is among them.

    Otherwise an earlier and cheaper label ousts another even if it has taken other requests.
    After `reach_by_s[node, request]` the request is out of reach, so it counts as taken.
    """
    labels, queue, shelves, settled = space
    count = queued = seed(graph, labels, queue)
    stored = 0
    while queued:
        queued -= 1
        parent = pop(queue, queued)
        label = labels[parent]
        node, shelf = graph.nodes[label.node], shelves[label.node, label.trailer]
        if label.cost >= shelf.least_cost and (not exact or _is_ousted(label, shelf, settled)):
            continue
        if count + node.past_edge - node.first_edge > len(labels) or stop[0]:
            return GAVE_UP
        stored = _settle(label, shelf, settled, stored)
        for n in range(node.first_edge, node.past_edge):
            edge, child = graph.edges[n], labels[count]
            if not extend(label, edge, graph.nodes[edge.to], arc_cost[edge.arc], child):
                continue
            shelf = shelves[edge.to, child.trailer]
            rivalled = child.cost >= shelf.least_cost
            if exact:
                child.taken |= _out_of_reach(reach_by_s, edge.to, child.time_s)
            if not (rivalled and (not exact or _is_ousted(child, shelf, settled))):
                child.parent = parent
                push(queue, queued, child, count)
                count, queued = count + 1, queued + 1
    return count


@entry_point
def routes_within(
    graph: LabellingGraph, arc_cost: Floats, limit: float, space: Workspace, seen: Ints, stop: Ints
) -> int:
    """Fills the labels and returns their count. The shelves must hold an exact backward search.

    For each route that costs up to `limit`, one that takes the same things and is no longer is
    among them. `seen` is a hash table: zeros, a power of two of them, more than there are labels.
    """
    labels, queue, shelves, settled = space
    count = queued = seed(graph, labels, queue)
    while queued:
        queued -= 1
        parent = pop(queue, queued)
        label = labels[parent]
        node, slot = graph.nodes[label.node], _slot(label, labels, seen)
        if seen[slot] and labels[seen[slot] - 1].travel <= label.travel:
            continue
        if count + node.past_edge - node.first_edge > len(labels) or stop[0]:
            return GAVE_UP
        seen[slot] = parent + 1
        for n in range(node.first_edge, node.past_edge):
            edge, child = graph.edges[n], labels[count]
            to = graph.nodes[edge.to]
            if extend(label, edge, to, arc_cost[edge.arc], child) and (
                _can_finish(child, to, shelves[edge.to, label.trailer], settled, limit)
                or _can_finish(child, to, shelves[edge.to, ANY_TRAILER], settled, limit)
            ):
                child.parent = parent
                push(queue, queued, child, count)
                count, queued = count + 1, queued + 1
    return count


@inlined
def _is_ousted(label: Record, shelf: Record, settled: Records) -> bool:
    """Settled labels are never later than this one, so only costs and requests are compared."""
    cost, untaken, n = label.cost, ~label.taken, shelf.past - 1
    while n >= shelf.first and (settled[n].cost > cost) | (settled[n].taken & untaken != 0):
        n -= 1
    return bool(n >= shelf.first)


@inlined
def _out_of_reach(reach_by_s: Ints, node: int, time_s: int) -> int:
    bits = 0
    for request in range(reach_by_s.shape[1]):
        bits |= int(time_s > reach_by_s[node, request]) << request
    return bits


@inlined
def _settle(label: Record, shelf: Record, settled: Records, stored: int) -> int:
    """Shelves a label, and returns how much of `settled` is given out: under four a label."""
    if shelf.past == shelf.limit:
        size = shelf.past - shelf.first
        for n in range(size):
            settled[stored + n] = settled[shelf.first + n]
        shelf.first, shelf.past, shelf.limit = stored, stored + size, stored + 2 * size + 1
        stored = shelf.limit
    entry = settled[shelf.past]
    entry.time_s, entry.cost, entry.taken = label.time_s, label.cost, label.taken
    shelf.past, shelf.least_cost = shelf.past + 1, min(shelf.least_cost, label.cost)
    return stored


@inlined
def _can_finish(label: Record, node: Record, shelf: Record, settled: Records, limit: float) -> bool:
    left, done = limit - label.cost, label.taken & ~node.aboard
    if shelf.least_cost > left:
        return False
    for n in range(shelf.first, shelf.past):
        if label.time_s > -settled[n].time_s:
            return False
        if settled[n].cost <= left and not settled[n].taken & done:
            return True
    return False


@inlined
def _slot(label: Record, labels: Records, seen: Ints) -> int:
    """Where the table keeps the shortest settled label in the same state, or would keep it."""
    code = 0
    for part in (label.taken, label.empties, label.node * 64 + label.trailer):
        code = (code + part) * _SCRAMBLER
        code ^= code >> 32
    slot = code & (len(seen) - 1)
    while seen[slot]:
        other = labels[seen[slot] - 1]
        same_things = other.taken == label.taken and other.empties == label.empties
        if same_things and other.node == label.node and other.trailer == label.trailer:
            break
        slot = (slot + 1) & (len(seen) - 1)
    return slot
