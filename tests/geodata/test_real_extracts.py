"""Real extracts against a search that remembers every step."""

import random
from itertools import product

import pytest

from tests.geodata.oracle import EARTH, Oracle
from ttcrp.geodata import build_region
from ttcrp.problem import Site, SiteKind

SITES = 12


@pytest.mark.parametrize(
    ("file", "clipped", "restricted"),
    [
        ("cau_giay.osm", False, False),
        ("hoan_kiem.osm", False, False),
        ("monaco.osm.pbf", False, True),
        ("helsinki.osm.pbf", True, True),
    ],
)
def test_distances_and_paths_agree(outside_data, file, clipped, restricted):
    oracle = Oracle(outside_data / "osm" / file)
    nodes = random.Random(0).sample(oracle.ordinary_nodes(), SITES)
    sites = [
        Site(id=str(node), kind=SiteKind.PORT, lon=lon, lat=lat)
        for node, (lon, lat) in zip(nodes, map(oracle.position.get, nodes), strict=True)
    ]
    region = build_region(sites, outside_data / "osm" / file)

    for origin, row in zip(nodes, region.distance_m, strict=True):
        best = oracle.search(origin)
        expected = [best[node][1] + 0.5 for node in nodes]
        assert row == pytest.approx(expected, abs=0.55)
    for site, metres in zip(sites, region.distance_m[0], strict=True):
        lon, lat = zip(*region.path(sites[0].id, site.id), strict=True)
        assert EARTH.line_length(lon, lat) == pytest.approx(metres, abs=3)
    # Under turn restrictions a stop at a site, where the truck can turn, may be a short cut.
    for matrix in () if restricted else (region.distance_m, region.duration_s):
        triples = product(range(SITES), repeat=3)
        assert all(matrix[a][c] <= matrix[a][b] + matrix[b][c] for a, b, c in triples)
    counts = region.provenance["counts"]
    assert counts["ways_clipped"] > 0 or not clipped
    assert (counts["turn_restrictions_applied"] > 0) == restricted
