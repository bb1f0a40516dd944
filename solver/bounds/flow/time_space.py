"""The time-space network: each state at each step of time, with arcs that never lead back.

An action belongs to the step in which it starts, and every duration is rounded down. So each real
route is a path from the first node to the last.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.bounds.drives import Ints
from ttcrp.solver.bounds.flow.legs import Legs
from ttcrp.solver.bounds.flow.load_graph import EMPTY, LoadGraph
from ttcrp.solver.bounds.networks import NO_REQUEST
from ttcrp.solver.compiling.jit import Records, entry_point

SmallInts = NDArray[np.int32]

_ARC = np.dtype([(name, "i4") for name in ("tail", "head", "lag", "first", "last", "price")])
_STATE = np.dtype([(name, "i4") for name in ("first", "last", "first_arc", "past_arc", "slot")])


class TimeSpace(NamedTuple):
    """Nodes are in order of time, and `first_arc` says where the arcs into each begin.

    `price` numbers an arc's kind: one for each request that it may serve, then one for each
    entry of `travels`.
    """

    first_arc: SmallInts
    tail: SmallInts
    price: SmallInts
    travels: Ints

    @property
    def nodes(self) -> int:
        return len(self.first_arc) - 1


def expand(graph: LoadGraph, legs: Legs, *, requests: int, step_s: int, at_once: int) -> TimeSpace:
    """`at_once` is the most actions that can start within one step."""
    arcs, travels = _static_arcs(graph, legs, requests, step_s, at_once)
    arcs = arcs[arcs["first"] <= arcs["last"]]
    arcs = arcs[np.argsort(arcs["head"], kind="stable")]
    states = np.zeros(arcs["head"][-1] + 1, dtype=_STATE)
    numbers = np.arange(len(states))
    states["first_arc"] = np.searchsorted(arcs["head"], numbers)
    states["past_arc"] = np.searchsorted(arcs["head"], numbers, side="right")
    states["first"], states["last"] = np.iinfo(np.int32).max, -1
    np.minimum.at(states["first"], arcs["head"], arcs["first"])
    np.maximum.at(states["last"], arcs["head"], arcs["last"])
    states["first"][0] = 0
    steps = (states["last"].astype(np.int64) - states["first"] + 1).clip(min=0)
    states["slot"] = np.cumsum(steps) - steps
    state = numbers.repeat(steps)
    step = np.arange(len(state)) + (states["first"] - states["slot"])[state]
    order = np.argsort(step, kind="stable")
    most = int((arcs["last"].astype(np.int64) - arcs["first"] + 1).sum())
    first_arc = np.zeros(len(state) + 1, dtype=np.int32)
    tail, price = np.empty((2, most), dtype=np.int32)
    node_of_slot = np.full(len(state), -1, dtype=np.int32)
    nodes = _fill(states, arcs, state[order], step[order], node_of_slot, first_arc, tail, price)
    return TimeSpace(first_arc[: nodes + 1], tail, price, travels)


def _static_arcs(
    graph: LoadGraph, legs: Legs, requests: int, step_s: int, at_once: int
) -> tuple[Records, Ints]:
    """Arcs between states, each with the steps at which it may arrive.

    State 0 is the source and the last is the sink. Between them lie the states before an action
    and those after. If drives can round to nothing, both are repeated for each action of a step.
    """
    before, events, after, tail, head, gap_s, travel = graph
    origin_s = before.earliest_s.min()

    def step_of(moments_s: Ints) -> Ints:
        steps: Ints = (moments_s - origin_s) // step_s
        return steps

    ready, due, done = map(step_of, (before.earliest_s, before.latest_s, after.earliest_s))
    lag, end = gap_s // step_s, int(due.max()) + 1
    instant = np.flatnonzero(lag == 0)
    width, rounds = len(ready) + len(done), at_once if len(instant) else 1
    left, sink = 1 + rounds * width - len(done), 1 + rounds * width
    starts, stops = np.flatnonzero(before.load == EMPTY), np.flatnonzero(after.load <= EMPTY)
    outward, homeward = legs.outward[before.site[starts]], legs.homeward[after.site[stops]]
    travels = np.unique(np.concatenate([[0], travel, outward, homeward]))

    def priced(amounts: Ints) -> Ints:
        return requests + np.searchsorted(travels, amounts)

    free, drive, lag = requests, priced(travel), lag.clip(min=1)
    reward = np.where(events.serves == NO_REQUEST, free, events.serves)
    last_done = step_of(after.latest_s)
    wait_until = last_done.copy()
    np.maximum.at(wait_until, tail, due[head] - lag)
    every = np.arange(len(done))
    blocks = [
        _arcs(np.array([0, sink, 0]), np.array([0, sink, sink]), 1, 1, end, free),
        _arcs(0, 1 + starts, 0, ready[starts], due[starts], priced(outward)),
        _arcs(
            left + tail, 1 + head, lag, np.maximum(ready[head], done[tail] + lag), due[head], drive
        ),
        _arcs(left + every, left + every, 1, done + 1, wait_until, free),
        _arcs(left + stops, sink, 0, done[stops], last_done[stops], priced(homeward)),
    ]
    window = step_of(events.earliest_s), step_of(events.latest_s)
    for arrived in range(1, sink, width):
        acted = arrived + len(ready)
        blocks.append(_arcs(arrived + events.before, acted + events.after, 0, *window, reward))
        if acted != left:
            a, b = tail[instant], head[instant]
            both = np.maximum(done[a], ready[b]), np.minimum(last_done[a], due[b])
            blocks.append(_arcs(acted + a, arrived + width + b, 0, *both, drive[instant]))
            blocks.append(_arcs(acted + every, left + every, 0, done, last_done, free))
    return np.concatenate(blocks), travels


def _arcs(*columns: Ints | int) -> Records:
    return np.column_stack(np.broadcast_arrays(*columns)).astype(np.int32).view(_ARC)[:, 0]


@entry_point
def _fill(
    states: Records,
    arcs: Records,
    state_of: Ints,
    step_of: Ints,
    node_of_slot: SmallInts,
    first_arc: SmallInts,
    tail: SmallInts,
    price: SmallInts,
) -> int:
    """Lists the nodes that the source reaches, with the arcs into them, and returns their count."""
    nodes = count = 0
    for n in range(len(state_of)):
        state, step = states[state_of[n]], step_of[n]
        for a in range(state.first_arc, state.past_arc):
            arc = arcs[a]
            origin = states[arc.tail]
            if arc.first <= step <= arc.last and origin.first <= step - arc.lag <= origin.last:
                node = node_of_slot[origin.slot + step - arc.lag - origin.first]
                if node >= 0:
                    tail[count], price[count] = node, arc.price
                    count += 1
        if n == 0 or count > first_arc[nodes]:
            node_of_slot[state.slot + step - state.first] = nodes
            nodes += 1
            first_arc[nodes] = count
    return nodes
