from dataclasses import replace
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
import shapely

import ttcrp
from tests.app.report.samples import PLACED, VALID, placed
from ttcrp.problem import InputError, SiteKind
from ttcrp.report.content import gather
from ttcrp.report.map.basemap import basemap_around
from ttcrp.report.map.mercator import km_per_unit, to_degrees, to_plane
from ttcrp.report.map.placement import layout_at


def is_land(basemap, lon_lat):
    """A point inside a hole lies inside two rings."""
    x, y = to_plane(lon_lat)
    return sum(shapely.contains_xy(shapely.Polygon(ring), x, y) for ring in basemap.land) % 2 == 1


@pytest.mark.parametrize(
    ("town", "land", "sea"),
    [
        ("Hanoi", (105.85, 21.03), (107.2, 20.2)),
        ("Rotterdam", (4.6, 51.95), (3.5, 52.3)),
        ("Santos", (-46.6, -23.6), (-46.0, -24.5)),
        ("Suva", (178.0, -17.8), (180.5, -19.5)),
    ],
)
def test_the_bundled_map_knows_land_sea_and_towns(town, land, sea):
    points = to_plane([land, sea])
    basemap = basemap_around(np.array([points.min(axis=0), points.max(axis=0)]))
    assert is_land(basemap, land)
    assert not is_land(basemap, sea)
    assert town in [each.name for each in basemap.towns]


def test_a_regions_own_coast_replaces_the_bundled_one_near_it():
    """An open shore with the sea to its south, an island, and far from both the bundled land."""
    shore = [(105.70, 21.0), (105.80, 21.0), (105.81, 20.98), (105.82, 21.0), (105.90, 21.0)]
    island = [(105.75, 20.97), (105.76, 20.97), (105.76, 20.98), (105.75, 20.98), (105.75, 20.97)]
    corners = to_plane([(105.7, 21.1), (105.9, 20.9)])
    basemap = basemap_around(corners, [to_plane(shore), to_plane(island)])
    land = [(105.75, 21.0001), (105.75, 21.03), (105.81, 20.985), (105.755, 20.975), (105.8, 20.8)]
    sea = [(105.75, 20.9999), (105.86, 20.97), (105.81, 20.975), (105.74, 20.975)]
    assert [is_land(basemap, point) for point in land + sea] == [True] * 5 + [False] * 4


@pytest.mark.parametrize("width_px", [330, 800])
def test_the_ports_of_hai_phong_lie_apart_each_with_its_label(width_px):
    geography = gather(ttcrp.read_instance("N-20-0"), None).geography
    scale = width_px / np.ptp(geography.corners, axis=0).max()
    placings = layout_at(geography, scale, visited=set()).sites
    ports = [
        geography.positions[site.id] * scale + placings[index][:2]
        for index, site in enumerate(geography.sites)
        if site.kind is SiteKind.PORT
    ]
    assert len(ports) == 8
    assert min(np.abs(one - other).max() for one, other in combinations(ports, 2)) >= 12


def test_legs_follow_the_roads_of_the_instances_own_region():
    road = [(106, 21), (106.5, 23.0), (106.2, 21.2)]
    region = SimpleNamespace(name="other", sites=PLACED.sites, licence="ODbL", coastline=())
    region.path = lambda *_: road
    geography = gather(PLACED, VALID, region=region).geography
    assert to_degrees(geography.lines["P1", "W1"]) == pytest.approx(np.array(road))
    assert geography.note.startswith("Legs follow the roads.")
    assert geography.region_credit == "ODbL"
    region.sites = [replace(site, lat=10.0) for site in PLACED.sites]
    with pytest.raises(InputError, match="none of the instance's sites"):
        gather(PLACED, VALID, region=region)


def test_the_map_holds_together_across_the_date_line():
    positions = {"D1": (-17, 179.9), "P1": (-17, -179.9), "W1": (-17, 179.8), "W2": (-17, -179.8)}
    (west, north), (east, _) = gather(placed(PLACED, positions), None).geography.corners
    assert (east - west) * km_per_unit(north) == pytest.approx(42.6, abs=0.2)
