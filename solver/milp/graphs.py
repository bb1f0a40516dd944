"""The network as the labelling searches see it: backwards for pricing, forwards for listing."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.bounds.drives import Ints
from ttcrp.solver.milp.event_network import Arcs, EventNetwork, soonest_s
from ttcrp.solver.milp.events import NO_BOX, NO_TRAILER_LOAD
from ttcrp.solver.milp.labels import ANY_TRAILER, EDGE, NODE, SAME_TRAILER, LabellingGraph
from ttcrp.solver.milp.shared_rows import scarce_piles

Records = NDArray[Any]

_BITS = 62


def fits_in_bits(network: EventNetwork) -> bool:
    """Whether a label's two words can hold all requests and trailers, and all scarce empties."""
    return max(network.pairs.first_truck, sum(scarce_piles(network)[1])) <= _BITS


def forward_graph(network: EventNetwork, truck_pair: int) -> LabellingGraph:
    """Its routes keep every rule."""
    pairs, events, arcs = network
    nodes = _nodes(network, backwards=False)
    pair = events.step // 2
    opens = (events.step % 2 == 0) & (pair < pairs.first_truck)
    nodes["claims"][opens] = 1 << pair[opens]
    pile_of_event, piles = scarce_piles(network)
    below = (1 << np.cumsum([0, *piles])) - 1
    nodes["pile"] = np.append(np.diff(below), 0)[pile_of_event]
    drops = (pair < pairs.first_trailer) & (events.load_after == NO_TRAILER_LOAD)
    nodes["trailer_after"][drops] = ANY_TRAILER
    return _graph(network, nodes, arcs, truck_pair, first_step=2 * truck_pair)


def backward_graph(network: EventNetwork, truck_pair: int) -> LabellingGraph:
    """Time is negated. Its routes may use a trailer or an empty twice, which only relaxes."""
    pairs, events, arcs = network
    nodes = _nodes(network, backwards=True)
    delivers = (events.step % 2 == 1) & (events.step < 2 * pairs.first_trailer)
    nodes["claims"][delivers] = 1 << events.step[delivers] // 2
    return _graph(network, nodes, arcs.backwards(), truck_pair, first_step=2 * truck_pair + 1)


def backward_reach_by_s(network: EventNetwork) -> Ints:
    """By event and request: the last negated time from which the delivery can still be reached."""
    pairs, events, arcs = network
    reach_by_s = np.empty((events.size, pairs.first_trailer), dtype=np.int64)
    for pair in range(pairs.first_trailer):
        delivers = events.step == 2 * pair + 1
        reach_by_s[:, pair] = -soonest_s(delivers, events.earliest_s, events.latest_s, arcs)
    return reach_by_s


def _nodes(network: EventNetwork, *, backwards: bool) -> Records:
    pairs, events, _ = network
    nodes = np.zeros(events.size, dtype=NODE)
    nodes["opens_s"] = -events.latest_s if backwards else events.earliest_s
    nodes["closes_s"] = -events.earliest_s if backwards else events.latest_s
    pair = events.step // 2
    for box in (np.where(pair < pairs.first_trailer, pair, NO_BOX), events.other_box):
        nodes["aboard"][box != NO_BOX] |= 1 << box[box != NO_BOX]
    trailer = pair - pairs.first_trailer + 1
    is_trailer = (pair >= pairs.first_trailer) & (pair < pairs.first_truck)
    met_first = events.step % 2 == backwards
    nodes["trailer_needed"] = np.where(is_trailer & ~met_first, trailer, ANY_TRAILER)
    nodes["trailer_after"] = np.where(is_trailer, trailer * met_first, SAME_TRAILER)
    return nodes


def _graph(
    network: EventNetwork, nodes: Records, arcs: Arcs, truck_pair: int, *, first_step: int
) -> LabellingGraph:
    pairs, events, _ = network
    pair = events.step[arcs.head] // 2
    kept = np.flatnonzero((pair < pairs.first_truck) | (pair == truck_pair))
    kept = kept[np.argsort(arcs.tail[kept], kind="stable")]
    edges = np.empty(len(kept), dtype=EDGE)
    edges["arc"] = kept
    tail, edges["to"], edges["gap_s"], edges["travel"] = arcs.select(kept)
    nodes["first_edge"] = np.searchsorted(tail, np.arange(events.size))
    nodes["past_edge"] = np.searchsorted(tail, np.arange(events.size), side="right")
    return LabellingGraph(nodes, edges, np.flatnonzero(events.step == first_step))
