import re

import networkx as nx
import osmnx
import pytest

from tests.geodata.towns import about, lon_lat, sites_at
from ttcrp.geodata import build_region
from ttcrp.problem import InputError

SITES = sites_at((0, 0), (1200, 0), (500, 420))


def plain_graph(kind):
    graph = kind()
    for name, point in {"west": (0, 0), "east": (1200, 0)}.items():
        graph.add_node(name, **dict(zip("xy", lon_lat(*point), strict=True)))
    return graph


@pytest.mark.parametrize("simplify", [True, False])
@pytest.mark.parametrize("crs", [4326, 32640])
def test_an_osmnx_graph_gives_the_distances_of_its_source(
    town, tmp_path, monkeypatch, simplify, crs
):
    monkeypatch.setattr(osmnx.settings, "useful_tags_way", ["highway", "oneway", "maxweight"])
    path = town.short_cut(oneway="yes", maxweight="44").write()
    graph = osmnx.project_graph(osmnx.graph_from_xml(path, simplify=simplify), to_crs=crs)
    osmnx.save_graphml(graph, tmp_path / "a.graphml")
    from_file, from_graph = (
        build_region(SITES, roads) for roads in (tmp_path / "a.graphml", graph)
    )
    assert from_file.distance_m == from_graph.distance_m
    for row, expected in zip(
        from_file.distance_m, build_region(SITES, path).distance_m, strict=True
    ):
        assert row == pytest.approx(expected, rel=0.005)  # osmnx measures on a sphere


def test_the_strictest_of_a_merged_edges_values_counts():
    graph = plain_graph(nx.MultiGraph)
    graph.add_edge("west", "east", length=1300, highway=["primary", "footway"])
    graph.add_edge("west", "east", length=1400, highway="['primary', 'service']")
    graph.add_edge("west", "east", length=1500, maxheight=["5", "3"])
    graph.add_edge("west", "east", length=1600, highway=["primary", "trunk"])
    assert build_region(SITES[:2], graph).distance_m[0][1] == 1600


def test_a_directed_graph_keeps_its_directions_and_stated_lengths():
    graph = plain_graph(nx.DiGraph)
    graph.add_edge("west", "east")
    graph.add_edge("east", "west", length=5000)
    assert build_region(SITES[:2], graph).distance_m == ((0, about(1200)), (5000, 0))


def test_an_export_loads_in_osmnx_and_reads_back_with_every_rule(town, tmp_path):
    town.short_cut(access="private").node((100, 400), barrier="gate", access="private")
    town.road((0, 0), (0, -300), (1200, -300), (1200, 0), oneway="-1", bridge="yes")
    town.road((0, 0), (600, -50), (1200, 0), tunnel="yes")
    town.node((600, -50), barrier="bollard")
    town.road((1250, 0), (1500, 0))
    town.restrict("no_left_turn", 1, (100, 0), 4)
    points = (0, 0), (1500, 0), (500, 420), (700, -290), (400, -30)
    region = town.build(*points, bridge_gaps_m=60, export_graphml=tmp_path / "a.graphml")

    again = build_region(sites_at(*points), tmp_path / "a.graphml")
    assert (again.distance_m, again.licence) == (region.distance_m, region.licence)
    graph = osmnx.load_graphml(tmp_path / "a.graphml")
    start, end = town.node((1200, 0)), town.node((0, 0))
    assert graph[start][end][0]["length"] == pytest.approx(1800, abs=0.1)
    assert not graph.has_edge(end, start)
    assert osmnx.graph_to_gdfs(graph, nodes=False).crs == "epsg:4326"


@pytest.mark.parametrize(
    ("node", "edge", "message"),
    [
        ("nowhere", {}, "node 'nowhere'.*no position"),
        ("east", {"length": -1}, "edge 'west' to 'east'"),
        ("east", {"length": "far"}, "edge 'west' to 'east'"),
        ("east", {"geometry": "LINESTRING (oops"}, "edge 'west' to 'east'"),
    ],
)
def test_a_fault_in_a_graph_is_named(node, edge, message):
    graph = plain_graph(nx.Graph)
    graph.add_edge("west", node, **edge)
    with pytest.raises(InputError, match=message):
        build_region(SITES, graph)


def test_graphml_that_is_cut_short_is_named(tmp_path):
    (tmp_path / "a.graphml").write_text("<graphml><graph><node", encoding="utf-8")
    with pytest.raises(InputError, match=r"a\.graphml: not readable GraphML"):
        build_region(SITES, tmp_path / "a.graphml")


@pytest.mark.parametrize(
    ("way", "node"),
    [
        ({"hgv": "no"}, {}),
        ({"maxweight:conditional": "10 @ (06:00-21:00)"}, {}),
        ({"maxweight": "44"}, {"barrier": "bollard"}),
    ],
)
def test_the_line_that_the_refusal_gives_keeps_the_bans(town, monkeypatch, way, node):
    for name in ("useful_tags_way", "useful_tags_node"):
        monkeypatch.setattr(osmnx.settings, name, list(getattr(osmnx.settings, name)))
    town.short_cut(**way).node((600, 0), **node)
    path = town.write()
    with pytest.raises(InputError) as refusal:
        build_region(SITES, osmnx.graph_from_xml(path))
    exec(re.search(r"this line: (.*\])", refusal.value.mend)[1], {"osmnx": osmnx})
    region = build_region(SITES, osmnx.graph_from_xml(path, simplify=False))
    assert region.distance_m[0][1] == pytest.approx(2000, rel=0.005)


def test_an_export_keeps_a_ban_on_one_side_and_a_paved_track(town, tmp_path):
    town.short_cut(**{"hgv:backward:conditional": "no @ Su"})
    town.road((1200, 0), (2200, 0), highway="track", tracktype="grade1")
    points = (0, 0), (2200, 0)
    region = town.build(*points, export_graphml=tmp_path / "a.graphml")
    assert region.distance_m == ((0, about(2200)), (about(3000), 0))
    assert build_region(region.sites, tmp_path / "a.graphml").distance_m == region.distance_m


def test_a_stored_exports_timed_restriction_binds(town, tmp_path):
    town.short_cut().restrict("no_straight_on", 1, (100, 0), 2)
    path = tmp_path / "a.graphml"
    town.there_and_back(export_graphml=path)
    path.write_text(path.read_text().replace("[2],[]]", "[2],[],true]"))
    assert "true]" in path.read_text()
    assert build_region(SITES[:2], path).distance_m[0][1] == about(2000)
