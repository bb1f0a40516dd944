import json
from dataclasses import replace

import pytest

import ttcrp
from tests.geodata.towns import Town, lon_lat
from ttcrp.geodata import Traffic, TrafficZone
from ttcrp.geodata.region.paths import RoadPaths
from ttcrp.report.region.layers import region_map

NAME = "</script><b>$x$"


def square(east, north):
    corners = ((0, 0), (50, 0), (50, 50), (0, 50), (0, 0))
    return tuple(lon_lat(east + x, north + y) for x, y in corners)


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    town = Town(tmp_path_factory.mktemp("map")).short_cut(maxweight="10", name=NAME)
    town.road((1230, 0), (1400, 0), (1500, 0), highway="residential")
    town.node((1400, 0), barrier="bollard")
    avoid = town.folder / "avoid.geojson"
    avoid.write_text(json.dumps({"type": "Polygon", "coordinates": [square(500, 100)]}))
    traffic = Traffic(zones=(TrafficZone("Centre", open="21:00-06:00", outline=square(700, 100)),))
    return town.build((0, -40), (1300, 0), bridge_gaps_m=50, avoid=avoid, traffic=traffic)


def tips(region):
    return {style.label: [tip for tip, _ in found] for style, found in region_map(region).layers}


def test_it_shows_what_was_used_closed_and_bridged(region):
    assert tips(region) == {
        "Zone with hours": ["Centre, open 21:00-06:00"],
        "No through traffic": ["Closed to through traffic"],
        "Local road": ["Residential"],
        "Primary": ["Primary"],
        "Closed road": [f"Closed: way 2 ({NAME}, maxweight=10)"],
        "Barrier": ["Closed: node 9 (barrier=bollard)"],
        "Bridged gap": ["Gap link"],
        "Access leg": ["Access leg"],
    }


def test_regions_with_older_paths_or_none_show_what_they_have(region):
    stored = json.loads(region.paths.data)
    older = {key: stored[key] for key in stored.keys() - {"highways", "closed", "avoided"}}
    assert "Road used" in tips(replace(region, paths=RoadPaths(json.dumps(older).encode())))
    rings, outliers = tips(ttcrp.read_region("north-vietnam")).values()
    assert "W19 is 2,247 m from its road" in rings
    assert outliers[1].startswith("P8 to W07: 4.55 times")


def test_the_picture_is_written(region, tmp_path):
    ttcrp.write_region_map(region, tmp_path / "map.svg")
    assert "Bridged gap" in (tmp_path / "map.svg").read_text(encoding="utf-8")


def test_the_page_draws_each_layer_and_can_hide_it(region, tab, tmp_path):
    errors = []
    tab.on("pageerror", lambda error: errors.append(error))
    ttcrp.write_region_map(region, tmp_path / "map.html")
    tab.goto((tmp_path / "map.html").as_uri())

    def drawn():
        return tab.eval_on_selector_all("#map path[data-tip]", "all => all.map(p => p.dataset.tip)")

    assert drawn() == [tip for layer in tips(region).values() for tip in layer]
    tab.get_by_label("Primary").uncheck()
    assert "Primary" not in drawn()
    assert errors == []
