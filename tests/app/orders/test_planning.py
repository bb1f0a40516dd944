"""`ttcrp plan` with no option but a short search, and the files that it leaves."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

from tests.app.orders.workbooks import FLEET, ORDER, REGION, at, orders
from ttcrp import InputError, read_instance, read_orders, read_solution, solve, validate, write_plan
from ttcrp.cli import app
from ttcrp.orders.reading import sites
from ttcrp.problem import DRIVING_PRESETS, NO_ROAD

pytestmark = pytest.mark.filterwarnings("ignore::ttcrp.formats.notes.InputWarning")

CASES = Path(__file__).with_name("cases")


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def ttcrp(*words):
    result = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def plan(source, *options):
    said = ttcrp("plan", source, "-o", "out", "--iterations", 50, *options)
    instance = read_instance("out/instance.json")
    verdict = validate(instance, read_solution("out/plan.xlsx", instance))
    assert verdict.valid
    return instance, verdict, said


def plan_in_region(case):
    tables = {"sites": "sites", "distances": "metres", "durations": "seconds"}
    options = (f"--{option}={CASES / case / name}.csv" for option, name in tables.items())
    ttcrp("region", "build", *options, "-o", "region")
    return plan(CASES / case / "orders", "--region", "region")


def outputs():
    cells = [list(sheet.values) for sheet in openpyxl.load_workbook("out/plan.xlsx")]
    names = ("instance.json", "plan.json", "report.html")
    return "".join([str(cells), *(Path("out", name).read_text("utf-8") for name in names)])


def moved(lat, lon):
    """The bundled region, with all its sites at one place."""
    return replace(REGION, sites=tuple(replace(site, lat=lat, lon=lon) for site in REGION.sites))


def test_nothing_private_is_in_any_output_and_the_roads_are_called_approximate():
    said = plan(CASES / "private-columns.xlsx")[2]
    assert not [word for word in ("4500123", "700123", "15000123", "Salary") if word in outputs()]
    assert said.count("roads are approximate") == 1
    assert outputs().count("roads are approximate") >= 2


def test_only_the_live_order_is_driven_and_by_the_sound_truck():
    _, verdict, said = plan(CASES / "dead-rows.xlsx")
    (route,) = verdict.solution.routes
    assert (route.truck, {stop.request for stop in route.stops} - {None}) == ("T2", {"OK"})
    assert all(name in said.split("Left out:")[1] for name in ("STRUCK", "CANC", "DONE", "T1"))


def test_a_truck_has_the_whole_of_the_day_until_which_it_is_available():
    assert plan(CASES / "date-alone.xlsx")[1].unserved == 0


def test_an_unknown_deadline_stops_the_run_before_anything_is_written():
    with pytest.raises(InputError, match='--column "Free time ends=pickup_deadline"'):
        plan(CASES / "unknown-deadline.xlsx")
    assert not Path("out").exists()


def test_with_no_limits_given_drivers_rest_and_heavy_boxes_ride_alone():
    instance, verdict, _ = plan(CASES / "no-limits.xlsx")
    assert (instance.driving_limits, instance.payload_kg) == (DRIVING_PRESETS["vietnam"], 30_480)
    assert verdict.unserved == 0


@pytest.mark.parametrize(
    ("lat", "lon", "preset"),
    [
        *((*place, "vietnam") for place in ((22.39, 103.46), (18.67, 105.69), (10.76, 106.79))),
        *((*place, "eu") for place in ((13.7, 100.6), (17.39, 104.75), (17.97, 102.6), (53.5, 10))),
    ],
)
def test_the_limits_are_those_of_the_sites(build, lat, lon, preset):
    assert build(orders(), region=moved(lat, lon)).driving_limits == DRIVING_PRESETS[preset]


def test_none_lifts_the_limits(build):
    assert build(orders(), driving_limits="none").driving_limits == ()
    assert build(orders() | {"settings": "setting,value\ndriving_limits,None"}).driving_limits == ()


def test_numbers_are_as_the_sheet_shows_them():
    instance = read_orders(CASES / "shown-zeros.xlsx", region=REGION)
    (order,), (truck,) = instance.requests, instance.trucks
    assert (order.id, order.labels["booking"], truck.id) == ("000042", "00007105", "007")


def test_a_pair_with_no_road_is_not_driven():
    instance, verdict, said = plan_in_region("no-road-pair")
    assert (verdict.unserved, verdict.travel, instance.time_zone) == (1, 95_000, None)
    assert "road" in said.split("not served")[1]
    assert "approximate" not in said


def test_a_site_that_is_added_has_the_roads_of_its_neighbour(build):
    plan_in_region("no-road-pair")
    sheets = orders(pickup_site="P", delivery_site="Isle") | {
        "sites": "name,lat,lon\nIsle,54.71,10.91\nFarm,54.06,10.51"
    }
    fleet = {name: text.replace("D1", "Y") for name, text in FLEET.items()}
    built = build(sheets, fleet=fleet, region="region")
    from_port = dict(zip(built.site_index, built.distance_m[1], strict=True))
    assert (from_port["Isle"], 35_000 < from_port["Farm"] < 50_000) == (NO_ROAD, True)


def test_the_hour_that_the_clocks_skip_cannot_be_driven_in():
    instance, verdict, said = plan_in_region("clock-change")
    assert (instance.time_zone, verdict.unserved) == ("Europe/Berlin", 1)
    assert "Sun 28 Mar 2027 01:00 to Sun 28 Mar 2027 03:30" in said


@pytest.mark.parametrize(
    ("cells", "zone"),
    [
        ({"date": "2027-01-14"}, None),
        ({"date": "2027-07-14"}, None),
        ({"date": "2027-03-27"}, "Europe/Berlin"),
        ({"date": None, "pickup_earliest": "2027-10-29 08:00"}, "Europe/Berlin"),
    ],
)
def test_orders_get_a_zone_only_if_the_clocks_may_change_before_the_plan_ends(build, cells, zone):
    instance = build(orders(**cells), region=moved(53.5, 10))
    start = instance.clock.to_datetime(instance.trucks[0].available_from_s)
    assert (instance.time_zone, f"{start:%H:%M}") == (zone, "00:00")


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"date": "2027-03-28", "time": "2h30"}, "row 2, column time: .* does not exist"),
        ({"cut_off": "2027-03-28 02:00"}, "row 2, column cut_off: .* does not exist"),
        ({"cut_off": "2027-10-31 02:30"}, "row 2, column cut_off: .* comes twice"),
    ],
)
def test_a_time_that_the_clocks_do_not_show_once_is_refused(build, cells, message):
    with pytest.raises(InputError, match=message):
        build(orders(**cells), region=moved(53.5, 10))


def test_hours_and_sheets_are_local_through_the_hour_that_comes_twice(build):

    cells = {"date": None, "pickup_earliest": "2027-10-31 02:30+01:00"}
    sheets = orders(**cells) | {"sites": "id,open\nW01,07:00-08:00"}
    instance = build(sheets, region=moved(53.5, 10))
    solution = write_plan(instance, solve(instance, iterations=5).solution, "plan.xlsx").solution
    assert validate(instance, read_solution("plan.xlsx", instance)).solution == solution
    times = {row[2]: row[0] for row in openpyxl.load_workbook("plan.xlsx")["T1"].values}
    assert times["Deliver"] == "07:00"


def test_sites_on_two_clocks_must_be_decided(build):
    spain = moved(40.4, -3.7)
    region = replace(spain, sites=(replace(spain.sites[0], lat=38.7, lon=-9.15), *spain.sites[1:]))
    with pytest.raises(InputError, match='time_zone="Europe/Lisbon"'):
        build(orders(), region=region)
    built = build(orders(), region=region, time_zone="Europe/Lisbon")
    assert built.requests[0].delivery.earliest_s == at(0)


def test_of_many_sites_only_those_in_use_are_kept(build, monkeypatch):
    monkeypatch.setattr(sites, "MOST_SITES_KEPT", 10)
    customers = {"sites": "name,lat,lon\nMill,20.9,106.7\nOther,20.8,106.6"}
    built = build(orders(delivery_site="Mill") | customers | {"return_depots": "site\nD2"})
    assert [site.id for site in built.sites] == ["P1", "D1", "D2", "Mill"]
    assert built.distance_m[0][1] == REGION.distance_m[0][REGION.sites.index(built.sites[1])]


def test_a_plan_replaces_its_own_files_but_not_an_edited_one():
    source = CASES / "date-alone.xlsx"
    plan(source)
    plan(source)
    book = openpyxl.load_workbook("out/plan.xlsx")
    book["Summary"]["A9"] = "agreed with the drivers"
    book.save("out/plan.xlsx")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    with pytest.raises(InputError, match=r"plan\.xlsx has changed.*--force"):
        ttcrp("plan", source, "-o", "out", "--time-limit", 3600)
    with pytest.raises(InputError, match="edited"):
        ttcrp("orders", "export", "out/instance.json", "out/plan.json", "-o", "out/plan.xlsx")
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before
    plan(source, "--force")
    assert "agreed" not in outputs()


@pytest.mark.parametrize("name", ["orders.xlsx", "orders/requests.csv"])
def test_no_export_replaces_orders(name):
    instance, verdict, _ = plan(CASES / "date-alone.xlsx")
    ttcrp("orders", "template", "-o", name.split("/")[0])
    before = Path(name).read_bytes()
    with pytest.raises(InputError, match="--force"):
        write_plan(instance, verdict.solution, name)
    assert Path(name).read_bytes() == before


def test_orders_go_in_as_frames(build):
    cells = {"id": "A", **ORDER, "date": datetime(2027, 1, 14), "weight_t": None, "Price": 5}
    frames = {"requests": pd.DataFrame([cells])} | {
        name: pd.DataFrame([text.splitlines()[1].split(",")], columns=text.split()[0].split(","))
        for name, text in FLEET.items()
    }
    expected = build(orders(id="A"))
    assert read_orders(frames, region=REGION) == expected
    for name, text in FLEET.items():
        Path(f"{name}.csv").write_text(text)
    mixed = [frames["requests"], "trucks.csv", "trailers.csv"]
    assert read_orders(mixed, region=REGION, name="orders") == expected
    with pytest.raises(InputError, match=r"named trucks\. A plan needs a fleet"):
        read_orders(frames["requests"], region=REGION)
