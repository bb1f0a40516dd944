"""What the networks of the flow bounds and of the exact method are both built with."""

import numpy as np

from ttcrp.solver.bounds.drives import Ints

NO_REQUEST = -1


class TooLargeError(Exception):
    """A network would pass its budget, or would not hold all routes."""


def spread(first: Ints, count: Ints) -> tuple[Ints, Ints]:
    """All members of some ranges, each after the number of its range."""
    owner = np.arange(len(count)).repeat(count)
    return owner, np.arange(len(owner)) + (first - count.cumsum() + count)[owner]


def followers(needs: Ints, leaves: Ints) -> tuple[Ints, Ints]:
    """For each load that is left: the first and the count of its places in ascending `needs`."""
    first = np.searchsorted(needs, leaves)
    return first, np.searchsorted(needs, leaves, side="right") - first
