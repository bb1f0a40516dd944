"""Shortest paths from one site to all others, and following them to learn what they use."""

from bisect import bisect_left
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.geodata.arrays import least_of_each
from ttcrp.geodata.earth import Floats, Ints

TURNING_ROUND = 2**37
"""The cost of turning round where there is no room for it: more than any drive's length.

So a path does it as seldom as it can, and its length is its cost modulo this. A length is in
millimetres, or for the fastest paths in ticks of time.
"""

TRESPASS = 2**42
"""The cost of entering roads that are only for reaching a site, which is worse still."""

NO_ZONE = -1
UNREACHED = 2**62
Marks = NDArray[np.uint8 | np.uint64]
"""Sums of the following, for moves and for whole paths."""

TURNS_ROUND = 1  # as a last resort
DOUBTFUL = 2  # It is not allowed at some times, or has a limit that could not be read.
CHECKED = 4  # If the move turns round, the graph has allowed for that.
FIRST_ZONE_BIT = 3  # The higher bits are the avoided zones that it enters.


class Graph(NamedTuple):
    """States and the arcs between them. A path leads from a site's state to another's goal.

    A zone is a connected set of site-only roads, or an area that is closed to through traffic.
    """

    site_state: Ints
    site_goal: Ints
    site_zone: Ints
    tail: Ints
    head: Ints
    cost: Ints
    entered_zone: Ints


class Adjacency(NamedTuple):
    """The arcs, by their tails: those of a state begin at its `first`."""

    first: NDArray[np.int32 | np.uint32]
    head: NDArray[np.int32 | np.uint32]
    cost: Ints
    entered_zone: NDArray[np.int32]


class Router:
    """Searches from one origin at a time, so that memory does not grow with the sites.

    An origin's own zone is no trespass: a neighbour in it may be reached by the public road.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        ends = (graph.site_state, graph.site_goal, graph.tail, graph.head)
        count = 1 + max(column.max(initial=0) for column in ends)
        # scipy would add up parallel arcs, so only the cheapest of each is kept.
        self.graph_arc = least_of_each(graph.cost, graph.tail * np.int64(count) + graph.head)
        self.graph_arc = self.graph_arc.astype(np.int32)
        first = np.r_[0, np.bincount(graph.tail[self.graph_arc], minlength=count).cumsum()]
        self.arcs = Adjacency(
            first.astype(np.int32),
            graph.head[self.graph_arc].astype(np.int32, copy=False),
            graph.cost[self.graph_arc],
            graph.entered_zone[self.graph_arc].astype(np.int32, copy=False),
        )

    def tree(self, origin: int) -> "Tree":
        """The shortest paths from a site."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        first, head, cost, entered_zone = self.arcs
        is_own = (entered_zone == self.graph.site_zone[origin]) & (entered_zone != NO_ZONE)
        matrix = csr_array((cost - float(TRESPASS) * is_own, head, first), (len(first) - 1,) * 2)
        start = self.graph.site_state[origin]
        reached, previous = dijkstra(matrix, indices=start, return_predecessors=True)
        site_cost = np.nan_to_num(reached[self.graph.site_goal], posinf=UNREACHED)
        return Tree(self, site_cost.astype(np.int64), previous)


class Tree(NamedTuple):
    router: Router
    site_cost: Ints
    previous: NDArray[np.int32]  # for each state; negative at the origin

    def arcs_to(self, site: int) -> list[int]:
        """The graph's arcs on the path to a site, in order."""
        first, head = self.router.arcs.first.data, self.router.arcs.head.data
        previous, state, arcs = self.previous.data, int(self.router.graph.site_goal[site]), []
        while (tail := previous[state]) >= 0:
            arcs.append(bisect_left(head, state, first[tail], first[tail + 1]))
            state = tail
        return list(self.router.graph_arc[arcs[::-1]].tolist())

    def sums(self, amounts: Floats) -> Floats:
        """For each site, the sum over its path of `amounts`, which has a row for each arc."""
        first, head, *_ = self.router.arcs
        tail = np.repeat(np.arange(len(first) - 1), np.diff(first))
        taken = np.flatnonzero(self.previous[head] == tail)
        sums = np.zeros((len(self.previous), amounts.shape[1]))
        sums[head[taken]] = amounts[self.router.graph_arc[taken]]
        before = np.where(self.previous < 0, np.arange(len(sums)), self.previous)
        # Each round doubles the stretch of path that a state's sum covers.
        while (self.previous[before] >= 0).any():
            sums, before = sums + sums.take(before, axis=0), before[before]
        return sums[self.router.graph.site_goal]


def trace(moves: tuple[Any, ...], goals: Any, states: tuple[Any, ...]) -> list[int]:
    """Returns the moves on the paths to `goals` that turn round unchecked.

    The moves are ordered as in `Adjacency`. For each state on those paths, `arrival` (at first -1)
    gets the move into it, `met` the marks on the way to it, and `along_mm` its length, unless
    `length_mm` is empty. This runs both as it is and compiled.
    """
    first, head, link, marks, length_mm = moves
    previous, arrival, met, along_mm = states
    is_measured = len(length_mm) > 0
    unchecked, waiting = [], []
    for goal in goals:
        state = goal
        while arrival[state] < 0 and previous[state] >= 0:
            waiting.append(state)
            state = previous[state]
        while waiting:
            following, move = waiting.pop(), int(first[state])
            while head[move] != following:
                move += 1
            if not marks[move] & CHECKED and link[move] == ~link[arrival[state]]:
                unchecked.append(move)
            arrival[following], met[following] = move, met[state] | marks[move]
            if is_measured:
                along_mm[following] = along_mm[state] + length_mm[move]
            state = following
    return unchecked
