"""Pairs of sites that cannot be driven."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.geodata.towns import about, sites_at
from ttcrp.geodata import add_sites, build_region, read_region, write_region
from ttcrp.geodata.building.changes import difference
from ttcrp.geodata.region.summary import summary
from ttcrp.problem import NO_ROAD, InputError

POINTS = (0, 0), (9000, 0), (0, 9000), (12_000, 3000)
METRES = (
    ",A,B,C,D\nA,0,10000,10000,{0}\nB,10000,0,15000,{0}\nC,10000,15000,0,{0}\nD,{0},{0},{0},0\n"
)


@pytest.fixture
def island(tmp_path):
    """D lies off the coast."""
    (tmp_path / "m.csv").write_text(METRES.format(""))
    return build_region(sites_at(*POINTS), distances=tmp_path / "m.csv", speed_kmh=36)


@pytest.mark.parametrize("word", ["", "inf", "null", "1000000000"])
@pytest.mark.parametrize("table", ["distances", "durations"])
def test_no_road_in_either_table_is_no_road_in_both(tmp_path, word, table):
    files = {name: tmp_path / f"{name}.csv" for name in ("distances", "durations")}
    for name, path in files.items():
        path.write_text(METRES.format(word if name == table else 20_000))
    region = build_region(sites_at(*POINTS), **files)
    assert region.distance_m[0] == region.duration_s[0] == (0, 10_000, 10_000, NO_ROAD)


def test_it_is_stored_in_version_3_and_counts_in_no_figure(island, tmp_path):
    write_region(island, tmp_path / "out")
    assert read_region(tmp_path / "out") == island
    assert (tmp_path / "out" / "region.yaml").read_text().startswith("version: 3")
    assert island.duration_s[0] == (0, 1000, 1000, NO_ROAD)
    assert island.quality["road_over_geodesic"]["max"] < 1.2
    assert (
        island.quality["outlier_count"] == island.quality["pairs_shorter_through_a_third_site"] == 0
    )
    assert "  Pairs with no road: 6; no road leads away from D" in summary(island)
    assert math.isnan(island.duration_frame().loc["A", "D"])
    assert (
        build_region(island.sites, distances=island.distance_frame()).distance_m
        == island.distance_m
    )


def test_an_entry_that_only_one_stored_matrix_lacks_is_named(island, tmp_path):
    write_region(island, tmp_path / "out")
    path = tmp_path / "out" / "duration_s.csv"
    path.write_text(path.read_text(encoding="utf-8").replace("A,0,1000,", "A,0,,"), "utf-8")
    with pytest.raises(InputError, match=r"duration_s\.csv: the entry from 'A' to 'B' is missing"):
        read_region(tmp_path / "out")


def test_an_estimated_site_has_the_roads_of_its_nearest_neighbour(island):
    new = sites_at(*POINTS, (9000, 1000), (12_000, 3500), (8000, 1000), (12_500, 3000))[4:]
    region = add_sites(island, new)
    is_on_island = np.array([site.id in "DFH" for site in region.sites])
    for matrix in map(np.array, (region.distance_m, region.duration_s)):
        assert ((matrix == NO_ROAD) == (is_on_island != is_on_island[:, None])).all()
        assert matrix[matrix != NO_ROAD].max() < 16_000
    assert region.distance_m[3][5] == pytest.approx(550, abs=30)


def test_islands_are_refused_unless_allowed_and_then_keep_their_own_roads(town):
    town.road((0, 0), (2000, 0))
    town.road((0, 1500), (900, 1500))
    points = (0, 0), (1200, 0), (100, 1500), (800, 1500), (0, -9000), (0, 9000)
    with pytest.raises(InputError, match=r"island.*--allow-no-road"):
        town.build(*points)
    region = town.build(*points, allow_no_road=True)
    assert region.distance_m[0] == (0, about(1200), *[NO_ROAD] * 4)
    assert region.distance_m[2] == (NO_ROAD, NO_ROAD, 0, about(700), NO_ROAD, NO_ROAD)
    assert region.distance_m[4] == (*[NO_ROAD] * 4, 0, NO_ROAD)
    assert region.path("A", "E") is None
    assert len(region.path("C", "D")) > 1
    first = town.build(*points[:2])
    grown = add_sites(first, region.sites[2:], town.write(), allow_no_road=True)
    assert (grown.distance_m, grown.duration_s) == (region.distance_m, region.duration_s)


def test_a_lost_road_is_not_told_as_a_distance(island):
    rows = np.where(np.array(island.distance_m) == NO_ROAD, 20_000, island.distance_m)
    text = difference(replace(island, distance_m=rows), island)
    assert text.startswith("6 distances differ, 6 in whether there is a road")
