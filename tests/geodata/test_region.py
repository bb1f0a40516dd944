"""The region as users get it: its folder, its paths, its summary, and the command."""

import hashlib
import math
import pickle
import shutil
import subprocess
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest
from geopy.distance import geodesic
from typer.testing import CliRunner

from tests.geodata.towns import lon_lat, sites_at
from ttcrp.cli.region import region_app
from ttcrp.geodata import Region, build_region, read_region, write_region
from ttcrp.geodata.earth import distance_m
from ttcrp.geodata.region import matrices
from ttcrp.geodata.rules.profile import read_profile
from ttcrp.geodata.sites.lists import sites_csv_bytes
from ttcrp.loading import load_region
from ttcrp.problem import NO_ROAD, InputError


@pytest.fixture
def region(town):
    return town.short_cut(oneway="yes").build((0, -30), (1200, 0))


def run(*arguments):
    return CliRunner().invoke(region_app, list(map(str, arguments)), catch_exceptions=False).output


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_region_reads_back_equal_and_its_text_stays_text(town, tmp_path):
    ids = ["=1+1", "no", "007", "a, <b>"]
    sites = sites_at((0, 0), (50, 0), (300, 5), (1200, 0))
    sites = [replace(site, id=id, name="@Đình Vũ") for site, id in zip(sites, ids, strict=True)]
    region = build_region(sites, town.short_cut().write(), name="2019-06-12")
    write_region(region, tmp_path / "out")
    assert read_region(tmp_path / "out") == region
    assert [site.id for site in region.sites] == ids
    assert all(b"'=1+1" in data for n, data in contents(tmp_path / "out").items() if ".csv" in n)


def test_paths_follow_the_roads_from_site_to_site(region, tmp_path):
    write_region(region, tmp_path / "out")
    region = read_region(tmp_path / "out")
    back = [(1200, 0), (1100, 0), (1100, 400), (100, 400), (100, 0), (0, 0), (0, -30)]
    path = list(dict.fromkeys(region.path("B", "A")))
    assert path == [pytest.approx(lon_lat(*point), abs=1e-6) for point in back]
    assert set(region.path("A", "A")) == {path[-1]}
    assert region.path("A", "unknown") is None
    assert pickle.loads(pickle.dumps(region)).path("B", "A") == region.path("B", "A")


def test_a_region_without_paths_does_not_pick_up_its_predecessors(region, tmp_path):
    write_region(region, tmp_path / "out")
    write_region(replace(region, paths=None), tmp_path / "out")
    assert read_region(tmp_path / "out").path("A", "B") is None


def test_rounding_keeps_the_triangle_inequality(town):
    """To the nearest metre, 10.4 + 10.4 would be 20 and the whole 21."""
    town.road((0, 0), (500, 0))
    region = town.build(*((10.4 * step, 0) for step in range(8)), speed_kmh=27.5)
    for matrix, (a, b, c) in product(
        (region.distance_m, region.duration_s), product(range(8), repeat=3)
    ):
        assert matrix[a][c] <= matrix[a][b] + matrix[b][c]
    assert region.duration_s[0][7] == math.ceil(73 / (27.5 / 3.6))


@pytest.mark.parametrize("lat", [0, 21, -45, 60])
def test_lengths_are_geodesic(lat):
    expected = geodesic((lat, 179.97), (lat + 0.06, -179.97)).m
    assert distance_m(179.97, lat, -179.97, lat + 0.06) == pytest.approx(expected, abs=0.01)


def test_a_long_detour_is_listed_as_an_outlier(town):
    town.road((0, 600), (6000, 600), (6000, 0), (0, 0))
    quality = town.build((0, 0), (0, 600), (3000, 0), (5000, 0), (6000, 300)).quality
    worst = quality["outliers"][0]
    assert (worst["from"], worst["to"], worst["road_over_geodesic"]) == ("A", "B", 21)
    assert quality["road_over_geodesic"]["max"] == pytest.approx(21, abs=0.01)


