"""Dijkstra's search with buckets for a heap, compiled: for networks on which scipy's takes long.

States wait in buckets of nearly equal cost. One that improves within its bucket is simply scanned
again, so the costs are exact. The search runs without the interpreter's lock, one origin a thread.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit

from ttcrp.geodata.earth import Flags, Ints
from ttcrp.geodata.network.router import (
    NO_ZONE,
    TRESPASS,
    TURNING_ROUND,
    UNREACHED,
    Adjacency,
    trace,
)

_BUCKETS = 2**16  # One more list holds whatever lies beyond them.
_BUCKETS_PER_CHECK = 256
_NONE = -1

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _compiled(function: _Function) -> _Function:
    try:
        return cast(_Function, njit(cache=True, nogil=True)(function))
    except RuntimeError:  # there is no folder to keep the machine code in
        return cast(_Function, njit(nogil=True)(function))


def bucket_bits(arcs: Adjacency) -> int:
    """Buckets about half as wide as the usual arc is long: few are empty, few scans repeat."""
    return max(int(np.median(arcs.cost[::16] % TURNING_ROUND)).bit_length() - 2, 8)


@_compiled
def search(arcs: Adjacency, sites: Ints, origin: int, zone: int, bits: int) -> tuple[Ints, Any]:
    """Each state's cost and predecessor, final for `sites` and the paths to them."""
    first_arc, arc_head, arc_cost, entered_zone = arcs
    count = len(first_arc) - 1
    cost, previous = np.full(count, UNREACHED), np.full(count, _NONE, np.int32)
    is_waiting = np.zeros(count, np.bool_)
    # An arc queues its head in two buckets at most, besides the one being emptied.
    capacity = 2 * (len(arc_head) + count)
    first = np.full(_BUCKETS + 1, _NONE, np.int32)
    state_of, following = np.empty(capacity, np.int32), np.empty(capacity, np.int32)
    cost[origin], is_waiting[origin] = 0, True
    first[0], state_of[0], following[0] = 0, origin, _NONE
    base, bucket, free, fresh = 0, 0, _NONE, 1

    while base != UNREACHED:
        entry, first[bucket] = first[bucket], _NONE
        if entry == _NONE:
            bucket += 1
            if bucket % _BUCKETS_PER_CHECK == 0 and cost[sites].max() >> bits < base + bucket:
                break
            if bucket == _BUCKETS:
                base, bucket = _refill(first, state_of, following, cost, is_waiting, bits), 0
        while entry != _NONE:
            state, after = state_of[entry], following[entry]
            following[entry], free, entry = free, entry, after
            if not is_waiting[state]:
                continue
            is_waiting[state], so_far = False, cost[state]
            for arc in range(first_arc[state], first_arc[state + 1]):
                head, reached = arc_head[arc], so_far + arc_cost[arc]
                if zone != NO_ZONE and arc_cost[arc] >= TRESPASS:
                    reached -= TRESPASS * (entered_zone[arc] == zone)
                if reached >= cost[head]:
                    continue
                if not is_waiting[head] or reached >> bits != cost[head] >> bits:
                    if free == _NONE:
                        following[fresh], free, fresh = _NONE, fresh, fresh + 1
                    new, free = free, following[free]
                    slot = min((reached >> bits) - base, _BUCKETS)
                    state_of[new], following[new], first[slot] = head, first[slot], new
                cost[head], previous[head], is_waiting[head] = reached, state, True
    return cost, previous


@_compiled
def _refill(
    first: Any, state_of: Any, following: Any, cost: Ints, is_waiting: Flags, bits: int
) -> int:
    """Deals the entries beyond the buckets out again, and returns the first bucket's number."""
    base, entry = UNREACHED, first[_BUCKETS]
    while entry != _NONE:
        if is_waiting[state_of[entry]]:
            base = min(base, cost[state_of[entry]] >> bits)
        entry = following[entry]
    entry, first[_BUCKETS] = first[_BUCKETS], _NONE
    while entry != _NONE:
        state, after = state_of[entry], following[entry]
        if is_waiting[state]:
            slot = min((cost[state] >> bits) - base, _BUCKETS)
            following[entry], first[slot] = first[slot], entry
        entry = after
    return base


compiled_trace = _compiled(trace)
