"""Finds routes by their reduced cost, in worker threads."""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from enum import Enum, auto
from functools import cached_property, lru_cache, partial
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from ttcrp.solver.bounds.drives import NEVER_S, Flags, Ints
from ttcrp.solver.bounds.networks import NO_REQUEST
from ttcrp.solver.compiling.jit import Records
from ttcrp.solver.compiling.records import zeros
from ttcrp.solver.milp.cuts import Cuts
from ttcrp.solver.milp.deadline import Deadline
from ttcrp.solver.milp.events import EMPTY_LOAD, Network
from ttcrp.solver.milp.graphs import (
    as_bits,
    backward_graph,
    forward_graph,
    full_recall,
    shortened,
    with_leg_tolls,
    with_tolls,
)
from ttcrp.solver.milp.label_store import GaveUpError, LabelStore
from ttcrp.solver.milp.labelling import (
    EXACT,
    GAVE_UP,
    NO_COST,
    Recall,
    Rigour,
    Workspace,
    cheapest_routes,
)
from ttcrp.solver.milp.labels import LEG, NO_PARENT, NODE, PERIOD, LabellingGraph, Search
from ttcrp.solver.milp.level import Goal
from ttcrp.solver.milp.listing import Counts, Ledger, routes_within
from ttcrp.solver.milp.paths import Path, events_of, keeps_its_equipment
from ttcrp.solver.result import Multipliers

_SCANS_KEPT_IN_MIND = 8
_PATHS_KEPT_IN_MIND = 2**14
_MOST_SHELVES = 2**22
_FEW_LABELS, _FEW_LABELS_APART = 10_000, 300_000
_NEIGHBOURS = 10
_HASTY_SHARE = 0.2
_BEST_ROUTES, _UNLIKE_ROUTES = 5, 10
_LABELS_PER_LISTED_ROUTE = 200


class Effort(Enum):
    """Only an exact search finds the cheapest route. The others are quicker and repeat nothing.

    A quick one compares labels by time and cost alone, and a hasty one also makes light of sites.
    """

    HASTY = auto()
    QUICK = auto()
    EXACT = auto()


class Costs(NamedTuple):
    """Reduced costs, in whole numbers: of each event, a unit of travel, each cut and some legs."""

    of_event: Ints
    of_travel: int
    of_cut: Ints
    of_legs: tuple[tuple[tuple[int, int], int], ...] = ()


class Sums(NamedTuple):
    """As in a `Ledger`, but by event."""

    of_event: Counts
    of_leg: Ints
    most: Ints


class Cheapest(NamedTuple):
    """The least cost that was found for each kind of truck, or NO_COST, and some cheap routes."""

    costs: list[int]
    paths: list[Path]


def compile_kernels() -> None:
    """Compiles the searches, or loads them from disk, by running them on an empty graph."""
    none, no_rows = np.zeros(0, dtype=np.int64), np.zeros((0, 0), dtype=np.int64)
    graph = LabellingGraph(zeros(0, NODE), none, zeros((0, 0), LEG), zeros(0, PERIOD), 0)
    search, space = (
        Search(none, 0, 0, none, 0),
        Workspace.of(labels=0, words=1, nodes=0, trailers=1),
    )
    recall = Recall(no_rows, no_rows, 0, 0, 0, 0, 0, no_rows, no_rows, no_rows)
    cheapest_routes(graph, search, recall, EXACT, space, none)
    ledger = Ledger.of(no_rows.astype(np.int16), no_rows, none, 0)
    routes_within(graph, search, recall, 0, space, ledger, none)