def test_progress_is_reported_to_the_end(town):
    steps = []
    town.short_cut().there_and_back(progress=steps.append)
    assert steps.index("Reading roads: 100%") < steps.index("Routing: 2 of 2 sites")


def test_own_matrices_stand_in_for_roads(tmp_path):
    (tmp_path / "s.csv").write_text("id,kind\nA,port\nB,depot\n", encoding="utf-8")
    (tmp_path / "m.csv").write_text(",B,A\nB,0,1000.2\nA,2000,0\n", encoding="utf-8")
    (tmp_path / "t.csv").write_text(",A,B\nA,,7\nB,8,\n", encoding="utf-8")
    region = build_region(tmp_path / "s.csv", distances=tmp_path / "m.csv", speed_kmh=36)
    assert (region.distance_m, region.duration_s) == (((0, 2000), (1001, 0)), ((0, 200), (101, 0)))
    files = ("--distances", tmp_path / "m.csv", "--durations", tmp_path / "t.csv")
    run("build", "--sites", tmp_path / "s.csv", *files, "-o", tmp_path / "out")
    assert read_region(tmp_path / "out").duration_s == ((0, 7), (8, 0))


def test_a_matrix_in_kilometres_or_minutes_is_refused(tmp_path):
    small, metres, sites = tmp_path / "small.csv", tmp_path / "m.csv", sites_at((0, 0), (9000, 0))
    small.write_text(",A,B\nA,0,12\nB,12,0\n", encoding="utf-8")
    metres.write_text(",A,B\nA,0,12000\nB,12000,0\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"small\.csv.*shorter than the straight line.*kilometres"):
        build_region(sites, distances=small)
    with pytest.raises(InputError, match=r"small\.csv.*3,600 km/h.*minutes"):
        build_region(sites, distances=metres, durations=small)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"speed_kmh": 0}, "--speed"),
        ({"max_snap_m": math.nan}, "--max-snap"),
        ({"bridge_gaps_m": -1}, "--bridge-gaps"),
        ({"distances": "m.csv"}, "either --roads, or --distances"),
        ({"layer": "roads"}, "for line layers"),
    ],
)
def test_unusable_options_are_named(town, options, message):
    with pytest.raises(InputError, match=message):
        town.short_cut().there_and_back(**options)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("region.yaml", b"version: 1\nname", b"version: 5\nname", "Upgrade"),
        ("distance_m.csv", b"\nB,", b"\nC,", "'B' has no row"),
        ("paths.json", b'"tail":[', b'"tail":[0,', "damaged"),
        ("paths.json", b"]}", b"", "damaged"),
    ],
)
def test_a_damaged_folder_is_named(region, tmp_path, file, old, new, message):
    write_region(region, tmp_path / "out")
    path = tmp_path / "out" / file
    path.write_bytes(path.read_bytes().replace(old, new))
    with pytest.raises(InputError, match=f"{file}.*{message}"):
        read_region(tmp_path / "out").path("A", "B")


def test_the_command_gives_the_same_bytes_and_records_its_inputs(town, tmp_path):
    roads, sites = town.short_cut().write(), tmp_path / "[red]-sites.csv"
    sites.write_bytes(sites_csv_bytes(sites_at((0, 0), (1200, -1100))))
    for folder in ("one", "two"):
        output = run("build", "--sites", sites, "--roads", roads, "-o", tmp_path / folder)
    assert "Region [red]: 2 ports" in output
    assert "B (1,100 m)" in output
    assert contents(tmp_path / "one") == contents(tmp_path / "two")
    description = contents(tmp_path / "one")["region.yaml"].decode()
    assert hashlib.sha256(roads.read_bytes()).hexdigest() in description
    assert tmp_path.name not in description


