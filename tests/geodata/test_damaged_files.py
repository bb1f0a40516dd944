"""A damaged file gives a region or an InputError, and never another exception."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, settings

from tests.damage import damaged
from tests.geodata.towns import Town, lon_lat, sites_at
from ttcrp.geodata import build_region, read_region, write_region
from ttcrp.geodata.region.summary import summary
from ttcrp.problem import InputError

POINTS = (0, 0), (1200, 0)


def features(kind, *shapes):
    listed = [
        {
            "type": "Feature",
            "properties": {"id": number, "kind": "port", "oneway": "no"},
            "geometry": {"type": kind, "coordinates": shape},
        }
        for number, shape in enumerate(shapes)
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed})


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("damaged")
    town = Town(folder).short_cut(maxheight="5")
    town.node((600, 0), barrier="gate")
    town.restrict("no_left_turn", 1, (100, 0), 4)
    write_region(town.build(*POINTS, export_graphml=folder / "roads.graphml"), folder)
    ends = [lon_lat(*point) for point in POINTS]
    (folder / "roads.geojson").write_text(features("LineString", ends), encoding="utf-8")
    (folder / "sites.geojson").write_text(features("Point", *ends), encoding="utf-8")
    return folder


def use(path):
    if path.stem in ("town", "roads"):
        return build_region(sites_at(*POINTS), path)
    if path.suffix == ".geojson":
        return build_region(path, distances=path.with_name("town-distances.csv"))
    return read_region(path.parent)


@pytest.mark.parametrize(
    "file",
    ["town.osm", "roads.graphml", "roads.geojson", "sites.geojson", "region.yaml", "paths.json"],
)
def test_damage_is_refused_or_harmless(folder, file):
    (folder / "town-distances.csv").write_text(",0,1\n0,0,1200\n1,1200,0\n", encoding="utf-8")
    path, original = folder / file, (folder / file).read_bytes()
    assert len(use(path).sites) == 2

    @settings(max_examples=20)
    @given(damaged(original))
    def check(data):
        path.write_bytes(data)
        with suppress(InputError):
            region = use(path)
            region.path("A", "B")
            assert list(summary(region))
            assert min(map(min, region.distance_m)) == 0

    try:
        check()
    finally:
        path.write_bytes(original)
