"""The constraints that tie routes to one another. Both models use them as they stand."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ttcrp.problem import ContainerStock, RequestKind
from ttcrp.solver.bounds.drives import Ints
from ttcrp.solver.milp.event_network import EventNetwork
from ttcrp.solver.objective import Score


class Block(NamedTuple):
    """Rows that are sums over arcs. Each arc counts in one row at most: -1 stands for none."""

    name: str
    row_of_arc: Ints
    weight_of_arc: Ints
    lower: float
    upper: list[int]

    def sums(self, arcs: Ints) -> Ints:
        sums = np.zeros(len(self.upper) + 1, dtype=np.int64)
        np.add.at(sums, self.row_of_arc[arcs], self.weight_of_arc[arcs])
        return sums[:-1]

    def holds(self, arcs: Ints) -> bool:
        sums = self.sums(arcs)
        return bool(((self.lower <= sums) & (sums <= self.upper)).all())


class Cost(NamedTuple):
    """A weighted sum of the criteria, as a constant and a cost for each arc."""

    constant: int
    of_arc: Ints
    travel_weight: int


def cost_of(network: EventNetwork, weights: Score) -> Cost:
    of_arc = (
        weights.travel * network.arcs.travel
        + weights.trucks * network.starts
        - weights.unserved * network.pickups
    )
    return Cost(weights.unserved * network.pairs.first_trailer, of_arc, weights.travel)


def equipment_blocks(network: EventNetwork, *, serve_all: bool = False) -> list[Block]:
    """No request, trailer, truck or empty is used more often than it exists."""
    pairs = network.pairs
    opened = np.where(network.head_step % 2 == 0, network.head_step // 2, -1)
    trailers = (opened - pairs.first_trailer).clip(min=-1)
    kinds = np.where(network.starts, network.tail_step // 2 - pairs.first_truck, -1)
    pile_of_event, piles = scarce_piles(network)
    served = np.where(network.pickups, opened, -1)
    ones = np.ones_like(served)
    return [
        Block("request", served, ones, 1 if serve_all else -np.inf, [1] * pairs.first_trailer),
        Block("trailer", trailers, ones, -np.inf, [1] * len(pairs.instance.trailers)),
        Block("trucks", kinds, ones, -np.inf, [len(kind) for kind in pairs.truck_kinds]),
        Block("stock", pile_of_event[network.arcs.head], ones, -np.inf, piles),
    ]


def limit_block(name: str, cost: Cost, *, lower: float = -np.inf, upper: int) -> Block:
    """Keeps a weighted sum of the criteria between two values."""
    row = np.zeros_like(cost.of_arc)
    return Block(name, row, cost.of_arc, lower - cost.constant, [upper - cost.constant])


def scarce_piles(network: EventNetwork) -> tuple[Ints, list[int]]:
    """The piles of like empties that could run out: which one each event takes from, and sizes."""
    pairs, events, _ = network
    instance = pairs.instance
    pile_of_event = np.full(events.size, -1)
    piles: list[int] = []
    if pairs.stock == ContainerStock.UNLIMITED:
        return pile_of_event, piles
    for (depot, size), held in Counter((c.depot, c.size) for c in instance.containers).items():
        pickups = [
            2 * pair
            for pair, request in enumerate(instance.requests)
            if request.kind == RequestKind.OUTBOUND_EMPTY and request.size == size
        ]
        if held < len(pickups):
            at_depot = events.site == instance.site_index[depot]
            pile_of_event[at_depot & np.isin(events.step, pickups)] = len(piles)
            piles.append(held)
    return pile_of_event, piles
