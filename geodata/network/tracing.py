"""Following the paths of one search, to learn what they use."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Marks = NDArray[np.uint8 | np.uint64]
"""Sums of the following, for moves and for whole paths."""

TURNS_ROUND = 1  # as a last resort
DOUBTFUL = 2  # It is not allowed at some times, or has a limit that could not be read.
CHECKED = 4  # If the move turns round, the graph has allowed for that.
FIRST_ZONE_BIT = 3  # The higher bits are the avoided zones that it enters.


def trace(
    first: Any, head: Any, link: Any, marks: Any, goals: Any, previous: Any, arrival: Any, met: Any
) -> list[int]:
    """Returns the moves on the paths to `goals` that turn round unchecked.

    The first four give the moves, as in `Adjacency`. For each state on those paths, `arrival`
    (at first -1) gets the move into it, and `met` the marks on the way to it. This runs both as it
    is and compiled.
    """
    unchecked, waiting = [], []
    for goal in goals:
        state = goal
        while arrival[state] < 0 and previous[state] >= 0:
            waiting.append(state)
            state = previous[state]
        while waiting:
            following, move = waiting.pop(), int(first[state])
            while head[move] != following:
                move += 1
            if not marks[move] & CHECKED and link[move] == ~link[arrival[state]]:
                unchecked.append(move)
            arrival[following], met[following] = move, met[state] | marks[move]
            state = following
    return unchecked
