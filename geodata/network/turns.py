"""The turns that a truck may make, as moves between states.

A node where the turn matters is split: it gets one state for each arc that arrives at it, and more
for those that arrive along a restriction's via ways. All other nodes stay single states, so the
graph hardly grows.

A single state cannot keep a truck from turning round. That only pays near a restriction, and seldom
there, so the nodes are split only where a search has been seen to do it: see `split_around`.
"""

from itertools import starmap
from typing import Final, NamedTuple

import numpy as np

from ttcrp.geodata.arrays import components, indexes, ranges
from ttcrp.geodata.earth import Flags, Ints
from ttcrp.geodata.network.edges import Arcs, RoadNetwork
from ttcrp.geodata.network.restrictions import Approach, Restrictions, exits_by_approach
from ttcrp.geodata.network.router import CHECKED, TURNS_ROUND, Marks
from ttcrp.geodata.roads.model import TurnRestriction

_SIDES: Final = ("left", "right")


class Moves(NamedTuple):
    """For each move from a state to a state, the arc that it drives, and its marks.

    `before` is the arc that led to it, or -1 where the node is not split.
    """

    tail: Ints
    head: Ints
    arc: Ints
    marks: Marks
    before: Ints


class Turns:
    """The rules of turning on `arcs`, which join `node_count` nodes."""

    def __init__(
        self, network: RoadNetwork, arcs: Arcs, node_count: int, restrictions: Restrictions
    ) -> None:
        self._network, self._arcs, self._at_node = network, arcs, restrictions.at_node
        self._exits = exits_by_approach(network, arcs, restrictions.through_ways)
        edges = network.edges
        self._is_mid_road = np.bincount(np.r_[edges.tail, edges.head], minlength=node_count) == 2
        self._is_turning_place = np.zeros(node_count, bool)
        self._is_turning_place[network.nodes_where(lambda kind: kind.is_turning_place)] = True
        is_restricted = np.zeros(node_count, bool)
        is_restricted[list(self._at_node)] = True
        is_restricted[arcs.head[[approach[-1] for approach in self._exits]]] = True
        self._is_split = self._up_to_junctions(is_restricted)

    def split(self, nodes: Flags) -> None:
        self._is_split |= nodes

    def split_around(self, nodes: Ints, reach: int) -> None:
        """Splits the nodes within `reach` edges of these."""
        is_near, (tail, head, *_) = np.zeros_like(self._is_split), self._network.edges
        is_near[nodes] = True
        for _ in range(reach):
            touching = np.flatnonzero(is_near[tail] | is_near[head])
            is_near[tail[touching]] = is_near[head[touching]] = True
        self.split(is_near)

    def moves(self) -> tuple[Moves, int]:
        """The moves, and the number of states. An unsplit node keeps its number as its state."""
        arcs, is_split, node_count = self._arcs, self._is_split, len(self._is_split)
        arriving = indexes(is_split[arcs.head])
        arriving = arriving[np.argsort(arcs.head[arriving], kind="stable")]
        head_state = arcs.head.copy()
        head_state[arriving] = node_count + np.arange(len(arriving))
        before, after, marks = self._allowed(*_pairs(arcs, arriving, indexes(is_split[arcs.tail])))
        turns = Moves(head_state[before], head_state[after], after, marks, before)
        turns, count = self._through_ways(turns, head_state, node_count + len(arriving))

        plain = indexes(~is_split[arcs.tail])
        is_free = self._is_turning_place[arcs.tail[plain]] | ~self._is_road(plain)
        marks, unknown = is_free * np.uint8(CHECKED), np.full_like(plain, -1)
        others = Moves(arcs.tail[plain], head_state[plain], plain, marks, unknown)
        return Moves._make(map(np.concatenate, zip(others, turns, strict=True))), count

    def _up_to_junctions(self, is_restricted: Flags) -> Flags:
        """The restricted nodes, and the nodes in mid-road between them and the next junctions."""
        if not is_restricted.any():
            return is_restricted
        is_either, (tail, head, *_) = is_restricted | self._is_mid_road, self._network.edges
        inside = is_either[tail] & is_either[head]
        stretch = components(len(is_either), tail[inside], head[inside])
        return np.isin(stretch, stretch[is_restricted])

    def _is_road(self, arc: Ints) -> Flags:
        link = self._arcs.link[arc]
        return np.asarray(np.maximum(link, ~link) < len(self._network.edges.tail))

    def _allowed(self, before: Ints, after: Ints) -> tuple[Ints, Ints, Marks]:
        """Those of these turns that nothing bans at their node, and their marks.

        A truck turns round freely at a turning place. As a last resort it does so at a junction, or
        where its road does not go on. A site can be entered from any side.
        """
        arcs, network, is_to_road = self._arcs, self._network, self._is_road(after)
        via, is_u_turn = arcs.head[before], (arcs.link[before] == ~arcs.link[after]) & is_to_road
        is_awkward = is_u_turn & ~self._is_turning_place[via]
        goes_on = np.isin(before, before[is_to_road & ~is_u_turn])
        is_banned = is_awkward & self._is_mid_road[via] & goes_on
        edge = np.minimum(arcs.edge[[before, after]], len(network.edges.line) - 1)
        from_way, to_way = network.roads.lines.way[network.edges.line[edge]]
        is_bound = is_to_road & self._is_road(before)
        bounds = zip(*(np.searchsorted(via, list(self._at_node), s) for s in _SIDES), strict=True)
        for rules, here in zip(self._at_node.values(), starmap(slice, bounds), strict=True):
            for rule in rules:
                banned = _banned(rule, from_way[here], to_way[here], is_u_turn[here])
                is_banned[here] |= banned & is_bound[here]
        marks = (CHECKED + TURNS_ROUND * is_awkward).astype(np.uint8)
        return before[~is_banned], after[~is_banned], marks[~is_banned]

    def _through_ways(self, turns: Moves, head_state: Ints, count: int) -> tuple[Moves, int]:
        """Adds a state for each approach of two arcs or more. `turns` are sorted by tail.

        A truck may be on the approaches of several restrictions at once. Its state is the longest,
        and the others are that one's endings.
        """
        if not self._exits:
            return turns, count
        longer = [approach for approach in self._exits if len(approach) > 1]
        state_of = {approach: count + number for number, approach in enumerate(longer)}
        arrival = head_state[[approach[-1] for approach in self._exits]]
        bounds = np.c_[tuple(np.searchsorted(turns.tail, arrival, side) for side in _SIDES)]
        is_road, is_kept, rows = self._is_road(turns.arc), np.ones(len(turns.arc), bool), []
        for approach, (start, end) in zip(self._exits, bounds.tolist(), strict=True):
            is_kept[start:end] &= len(approach) > 1
            rules = [rule for ending in _endings(approach) for rule in self._exits.get(ending, ())]
            for row in range(start, end):
                tail, head, arc, *rest = (int(column[row]) for column in turns)
                if not is_road[row] or all((arc in rule.arcs) == rule.is_only for rule in rules):
                    heads = (state_of[one] for one in _endings((*approach, arc)) if one in state_of)
                    rows.append((state_of.get(approach, tail), next(heads, head), arc, *rest))
        columns = zip(turns, np.array(rows, np.int64).reshape(-1, len(turns)).T, strict=True)
        merged = (np.r_[old[is_kept], new.astype(old.dtype)] for old, new in columns)
        return Moves(*merged), count + len(longer)


def _endings(approach: Approach) -> list[Approach]:
    """The longest first."""
    return [approach[start:] for start in range(len(approach))]


def _pairs(arcs: Arcs, arriving: Ints, leaving: Ints) -> tuple[Ints, Ints]:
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
