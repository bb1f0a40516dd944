"""Chooses the finest network that fits the budget."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ttcrp.problem import Instance
from ttcrp.solver.bounds.depots import Sites
from ttcrp.solver.bounds.drives import NEVER_S, Flags, Ints
from ttcrp.solver.bounds.flow.boxes import Boxes, boxes_and_actions
from ttcrp.solver.bounds.flow.legs import Legs
from ttcrp.solver.bounds.flow.load_graph import LoadGraph, load_graph
from ttcrp.solver.bounds.flow.time_space import TimeSpace, expand
from ttcrp.solver.bounds.networks import TooLargeError
from ttcrp.solver.bounds.tasks import Tasks

MAX_ARCS = 16_000_000
ARCS_PER_REQUEST = 25_000
# Steps of time, against the mean time from the start of a pickup to the end of its delivery.
MOST_STEPS_PER_CARRY = 40
FEWEST_STEPS_PER_CARRY = 6

_MAX_STATIC_ARCS = 2_000_000
_SHORTENING = 0.8


class Relaxation(NamedTuple):
    """Each truck is `paths_per_truck` paths, and `demand` paths serve each of `requests`."""

    network: TimeSpace
    requests: Ints
    demand: Ints
    paths_per_truck: int


class Relaxer:
    """Leaving requests out only relaxes, since all legs are shortest paths."""

    def __init__(
        self, instance: Instance, ends: list[tuple[Sites, Sites]], tasks: Tasks, legs: Legs
    ) -> None:
        self._instance, self._ends, self._tasks, self._legs = instance, ends, tasks, legs

    def finest(self) -> Relaxation | None:
        """Whole trucks if they fit. A request whose pickup has no deadline is left out."""
        tasks = self._tasks
        chosen = np.flatnonzero(tasks.servable & (tasks.pickup.latest_s < NEVER_S // 2))
        if len(chosen) and tasks.trailer_units <= 2:
            with suppress(TooLargeError):
                return self._relax(chosen, whole_trucks=True)
        while len(chosen):
            with suppress(TooLargeError):
                return self._relax(chosen, whole_trucks=False)
            chosen = chosen[1::2]
        return None

    def _relax(self, chosen: Ints, *, whole_trucks: bool) -> Relaxation:
        tasks = self._tasks.select(chosen)
        carry_s = int(tasks.carry_s.mean())
        graph = self._graph(chosen, whole_trucks, carry_s)
        step_s = _step_s(graph, len(chosen), carry_s)
        if whole_trucks and step_s > 1 + carry_s // FEWEST_STEPS_PER_CARRY:
            raise TooLargeError
        # A box that could go on and off within one step would let a path run in a circle.
        is_slow = tasks.carry_s - tasks.delivery.service_s >= step_s
        if not is_slow.any():
            raise TooLargeError
        if not is_slow.all():
            chosen, tasks = chosen[is_slow], tasks.select(is_slow)
            graph = self._graph(chosen, whole_trucks, carry_s)
        at_once = 4 if whole_trucks else 2
        network = expand(graph, self._legs, requests=len(chosen), step_s=step_s, at_once=at_once)
        if whole_trucks:
            return Relaxation(network, chosen, np.ones_like(chosen), 1)
        return Relaxation(network, chosen, tasks.units, tasks.trailer_units)

    def _graph(self, chosen: Ints, whole_trucks: bool, carry_s: int) -> LoadGraph:
        requests = [self._instance.requests[n] for n in chosen]
        tasks, ends = self._tasks.select(chosen), [self._ends[n] for n in chosen]
        boxes, actions = boxes_and_actions(requests, ends, tasks)
        # Once all is picked up and may be delivered, no more than two deliveries remain.
        last_s = max(tasks.pickup.latest_s.max(), tasks.delivery.earliest_s.max())
        sites = np.unique(actions.site)
        drives_s = self._legs.time_s[0][np.ix_(sites, sites)]
        last_s += 2 * (actions.service_s.max() + drives_s[drives_s < NEVER_S].max())
        return load_graph(
            boxes,
            actions._replace(latest_s=actions.latest_s.clip(max=last_s)),
            self._legs,
            self._shares(boxes) if whole_trucks else None,
            grain_s=1 + carry_s // FEWEST_STEPS_PER_CARRY,
            at_most=_MAX_STATIC_ARCS,
        )

    def _shares(self, boxes: Boxes) -> Flags:
        units, weight_kg, is_pool = boxes
        shares = self._tasks.fit(units[:, None] + units, weight_kg[:, None] + weight_kg)
        np.fill_diagonal(shares, shares.diagonal() & is_pool)
        return shares


def _step_s(graph: LoadGraph, requests: int, carry_s: int) -> int:
    arcs = min(ARCS_PER_REQUEST * requests, MAX_ARCS)
    step_s = 1 + max(graph.span_s // arcs, carry_s // MOST_STEPS_PER_CARRY)
    # A step that no drive falls short of spares the copies of each state.
    shortest_s = int(graph.gap_s.min(initial=step_s))
    return shortest_s if shortest_s >= _SHORTENING * step_s else step_s
