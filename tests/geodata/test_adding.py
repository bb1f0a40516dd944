from dataclasses import replace

import numpy as np
import pytest

import ttcrp
from tests.geodata.towns import about, sites_at
from ttcrp.geodata import add_sites, read_region, write_region
from ttcrp.geodata.region.summary import summary
from ttcrp.loading import load_region
from ttcrp.problem import InputError, Site, SiteKind

BUNDLED = load_region()


def customer(lat=20.95, lon=106.35, id="C1"):
    return Site(id=id, kind=SiteKind.WAREHOUSE, lat=lat, lon=lon)


def test_estimates_leave_the_known_entries_and_make_no_short_cut():
    region = add_sites(BUNDLED, [customer(), customer(20.96, 106.36, "C2"), customer(21, 106, "3")])
    for name in ("distance_m", "duration_s"):
        matrix = np.array(getattr(region, name))
        assert (matrix[:55, :55] == getattr(BUNDLED, name)).all()
        assert (matrix <= (matrix[:, :, None] + matrix).min(axis=1)).all()
    assert 1500 < region.distance_m[55][56] < 4000  # 1,520 m apart


def test_a_site_at_a_known_position_gets_that_sites_entries():
    known = BUNDLED.sites[20]
    region = add_sites(BUNDLED, [customer(known.lat, known.lon)])
    assert region.distance_m[55] == (*BUNDLED.distance_m[20], 0)
    assert region.duration_s[55] == (*BUNDLED.duration_s[20], 0)


def test_the_mark_goes_into_the_folder_the_summary_and_instances(tmp_path):
    write_region(add_sites(BUNDLED, [customer()]), tmp_path / "more")
    region = read_region(tmp_path / "more")
    assert "  Distances estimated, not measured: C1" in summary(region)
    ttcrp.write_instance(ttcrp.generate(4, region=region), tmp_path / "a.json")
    sites = ttcrp.read_instance(tmp_path / "a.json").sites
    assert [site.id for site in sites if site.estimated] == ["C1"]


def test_a_remote_site_is_a_warning():
    warning = add_sites(BUNDLED, [customer(19.8, 105.8)]).quality["warnings"][-1]
    assert "'C1'" in warning
    assert "rough" in warning


@pytest.mark.parametrize(
    ("site", "message"),
    [
        (customer(id="P1"), "already has the site 'P1'"),
        (customer(10.8, 106.7), "too far for an estimate"),
        (customer(None, None), "no position"),
    ],
)
def test_a_site_that_cannot_be_added_is_named(site, message):
    with pytest.raises(InputError, match=message):
        add_sites(BUNDLED, [site])


def test_known_sites_without_a_position_are_reached_through_the_neighbours():
    sites = (replace(BUNDLED.sites[0], lat=None, lon=None), *BUNDLED.sites[1:])
    placed, unplaced = (
        add_sites(region, [customer()]) for region in (BUNDLED, replace(BUNDLED, sites=sites))
    )
    assert unplaced.distance_m[55][0] == pytest.approx(placed.distance_m[55][0], rel=0.3)


POINTS = (0, 0), (1200, 0), (500, 420), (900, -10)


def test_with_roads_it_is_a_build_of_all_under_the_recorded_choices(town):
    town.short_cut(maxweight="20", **{"hgv:backward:conditional": "no @ Mo"})
    options = {"profile": "vehicle: {weight_t: 18}", "speed_kmh": 25, "at": "Mo 10:00"}
    whole, sites = town.build(*POINTS, **options), sites_at(*POINTS)
    guessed = add_sites(town.build(*POINTS[:2], **options), sites[2:3])
    region = add_sites(guessed, sites[3:], town.write())
    assert replace(region, provenance={}) == replace(whole, provenance={})
    assert region.distance_m[0][1] == about(1200)
    assert [record["sites"] for record in region.provenance["added"]] == [["C"], ["D"]]


def test_other_roads_leave_the_measured_entries_and_say_so(town):
    region = town.short_cut().build(*POINTS[:2])
    town.ways[1][1]["hgv"] = "no"
    grown = add_sites(region, sites_at(*POINTS)[2:3], town.write())
    assert grown.distance_m[0] == (0, about(1200), about(920))
    assert "2 distances differ, by up to 801 m, because the roads" in grown.quality["warnings"][-1]


def test_estimated_sites_are_measured_by_listing_them_again_with_roads(town):
    region, new = town.short_cut().build(*POINTS[:2]), sites_at(*POINTS)[2:]
    measured = add_sites(add_sites(region, new), new, town.write())
    assert measured.sites == tuple(sites_at(*POINTS))
    assert measured.distance_m == town.build(*POINTS).distance_m
