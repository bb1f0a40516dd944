"""Sites proposed for a made-up coast: one road from west to east, with the sea to its south."""

import pytest
import shapely
from typer.testing import CliRunner

from tests.geodata.towns import lon_lat
from ttcrp.cli.region import region_app
from ttcrp.geodata import build_region, propose_sites
from ttcrp.geodata.sites.drawing import Drawing, Gate
from ttcrp.geodata.sites.places import Place, Use
from ttcrp.problem import InputError, SiteKind


def area(town, west, south, side=100, **tags):
    east, north = west + side, south + side
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return town.road(*corners, highway="", **tags)


@pytest.fixture
def inland(town):
    town.road((0, 0), (6000, 0), name="Quay Road")
    area(town, 1000, 50, 600, landuse="industrial", name="=Big Park")
    area(town, 2000, 50, building="warehouse")
    area(town, 3000, 50, landuse="depot", name="Yard")
    area(town, 3500, 50, landuse="depot", depot="bus", name="Buses")
    area(town, 4000, 50, landuse="industrial", power="substation", name="Transformers")
    town.road((0, 3000), (500, 3000))
    area(town, 0, 3050, 900, landuse="industrial", name="Cut off")
    return town


@pytest.mark.parametrize("edited", [[], ['<node id="-1" lat="21" lon="60"/>']])
def test_each_kind_comes_from_its_own_places(inland, edited):
    inland.road((0, -300), (6000, -300), highway="", natural="coastline")
    area(inland, 5000, -280, 200, landuse="industrial", name="Shore")
    area(inland, 4000, -280, 200, harbour="yes", leisure="marina", name="Yachts")
    halves = [(0, -50), (200, -50), (200, -250)], [(0, -50), (0, -250), (200, -250)]
    members = [("way", inland.road(*half, highway=""), "outer") for half in halves]
    inland.relations.append((members, {"type": "multipolygon", "landuse": "port", "name": "Dock"}))
    path = inland.write(inland.elements() + edited)
    proposal = propose_sites(path, depots=1)
    assert {(site.id[0], site.name) for site in proposal.sites} == {
        ("P", "Dock"),
        ("P", "Shore"),
        ("W", "=Big Park"),
        ("W", "Warehouse near Quay Road"),
        ("D", "Yard"),
    }
    assert proposal.sources[0].startswith("relation 1 ©")
    assert "1 of them are put on industrial land on the coast" in proposal.notes[0]
    assert build_region(proposal.sites, path).quality["snap_m"]["max"] == 0


def test_numbers_are_met_by_more_points_in_a_park_or_else_refused(inland):
    options = {"ports_at": [lon_lat(0, -500)[::-1]], "depots": 1}
    proposal = propose_sites(inland.write(), warehouses=5, **options)
    assert len({(site.lat, site.lon) for site in proposal.sites}) == 7
    assert len({site.name for site in proposal.sites}) == 7
    assert "moved 500 m" in proposal.notes[0]
    assert propose_sites(inland.write(), warehouses=5, **options) == proposal
    assert propose_sites(inland.write(), warehouses=5, seed=1, **options) != proposal
    with pytest.raises(InputError, match=r"room for only \d+ of the 50 warehouses"):
        propose_sites(inland.write(), warehouses=50, **options)


def test_a_place_is_drawn_in_proportion_to_its_area():
    class Everywhere:
        def nearest(self, point, shape):
            return Gate(*point, ())

    places = [Place(Use.LAND, None, f"way {n}", shapely.Point(n, 0), n) for n in (1, 3)]
    larger = 0
    for seed in range(400):
        drawing = Drawing(places, Everywhere(), seed)
        drawing.draw(SiteKind.WAREHOUSE, 1, least=1)
        larger += drawing.picks[SiteKind.WAREHOUSE][0].place is places[1]
    assert larger == pytest.approx(300, abs=25)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "has no port.*--port LAT,LON"),
        (["--port", "60,21"], "latitude first"),
        (["--port", "north"], "not a latitude and a longitude"),
        (["--port", "21,60", "--ports", "0"], "1 or more"),
    ],
)
def test_the_command_says_what_it_lacks(inland, tmp_path, options, message):
    arguments = ["sites", "--roads", str(inland.write()), "-o", str(tmp_path / "s.csv"), *options]
    with pytest.raises(InputError, match=message):
        CliRunner().invoke(region_app, arguments, catch_exceptions=False)
    assert not (tmp_path / "s.csv").exists()


@pytest.mark.parametrize(
    ("file", "options"), [("baltimore", []), ("liechtenstein", ["--port", "47.168,9.508"])]
)
def test_a_real_extract_gives_a_region(outside_data, tmp_path, file, options):
    roads, sites = outside_data / "osm" / f"{file}.osm.pbf", tmp_path / "sites.csv"
    arguments = ["sites", "--roads", str(roads), "-o", str(sites), "--warehouses", "25", *options]
    CliRunner().invoke(region_app, arguments, catch_exceptions=False)
    region = build_region(sites, roads)
    assert sum(site.kind is SiteKind.WAREHOUSE for site in region.sites) == 25
    assert (region.quality["snap_m"]["max"], region.quality["warnings"]) == (0, [])


def test_names_and_surroundings_tell_what_the_tags_do_not(inland):
    area(inland, 0, -300, 250, landuse="industrial", name="North Point Marine Terminal")
    area(inland, 50, -200, 50, building="industrial", name="Crane shop")
    area(inland, 400, -300, 250, landuse="industrial", name="Cảng Đình Vũ")
    area(inland, 800, -300, 250, landuse="industrial", name="Cảng cá Ngọc Hải")
    area(inland, 1200, -300, 250, landuse="depot", name="State Transit Administration")
    area(inland, 1250, -200, 50, building="industrial", name="Eastern Shop")
    area(inland, 1600, -300, 250, landuse="depot", name="East", operator="City Buses")
    area(inland, 2000, -300, 250, landuse="industrial", name="Portland Business Park")
    proposal = propose_sites(inland.write(), depots=1)
    assert {(site.id[0], site.name) for site in proposal.sites} == {
        ("P", "North Point Marine Terminal"),
        ("P", "Cảng Đình Vũ"),
        ("W", "=Big Park"),
        ("W", "Portland Business Park"),
        ("W", "Warehouse near Quay Road"),
        ("D", "Yard"),
    }
