"""The paths between all sites, searched by the method that suits the size of the task."""

import os
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np

from ttcrp.geodata.earth import Flags, Ints
from ttcrp.geodata.network.router import Graph, Marks, Router, trace
from ttcrp.geodata.network.search_graph import SearchGraph
from ttcrp.geodata.settings import Progress

_FIRST_REACH = 8  # edges: enough for a drive round most blocks
_FIRST_PATIENCE = 8  # Laying the graph out again takes about as long as so many searches.
# Less than these is done before numba has loaded.
_LEAST_COMPILED_WORK = 20_000_000  # moves times sites
_LEAST_COMPILED_SITES = 200
_MOST_THREADS = 8


class Row(NamedTuple):
    """The paths from one site: the cost, length and marks of each, and moves of the graph."""

    cost: Ints
    length_mm: Ints
    marks: Marks
    used: Ints
    unchecked_turns: Ints


def all_pairs(search: SearchGraph, progress: Progress) -> tuple[Ints, Ints, Marks, Flags]:
    """The cost, the length and the marks of each path, and the arcs that some path uses.

    Where the cost is a length, the first two are one array.

    The graph lets a truck turn round at most nodes. A search that never does so has found the true
    paths, since the rules could only lengthen them. Any other is run again, on a graph that checks
    turning round near the places where it was done.
    """
    count = len(search.graph.site_state)
    cost, marks = np.empty((count, count), np.int64), np.empty((count, count), search.marks.dtype)
    length_mm = np.empty_like(cost) if search.times else cost
    is_arc_used = np.zeros(len(search.arcs.tail), bool)
    pending, reach, patience = dict.fromkeys(range(count)), _FIRST_REACH, _FIRST_PATIENCE
    while True:
        origins, faults = list(pending), []
        link = search.arcs.link[search.arc]
        move_mm = search.length_mm[search.arc] if search.times else None
        with closing(rows(search.graph, link, search.marks, origins, move_mm)) as found:
            for origin, row in zip(origins, found, strict=True):
                if len(row.unchecked_turns):
                    faults.append(search.arc[row.unchecked_turns])
                    if len(faults) == patience:
                        break
                    continue
                cost[origin], length_mm[origin], marks[origin] = row.cost, row.length_mm, row.marks
                is_arc_used[search.arc[row.used]] = True
                del pending[origin]
                progress(f"Routing: {count - len(pending):,} of {count:,} sites")
        if not faults:
            return cost, length_mm, marks, is_arc_used
        search.check_turns_around(np.concatenate(faults), reach)
        reach, patience = reach + reach // 2, 2 * patience


def rows(
    graph: Graph, link: Ints, marks: Marks, origins: Sequence[int], length_mm: Ints | None = None
) -> Generator[Row, None, None]:
    """A row for each of the sites `origins`, in order.

    `link`, `marks` and `length_mm` are each move's. Without the last, a path's length is its cost.
    """
    router, count = Router(graph), len(graph.site_state)
    arcs, goals = router.arcs, graph.site_goal.astype(np.int64)
    move_mm = np.empty(0, np.int64) if length_mm is None else length_mm[router.graph_arc]
    moves = (arcs.first, arcs.head, link[router.graph_arc], marks[router.graph_arc], move_mm)

    def traced(cost: Ints, previous: Any, tracer: Callable[..., list[int]]) -> Row:
        arrival, met = np.full(len(previous), -1, np.int32), np.zeros(len(previous), marks.dtype)
        along_mm = np.zeros(len(previous) if len(move_mm) else 0, np.int64)
        turns = tracer(moves, goals, (previous, arrival, met, along_mm))
        used = router.graph_arc[arrival[arrival >= 0]]
        path_mm = along_mm[goals] if len(move_mm) else cost
        return Row(cost, path_mm, met[goals], used, router.graph_arc[turns])

    if len(graph.tail) * count < _LEAST_COMPILED_WORK and count < _LEAST_COMPILED_SITES:
        for tree in map(router.tree, origins):
            yield traced(tree.site_cost, tree.previous, _trace_in_python)
        return

    from ttcrp.geodata.network.bucket_search import bucket_bits, compiled_trace, search

    # Unsigned indexes spare numba its check for negative ones.
    unsigned = arcs._replace(first=arcs.first.view(np.uint32), head=arcs.head.view(np.uint32))
    bits = bucket_bits(arcs)

    def row(origin: int) -> Row:
        start, zone = int(graph.site_state[origin]), int(graph.site_zone[origin])
        cost, previous = search(unsigned, goals, start, zone, bits)
        return traced(cost[goals], previous, compiled_trace)

    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as threads:
        yield from threads.map(row, origins)  # Closing this cancels the rest, as on Ctrl-C.


def _trace_in_python(moves: Sequence[Any], goals: Ints, states: Sequence[Any]) -> list[int]:
    """Python reads single items from a memoryview several times as fast as from an array."""
    return trace(tuple(one.data for one in moves), goals.data, tuple(one.data for one in states))
