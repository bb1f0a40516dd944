"""Rough tracks serve only for the last 500 m to a site."""

import numpy as np
import pytest

from tests.geodata.towns import about
from ttcrp.geodata import build_region, propose_sites
from ttcrp.problem import InputError

TRACK = {"highway": "track", "tracktype": "grade4"}


@pytest.fixture
def street(town):
    town.road((0, 0), (1000, 0))
    return town


@pytest.mark.parametrize("tags", [TRACK, {"highway": "track"}])
def test_a_site_is_reached_along_a_short_stretch_of_a_long_track(street, tags):
    street.road((1000, 0), (1000, 200), (4000, 200), **tags)
    region = street.build((0, 0), (1250, 200))
    assert region.distance_m == ((0, about(1450)), (about(1450), 0))
    assert region.quality["warnings"] == []


def test_a_long_drive_in_a_yard_does_not_count_as_track(street):
    street.road((1000, 0), (1000, 100), **TRACK)
    street.road((1000, 100), (1000, 900), highway="service")
    assert street.there_and_back((0, 0), (1000, 900)) == (about(1900), about(1900))


@pytest.mark.parametrize("north", [800, 3000])
def test_a_site_far_up_a_track_is_refused_with_its_name(street, north):
    street.road((1000, 0), (1000, 4000), name="Alpweg", **TRACK)
    with pytest.raises(InputError, match=r"site 'C' .*way 2 \(Alpweg, highway=track"):
        street.build((0, 0), (500, 0), (1000, north))
    assert street.there_and_back((0, 0), (1000, north), profile="rough: {last_m: 5000}")[
        0
    ] == about(1000 + north)


@pytest.mark.parametrize("tags", [{"tracktype": "grade1"}, {"surface": "asphalt"}])
def test_a_paved_track_is_not_rough(street, tags):
    street.road((1000, 0), (1000, 4000), highway="track", **tags)
    assert street.there_and_back((0, 0), (1000, 3000))[0] == about(4000)


@pytest.mark.parametrize("swing", [50, 900])
def test_no_track_leads_round_a_closed_road_which_is_named(street, swing):
    street.road((1000, 0), (1100, 0), hgv="no", name="Landstrasse")
    street.road((1100, 0), (2900, 0), (3000, 0))
    street.road((1000, 0), (1000, swing), (1100, swing), (1100, 0), **TRACK)
    street.road((2900, 0), (2900, 50), access="no")
    with pytest.raises(InputError, match=r"'C' is on an island.*way 2 \(Landstrasse, hgv=no\)"):
        street.build((0, 0), (500, 0), (3000, 0))


def test_a_yard_is_entered_by_its_own_gate_though_a_long_track_is_shorter(street):
    street.road((1000, 0), (1000, 1000))
    street.road((1000, 1000), (900, 1000), (800, 1000), highway="service")
    street.road((0, 0), (800, 1000), **TRACK)
    assert street.there_and_back((0, 0), (850, 1000)) == (about(2150), about(2150))


def test_no_path_between_proposed_sites_in_liechtenstein_takes_a_track(outside_data, tmp_path):
    extract, profile = outside_data / "osm" / "liechtenstein.osm.pbf", tmp_path / "firm.yaml"
    sites = propose_sites(extract, ports_at=[(47.168, 9.508)]).sites
    profile.write_text("roads: {site_only: [service, living_street]}")
    usual, firm = (build_region(sites, extract, profile=one).distance_m for one in (None, profile))
    assert np.abs(np.subtract(usual, firm)).max() < 500
