"""The constraints that tie routes to one another. Both models use them as they stand."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ttcrp.problem import ContainerStock, RequestKind
from ttcrp.solver.bounds.drives import Flags, Ints
from ttcrp.solver.bounds.networks import NO_REQUEST
from ttcrp.solver.milp.events import Network
from ttcrp.solver.objective import Score


class Block(NamedTuple):
    """Rows that are sums over events. Each counts in one row at most: -1 stands for none.

    Only a block of one row has a weight on travel.
    """

    name: str
    row_of_event: Ints
    weight_of_event: Ints
    lower: float
    upper: list[int]
    travel_weight: int = 0

    def holds(self, events: Ints, travel: int) -> bool:
        sums = np.full(len(self.upper) + 1, self.travel_weight * travel)
        np.add.at(sums, self.row_of_event[events], self.weight_of_event[events])
        return bool(((self.lower <= sums[:-1]) & (sums[:-1] <= self.upper)).all())


class Cost(NamedTuple):
    """A weighted sum of the criteria, as a constant, a cost for each event, and one on travel."""

    constant: int
    of_event: Ints
    travel_weight: int


def cost_of(network: Network, weights: Score) -> Cost:
    pairs, events = network
    serves = _where_served(network, pairs.counted)
    constant = weights.unserved * int(pairs.counted.sum())
    of_event = weights.trucks * network.starts - weights.unserved * serves
    if pairs.by_cost and weights.travel:
        times_s, tariff = (events.earliest_s, events.service_s), pairs.tariff
        constant += weights.travel * int(tariff.unserved.sum())
        of_event += weights.travel * tariff.of_events(events.step, *times_s, network.starts)
        of_event -= weights.travel * _where_served(network, tariff.unserved)
    return Cost(constant, of_event, weights.travel)


def _where_served(network: Network, of_request: Ints | Flags) -> Ints:
    return np.where(network.served == NO_REQUEST, 0, np.append(of_request, 0)[network.served])


def equipment_blocks(network: Network, *, serve_all: bool = False) -> list[Block]:
    """No request, trailer, truck or empty is used more often than it exists."""
    pairs, events = network
    opened = np.where(events.step % 2 == 0, events.step // 2, -1)
    served = network.served
    trailers = _among(opened, pairs.first_trailer, pairs.first_truck)
    trucks = _among(opened, pairs.first_truck, pairs.count)
    ones = np.ones_like(served)
    blocks = [
        Block("request", served, ones, 1 if serve_all else -np.inf, [1] * pairs.first_trailer),
        Block("trailer", trailers, ones, -np.inf, [len(kind) for kind in pairs.trailer_kinds]),
        Block("trucks", trucks, ones, -np.inf, [len(kind) for kind in pairs.truck_kinds]),
    ]
    for name, by_line in (("stock", False), ("line", True)):
        pile_of_event, piles = scarce_piles(network, by_line=by_line)
        blocks += [Block(name, pile_of_event, ones, -np.inf, piles)] if piles else []
    return blocks


def balance_blocks(network: Network) -> list[Block]:
    """What every plan keeps, though a route that is priced on its own need not.

    As many trucks of a kind end as start, no more trailers come back than were taken or stood
    under a box, and both legs of an order are served or neither.
    """
    pairs, events = network
    pair, sign = events.step // 2, 2 * (events.step % 2) - 1
    trucks = _among(pair, pairs.first_truck, pairs.count)
    trailers = _among(pair, pairs.first_trailer, pairs.first_truck)
    first, second, _ = pairs.conditions.links
    link, side = np.full(2 * pairs.count, -1), np.ones(2 * pairs.count, dtype=np.int64)
    link[2 * first] = link[2 * second] = np.arange(len(first))
    side[2 * second] = -1
    return [
        Block("ends", trucks, sign, 0, [0] * len(pairs.truck_kinds)),
        Block("returns", trailers, sign, -np.inf, [int(stands) for stands in pairs.standing]),
        Block("link", link[events.step], side[events.step], 0, [0] * len(first)),
    ]


def limit_block(name: str, cost: Cost, *, lower: float = -np.inf, upper: int) -> Block:
    """Keeps a weighted sum of the criteria between two values."""
    row, limits = np.zeros_like(cost.of_event), (lower - cost.constant, [upper - cost.constant])
    return Block(name, row, cost.of_event, *limits, cost.travel_weight)


def scarce_piles(network: Network, *, by_line: bool = False) -> tuple[Ints, list[int]]:
    """The piles of like empties that could run out: which one each event takes from, and sizes.

    `by_line`, they are of one shipping line, and only requests that name it count.
    """
    pairs, events = network
    instance = pairs.instance
    pile_of_event = np.full(events.size, -1)
    if pairs.stock == ContainerStock.UNLIMITED:
        return pile_of_event, []
    boxes = {
        2 * pair: (request.size, request.line if by_line else None)
        for pair, request in enumerate(instance.requests)
        if request.kind == RequestKind.OUTBOUND_EMPTY and (request.line is not None or not by_line)
    }
    wanted = Counter(boxes.values())
    held = Counter(
        (instance.site_index[empty.depot], (empty.size, empty.line if by_line else None))
        for empty in instance.containers
    )
    scarce = [(site, box) for (site, box), count in held.items() if count < wanted[box]]
    piles = {pile: n for n, pile in enumerate(scarce)}
    takes = np.flatnonzero(np.isin(events.step, list(boxes)))
    places = zip(events.site[takes].tolist(), events.step[takes].tolist(), strict=True)
    pile_of_event[takes] = [piles.get((site, boxes[step]), -1) for site, step in places]
    return pile_of_event, [held[pile] for pile in scarce]


def _among(pair: Ints, first: int, past: int) -> Ints:
    return np.where((first <= pair) & (pair < past), pair - first, -1)
