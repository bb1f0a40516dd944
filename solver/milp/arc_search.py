"""Solves a level on the compact model, and trusts no answer before it is checked exactly."""

import highspy
import numpy as np

from ttcrp.solver.bounds.drives import Ints
from ttcrp.solver.milp.arc_model import arc_model
from ttcrp.solver.milp.event_network import EventNetwork
from ttcrp.solver.milp.level import Level
from ttcrp.solver.milp.paths import Paths, arcs_of, is_timely


def search_arcs(level: Level) -> None:
    network = level.network
    highs = arc_model(network, level.blocks, level.cost)
    while level.is_open:
        bound, found = level.solve(highs, network.arcs.size, arcs_of(level.incumbent).tolist())
        faults = []
        if found is not None:
            chosen = np.array(found, dtype=np.int64)
            paths = _paths(network, chosen)
            if not (faults := _faults(level, paths, chosen)):
                level.offer(paths)
        level.raise_bound(bound)
        if not faults:
            return
        for arcs in faults:
            highs.addRow(-highspy.kHighsInf, len(arcs) - 1, len(arcs), arcs, np.ones(len(arcs)))


def _paths(network: EventNetwork, chosen: Ints) -> Paths:
    leaving = dict(zip(network.arcs.tail[chosen].tolist(), chosen.tolist(), strict=True))
    paths = []
    for first in chosen[network.starts[chosen]].tolist():
        path = [first]
        while (event := network.arcs.head[path[-1]]) in leaving:
            path.append(leaving[event])
        paths.append(tuple(path))
    return tuple(paths)


def _faults(level: Level, paths: Paths, chosen: Ints) -> list[Ints]:
    """Sets of arcs that only tolerances let pass: late routes, cycles and overruns of a limit."""
    faults = [arcs_of((path,)) for path in paths if not is_timely(level.network, path)]
    if len(cycles := np.setdiff1d(chosen, arcs_of(paths))):
        faults.append(cycles)
    if not all(block.holds(chosen) for block in level.blocks):
        faults.append(chosen)
    return faults
