"""Small files that an earlier release got wrong. The figure is the distance from A to B."""

from pathlib import Path

import pytest

from ttcrp.geodata import build_region
from ttcrp.problem import InputError

CASES = Path(__file__).with_name("cases")


def build(file):
    return build_region((CASES / file).with_name("sites.csv"), CASES / file)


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
        ("osmnx-gpkg-list/roads.gpkg", 1000),
        ("osmnx-gpkg-list/roads.graphml", 999),
    ],
)
def test_the_distance(file, metres):
    assert build(file).distance_m[0][1] == metres


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("osmnx-default-tags/roads.graphml", ["truck tags", "useful_tags_way"]),
        ("closed-road-silent/roads.osm", ["site B", "900 m", "way 12 (maxweight=10)"]),
    ],
)
def test_the_warning(file, words):
    [warning] = build(file).quality["warnings"]
    assert all(word in warning for word in words)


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