def test_the_command_replaces_none_of_the_users_files(town, tmp_path):
    roads, sites = town.short_cut().write(), tmp_path / "sites.csv"
    sites.write_bytes(sites_csv_bytes(sites_at((0, 0))))
    (mine := tmp_path / "mine.xml").write_text("order,size\nA,40\n", encoding="utf-8")
    before, build = contents(tmp_path), ("build", "--sites", sites, "--roads", roads)
    for options in (("-o", tmp_path), ("-o", tmp_path / "out", "--export-graphml", mine)):
        with pytest.raises(InputError, match=r"would be lost|also an input"):
            run(*build, *options)
    assert contents(tmp_path) == before


def test_the_printed_profile_is_the_default_one(tmp_path):
    printed = run("profile")
    (tmp_path / "truck.yaml").write_text(printed, encoding="utf-8")
    assert "weight_t: 40" in printed
    assert read_profile(tmp_path / "truck.yaml") == read_profile()


def test_reading_a_region_loads_no_heavy_library(region, tmp_path):
    write_region(region, tmp_path / "out")
    code = "import sys, ttcrp.geodata as g; g.read_region(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, tmp_path / "out"], text=True)
    assert not {"numpy", "scipy", "osmnx", "shapely", "osmium", "numba"} & set(loaded.split())


def test_a_coastline_reads_back_and_is_not_inherited(region, tmp_path):
    coastal = replace(region, coastline=(((60.0, 21.0), (60.1, 21.0)),))
    for written in (coastal, region):
        write_region(written, tmp_path / "out")
        assert read_region(tmp_path / "out") == written


def test_a_rebuild_says_why_its_distances_differ(town, tmp_path):
    roads, sites, out = town.short_cut(width="2").write(), tmp_path / "s.csv", tmp_path / "out"
    sites.write_bytes(sites_csv_bytes(sites_at((0, 0), (1200, 0))))
    build = ("build", "--sites", sites, "--roads", roads, "-o", out)
    assert "differ" not in run(*build) + run(*build)
    region = read_region(out)
    assert "ever closed" in str(region.provenance["road_rules"])
    earlier = {key: value for key, value in region.provenance.items() if key != "road_rules"}
    write_region(replace(region, distance_m=((0, 1200), (1200, 0)), provenance=earlier), out)
    assert "because this release corrects the rules" in " ".join(run(*build).split())


def test_the_command_adds_to_a_copy(region, tmp_path):
    write_region(region, tmp_path / "old")
    (tmp_path / "s.csv").write_bytes(sites_csv_bytes(sites_at((0, 0), (0, 0), (600, 50))[2:]))
    before, add = (
        contents(tmp_path / "old"),
        ("add", tmp_path / "old", "--sites", tmp_path / "s.csv"),
    )
    assert "not measured: C" in run(*add, "-o", tmp_path / "new")
    assert read_region(tmp_path / "new").path("A", "B") == region.path("A", "B")
    with pytest.raises(InputError, match="also an input"):
        run(*add, "-o", tmp_path / "old")
    assert contents(tmp_path / "old") == before


def test_an_edited_region_or_a_users_list_is_replaced_only_by_force(region, tmp_path):
    write_region(region, tmp_path / "edited")
    (tmp_path / "own").mkdir()
    for folder in (tmp_path / "edited", tmp_path / "own"):
        (folder / "sites.csv").write_text("id,kind,phone\nA,port,1\nB,port,2\n", encoding="utf-8")
        with pytest.raises(InputError, match=r"sites\.csv .*would be lost"):
            write_region(region, folder)
        assert "phone" in (folder / "sites.csv").read_text(encoding="utf-8")
        write_region(region, folder, force=True)
        assert read_region(folder) == region


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_a_region_that_a_release_wrote_is_known_as_ours(region, tmp_path, release):
    shutil.copytree(
        Path(__file__).parents[1] / "release/stored" / release / "region", tmp_path / "r"
    )
    write_region(region, tmp_path / "r")
    assert read_region(tmp_path / "r") == region


