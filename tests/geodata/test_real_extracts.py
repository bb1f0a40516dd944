"""Real extracts against networkx, on a graph with a state for every step of every road.

The two share the meaning of tags, which has tests of its own, and nothing else.
"""

import random
from collections import defaultdict
from itertools import pairwise, product

import networkx as nx
import osmium
import pytest
from pyproj import Geod

from ttcrp.geodata import build_region
from ttcrp.geodata.profile import read_profile
from ttcrp.geodata.roads.tags import Access, Snap, barrier_access, road_kind, turn_rule
from ttcrp.problem import Site, SiteKind

EARTH = Geod(ellps="WGS84")
PROFILE = read_profile()
SITES = 12


class Oracle:
    def __init__(self, path):
        self.position, self.barriers, self.rules = {}, {}, defaultdict(list)
        self.leaving, self.arms = defaultdict(list), defaultdict(list)
        wanted = osmium.filter.KeyFilter("highway", "barrier", "restriction", "restriction:hgv")
        for item in osmium.FileProcessor(path).with_locations().with_filter(wanted):
            if item.is_way() and item.tags.get("highway") in PROFILE.road_classes:
                self.add_way(item, road_kind(dict(item.tags), PROFILE))
            elif item.is_node() and "barrier" in item.tags:
                self.barriers[item.id] = barrier_access(dict(item.tags), PROFILE)
            elif item.is_relation() and (rule := turn_rule(dict(item.tags), PROFILE)):
                role = {(member.role, member.type): member.ref for member in item.members}
                key = role.get(("via", "n")), role.get(("from", "w"))
                self.rules[key].append((rule, role.get(("to", "w"))))

    def add_way(self, way, kind):
        nodes = [(node.ref, node.location) for node in way.nodes] if kind else []
        for (tail, start), (head, end) in pairwise(nodes):
            if start.valid() and end.valid():
                self.position |= {tail: (start.lon, start.lat), head: (end.lon, end.lat)}
                self.arms[tail].append(kind)
                self.arms[head].append(kind)
                for one, other, is_open in (tail, head, kind.forward), (head, tail, kind.backward):
                    if is_open:
                        self.leaving[one].append(((one, other, way.id), kind.site_only))

    def may_turn(self, before, after, sites):
        (came_from, via, from_way), (_, going_to, to_way) = before, after
        is_u_turn = came_from == going_to and from_way == to_way
        if self.barriers.get(via) is Access.CLOSED:
            return is_u_turn
        public_arms = sum(not kind.site_only for kind in self.arms[via])
        if self.barriers.get(via) is Access.SITE_ONLY and public_arms > 1:
            return False
        ways_on = {step[2] for step, _ in self.leaving[via]}
        for rule, named in self.rules.get((via, from_way), ()):
            if named in ways_on and (to_way == named) == rule.startswith("no_"):
                return False
        return not is_u_turn or len(self.arms[via]) != 2 or via in sites

    def public_graph(self, sites=()):
        public = defaultdict(list)
        for node, steps in self.leaving.items():
            public[node] = [step for step, is_site_only in steps if not is_site_only]
        graph = nx.DiGraph()
        for before in [step for steps in public.values() for step in steps]:
            for after in public[before[1]]:
                if self.may_turn(before, after, sites):
                    graph.add_edge(before, after, weight=self.length_m(after))
            if before[0] in sites:
                graph.add_edge(("from", before[0]), before, weight=self.length_m(before))
            if before[1] in sites:
                graph.add_edge(before, ("to", before[1]), weight=0)
        return graph

    def length_m(self, step):
        return EARTH.inv(*self.position[step[0]], *self.position[step[1]])[2]

    def ordinary_nodes(self):
        core = max(nx.strongly_connected_components(self.public_graph()), key=len)
        return sorted(
            node
            for node in {step[0] for step in core} - self.barriers.keys()
            if [(kind.snap, kind.site_only) for kind in self.arms[node]]
            == [(Snap.FREELY, False)] * 2
        )


@pytest.mark.parametrize(
    ("file", "clipped", "restricted"),
    [
        ("cau_giay.osm", False, False),
        ("hoan_kiem.osm", False, False),
        ("monaco.osm.pbf", False, True),
        ("helsinki.osm.pbf", True, True),
    ],
)
def test_distances_and_paths_agree_with_networkx(outside_data, file, clipped, restricted):
    oracle = Oracle(outside_data / "osm" / file)
    nodes = random.Random(0).sample(oracle.ordinary_nodes(), SITES)
    sites = [
        Site(id=str(node), kind=SiteKind.PORT, lon=lon, lat=lat)
        for node, (lon, lat) in zip(nodes, map(oracle.position.get, nodes), strict=True)
    ]
    region = build_region(sites, outside_data / "osm" / file)

    graph = oracle.public_graph(set(nodes))
    for origin, row in zip(nodes, region.distance_m, strict=True):
        length_m = nx.single_source_dijkstra_path_length(graph, ("from", origin))
        expected = [0 if node == origin else length_m["to", node] + 0.5 for node in nodes]
        assert row == pytest.approx(expected, abs=0.55)
    for site, metres in zip(sites, region.distance_m[0], strict=True):
        lon, lat = zip(*region.path(sites[0].id, site.id), strict=True)
        assert EARTH.line_length(lon, lat) == pytest.approx(metres, abs=3)
    for matrix in (region.distance_m, region.duration_s):
        triples = product(range(SITES), repeat=3)
        assert all(matrix[a][c] <= matrix[a][b] + matrix[b][c] for a, b, c in triples)
    counts = region.provenance["counts"]
    assert counts["ways_clipped"] > 0 or not clipped
    assert (counts["turn_restrictions_applied"] > 0) == restricted
