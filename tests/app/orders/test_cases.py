"""Files that planners make, each of which was once misread or refused."""

from collections import Counter
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

from ttcrp import InputError, read_instance, read_orders, read_solution, validate
from ttcrp.cli import app
from ttcrp.formats.notes import InputWarning
from ttcrp.loading import load_region
from ttcrp.problem.clock import WALL_CLOCK

pytestmark = pytest.mark.filterwarnings("ignore::ttcrp.formats.notes.InputWarning")

CASES = Path(__file__).with_name("cases")
REGION = load_region()


def case(name):
    return read_orders(CASES / f"{name}.xlsx", region=REGION)


def at(*moment):
    return WALL_CLOCK.to_seconds(datetime(*moment))


def window(visit):
    return visit.earliest_s, visit.latest_s


def test_a_vietnamese_week_is_refused_only_for_its_unknown_customer():
    with pytest.raises(InputError) as caught:
        case("vietnamese-week")
    assert caught.value.problem == "there is no site 'KCN VSIP Hải Phòng'"
    assert "Nhật Bản" not in str(caught.value)


def test_a_vietnamese_week_loses_nothing(tmp_path):
    book = openpyxl.load_workbook(CASES / "vietnamese-week.xlsx")
    sites = book.create_sheet("sites")
    sites.append(["name", "lat", "lon"])
    sites.append(["KCN VSIP Hải Phòng", 20.915, 106.71])
    book.save(tmp_path / "week.xlsx")
    words = ["orders", "build", str(tmp_path / "week.xlsx"), "-o", str(tmp_path / "week.json")]
    said = CliRunner().invoke(app, words, catch_exceptions=False).stdout
    week = read_instance(tmp_path / "week.json")
    requests = {request.id: request for request in week.requests}
    assert Counter(r.kind for r in week.requests) == {"IF": 16, "OF": 16, "IE": 7, "OE": 7}
    assert all(r.weight_kg and r.line and r.labels["Số booking"] for r in week.requests)
    assert [r.id for r in week.requests if r.drop_trailer] == ["13", "26", "39-1", "39-2"]
    assert window(requests["1"].delivery) == (at(2026, 12, 21, 8), at(2026, 12, 21, 9))
    assert window(requests["2"].pickup) == (at(2026, 12, 21, 13), at(2026, 12, 21, 14))
    assert window(requests["2"].delivery) == (None, at(2026, 12, 22, 17))
    assert (requests["2"].weight_kg, requests["2"].line) == (26_000, "ONE")
    assert week.trucks[0].labels == {}
    assert week.sites[-1].estimated
    for words in (
        "Boxes: 46 in 40 rows",
        "21 Dec 2026",
        "'column E'",
        "60 min",
        "--driving-limits",
    ):
        assert words in said


def test_a_quantity_and_a_cut_off_bind():
    deadlines = [request.delivery.latest_s for request in case("ignored-columns").requests]
    assert deadlines == [at(2027, 1, 14, 17)] * 3


def test_a_merged_cut_off_binds_both_rows():
    deadlines = [request.delivery.latest_s for request in case("merged-cells").requests]
    assert deadlines == [at(2027, 1, 14, 15)] * 2


def test_swapped_dates_are_named():
    with pytest.raises(InputError, match="swapped the day and the month of 12 January 2027"):
        case("swapped-dates")


def test_one_sheet_settles_the_dates_of_another():
    assert case("date-order-per-sheet").trucks[0].available_from_s == at(2027, 1, 11, 6)


def test_iso_sizes():
    assert [request.size for request in case("iso-sizes").requests] == [40, 20, 40]


def test_a_signature_under_the_totals_is_passed_over():
    assert [request.id for request in case("footer-rows").requests] == ["R1"]


def test_an_edit_on_a_sheet_of_one_truck_is_reported():
    with pytest.raises(InputError, match=r"sheet 'T1', row 4: .*NOPE.* differs from .*'All stops'"):
        read_solution(CASES / "truck-sheet-edit.xlsx")


@pytest.mark.parametrize(
    ("orders", "name", "said"),
    [("three-orders", "move-order", "old trailer"), ("one-order", "seconds-lost", "seconds")],
)
def test_an_export_that_went_through_a_spreadsheet_is_valid(orders, name, said):
    instance = read_instance(CASES / f"{orders}.json.gz")
    with pytest.warns(InputWarning, match=said):
        verdict = validate(instance, read_solution(CASES / f"{name}.csv", instance))
    assert (verdict.valid, verdict.unserved) == (True, 0)


@pytest.mark.parametrize(("old", "new"), [("load_after", "load"), ("09:07", "09:06")])
def test_no_other_table_and_no_whole_minute_is_forgiven(tmp_path, old, new):
    instance = read_instance(CASES / "one-order.json.gz")
    text = (CASES / "seconds-lost.csv").read_text("utf-8").replace(old, new)
    (tmp_path / "plan.csv").write_text(text, "utf-8")
    assert not validate(instance, read_solution(tmp_path / "plan.csv", instance)).valid