class Pricer:
    """Searches a relaxation of the routes, which can be tightened in three ways.

    Its routes are ng-routes (Baldacci, Mingozzi and Roberti 2011): one may serve a request again
    once it has served another that does not have it among its `neighbours`. And until trucks are
    kept `apart`, one search serves them all, so a route may end at another truck's or trailer's
    yard. The third way is to `count` cuts.
    """

    def __init__(self, network: Network, deadline: Deadline) -> None:
        self._network, self._deadline = network, deadline
        self._graph = self._shortlist = backward_graph(network)
        self._node_of_event = np.argsort(self._graph.nodes.event)
        self._scanned: deque[Ints] = deque(maxlen=_SCANS_KEPT_IN_MIND)
        self._labels = 0
        """Of a search in the last scan."""
        self._store = LabelStore(deadline)
        self._cycles = lru_cache(_PATHS_KEPT_IN_MIND)(partial(_cycles, network))
        self._neighbours = _nearest(network)
        self.apart = False
        self.count(Cuts.of(network.pairs.first_trailer))

    @property
    def can_keep_apart(self) -> bool:
        pairs, events = self._network
        shelves = events.size * (len(pairs.trailer_kinds) + 1) * self._deadline.workers
        return shelves <= _MOST_SHELVES

    @property
    def is_small(self) -> bool:
        """Whether it costs little to keep trucks apart."""
        pairs = self._network.pairs
        kinds = 1 if self.apart else len(pairs.trailer_kinds)
        labels = self._labels * kinds * len(pairs.truck_kinds)
        return labels <= _FEW_LABELS_APART and self.can_keep_apart

    def count(self, cuts: Cuts) -> None:
        self.cuts, self._recall = cuts, full_recall(self._network.pairs, cuts)

    def multipliers(self, goal: Goal, prices: dict[str, list[float]]) -> Multipliers:
        return Multipliers(
            weights=goal.weights,
            prices=prices,
            neighbours=[np.flatnonzero(row).tolist() for row in self._neighbours],
            apart=self.apart,
            cuts=tuple(self.cuts.listed()),
        )

    def restore(self, multipliers: Multipliers) -> None:
        """Tightens it as it was when they were found. What is not a request is passed over."""
        requests = np.arange(len(self._neighbours))
        for row, neighbours in zip(self._neighbours, multipliers.neighbours, strict=False):
            row |= np.isin(requests, neighbours)
        self.apart = multipliers.apart and self.can_keep_apart
        self.count(Cuts.of(len(requests), multipliers.cuts))

    def cheapest(
        self, several: Sequence[Costs], effort: Effort, *, scans: bool = True, slack: int = 0
    ) -> list[Cheapest]:
        """Unless it `scans` all events, it searches the shortlist.

        A heuristic search passes over gains of less than `slack`.
        """
        graph, groups = self._graph if scans else self._shortlist, self._groups
        haste = _HASTY_SHARE * (effort is Effort.HASTY)
        rigour = EXACT if effort is Effort.EXACT else Rigour(False, slack, haste)
        arcs: list[Ints] = []
        search = partial(self._cheapest, graph, rigour, arcs if scans else None)
        found = iter(self._deadline.map(search, product(several, groups)))
        if scans:
            self._scanned.append(np.concatenate(arcs))
        by_costs = ([next(found) for _ in groups] for _ in several)
        return [
            Cheapest([c for each in parts for c in each.costs], [p for _, ps in parts for p in ps])
            for parts in by_costs
        ]

    def shortlist(self, paths: Sequence[Path]) -> None:
        """Lists the arcs of these routes, and of all that the last few scans found.

        Where a scan takes few labels, it lists everything.
        """
        if self._labels < _FEW_LABELS:
            self._shortlist = self._graph
            return
        nodes = self._node_of_event[events_of(paths)]
        goes_on = ~self._network.starts[self._graph.nodes["event"][nodes[1:]]]
        own = (nodes[1:] * len(self._node_of_event) + nodes[:-1])[goes_on]
        events = self._network.events
        alone = self._node_of_event[np.minimum(events.load_before, events.load_after) <= EMPTY_LOAD]
        arcs = np.unique(np.concatenate([own, *self._scanned]))
        self._shortlist = shortened(self._graph, arcs, alone)

    def within(
        self, costs: Costs, cuts: Cuts, sums: Sums, limits: Sequence[int], most: int
    ) -> list[Path]:
        """The shortest route for each set of things that a route within its kind's limit takes.

        It gives up if there are over `most`, or if it takes many times as many labels.
        """
        self.apart, own_cuts, paths = True, self.cuts, list[Path]()
        kinds, workers = [*zip(limits, self._groups, strict=True)], self._deadline.workers
        room = _LABELS_PER_LISTED_ROUTE * most // max(workers, round(len(kinds) ** 0.5))
        self.count(cuts)
        try:
            for first in range(0, len(kinds), workers):
                search = partial(self._within, self._forward, costs, sums, room, most - len(paths))
                paths += chain(*self._deadline.map(search, kinds[first:][:workers]))
        finally:
            self.count(own_cuts)
        return paths

    def allows(self, path: Path) -> bool:
        """Whether it is still a route of the relaxation."""
        if any(self._neighbours[between, r].all() for r, *between in self._cycles(path)):
            return False
        return not self.apart or keeps_its_equipment(self._network, path)

    def forbid_cycles(self, paths: Sequence[Path]) -> bool:
        """Widens the neighbourhoods so that these routes repeat nothing. False if none does."""
        cycles = [cycle for path in paths for cycle in self._cycles(path)]
        for repeated, *between in cycles:
            self._neighbours[between, repeated] = True
        return bool(cycles)

    @property
    def _groups(self) -> list[range]:
        """The kinds of trucks that are searched together."""
        kinds = range(self._network.pairs.first_truck, self._network.pairs.count)
        return [range(pair, pair + 1) for pair in kinds] if self.apart else [kinds]

    @cached_property
    def _forward(self) -> LabellingGraph:
        return forward_graph(self._network)

    def _cheapest(
        self,
        graph: LabellingGraph,
        rigour: Rigour,
        arcs: list[Ints] | None,
        costs: Costs,
        group: range,
    ) -> Cheapest:
        search = partial(self._backwards, graph, rigour, costs, group)
        with self._filled(graph, search) as (labels, *_):
            step = graph.nodes["step"][labels["node"]]
            whole = np.flatnonzero((step >= 2 * group.start) & (step % 2 == 0))
            if arcs is not None:
                self._labels = len(labels)
                arcs.append(_arcs_to(labels, whole, len(graph.nodes)))
            least = np.full(len(group), NO_COST)
            np.minimum.at(least, step[whole] // 2 - group.start, labels["cost"][whole])
            best = whole[np.argsort(labels["cost"][whole], kind="stable")]
            firsts = best[np.unique(step[best], return_index=True)[1]]
            # Most of the best differ only in the truck and trailer that they set out with.
            bodies = labels["parent"][labels["parent"][best]]
            unlike = best[np.sort(np.unique(bodies, return_index=True)[1])]
            chosen = np.concatenate([best[:_BEST_ROUTES], unlike[:_UNLIKE_ROUTES], firsts]).tolist()
            return Cheapest(least.tolist(), _traced(graph.nodes, labels, [*dict.fromkeys(chosen)]))

    def _within(
        self,
        graph: LabellingGraph,
        costs: Costs,
        sums: Sums,
        room: int,
        most: int,
        limit: int,
        group: range,
    ) -> list[Path]:
        forwards = _search(graph, costs, group, backwards=False)
        recall = with_tolls(self._recall, costs.of_cut)
        limit = max(min(limit, NO_COST // 2), -NO_COST // 2)
        ledger = Ledger.of(sums.of_event[graph.nodes["event"]], *sums[1:], room)
        backwards = partial(self._backwards, self._graph, EXACT, costs, group)
        with self._filled(graph, backwards) as settled:
            space = settled.with_new_labels(room)
            stop_flag = self._deadline.stop_flag
            tolled = with_leg_tolls(graph, costs.of_legs, backwards=False)
            count = routes_within(tolled, forwards, recall, limit, space, ledger, stop_flag)
        if count == GAVE_UP:
            raise GaveUpError
        labels = space.labels[:count].view(np.ndarray)
        is_whole = graph.nodes["step"][labels["node"]] == forwards.last_goal
        whole = np.flatnonzero(is_whole & labels["is_useful"])
        whole = whole[np.argsort(labels["travel"][whole], kind="stable")]
        things = space.memories[whole, : recall.first_cut_word], ledger.of_label[whole]
        shortest = whole[np.unique(np.hstack(things), axis=0, return_index=True)[1]]
        if len(shortest) > most:
            raise GaveUpError
        return [path[::-1] for path in _traced(graph.nodes, labels, shortest.tolist())]

    def _backwards(
        self,
        graph: LabellingGraph,
        rigour: Rigour,
        costs: Costs,
        group: range,
        space: Workspace,
    ) -> int:
        search = _search(graph, costs, group, backwards=True)
        if len(search.sources) > len(space.labels):
            return GAVE_UP
        recall = with_tolls(self._recall, costs.of_cut)
        if rigour.exact:
            recall = recall._replace(neighbours=as_bits(self._neighbours))
        graph = with_leg_tolls(graph, costs.of_legs, backwards=True)
        return cheapest_routes(graph, search, recall, rigour, space, self._deadline.stop_flag)

    def _filled(
        self, graph: LabellingGraph, search: Callable[[Workspace], int]
    ) -> AbstractContextManager[Workspace]:
        return self._store.filled(
            search,
            is_large=graph is self._graph and not self.apart,
            words=self._recall.in_reach.shape[1],
            nodes=len(graph.nodes),
            trailers=1 + self.apart * len(self._network.pairs.trailer_kinds),
        )


def _search(graph: LabellingGraph, costs: Costs, group: range, *, backwards: bool) -> Search:
    step, first, last = graph.nodes["step"], 2 * group.start, 2 * group.stop - 1
    sources = np.flatnonzero((first <= step) & (step <= last) & (step % 2 == backwards))
    return Search(sources, first, last, costs.of_event[graph.nodes["event"]], costs.of_travel)


def _traced(nodes: Records, labels: Records, lasts: list[int]) -> list[Path]:
    """The events from each of some labels back to the source of its search."""
    events, node_of, parents = nodes["event"], labels["node"], labels["parent"]
    paths = []
    for label in lasts:
        way = [label]
        while (parent := parents[way[-1]]) != NO_PARENT:
            way.append(parent)
        paths.append(tuple(events[node_of[way]].tolist()))
    return paths


def _arcs_to(labels: Records, lasts: Ints, nodes: int) -> Ints:
    """The arcs on the way to some labels, numbered as `shortened` takes them."""
    node_of, parents = labels["node"], labels["parent"]
    is_met = np.zeros(len(labels), dtype=np.bool_)
    while len(lasts):
        is_met[lasts := lasts[parents[lasts] != NO_PARENT]] = True
        lasts = np.unique(parents[lasts][~is_met[parents[lasts]]])
    return np.unique(node_of[parents[is_met]].astype(np.int64) * nodes + node_of[is_met])


def _cycles(network: Network, path: Path) -> list[list[int]]:
    """Each request that is served again, with those that have a stop meanwhile."""
    pairs, steps = network.pairs, network.events.step[list(path)]
    begun, finished = pairs.begins[steps].tolist(), pairs.finishes[steps].tolist()
    since: dict[int, int] = {}
    cycles = []
    for n, request in enumerate(begun):
        if request != NO_REQUEST and request in since:
            meanwhile = map(max, begun[since[request] : n], finished[since[request] : n])
            cycles.append([request, *(other for other in meanwhile if other != NO_REQUEST)])
        since[finished[n]] = n
    return cycles


def _nearest(network: Network) -> Flags:
    """For each request, those that a route could soonest serve both before and after it.

    A request that never gets out of reach is everyone's neighbour, or a route might never end.
    """
    tasks, (first, last) = network.pairs.tasks, network.pairs.own_visits
    drives_s = tasks.drives_s[last.place[:, None], first.place]
    may_precede = (last.earliest_s + last.service_s)[:, None] + drives_s <= first.latest_s
    may_recur = may_precede.T & may_precede & may_precede.diagonal()
    round_trip_s = np.where(may_recur, drives_s + drives_s.T + tasks.carry_s, 16 * NEVER_S)
    neighbours = np.eye(tasks.size, dtype=np.bool_) | (last.earliest_s < -NEVER_S // 2)
    neighbours |= first.latest_s > NEVER_S // 2
    nearest = np.argsort(round_trip_s, axis=1, kind="stable")[:, :_NEIGHBOURS]
    np.put_along_axis(neighbours, nearest, True, axis=1)
    return neighbours
