"""Bounds from equipment that is used up: empties in stock, and trailers that are dropped."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ttcrp.problem import ContainerStock, Instance, RequestKind, Size
from ttcrp.solver.bounds.drives import Flags
from ttcrp.solver.bounds.links import final_drops


def shortages(
    instance: Instance, stock: ContainerStock, servable: Flags
) -> Iterator[tuple[int, Flags]]:
    """Pairs of a count and a set of requests, at least so many of which stay unserved."""
    unserved, short = _lacking_empties(instance, stock, servable)
    if unserved:
        yield unserved, short
    drops = servable & final_drops(instance)
    lacking_trailers = int(drops.sum()) - len(instance.trailers)
    if lacking_trailers > 0:
        unserved, short = _lacking_empties(instance, stock, servable & ~drops)
        yield unserved + lacking_trailers, short | drops


def _lacking_empties(instance: Instance, stock: ContainerStock, among: Flags) -> tuple[int, Flags]:
    unserved, short = 0, np.zeros_like(among)
    if stock == ContainerStock.UNLIMITED:
        return unserved, short
    for size in Size:
        wants = [r.kind == RequestKind.OUTBOUND_EMPTY and r.size == size for r in instance.requests]
        wanting = among & np.array(wants, dtype=np.bool_)
        wanted = Counter(instance.requests[n].line for n in np.flatnonzero(wanting))
        held = Counter(empty.line for empty in instance.containers if empty.size == size)
        by_line = sum(count for line, count in (wanted - held).items() if line is not None)
        if lacking := max(wanted.total() - held.total(), by_line):
            unserved += lacking
            short |= wanting
    return unserved, short
