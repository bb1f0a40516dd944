"""Small array idioms that stand in for loops over millions of nodes."""

import numpy as np

from ttcrp.geodata.earth import Flags, Floats, Ints


def ranges(starts: Ints, counts: Ints) -> Ints:
    """`range(start, start + count)` for each pair, one after another."""
    shifts: Ints = np.repeat(starts - (np.cumsum(counts) - counts), counts)
    return shifts + np.arange(len(shifts))


def indexes(flags: Flags) -> Ints:
    """Where `flags` is true, in 32 bits: what is made from these is most of a build's memory."""
    return np.flatnonzero(flags).astype(np.int32)


def run_starts(*columns: Ints) -> Flags:
    """Which rows differ from the row before them."""
    starts = np.ones(len(columns[0]), bool)
    starts[1:] = np.logical_or.reduce([column[1:] != column[:-1] for column in columns])
    return starts


def least_of_each(values: Floats | Ints, *groups: Ints) -> Ints:
    """The row with the least value in each group, in the order of the groups; the first on ties."""
    order = np.lexsort(groups[::-1])
    is_first = run_starts(*(group[order] for group in groups))
    # Most groups have one row, and sorting those by value too would take most of the time.
    shared = np.flatnonzero(~(is_first & np.r_[is_first[1:], True]))
    order[shared] = order[shared][np.lexsort((values[order[shared]], np.cumsum(is_first[shared])))]
    return order[is_first]


def positions(sorted_ids: Ints, ids: Ints) -> Ints:
    """Where each of `ids` stands in `sorted_ids`, or -1."""
    if not len(sorted_ids):
        return np.full(len(ids), -1)
    found = np.minimum(np.searchsorted(sorted_ids, ids), len(sorted_ids) - 1)
    found[sorted_ids[found] != ids] = -1
    return found


def components(count: int, tail: Ints, head: Ints, *, strong: bool = False) -> Ints:
    """A label for each of `count` nodes, shared by those that are connected."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(tail), bool), (tail, head)), shape=(count, count)).tocsr()
    _, labels = connected_components(links, connection="strong" if strong else "weak")
    return np.asarray(labels)
