from dataclasses import replace

import pytest

from tests.geodata.towns import about, sites_at
from ttcrp.geodata import build_region
from ttcrp.problem import InputError


@pytest.fixture
def street(town):
    town.road((0, 0), (2000, 0))
    return town


def test_sites_snap_between_nodes_and_their_access_legs_count(street):
    region = street.build((300, 40), (1000, -70), (300, 40), (300, -25))
    assert region.distance_m[0] == (0, about(40 + 700 + 70), 0, about(40 + 25))
    assert region.quality["snap_m_by_site"] == {"A": 40, "B": 70, "C": 40, "D": 25}


def test_on_a_one_way_ring_the_site_just_behind_is_a_whole_round_away(town):
    town.road((0, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0), oneway="yes")
    assert town.there_and_back((200, -10), (300, -10)) == (about(120), about(3920))


def test_the_shorter_of_two_roads_between_the_same_junctions_counts(town):
    town.road((0, 0), (600, 800), (1200, 0))
    town.road((0, 0), (1200, 0))
    assert town.there_and_back() == (about(1200), about(1200))


@pytest.mark.parametrize(
    ("tags", "north", "snap_m"),
    [
        ({}, 200, 10),
        ({"tunnel": "yes"}, 200, 210),
        ({"tunnel": "yes"}, 900, 910),
        ({"bridge": "viaduct"}, 200, 210),
        ({"bridge": "yes"}, 900, 10),
        ({"highway": "motorway"}, 200, 210),
        ({"highway": "motorway"}, 900, 10),
    ],
)
def test_what_kind_of_road_a_site_enters_by(street, tags, north, snap_m):
    street.road((0, 0), (0, north), (2000, north), (2000, 0), **tags)
    region = street.build((0, 0), (1000, north + 10))
    assert region.quality["snap_m_by_site"]["B"] == snap_m


@pytest.mark.parametrize("start", [(900, 100), (2000, 0)], ids=["fragment", "one-way dead end"])
def test_a_road_that_leads_nowhere_is_passed_over_with_a_warning(street, start):
    street.road(start, (1100, 100), (1000, 100), oneway="yes")
    region = street.build((0, 0), (1000, 110))
    assert region.distance_m[0][1] == about(1110)
    assert "B (110 m for 10)" in region.quality["warnings"][0]


def test_the_sites_own_network_wins_over_a_larger_one(street):
    street.road((-9000, 3000), (9000, 3000))
    assert street.there_and_back() == (about(1200), about(1200))


def test_a_site_on_an_island_is_named_though_the_mainland_is_within_max_snap(street):
    street.road((0, 1500), (900, 1500))
    with pytest.raises(InputError, match=r"^site 'C' is on an island[^;]*\. Move"):
        street.build((0, 0), (1200, 0), (100, 1500))


def test_sites_on_one_one_way_road_cannot_reach_one_another(town):
    town.road((0, 0), (2000, 0), oneway="yes")
    with pytest.raises(InputError, match="site 'A' is by a one-way road"):
        town.there_and_back()


def test_every_site_beyond_max_snap_is_named_with_its_distance(street):
    with pytest.raises(InputError, match=r"'B' is 301 m from.*--max-snap 300.*'C' is 7,000 m"):
        street.build((0, 299), (500, 301), (900, 7000), max_snap_m=300)


@pytest.mark.parametrize("swapped", ["B", "AB"])
def test_swapped_coordinates_are_named(street, swapped):
    sites = [
        replace(site, lat=site.lon, lon=site.lat) if site.id in swapped else site
        for site in sites_at((0, 0), (1200, 0))
    ]
    with pytest.raises(InputError, match="site 'B' seems to have its latitude and longitude swap"):
        build_region(sites, street.write())


def test_roads_of_another_place_are_refused_with_their_extent(street):
    with pytest.raises(InputError, match=r"town\.osm.*near site 'A'.*latitude 21\.000"):
        street.build((300_000, 0))
