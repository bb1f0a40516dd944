"""Finds routes by their reduced cost. Each kind of truck is searched apart, in a worker thread."""

import threading
from collections.abc import Callable
from functools import partial

import numpy as np

from ttcrp.solver.bounds.drives import Floats
from ttcrp.solver.milp.deadline import Deadline
from ttcrp.solver.milp.event_network import EventNetwork
from ttcrp.solver.milp.graphs import Records, backward_graph, backward_reach_by_s, forward_graph
from ttcrp.solver.milp.labelling import GAVE_UP, Workspace, cheapest_routes, routes_within
from ttcrp.solver.milp.labels import EDGE, NO_PARENT, NODE, LabellingGraph
from ttcrp.solver.milp.paths import Path

MAX_LABELS = 2**22

_FIRST_LABELS = 2**14
_ROUTES_PER_SEARCH = 40
_MAX_ROUTES = 100_000


class GaveUpError(Exception):
    """A search ran out of time or of room."""


def compile_kernels() -> None:
    """Compiles the searches, or loads them from disk, by running them on an empty graph."""
    none, costs = np.zeros(0, dtype=np.int64), np.zeros(0)
    graph = LabellingGraph(np.zeros(0, dtype=NODE), np.zeros(0, dtype=EDGE), none)
    space = Workspace.of(labels=0, nodes=0, trailers=0)
    cheapest_routes(graph, none.reshape(0, 0), costs, True, space, none)
    routes_within(graph, costs, 0.0, space, none, none)


class Pricer:
    def __init__(self, network: EventNetwork, deadline: Deadline) -> None:
        self._network, self._deadline = network, deadline
        self._truck_pairs = range(network.pairs.first_truck, network.pairs.count)
        self._backward = {pair: backward_graph(network, pair) for pair in self._truck_pairs}
        self._reach_by_s = backward_reach_by_s(network)
        self._own = threading.local()

    def cheapest(
        self, arc_cost: Floats, *, exact: bool, max_labels: int = MAX_LABELS
    ) -> list[tuple[float, list[Path]]]:
        """By kind of truck: the least cost of a route that was found, and some routes below 0."""
        search = partial(self._cheapest, arc_cost, exact, max_labels)
        return self._deadline.map(search, self._truck_pairs)

    def within(self, arc_cost: Floats, limit: float) -> list[Path]:
        """The shortest route for each set of things that a route costing up to `limit` takes."""
        found = self._deadline.map(partial(self._within, arc_cost, limit), self._truck_pairs)
        return [path for paths in found for path in paths]

    def _cheapest(
        self, arc_cost: Floats, exact: bool, max_labels: int, pair: int
    ) -> tuple[float, list[Path]]:
        labels = self._with_room(partial(self._search_backwards, arc_cost, exact, pair), max_labels)
        whole = np.flatnonzero(self._network.events.step[labels["node"]] == 2 * pair)
        best = whole[np.argsort(labels["cost"][whole], kind="stable")[:_ROUTES_PER_SEARCH]]
        paths = [_trace(labels, label) for label in best[labels["cost"][best] < 0]]
        return float(labels["cost"][best].min(initial=np.inf)), paths

    def _within(self, arc_cost: Floats, limit: float, pair: int) -> list[Path]:
        graph = forward_graph(self._network, pair)

        def search(space: Workspace) -> int:
            if self._search_backwards(arc_cost, True, pair, space) == GAVE_UP:
                return GAVE_UP
            seen = np.zeros(2 * len(space.labels), dtype=np.int64)
            return routes_within(graph, arc_cost, limit, space, seen, self._deadline.stop_flag)

        labels = self._with_room(search, MAX_LABELS)
        whole = np.flatnonzero(self._network.events.step[labels["node"]] == 2 * pair + 1)
        whole = whole[np.argsort(labels["travel"][whole], kind="stable")]
        things = np.column_stack([labels["taken"][whole], labels["empties"][whole]])
        shortest = whole[np.unique(things, axis=0, return_index=True)[1]]
        if len(shortest) * len(self._truck_pairs) > _MAX_ROUTES:
            raise GaveUpError
        return [_trace(labels, label)[::-1] for label in shortest]

    def _search_backwards(self, arc_cost: Floats, exact: bool, pair: int, space: Workspace) -> int:
        space.clear()
        graph, stop_flag = self._backward[pair], self._deadline.stop_flag
        return cheapest_routes(graph, self._reach_by_s, arc_cost, exact, space, stop_flag)

    def _with_room(self, search: Callable[[Workspace], int], max_labels: int) -> Records:
        """Runs a search in this thread's workspace, enlarging it until the labels fit."""
        pairs, events, _ = self._network
        trailers = len(pairs.instance.trailers)
        make = partial(Workspace.of, nodes=events.size, trailers=trailers)
        space = getattr(self._own, "space", None) or make(labels=_FIRST_LABELS)
        while True:
            self._own.space = space
            count = search(space._replace(labels=space.labels[:max_labels]))
            if count != GAVE_UP:
                labels: Records = space.labels[:count]
                return labels
            if len(space.labels) >= max_labels or self._deadline.stop_flag[0]:
                raise GaveUpError
            space = make(labels=4 * len(space.labels))


def _trace(labels: Records, label: int) -> Path:
    """The arcs from a label back to the source of its search."""
    arcs, parents = labels["arc"], labels["parent"]
    path = []
    while parents[label] != NO_PARENT:
        path.append(int(arcs[label]))
        label = parents[label]
    return tuple(path)
