"""Searches from many sites, by the method that suits the size of the task."""

import os
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from ttcrp.geodata.earth import Ints
from ttcrp.geodata.network.router import Graph, Marks, Router, trace

# Less than these is done before numba has loaded.
_LEAST_COMPILED_WORK = 20_000_000  # moves times sites
_LEAST_COMPILED_SITES = 200
_MOST_THREADS = 8


class Row(NamedTuple):
    """The paths from one site: the cost and marks of each, and moves of the graph."""

    cost: Ints
    marks: Marks
    used: Ints
    unchecked_turns: Ints


def rows(
    graph: Graph, link: Ints, marks: Marks, origins: Sequence[int]
) -> Generator[Row, None, None]:
    """A row for each of the sites `origins`, in order. `link` and `marks` are each move's."""
    router, count = Router(graph), len(graph.site_state)
    link, marks = link[router.graph_arc], marks[router.graph_arc]
    arcs, goals = router.arcs, graph.site_goal.astype(np.int64)

    def traced(cost: Ints, previous: Any, tracer: Callable[..., list[int]]) -> Row:
        arrival, met = np.full(len(previous), -1, np.int32), np.zeros(len(previous), marks.dtype)
        turns = tracer(arcs.first, arcs.head, link, marks, goals, previous, arrival, met)
        used = router.graph_arc[arrival[arrival >= 0]]
        return Row(cost, met[goals], used, router.graph_arc[turns])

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


def _trace_in_python(*arrays: Any) -> list[int]:
    """Python reads single items from a memoryview several times as fast as from an array."""
    return trace(*(array.data for array in arrays))
