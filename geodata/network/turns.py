"""Turn restrictions, by giving a restricted junction one state for each way of arriving at it.

All other nodes stay single states, so the graph hardly grows. A truck may turn round at a junction,
a dead end or a site, but not in mid-road. Turning round can only pay next to a restriction, so
only there are the nodes in mid-road split as well.
"""

from collections import defaultdict
from itertools import starmap
from typing import Final, NamedTuple

import numpy as np

from ttcrp.geodata.arrays import components, indexes, ranges
from ttcrp.geodata.earth import Flags, Ints
from ttcrp.geodata.network.edges import RoadNetwork
from ttcrp.geodata.roads.model import TurnRestriction

_SIDES: Final = ("left", "right")


class Arcs(NamedTuple):
    """Edges as driven: `link` is an edge's index, or `~index` against its direction.

    Indexes past the network's own edges are the sites' access legs.
    """

    tail: Ints
    head: Ints
    link: Ints

    @property
    def edge(self) -> Ints:
        return np.maximum(self.link, ~self.link)


class States(NamedTuple):
    """For each move from a state to a state, the arc that it drives."""

    count: int  # type: ignore[assignment]
    tail: Ints
    head: Ints
    arc: Ints


def road_arcs(network: RoadNetwork) -> Arcs:
    edges = network.edges
    forward, backward = (indexes(network.column(name)) for name in ("forward", "backward"))
    return Arcs(
        np.r_[edges.tail[forward], edges.head[backward]],
        np.r_[edges.head[forward], edges.tail[backward]],
        np.r_[forward, ~backward],
    )


def binding_restrictions(network: RoadNetwork) -> tuple[dict[int, list[TurnRestriction]], int]:
    """The restrictions at each node, and how many on these roads cannot be applied.

    Those are the ones through ways, and those whose ways do not meet as they say.
    """
    roads, arcs = network.roads, road_arcs(network)
    vias = network.nodes([rule.via_node or 0 for rule in roads.restrictions])
    way = roads.lines.way[network.edges.line[arcs.edge]]
    arriving, leaving = (
        set(zip(node[at_via].tolist(), way[at_via].tolist(), strict=True))
        for node in (arcs.head, arcs.tail)
        for at_via in [np.isin(node, vias)]
    )
    named = [way for rule in roads.restrictions for way in rule.from_ways + rule.to_ways]
    known = set(roads.lines.way[np.isin(roads.lines.way, named)].tolist())
    at_node, ignored = defaultdict(list), 0
    for rule, via in zip(roads.restrictions, vias.tolist(), strict=True):
        is_entered = any((via, way) in arriving for way in rule.from_ways)
        if is_entered and any((via, way) in leaving for way in rule.to_ways):
            at_node[via].append(rule)
        elif known.intersection(rule.from_ways) and known.intersection(rule.to_ways):
            ignored += 1
    return dict(at_node), ignored


def expand(
    network: RoadNetwork, arcs: Arcs, node_count: int, rules: dict[int, list[TurnRestriction]]
) -> States:
    """The moves that the rules allow. A node that is not split keeps its number as its state."""
    edges = network.edges
    is_restricted = np.isin(np.arange(node_count), list(rules))
    is_mid_road = np.bincount(np.r_[edges.tail, edges.head], minlength=node_count) == 2
    is_split = _reached_from(is_restricted, is_mid_road, network)

    arriving = indexes(is_split[arcs.head])
    arriving = arriving[np.argsort(arcs.head[arriving], kind="stable")]
    head_state = arcs.head.copy()
    head_state[arriving] = node_count + np.arange(len(arriving))
    before, after = _turns(arcs, arriving, indexes(is_split[arcs.tail]))

    via, is_u_turn = arcs.head[before], arcs.link[before] == ~arcs.link[after]
    is_banned = is_u_turn & is_mid_road[via]
    way = np.r_[network.roads.lines.way[edges.line], 0]  # the last stands for the access legs
    from_edge, to_edge = np.minimum(arcs.edge[[before, after]], len(edges.line))
    from_way, to_way, is_to_road = way[from_edge], way[to_edge], to_edge < len(edges.line)
    bounds = zip(*(np.searchsorted(via, list(rules), side) for side in _SIDES), strict=True)
    for restrictions, here in zip(rules.values(), starmap(slice, bounds), strict=True):
        for rule in restrictions:
            banned = _banned(rule, from_way[here], to_way[here], is_u_turn[here])
            is_banned[here] |= banned & is_to_road[here]

    plain = indexes(~is_split[arcs.tail])
    arc = np.r_[plain, after[~is_banned]]
    tail = np.r_[arcs.tail[plain], head_state[before[~is_banned]]]
    return States(node_count + len(arriving), tail, head_state[arc], arc)


def _reached_from(is_restricted: Flags, is_mid_road: Flags, network: RoadNetwork) -> Flags:
    """The restricted nodes, and the nodes in mid-road between them and the next junctions."""
    if not is_restricted.any():
        return is_restricted
    is_either, (tail, head, *_) = is_restricted | is_mid_road, network.edges
    inside = is_either[tail] & is_either[head]
    stretch = components(len(is_either), tail[inside], head[inside])
    return np.isin(stretch, stretch[is_restricted])


def _turns(arcs: Arcs, arriving: Ints, leaving: Ints) -> tuple[Ints, Ints]:
    """Each arriving arc, paired with each arc that leaves its head."""
    leaving = leaving[np.argsort(arcs.tail[leaving], kind="stable")]
    first, last = (
        np.searchsorted(arcs.tail[leaving], arcs.head[arriving] + step) for step in (0, 1)
    )
    return np.repeat(arriving, last - first), leaving[ranges(first, last - first)]


def _banned(rule: TurnRestriction, from_way: Ints, to_way: Ints, is_u_turn: Flags) -> Flags:
    # Where a way runs through the junction, staying on it is either going on or turning round.
    fits_its_way = (from_way != to_way) | (is_u_turn == rule.rule.endswith("u_turn"))
    is_named = _among(to_way, rule.to_ways) & fits_its_way
    is_barred = is_named if rule.rule.startswith("no_") else ~is_named
    return np.asarray(_among(from_way, rule.from_ways) & is_barred)


def _among(ways: Ints, named: tuple[int, ...]) -> Flags:
    return np.asarray((ways[:, None] == named).any(axis=1))
