"""The costs between all sites, by the search that suits the size of the task."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ttcrp.geodata.earth import Flags, Ints
from ttcrp.geodata.network.router import Graph, Router
from ttcrp.geodata.progress import Progress

_LEAST_COMPILED_WORK = 20_000_000  # arcs times sites; less is done before numba has loaded
_MOST_THREADS = 8


def all_pairs(graph: Graph, *, with_paths: bool, progress: Progress) -> tuple[Ints, Flags]:
    """The cost from each site to each, and, `with_paths`, the arcs that those paths use."""
    router, count = Router(graph), len(graph.site_state)
    is_used = np.zeros(len(graph.tail), bool)
    is_large = len(graph.tail) * count >= _LEAST_COMPILED_WORK
    rows = (_compiled_rows if is_large else _scipy_rows)(router, is_used if with_paths else None)
    cost = np.empty((count, count), np.int64)
    progress("Routing")
    for origin, row in enumerate(rows):
        cost[origin] = row
        progress(f"Routing: {origin + 1:,} of {count:,} sites")
    return cost, is_used


def _scipy_rows(router: Router, is_used: Flags | None) -> Iterator[Ints]:
    sites = range(len(router.graph.site_state))
    for tree in map(router.tree, sites):
        if is_used is not None:
            is_used[tree.arcs_to(*sites)] = True
        yield tree.site_cost


def _compiled_rows(router: Router, is_used: Flags | None) -> Iterator[Ints]:
    from ttcrp.geodata.network.bucket_search import bucket_bits, mark_paths, search

    arcs, sites = router.arcs, router.graph.site_state.astype(np.int64)
    # Unsigned indexes spare numba its check for negative ones.
    arcs = arcs._replace(first=arcs.first.view(np.uint32), head=arcs.head.view(np.uint32))
    bits, is_marked = bucket_bits(arcs), np.zeros(len(arcs.head), bool)

    def row(origin: int, zone: int) -> Ints:
        cost, previous = search(arcs, sites, origin, zone, bits)
        if is_used is not None:
            mark_paths(arcs, sites, previous, is_marked)
        return np.asarray(cost[sites])

    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as threads:
        try:
            yield from threads.map(row, sites.tolist(), router.graph.site_zone.tolist())
        finally:
            threads.shutdown(cancel_futures=True)  # so that Ctrl-C need not wait for the rest
    if is_used is not None:
        is_used[router.graph_arc[is_marked]] = True
