"""What makes a request hard to place, and so worth placing before the others."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ttcrp.problem.parts import NO_ROAD
from ttcrp.solver.compiling.jit import Records
from ttcrp.solver.compiling.records import record_type, zeros
from ttcrp.solver.routing.model import DROP, HITCH, NEVER, NONE, Model

TRAITS = record_type(
    hold=np.float64,  # how long its windows keep it aboard
    haul=np.float64,  # how far it goes
    rigidity=np.float64,  # how little choice of time it leaves
    bulk=np.float64,  # whether it needs a trailer to itself, all the way or at its drop
    due_s=np.float64,  # the last moment for its pickup, or a late one if there is none
)


def traits_of(model: Model) -> Records:
    """For each request. All but `due_s` lie between 0 and 1."""
    traits = zeros(model.request_count, TRAITS)
    if not model.request_count:
        return traits
    tasks = model.tasks[: 2 * model.request_count]
    pickups, deliveries = tasks[0::2], tasks[1::2]
    due_s = np.minimum(pickups.closes_s, deliveries.closes_s)
    traits.due_s = np.minimum(due_s, due_s.max(initial=0, where=due_s < NEVER))
    traits.hold = _scaled(np.maximum(deliveries.opens_s - due_s, 0))

    # Where the depot is a choice, the haul is half a round trip to the nearest.
    origins = np.where(pickups.site == NONE, deliveries.site, pickups.site)
    arcs = model.arcs[origins, np.where(deliveries.site == NONE, origins, deliveries.site)]
    is_fixed = (pickups.site != NONE) & (deliveries.site != NONE)
    has_road = np.where(is_fixed, arcs.cost, arcs.cost_by_depot) < NO_ROAD
    traits.haul = _scaled(np.where(is_fixed, arcs.cost, arcs.cost_by_depot // 2) * has_road)

    widths_s = np.minimum(due_s - pickups.opens_s, deliveries.closes_s - deliveries.opens_s)
    widths_s = np.maximum(widths_s, 1).astype(float)
    traits.rigidity = _scaled(1 / (1 + widths_s / np.median(widths_s)))
    needs_all_room = (pickups.room_change == -model.trailer_units) | (pickups.kind == HITCH)
    traits.bulk = _scaled(needs_all_room + 1.5 * (deliveries.kind == DROP))
    return traits


def _scaled(values: NDArray[Any]) -> NDArray[np.float64]:
    return np.asarray(values / (values.max() or 1), np.float64)
