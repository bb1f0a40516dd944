"""Small files that an earlier release got wrong. The figure is the distance from A to B."""

from pathlib import Path

import pytest

from ttcrp.geodata import build_region
from ttcrp.problem import NO_ROAD, InputError

CASES = Path(__file__).with_name("cases")


def build(file, **options):
    return build_region((CASES / file).with_name("sites.csv"), CASES / file, **options)


@pytest.mark.parametrize(
    ("file", "metres"),
    [
        ("u-turn-defeats-ban/roads.osm", 4000),
        ("via-way/roads.osm", 3820),
        ("turn-on-red/roads.osm", 1001),
        ("motorcar-no/roads.osm", 3000),
        ("narrow-road/roads.osm", 3000),
        ("node-access/roads.osm", 3000),
        ("conditional-weight/roads.osm", 3000),
        ("unread-limit/roads.osm", 3000),
        ("josm-delete/roads.osm", 3000),
        ("old-versions/roads.osm", 3000),
        ("old-versions/roads.osh.pbf", 3000),
        ("out-geom/roads.osm", 1000),
        ("out-geom/roads.osm.pbf", 1000),
        ("timed-ban/roads.osm", 9766),
        ("unread-weight/roads.osm", 9766),
    ],
)
def test_the_distance(file, metres):
    assert build(file).distance_m[0][1] == metres


@pytest.mark.parametrize(
    ("file", "metres"),
    [
        ("osmnx-gpkg-list/roads.gpkg", 1000),
        ("osmnx-gpkg-list/roads.graphml", 999),
        ("osmnx-default-tags/roads.graphml", 999),
    ],
)
def test_osmnx_roads_without_the_trucks_tags_need_an_option(file, metres):
    with pytest.raises(InputError, match=r"no truck tags.*useful_tags_way \+= .*--allow-untagged"):
        build(file)
    assert build(file, allow_untagged=True).distance_m[0][1] == metres


def test_a_site_far_along_a_closed_road_is_refused_or_has_no_road():
    with pytest.raises(InputError, match=r"site 'B' is 900 m .* way 12 \(maxweight=10\)"):
        build("closed-road-silent/roads.osm")
    region = build("closed-road-silent/roads.osm", allow_no_road=True)
    assert region.distance_m == region.duration_s == ((0, NO_ROAD), (NO_ROAD, 0))
    assert "B behind way 12" in region.quality["warnings"][0]


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("abort-bad-coordinate/roads.osm", "node 3 has latitude 106.02"),
        ("overpass-timeout/roads.osm", "incomplete: runtime error"),
    ],
)
def test_the_refusal(file, message):
    with pytest.raises(InputError, match=f"roads.osm: .*{message}"):
        build(file)