def test_the_margin_widens_for_a_drive_that_swings_beyond_it(town):
    town.road((0, 0), (0, 60_000))
    town.road((0, 60_000), (1000, 60_000))
    town.road((1000, 60_000), (1000, 0))
    ends = (0, 0), (1000, 0)
    with pytest.raises(InputError, match="island"):
        town.build(*ends, margin_m=45_000)
    assert town.build(*ends).distance_m[0][1] == pytest.approx(121_000, abs=3)
    town.road((0, 0), (0, -40_000), (40_000, -40_000), (40_000, 0), (1000, 0))
    assert town.build(*ends, margin_m=45_000).distance_m[0][1] > 150_000
    assert town.build(*ends).distance_m[0][1] == pytest.approx(121_000, abs=3)


def test_sites_and_matrices_go_out_and_come_back_as_frames():
    region = load_region()
    sites, metres = region.sites_frame(), region.distance_frame()
    assert (sites.loc["P1"].geometry.y, sites.crs) == (region.sites[0].lat, "EPSG:4326")
    assert metres.loc["P1", "P7"] == region.distance_m[0][6]
    projected = sites.drop(columns=["lat", "lon"]).to_crs(32648)
    for given in (sites, projected, sites.drop(columns="geometry").reset_index()):
        again = build_region(given, distances=metres[::-1], durations=region.duration_frame())
        assert (again.sites, again.distance_m) == (region.sites, region.distance_m)
        assert again.duration_s == region.duration_s
    with pytest.raises(InputError, match="'P1' is not a point"):
        build_region(projected.set_geometry(projected.buffer(9)), distances=metres)


def test_a_region_shows_itself_with_its_text_escaped(region):
    html = replace(region, name="<b>")._repr_html_()
    assert "Region &lt;b&gt;: 2 ports" in html
    assert "Snap distance" in html


def test_a_large_region_has_compact_rows_that_act_as_tuples(tmp_path, monkeypatch):
    monkeypatch.setattr("ttcrp.geodata.region.folder._LEAST_SITES_FOR_NUMPY", 0)
    monkeypatch.setattr(matrices, "_MOST_SITES_IN_TUPLES", 0)
    rows = ((0, NO_ROAD, 7), (1_000_000_000, 0, 8), (9, 10, 0))
    sites = sites_at((0, 0), (1, 1), (2, 2))
    sites = tuple(
        replace(site, id=id) for site, id in zip(sites, ["inf", "a,b", "=1"], strict=True)
    )
    region, out = Region(name="r", sites=sites, distance_m=rows, duration_s=rows), tmp_path / "out"
    write_region(region, out)
    again = read_region(out)
    assert again.distance_m[0].itemsize == 4
    assert again == region == pickle.loads(pickle.dumps(again))
    write_region(again, tmp_path / "again")
    assert contents(tmp_path / "again") == contents(out)

    path, written = out / "distance_m.csv", (out / "distance_m.csv").read_bytes()
    path.write_bytes(written.replace(b"\n", b"\r\n"))
    assert read_region(out) == region
    for old, new in (
        (b",7\n", b",-7\n"),
        (b",8\n", b"\n"),
        (b",9,", b",%d," % 2**64),
        (b",0\n", b",5\n"),
    ):
        path.write_bytes(written.replace(old, new))
        with pytest.raises(InputError, match=r"distance_m\.csv: row"):
            read_region(out)


@pytest.mark.parametrize("name", ["distance_m.csv", "duration_s.csv"])
def test_an_edited_number_is_kept_in_a_region_with_no_record(town, tmp_path, name):
    region, out = town.short_cut().build((0, 0), (1200, 0)), tmp_path / "out"
    for _ in range(2):
        write_region(region, out)
        (out / "ttcrp.sha256").unlink()
    (out / name).write_text("id,A,B\nA,0,5000\nB,5000,0\n", newline="")
    with pytest.raises(InputError, match="would be lost"):
        write_region(region, out)
    assert "5000" in (out / name).read_text()
