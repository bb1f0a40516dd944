"""Chooses the count on which to split the plans of a level in two."""

from collections.abc import Mapping
from math import floor

import numpy as np

from ttcrp.solver.milp.events import Network
from ttcrp.solver.milp.paths import Path, events_of
from ttcrp.solver.milp.shared_rows import Block

_LEAST_FRACTION = 0.1


def halves(network: Network, used: Mapping[Path, float], name: str) -> list[Block]:
    """Two rows, of which each plan keeps one and these amounts of routes neither. Or else none.

    Sums over events leave the pricing as it is. The broadest come first: all trucks, a kind of
    truck or a request, each of those at one site, and last a single event. Trailers are left out,
    since a route could earn any reward for one again and again.
    """
    pairs, events = network
    amounts = np.repeat([*used.values()], [*map(len, used)])
    flow = np.bincount(events_of(tuple(used)), amounts, minlength=events.size)
    flow[(pairs.first_trailer <= events.step // 2) & (events.step // 2 < pairs.first_truck)] = 0
    at_site = events.step * len(pairs.instance.sites) + events.site
    for kind in (np.where(network.starts, 0, -1), events.step, at_site, np.arange(events.size)):
        sums = np.bincount(kind[kind >= 0], flow[kind >= 0], minlength=1)
        fractions = np.abs(sums - np.rint(sums))
        if fractions.max() > _LEAST_FRACTION:
            chosen = fractions.argmax()
            row, below = np.where(kind == chosen, 0, -1), floor(sums[chosen])
            ones = np.ones_like(row)
            return [
                Block(name, row, ones, -np.inf, [below]),
                Block(name, row, -ones, -np.inf, [-below - 1]),
            ]
    return []
