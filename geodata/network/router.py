"""Shortest paths from one site to all others."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ttcrp.geodata.arrays import least_of_each
from ttcrp.geodata.earth import Flags, Ints

TRESPASS = 2**37
"""The cost of entering roads that are only for reaching a site: more than any drive's millimetres.

So a path enters such roads as seldom as it can, and its length is its cost modulo this.
"""

NO_ZONE = -1


class Graph(NamedTuple):
    """States and the arcs between them. A zone is a connected set of site-only roads."""

    site_state: Ints
    site_zone: Ints
    tail: Ints
    head: Ints
    cost: Ints
    entered_zone: Ints


class Router:
    """Searches from one origin at a time, so that memory does not grow with the sites."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.count = 1 + int(max(ends.max(initial=0) for ends in (graph.site_state, graph.head)))
        self.count = max(self.count, 1 + int(graph.tail.max(initial=0)))
        # scipy would add up parallel arcs, so only the cheapest of each is passed on.
        keys = graph.tail * self.count + graph.head
        self._arcs = least_of_each(graph.cost, keys)
        self._keys = keys[self._arcs]
        self._entered_zone = graph.entered_zone[self._arcs]
        first = np.searchsorted(self._keys, np.arange(self.count + 1) * self.count)
        columns = graph.head[self._arcs].astype(np.int32)
        self._matrix = csr_array(
            (graph.cost[self._arcs].astype(float), columns, first.astype(np.int32)),
            shape=(self.count, self.count),
        )

    def tree(self, origin: int) -> "Tree":
        """The shortest paths from a site. Its own zone is no trespass, so that a neighbour there
        may be reached by way of the public road."""
        zone = self.graph.site_zone[origin]
        own = np.flatnonzero(self._entered_zone == zone) if zone != NO_ZONE else []
        self._matrix.data[own] -= TRESPASS
        try:
            start = self.graph.site_state[origin]
            cost, previous = dijkstra(self._matrix, indices=start, return_predecessors=True)
        finally:
            self._matrix.data[own] += TRESPASS
        site_cost = cost[self.graph.site_state]
        is_reached = np.isfinite(site_cost)
        length_mm = np.where(is_reached, site_cost, 0).astype(np.int64) % TRESPASS
        return Tree(self, np.where(is_reached, length_mm, -1), previous)

    def arcs_between(self, tail: Ints, head: Ints) -> Ints:
        return self._arcs[np.searchsorted(self._keys, tail.astype(np.int64) * self.count + head)]


class Tree(NamedTuple):
    router: Router
    length_mm: Ints  # to each site; -1 if there is no path
    previous: Ints  # for each state; negative at the origin

    def arcs_to(self, site: int) -> list[int]:
        """The arcs from the origin to a site, in driving order."""
        states = np.array(self._back_from(int(self.router.graph.site_state[site]), set())[::-1])
        return list(self.router.arcs_between(self.previous[states], states)) if len(states) else []

    def mark_arcs(self, is_used: Flags) -> None:
        """Marks the arcs on the paths to all sites."""
        seen: set[int] = set()
        for state in self.router.graph.site_state.tolist():
            seen.update(self._back_from(state, seen))
        states = np.sort(np.fromiter(seen, np.int64, len(seen)))
        is_used[self.router.arcs_between(self.previous[states], states)] = True

    def _back_from(self, state: int, seen: set[int]) -> list[int]:
        previous, states = self.previous.data, []
        while state not in seen and previous[state] >= 0:
            states.append(state)
            state = previous[state]
        return states
