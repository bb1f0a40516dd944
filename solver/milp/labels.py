"""Partial routes ("labels"), the graph that they grow on, and the queue that orders them."""

from typing import NamedTuple

import numpy as np

from ttcrp.solver.bounds.drives import Ints
from ttcrp.solver.compiling.jit import Record, Records, inlined, kernel
from ttcrp.solver.compiling.records import record_type

ANY_TRAILER = 0
SAME_TRAILER = -1
NO_PARENT = -1

NODE = record_type(
    opens_s=np.int64,
    closes_s=np.int64,
    service_s=np.int64,
    stay_s=np.int64,
    work_s=np.int64,  # As much of the service as cannot be part of a rest.
    event=np.int32,
    step=np.int32,
    site=np.int32,
    first_next=np.int32,  # Its range of the graph's `successors`, the last to close first.
    past_next=np.int32,
    first_period=np.int32,  # The site's opening hours, if they bind here.
    past_period=np.int32,
    shelf=np.int32,  # Nodes share one if they have the same site and the same load before them.
    first_peer=np.int32,  # The shelves of that load at all sites.
    past_peer=np.int32,
    claims=np.int32,  # The request that a route takes on here,
    completes=np.int32,  # and the one that it has done with.
    trailer_needed=np.int32,
    trailer_after=np.int32,
)
LEG = record_type(drive_s=np.int64, strain_s=np.int64, travel=np.int64, toll=np.int64)
PERIOD = record_type(opens_s=np.int64, closes_s=np.int64)
LABEL = record_type(
    time_s=np.int64,
    strain_s=np.int64,
    cost=np.int64,
    travel=np.int64,
    node=np.int32,
    trailer=np.int32,
    parent=np.int32,
    is_useful=np.bool_,
)
QUEUED = record_type(time_s=np.int64, cost=np.float32, label=np.int32)


class LabellingGraph(NamedTuple):
    """The network in one direction. Kinds of trailers are numbered from 1.

    A label's strain is its time if each second of driving brought its share of a rest with it.
    The true time is at most one whole rest, `rest_s`, behind.
    """

    nodes: Records
    successors: Ints
    legs: Records
    periods: Records
    rest_s: int


class Search(NamedTuple):
    """From the nodes `sources` to those of the steps from `first_goal` to `last_goal`."""

    sources: Ints
    first_goal: int
    last_goal: int
    node_cost: Ints
    travel_cost: int


@kernel
def seed(graph: LabellingGraph, search: Search, labels: Records, queue: Records) -> int:
    """Queues a label at each source, and returns their count."""
    for n in range(len(search.sources)):
        label, node = labels[n], search.sources[n]
        label.time_s = label.strain_s = graph.nodes[node].opens_s
        label.node, label.cost, label.travel = node, search.node_cost[node], 0
        label.trailer, label.parent, label.is_useful = ANY_TRAILER, NO_PARENT, False
        push(queue, n, label, n)
    return len(search.sources)


@inlined
def extend(graph: LabellingGraph, search: Search, label: Record, n: int, child: Record) -> bool:
    """Writes the label that follows at node `n` into `child`, if times and trailers allow one."""
    to = graph.nodes[n]
    leg = graph.legs[graph.nodes[label.node].site, to.site]
    strain_s = label.strain_s + leg.strain_s + to.work_s
    time_s = label.time_s + max(leg.drive_s, to.stay_s) + to.service_s
    time_s = max(time_s, strain_s - graph.rest_s, to.opens_s)
    if to.first_period < to.past_period and time_s <= to.closes_s:
        time_s = _next_open_s(graph.periods, to, time_s)
    if time_s > to.closes_s:
        return False
    if to.trailer_needed and label.trailer and label.trailer != to.trailer_needed:
        return False
    child.time_s, child.strain_s, child.node = time_s, max(strain_s, time_s), n
    child.cost = label.cost + search.travel_cost * leg.travel + leg.toll + search.node_cost[n]
    child.travel, child.is_useful = label.travel + leg.travel, False
    child.trailer = label.trailer if to.trailer_after == SAME_TRAILER else to.trailer_after
    return True


@inlined
def is_dead_end(search: Search, label: Record, to: Record) -> bool:
    """Whether a route would finish here as another truck's, or with no stop on its way."""
    is_goal = search.first_goal <= to.step <= search.last_goal
    return bool(to.first_next == to.past_next and (label.parent == NO_PARENT or not is_goal))


@inlined
def _next_open_s(periods: Records, to: Record, time_s: int) -> int:
    """Each site's last period lies beyond all windows."""
    low, high = to.first_period, to.past_period - 1
    while low < high:
        middle = (low + high) // 2
        if periods[middle].closes_s < time_s:
            low = middle + 1
        else:
            high = middle
    return int(max(time_s, periods[low].opens_s))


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
