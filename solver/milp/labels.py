"""Partial routes ("labels"), the graph that they grow on, and the queue that orders them."""

from typing import NamedTuple

import numpy as np

from ttcrp.solver.bounds.drives import Ints
from ttcrp.solver.compiling.jit import Record, Records, inlined, kernel

ANY_TRAILER = 0
SAME_TRAILER = -1
NO_PARENT = -1

NODE = np.dtype(
    [
        ("first_edge", "i8"),
        ("past_edge", "i8"),
        ("opens_s", "i8"),
        ("closes_s", "i8"),
        ("claims", "i8"),  # The bit of the pair that a route takes on here.
        ("pile", "i8"),  # The bits of the empties of which it takes one.
        ("aboard", "i8"),  # The bits of the requests that both halves of a route share here.
        ("trailer_needed", "i8"),
        ("trailer_after", "i8"),
    ]
)
EDGE = np.dtype([("arc", "i4"), ("to", "i4"), ("gap_s", "i8"), ("travel", "i8")])
LABEL = np.dtype(
    [
        ("time_s", "i8"),
        ("cost", "f8"),
        ("travel", "i8"),
        ("taken", "i8"),
        ("empties", "i8"),
        ("node", "i4"),
        ("trailer", "i4"),
        ("parent", "i4"),
        ("arc", "i4"),
    ]
)
QUEUED = np.dtype([("time_s", "i8"), ("cost", "f4"), ("label", "i4")])


class LabellingGraph(NamedTuple):
    """The network in one direction, for one kind of truck. Trailers are numbered from 1."""

    nodes: Records
    edges: Records
    sources: Ints


@kernel
def seed(graph: LabellingGraph, labels: Records, queue: Records) -> int:
    """Queues a label at each source, and returns their count."""
    for n in range(len(graph.sources)):
        label, node = labels[n], graph.sources[n]
        label.time_s, label.cost, label.node = graph.nodes[node].opens_s, 0.0, node
        label.travel, label.taken, label.empties = 0, 0, 0
        label.trailer, label.parent = ANY_TRAILER, NO_PARENT
        push(queue, n, label, n)
    return len(graph.sources)


@inlined
def extend(label: Record, edge: Record, to: Record, cost: float, child: Record) -> bool:
    """Writes the label that follows along `edge` into `child`, if the rules allow one."""
    time_s, in_stock = max(label.time_s + edge.gap_s, to.opens_s), to.pile & ~label.empties
    if time_s > to.closes_s or label.taken & to.claims or (to.pile and not in_stock):
        return False
    if to.trailer_needed and label.trailer and label.trailer != to.trailer_needed:
        return False
    child.time_s, child.cost, child.travel = time_s, label.cost + cost, label.travel + edge.travel
    child.taken, child.empties = label.taken | to.claims, label.empties | (in_stock & -in_stock)
    child.trailer = label.trailer if to.trailer_after == SAME_TRAILER else to.trailer_after
    child.node, child.arc = edge.to, edge.arc
    return True


@kernel
def push(queue: Records, size: int, label: Record, number: int) -> None:
    """Adds to a binary heap of `size` entries: earliest first, then cheapest."""
    hole = size
    while hole and _comes_before(label, queue[(hole - 1) // 2]):
        queue[hole] = queue[(hole - 1) // 2]
        hole = (hole - 1) // 2
    queue[hole].time_s, queue[hole].cost, queue[hole].label = label.time_s, label.cost, number


@kernel
def pop(queue: Records, size: int) -> int:
    """Takes the first label's number from a heap that then has `size` entries."""
    first, last, hole = queue[0].label, queue[size], 0
    while 2 * hole + 1 < size:
        left = 2 * hole + 1
        child = left + ((left + 1 < size) & _comes_before(queue[left + 1], queue[left]))
        if not _comes_before(queue[child], last):
            break
        queue[hole] = queue[child]
        hole = child
    queue[hole] = last
    return int(first)


@inlined
def _comes_before(one: Record, other: Record) -> bool:
    tied = one.time_s == other.time_s
    return bool((one.time_s < other.time_s) | (tied & (one.cost < other.cost)))
