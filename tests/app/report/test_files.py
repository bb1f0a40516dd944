import json
from dataclasses import replace
from xml.etree import ElementTree

import geopandas
import pytest
from markupsafe import Markup
from typer.testing import CliRunner

import ttcrp
from tests.app.report.samples import (
    DAYS,
    DAYS_PLAN,
    LATE,
    NONSENSE,
    PLACED,
    SHIFTS,
    SHIFTS_PLAN,
    UNPLACED,
    VALID,
)
from tests.builders import plan
from ttcrp.cli import app
from ttcrp.formats import write_instance, write_solution
from ttcrp.problem import InputError
from ttcrp.report import write_report
from ttcrp.validators import validate


def report(tmp_path, instance, solution, suffix="html", **options):
    path = tmp_path / f"report.{suffix}"
    write_report(instance, solution, path, **options)
    return path.read_text(encoding="utf-8")


def test_the_page_has_the_verdict_and_the_reasons(tmp_path):
    page = report(tmp_path, PLACED, VALID)
    assert '"pill valid">Valid<' in page
    assert "its windows cannot be met even alone" in page


def test_the_page_has_what_the_orders_say_and_the_hours(tmp_path):
    page = report(tmp_path, SHIFTS, SHIFTS_PLAN)
    text = " ".join(Markup(page.replace("</dt>", " ")).striptags().split())
    for fact in (
        "40ft full, 28 t, ONE",
        "booking: <b>0071",
        "driver: Hùng",
        "Pause of 15 min on the way",
        "Rest of 15 h",
        "back follows out, at least 2 h later; from 15C-123.45 to 15C-678.90",
        "Known from 1 Jan 01:00",
        "≈W1",
        "On duty 25.2 h",
        "Waiting 15.2 h",
    ):
        assert fact in text


def test_the_page_has_the_bill_and_what_is_late_or_subcontracted(tmp_path):
    page = report(tmp_path, DAYS, DAYS_PLAN)
    text = " ".join(Markup(page.replace("<", " <")).striptags().split())
    for fact in (
        "Cost 3,069,000 <b>đ",
        "Distance 9,000 a km 41.0 km 369,000",
        "Subcontracting 1 2,500,000",
        "T1 569,000 369,000 41.0 km 100,000 2 100,000 0 h 15 min",
        "Subcontracted for 2,500,000 <b>đ",
        "15 min late, 100,000 <b>đ",
        "Driving 1.4 h 1.1 h at the usual speed",
        "Wait of 13 h 30 min until the zone of W1 opens",
        "Off duty for 8 h 43 min",
        "21:15 1 Jan 21:15 1 Jan 21:15 1 Jan 15 min late",
        "1 truck with shifts; 1 request for named trucks only; 1 request to be carried alone",
    ):
        assert fact in text
    assert page.index('id="unserved"') < page.index('id="map"')
    assert "<b>đ" not in page


def test_a_figure_and_geojson_have_the_bill(tmp_path):
    svg = report(tmp_path, DAYS, DAYS_PLAN, "svg")
    texts = {element.text for element in ElementTree.fromstring(svg).iter()}
    assert {"In a zone", "Shift", "Late stop", "Off duty at the yard"} <= texts
    assert "subcontracting 2,500,000" in svg
    found = json.loads(report(tmp_path, DAYS, DAYS_PLAN, "geojson"))
    *_, zoned, _, route = (feature["properties"] for feature in found["features"])
    assert (found["bill"]["cost"], route["cost"], zoned["zone"]) == (3_069_000, 569_000, "centre")
    assert [each.get("cost") for each in found["unserved"]] == [None, 2_500_000]
    assert route["stops"][3]["late_s"] == 900


def test_a_figure_has_whole_number_plates_and_a_key_to_all_that_it_draws(tmp_path):
    svg = report(tmp_path, SHIFTS, SHIFTS_PLAN, "svg", on_time={("15C-123.45", 3): 0.5})
    texts = {element.text for element in ElementTree.fromstring(svg).iter()}
    keys = {"Pause", "Rest", "Site closed", "Two-leg order", "Fragile stop"}
    assert {"15C-123.45", "Haiphong", *keys} <= texts


