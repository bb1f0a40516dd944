"""The most profitable path through the time-space network, and a smooth stand-in for it.

The stand-in draws a path with a chance in proportion to exp(its profit). That is a Markov chain,
of which few arcs are likely, and those few tell how the draw changes with the profits.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.bounds.flow.time_space import SmallInts
from ttcrp.solver.compiling.jit import Records, entry_point

Floats = NDArray[np.float64]

TRANSITION = np.dtype([("tail", "i4"), ("head", "i4"), ("price", "i4"), ("chance", "f4")])

_NEGLIGIBLE_PROFIT = 9.0
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


@entry_point
def best_profit(
    first_arc: SmallInts, tail: SmallInts, price: SmallInts, profits: Floats, value: Floats
) -> float:
    value[0] = 0.0
    for node in range(1, len(value)):
        best = -math.inf
        for arc in range(first_arc[node], first_arc[node + 1]):
            best = max(best, value[tail[arc]] + profits[price[arc]])
        value[node] = best
    total: float = value[len(value) - 1]
    return total


@entry_point
def smooth_profits(
    first_arc: SmallInts, tail: SmallInts, price: SmallInts, profits: Floats, value: Floats
) -> float:
    """Gives each node the log of the sum of exp(profit) over the paths to it."""
    value[0] = 0.0
    for node in range(1, len(value)):
        first, past = first_arc[node], first_arc[node + 1]
        best = second = -math.inf
        for arc in range(first, past):
            reached = value[tail[arc]] + profits[price[arc]]
            second, best = max(second, min(best, reached)), max(best, reached)
        if second > best - _NEGLIGIBLE_PROFIT:
            total = 0.0
            for arc in range(first, past):
                below = value[tail[arc]] + profits[price[arc]] - best
                if below > -_NEGLIGIBLE_PROFIT:
                    total += math.exp(below)
            best += math.log(total)
        value[node] = best
    smooth_best: float = value[len(value) - 1]
    return smooth_best


@entry_point
def sample_arcs(
    first_arc: SmallInts,
    tail: SmallInts,
    price: SmallInts,
    profits: Floats,
    value: Floats,
    walkers: SmallInts,
    number: SmallInts,
    chain: Records,
) -> int:
    """Sends the sink's `walkers` backwards, lists the arcs that they take, and returns the count.

    At each node they part by systematic sampling, with the chances that `smooth_profits` gave.
    The nodes that they meet are numbered anew, from 0 for the sink. `number` must be zero.
    """
    count = nodes = 0
    for node in range(len(value) - 1, 0, -1):
        here = walkers[node]
        if here == 0:
            continue
        due, gone = node * _GOLDEN_RATIO % 1.0, 0
        for arc in range(first_arc[node], first_arc[node + 1]):
            origin = tail[arc]
            below = value[origin] + profits[price[arc]] - value[node]
            if below > -_NEGLIGIBLE_PROFIT:
                due += here * math.exp(below)
            if int(due) > gone:
                if number[origin] == 0:
                    number[origin] = nodes = nodes + 1
                kept = chain[count]
                kept.tail, kept.head = number[origin], number[node]
                kept.price, kept.chance = price[arc], (int(due) - gone) / here
                walkers[origin] += int(due) - gone
                count, gone = count + 1, int(due)
    return count


@entry_point
def reweighted_uses(
    chain: Records, source: int, factors: Floats, ahead: Floats, behind: Floats, uses: Floats
) -> float:
    """The forward-backward algorithm, with each arc's chance multiplied by its price's factor.

    Returns the total weight of all paths. Divided by it, `uses` says how often a path pays each
    price. The last three arrays must be zero.
    """
    ahead[0] = behind[source] = 1.0
    for n in range(len(chain) - 1, -1, -1):
        arc = chain[n]
        behind[arc.head] += behind[arc.tail] * (arc.chance * factors[arc.price])
    for n in range(len(chain)):
        arc = chain[n]
        onward = ahead[arc.head] * (arc.chance * factors[arc.price])
        ahead[arc.tail] += onward
        uses[arc.price] += behind[arc.tail] * onward
    total: float = behind[0]
    return total
