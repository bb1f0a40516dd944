"""Solves a level on the compact model, and trusts no answer before it is checked exactly."""

from dataclasses import replace
from itertools import pairwise

import highspy
import numpy as np

from ttcrp.solver.bounds.drives import Ints
from ttcrp.solver.bounds.networks import TooLargeError
from ttcrp.solver.milp.arc_model import arc_model
from ttcrp.solver.milp.arc_network import ArcNetwork, arc_network
from ttcrp.solver.milp.level import Level
from ttcrp.solver.milp.paths import paths_of, solution_of

MAX_ARCS = 200_000


def search_arcs(level: Level) -> None:
    """Leaves the level open if the model would be too large."""
    pairs = level.network.pairs
    try:
        network = arc_network(pairs.instance, pairs.stock, max_arcs=MAX_ARCS)
    except TooLargeError:
        return
    if not network.arcs.size:
        level.raise_bound(level.value)
        return
    start = paths_of(network.nodes, solution_of(level.network, level.incumbent))
    on_arcs = replace(level, network=network.nodes, incumbent=start)
    try:
        _search(on_arcs, network)
    finally:
        level.offer(paths_of(level.network, solution_of(network.nodes, on_arcs.incumbent)))
        level.raise_bound(on_arcs.bound)


def _search(level: Level, network: ArcNetwork) -> None:
    highs, arcs = arc_model(network, level.blocks, level.cost), network.arcs
    arc_of = {
        ends: n for n, ends in enumerate(zip(arcs.tail.tolist(), arcs.head.tolist(), strict=True))
    }
    while level.is_open:
        start = [arc_of[ends] for path in level.incumbent for ends in pairwise(path)]
        bound, found = level.solve(highs, arcs.size, start)
        faults = []
        if found is not None:
            chosen = np.array(found, dtype=np.int64)
            routes = _routes(network, chosen)
            if not (faults := _faults(level, network, routes, chosen)):
                paths = ([arcs.tail[route[0]], *arcs.head[route]] for route in routes)
                level.offer(tuple(tuple(map(int, path)) for path in paths))
        level.raise_bound(bound)
        if not faults:
            return
        for some in faults:
            highs.addRow(-highspy.kHighsInf, len(some) - 1, len(some), some, np.ones(len(some)))


def _routes(network: ArcNetwork, chosen: Ints) -> list[Ints]:
    """The arcs of each truck, in order."""
    leaving = dict(zip(network.arcs.tail[chosen].tolist(), chosen.tolist(), strict=True))
    routes = []
    for first in chosen[network.starts[chosen]].tolist():
        route = [first]
        while (event := network.arcs.head[route[-1]]) in leaving:
            route.append(leaving[event])
        routes.append(np.array(route, dtype=np.int64))
    return routes


def _faults(level: Level, network: ArcNetwork, routes: list[Ints], chosen: Ints) -> list[Ints]:
    """Sets of arcs that only tolerances let pass: late routes, cycles and overruns of a limit."""
    faults = [route for route in routes if not _is_timely(network, route)]
    if len(cycles := np.setdiff1d(chosen, [arc for route in routes for arc in route])):
        faults.append(cycles)
    used = network.arcs.select(chosen)
    if not all(block.holds(used.tail, int(used.travel.sum())) for block in level.blocks):
        faults.append(chosen)
    return faults


def _is_timely(network: ArcNetwork, route: Ints) -> bool:
    """Checks the windows in whole seconds, free of any solver's tolerances."""
    _, events, arcs = network
    start_s = events.earliest_s[arcs.tail[route[0]]]
    for arc in route:
        start_s = max(start_s + arcs.gap_s[arc], events.earliest_s[arcs.head[arc]])
        if start_s > events.latest_s[arcs.head[arc]]:
            return False
    return True
