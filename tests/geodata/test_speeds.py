"""Fastest paths, under a profile whose speeds and delays are easy to add up."""

import math
import random
from itertools import permutations

import networkx as nx
import osmnx
import pandas as pd
import pytest

from tests.geodata.towns import about, lon_lat, sites_at
from ttcrp.geodata import add_sites, build_region, read_region, road_graph, write_region
from ttcrp.geodata.network import all_pairs
from ttcrp.geodata.rules.profile import profile_from
from ttcrp.geodata.rules.speeds import speed_kmh
from ttcrp.geodata.rules.tags import road_kind
from ttcrp.problem import InputError

PROFILE = """speeds: {class_kmh: {primary: 72, residential: 18}, other_kmh: 3.6,
                      turn_s: 10, junction_s: 2, signal_s: 30}"""
ENDS = (0, 0), (1200, 0)


def by_road(town, *points, **options):
    return town.build(*(points or ENDS), speed_kmh="road", profile=PROFILE, **options)


@pytest.mark.parametrize(
    ("tags", "at", "forward", "backward"),
    [
        ({}, None, 60, 60),
        ({"highway": "motorway", "maxspeed": "130"}, None, 70, 70),
        ({"maxspeed": "25 mph"}, None, 40.2336, 40.2336),
        ({"maxspeed": "50", "maxspeed:hgv": "30"}, None, 30, 30),
        ({"maxspeed": "20", "maxspeed:hgv": "30"}, None, 20, 20),
        ({"maxspeed": "50;40", "maxspeed:backward": "DE:zone30"}, None, 40, 30),
        ({"maxspeed": "VN:urban"}, None, 50, 50),
        ({"maxspeed": "none", "maxspeed:hgv": "0"}, None, 60, 60),
        ({"maxspeed": "50", "surface": "gravel"}, None, 30, 30),
        ({"maxspeed:conditional": "30 @ (weight>7.5)"}, None, 30, 30),
        ({"maxspeed:conditional": "30 @ (22:00-06:00)"}, None, 60, 60),
        ({"maxspeed:conditional": "30 @ (22:00-06:00)"}, "Mo 23:00", 30, 30),
    ],
)
def test_the_lowest_of_class_limit_surface_and_truck_counts(tags, at, forward, backward):
    profile = profile_from({"speeds": {"most_kmh": 70}}, at=at)
    kind = road_kind({"highway": "primary"} | tags, profile)
    found = [speed_kmh(kind.highway, side, profile.speeds) for side in kind.speed_tags]
    assert found == pytest.approx([forward, backward])


@pytest.mark.parametrize("is_compiled", [False, True])
def test_the_fastest_path_is_measured_and_stored(town, monkeypatch, is_compiled):
    if is_compiled:
        monkeypatch.setattr(all_pairs, "_LEAST_COMPILED_WORK", 0)
    town.short_cut(highway="residential")
    write_region(by_road(town, (0, -7), (1200, 0)), town.folder / "region")
    region = read_region(town.folder / "region")
    assert region.distance_m[0][1] == region.distance_m[1][0] == about(2007)
    assert region.duration_s[0][1] == about(7 + 100)
    assert lon_lat(100, 400) == pytest.approx(region.path("A", "B")[3], abs=1e-6)


def test_turns_and_signals_delay_and_so_choose_the_path(town):
    town.short_cut(maxspeed="36")  # 110 s straight on; the way round is 100 s and two turns
    assert by_road(town).duration_s[0][1] == about(110)
    town.node((600, 0), highway="traffic_signals")
    region = by_road(town)
    assert (region.distance_m[1][0], region.duration_s[1][0]) == (about(2000), about(120))


def test_a_side_street_pays_at_the_main_road_and_at_its_own_junctions(town):
    town.road((0, 0), (600, 0), (1200, 0))
    town.road((600, 0), (600, 100), (600, 200), (600, 300), highway="residential")
    town.road((600, 100), (700, 100), highway="residential")
    town.node((600, 200), highway="traffic_signals")
    times_s = by_road(town, *ENDS, (600, 300)).duration_s
    assert times_s[0][1] == about(60)
    assert times_s[0][2] == times_s[2][0] == about(30 + 10 + 60 + 2 + 30)


@pytest.mark.parametrize("seed", range(3))
def test_a_graphs_travel_times_are_used_as_they_are(seed):
    draw, graph = random.Random(seed), nx.MultiDiGraph(nx.grid_2d_graph(5, 5))
    for (east, north), data in graph.nodes(data=True):
        data["x"], data["y"] = lon_lat(100 * east, 100 * north)
    for *_, data in graph.edges(data=True):
        highway = draw.choice(["primary", "residential"])
        data.update(length=draw.randint(100, 150), travel_time=draw.uniform(2, 60), highway=highway)
    nodes = draw.sample(sorted(graph), 5)
    sites = sites_at(*((100 * east, 100 * north) for east, north in nodes))
    region = build_region(sites, graph, speed_kmh="road")
    for a, b in permutations(range(5), 2):
        time_s, path = nx.single_source_dijkstra(graph, nodes[a], nodes[b], weight="travel_time")
        assert region.duration_s[a][b] == about(time_s)
        assert region.distance_m[a][b] == about(nx.path_weight(graph, path, "length"))
    plain = build_region(sites, graph)
    assert plain.duration_s[0][1] == math.ceil(plain.distance_m[0][1] * 0.09)


def test_the_export_keeps_what_decides_the_speeds(town):
    town.short_cut(name="Lê Lợi", maxspeed="60", **{"maxspeed:hgv:backward": "30"})
    town.node((600, 0), highway="traffic_signals")
    town.node((100, 400), highway="traffic_signals")
    region = by_road(town, export_graphml=town.folder / "roads.graphml")
    for graph in (
        osmnx.load_graphml(town.folder / "roads.graphml"),
        road_graph(region, town.write()),
    ):
        edges = osmnx.add_edge_speeds(graph).edges(data=True)
        assert [data["speed_kph"] for *_, data in edges if data.get("name") == "Lê Lợi"] == [60] * 4
        profile = town.folder / "profile.yaml"
        again = build_region(region.sites, graph, speed_kmh="road", profile=profile)
        assert (again.duration_s, again.distance_m) == (region.duration_s, region.distance_m)
    assert region.duration_s[0][1] < region.duration_s[1][0]


def test_added_sites_keep_to_the_speeds_of_the_region(town):
    town.short_cut(highway="residential")
    new = sites_at(*ENDS, (600, 400))[2:]
    region = by_road(town)
    assert add_sites(region, new, town.write()).duration_s[0][2] == about(50)
    assert add_sites(region, new).duration_s[0][2] == pytest.approx(60, abs=5)

    slow = pd.DataFrame([[0, 303], [303, 0]], ["A", "B"], ["A", "B"])
    own = by_road(town, durations=slow)
    assert (own.distance_m, own.duration_s) == (region.distance_m, ((0, 303), (303, 0)))
    assert add_sites(own, new, town.write()).duration_s[0][1:] == (303, pytest.approx(152, abs=3))


def test_unusable_speeds_are_named():
    with pytest.raises(InputError, match=r"is fast\. .*or road"):
        build_region([], "roads.osm", speed_kmh="fast")
    with pytest.raises(InputError, match=r"--speed road.* need --roads"):
        build_region([], distances="m.csv", speed_kmh="road")
    with pytest.raises(InputError, match="'primry' is no class of road"):
        profile_from({"speeds": {"class_kmh": {"primry": 50}}})
