"""Turn restrictions, fitted to the arcs that they name."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ttcrp.geodata.network.edges import Arcs, RoadNetwork, road_arcs
from ttcrp.geodata.roads.model import TurnRestriction

Approach = tuple[int, ...]
"""Arcs that a truck has just driven, in order."""


class Restrictions(NamedTuple):
    """Those that apply, and how many more name open roads that do not meet as they say."""

    at_node: dict[int, list[TurnRestriction]]
    through_ways: list[TurnRestriction]
    ignored: int

    @property
    def applied(self) -> int:
        return sum(map(len, self.at_node.values())) + len(self.through_ways)


class Exits(NamedTuple):
    """What a restriction says of the next arc: that it is one of `arcs`, or none of them."""

    arcs: set[int]
    is_only: bool


def binding_restrictions(network: RoadNetwork) -> Restrictions:
    roads, arcs = network.roads, road_arcs(network)
    vias = network.nodes([rule.via_node or 0 for rule in roads.restrictions])
    way = roads.lines.way[network.edges.line[arcs.edge]]
    arriving, leaving = (
        set(zip(node[at_via].tolist(), way[at_via].tolist(), strict=True))
        for node in (arcs.head, arcs.tail)
        for at_via in [np.isin(node, vias)]
    )
    named = [way for rule in roads.restrictions for way in _ways(rule)]
    known = set(roads.lines.way[np.isin(roads.lines.way, named)].tolist())
    tracer = _Tracer(network, arcs, [rule for rule in roads.restrictions if rule.via_ways])
    at_node, through_ways, ignored = defaultdict(list), [], 0
    for rule, via in zip(roads.restrictions, vias.tolist(), strict=True):
        is_entered = any((via, way) in arriving for way in rule.from_ways)
        if is_entered and any((via, way) in leaving for way in rule.to_ways):
            at_node[via].append(rule)
        elif rule.via_ways and any(tracer.approaches(rule)):
            through_ways.append(rule)
        elif known.intersection(rule.from_ways) and known.intersection(rule.to_ways):
            ignored += known.issuperset(rule.via_ways)
    return Restrictions(dict(at_node), through_ways, ignored)


def exits_by_approach(
    network: RoadNetwork, arcs: Arcs, rules: Sequence[TurnRestriction]
) -> Mapping[Approach, list[Exits]]:
    """Every beginning of a drive along a restriction's ways, and what may follow it.

    A "no_" rule bans its last turn. An "only_" rule bans every turn off its ways.
    """
    tracer = _Tracer(network, arcs, rules)
    result: dict[Approach, list[Exits]] = defaultdict(list)
    for rule in rules:
        is_only = rule.rule.startswith("only_")
        named: dict[Approach, set[int]] = defaultdict(set)
        for approach, last_arcs in tracer.approaches(rule):
            named[approach].update(last_arcs)
            for length in range(1, len(approach)):
                named[approach[:length]].update([approach[length]] if is_only else [])
        for approach, next_arcs in named.items():
            result[approach].append(Exits(next_arcs, is_only))
    return dict(result)


class _Arc(NamedTuple):
    number: int
    head: int
    edge: int
    way: int


class _Tracer:
    """The arcs of the ways that some restrictions name."""

    def __init__(self, network: RoadNetwork, arcs: Arcs, rules: Sequence[TurnRestriction]) -> None:
        self._of_way: dict[int, list[_Arc]] = defaultdict(list)
        self._leaving: dict[int, list[_Arc]] = defaultdict(list)
        if not rules:
            return
        edge_way, edge = network.roads.lines.way[network.edges.line], arcs.edge
        is_named = np.isin(edge_way, [way for rule in rules for way in _ways(rule)])
        numbers = np.flatnonzero(np.isin(edge, np.flatnonzero(is_named)))
        columns = (numbers, arcs.head[numbers], edge[numbers], edge_way[edge[numbers]])
        for tail, *facts in np.c_[arcs.tail[numbers], *columns].tolist():
            arc = _Arc(*facts)
            self._of_way[arc.way].append(arc)
            self._leaving[tail].append(arc)

    def approaches(self, rule: TurnRestriction) -> Iterator[tuple[Approach, list[int]]]:
        """Each drive from a "from" way over all "via" ways, and its arcs onto the "to" way.

        Mappers list the via ways in any order, so the roads decide it.
        """
        via = set(rule.via_ways)
        for start in (arc for way in rule.from_ways for arc in self._of_way[way]):
            drives, driven = [[start]], {start.edge}
            while drives:
                drive = drives.pop()
                onward = self._leaving[drive[-1].head]
                last_arcs = [arc.number for arc in onward if arc.way in rule.to_ways]
                if last_arcs and {arc.way for arc in drive[1:]} == via:
                    yield tuple(arc.number for arc in drive), last_arcs
                    continue
                for arc in onward:
                    if arc.way in via and arc.edge not in driven:
                        driven.add(arc.edge)
                        drives.append([*drive, arc])


def _ways(rule: TurnRestriction) -> tuple[int, ...]:
    return rule.from_ways + rule.via_ways + rule.to_ways
