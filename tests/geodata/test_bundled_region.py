from collections import Counter

import pytest

from ttcrp.geodata import build_region
from ttcrp.loading import load_region


def test_it_has_the_papers_sites_and_a_credit_but_no_roads():
    region = load_region()
    assert Counter(site.kind for site in region.sites) == {"port": 8, "warehouse": 40, "depot": 7}
    assert "ODbL" in region.licence
    assert region.path("P1", "P7") is None


@pytest.mark.parametrize(("site", "km"), [("P7", 21), ("P8", 38), ("D4", 106), ("W30", 150)])
def test_distances_from_tan_vu_agree_with_a_separate_computation(site, km):
    region = load_region()
    column = [site.id for site in region.sites].index(site)
    assert region.distance_m[0][column] == pytest.approx(1000 * km, rel=0.03)
    assert region.duration_s[0][column] == pytest.approx(3600 * km / 40, rel=0.03)


def test_a_rebuild_gives_it(outside_data):
    sites = outside_data / "north-vietnam-sites.csv"
    roads = outside_data / "osm" / "north-vietnam-highways.geojson"
    rebuilt = build_region(sites, roads, bridge_gaps_m=500, with_paths=False)
    assert rebuilt.sites == load_region().sites
    assert (rebuilt.distance_frame() - load_region().distance_frame()).abs().max(axis=None) <= 1
