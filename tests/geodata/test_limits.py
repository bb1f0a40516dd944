"""Each input that is held in memory has a limit, which is lowered here to a small town's size."""

import json

import pytest

from tests.geodata.towns import lon_lat, sites_at
from ttcrp.geodata import build_region
from ttcrp.geodata.roads import limits
from ttcrp.problem import InputError

SITES = sites_at((0, 0), (1200, 0))


@pytest.mark.parametrize(
    ("limit", "file"),
    [
        ("roads.model.MAX_ROAD_NODES", "town.osm"),
        ("osm.filtering.MAX_TIDIED_BYTES", "edited.osm"),
        ("osm.elements.MAX_TIDIED_OBJECTS", "edited.osm"),
        ("roads.graphs.MAX_GRAPHML_BYTES", "a.graphml.gz"),
        ("roads.graphs.MAX_EDGES", "a.graphml.gz"),
        ("roads.layers.MAX_LAYER_BYTES", "a.geojson"),
        ("roads.layers.MAX_FEATURES", "a.geojson"),
        ("roads.layers.MAX_LAYER_VERTICES", "a.geojson"),
    ],
)
def test_roads_past_a_limit_are_refused(town, tmp_path, monkeypatch, limit, file):
    text = town.short_cut().write().read_text()
    (tmp_path / "edited.osm").write_text(text.replace('<way id="4"', '<way id="-4"'))
    line = {"type": "LineString", "coordinates": [lon_lat(0, 0), lon_lat(1200, 0)]}
    features = [{"type": "Feature", "properties": {}, "geometry": line}] * 2
    (tmp_path / "a.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    if "graphml" in file:
        town.there_and_back(export_graphml=tmp_path / file)
    assert build_region(SITES, tmp_path / file).distance_m[0][1] < 1202
    with monkeypatch.context() as small_machine:
        small_machine.setattr(limits, "_memory_bytes", lambda: limits._LIBRARIES_BYTES + 100)
        with pytest.raises(InputError, match=f"{file}: its .*more than the 0.4 GB of memory"):
            build_region(SITES, tmp_path / file)
    monkeypatch.setattr(f"ttcrp.geodata.{limit}", 1)
    with pytest.raises(InputError, match=f"{file}: .*limit"):
        build_region(SITES, tmp_path / file)