def test_geojson_opens_in_a_gis_with_sites_and_routes(tmp_path):
    report(tmp_path, SHIFTS, SHIFTS_PLAN, "geojson")
    table = geopandas.read_file(tmp_path / "report.geojson")
    assert list(table.kind) == ["depot", "port", "warehouse", "route", "route"]
    assert table.geometry[1].coords[0] == (106.7, 20.8)
    assert list(table.geometry[3].coords) == [
        (106, 20.8),
        (106.7, 20.8),
        (106.2, 21.2),
        (106, 20.8),
    ]
    assert table.distance_m.sum() == validate(SHIFTS, SHIFTS_PLAN).distance_m


def test_geojson_of_one_truck_has_its_stops(tmp_path):
    text = report(tmp_path, SHIFTS, SHIFTS_PLAN, "geojson", truck="15C-123.45")
    *_, site, route = (feature["properties"] for feature in json.loads(text)["features"])
    assert site == {"site": "W1", "kind": "warehouse", "estimated": True}
    assert route["stops"][3]["pauses"] == [["1970-01-01T05:00:00", "1970-01-01T05:15:00"]]
    assert route["stops"][3]["labels"] == {"booking": "<b>0071"}


def test_an_instance_without_coordinates_has_no_map(tmp_path):
    assert "Leaflet" not in report(tmp_path, UNPLACED, VALID)
    with pytest.raises(InputError, match="no coordinates"):
        report(tmp_path, UNPLACED, VALID, panels="map")
    with pytest.raises(InputError, match="no coordinates"):
        report(tmp_path, UNPLACED, VALID, "geojson")


def test_an_instance_alone_shows_its_requests(tmp_path):
    page = report(tmp_path, PLACED, None)
    assert "No solution" in page
    assert page.count('<i class="pickup_window"') == len(PLACED.requests)


@pytest.mark.parametrize("suffix", ["html", "svg"])
def test_a_nonsensical_or_empty_plan_is_still_drawn(tmp_path, suffix):
    assert "Invalid: " in report(tmp_path, PLACED, NONSENSE, suffix)
    assert "Invalid: " in report(tmp_path, DAYS, NONSENSE, suffix, truck="T9")
    assert "Valid" in report(tmp_path, replace(PLACED, requests=()), plan(), suffix)


def test_svg_keeps_names_as_text_and_is_reproducible(tmp_path):
    svg = report(tmp_path, PLACED, LATE, "svg", panels="map")
    texts = {element.text for element in ElementTree.fromstring(svg).iter()}
    assert {PLACED.name, "<i>$^$", "Invalid: 1 violation"} <= texts
    assert svg == report(tmp_path, PLACED, LATE, "svg", panels="map")


def test_the_command_draws_an_invalid_solution_and_exits_1(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(PLACED, "instance.json")
    write_solution(LATE, "late.json", instance=PLACED)
    result = CliRunner().invoke(app, ["report", "instance.json", "late.json", "-o", "late.png"])
    assert result.exit_code == 1
    assert (tmp_path / "late.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("suffix", "options", "message"),
    [
        ("docx", {}, ".html, .png, .svg or .geojson"),
        ("html", {"truck": "t1"}, "Did you mean 'T1'"),
        ("geojson", {"panels": "timeline"}, "cannot hold a timeline"),
        ("html", {"on_time": {("T1", 99): 0.5}}, "stop 99 of truck 'T1'"),
        ("html", {"on_time": {("T1", 2): 50}}, "from 0 to 1"),
    ],
)
def test_an_unusable_option_writes_nothing(tmp_path, suffix, options, message):
    with pytest.raises(InputError, match=message):
        report(tmp_path, PLACED, VALID, suffix, **options)
    assert not any(tmp_path.iterdir())


def test_a_plan_that_runs_in_a_loop_gives_a_small_page_that_says_what_it_omits(tmp_path):
    loop = plan("T1: take M1, " + "pickup R2, delivery R2 @D1, " * 1500 + "return")
    verdict = ttcrp.write_report(UNPLACED, loop, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert len(verdict.violations) == 2998
    assert "Invalid: 2,998 violations" in page
    assert page.count('<td class="flag violation">') == 100
    assert page.count("<tbody data-stop=") == 1016
    assert "Only the first 1,016 of 3,004 stops" in page
