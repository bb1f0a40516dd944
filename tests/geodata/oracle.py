"""A plain search with a state for every step of every road, and for the ways driven before it.

It shares the meaning of tags with the product, which has tests of its own, and nothing else. It
keeps to public roads.
"""

import heapq
import math
from collections import defaultdict
from itertools import pairwise

import networkx as nx
import osmium
from pyproj import Geod

from ttcrp.geodata.rules.access import Access
from ttcrp.geodata.rules.conditions import ConditionalTags
from ttcrp.geodata.rules.profile import read_profile
from ttcrp.geodata.rules.tags import NodeKind, Snap, node_kind, road_kind, turn_rules

EARTH = Geod(ellps="WGS84")
PROFILE = read_profile()


class Oracle:
    def __init__(self, path):
        self.position, self.nodes = {}, defaultdict(NodeKind)
        self.leaving, self.arms = defaultdict(list), defaultdict(list)
        self.node_rules, self.way_rules = defaultdict(list), []
        tagged = osmium.filter.EmptyTagFilter()
        for item in osmium.FileProcessor(path).with_locations().with_filter(tagged):
            if item.is_way() and "highway" in item.tags:
                self.add_way(item, road_kind(dict(item.tags), PROFILE))
            elif item.is_node():
                self.nodes[item.id] = node_kind(dict(item.tags), PROFILE)
            elif item.is_relation():
                self.add_restriction(item)

    def add_way(self, way, kind):
        nodes = [(node.ref, node.location) for node in way.nodes] if kind.is_open else []
        for (tail, start), (head, end) in pairwise(nodes):
            if start.valid() and end.valid():
                self.position |= {tail: (start.lon, start.lat), head: (end.lon, end.lat)}
                self.arms[tail].append(kind)
                self.arms[head].append(kind)
                length_m = EARTH.inv(start.lon, start.lat, end.lon, end.lat)[2]
                if kind.forward:
                    self.leaving[tail].append((head, way.id, length_m, kind.site_only_forward))
                if kind.backward:
                    self.leaving[head].append((tail, way.id, length_m, kind.site_only_backward))

    def add_restriction(self, relation):
        role = {(member.role, member.type): member.ref for member in relation.members}
        via = [one.ref for one in relation.members if (one.role, one.type) == ("via", "w")]
        start, end = role.get(("from", "w")), role.get(("to", "w"))
        for rule in turn_rules(ConditionalTags(dict(relation.tags), PROFILE)):
            if via:
                self.way_rules.append((rule, (start, *via, end)))
            else:
                self.node_rules[role.get(("via", "n")), start].append((rule, end))

    def steps(self, came_from, via, ways):
        """Each legal next node and way, whether it is an awkward turn round, and its length."""
        node, exits = self.nodes[via], self.leaving[via]
        ways_on = {way for _, way, _, _ in exits}
        is_gate = (
            node.access is Access.SITE_ONLY and sum(not k.site_only for k in self.arms[via]) > 1
        )
        for going_to, way, length_m, is_site_only in exits:
            is_u_turn = going_to == came_from and way == ways[-1]
            is_awkward = is_u_turn and not node.is_turning_place
            is_shut = node.access is Access.CLOSED
            is_mid_road = len(self.arms[via]) == len(exits) == 2 and not is_shut
            if (
                is_site_only
                or is_gate
                or (is_shut and not is_u_turn)
                or (is_awkward and is_mid_road)
            ):
                continue
            if not any(
                named in ways_on and (way == named) == rule.startswith("no_")
                for rule, named in self.node_rules.get((via, ways[-1]), ())
            ) and not self.breaks_a_way_rule(ways, way, ways_on):
                yield going_to, way, is_awkward, length_m

    def breaks_a_way_rule(self, ways, way, ways_on):
        for rule, named in self.way_rules:
            for done in range(1, len(named)):
                if ways[-done:] == named[:done] and named[done] in ways_on:
                    if rule.startswith("only_") and way != named[done]:
                        return True
                    if rule.startswith("no_") and done == len(named) - 1 and way == named[done]:
                        return True
        return False

    def remembered(self, ways, way, is_u_turn):
        """The last ways, as far back as some restriction could care."""
        ways = (way,) if is_u_turn else ways if way == ways[-1] else (*ways, way)
        while len(ways) > 1 and not any(ways == named[: len(ways)] for _, named in self.way_rules):
            ways = ways[1:]
        return ways

    def search(self, origin):
        """For each node, the fewest awkward turns, and then the least metres."""
        queue, done, best = (
            [((0, 0.0), 0, origin, (0,))],
            set(),
            defaultdict(lambda: (math.inf,) * 2),
        )
        while queue:
            (turns, metres), *state = heapq.heappop(queue)
            if (state := tuple(state)) not in done:
                done.add(state)
                came_from, node, ways = state
                best.setdefault(node, (turns, metres))
                for going_to, way, is_awkward, length_m in self.steps(*state):
                    cost = (turns + is_awkward, metres + length_m)
                    history = self.remembered(ways, way, going_to == came_from)
                    heapq.heappush(queue, (cost, node, going_to, history))
        return best

    def ordinary_nodes(self):
        """Those in mid-road on the largest part in which all steps reach one another."""
        graph = nx.DiGraph(
            ((tail, head, way), (head, going_to, next_way))
            for tail, exits in list(self.leaving.items())
            for head, way, _, is_site_only in exits
            if not is_site_only
            for going_to, next_way, _, _ in self.steps(tail, head, (way,))
        )
        core = max(nx.strongly_connected_components(graph), key=len)
        return sorted(
            node
            for node in {step[0] for step in core}
            if self.nodes[node] == NodeKind()
            and not any((node, way) in self.node_rules for _, way, _, _ in self.leaving[node])
            and [(k.snap, k.site_only) for k in self.arms[node]] == [(Snap.FREELY, False)] * 2
        )
