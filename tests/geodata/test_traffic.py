import json
from dataclasses import replace

import pytest

import ttcrp
from tests.geodata.towns import Town, about, lon_lat, sites_at
from ttcrp.geodata import (
    HourlySpeed,
    Traffic,
    TrafficZone,
    add_sites,
    lay_out_traffic,
    read_region,
    read_traffic,
    write_region,
)
from ttcrp.problem import InputError
from ttcrp.problem.clock import WALL_CLOCK, Clock
from ttcrp.sets.writing import region_checksum

MONDAY_S, HOUR_S = WALL_CLOCK.from_text("2027-03-01 00:00"), 3600
POINTS = (0, 0), (4000, 0), (5000, 0), (5000, 2000)
SQUARE = [lon_lat(*point) for point in ((4500, 1500), (5500, 1500), (5500, 2500), (4500, 2500))]
TRAFFIC = """
speeds:
  - {hours: Mo-Fr 07:00-09:00, percent: 40}
  - {hours: Mo-Fr 07:00-09:00, percent: 80, roads: [Motorway]}
zones:
  - {name: Centre, open: "8:00-20:00", outline: centre.geojson}
"""


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    """A motorway from A to B, and then a street by way of C to D, which lies in the zone."""
    town = Town(tmp_path_factory.mktemp("traffic"))
    town.road(*POINTS[:2], highway="motorway", oneway="no")
    town.road(*POINTS[1:], highway="residential")
    polygon = {"type": "Polygon", "coordinates": [[*SQUARE, SQUARE[0]]]}
    (town.folder / "centre.geojson").write_text(json.dumps(polygon))
    (town.folder / "traffic.yaml").write_text(TRAFFIC)
    built = town.build(*POINTS, speed_kmh=36, traffic=town.folder / "traffic.yaml")
    write_region(built, town.folder / "region")
    return read_region(town.folder / "region")


def monday(region, sites=None, **options):
    return lay_out_traffic(region, sites or region.sites, MONDAY_S, MONDAY_S, **options)


def hours(profile):
    return [((at_s - MONDAY_S) / HOUR_S, percent) for at_s, percent in profile.steps]


def rush(layout, origin, destination):
    (_, percent), _ = layout.speed_profiles[layout.profile_index[origin][destination]].steps
    return percent


def test_each_leg_takes_its_profile_from_its_roads(region):
    layout = monday(region)
    assert hours(layout.speed_profiles[layout.profile_index[0][1]]) == [(7, 80), (9, 100)]
    assert rush(layout, 1, 3) == 40
    assert rush(layout, 2, 0) == round(5 / (4 / 80 + 1 / 40))
    assert rush(monday(region, region.sites[2::-2]), 0, 1) == rush(layout, 2, 0)


def test_a_site_in_a_zone_gets_its_hours_and_the_time_of_its_paths_inside(region):
    layout = monday(region)
    assert [bool(site.zone) for site in layout.sites] == [False, False, False, True]
    assert layout.sites[3].zone.inside_s == pytest.approx(50, abs=1)
    assert layout.speed_profiles[-1].id == layout.sites[3].zone.profile
    assert hours(layout.speed_profiles[-1]) == [(0, 0), (8, 40), (9, 100), (20, 0), (24, 100)]


def test_an_estimated_site_takes_after_its_neighbour_and_its_straight_lines(region):
    layout = monday(add_sites(region, sites_at(*POINTS, (100, 0), (5000, 2200))[4:]))
    assert (rush(layout, 4, 1), rush(layout, 5, 1)) == (80, 40)
    assert layout.sites[5].zone.inside_s > layout.sites[3].zone.inside_s


def test_ones_own_traffic_replaces_the_regions_and_the_slowest_zone_counts(region):
    ban = TrafficZone("Ban", open="10:00-24:00", inside_s={"A": 60})
    slow = TrafficZone("Slow", speeds=(HourlySpeed("09:00-12:00", 50),), inside_s={"A": 90})
    layout = monday(region, traffic=Traffic(zones=(ban, slow)))
    assert [site.zone and site.zone.inside_s for site in layout.sites] == [90, None, None, None]
    assert list(map(hours, layout.speed_profiles)) == [[], [(0, 0), (10, 50), (12, 100)]]
    assert layout.profile_index is None
    assert monday(region, traffic=Traffic()).speed_profiles == ()


def test_hours_follow_the_clocks(region):
    clock, traffic = Clock("Europe/Berlin"), Traffic((HourlySpeed("07:00-09:00", 50),))
    span_s = [clock.from_text(f"2027-03-{day} 12:00") for day in (27, 28)]
    (profile,) = lay_out_traffic(
        region, region.sites, *span_s, clock, traffic=traffic
    ).speed_profiles
    assert profile.steps[2][0] - profile.steps[0][0] == 23 * HOUR_S


def test_through_traffic_goes_round_a_zone_that_closes(town):
    outline = tuple(lon_lat(*point) for point in ((500, -50), (700, -50), (700, 50), (500, 50)))
    ban = TrafficZone("Ban", open="21:00-06:00", outline=outline)
    slow = TrafficZone("Slow", speeds=(HourlySpeed("07:00-09:00", 50),), outline=outline)
    assert town.short_cut().there_and_back(traffic=Traffic(zones=(ban,)))[0] == about(2000)
    assert town.there_and_back(traffic=Traffic(zones=(slow,)))[0] == about(1200)


def test_the_named_traffic_suits_the_bundled_region():
    region, traffic = ttcrp.read_region("north-vietnam"), read_traffic("rush-hours", "hanoi-ban")
    layout = monday(region, traffic=traffic)
    assert [site.id for site in layout.sites if site.zone] == ["D4"]
    assert hours(layout.speed_profiles[0]) == [(6, 60), (9, 100), (16, 60), (19.5, 100)]
    assert hours(layout.speed_profiles[1]) == [(6, 0), (21, 100)]
    assert "only the speeds for all roads" in layout.notes[0]
    with pytest.raises(InputError, match="does not record which roads"):
        monday(region, traffic=Traffic(traffic.speeds[1:]))
    assert region_checksum(replace(region, traffic=traffic)) != region_checksum(region)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("speeds: [{hours: sometimes, percent: 50}]", "not opening hours"),
        ("speeds: [{hours: 7:00-9:00, percent: 0, roads: [trunk]}]", "from 1 to 400"),
        ("speeds: [{hours: 7:00-9:00, percent: 50, roads: [lane]}]", "lane"),
        ("zones: [{name: Z, open: 7:00-9:00}]", "'Z' is nowhere"),
        ("zones: [{name: Z, inside_s: {A: 5}}]", "'Z' has no hours"),
        ("zones: [{name: Z, open: 7:00-9:00, inside_s: {Q: 5}}]", "unknown site 'Q'"),
        ("zones: [{name: Z, open: 7:00-9:00, outline: [[1, 2], [3, 4]]}]", "no polygon"),
        ("zones: [{name: Z, open: 7:00-9:00, outline: none.geojson}]", "none.geojson"),
    ],
)
def test_unusable_traffic_is_named(region, tmp_path, text, message):
    (tmp_path / "traffic.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        monday(region, traffic=read_traffic(tmp_path / "traffic.yaml"))
