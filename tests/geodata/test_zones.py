"""Zones to avoid, on a short cut of 1,200 m that has a way round of 2,000 m."""

import json

import pytest
from pyproj import Transformer

from tests.geodata.towns import about, lon_lat
from ttcrp.problem import NO_ROAD, InputError

OPEN, SHUT = about(1200), about(2000)


def square(west, south, east, north):
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return {"type": "Polygon", "coordinates": [[lon_lat(*corner) for corner in corners]]}


def collection(*geometries, **members):
    features = [{"type": "Feature", "properties": {}, "geometry": one} for one in geometries]
    return {"type": "FeatureCollection", "features": features, **members}


@pytest.fixture
def build(town, tmp_path):
    def build(zones, *points):
        (tmp_path / "zones.geojson").write_text(json.dumps(zones), encoding="utf-8")
        return town.build(*(points or [(0, 0), (1200, 0)]), avoid=tmp_path / "zones.geojson")

    town.short_cut()
    return build


MIDDLE = square(200, -50, 400, 50)
RING = MIDDLE["coordinates"][0]
TO_UTM = Transformer.from_crs(4326, 32640, always_xy=True).transform


@pytest.mark.parametrize(
    "zones",
    [
        MIDDLE,
        collection(square(200, -50, 300, 50), square(280, -50, 400, 50)),
        collection({"type": "MultiPolygon", "coordinates": [[[(*point, 9) for point in RING]]]}),
        collection({"type": "LineString", "coordinates": RING}),
        collection(
            {"type": "Polygon", "coordinates": [[TO_UTM(*point) for point in RING]]},
            crs={"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32640"}},
        ),
    ],
)
def test_through_traffic_goes_round(build, zones):
    region = build(zones)
    assert region.distance_m == ((0, SHUT), (SHUT, 0))
    assert region.quality["warnings"] == []
    assert region.provenance["inputs"]["avoid"]["file"] == "zones.geojson"


def test_a_site_inside_is_served_and_one_beside_it_is_reached_from_its_own_side(build):
    region = build(MIDDLE, (0, 0), (300, 0), (500, 0))
    assert region.distance_m[0] == (0, about(300), about(2500))
    assert region.distance_m[1] == (about(300), 0, about(200))
    assert len(region.path("A", "C")) > len(region.path("A", "B"))


def test_a_road_along_the_outline_stays_open(build):
    assert build(square(100, 0, 1100, 400)).distance_m[0][1] == OPEN


def test_a_zone_with_no_way_round_leaves_no_road(build):
    region = build(square(200, -50, 400, 500), (0, 0), (1200, 0), (300, 0))
    assert region.distance_m[0] == (0, NO_ROAD, about(300))
    assert region.distance_m[1] == (NO_ROAD, 0, about(900))
    assert region.path("A", "B") is None
    assert "2 pairs have no road" in region.quality["warnings"][0]


def test_a_site_in_one_zone_is_not_reached_through_another(build):
    zones = collection(square(200, -50, 400, 500), square(1150, -50, 1300, 50))
    assert build(zones, (0, 0), (1200, 0), (600, 0)).distance_m[1] == (NO_ROAD, 0, about(600))


def test_a_zone_that_holds_no_road_is_a_warning_and_a_swapped_one_an_error(build):
    meadow = square(500, 100, 600, 200)
    assert "1 of the zones" in build(collection(MIDDLE, meadow)).quality["warnings"][0]
    swapped = {"type": "Polygon", "coordinates": [[point[::-1] for point in RING]]}
    with pytest.raises(InputError, match=r"feature 2: .*swapped"):
        build(collection(MIDDLE, swapped))


@pytest.mark.parametrize(
    ("zones", "message"),
    [
        (collection(MIDDLE, {"type": "Point", "coordinates": RING[0]}), "feature 2: a Point"),
        (collection(None), "feature 1: this is no GeoJSON geometry"),
        (collection(), "no zone"),
        (
            {"type": "Polygon", "coordinates": [[[21, 105], [21, 106], [22, 106]]]},
            "longitude before",
        ),
        ({"type": "Polygon", "coordinates": "none"}, "no GeoJSON geometry"),
    ],
)
def test_a_faulty_file_is_named(build, zones, message):
    with pytest.raises(InputError, match=f"zones.geojson: .*{message}"):
        build(zones)
